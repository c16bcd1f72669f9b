//! The keys that may stand beside a predicate or a lookup.

use crate::definition::spot::{Loaded, Spot};
use crate::message::Severity;
use crate::predicate::{Cache, CircuitBreaker, ConcurrencyLimit, Lookup, Predicate, Unit};

pub(super) const PREDICATE_KEYS: &[&str] = &["message", "severity", "unit"];
/// `debounce_ms` is first, because it makes the call to which the others apply.
pub(super) const POLICY_KEYS: &[&str] =
    &["debounce_ms", "timeout_ms", "retries", "cache", "concurrency_limit", "circuit_breaker"];

const UNITS: &[(&str, Unit)] =
    &[("graphemes", Unit::Graphemes), ("chars", Unit::Chars), ("utf16", Unit::Utf16), ("bytes", Unit::Bytes)];
pub(super) const SEVERITIES: &[(&str, Severity)] = &[("error", Severity::Error), ("warning", Severity::Warning)];

/// Predicates and lookups have the same methods, and no trait for them.
macro_rules! with_policies {
    ($visibility:vis fn $name:ident($type:ty)) => {
        $visibility fn $name(bare: $type, spot: &Spot<'_>) -> Loaded<$type> {
            POLICY_KEYS.iter().filter_map(|key| spot.get(key)).try_fold(bare, |wrapped, policy| {
                Ok(match policy.key() {
                    "debounce_ms" => wrapped.debounce(policy.milliseconds(0)?),
                    "timeout_ms" => wrapped.timeout(policy.milliseconds(1)?),
                    "retries" => wrapped.retries(policy.count(0)?),
                    "cache" => wrapped.cache(cache(&policy)?),
                    "concurrency_limit" => wrapped.concurrency_limit(ConcurrencyLimit::new(policy.count(1)?)),
                    _ => wrapped.circuit_breaker(circuit_breaker(&policy)?),
                })
            })
        }
    };
}

with_policies!(fn predicate_with_policies(Predicate));
with_policies!(pub(super) fn lookup_with_policies(Lookup));

/// The predicate called `name` with the modifiers at `spot`, in whatever order they are written.
pub(super) fn modified(mut predicate: Predicate, name: &str, spot: &Spot<'_>) -> Loaded<Predicate> {
    if let Some(unit) = spot.get("unit") {
        if !name.starts_with("length_") && !["and", "or", "not", "use"].contains(&name) {
            return Err(unit.refuse_key(format_args!("`unit` is for lengths, and `{name}` measures none")));
        }
        predicate = predicate.unit(unit.choice("unit", UNITS)?);
    }
    if let Some(message) = spot.get("message") {
        predicate = predicate.message(message.text()?);
    }
    predicate = predicate_with_policies(predicate, spot)?;
    let severity = spot.get("severity").map(|severity| severity.choice("severity", SEVERITIES)).transpose()?;
    Ok(match severity {
        Some(Severity::Warning) => predicate.warning(),
        Some(Severity::Error) => predicate.without_warnings(),
        None => predicate,
    })
}

fn cache(spot: &Spot<'_>) -> Loaded<Cache> {
    if !spot.is_mapping() {
        let is_on = spot.flag().map_err(|_| spot.expected("`false` or `{ ttl_ms, shared }`"))?;
        return Ok(if is_on { Cache::per_instance() } else { Cache::off() });
    }
    spot.allow(&[&["ttl_ms", "shared"]])?;
    let is_shared = spot.get("shared").map_or(Ok(false), |shared| shared.flag())?;
    let cache = if is_shared { Cache::shared() } else { Cache::per_instance() };
    spot.get("ttl_ms").map_or(Ok(cache), |ttl| Ok(cache.ttl(ttl.milliseconds(0)?)))
}

fn circuit_breaker(spot: &Spot<'_>) -> Loaded<CircuitBreaker> {
    spot.allow(&[&["failures", "pause_ms"]])?;
    Ok(CircuitBreaker::new(spot.need("failures")?.count(1)?, spot.need("pause_ms")?.milliseconds(1)?))
}

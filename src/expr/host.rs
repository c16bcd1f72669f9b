//! The host's code, as the evaluator and the engine know it: by id.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::Cache;
use crate::message::Issue;
use crate::value::{Text, Value};

/// One piece of the host's code, with its policies. No two in a process are equal, so the tables of two predicates
/// can be joined as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FunctionId(u64);

/// A function with its name for people.
#[derive(Clone)]
pub(crate) struct FunctionRef {
    pub(crate) id: FunctionId,
    pub(crate) name: Text,
}

/// The part of a slow function's policy that the engine applies. The driver applies the rest as it makes the call.
#[derive(Clone, Copy, Default)]
pub(crate) struct Timing {
    pub(crate) debounce: Duration,
    pub(crate) cache: Cache,
}

/// Runs the host's immediate code, and tells of its slow code. An `Err` says why there is no result, as after a panic.
pub(crate) trait Host {
    fn judge(&self, predicate: &FunctionRef, values: &[Value]) -> Result<Vec<Issue>, String>;

    fn look_up(&self, lookup: FunctionId, values: &[Value]) -> Result<Value, String>;

    fn word(&self, wording: FunctionId, issue: &Issue, values: &[Value]) -> Result<Text, String>;

    fn normalize(&self, normalizer: FunctionId, value: Value, issues: &mut Vec<Issue>) -> Result<Value, String>;

    fn timing(&self, slow: FunctionId) -> Timing;

    /// Whether these values take a call. If not, a predicate is invalid and a lookup absent, with no upstream asked.
    fn takes(&self, slow: FunctionId, values: &[Value]) -> bool;

    /// Why a call would fail at once, if it would: its circuit breaker is open.
    fn refusal(&self, slow: FunctionId, values: &[Value], now: Instant) -> Option<Text>;
}

impl FunctionId {
    pub(crate) fn unique() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

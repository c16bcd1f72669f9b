use axum::http::{HeaderMap, header};

use crate::message::{Locale, Messages};

/// The most wanted locale of `Accept-Language` that has messages. Failing that, the most wanted one still says how
/// numbers and dates are written.
pub(super) fn negotiate(headers: &HeaderMap, messages: &Messages) -> Locale {
    const MOST_RANGES: usize = 32;
    let accepted = headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let mut wanted: Vec<(Locale, f32)> = accepted.split(',').take(MOST_RANGES).filter_map(weighted).collect();
    wanted.sort_by(|a, b| b.1.total_cmp(&a.1));
    let best = wanted.iter().find(|(locale, _)| messages.speaks(locale)).or(wanted.first());
    best.map(|(locale, _)| locale.clone()).unwrap_or_default()
}

fn weighted(range: &str) -> Option<(Locale, f32)> {
    let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
    let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
    Some((tag.trim().parse().ok()?, weight)).filter(|_| weight > 0.0)
}

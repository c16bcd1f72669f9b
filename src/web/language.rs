use axum::http::{HeaderMap, header};

use crate::input::Conventions;
use crate::message::{Locale, Messages};

/// The most wanted locale of `Accept-Language`. One further down takes its place for having messages, but only if it
/// reads numbers and dates alike: whoever asks for `nl, en` means one and a half by `1,500`.
pub(super) fn negotiate(headers: &HeaderMap, messages: &Messages) -> Locale {
    const MOST_RANGES: usize = 32;
    let accepted = headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let mut wanted: Vec<(Locale, f32)> = accepted.split(',').take(MOST_RANGES).filter_map(weighted).collect();
    wanted.sort_by(|a, b| b.1.total_cmp(&a.1));
    let Some((first, _)) = wanted.first() else { return Locale::default() };
    let spoken = wanted.iter().map(|(locale, _)| locale).find(|locale| messages.speaks(locale));
    spoken.filter(|spoken| Conventions::of(spoken) == Conventions::of(first)).unwrap_or(first).clone()
}

fn weighted(range: &str) -> Option<(Locale, f32)> {
    let (tag, weight) = range.split_once(';').unwrap_or((range, "q=1"));
    let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
    Some((tag.trim().parse().ok()?, weight)).filter(|_| weight > 0.0)
}

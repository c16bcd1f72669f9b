use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use jiff::civil::{Date, DateTime, Time};
use regex::Regex;

use super::Text;

/// A date, a time of day or an instant, kept as the ISO 8601 text it was given in.
///
/// Moments of one kind compare by when they are, so instants in different offsets can be equal.
#[derive(Clone)]
pub struct Moment(Arc<Parsed>);

struct Parsed {
    kind: MomentKind,
    nanoseconds: i128,
    text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MomentKind {
    Date,
    Time,
    DateTime,
}

/// jiff also reads a date out of a datetime and the like, which would drop part of the input unseen.
static LAYOUT: LazyLock<Regex> = LazyLock::new(|| {
    let (date, time) = (r"\d{4}-\d\d-\d\d", r"\d\d:\d\d(:\d\d(\.\d{1,9})?)?");
    Regex::new(&format!(r"(?-u)^({date}|{time}|{date}[Tt ]{time}([Zz]|[+-]\d\d:\d\d))$")).expect("a fixed pattern")
});

impl Moment {
    /// Reads `2026-12-31`, `23:59`, `23:59:30.5` or, with its offset, `2026-12-31T23:59:30+01:00`.
    pub fn parse(text: &str) -> Option<Self> {
        if !LAYOUT.is_match(text) {
            return None;
        }
        let (kind, nanoseconds) = if text.as_bytes().get(2) == Some(&b':') {
            (MomentKind::Time, text.parse::<Time>().ok()?.duration_since(Time::MIN).as_nanos())
        } else if text.contains(':') {
            (MomentKind::DateTime, instant(text)?)
        } else {
            (MomentKind::Date, text.parse::<Date>().ok()?.duration_since(Date::ZERO).as_nanos())
        };
        Some(Self(Arc::new(Parsed { kind, nanoseconds, text: text.into() })))
    }

    /// The ISO 8601 text.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    pub(crate) fn kind(&self) -> MomentKind {
        self.0.kind
    }
}

/// jiff's own instants end before `9999-12-31T00:00Z`, which is a common way to say "never".
fn instant(text: &str) -> Option<i128> {
    let (local, offset) = text.split_at(text.rfind(['Z', 'z', '+', '-'])?);
    let local = local.parse::<DateTime>().ok()?.duration_since(DateTime::ZERO).as_nanos();
    let ahead =
        if offset.len() == 1 { 0 } else { offset[1..].parse::<Time>().ok()?.duration_since(Time::MIN).as_nanos() };
    Some(if offset.starts_with('-') { local + ahead } else { local - ahead })
}

impl PartialOrd for Moment {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.kind() == other.kind()).then(|| self.0.nanoseconds.cmp(&other.0.nanoseconds))
    }
}

impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Eq for Moment {}

impl Hash for Moment {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.nanoseconds.hash(state);
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

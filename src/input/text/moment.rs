//! Dates and times as people type them.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::fold::fold;
use super::locale::DateOrder;
use crate::value::{Moment, MomentKind};

/// Why text gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unreadable {
    Malformed,
    /// The day and the month could be each other.
    Ambiguous,
}

// The patterns read folded text. A year has four digits: a guess at the century would be wrong for some.
const DATE: &str = r"(?:
    (?<year>[0-9]{4}) (?:\ ?[-./年년]\ ?|\ ) (?<month>[0-9]{1,2}) (?:\ ?[-./月월]\ ?|\ ) (?<day>[0-9]{1,2}) (?:\ ?[日일])?
  | (?<first>[0-9]{1,2}) (?:\ ?[-./]\ ?|\ ) (?<second>[0-9]{1,2}) (?:\ ?[-./]\ ?|\ ) (?<last>[0-9]{4}) (?:\ ?[гр])?
)\.?";
const TIME: &str = r"(?<hour>[0-9]{1,2})
    (?: [:.] (?<minute>[0-9]{2}) (?: [:.] (?<seconds>[0-9]{2}) (?: [.,] (?<fraction>[0-9]{1,9}) )? )?
      | \ ?h (?: \ ? (?<h_minute>[0-9]{2}) )?
      | [時时点시] (?: \ ? (?<cjk_minute>[0-9]{1,2}) [分분] (?: \ ? (?<cjk_seconds>[0-9]{1,2}) [秒초] )? )?
      | (?<bare>)
    )
    (?: \ ? (?<half>[ap]) \.?\ ?m\.? )?";
const OFFSET: &str = r"(?: z | utc | gmt
  | (?:utc|gmt)? (?<sign>[-+]) (?<offset_hour>[0-9]{1,2}) (?: :? (?<offset_minute>[0-9]{2}) )?
)";

static DATE_LAYOUT: LazyLock<Regex> = LazyLock::new(|| layout(DATE));
static TIME_LAYOUT: LazyLock<Regex> = LazyLock::new(|| layout(TIME));
static DATE_TIME_LAYOUT: LazyLock<Regex> = LazyLock::new(|| layout(&format!(r"{DATE} (?:t|,?\ ) {TIME} \ ? {OFFSET}")));

fn layout(pattern: &str) -> Regex {
    Regex::new(&format!("(?x)^{pattern}$")).expect("a fixed pattern")
}

/// The moment of `kind` that `text` spells. ISO 8601 is kept as it was typed.
pub(super) fn read(kind: MomentKind, text: &str, order: DateOrder) -> Result<Moment, Unreadable> {
    if let Some(moment) = Moment::parse(text).filter(|moment| moment.kind() == kind) {
        return Ok(moment);
    }
    let folded = fold(text);
    let parts = |layout: &Regex| layout.captures(&folded).ok_or(Unreadable::Malformed);
    let iso = match kind {
        MomentKind::Date => date(&parts(&DATE_LAYOUT)?, order)?,
        MomentKind::Time => time(&parts(&TIME_LAYOUT)?)?,
        MomentKind::DateTime => {
            let parts = parts(&DATE_TIME_LAYOUT)?;
            format!("{}T{}{}", date(&parts, order)?, time(&parts)?, offset(&parts))
        }
    };
    Moment::parse(&iso).ok_or(Unreadable::Malformed)
}

fn date(parts: &Captures<'_>, order: DateOrder) -> Result<String, Unreadable> {
    let part = |name| number(parts, &[name]).ok_or(Unreadable::Malformed);
    let (year, month, day) = if let Ok(year) = part("year") {
        (year, part("month")?, part("day")?)
    } else {
        let (first, second) = (part("first")?, part("second")?);
        let is_month = |number| (1..=12).contains(&number);
        let is_day_first = match order {
            DateOrder::DayFirst => true,
            DateOrder::MonthFirst => false,
            DateOrder::Unknown if first != second && is_month(first) && is_month(second) => {
                return Err(Unreadable::Ambiguous);
            }
            DateOrder::Unknown => is_month(second),
        };
        if is_day_first { (part("last")?, second, first) } else { (part("last")?, first, second) }
    };
    Ok(format!("{year:04}-{month:02}-{day:02}"))
}

fn time(parts: &Captures<'_>) -> Result<String, Unreadable> {
    let hour = number(parts, &["hour"]).ok_or(Unreadable::Malformed)?;
    let hour = match parts.name("half").map(|half| half.as_str()) {
        Some(half) if (1..=12).contains(&hour) => hour % 12 + if half == "p" { 12 } else { 0 },
        // A number alone is more likely a time half typed than a full hour.
        None if parts.name("bare").is_none() => hour,
        _ => return Err(Unreadable::Malformed),
    };
    let minute = number(parts, &["minute", "h_minute", "cjk_minute"]).unwrap_or(0);
    let seconds = number(parts, &["seconds", "cjk_seconds"]).map(|seconds| format!(":{seconds:02}"));
    let fraction = parts.name("fraction").map(|fraction| format!(".{}", fraction.as_str()));
    Ok(format!("{hour:02}:{minute:02}{}{}", seconds.unwrap_or_default(), fraction.unwrap_or_default()))
}

fn offset(parts: &Captures<'_>) -> String {
    let Some(sign) = parts.name("sign") else { return "Z".to_owned() };
    let [hour, minute] = ["offset_hour", "offset_minute"].map(|name| number(parts, &[name]).unwrap_or(0));
    format!("{}{hour:02}:{minute:02}", sign.as_str())
}

/// The number in the first of these groups that matched.
fn number(parts: &Captures<'_>, names: &[&str]) -> Option<u32> {
    names.iter().find_map(|name| parts.name(name)?.as_str().parse().ok())
}

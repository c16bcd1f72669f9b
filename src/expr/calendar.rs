//! The clock as expressions read it, and arithmetic on dates.

use std::time::SystemTime;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, Unit};

use super::{Function, Loss};
use crate::value::{Moment, MomentKind, Value};

/// A time zone. The default is UTC.
#[derive(Clone, Debug)]
pub(crate) struct Zone(TimeZone);

/// One reading of the clock.
#[derive(Clone)]
pub(crate) struct Clock {
    pub(super) now: Value,
    pub(super) today: Value,
    zone: Zone,
}

/// The years that a date can be written with.
const FIRST_DAY: Date = jiff::civil::date(0, 1, 1);
const LAST_DAY: Date = Date::MAX;
const DATE_BYTES: usize = "2026-12-31".len();

impl Zone {
    /// By its IANA name, such as `Europe/Oslo`.
    pub(crate) fn named(name: &str) -> Result<Self, String> {
        TimeZone::get(name).map(Self).map_err(|_| {
            let known = jiff::tz::db().available().map(|known| known.to_string());
            match crate::error::suggestion(name, known).as_str() {
                "" if jiff::tz::db().is_definitively_empty() => {
                    format!("the time zone `{name:.100}` needs the system's time zone database (the package tzdata)")
                }
                nearest => format!("unknown time zone `{name:.100}`{nearest}"),
            }
        })
    }
}

impl Default for Zone {
    fn default() -> Self {
        Self(TimeZone::UTC)
    }
}

impl Clock {
    /// To the second. A time that no date can be written for has no value.
    pub(crate) fn at(time: SystemTime, zone: &Zone) -> Self {
        let local = Timestamp::try_from(time).ok().map(|instant| instant.to_zoned_datetime(zone.0.clone()));
        let written = |format| local.as_ref().and_then(|local| Moment::parse(&local.strftime(format).to_string()));
        let is_utc = local.as_ref().is_some_and(|local| local.offset().is_zero());
        let now = written(if is_utc { "%Y-%m-%dT%H:%M:%SZ" } else { "%Y-%m-%dT%H:%M:%S%:z" });
        Self { now: now.into(), today: written("%Y-%m-%d").into(), zone: zone.clone() }
    }

    /// The same zone's clock at another time.
    pub(crate) fn read_again(&self, time: SystemTime) -> Self {
        Self::at(time, &self.zone)
    }

    /// Whether `function` gives the same on both.
    pub(crate) fn agrees(&self, other: &Self, function: Function) -> bool {
        if function == Function::Now { self.now == other.now } else { self.today == other.today }
    }
}

/// A date, or the day on which an instant falls in the clock's zone.
pub(super) fn day_of(moment: &Moment, clock: Option<&Clock>) -> Option<Date> {
    if moment.kind() == MomentKind::DateTime
        && let Ok(instant) = moment.as_str().parse::<Timestamp>()
    {
        return Some(instant.to_zoned_datetime(clock.map_or(TimeZone::UTC, |clock| clock.zone.0.clone())).date());
    }
    written_date(moment)
}

fn written_date(moment: &Moment) -> Option<Date> {
    moment.as_str().get(..DATE_BYTES)?.parse().ok()
}

/// Moves a date, or an instant within its own offset, by `count` of `period`, which is `days`, `months` or `years`.
/// A day that the month lacks becomes its last.
pub(super) fn shifted(moment: &Moment, period: Function, count: i64, loss: &mut Loss) -> Option<Moment> {
    let date = written_date(moment)?;
    let span = match period {
        Function::Years => jiff::Span::new().try_years(count),
        Function::Months => jiff::Span::new().try_months(count),
        _ => jiff::Span::new().try_days(count),
    };
    let moved = span.and_then(|span| date.checked_add(span)).ok().filter(|moved| *moved >= FIRST_DAY);
    let moved = moved.unwrap_or_else(|| {
        *loss = Loss::Overflow;
        if count < 0 { FIRST_DAY } else { LAST_DAY }
    });
    Moment::parse(&format!("{moved}{}", &moment.as_str()[DATE_BYTES..]))
}

pub(super) fn days_between(from: Date, to: Date) -> Option<i32> {
    from.until((Unit::Day, to)).ok().map(|span| span.get_days())
}

/// As ages are counted: who was born on 29 February is a year older on 1 March.
pub(super) fn years_between(from: Date, to: Date) -> i16 {
    if to < from {
        return -years_between(to, from);
    }
    let is_before_the_day = (to.month(), to.day()) < (from.month(), from.day());
    to.year() - from.year() - i16::from(is_before_the_day)
}

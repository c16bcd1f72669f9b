//! Learns a locale's habits by having ICU4X write a sample.

use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use icu_locale_core::Locale;
use icu_locale_core::subtags::language;

use super::fold::fold;

/// How to read a date that ends with its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
    /// The locale does not say: it is English with no region, or it puts the year first.
    Unknown,
}

impl DateOrder {
    pub(super) fn of(locale: &Locale) -> Self {
        if locale.id.language == language!("en") && locale.id.region.is_none() {
            return Self::Unknown;
        }
        Self::in_sample(locale).unwrap_or(Self::Unknown)
    }

    fn in_sample(locale: &Locale) -> Option<Self> {
        let date = Date::try_new_gregorian(2033, 11, 22).ok()?;
        let formatter = FixedCalendarDateTimeFormatter::try_new(locale.into(), YMD::short()).ok()?;
        let sample = fold(&formatter.format(&date).to_string());
        let (year, month, day) = (sample.find("33")?, sample.find("11")?, sample.find("22")?);
        (year > month.max(day)).then_some(if day < month { Self::DayFirst } else { Self::MonthFirst })
    }
}

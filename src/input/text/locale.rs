//! Learns a locale's habits by having ICU4X write a sample.

use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use icu_decimal::input::Decimal;
use icu_decimal::{DecimalFormatter, DecimalFormatterPreferences};
use icu_locale_core::Locale;
use icu_locale_core::extensions::unicode::value;
use icu_locale_core::subtags::language;

use super::fold::fold;

/// The decimal mark that a locale uses with the digits 0 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Dot,
    Comma,
}

impl DecimalMark {
    pub(super) fn of(locale: &Locale) -> Self {
        let mut preferences = DecimalFormatterPreferences::from(locale);
        preferences.numbering_system = value!("latn").try_into().ok();
        let mut sample = Decimal::from(15);
        sample.multiply_pow10(-1);
        match DecimalFormatter::try_new(preferences, Default::default()) {
            Ok(formatter) if fold(&formatter.format(&sample).to_string()).contains(',') => Self::Comma,
            _ => Self::Dot,
        }
    }

    pub(super) fn as_char(self) -> char {
        match self {
            Self::Dot => '.',
            Self::Comma => ',',
        }
    }
}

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

//! Numbers in messages. They are written as the `text` converters write them, with the person's decimal mark and no
//! grouping, so that a bound can be typed back and a year stays a year.

use fluent_bundle::{FluentArgs, FluentValue};
use icu_decimal::input::Decimal;
use icu_decimal::{DecimalFormatter, DecimalFormatterPreferences};
use icu_locale_core::extensions::unicode::value;

use super::Locale;

/// The decimal mark that a locale uses with the digits 0 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    Dot,
    Comma,
}

impl DecimalMark {
    pub(crate) fn of(locale: &Locale) -> Self {
        const COMMAS: [char; 2] = [',', '\u{060C}'];
        let mut sample = Decimal::from(15);
        sample.multiply_pow10(-1);
        match formatter(locale) {
            Some(formatter) if formatter.format(&sample).to_string().contains(COMMAS) => Self::Comma,
            _ => Self::Dot,
        }
    }

    pub(crate) fn as_char(self) -> char {
        match self {
            Self::Dot => '.',
            Self::Comma => ',',
        }
    }

    /// `digits`, which have a dot or no mark, with this mark.
    pub(super) fn put_in(self, digits: &str) -> String {
        match self {
            Self::Dot => digits.to_owned(),
            Self::Comma => digits.replace('.', ","),
        }
    }

    /// What a Fluent bundle calls for each value that it writes.
    pub(super) fn formatter<M>(self) -> fn(&FluentValue<'_>, &M) -> Option<String> {
        match self {
            Self::Dot => |value, _| Self::Dot.write(value),
            Self::Comma => |value, _| Self::Comma.write(value),
        }
    }

    fn write(self, value: &FluentValue<'_>) -> Option<String> {
        let FluentValue::Number(number) = value else { return None };
        // Asked for no fraction digits, Fluent still ends a whole number with a dot.
        let written = number.as_string();
        let digits = written.trim_end_matches('.');
        let tag = number.options.currency.as_deref().and_then(|note| note.strip_prefix(GROUP_FOR));
        let locale =
            tag.filter(|_| number.options.use_grouping && digits.contains('.')).and_then(|tag| tag.parse().ok());
        Some(locale.map_or_else(|| self.put_in(digits), |locale| grouped(digits, &locale)))
    }
}

/// A bundle's formatter is given no locale, so a number carries it there, in an option that has no other use here.
const GROUP_FOR: &str = "group for ";

/// Has a number grouped if it comes to be written with a fraction. A whole one may be a year.
pub(super) fn group_if_fraction<'a>(mut value: FluentValue<'a>, locale: &Locale) -> FluentValue<'a> {
    if let FluentValue::Number(number) = &mut value {
        number.options.currency = Some(format!("{GROUP_FOR}{locale}"));
    }
    value
}

fn formatter(locale: &Locale) -> Option<DecimalFormatter> {
    let mut preferences = DecimalFormatterPreferences::from(&locale.to_icu());
    preferences.numbering_system = value!("latn").try_into().ok();
    DecimalFormatter::try_new(preferences, Default::default()).ok()
}

/// An amount to read and not to type, with the locale's grouping. What is no plain number stays as it is.
pub(crate) fn grouped(digits: &str, locale: &Locale) -> String {
    let number = digits.parse::<Decimal>().ok().filter(|_| !digits.contains(['e', 'E']));
    match number.zip(formatter(locale)) {
        Some((number, formatter)) => formatter.format(&number).to_string(),
        None => digits.to_owned(),
    }
}

/// The name of [`number`], which is the only function that a catalog can call.
pub(super) const NUMBER: &str = "NUMBER";

/// Fluent's own `NUMBER`, made safe for every parameter and option.
pub(super) fn number<'a>(positional: &[FluentValue<'a>], options: &FluentArgs<'_>) -> FluentValue<'a> {
    // Fluent allocates as many zeros as it is asked for.
    const MOST_FRACTION_DIGITS: usize = 100;
    match positional.first() {
        Some(FluentValue::Number(number)) => {
            let mut number = number.clone();
            number.options.merge(options);
            if let Some(digits) = &mut number.options.minimum_fraction_digits {
                *digits = MOST_FRACTION_DIGITS.min(*digits);
            }
            FluentValue::Number(number)
        }
        // A long number, a list or a date, which is written already.
        Some(text @ FluentValue::String(_)) => text.clone(),
        _ => FluentValue::Error,
    }
}

//! An issue's parameters as Fluent's variables.

use fluent_bundle::types::{FluentNumber, FluentNumberOptions};
use fluent_bundle::{FluentArgs, FluentValue};
use icu_decimal::DecimalFormatter;
use icu_decimal::input::Decimal;

use super::Locale;
use crate::value::Value;

pub(super) fn arguments<'a>(params: impl Iterator<Item = (&'a str, &'a Value)>) -> FluentArgs<'a> {
    params.map(|(name, value)| (name, argument(value))).collect()
}

fn argument(value: &Value) -> FluentValue<'static> {
    // Fluent's numbers are floats, so one with more digits than a float holds stays text.
    const MOST_DIGITS: usize = 15;
    let text = match value {
        Value::List(items) => items.iter().map(Value::to_plain).collect::<Vec<_>>().join(", "),
        other => other.to_plain(),
    };
    match value.as_number().filter(|number| number.is_finite() && text.len() <= MOST_DIGITS) {
        Some(number) => {
            let minimum_fraction_digits = text.split_once('.').map(|(_, fraction)| fraction.len());
            FluentNumber::new(number.as_f64(), FluentNumberOptions { minimum_fraction_digits, ..Default::default() })
                .into()
        }
        None => text.into(),
    }
}

pub(super) fn has_decimal_comma(locale: &Locale) -> bool {
    let locale = locale.to_string().parse::<icu_locale_core::Locale>().ok();
    let formatter = locale.and_then(|locale| DecimalFormatter::try_new(locale.into(), Default::default()).ok());
    formatter
        .zip("0.5".parse::<Decimal>().ok())
        .is_some_and(|(formatter, half)| formatter.format(&half).to_string().contains(','))
}

/// Fluent itself always writes a point.
pub(super) fn with_decimal_comma<M>(value: &FluentValue<'_>, _: &M) -> Option<String> {
    if let FluentValue::Number(number) = value { Some(number.as_string().replace('.', ",")) } else { None }
}

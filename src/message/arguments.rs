//! An issue's parameters as Fluent's variables.

use fluent_bundle::types::{FluentNumber, FluentNumberOptions};
use fluent_bundle::{FluentArgs, FluentValue};

use super::Locale;
use super::numbers::{DecimalMark, group_if_fraction};
use crate::value::Value;

/// The variables of a message, for one person.
pub(super) struct Arguments<'a> {
    pub(super) variables: FluentArgs<'a>,
    /// The person's own, whichever catalog the message comes from.
    pub(super) mark: DecimalMark,
}

impl<'a> Arguments<'a> {
    pub(super) fn new(params: impl IntoIterator<Item = (&'a str, &'a Value)>, locale: &Locale) -> Self {
        let mark = DecimalMark::of(locale);
        let variables = params.into_iter().map(|(name, value)| (name, variable(value, mark))).collect();
        Self { variables, mark }
    }

    /// These are only read, so their amounts are grouped.
    pub(super) fn of_answers(answers: impl IntoIterator<Item = (&'a str, &'a Value)>, locale: &Locale) -> Self {
        let Self { variables, mark } = Self::new(answers, locale);
        let variables = variables.into_iter().map(|(name, value)| (name, group_if_fraction(value, locale))).collect();
        Self { variables, mark }
    }
}

fn variable(value: &Value, mark: DecimalMark) -> FluentValue<'static> {
    // Fluent's numbers are floats, so one with more digits than a float holds stays text.
    const MOST_DIGITS: usize = 15;
    if let Value::Number(number) = value {
        let digits = number.to_string();
        if number.is_finite() && digits.len() <= MOST_DIGITS {
            let minimum_fraction_digits = digits.split_once('.').map(|(_, fraction)| fraction.len());
            let options = FluentNumberOptions { minimum_fraction_digits, ..Default::default() };
            return FluentNumber::new(number.as_f64(), options).into();
        }
    }
    let Value::List(list) = value else { return text(value, mark).into() };
    let items: Vec<String> = list.iter().map(|item| text(item, mark)).collect();
    // `1,5, 2` would read as three numbers.
    let has_decimal_comma =
        list.iter().zip(&items).any(|(item, text)| item.as_number().is_some() && text.contains(','));
    items.join(if has_decimal_comma { "; " } else { ", " }).into()
}

fn text(value: &Value, mark: DecimalMark) -> String {
    match value {
        Value::Number(number) => mark.put_in(&number.to_string()),
        other => other.to_plain(),
    }
}

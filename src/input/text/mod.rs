//! The built-in `text` converter group: reads what people type, by the field's type and their locale.

mod fold;
mod locale;
mod moment;
mod number;
#[cfg(test)]
mod tests;

use self::fold::fold;
use self::locale::DateOrder;
use self::moment::Unreadable;
use super::is_blank;
use crate::message::DecimalMark;
use crate::message::{Issue, Locale};
use crate::value::{Family, Kind, Value};

/// How a locale writes numbers and dates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conventions {
    mark: DecimalMark,
    order: DateOrder,
}

impl Conventions {
    pub(crate) fn of(locale: &Locale) -> Self {
        Self { mark: DecimalMark::of(locale), order: DateOrder::of(&locale.to_icu()) }
    }

    /// The value of `kind` that entered text stands for, or a `parse` issue. What is not text passes through.
    pub(crate) fn read(&self, kind: Kind, entered: &Value) -> Result<Value, Issue> {
        let Some(text) = entered.as_str() else { return Ok(entered.clone()) };
        let is_absent = if kind == Kind::Password { text.is_empty() } else { is_blank(text) };
        if is_absent {
            return Ok(Value::Absent);
        }
        let read = match kind.family() {
            Family::Boolean => boolean(&fold(text)).ok_or(Unreadable::Malformed),
            Family::Number => number::read(kind, &fold(text), self.mark).ok_or(Unreadable::Malformed),
            Family::Moment(moment) => moment::read(moment, text, self.order).map(Value::from),
            Family::Text | Family::Untyped | Family::Valueless => return Ok(entered.clone()),
            Family::Object | Family::List | Family::Map => return Ok(entered.clone()),
        };
        read.map_err(|why| {
            let issue = Issue::new("parse").with_param("expected", kind.name()).with_param("actual", entered);
            if why == Unreadable::Ambiguous { issue.with_variant("ambiguous") } else { issue }
        })
    }

    /// A clean value as text that [`read`](Self::read) gives back. What is not of `kind` passes through.
    pub(crate) fn write(&self, kind: Kind, clean: &Value) -> Value {
        match clean {
            Value::Bool(flag) if kind == Kind::Boolean => flag.to_string().into(),
            Value::Number(number) if kind.is_number() => number::write(*number, self.mark).into(),
            Value::Moment(moment) if kind.moment().is_some() => moment.as_str().into(),
            other if kind == Kind::OneOf => self.with_local_decimals(other),
            other => other.clone(),
        }
    }

    /// A decimal travels as text, which an alternative would read in the locale.
    fn with_local_decimals(&self, value: &Value) -> Value {
        match value {
            Value::Number(number) if number.is_decimal() => number::write(*number, self.mark).into(),
            Value::List(items) => Value::List(items.iter().map(|item| self.with_local_decimals(item)).collect()),
            Value::Map(entries) => {
                Value::Map(entries.iter().map(|(key, value)| (key.clone(), self.with_local_decimals(value))).collect())
            }
            other => other.clone(),
        }
    }
}

fn boolean(folded: &str) -> Option<Value> {
    match folded {
        "true" | "yes" | "on" | "1" => Some(true.into()),
        "false" | "no" | "off" | "0" => Some(false.into()),
        _ => None,
    }
}

//! What each function of an expression gives. Unless its comment says otherwise, no value in gives no value out.

use std::cmp::Ordering;

use super::values::{Evaluated, as_moment, ordered, scalar};
use super::{Asking, Evaluation};
use crate::expr::builtin::{Unit, length_of, text_of};
use crate::expr::{Expr, Function, Loss, arithmetic, calendar};
use crate::value::{Number, Value};

impl Evaluation<'_> {
    pub(super) fn call(&mut self, function: Function, args: &[Expr]) -> Evaluated {
        Ok(match function {
            Function::Filled => (!self.value(&args[0])?.is_absent()).into(),
            Function::If => {
                let holds = self.test(&args[0], &[], Asking::Withheld).holds()?;
                self.value(&args[if holds { 1 } else { 2 }])?
            }

            Function::Round => {
                let (number, places) = self.both(&args[0], &args[1])?;
                let both = number.as_number().zip(places.as_number());
                both.and_then(|(number, places)| arithmetic::round(number, places, &mut self.loss)).into()
            }
            Function::Floor => {
                self.of_number(&args[0], |number, loss| arithmetic::changed(number, loss, |n| n.floor()))?
            }
            Function::Ceil => {
                self.of_number(&args[0], |number, loss| arithmetic::changed(number, loss, |n| n.ceil()))?
            }
            Function::Abs => self.of_number(&args[0], |number, loss| match arithmetic::to_decimal(number, loss) {
                Some(decimal) => Number::from_decimal(decimal.abs()),
                None => number.as_f64().abs().into(),
            })?,
            Function::Min => extreme(self.values(args)?, Ordering::Less).unwrap_or_default(),
            Function::Max => extreme(self.values(args)?, Ordering::Greater).unwrap_or_default(),

            Function::Length => match self.value(&args[0])? {
                Value::Absent => 0.into(),
                value => length_of(&value, Unit::Graphemes).into(),
            },
            Function::Concat => {
                let parts = self.values(args)?;
                self.joined(&parts, "")
            }
            Function::Join => match self.both(&args[0], &args[1])? {
                // `''` is no value too, and joins with nothing between.
                (Value::List(items), separator) => self.joined(&items, &scalar(separator).to_plain()),
                _ => Value::Absent,
            },
            Function::Lower => self.value(&args[0])?.as_str().map(str::to_lowercase).into(),
            Function::Upper => self.value(&args[0])?.as_str().map(str::to_uppercase).into(),
            Function::Contains => {
                let (text, part) = self.both(&args[0], &args[1])?;
                text_of(&text).zip(text_of(&part)).map(|(text, part)| text.contains(part)).into()
            }
            Function::Label => match (args[0].as_input(), self.value(&args[0])?) {
                (_, Value::Absent) | (None, _) => Value::Absent,
                (Some(input), pick) => self.fields.label(input, &pick)?,
            },

            Function::Today => self.fields.clock().map(|clock| &clock.today).into(),
            Function::Now => self.fields.clock().map(|clock| &clock.now).into(),
            // The sum that it stands in knows the unit.
            Function::Days | Function::Months | Function::Years => self.value(&args[0])?,
            Function::DaysBetween => self.days(args)?.and_then(|(from, to)| calendar::days_between(from, to)).into(),
            Function::YearsBetween => self.days(args)?.map(|(from, to)| calendar::years_between(from, to)).into(),

            Function::Position => args[0].as_input().map(|row| self.fields.position(row.field)).into(),
        })
    }

    fn of_number(&mut self, arg: &Expr, change: impl FnOnce(Number, &mut Loss) -> Number) -> Evaluated {
        Ok(self.value(arg)?.as_number().map(|number| change(number, &mut self.loss)).into())
    }

    fn days(&mut self, args: &[Expr]) -> Result<Option<(jiff::civil::Date, jiff::civil::Date)>, super::Open> {
        let (from, to) = self.both(&args[0], &args[1])?;
        let day = |value: &Value| calendar::day_of(&as_moment(value)?, self.fields.clock());
        Ok(day(&from).zip(day(&to)))
    }

    /// Passes over what has no value. The limit keeps a chain of computed fields from doubling a text at each link.
    fn joined(&mut self, parts: &[Value], separator: &str) -> Value {
        let mut text = String::new();
        for part in parts.iter().cloned().map(scalar).filter(|part| !part.is_absent()) {
            if !text.is_empty() {
                text.push_str(separator);
            }
            text.push_str(&part.to_plain());
            if text.len() > self.fields.longest_text() {
                self.loss = Loss::Overflow;
                break;
            }
        }
        text.into()
    }
}

/// The first value beyond which no other lies. `None` if one has no value, or two cannot be ordered.
fn extreme(values: Vec<Value>, beyond: Ordering) -> Option<Value> {
    let mut values = values.into_iter();
    let mut best = values.next()?;
    for value in values {
        if ordered(&value, &best)? == beyond {
            best = value;
        }
    }
    Some(best)
}

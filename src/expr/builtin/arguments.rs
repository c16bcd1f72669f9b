//! Reading a built-in's arguments as the type of its field, so that `"2026-01-01"` can bound a date.

use super::{Builtin, order};
use crate::value::{Family, Kind, Moment, Value};

impl Builtin {
    pub(crate) fn read_as(&self, kind: Kind) -> Result<Self, String> {
        let name = self.name();
        let refuse = |argument: &Value, wanted: &str| format!("`{name}` needs {wanted}, not {argument}");
        let same_type = |argument: &Value| match (kind, argument) {
            (_, Value::Absent | Value::Null) => Ok(argument.clone()),
            _ => kind
                .read(argument)
                .ok_or_else(|| refuse(argument, &format!("a value of the field's type, {}", kind.name()))),
        };
        let bound = |argument: &Value| {
            let (bound, wanted) = match kind.family() {
                Family::Number if kind == Kind::Decimal => (kind.read(argument), "a number"),
                // 0.5 is a fair bound for an integer.
                Family::Number => (Kind::Number.read(argument), "a number"),
                Family::Moment(_) => (kind.read(argument), "an ISO 8601 value of the field's type"),
                Family::Untyped => {
                    let moment = argument.as_str().and_then(Moment::parse).map(Value::from);
                    (moment.or(order(argument, argument).map(|_| argument.clone())), "a number, a date or a time")
                }
                Family::Text | Family::Boolean | Family::Object | Family::List | Family::Map | Family::Valueless => {
                    return Err(format!(
                        "`{name}` orders numbers, dates and times, and the field's type is {}",
                        kind.name()
                    ));
                }
            };
            bound.ok_or_else(|| refuse(argument, wanted))
        };
        Ok(match self {
            Self::EqualTo(expected) => Self::EqualTo(same_type(expected)?),
            Self::NotEqualTo(expected) => Self::NotEqualTo(same_type(expected)?),
            Self::ElementOf(allowed) => Self::ElementOf(allowed.iter().map(same_type).collect::<Result<_, _>>()?),
            Self::Compare(comparison, limit) => Self::Compare(*comparison, bound(limit)?),
            Self::Between(min, max) => {
                let (min, max) = (bound(min)?, bound(max)?);
                if order(&min, &max).is_none_or(|order| order.is_gt()) {
                    return Err(format!("`between` needs its lower end first, not {min} and {max}"));
                }
                Self::Between(min, max)
            }
            Self::MultipleOf(step) => match bound(step)? {
                Value::Number(step) if step > 0i64.into() => Self::MultipleOf(step.into()),
                _ => return Err(refuse(step, "a number above 0")),
            },
            other => other.clone(),
        })
    }
}

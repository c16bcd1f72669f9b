//! The built-in predicates, as data: a closed set is matched without a call through a pointer.

mod arguments;
mod formats;
mod length;
mod number_set;
mod regexp;

use std::cmp::Ordering;
use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

pub(crate) use self::formats::is_invisible;
pub(crate) use self::length::Length;
pub use self::length::Unit;
pub(super) use self::length::length_of;
pub use self::number_set::NumberSet;
pub(crate) use self::regexp::Regexp;
use crate::message::Issue;
use crate::value::{Kind, List, Number, Value};

#[derive(Clone)]
pub(crate) enum Builtin {
    Truthy,
    Falsy,
    Checked,
    Unchecked,
    Empty,
    NotEmpty,
    NotNull,
    EqualTo(Value),
    NotEqualTo(Value),
    ElementOf(List),
    /// `None` stands for null.
    TypeOf(Vec<Option<Kind>>),
    Compare(Comparison, Value),
    Between(Value, Value),
    MultipleOf(Value),
    NumberSet(NumberSet),
    Numeric,
    Length(Length),
    Regexp(Arc<Regexp>),
    Email,
    Url,
    Unique,
    RequiredKeys(List),
    AllowedKeys(List),
    AllEqual,
    AllDistinct,
    Ascending,
}

#[derive(Clone, Copy)]
pub(crate) enum Comparison {
    LessThan,
    AtMost,
    GreaterThan,
    AtLeast,
}

impl Builtin {
    /// Whether it holds; if not, it adds its issue.
    /// A predicate of one value holds for several if it holds for each. One of several values also takes a list.
    #[inline]
    pub(crate) fn run(&self, values: &[Value], issues: &mut Vec<Issue>) -> bool {
        let culprit = match (self, values) {
            (Self::AllEqual | Self::AllDistinct | Self::Ascending, [Value::List(items)]) => {
                (!self.holds_among(items)).then_some(&[][..])
            }
            (Self::AllEqual | Self::AllDistinct | Self::Ascending, _) => (!self.holds_among(values)).then_some(&[][..]),
            _ => values.iter().find(|value| !self.holds(value)).map(std::slice::from_ref),
        };
        let Some(culprit) = culprit else { return true };
        // Among several values, one field's value must not show on the others.
        issues.push(self.issue(if values.len() == 1 { culprit } else { &[] }));
        false
    }

    #[inline(always)]
    pub(crate) fn holds(&self, value: &Value) -> bool {
        match self {
            Self::NotEmpty => !value.is_empty(),
            Self::Length(length) => length.holds(value),
            Self::Regexp(regexp) => text_of(value).is_some_and(|text| regexp.is_match(text)),
            _ => self.holds_otherwise(value),
        }
    }

    /// `None` for a predicate of several values.
    #[inline]
    pub(crate) fn holds_for_one(&self, value: &Value) -> Option<bool> {
        (!self.compares_several()).then(|| self.holds(value))
    }

    #[inline]
    pub(crate) fn compares_several(&self) -> bool {
        matches!(self, Self::AllEqual | Self::AllDistinct | Self::Ascending)
    }

    /// `None` for any predicate but those of equality.
    #[inline]
    pub(crate) fn holds_for_two(&self, a: &Value, b: &Value) -> Option<bool> {
        match self {
            Self::AllEqual => Some(a == b),
            Self::AllDistinct => Some(a != b || a.is_absent()),
            _ => None,
        }
    }

    fn holds_otherwise(&self, value: &Value) -> bool {
        match self {
            Self::Truthy => !is_falsy(value),
            Self::Falsy => is_falsy(value),
            Self::Checked => value.as_bool() == Some(true),
            Self::Unchecked => value.as_bool() == Some(false),
            Self::Empty => value.is_empty(),
            Self::NotNull => !value.is_absent() && !value.is_null(),
            Self::EqualTo(expected) => value == expected,
            Self::NotEqualTo(expected) => value != expected,
            Self::ElementOf(allowed) => allowed.contains(value),
            Self::TypeOf(kinds) => {
                kinds.iter().any(|kind| kind.map_or(value.is_null(), |kind| kind.read(value).is_some()))
            }
            Self::Compare(comparison, bound) => order(value, bound).is_some_and(|order| comparison.accepts(order)),
            Self::Between(min, max) => {
                order(value, min).is_some_and(Ordering::is_ge) && order(value, max).is_some_and(Ordering::is_le)
            }
            Self::MultipleOf(step) => {
                value.as_number().zip(step.as_number()).is_some_and(|(number, step)| number.is_multiple_of(step))
            }
            Self::NumberSet(set) => value.as_number().is_some_and(|number| set.contains(number)),
            Self::Numeric => {
                value.as_number().is_some_and(Number::is_finite) || value.as_str().is_some_and(Number::is_plain_decimal)
            }
            Self::Email => value.as_str().is_some_and(formats::is_email),
            Self::Url => value.as_str().is_some_and(formats::is_url),
            Self::Unique => value.as_list().is_some_and(|items| Self::AllDistinct.holds_among(items)),
            Self::RequiredKeys(keys) => value
                .as_map()
                .is_some_and(|map| keys.iter().filter_map(Value::as_str).all(|key| !map.get(key).is_absent())),
            Self::AllowedKeys(keys) => {
                value.as_map().is_some_and(|map| map.iter().all(|(key, _)| keys.contains(&key.clone().into())))
            }
            Self::NotEmpty | Self::Length(_) | Self::Regexp(_) => self.holds(value),
            Self::AllEqual | Self::AllDistinct | Self::Ascending => true,
        }
    }

    fn holds_among(&self, values: &[Value]) -> bool {
        if let [a, b] = values
            && let Some(holds) = self.holds_for_two(a, b)
        {
            return holds;
        }
        let mut present = values.iter().filter(|value| !value.is_absent());
        match self {
            Self::AllEqual => values.windows(2).all(|pair| pair[0] == pair[1]),
            Self::Ascending => {
                present.clone().zip(present.skip(1)).all(|(a, b)| order(a, b).is_some_and(Ordering::is_le))
            }
            _ => {
                let mut seen = HashSet::new();
                present.all(|value| seen.insert(value))
            }
        }
    }

    fn issue(&self, culprit: &[Value]) -> Issue {
        let issue = Issue::new(self.name()).with_param("expected", self.expected());
        match self {
            Self::Length(length) => length.describe(issue, culprit.first()),
            Self::Between(min, max) => {
                issue.with_param("min", min).with_param("max", max).with_param("actual", found(culprit))
            }
            _ => issue.with_param("actual", found(culprit)),
        }
    }

    fn expected(&self) -> Value {
        match self {
            Self::EqualTo(value) | Self::NotEqualTo(value) | Self::Compare(_, value) | Self::MultipleOf(value) => {
                value.clone()
            }
            Self::ElementOf(list) | Self::RequiredKeys(list) | Self::AllowedKeys(list) => list.clone().into(),
            Self::TypeOf(kinds) => Value::List(kinds.iter().map(|kind| kind.map_or("null", Kind::name)).collect()),
            Self::NumberSet(set) => set.name().into(),
            Self::Length(length) => length.bound.into(),
            Self::Regexp(regexp) => regexp.pattern().clone().into(),
            _ => Value::Absent,
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Truthy => "truthy",
            Self::Falsy => "falsy",
            Self::Checked => "checked",
            Self::Unchecked => "unchecked",
            Self::Empty => "empty",
            Self::NotEmpty => "not_empty",
            Self::NotNull => "not_null",
            Self::EqualTo(_) => "equal_to",
            Self::NotEqualTo(_) => "not_equal_to",
            Self::ElementOf(_) => "element_of",
            Self::TypeOf(_) => "type_of",
            Self::Compare(Comparison::LessThan, _) => "less_than",
            Self::Compare(Comparison::AtMost, _) => "at_most",
            Self::Compare(Comparison::GreaterThan, _) => "greater_than",
            Self::Compare(Comparison::AtLeast, _) => "at_least",
            Self::Between(..) => "between",
            Self::MultipleOf(_) => "multiple_of",
            Self::NumberSet(_) => "number_set",
            Self::Numeric => "numeric",
            Self::Length(length) => length.name(),
            Self::Regexp(_) => "regexp",
            Self::Email => "email",
            Self::Url => "url",
            Self::Unique => "unique",
            Self::RequiredKeys(_) => "required_keys",
            Self::AllowedKeys(_) => "allowed_keys",
            Self::AllEqual => "all_equal",
            Self::AllDistinct => "all_distinct",
            Self::Ascending => "ascending",
        }
    }

    pub(crate) fn reads_only_length(&self) -> bool {
        matches!(
            self,
            Self::Truthy
                | Self::Falsy
                | Self::Empty
                | Self::NotEmpty
                | Self::NotNull
                | Self::Length(_)
                | Self::TypeOf(_)
        )
    }
}

impl Comparison {
    pub(super) fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::LessThan => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::GreaterThan => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// An issue's `actual`: the one scalar that was tested, or else absent.
pub(crate) fn found(values: &[Value]) -> Value {
    match values {
        [Value::List(_) | Value::Map(_)] => Value::Absent,
        [scalar] => scalar.clone(),
        _ => Value::Absent,
    }
}

/// The issue of a value that is not of its field's type.
pub(crate) fn mistyped(kind: Kind, value: &Value) -> Issue {
    let code = if value.is_null() { "null" } else { "type" };
    Issue::new(code).with_param("expected", kind.name()).with_param("actual", found(std::slice::from_ref(value)))
}

/// Dates and times are ISO strings to whatever reads text.
#[inline]
pub(super) fn text_of(value: &Value) -> Option<&str> {
    if let Value::Moment(moment) = value { Some(moment.as_str()) } else { value.as_str() }
}

fn is_falsy(value: &Value) -> bool {
    value.is_blank() || value.is_null() || value.as_bool() == Some(false) || value.as_number() == Some(0i64.into())
}

pub(super) fn order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.partial_cmp(b),
        (Value::Moment(a), Value::Moment(b)) => a.partial_cmp(b),
        _ => None,
    }
}

impl fmt::Display for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.expected()) {
            (Self::Between(min, max), _) => write!(f, "between({min}, {max})"),
            (Self::Length(length), bound) if length.unit != Unit::Graphemes => {
                write!(f, "{}({bound}, {:?})", self.name(), length.unit)
            }
            (_, Value::Absent) => f.write_str(self.name()),
            (_, expected) => write!(f, "{}({expected})", self.name()),
        }
    }
}

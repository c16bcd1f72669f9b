//! The functions that make the built-in predicates.

use std::cmp::Ordering;
use std::sync::Arc;

use super::Predicate;
use crate::expr::{Builtin, Comparison, Expr, Length, NumberSet, Op, Regexp, Unit};
use crate::value::{Kind, List, Text, Value};

macro_rules! builtins {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $type:ty),*) => $builtin:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name($($argument: $type),*) -> Predicate {
            Predicate::of(Op::Builtin($builtin))
        }
    )*};
}

builtins! {
    /// Anything but absent, null, `false`, `0` and `""`.
    truthy() => Builtin::Truthy;
    /// Absent, null, `false`, `0` or `""`.
    falsy() => Builtin::Falsy;
    /// Exactly `true`.
    checked() => Builtin::Checked;
    /// Exactly `false`.
    unchecked() => Builtin::Unchecked;
    /// Absent, null, `""`, `[]` or `{}`.
    empty() => Builtin::Empty;
    /// Anything but absent, null, `""`, `[]` and `{}`.
    not_empty() => Builtin::NotEmpty;
    /// Neither null nor absent.
    not_null() => Builtin::NotNull;
    /// Equal to `expected`. Like every argument, that is read as the field's type.
    equal_to(expected: impl Into<Value>) => Builtin::EqualTo(expected.into());
    /// Anything but `refused`.
    not_equal_to(refused: impl Into<Value>) => Builtin::NotEqualTo(refused.into());
    /// Equal to one of `allowed`.
    element_of(allowed: impl IntoIterator<Item = impl Into<Value>>) => Builtin::ElementOf(allowed.into_iter().collect());
    /// Of one of these types.
    type_of(kinds: impl IntoIterator<Item = Kind>) => Builtin::TypeOf(kinds.into_iter().map(Some).collect());
    /// A number, date or time below `bound`.
    less_than(bound: impl Into<Value>) => Builtin::Compare(Comparison::LessThan, bound.into());
    /// A number, date or time up to `bound`.
    at_most(bound: impl Into<Value>) => Builtin::Compare(Comparison::AtMost, bound.into());
    /// A number, date or time above `bound`.
    greater_than(bound: impl Into<Value>) => Builtin::Compare(Comparison::GreaterThan, bound.into());
    /// A number, date or time from `bound` on.
    at_least(bound: impl Into<Value>) => Builtin::Compare(Comparison::AtLeast, bound.into());
    /// A number, date or time from `min` to `max`, both included.
    between(min: impl Into<Value>, max: impl Into<Value>) => Builtin::Between(min.into(), max.into());
    /// A whole multiple of `step`, exactly as both are written in decimal.
    multiple_of(step: impl Into<Value>) => Builtin::MultipleOf(step.into());
    /// A number of this set.
    number_set(set: NumberSet) => Builtin::NumberSet(set);
    /// A number, or text that spells one in plain decimal.
    numeric() => Builtin::Numeric;
    /// Exactly this many characters, items or entries. See [`Predicate::unit`].
    length_of(length: usize) => measured(length, Ordering::Equal);
    /// At least this many characters, items or entries. See [`Predicate::unit`].
    length_at_least(length: usize) => measured(length, Ordering::Greater);
    /// At most this many characters, items or entries. See [`Predicate::unit`].
    length_at_most(length: usize) => measured(length, Ordering::Less);
    /// An email address as HTML defines it, or one with international names.
    email() => Builtin::Email;
    /// An absolute `http` or `https` URL.
    url() => Builtin::Url;
    /// A list in which no item stands twice. On a column such as `guests.+.mail`, a value that no other row has.
    unique() => Builtin::Unique;
    /// A map that has each of these keys.
    required_keys(keys: impl IntoIterator<Item = impl Into<Text>>) => Builtin::RequiredKeys(key_list(keys));
    /// A map that has no key but these.
    allowed_keys(keys: impl IntoIterator<Item = impl Into<Text>>) => Builtin::AllowedKeys(key_list(keys));
    /// Several values that are all equal.
    all_equal() => Builtin::AllEqual;
    /// Several values that all differ. Absent ones are passed over.
    all_distinct() => Builtin::AllDistinct;
    /// Several numbers, dates or times in order, with ties allowed. Absent ones are passed over.
    ascending() => Builtin::Ascending;
}

/// Text in which `pattern` is found; write `^…$` to match the whole. Matching takes linear time, so the syntax has
/// no look-around and no back-references.
pub fn regexp(pattern: &str) -> Predicate {
    match Regexp::new(pattern) {
        Ok(regexp) => Predicate::of(Op::Builtin(Builtin::Regexp(Arc::new(regexp)))),
        Err(cause) => Predicate::of(Expr::refused(format!("`regexp` cannot use its pattern: {cause}"))),
    }
}

fn measured(bound: usize, or: Ordering) -> Builtin {
    Builtin::Length(Length { or, bound, unit: Unit::default() })
}

fn key_list(keys: impl IntoIterator<Item = impl Into<Text>>) -> List {
    keys.into_iter().map(Into::<Text>::into).collect()
}

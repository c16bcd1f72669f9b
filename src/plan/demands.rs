//! What a field's built-in checks ask of every value, for a control to show.

use std::cmp::Ordering;

use super::{FieldPlan, Is};
use crate::expr::{Builtin, Comparison, Expr, Length, Op};
use crate::value::{Kind, Number, Value};

impl FieldPlan {
    /// Whether a check refuses a blank, as `checked` does, though the field may not be `required`.
    pub(crate) fn is_demanded(&self) -> bool {
        self.details.check_when_blank.as_ref().is_some_and(|check| !check.warns())
    }

    /// The built-ins that each value must pass, or be warned of.
    pub(crate) fn builtins(&self) -> Vec<&Builtin> {
        fn add<'a>(check: &'a Expr, builtins: &mut Vec<&'a Builtin>) {
            let check = check.undeferred();
            match check.op() {
                Op::Builtin(builtin) => builtins.push(builtin),
                Op::And | Op::Typed(_) => {
                    for part in check.args() {
                        add(part, builtins);
                    }
                }
                _ => {}
            }
        }
        let mut builtins = Vec::new();
        if let Some(check) = &self.check {
            add(check, &mut builtins);
        }
        builtins
    }

    /// The least and the greatest number that its checks allow. Only an integer has a bound beside one that is excluded.
    pub(crate) fn bounds(&self) -> (Option<Number>, Option<Number>) {
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        let beside = |bound: &Value, step: i64| {
            let whole = bound.as_number()?.as_i64().filter(|_| self.kind == Kind::Integer)?;
            whole.checked_add(step).map(Number::from)
        };
        for builtin in self.builtins() {
            match builtin {
                Builtin::Between(least, most) => {
                    lower.extend(least.as_number());
                    upper.extend(most.as_number());
                }
                Builtin::Compare(Comparison::AtLeast, least) => lower.extend(least.as_number()),
                Builtin::Compare(Comparison::AtMost, most) => upper.extend(most.as_number()),
                Builtin::Compare(Comparison::GreaterThan, bound) => lower.extend(beside(bound, 1)),
                Builtin::Compare(Comparison::LessThan, bound) => upper.extend(beside(bound, -1)),
                _ => {}
            }
        }
        let order = |a: &Number, b: &Number| a.partial_cmp(b).unwrap_or(Ordering::Equal);
        (lower.into_iter().max_by(order), upper.into_iter().min_by(order))
    }

    /// The values of an integer field that has few enough for a rating.
    pub(crate) fn scale(&self) -> Option<std::ops::RangeInclusive<i64>> {
        const MOST_VALUES: i64 = 21;
        let (least, most) = self.bounds();
        let (least, most) = (least?.as_i64()?, most?.as_i64()?);
        let fits = self.kind == Kind::Integer && (0..MOST_VALUES).contains(&most.checked_sub(least)?);
        fits.then_some(least..=most)
    }

    /// The tightest limit on its length.
    pub(crate) fn longest(&self) -> Option<Length> {
        let limits = self.builtins().into_iter().filter_map(|builtin| match builtin {
            Builtin::Length(length) if length.or == Ordering::Less => Some(*length),
            _ => None,
        });
        limits.min_by_key(|length| length.bound)
    }

    /// Whether a person gives it one value through one control.
    pub(crate) fn is_one_answer(&self) -> bool {
        !self.is(Is::VALUELESS) && !matches!(self.kind, Kind::Object | Kind::List)
    }
}

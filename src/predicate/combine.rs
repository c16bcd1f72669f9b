//! The public predicate, and the ways to combine and word it.

use std::fmt;
use std::sync::Arc;

use super::{Call, Code, Functions};
use crate::expr::{Builtin, Expr, Length, Op, Unit, Wording};
use crate::message::Issue;
use crate::value::{Text, Value};

/// A test of one value or several. It is cheap to clone, and holds no state of any instance.
///
/// A predicate with a bad argument, such as a malformed pattern, is refused when its form is built.
///
/// ```
/// use mannerly::prelude::*;
///
/// let code = length_of(4).and(numeric()).message("Enter four digits");
/// assert_eq!(code.test_now(["1234"]).status(), Status::Valid);
/// assert_eq!(code.test_now(["12"]).issues()[0].to_string(), "Enter four digits");
/// ```
#[derive(Clone)]
pub struct Predicate {
    pub(crate) expr: Expr,
    pub(crate) functions: Functions,
}

/// Everything that walks a tree recurses.
const DEEPEST: usize = 128;

/// Holds when `predicate` does not, with the code `not`. One that could not be checked stays `failed`.
pub fn not(predicate: impl Into<Predicate>) -> Predicate {
    predicate.into().wrapped(Op::Not)
}

impl Predicate {
    /// Holds when both do, and reports the issues of both. Slow parts start only when the immediate ones pass.
    #[must_use]
    pub fn and(self, other: impl Into<Self>) -> Self {
        Self::all([self, other.into()])
    }

    /// Holds when either does. Slow parts start only when all the immediate ones fail.
    #[must_use]
    pub fn or(self, other: impl Into<Self>) -> Self {
        Self::any([self, other.into()])
    }

    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Op::And, parts)
    }

    pub(crate) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(Op::Or, parts)
    }

    /// Words the predicate's issues: with an id from the form's [`Messages`](crate::Messages), or the text itself.
    /// An `and` or an `or` then reports one issue of its own in place of its parts'.
    #[must_use]
    pub fn message(self, id_or_text: impl Into<Text>) -> Self {
        self.wrapped(Op::Message(Wording::Fixed(id_or_text.into())))
    }

    /// Like [`message`](Self::message), from the issue with its parameters and from the values that were tested.
    /// It runs under the instance's lock, so it must not call the instance.
    #[must_use]
    pub fn message_with<T: Into<Text>>(mut self, word: impl Fn(&Issue, &[Value]) -> T + Send + Sync + 'static) -> Self {
        let word = self.functions.add(Code::Wording(Arc::new(move |issue, values| word(issue, values).into())));
        self.wrapped(Op::Message(Wording::Function(word)))
    }

    /// Names an argument of your own predicate. It becomes a parameter of its issues, and part of the key under
    /// which its verdicts are shared. Reports show the one called `expected`.
    #[must_use]
    pub fn param(self, name: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        let keyed = self.map_calls(&|call| call.arguments.push((name.into(), value.clone())));
        keyed.wrapped(Op::Param(name.into(), value))
    }

    /// Makes its issues warnings, which leave the field valid. Refused inside `not`, `or`, `any` and conditions.
    #[must_use]
    pub fn warning(self) -> Self {
        self.wrapped(Op::Warning)
    }

    /// Sets what each length predicate in this one counts text in.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        self.rewritten(|node| match node.op() {
            Op::Builtin(Builtin::Length(length)) => Op::Builtin(Builtin::Length(Length { unit, ..*length })).into(),
            _ => node,
        })
    }

    /// Makes errors of all that was made a warning inside it.
    #[cfg(feature = "definition")]
    pub(crate) fn without_warnings(self) -> Self {
        self.rewritten(|node| if matches!(node.op(), Op::Warning) { node.args()[0].clone() } else { node })
    }

    pub(crate) fn of(expr: impl Into<Expr>) -> Self {
        Self { expr: expr.into(), functions: Functions::default() }
    }

    pub(crate) fn of_code(name: &str, code: Code) -> Self {
        let mut functions = Functions::default();
        Self { expr: Op::Custom(functions.add_named(name, code)).into(), functions }
    }

    pub(crate) fn of_call(call: Call) -> Self {
        let mut functions = Functions::default();
        Self { expr: Op::Slow(functions.add_call(call)).into(), functions }
    }

    /// The same tree with `change` made to the call of each slow leaf.
    pub(super) fn map_calls(mut self, change: &dyn Fn(&mut Call)) -> Self {
        Self { expr: self.functions.change_calls(&self.expr, change), ..self }
    }

    fn rewritten(mut self, change: impl Fn(Expr) -> Expr) -> Self {
        Self { expr: self.functions.rewrite(&self.expr, &mut |_, node| change(node)), ..self }
    }

    fn wrapped(self, op: Op) -> Self {
        Self { expr: bounded(Expr::new(op, [self.expr])), ..self }
    }

    fn joined(op: Op, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut functions = Functions::default();
        let mut exprs = Vec::new();
        for part in parts {
            functions.adopt(part.functions);
            exprs.push(part.expr);
        }
        Self { expr: bounded(Expr::joined(op, exprs)), functions }
    }
}

fn bounded(expr: Expr) -> Expr {
    if expr.depth() < DEEPEST {
        return expr;
    }
    Expr::refused(crate::Error::limit("the nesting of predicates", DEEPEST, "levels"))
}

/// Writes the predicate for people, such as `and(not_empty, length_at_least(3))`.
impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expr.fmt(f)
    }
}

impl fmt::Debug for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

//! The one tree for all of a form's logic, its parser and its evaluator.
//!
//! Predicates, bindings, computed values and expressions that were written as text are all an [`Expr`]. It is plain
//! data: it names the host's code by [`FunctionId`], and reaches that code and the fields only through the traits
//! [`Host`] and [`Fields`].

mod arithmetic;
mod builtin;
mod cache;
mod calendar;
mod display;
mod evaluate;
mod function;
mod host;
mod input;
mod inquiry;
mod parse;
mod prose;
mod status;
mod total;
mod tree;

pub(crate) use self::arithmetic::{Loss, Operator};
pub(crate) use self::builtin::{Builtin, Comparison, Length, Regexp, found, is_invisible, mistyped};
pub use self::builtin::{NumberSet, Unit};
pub use self::cache::Cache;
pub(crate) use self::calendar::{Clock, Zone};
pub(crate) use self::evaluate::{
    Asking, Evaluation, Fields, Finding, Findings, InputState, NoFields, Open, Purpose, Truth,
};
pub(crate) use self::function::{Function, RowFunction};
pub(crate) use self::host::{FunctionId, FunctionRef, Host, Timing};
pub(crate) use self::input::{Extent, FieldId, Input, TotalId};
pub(crate) use self::inquiry::{Answer, Inquiry, JobId, Question, Received, Reply};
pub(crate) use self::parse::{Mistake, parse, with_prefix};
pub use self::prose::Prose;
pub use self::status::Status;
pub(crate) use self::total::{Aggregate, Term, Total};
pub(crate) use self::tree::{Expr, Op, Relation, Span, Wording};

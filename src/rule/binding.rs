use std::fmt;
use std::sync::Arc;

use crate::expr::{Expr, Op, Prose, Wording, parse, with_prefix};
use crate::predicate::{Functions, Predicate};
use crate::value::Text;

/// A predicate bound to fields, or an expression. It serves as a validator of the form, a condition's test, a
/// `visible_if` or a `required_if`.
///
/// A `+` in a path stands for each row of a list; paths that share a `+` prefix mean the same row.
#[derive(Clone, Debug)]
pub struct Binding {
    pub(crate) expr: Expr,
    pub(crate) functions: Functions,
}

/// Tests one field. As a validator it runs on an absent value too.
pub fn is(path: impl AsRef<str>, predicate: impl Into<Predicate>) -> Binding {
    are([path], predicate)
}

/// Tests several fields together. As a validator it reports on all of them, and is skipped while one is inactive.
pub fn are(paths: impl IntoIterator<Item = impl AsRef<str>>, predicate: impl Into<Predicate>) -> Binding {
    let Predicate { expr, functions } = predicate.into();
    Binding { expr: Expr::new(Op::Bind, [expr].into_iter().chain(paths.into_iter().map(Expr::path))), functions }
}

/// Tests by an expression, whose language is in the manual's `expressions.md`. A mistake in it is refused when the
/// form is built.
///
/// As a condition it holds only if it is true. As a validator it fails only if it is false, with the code `assert`
/// on the active fields that it reads, so a blank optional field breaks no order.
///
/// ```
/// use mannerly::prelude::*;
///
/// let form = Form::builder()
///     .field("arrive", Field::date())
///     .field("leave", Field::date())
///     .field("reason", Field::text().visible_if(expr("days_between(arrive, leave) > 30")))
///     .validators([expr("leave > arrive").report_on("leave").message("Leave after you arrive")])
///     .build()?;
///
/// let stay = serde_json::json!({ "arrive": "2026-05-02", "leave": "2026-05-01" });
/// assert_eq!(form.check(stay).now().unwrap_err().to_string(), "1. leave: Leave after you arrive");
/// # Ok::<(), mannerly::BuildError>(())
/// ```
pub fn expr(expression: &str) -> Binding {
    Binding { expr: Expr::new(Op::Assert, [parse(expression)]), functions: Functions::default() }
}

/// Holds when one of the bindings does. Otherwise each reports its issues on its own fields.
pub fn any(bindings: impl IntoIterator<Item = Binding>) -> Binding {
    Binding::joined(Op::Or, bindings)
}

/// Holds when all of the bindings do. They run independently, and each reports on its own fields.
pub fn all(bindings: impl IntoIterator<Item = Binding>) -> Binding {
    Binding::joined(Op::All, bindings)
}

impl Binding {
    /// Reports on this field, and on any other given by a further call, instead of on the fields that are read.
    /// While none of them is active, the issues go to the fields that are read after all.
    #[must_use]
    pub fn report_on(self, path: impl AsRef<str>) -> Self {
        Self { expr: Expr::joined(Op::ReportOn, [self.expr, Expr::path(path)]), ..self }
    }

    /// Words the issues of each test in it, as [`Predicate::message`] does. A [`Prose`] can quote answers.
    #[must_use]
    pub fn message(self, id_or_text: impl Into<Prose>) -> Self {
        let prose = id_or_text.into();
        let wording = if prose.is_plain() { Wording::Fixed(prose.text) } else { Wording::Prose(Arc::new(prose)) };
        Self { expr: wrap_tests(&self.expr, &Op::Message(wording)), ..self }
    }

    /// Makes the issues of each test in it warnings, as [`Predicate::warning`] does.
    #[must_use]
    pub fn warning(self) -> Self {
        Self { expr: wrap_tests(&self.expr, &Op::Warning), ..self }
    }

    /// The same binding for fields that stand inside `prefix`, such as `billing` or `guests.+`.
    #[must_use]
    pub fn under(self, prefix: &str) -> Self {
        Self { expr: under(&self.expr, prefix), ..self }
    }

    fn joined(op: Op, bindings: impl IntoIterator<Item = Self>) -> Self {
        let mut functions = Functions::default();
        let mut branches = Vec::new();
        for binding in bindings {
            functions.adopt(binding.functions);
            branches.push(binding.expr);
        }
        Self { expr: Expr::new(op, branches), functions }
    }
}

fn wrap_tests(binding: &Expr, wrapper: &Op) -> Expr {
    if !matches!(binding.op(), Op::Bind | Op::Assert) {
        return binding.map_args(|inner| wrap_tests(inner, wrapper));
    }
    let mut args = binding.args().to_vec();
    args[0] = Expr::new(wrapper.clone(), [args[0].clone()]);
    binding.with_args(args)
}

pub(super) fn under(expr: &Expr, prefix: &str) -> Expr {
    match expr.op() {
        Op::Path(path) => Expr::path(prefixed(prefix, path)),
        Op::Source(text) => with_prefix(text, prefix),
        Op::Message(Wording::Prose(prose)) => {
            let quotes = prose.quotes.iter().map(|(name, quote)| (name.clone(), under(quote, prefix))).collect();
            let wording = Wording::Prose(Arc::new(Prose { quotes, ..Prose::clone(prose) }));
            Expr::new(Op::Message(wording), [under(&expr.args()[0], prefix)])
        }
        // A predicate that names no path stays shared.
        _ if !expr.ops().any(|op| matches!(op, Op::Path(_) | Op::Source(_) | Op::Message(Wording::Prose(_)))) => {
            expr.clone()
        }
        _ => expr.map_args(|inner| under(inner, prefix)),
    }
}

pub(super) fn prefixed(prefix: &str, path: &str) -> Text {
    let dot = if prefix.is_empty() || path.is_empty() { "" } else { "." };
    format!("{prefix}{dot}{path}").into()
}

/// Writes the binding for people, such as `is(age, at_least(18))` or `age >= 18`.
impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expr.fmt(f)
    }
}

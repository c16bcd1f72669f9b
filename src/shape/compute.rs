use crate::expr::{Expr, Op, parse};
use crate::predicate::{Functions, Lookup};

/// How a readonly field gets its value from others. It changes in the same update as they do.
///
/// A `+` that is not the field's own row ranges over the rows that would be submitted. Inactive inputs read as absent.
///
/// ```
/// use mannerly::prelude::*;
///
/// let line = Field::object([
///     ("price", Field::decimal()),
///     ("quantity", Field::integer()),
///     ("amount", Field::decimal().compute(Compute::product(["lines.+.price", "lines.+.quantity"]))),
/// ]);
/// let total = Field::decimal().compute(Compute::sum(["lines.+.amount"]));
/// let form = Form::builder().field("lines", Field::list(line)).field("total", total).build()?;
///
/// let order = serde_json::json!({ "lines": [{ "price": "0.10", "quantity": 3 }] });
/// assert_eq!(form.check(order).now()?.value().get("total").to_string(), "0.30");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Compute {
    pub(crate) expr: Expr,
    pub(crate) functions: Functions,
}

impl Compute {
    /// The value of an expression, whose language is in the manual's `expressions.md`. A mistake in it is refused
    /// when the form is built. [`Field::computed`](crate::Field::computed) also takes the field's type from it.
    pub fn expr(expression: &str) -> Self {
        Self { expr: parse(expression), functions: Functions::default() }
    }

    /// The exact sum, passing over absent inputs. What a decimal cannot hold is an `overflow` issue.
    pub fn sum(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(Op::Sum, paths)
    }

    /// The exact product, which is absent if an input is. What a decimal cannot hold is an `overflow` issue.
    pub fn product(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(Op::Product, paths)
    }

    /// The number of rows of a list, or of the values that are present at a path with `+`.
    pub fn count(path: impl AsRef<str>) -> Self {
        Self::of(Op::Count, [path])
    }

    /// The result of your own function. A path that ranges over rows is handed over as a list.
    pub fn with(paths: impl IntoIterator<Item = impl AsRef<str>>, lookup: impl Into<Lookup>) -> Self {
        let Lookup { expr, functions } = lookup.into();
        Self { functions, ..Self::of(expr.op().clone(), paths) }
    }

    fn of(op: Op, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { expr: Expr::new(op, paths.into_iter().map(Expr::path)), functions: Functions::default() }
    }
}

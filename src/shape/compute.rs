use crate::predicate::Lookup;
use crate::value::Text;

/// How a readonly field gets its value from others. It changes in the same update as they do.
///
/// A `+` that is not the field's own row ranges over all rows. Inactive inputs read as absent.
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
    pub(crate) operation: Operation,
    pub(crate) from: Vec<Text>,
}

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Sum,
    Product,
    Count,
    Lookup(Lookup),
}

impl Compute {
    /// The exact sum, passing over absent inputs. What a decimal cannot hold is an `overflow` issue.
    pub fn sum(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(Operation::Sum, paths)
    }

    /// The exact product, which is absent if an input is. What a decimal cannot hold is an `overflow` issue.
    pub fn product(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(Operation::Product, paths)
    }

    /// The number of rows of a list, or of the values that are present at a path with `+`.
    pub fn count(path: impl AsRef<str>) -> Self {
        Self::of(Operation::Count, [path])
    }

    /// The result of your own function. A path that ranges over rows is handed over as a list.
    pub fn with(paths: impl IntoIterator<Item = impl AsRef<str>>, lookup: impl Into<Lookup>) -> Self {
        Self::of(Operation::Lookup(lookup.into()), paths)
    }

    fn of(operation: Operation, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { operation, from: paths.into_iter().map(|path| path.as_ref().into()).collect() }
    }
}

impl Operation {
    pub(crate) fn name(&self) -> String {
        match self {
            Self::Sum => "sum".into(),
            Self::Product => "product".into(),
            Self::Count => "count".into(),
            Self::Lookup(lookup) => lookup.to_string(),
        }
    }
}

use std::fmt;

use crate::predicate::Predicate;
use crate::value::Text;

/// A predicate bound to fields. It serves as a validator of the form, a condition's test, or a `required_if`.
///
/// A `+` in a path stands for each row of a list; paths that share a `+` prefix mean the same row.
#[derive(Clone, Debug)]
pub struct Binding {
    pub(crate) bound: Bound,
    pub(crate) report_on: Vec<Text>,
}

#[derive(Clone, Debug)]
pub(crate) enum Bound {
    Fields(Vec<Text>, Predicate),
    Any(Vec<Binding>),
    All(Vec<Binding>),
}

/// Tests one field. As a validator it runs on an absent value too.
pub fn is(path: impl AsRef<str>, predicate: impl Into<Predicate>) -> Binding {
    are([path], predicate)
}

/// Tests several fields together. As a validator it reports on all of them, and is skipped while one is inactive.
pub fn are(paths: impl IntoIterator<Item = impl AsRef<str>>, predicate: impl Into<Predicate>) -> Binding {
    Bound::Fields(texts(paths), predicate.into()).into()
}

/// Holds when one of the bindings does. Otherwise each reports its issues on its own fields.
pub fn any(bindings: impl IntoIterator<Item = Binding>) -> Binding {
    Bound::Any(bindings.into_iter().collect()).into()
}

/// Holds when all of the bindings do. They run independently, and each reports on its own fields.
pub fn all(bindings: impl IntoIterator<Item = Binding>) -> Binding {
    Bound::All(bindings.into_iter().collect()).into()
}

impl Binding {
    /// Reports on this field, and on any other given by a further call, instead of on the fields that are read.
    /// While none of them is active, the issues go to the fields that are read after all.
    #[must_use]
    pub fn report_on(mut self, path: impl AsRef<str>) -> Self {
        self.report_on.push(path.as_ref().into());
        self
    }

    /// The same binding for fields that stand inside `prefix`, such as `billing` or `guests.+`.
    #[must_use]
    pub fn under(self, prefix: &str) -> Self {
        let each = |bindings: Vec<Self>| bindings.into_iter().map(|binding| binding.under(prefix)).collect();
        let bound = match self.bound {
            Bound::Fields(paths, predicate) => Bound::Fields(prefixed(prefix, &paths), predicate),
            Bound::Any(bindings) => Bound::Any(each(bindings)),
            Bound::All(bindings) => Bound::All(each(bindings)),
        };
        Self { bound, report_on: prefixed(prefix, &self.report_on) }
    }
}

pub(super) fn texts(paths: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<Text> {
    paths.into_iter().map(|path| path.as_ref().into()).collect()
}

pub(super) fn prefixed(prefix: &str, paths: &[Text]) -> Vec<Text> {
    let dot = |path: &Text| if prefix.is_empty() || path.is_empty() { "" } else { "." };
    paths.iter().map(|path| format!("{prefix}{}{path}", dot(path)).into()).collect()
}

impl From<Bound> for Binding {
    fn from(bound: Bound) -> Self {
        Self { bound, report_on: Vec::new() }
    }
}

/// Writes the binding as an expression, such as `is(age, at_least(18))`.
impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list<T: ToString>(items: &[T]) -> String {
            items.iter().map(T::to_string).collect::<Vec<_>>().join(", ")
        }
        match &self.bound {
            Bound::Fields(paths, predicate) if paths.len() == 1 => write!(f, "is({}, {predicate})", paths[0]),
            Bound::Fields(paths, predicate) => write!(f, "are([{}], {predicate})", list(paths)),
            Bound::Any(bindings) => write!(f, "any({})", list(bindings)),
            Bound::All(bindings) => write!(f, "all({})", list(bindings)),
        }
    }
}

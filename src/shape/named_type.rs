use std::sync::Arc;

use crate::predicate::{Functions, Predicate};
use crate::spec::TypeSpec;
use crate::value::{Kind, Value};

/// A type with a name: a parent, a check, and examples that are tried when the form is built.
///
/// It is checked after its parent, and only if the parent passed. It never changes data.
///
/// ```
/// use mannerly::NamedType;
/// use mannerly::prelude::*;
///
/// let percent = NamedType::new("percent", Kind::Integer, between(0, 100)).good([0, 100]).bad([-1, 101]);
/// let form = Form::builder().field("humidity", Field::of(percent)).build()?;
/// # Ok::<(), mannerly::BuildError>(())
/// ```
#[derive(Clone, Debug)]
pub struct NamedType {
    pub(crate) spec: TypeSpec,
    pub(crate) functions: Functions,
}

impl NamedType {
    /// A type whose parent is a built-in one. Its check must be immediate.
    pub fn new(name: &str, parent: Kind, check: Predicate) -> Self {
        let spec = TypeSpec { name: name.into(), check: Some(check.expr), ..Self::from(parent).spec };
        Self { spec, functions: check.functions }
    }

    /// A type whose parent is this one.
    #[must_use]
    pub fn refined(&self, name: &str, check: Predicate) -> Self {
        let mut child = Self::new(name, self.kind(), check);
        child.spec.ancestors = self.spec.ancestors + usize::from(self.spec.check.is_some());
        if child.spec.ancestors <= TypeSpec::MOST_ANCESTORS {
            child.spec.parent = Some(Arc::new(self.spec.clone()));
            child.functions.adopt(self.functions.clone());
        }
        child
    }

    /// Adds values that must pass. A type needs at least one.
    #[must_use]
    pub fn good(mut self, examples: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        self.spec.good.extend(examples.into_iter().map(Into::into));
        self
    }

    /// Adds values that must fail, though they pass the parent. A type needs at least one.
    #[must_use]
    pub fn bad(mut self, examples: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        self.spec.bad.extend(examples.into_iter().map(Into::into));
        self
    }

    pub(crate) fn kind(&self) -> Kind {
        self.spec.kind
    }
}

/// A built-in type, for [`FormBuilder::matching`](crate::FormBuilder::matching). It needs no examples.
impl From<Kind> for NamedType {
    fn from(kind: Kind) -> Self {
        let name = kind.name().into();
        let spec = TypeSpec { name, kind, parent: None, ancestors: 0, check: None, good: Vec::new(), bad: Vec::new() };
        Self { spec, functions: Functions::default() }
    }
}

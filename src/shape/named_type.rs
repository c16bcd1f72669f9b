use std::sync::Arc;

use crate::BuildError;
use crate::predicate::{Predicate, Status, Test};
use crate::value::{Kind, Path, Text, Value};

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
pub struct NamedType(Arc<Declaration>);

#[derive(Clone, Debug)]
struct Declaration {
    name: Text,
    kind: Kind,
    parent: Option<NamedType>,
    ancestors: usize,
    /// A built-in type has none.
    check: Option<Predicate>,
    good: Vec<Value>,
    bad: Vec<Value>,
}

const MOST_ANCESTORS: usize = 64;

impl NamedType {
    /// A type whose parent is a built-in one. Its check must be immediate.
    pub fn new(name: &str, parent: Kind, check: Predicate) -> Self {
        Self::declared(name, parent, Some(check))
    }

    fn declared(name: &str, kind: Kind, check: Option<Predicate>) -> Self {
        Self(Arc::new(Declaration {
            name: name.into(),
            kind,
            parent: None,
            ancestors: 0,
            check,
            good: Vec::new(),
            bad: Vec::new(),
        }))
    }

    /// A type whose parent is this one.
    #[must_use]
    pub fn refined(&self, name: &str, check: Predicate) -> Self {
        let mut child = Self::new(name, self.kind(), check);
        let declaration = Arc::make_mut(&mut child.0);
        declaration.ancestors = self.0.ancestors + usize::from(self.0.check.is_some());
        declaration.parent = (declaration.ancestors <= MOST_ANCESTORS).then(|| self.clone());
        child
    }

    /// Adds values that must pass. A type needs at least one.
    #[must_use]
    pub fn good(mut self, examples: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Arc::make_mut(&mut self.0).good.extend(examples.into_iter().map(Into::into));
        self
    }

    /// Adds values that must fail, though they pass the parent. A type needs at least one.
    #[must_use]
    pub fn bad(mut self, examples: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Arc::make_mut(&mut self.0).bad.extend(examples.into_iter().map(Into::into));
        self
    }

    pub(crate) fn kind(&self) -> Kind {
        self.0.kind
    }

    /// The type as a predicate, once its examples and its ancestors' have been tried.
    pub(crate) fn verified(&self) -> Result<Predicate, BuildError> {
        Ok(Test::Typed(self.kind(), self.stages()?).into())
    }

    fn stages(&self) -> Result<Vec<Predicate>, BuildError> {
        let Declaration { name, kind, parent, ancestors, check, good, bad } = &*self.0;
        let Some(check) = check else { return Ok(Vec::new()) };
        let place = Path::root().key("types").key(name);
        let refuse = |key: &str, cause: String| Err(BuildError::new(place.key(key), cause));
        if *ancestors > MOST_ANCESTORS {
            return refuse("extends", crate::Error::limit("the chain of types", MOST_ANCESTORS, "parents").to_string());
        }
        let mut stages = parent.as_ref().map(Self::stages).transpose()?.unwrap_or_default();
        let parent: Predicate = Test::Typed(*kind, stages.clone()).into();
        match check.shortfall(1, *kind).map_or_else(|| check.read_as(*kind), Err) {
            Ok(check) if check.is_slow() => {
                return refuse("check", "a type's check must be immediate, to try its examples".into());
            }
            Ok(check) => stages.push(check),
            Err(cause) => return refuse("check", cause),
        }
        let whole: Predicate = Test::Typed(*kind, stages.clone()).into();
        let passes = |predicate: &Predicate, example: &Value| predicate.test_now([example]).status() == Status::Valid;
        if let Some((key, _)) = [("good", good), ("bad", bad)].into_iter().find(|(_, examples)| examples.is_empty()) {
            return refuse(key, format!("the type `{name}` needs a `{key}` example"));
        }
        if let Some(example) = good.iter().find(|example| !passes(&whole, example)) {
            return refuse("good", format!("the good example {example} does not pass `{name}`"));
        }
        if let Some(example) = bad.iter().find(|example| passes(&whole, example)) {
            return refuse("bad", format!("the bad example {example} passes `{name}`"));
        }
        if let Some(example) = bad.iter().find(|example| !passes(&parent, example)) {
            return refuse(
                "bad",
                format!("the bad example {example} fails the parent of `{name}` already, so it shows nothing"),
            );
        }
        Ok(stages)
    }
}

/// A built-in type, for [`FormBuilder::matching`](crate::FormBuilder::matching). It needs no examples.
impl From<Kind> for NamedType {
    fn from(kind: Kind) -> Self {
        Self::declared(kind.name(), kind, None)
    }
}

//! A predicate as a tree of tests, and the ways to combine and word them.

use std::fmt;
use std::sync::Arc;

use super::{Builtin, Call, Verdict};
use crate::message::Issue;
use crate::value::{Kind, Pattern, Progress, Text, Value};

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
pub struct Predicate(pub(super) Arc<Node>);

pub(super) struct Node {
    pub(super) test: Test,
    pub(super) is_slow: bool,
    depth: usize,
}

#[derive(Clone)]
pub(crate) enum Test {
    Builtin(Builtin),
    Custom(Text, Arc<Judge>),
    Slow(Arc<Call>),
    And(Vec<Predicate>),
    Or(Vec<Predicate>),
    Not(Predicate),
    Warning(Predicate),
    Message(Predicate, Wording),
    Param(Predicate, Text, Value),
    /// A named type: the value is read as the kind, and each stage runs only if those before it passed.
    Typed(Kind, Vec<Predicate>),
    /// Applies to each place inside the value that the rest of a pattern matches.
    Matching(Arc<Pattern>, Progress, Predicate),
    /// Stands for a predicate that could not be made, and says why.
    Refused(String),
}

type Judge = dyn Fn(&[Value]) -> Verdict + Send + Sync;
type Word = dyn Fn(&Issue, &[Value]) -> Text + Send + Sync;

#[derive(Clone)]
pub(crate) enum Wording {
    Fixed(Text),
    Function(Arc<Word>),
}

impl Wording {
    pub(super) fn reads_values(&self) -> bool {
        matches!(self, Self::Function(_))
    }
}

/// Holds when `predicate` does not, with the code `not`. One that could not be checked stays `failed`.
pub fn not(predicate: impl Into<Predicate>) -> Predicate {
    Test::Not(predicate.into()).into()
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
        let flattened = |part: Self| if let Test::And(inner) = part.test_node() { inner.clone() } else { vec![part] };
        Test::And(parts.into_iter().flat_map(flattened).collect()).into()
    }

    pub(crate) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let flattened = |part: Self| if let Test::Or(inner) = part.test_node() { inner.clone() } else { vec![part] };
        Test::Or(parts.into_iter().flat_map(flattened).collect()).into()
    }

    /// Words the predicate's issues: with an id from the form's [`Messages`](crate::Messages), or the text itself.
    /// An `and` or an `or` then reports one issue of its own in place of its parts'.
    #[must_use]
    pub fn message(self, id_or_text: impl Into<Text>) -> Self {
        Test::Message(self, Wording::Fixed(id_or_text.into())).into()
    }

    /// Like [`message`](Self::message), from the issue with its parameters and from the values that were tested.
    /// It runs under the instance's lock, so it must not call the instance.
    #[must_use]
    pub fn message_with<T: Into<Text>>(self, word: impl Fn(&Issue, &[Value]) -> T + Send + Sync + 'static) -> Self {
        Test::Message(self, Wording::Function(Arc::new(move |issue, values| word(issue, values).into()))).into()
    }

    /// Names an argument of your own predicate. It becomes a parameter of its issues, and part of the key under
    /// which its verdicts are shared. Reports show the one called `expected`.
    #[must_use]
    pub fn param(self, name: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        let keyed = self.map_calls(&|call| call.arguments.push((name.into(), value.clone())));
        Test::Param(keyed, name.into(), value).into()
    }

    /// Makes its issues warnings, which leave the field valid. Refused inside `not`, `or`, `any` and conditions.
    #[must_use]
    pub fn warning(self) -> Self {
        Test::Warning(self).into()
    }

    pub(crate) fn test_node(&self) -> &Test {
        &self.0.test
    }

    /// Equal for clones of one predicate, while one of them lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(crate) fn is_slow(&self) -> bool {
        self.0.is_slow
    }

    /// The same tree with `change` made to the call of each slow leaf.
    pub(crate) fn map_calls(&self, change: &dyn Fn(&mut Call)) -> Self {
        match self.test_node() {
            _ if !self.is_slow() => self.clone(),
            Test::Slow(call) => Test::Slow(call.changed(change)).into(),
            other => other.map_parts(&mut |part| part.map_calls(change)).into(),
        }
    }
}

impl Test {
    pub(super) fn parts(&self) -> &[Predicate] {
        match self {
            Self::And(parts) | Self::Or(parts) | Self::Typed(_, parts) => parts,
            Self::Not(inner)
            | Self::Warning(inner)
            | Self::Message(inner, _)
            | Self::Param(inner, ..)
            | Self::Matching(.., inner) => std::slice::from_ref(inner),
            Self::Builtin(_) | Self::Custom(..) | Self::Slow(_) | Self::Refused(_) => &[],
        }
    }

    pub(crate) fn map_parts(&self, map: &mut dyn FnMut(&Predicate) -> Predicate) -> Self {
        match self {
            Self::And(parts) => Self::And(parts.iter().map(map).collect()),
            Self::Or(parts) => Self::Or(parts.iter().map(map).collect()),
            Self::Not(inner) => Self::Not(map(inner)),
            Self::Warning(inner) => Self::Warning(map(inner)),
            Self::Message(inner, word) => Self::Message(map(inner), word.clone()),
            Self::Param(inner, name, value) => Self::Param(map(inner), name.clone(), value.clone()),
            leaf => leaf.clone(),
        }
    }
}

impl From<Test> for Predicate {
    fn from(test: Test) -> Self {
        // Everything that walks a tree recurses.
        const DEEPEST: usize = 128;
        let depth = 1 + test.parts().iter().map(|part| part.0.depth).max().unwrap_or(0);
        if depth > DEEPEST {
            return Test::Refused(crate::Error::limit("the nesting of predicates", DEEPEST, "levels").to_string())
                .into();
        }
        let is_slow = matches!(test, Test::Slow(_)) || test.parts().iter().any(Self::is_slow);
        Self(Arc::new(Node { test, is_slow, depth }))
    }
}

/// Writes the predicate as an expression, such as `and(not_empty, length_at_least(3))`.
impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.test_node() {
            Test::Builtin(builtin) => return builtin.fmt(f),
            Test::Custom(name, _) => return name.fmt(f),
            Test::Slow(call) => return call.name.fmt(f),
            Test::Message(inner, _) | Test::Param(inner, ..) => return inner.fmt(f),
            Test::And(parts) if parts.len() == 1 => return parts[0].fmt(f),
            Test::Typed(kind, _) => kind.name(),
            Test::Matching(pattern, _, inner) => return write!(f, "matches({pattern}, {inner})"),
            Test::And(_) => "and",
            Test::Or(_) => "or",
            Test::Not(_) => "not",
            Test::Warning(_) => "warning",
            Test::Refused(_) => "refused",
        };
        let parts: Vec<String> = self.test_node().parts().iter().map(Self::to_string).collect();
        write!(f, "{name}({})", parts.join(", "))
    }
}

impl fmt::Debug for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

use crate::expr::{Status, found};
use crate::message::Issue;
use crate::value::Value;

/// What your own predicate answers. It converts from a `bool`, an [`Issue`], several, or a `Result<(), Issue>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict(Option<Vec<Issue>>);

impl Verdict {
    /// The issues to report: a plain `false` becomes one issue, with the predicate's name as its code.
    pub(crate) fn into_issues(self, name: &str, values: &[Value]) -> Vec<Issue> {
        self.0.unwrap_or_else(|| vec![Issue::new(name).with_param("actual", found(values))])
    }
}

impl From<bool> for Verdict {
    fn from(valid: bool) -> Self {
        Self(valid.then(Vec::new))
    }
}

impl From<Issue> for Verdict {
    fn from(issue: Issue) -> Self {
        Self(Some(vec![issue]))
    }
}

/// Valid if none of the issues is an error.
impl From<Vec<Issue>> for Verdict {
    fn from(issues: Vec<Issue>) -> Self {
        Self(Some(issues))
    }
}

impl From<Result<(), Issue>> for Verdict {
    fn from(result: Result<(), Issue>) -> Self {
        Self(Some(result.err().into_iter().collect()))
    }
}

/// The result of trying a predicate alone, outside a form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub(super) status: Status,
    pub(super) issues: Vec<Issue>,
}

impl Outcome {
    /// Whether the value passed, or could not be checked.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Every violation and warning, in the order of declaration.
    pub fn issues(&self) -> &[Issue] {
        &self.issues
    }
}

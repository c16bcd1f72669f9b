//! The result of a submit or a one-shot check, in a form that can be compared.

use mannerly::{Check, Instance, Issue, Report, SubmitError, Valid, Value};

use super::case::{clock, pattern_of};
use super::description::{Pattern, is_within};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Outcome {
    Accepted(Value),
    /// Each issue with its path.
    Refused(Vec<(String, Violation)>),
}

/// An issue whose parameters compare by value, since a codec may turn `1.250` into `1.25`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Violation {
    pub(super) code: String,
    params: Vec<(String, Value)>,
}

impl Violation {
    pub(super) fn of(issue: &Issue) -> Self {
        let params = issue.params().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Self { code: issue.code().to_string(), params }
    }
}

impl Outcome {
    pub(super) async fn of_submit(instance: &Instance) -> Self {
        match instance.submit().await {
            Ok(valid) => Self::of(Ok(valid)),
            Err(SubmitError::Refused(report)) => Self::of(Err(report)),
            Err(other) => panic!("a submit ended with {other:?}"),
        }
    }

    pub(super) async fn of_check(check: Check<'_>) -> Self {
        Self::of(check.clock(clock).await)
    }

    fn of(result: Result<Valid, Report>) -> Self {
        match result {
            Ok(valid) => Self::Accepted(valid.value().clone()),
            Err(report) => Self::Refused(
                report.issues().iter().map(|(path, issue)| (path.to_string(), Violation::of(issue))).collect(),
            ),
        }
    }

    /// Exemption: the issues of a flattened list have their positions as entered only until it is changed or
    /// recovered, and no state tells the nesting. So there the positions are left out.
    pub(super) fn without_positions_in(&self, flattened_lists: &[Pattern]) -> Self {
        let Self::Refused(issues) = self else { return self.clone() };
        let mut issues = issues.clone();
        for (path, _) in &mut issues {
            let pattern = pattern_of(path);
            if flattened_lists.iter().any(|list| is_within(&pattern, list)) {
                *path = pattern;
            }
        }
        Self::Refused(issues)
    }
}

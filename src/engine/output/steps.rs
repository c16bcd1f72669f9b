//! The state of each step, and the result of submitting one.

use super::issues::Rules;
use super::{Inspector, Report, StepState, Valid};
use crate::Error;
use crate::engine::tree::Loc;
use crate::error::suggestion;
use crate::expr::{Open, Status};
use crate::message::Issue;
use crate::value::Value;

impl Inspector<'_> {
    pub(crate) fn find_step(&self, name: &str) -> Result<usize, Error> {
        let names = || self.plan.steps.iter().map(|plan| &plan.name);
        names().position(|known| **known == *name).ok_or_else(|| {
            Error::unknown_path(format!("the form has no step `{name:.100}`{}", suggestion(name, names())))
        })
    }

    pub(crate) fn step_fields(&self, step: usize) -> Vec<Loc> {
        self.plan.steps[step].fields.iter().map(|field| Loc::ROOT.beside(*field)).collect()
    }

    pub(super) fn step_state(&self, step: usize) -> StepState {
        let plan = &self.plan.steps[step];
        let tally = self.state.steps.tally(step);
        StepState {
            name: plan.name.clone(),
            status: tally.any().status_with_conditions(),
            visibility: tally.visibility_of_all(plan.fields.len()),
            title: self.quoting_text(plan.title.as_ref(), Loc::ROOT),
        }
    }

    /// The result for a step's fields, once no rule or condition that bears on them is pending. A rule that reads a
    /// later step is passed over, or the person could never get there to meet it.
    pub(crate) fn conclude_step(&self, step: usize) -> Option<Result<Valid, Report>> {
        let rules = Rules::UpToStep(step);
        let fields = self.step_fields(step);
        let open_condition = self.state.steps.tally(step).any().open_condition();
        if open_condition == Some(Open::Pending) || fields.iter().any(|at| self.is_pending_by(*at, rules)) {
            return None;
        }
        let statuses = fields.iter().map(|at| self.status_by(*at, rules)).chain(open_condition.map(Open::status));
        let mut details = self.details(&fields, statuses.max().unwrap_or_default(), rules);
        if details.status == Status::Valid {
            return Some(Ok(Valid::new(Value::Absent, details)));
        }
        let elsewhere = self.state.steps.failed_elsewhere(self.tree, step);
        if !elsewhere.is_empty() {
            details.issues.extend(elsewhere.into_iter().map(|at| (self.tree.path_by_index(at), Issue::unavailable())));
            details.failures = self.failures();
        }
        Some(Err(Report::new(details)))
    }
}

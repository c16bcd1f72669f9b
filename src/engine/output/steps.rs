//! The state of each step, and the result of submitting one.

use std::collections::BTreeSet;

use super::{Report, StepState, Valid};
use crate::Error;
use crate::engine::storage::Shares;
use crate::engine::{Engine, Loc};
use crate::error::suggestion;
use crate::message::Issue;
use crate::predicate::Status;
use crate::rule::Visibility;
use crate::value::Value;

impl Engine<'_> {
    pub(crate) fn find_step(&self, name: &str) -> Result<usize, Error> {
        let names = || self.plan.steps.iter().map(|plan| &plan.step.name);
        names().position(|known| **known == *name).ok_or_else(|| {
            Error::unknown_path(format!("the form has no step `{name:.100}`{}", suggestion(name, names())))
        })
    }

    pub(crate) fn step_fields(&self, step: usize) -> Vec<Loc> {
        self.plan.steps[step].fields.iter().map(|field| Loc::ROOT.beside(*field)).collect()
    }

    pub(super) fn step_state(&self, step: usize) -> StepState {
        let (plan, tally) = (&self.plan.steps[step], &self.state.steps[step]);
        StepState {
            name: plan.step.name.clone(),
            status: tally.any().status().max(tally.any().status_of_conditions()),
            visibility: match [Shares::HIDDEN, Shares::INACTIVE].map(|share| tally.count(share) == plan.fields.len()) {
                [true, _] => Visibility::Hidden,
                [_, true] => Visibility::Disabled,
                _ => Visibility::Normal,
            },
        }
    }

    /// The result for a step's fields, once no rule or condition that bears on them is pending.
    pub(crate) fn conclude_step(&mut self, step: usize) -> Option<Result<Valid, Report>> {
        if self.state.steps[step].any().intersects(Shares::PENDING | Shares::UNDECIDED) {
            return None;
        }
        let mut details = self.details(&self.step_fields(step), self.step_state(step).status);
        if details.status == Status::Valid {
            return Some(Ok(Valid::new(Value::Absent, details)));
        }
        let undecidable: BTreeSet<Loc> = self.undecidable_before(step).collect();
        if !undecidable.is_empty() {
            details.issues.extend(undecidable.into_iter().map(|at| (self.path_by_index(at), Issue::unavailable())));
            details.failures = self.failures();
        }
        Some(Err(Report::new(details)))
    }
}

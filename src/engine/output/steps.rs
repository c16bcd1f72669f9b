//! The state of each step, and the result of submitting one.

use std::collections::BTreeSet;

use super::{Report, StepState, Valid};
use crate::Error;
use crate::engine::storage::{FrameId, Shares};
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
        let (plan, tally, shares) = (&self.plan.steps[step], &self.state.steps[step], self.step_shares(step));
        StepState {
            name: plan.step.name.clone(),
            status: shares.status().max(shares.status_of_conditions()),
            visibility: match [Shares::HIDDEN, Shares::INACTIVE].map(|share| tally.count(share) == plan.fields.len()) {
                [true, _] => Visibility::Hidden,
                [_, true] => Visibility::Disabled,
                _ => Visibility::Normal,
            },
        }
    }

    /// The result for a step's fields, once no rule or condition that bears on them is pending.
    pub(crate) fn conclude_step(&mut self, step: usize) -> Option<Result<Valid, Report>> {
        if self.step_shares(step).intersects(Shares::PENDING | Shares::UNDECIDED) {
            return None;
        }
        let mut details = self.details(&self.step_fields(step), self.step_state(step).status);
        if details.status == Status::Valid {
            return Some(Ok(Valid::new(Value::Absent, details)));
        }
        let failed = self.open_gates_before(step).filter(|(_, status)| *status == Status::Failed);
        let undecidable: BTreeSet<Loc> = failed.map(|(at, _)| at).collect();
        if !undecidable.is_empty() {
            details.issues.extend(undecidable.into_iter().map(|at| (self.path_by_index(at), Issue::unavailable())));
            details.failures = self.failures();
        }
        Some(Err(Report::new(details)))
    }

    fn step_shares(&self, step: usize) -> Shares {
        let before = match self.open_gates_before(step).map(|(_, status)| status).max() {
            Some(Status::Pending) => Shares::UNDECIDED,
            Some(_) => Shares::UNDECIDABLE,
            None => Shares::empty(),
        };
        self.state.steps[step].any() | before
    }

    /// The fields outside the step on which a condition that bears on it is pending or has failed.
    fn open_gates_before(&self, step: usize) -> impl Iterator<Item = (Loc, Status)> {
        // Most of the time nothing is open, and no row need be visited.
        let may_be_open = !self.is_settled() || self.cell(Loc::ROOT).shares.contains(Shares::UNDECIDABLE);
        let gates = self.plan.steps[step].depends_on.iter().filter(move |_| may_be_open);
        gates.flat_map(move |&(field, gate)| {
            // Whether a failed `required_if` matters is for its own field to say.
            let least =
                if self.plan[field].more.required_gate == Some(gate) { Status::Pending } else { Status::Failed };
            let frames = self.frames_around(FrameId::ROOT, self.plan[field].template).into_iter();
            let statuses = frames.map(move |frame| (Loc { frame, field }, self.gate(frame, gate).status));
            statuses.filter(move |(_, status)| *status >= least)
        })
    }
}

//! A condition that is open on a field outside a step may still decide what the step shows or accepts. Each such
//! *doubt* is counted in the step's tally, so that its status visits no row.

use super::{Loc, Shares};
use crate::engine::Engine;
use crate::form::plan::Is;
use crate::predicate::Status;

/// What is open about one field, for each [`Aspect`](crate::form::plan::Aspect).
pub(crate) type Doubts = [Status; 2];

impl Engine<'_> {
    #[cold]
    pub(super) fn recount_doubts(&mut self, at: Loc) {
        let new = [self.doubt_of_visibility(at), self.doubt_of_presence(at)];
        let old =
            if new == Doubts::default() { self.state.doubts.remove(&at) } else { self.state.doubts.insert(at, new) };
        for &(step, aspect) in &self.plan[at.field].more.awaited_by {
            let [old, new] = [old.unwrap_or_default(), new].map(|doubts| Shares::of_condition(doubts[aspect as usize]));
            self.state.steps[step].replace(old, new);
        }
    }

    /// The fields whose failed conditions bear on the step. A shadow has no path, so its list stands for it.
    pub(in crate::engine) fn undecidable_before(&self, step: usize) -> impl Iterator<Item = Loc> {
        let failed = self.state.doubts.iter().filter(move |(at, doubts)| {
            let awaited_by = &self.plan[at.field].more.awaited_by;
            awaited_by.iter().any(|(waiting, aspect)| *waiting == step && doubts[*aspect as usize] == Status::Failed)
        });
        failed.filter_map(|(at, _)| self.ancestry(*at).find(|outer| self.frame(outer.frame).is_live))
    }

    fn doubt_of_visibility(&self, at: Loc) -> Status {
        let frame = self.frame(at.frame);
        let is_read = frame.is_live || frame.is_shadow && self.is_in_disabled_container(at);
        if is_read { self.undecided(at).status_of_conditions() } else { Status::Valid }
    }

    fn doubt_of_presence(&self, at: Loc) -> Status {
        let field = &self.plan[at.field];
        let is_read = self.frame(at.frame).is_live && self.cell(at).is_active() && !field.is.contains(Is::REQUIRED);
        let gate = field.more.required_gate.filter(|_| is_read && self.is_there_only_if_required(at));
        gate.map_or(Status::Valid, |gate| self.gate(at.frame, gate).status)
    }
}

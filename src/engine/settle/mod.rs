//! Bringing everything up to date after a write or an answer. It runs the agenda until that is empty, and is the only
//! part that changes a count: of findings, of facts, in gates and in totals.

mod commit;
mod conditions;
mod counts;
mod lifecycle;
#[cfg(debug_assertions)]
mod recount;
mod results;
mod running;
mod shadows;

use std::time::Instant;

use super::Session;
use super::agenda::Agenda;
use super::host_issues::HostIssues;
use super::jobs::Jobs;
use super::outbox::Outbox;
use super::read::Reader;
use super::steps::StepTallies;
use super::tree::{FrameId, Life, Loc, RuleLoc, Tree};
use crate::expr::Host;
use crate::plan::{Extent, Plan, RuleId, Task};

pub(super) struct Settler<'a> {
    pub(super) plan: &'a Plan,
    pub(super) host: &'a dyn Host,
    pub(super) session: &'a Session,
    pub(super) now: Option<Instant>,
    pub(super) tree: &'a mut Tree,
    pub(super) agenda: &'a mut Agenda,
    pub(super) jobs: &'a mut Jobs,
    pub(super) steps: &'a mut StepTallies,
    pub(super) host_issues: &'a mut HostIssues,
    pub(super) outbox: &'a mut Outbox,
    /// `Some` while rows come and go. It has those that have left a disabled list, and may yet be shadows.
    pub(super) departed: Option<Vec<FrameId>>,
}

impl Settler<'_> {
    /// Runs all that is scheduled, and all that this schedules in turn.
    pub(super) fn settle(&mut self) {
        while let Some((rank, frame)) = self.agenda.next_task() {
            self.run_task(self.plan.tasks[rank as usize], frame);
        }
        loop {
            let checks = self.agenda.take_checks();
            for at in &checks {
                if self.tree.frame(at.frame).is_in_play() {
                    self.run_rule(*at);
                }
            }
            // Otherwise those checks have scheduled their echoes.
            if !self.agenda.has_checks() {
                self.agenda.finish(checks);
                break;
            }
        }
        #[cfg(debug_assertions)]
        self.recount();
    }

    fn run_task(&mut self, task: Task, frame: FrameId) {
        match (task, self.tree.frame(frame).life) {
            (_, Life::Free | Life::New | Life::Removed) => {}
            (Task::Rule(rule), Life::Shadow) if !self.plan[rule].runs_in_shadows() => {}
            (Task::Rule(rule), _) => self.run_rule(RuleLoc { frame, rule }),
            (Task::Gate(gate), _) => self.decide_gate(frame, gate),
            (Task::Visibility(field), _) => self.decide_visibility(Loc { frame, field }),
        }
    }

    #[inline]
    fn reader(&self) -> Reader<'_> {
        Reader { plan: self.plan, tree: self.tree, host: self.host, session: self.session }
    }

    #[inline]
    fn schedule(&mut self, frame: FrameId, rule: RuleId) {
        self.agenda.schedule(self.tree, frame, rule);
    }

    #[inline]
    fn notify_readers(&mut self, at: Loc, extent: Extent) {
        self.agenda.notify_readers(self.tree, at, extent);
    }

    #[inline]
    fn mark_changed(&mut self, at: Loc) {
        self.outbox.mark_changed(self.tree, at);
    }
}

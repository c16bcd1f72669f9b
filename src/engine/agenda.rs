//! What must run before an edit is over, and in which order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use super::storage::{Frame, FrameId, RuleLoc};
use super::{Engine, Loc};
use crate::form::plan::{Extent, Is, Role, RuleId, Task, TemplateId};

#[derive(Default)]
pub(super) struct Agenda {
    /// Tasks that others depend on, lowest rank first, so that each runs once and sees settled inputs.
    ranked: BinaryHeap<Reverse<(u32, FrameId)>>,
    checks: Vec<RuleLoc>,
    /// The rules that are scheduled in every row below a frame, so that each of many changes need not do that again.
    spread: Option<Box<HashSet<RuleLoc>>>,
}

/// How much of a scratch buffer an instance keeps between edits.
pub(super) const SCRATCH: usize = 8;

impl Engine<'_> {
    pub(super) fn schedule_task(&mut self, rank: u32, frame: FrameId) {
        self.state.agenda.ranked.push(Reverse((rank, frame)));
    }

    #[inline]
    pub(super) fn schedule(&mut self, frame: FrameId, rule: RuleId) {
        match self.plan[rule].rank {
            Some(rank) => self.schedule_task(rank, frame),
            None => self.state.agenda.checks.push(RuleLoc { frame, rule }),
        }
    }

    /// Schedules whatever may have something to say in a frame that has just come into play.
    pub(super) fn schedule_frame(&mut self, frame: FrameId, template: TemplateId) {
        let (plan, template) = (self.plan, &self.plan[template]);
        let mut checks = std::mem::take(&mut self.state.agenda.checks);
        for (id, cell) in template.fields.iter().zip(&self.frame(frame).cells) {
            let field = &plan[*id];
            if !cell.entry.plainly_passes(field) {
                checks.push(RuleLoc { frame, rule: field.own });
            }
        }
        checks.extend(template.validators.iter().map(|rule| RuleLoc { frame, rule: *rule }));
        self.state.agenda.checks = checks;
        self.state.agenda.ranked.extend(template.first_tasks.iter().map(|rank| Reverse((*rank, frame))));
    }

    /// Schedules `rule` in each frame from which it can read `frame`.
    #[inline]
    pub(super) fn schedule_around(&mut self, frame: FrameId, rule: RuleId) {
        let template = self.plan[rule].template;
        if self.frame(frame).template == template {
            return self.schedule(frame, rule);
        }
        let shared = self.shared_frame(frame, template);
        if self.frame(shared).template == template {
            self.schedule(shared, rule);
        } else if self.state.agenda.spread.get_or_insert_default().insert(RuleLoc { frame: shared, rule }) {
            self.frames_and_shadows_around(shared, template).into_iter().for_each(|frame| self.schedule(frame, rule));
        }
    }

    /// Schedules the rules that read at least `extent` of the field, or the whole of a container around it.
    #[inline]
    pub(super) fn notify_readers(&mut self, at: Loc, extent: Extent) {
        let field = &self.plan[at.field];
        for reader in field.readers.iter().filter(|reader| reader.extent >= extent) {
            self.schedule_around(at.frame, reader.rule);
        }
        if field.is.contains(Is::READ_FROM_ABOVE)
            && let Some(parent) = self.parent(at)
        {
            self.notify_readers(parent, Extent::Whole);
        }
    }

    /// Runs all that is scheduled, and all that this schedules in turn.
    pub(super) fn settle(&mut self) {
        let mut last = None;
        while let Some(Reverse(next @ (rank, frame))) = self.state.agenda.ranked.pop() {
            let Frame { is_live, is_shadow, .. } = *self.frame(frame);
            if last.replace(next) != Some(next) && (is_live || is_shadow) {
                match self.plan.tasks[rank as usize] {
                    Task::Rule(rule) if is_shadow && !matches!(self.plan[rule].role, Role::Condition(..)) => {}
                    Task::Rule(rule) => self.run_rule(RuleLoc { frame, rule }),
                    Task::Gate(gate) => self.decide_gate(frame, gate),
                    Task::Visibility(field) => self.decide_visibility(Loc { frame, field }),
                }
            }
        }
        let mut checks = std::mem::take(&mut self.state.agenda.checks);
        if checks.len() > 1 {
            checks.sort_unstable();
            checks.dedup();
        }
        for at in &checks {
            if self.frame(at.frame).is_live {
                self.run_rule(*at);
            }
        }
        let agenda = &mut self.state.agenda;
        debug_assert!(agenda.checks.is_empty() && agenda.ranked.is_empty(), "nothing depends on a check");
        checks.clear();
        checks.shrink_to(SCRATCH);
        agenda.checks = checks;
        agenda.spread = None;
        agenda.ranked.shrink_to(SCRATCH);
    }
}

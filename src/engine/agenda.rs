//! What must run before an edit is over, and in which order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;

use super::SCRATCH;
use super::tree::{FrameId, Loc, RuleLoc, Tree};
use crate::plan::{Extent, Is, RuleId};

/// It is empty between edits.
#[derive(Default)]
pub(super) struct Agenda {
    /// Tasks that others depend on, lowest rank first, so that each runs once and sees settled inputs.
    ranked: BinaryHeap<Reverse<(u32, FrameId)>>,
    /// Checks and validators, which run after those.
    checks: Vec<RuleLoc>,
    /// The rules that are scheduled in every row below a frame, so that each of many changes need not do that again.
    spread: Option<Box<HashSet<RuleLoc>>>,
}

impl Agenda {
    pub(super) fn schedule_task(&mut self, rank: u32, frame: FrameId) {
        self.ranked.push(Reverse((rank, frame)));
    }

    #[inline]
    pub(super) fn schedule(&mut self, tree: &Tree, frame: FrameId, rule: RuleId) {
        match tree.plan[rule].rank {
            Some(rank) => self.schedule_task(rank, frame),
            None => self.checks.push(RuleLoc { frame, rule }),
        }
    }

    /// Schedules whatever may have something to say in a frame that has just come into play.
    pub(super) fn schedule_frame(&mut self, tree: &Tree, frame: FrameId) {
        let plan = &*tree.plan;
        let template = &plan[tree.frame(frame).template];
        for (id, cell) in template.fields.iter().zip(&tree.frame(frame).cells) {
            let field = &plan[*id];
            if !cell.entry.plainly_passes(field) {
                self.checks.push(RuleLoc { frame, rule: field.own_rule });
            }
        }
        self.checks.extend(template.validators.iter().map(|rule| RuleLoc { frame, rule: *rule }));
        self.ranked.extend(template.first_tasks.iter().map(|rank| Reverse((*rank, frame))));
    }

    /// Schedules `rule` in each frame from which it can read `frame`.
    #[inline]
    pub(super) fn schedule_around(&mut self, tree: &Tree, frame: FrameId, rule: RuleId) {
        if tree.frame(frame).template == tree.plan[rule].template {
            self.schedule(tree, frame, rule);
        } else {
            self.schedule_elsewhere(tree, frame, rule);
        }
    }

    fn schedule_elsewhere(&mut self, tree: &Tree, frame: FrameId, rule: RuleId) {
        let template = tree.plan[rule].template;
        let shared = tree.shared_frame(frame, template);
        if tree.frame(shared).template == template {
            self.schedule(tree, shared, rule);
        } else if self.spread.get_or_insert_default().insert(RuleLoc { frame: shared, rule }) {
            for row in tree.frames_and_shadows_around(shared, template) {
                self.schedule(tree, row, rule);
            }
        }
    }

    pub(super) fn schedule_all_around(&mut self, tree: &Tree, frame: FrameId, rules: &[RuleId]) {
        for rule in rules {
            self.schedule_around(tree, frame, *rule);
        }
    }

    /// Schedules the rules that read at least `extent` of the field, or the whole of a container around it.
    #[inline]
    pub(super) fn notify_readers(&mut self, tree: &Tree, mut at: Loc, mut extent: Extent) {
        loop {
            let field = &tree.plan[at.field];
            for reader in &field.readers {
                if reader.extent >= extent {
                    self.schedule_around(tree, at.frame, reader.rule);
                }
            }
            if !field.is(Is::READ_FROM_ABOVE) {
                return;
            }
            let Some(parent) = tree.parent(at) else { return };
            at = parent;
            extent = Extent::Whole;
        }
    }

    /// Schedules the rules that read into an object or a row from outside, now that it is left out or no longer is.
    pub(super) fn notify_presence_readers(&mut self, tree: &Tree, at: Loc) {
        for reader in &tree.plan[at.field].details.presence_readers {
            if reader.leaf.is_none_or(|leaf| !tree.cell(at.beside(leaf)).entry.is_absent()) {
                self.schedule_around(tree, at.frame, reader.rule);
            }
        }
    }

    /// The rank and the frame of the next task. One that was scheduled several times comes once.
    #[inline]
    pub(super) fn next_task(&mut self) -> Option<(u32, FrameId)> {
        let next = self.ranked.pop()?;
        while self.ranked.peek() == Some(&next) {
            self.ranked.pop();
        }
        Some(next.0)
    }

    /// The checks that are due, each once.
    #[inline]
    pub(super) fn take_checks(&mut self) -> Vec<RuleLoc> {
        self.spread = None;
        let mut checks = std::mem::take(&mut self.checks);
        if checks.len() > 1 {
            checks.sort_unstable();
            checks.dedup();
        }
        checks
    }

    #[inline]
    pub(super) fn has_checks(&self) -> bool {
        !self.checks.is_empty()
    }

    /// Ends an edit. It keeps a little of the last list of `checks`, so that the next keystroke allocates nothing.
    #[inline]
    pub(super) fn finish(&mut self, mut checks: Vec<RuleLoc>) {
        debug_assert!(self.ranked.is_empty(), "no ranked task depends on a check");
        checks.clear();
        checks.shrink_to(SCRATCH);
        self.checks = checks;
        self.spread = None;
        self.ranked.shrink_to(SCRATCH);
    }
}

//! What follows when a rule says something new: its old result leaves a count, and the new one joins it.

use super::Settler;
use crate::engine::read::spelt_by;
use crate::engine::tree::{Entry, Flags, FrameId, Loc, RuleLoc, RuleResult};
use crate::expr::{Aggregate, Finding, Open, Term};
use crate::plan::{Extent, FieldId, Role, TotalId};

impl Settler<'_> {
    #[inline(always)]
    pub(super) fn replace_result(&mut self, at: RuleLoc, old: &RuleResult, new: &RuleResult) {
        match self.plan[at.rule].role {
            Role::Own(field) => {
                self.replace_own_findings(Loc { frame: at.frame, field }, old.findings(), new.findings())
            }
            Role::Validator | Role::Echo { .. } => self.replace_findings(at, old.findings(), new.findings()),
            Role::Condition(gate) => self.replace_verdict(at.frame, gate, old.holds(), new.holds()),
            Role::Term(total) => self.replace_term(at.frame, total, old.term(), new.term()),
            Role::Options(field) => self.replace_options(Loc { frame: at.frame, field }, old, new),
            // The form's own subscribers hear of every step, and a row that leaves has none.
            Role::Quote(field) if field != FieldId::ROOT && self.tree.frame(at.frame).is_in_play() => {
                self.mark_changed(Loc { frame: at.frame, field })
            }
            Role::Quote(_) | Role::Compute(_) | Role::Positions(_) => {}
        }
    }

    #[inline(always)]
    fn replace_own_findings(&mut self, at: Loc, old: &[Finding], new: &[Finding]) {
        let counts = &mut self.tree.cell_mut(at).findings;
        for (findings, sign) in [(old, -1), (new, 1)] {
            for finding in findings {
                counts.count(finding, sign);
            }
        }
        self.mark_changed(at);
        self.refresh_findings(at);
    }

    /// A finding on a cell in rows below the rule's own is counted by the echo in each of those rows.
    fn replace_findings(&mut self, at: RuleLoc, old: &[Finding], new: &[Finding]) {
        let plan = self.plan;
        let rule = &plan[at.rule];
        let is_in_reach = |finding: &&Finding| plan.reaches(rule.template, finding.field);
        for (findings, sign) in [(old, -1), (new, 1)] {
            for finding in findings.iter().filter(is_in_reach) {
                let target = self.tree.seen_from(at.frame, finding.field);
                self.tree.cell_mut(target).findings.count(finding, sign);
            }
        }
        for finding in old.iter().chain(new) {
            if is_in_reach(&finding) {
                let target = self.tree.seen_from(at.frame, finding.field);
                self.mark_changed(target);
                self.refresh_findings(target);
            } else {
                self.agenda.schedule_all_around(self.tree, at.frame, &rule.logic.echoes);
            }
        }
    }

    fn replace_term(&mut self, row: FrameId, id: TotalId, old: Option<&Term>, new: Option<&Term>) {
        let plan = &self.plan[id];
        let frame = self.tree.enclosing(row, plan.template);
        let total = &mut self.tree.frame_mut(frame).totals[plan.slot as usize];
        let others = [(old, -1), (new, 1)].map(|(term, sign)| total.change(row.0, term?, sign));
        let is_open = [old, new].into_iter().flatten().any(|term| term.value.is_err());
        if plan.aggregate != Aggregate::Repeats || is_open {
            return self.agenda.schedule_all_around(self.tree, frame, &plan.readers);
        }
        // A repeat concerns only the rows that have the value.
        for row in others.into_iter().flatten().map(FrameId).chain([row]) {
            self.agenda.schedule_all_around(self.tree, row, &plan.readers);
        }
    }

    fn replace_options(&mut self, at: Loc, old: &RuleResult, new: &RuleResult) {
        let field = &self.plan[at.field];
        self.schedule(at.frame, field.own_rule);
        self.agenda.schedule_all_around(self.tree, at.frame, &field.details.label_readers);
        self.mark_changed(at);
        let entry = &self.tree.cell(at).entry;
        let [before, now] = [old, new].map(|result| spelt_by(result.choices(), field, entry));
        if before != now && self.tree.frame(at.frame).is_in_play() {
            self.notify_readers(at, Extent::Whole);
            self.outbox.outdate_model(self.tree, at);
        }
    }

    pub(super) fn set_computed(&mut self, at: Loc, value: Result<Entry, Open>) {
        let cell = self.tree.cell_mut(at);
        let before = cell.flags;
        cell.flags.set(Flags::VALUE_PENDING, matches!(value, Err(Open::Pending)));
        cell.flags.set(Flags::VALUE_FAILED, matches!(value, Err(Open::Failed)));
        let entry = value.unwrap_or_default();
        if cell.flags != before || !cell.entry.is_identical(&entry) {
            cell.entry = entry;
            self.notify_readers(at, Extent::Whole);
            self.mark_changed(at);
            self.note_new_value(at);
            self.refresh(at);
        }
    }
}

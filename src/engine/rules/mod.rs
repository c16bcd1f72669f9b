//! Evaluating one rule. It sees the form from its own row, through its guards, and changes nothing.

mod compute;
mod fields;
mod options;
mod own;
mod positions;
mod secrets;

pub(crate) use self::options::choices_in;
pub(super) use self::secrets::quotes_any;
use super::read::{Reader, View};
use super::tree::{Facts, Flags, FrameId, Loc, RuleLoc, RuleResult, Tree};
use crate::expr::{Asking, Evaluation, Findings, Inquiry, Truth};
use crate::plan::{FieldId, Is, Logic, PlainTest, Plan, Reading, RuleId, TotalId};
use crate::spec::Visibility;
use crate::value::Kind;

pub(super) struct RuleView<'a> {
    reader: Reader<'a>,
    plan: &'a Plan,
    tree: &'a Tree,
    frame: FrameId,
    logic: &'a Logic,
}

impl<'a> RuleView<'a> {
    #[inline]
    pub(super) fn new(reader: Reader<'a>, at: RuleLoc) -> Self {
        let Reader { plan, tree, .. } = reader;
        Self { reader, plan, tree, frame: at.frame, logic: &plan[at.rule].logic }
    }

    #[inline]
    pub(super) fn validate(&self, inquiry: &mut Inquiry) -> RuleResult {
        if self.plainly_holds() == Some(true) || self.logic.stands_in_for.is_some_and(|list| self.has_active_rows(list))
        {
            return RuleResult::Nothing;
        }
        if self.is_beneath_null(self.tree.row(self.frame)) {
            return RuleResult::Nothing;
        }
        let mut evaluation = self.evaluation(inquiry);
        evaluation.test(&self.logic.expr, &[], Asking::Allowed);
        if evaluation.findings.is_empty() { RuleResult::Nothing } else { RuleResult::Findings(evaluation.findings) }
    }

    /// What `source` has found for `cell`, if this row's cell can show it.
    pub(super) fn echo(&self, source: RuleId, cell: FieldId) -> RuleResult {
        let found = self.tree.findings(self.frame, source).iter().filter(|finding| finding.field == cell);
        let found: Findings = found.cloned().collect();
        let is_shown = !found.is_empty() && self.is_in_play() && self.tree.cell(self.at(cell)).is_active();
        if is_shown { RuleResult::Findings(found) } else { RuleResult::Nothing }
    }

    pub(super) fn decide(&self, inquiry: &mut Inquiry) -> RuleResult {
        if self.frame != FrameId::ROOT && !self.is_in_play() {
            return RuleResult::Nothing;
        }
        let in_full = || self.evaluation(inquiry).test(&self.logic.expr, &[], Asking::Allowed);
        match self.plainly_holds().map_or_else(in_full, Truth::from).holds() {
            Ok(true) => RuleResult::Holds,
            Ok(false) => RuleResult::Nothing,
            Err(open) => RuleResult::Undecided(open),
        }
    }

    pub(super) fn term(&self, total: TotalId, inquiry: &mut Inquiry) -> RuleResult {
        if !self.is_in_play() {
            return RuleResult::Nothing;
        }
        let term = self.evaluation(inquiry).term(&self.logic.expr, self.plan[total].aggregate);
        if term.is_nothing() { RuleResult::Nothing } else { RuleResult::Term(term) }
    }

    /// The rows of the list whose position is out of date, each with its new one.
    pub(super) fn moved_rows(&self, row: FieldId) -> Vec<(FrameId, u32)> {
        let list = self.at(self.plan[self.plan[row].template].owner);
        let mut moved = Vec::new();
        let mut counted = 0;
        for &frame in self.tree.order(list) {
            let counts = self.counts_row(frame);
            counted += u32::from(counts);
            let position = if counts { counted } else { 0 };
            if position != self.tree.frame(frame).position {
                moved.push((frame, position));
            }
        }
        moved
    }

    #[inline]
    fn evaluation<'e>(&'e self, inquiry: &'e mut Inquiry) -> Evaluation<'e> {
        Evaluation::new(&self.logic.expr, self.logic.reading.purpose(), self.reader.host, self, inquiry)
    }

    #[inline]
    fn at(&self, field: FieldId) -> Loc {
        self.tree.seen_from(self.frame, field)
    }

    /// Whether the test holds, if it is a plain one and its fields are clean and active, as most are.
    #[inline(always)]
    fn plainly_holds(&self) -> Option<bool> {
        let value = |field: FieldId| {
            let at = self.at(field);
            let cell = self.tree.cell(at);
            let is_plain = cell.is_active()
                && cell.entry.notes.is_none()
                && cell.entry.value.as_str() != Some("")
                && !self.is_guarded_out(at);
            is_plain.then_some(&cell.entry.value)
        };
        let PlainTest { builtin, first, second } = self.logic.plain_test.as_ref()?;
        match second {
            None => builtin.holds_for_one(value(*first)?),
            Some(second) => builtin.holds_for_two(value(*first)?, value(*second)?),
        }
    }

    fn has_active_rows(&self, list: FieldId) -> bool {
        let list = self.at(list);
        self.tree.order(list).len() > self.tree.tally(list).count(Facts::INACTIVE) && !self.is_beneath_null(list)
    }

    /// Whether the rule's own row counts. What was entered has no effect while it is inactive, and a row was
    /// entered too.
    fn is_in_play(&self) -> bool {
        let mut frame = self.frame;
        while self.tree.cell(self.tree.row(frame)).visibility == Visibility::Disabled {
            let row = self.tree.row(frame);
            let is_blank = self.logic.guards.contains(&row.field) && !self.reader.was_given(row);
            if self.logic.reading != Reading::Condition || !self.tree.frame(frame).is_hosts() || is_blank {
                return false;
            }
            frame = self.tree.frame(frame).parent;
        }
        if frame == self.frame { self.counts_row(frame) } else { self.tree.cell(self.tree.row(frame)).is_active() }
    }

    /// Whether the row is active and, as far as the rule waits to know that, submitted.
    fn counts_row(&self, frame: FrameId) -> bool {
        let row = self.tree.row(frame);
        let cell = self.tree.cell(row);
        let is_dropped = !cell.facts.contains(Facts::KEPT) && self.logic.guards.contains(&row.field);
        cell.is_active() && !is_dropped && !self.is_guarded_out(row)
    }

    /// Whether the rule sees nothing of the field, mostly since a guard around it is left out of the submitted value.
    #[inline(always)]
    fn is_guarded_out(&self, at: Loc) -> bool {
        self.plan[at.field].parent != Some(FieldId::ROOT) && self.is_left_out_around(at)
    }

    fn is_left_out_around(&self, at: Loc) -> bool {
        let mut around =
            self.logic.guards.iter().filter(|guard| **guard != at.field && self.plan.contains(**guard, at.field));
        around.any(|guard| self.is_left_out(self.tree.seen_from(at.frame, *guard))) || self.is_beneath_null(at)
    }

    /// An object that was given as null, or mistyped, holds its fields' defaults for when a person starts on it. They
    /// are no part of the value, so a validator must not judge them.
    #[inline]
    fn is_beneath_null(&self, at: Loc) -> bool {
        let is_null = |outer: Loc| {
            outer != Loc::ROOT
                && self.tree.cell(outer).entry.beyond_fields().is_some_and(|held| held.as_map().is_none())
        };
        self.logic.reading == Reading::Validator
            && self.plan[at.field].is(Is::NESTED)
            && self.tree.ancestry(at).skip(1).any(is_null)
    }

    fn is_left_out(&self, outer: Loc) -> bool {
        let field = &self.plan[outer.field];
        let cell = self.tree.cell(outer);
        let is_shut = field.kind == Kind::Object && cell.flags.intersects(Flags::PRESENCE);
        cell.is_active() && (is_shut || field.is(Is::ROW) && !cell.facts.contains(Facts::KEPT))
    }

    fn view(&self) -> View {
        match self.logic.reading {
            Reading::Validator => View::Checked,
            Reading::Condition => View::Conditions,
            Reading::Function => View::Functions,
        }
    }
}

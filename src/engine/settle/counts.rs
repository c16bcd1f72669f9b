//! Keeping each field's facts, and with them the tallies of its container and its step. So an edit never visits its
//! siblings, and goes up only as far as it makes a difference.

use super::Settler;
use crate::engine::tree::{Facts, Flags, Loc};
use crate::plan::{Extent, FieldPlan, Is};

impl Settler<'_> {
    /// Brings the field's facts up to date, and those of the containers around it.
    #[inline]
    pub(super) fn refresh(&mut self, at: Loc) {
        let mut next = Some(at);
        while let Some(at) = next {
            next = self.refresh_alone(at);
        }
    }

    /// Brings the field's own facts up to date. Gives its container, if that is out of date now.
    pub(super) fn refresh_alone(&mut self, at: Loc) -> Option<Loc> {
        let field = &self.plan[at.field];
        if field.is(Is::AWAITED_BY_STEP) {
            let open = self.reader().open_aspects(at);
            self.steps.set_open(self.plan, at, open);
        }
        let (facts, presence) = self.reader().facts(at);
        if let Some(presence) = presence {
            self.set_presence(at, presence);
        }
        let affected = self.set_facts(at, field, facts);
        if field.is(Is::IN_COMPARED_ROWS) { self.tree.parent(at) } else { affected }
    }

    /// Like [`Self::refresh`], where only what was found on the field has changed.
    pub(super) fn refresh_findings(&mut self, at: Loc) {
        let mut next = Some(at).filter(|at| self.tree.frame(at.frame).is_in_play());
        while let Some(at) = next {
            let field = &self.plan[at.field];
            let cell = self.tree.cell(at);
            let inside = if field.is_container() { self.tree.tally(at).any() } else { Facts::empty() };
            next = self.set_facts(at, field, (cell.facts - Facts::FOUND) | (inside & Facts::FOUND) | cell.found());
        }
    }

    #[inline(always)]
    fn set_facts(&mut self, at: Loc, field: &FieldPlan, new: Facts) -> Option<Loc> {
        let cell = self.tree.cell_mut(at);
        let old = std::mem::replace(&mut cell.facts, new);
        // The form's own subscribers hear of every step, so it needs no mark.
        if old == new || field.parent.is_none() {
            return None;
        }
        if !cell.flags.contains(Flags::CHANGED) {
            self.mark_changed(at);
        }
        if field.is(Is::STEP_MEMBER)
            && let Some(step) = field.details.step
        {
            self.steps.replace(step, old, new);
        }
        if field.is(Is::IN_SECTION) {
            self.count_in_sections(at, old, new);
        }
        if !field.is(Is::NESTED | Is::ROW) {
            return self.count_in_root(old, new);
        }
        let parent = self.tree.parent(at)?;
        let tally = self.tree.tally_mut(parent);
        let before = tally.any();
        tally.replace(old, new);
        let is_affected = tally.any() != before;
        if field.is(Is::ROW) && (old ^ new).intersects(Facts::KEPT | Facts::AS_GIVEN) {
            self.announce_row(at, parent);
        }
        is_affected.then_some(parent)
    }

    /// Most edits end here, where there is seldom more to work out than the tally gives.
    #[inline(always)]
    fn count_in_root(&mut self, old: Facts, new: Facts) -> Option<Loc> {
        let (root, tally) = self.tree.root_mut()?;
        tally.replace(old, new);
        if !root.is_ordinary_root() {
            return Some(Loc::ROOT);
        }
        root.facts = root.found() | tally.any() & Facts::INHERITED;
        None
    }

    /// Each section around the field counts it, however deep it stands.
    #[inline(never)]
    fn count_in_sections(&mut self, mut at: Loc, old: Facts, new: Facts) {
        while let Some(section) = self.plan[at.field].details.section {
            at = at.beside(section);
            self.tree.tally_mut(at).replace(old, new);
            self.mark_changed(at);
        }
    }

    /// The row has joined its list's clean value, or left it.
    fn announce_row(&mut self, row: Loc, list: Loc) {
        if self.tree.frame(row.frame).is_in_play() {
            self.agenda.notify_presence_readers(self.tree, row);
        }
        // Rows that come or go are announced once for the whole edit, not once each.
        if self.departed.is_none() {
            self.announce_length(list);
        }
    }

    /// Schedules the readers of a list's length, if that has changed.
    pub(super) fn announce_length(&mut self, list: Loc) {
        let counts = [Facts::KEPT, Facts::AS_GIVEN].map(|fact| self.tree.tally(list).count(fact));
        if std::mem::replace(&mut self.tree.rows_mut(list).announced, counts) != counts {
            self.notify_readers(list, Extent::Length);
        }
    }

    fn set_presence(&mut self, at: Loc, presence: Flags) {
        let flags = &mut self.tree.cell_mut(at).flags;
        let flipped = (*flags & Flags::PRESENCE) ^ presence;
        if flipped.is_empty() {
            return;
        }
        flags.toggle(flipped);
        self.notify_readers(at, Extent::Length);
        self.agenda.notify_presence_readers(self.tree, at);
        if flipped.contains(Flags::CLOSED) {
            for inner in self.tree.descendants(at) {
                self.schedule(inner.frame, self.plan[inner.field].own_rule);
            }
        }
    }
}

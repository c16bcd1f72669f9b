//! Rows coming into play and leaving it, and the flags that say what happened to a field.

use super::{Flags, FrameId, Gate, Loc, RuleLoc};
use crate::engine::Engine;
use crate::engine::agenda::SCRATCH;
use crate::form::plan::{Body, FieldPlan, Is, Role};
use crate::rule::Visibility;

impl Engine<'_> {
    /// Brings a frame and the rows in it into play, and schedules all their rules.
    pub(in crate::engine) fn activate(&mut self, id: FrameId) {
        self.lift_shadow(id);
        let frame = self.frame_mut(id);
        let (template, was_fresh) = (frame.template, std::mem::take(&mut frame.is_fresh));
        frame.is_live = true;
        let fields = &self.plan[template].fields;
        self.state.field_count += if was_fresh { 0 } else { fields.len() };
        self.schedule_frame(id, template);
        // A new form has no subscribers yet, and its own plain fields add nothing to it until a rule speaks.
        let is_quiet = |field: &FieldPlan| {
            id == FrameId::ROOT && !field.is_container() && !field.is.intersects(Is::NESTED | Is::ROW)
        };
        let plan = self.plan;
        // Backwards, so that each container finds its tally complete.
        for at in
            fields.iter().rev().filter(|field| !is_quiet(&plan[**field])).map(|field| Loc { frame: id, field: *field })
        {
            for index in 0..self.order(at).len() {
                self.activate(self.order(at)[index]);
            }
            if matches!(self.plan[at.field].body, Body::Rows(_)) {
                self.cast_shadows(at);
                self.announce_length(at);
            }
            self.reshare(at);
            if self.state.is_live {
                self.mark_changed(at);
                let cell = self.cell_mut(at);
                if was_fresh && cell.shares.contains(super::Shares::DIRTY) {
                    cell.flags |= Flags::EDITED;
                }
            }
        }
    }

    /// Takes back all that a frame and the rows in it have said to others, and cancels their work.
    pub(in crate::engine) fn deactivate(&mut self, id: FrameId) {
        if !std::mem::take(&mut self.frame_mut(id).is_live) {
            return;
        }
        let layout = &self.plan[self.frame(id).template];
        self.state.field_count -= layout.fields.len();
        self.depart(id);
        for at in layout.fields.iter().rev().map(|field| Loc { frame: id, field: *field }) {
            for index in 0..self.order(at).len() {
                self.deactivate(self.order(at)[index]);
            }
            self.lift_shadows(at);
            self.reshare(at);
            self.state.host_issues.remove(&at);
            let cell = self.cell_mut(at);
            cell.visibility = Visibility::Normal;
            cell.flags.remove(Flags::HOST_ISSUES | Flags::CHANGED);
            let watcher = std::mem::take(&mut cell.watcher);
            self.state.gone.push((at, watcher));
        }
    }

    /// In a disabled list a row may become a shadow, or the reverse, so its conditions last until that is known.
    pub(super) fn depart(&mut self, id: FrameId) {
        if !self.is_in_disabled_container(self.row(id)) {
            return self.silence(id);
        }
        let plan = self.plan;
        let rules = plan[self.frame(id).template].rules.iter();
        for rule in rules.filter(|rule| !matches!(plan[**rule].role, Role::Condition(..))) {
            self.retire_rule(RuleLoc { frame: id, rule: *rule });
        }
        self.state.departed.push(id);
    }

    /// Silences the rows that have departed and not returned.
    pub(in crate::engine) fn silence_departed(&mut self) {
        for id in std::mem::take(&mut self.state.departed) {
            if !self.frame(id).is_live && !self.frame(id).is_shadow {
                self.silence(id);
            }
        }
    }

    /// Retires the frame's rules, and forgets its gates' verdicts.
    fn silence(&mut self, id: FrameId) {
        let layout = &self.plan[self.frame(id).template];
        layout.rules.iter().for_each(|rule| self.retire_rule(RuleLoc { frame: id, rule: *rule }));
        self.frame_mut(id).gates.iter_mut().for_each(|gate| *gate = Gate { rows: gate.rows, ..Gate::default() });
    }

    /// Notes that the field's state may have changed. Inside a map, the state is the map's.
    #[inline(always)]
    pub(in crate::engine) fn mark_changed(&mut self, at: Loc) {
        if self.state.is_live && !self.cell(at).flags.contains(Flags::CHANGED) {
            self.list_change(at);
        }
    }

    fn list_change(&mut self, at: Loc) {
        let field = &self.plan[at.field];
        if self.frame(at.frame).is_shadow {
            return;
        }
        if field.is.contains(Is::INTERNAL) {
            return self.mark_changed(self.seen_from(at.frame, field.more.shown_as));
        }
        self.cell_mut(at).flags.insert(Flags::CHANGED);
        self.state.changed.push(at);
    }

    /// Hands each field that may have changed, with its watcher, to the driver.
    #[inline]
    pub(crate) fn drain_changes(&mut self, mut visit: impl FnMut(&Self, Loc, u32)) {
        while let Some(at) = self.state.changed.pop() {
            if self.frame(at.frame).is_live {
                let cell = self.cell_mut(at);
                cell.flags.remove(Flags::CHANGED);
                let watcher = cell.watcher;
                visit(self, at, watcher);
            } else if !self.frame(at.frame).cells.is_empty() {
                self.cell_mut(at).flags.remove(Flags::CHANGED);
            }
        }
        self.state.changed.shrink_to(SCRATCH);
    }

    pub(crate) fn watcher_mut(&mut self, at: Loc) -> &mut u32 {
        &mut self.cell_mut(at).watcher
    }

    /// Sets a flag on the field and on those around it.
    #[inline]
    pub(in crate::engine) fn raise_flag(&mut self, at: Loc, flag: Flags) {
        let mut next = Some(at);
        while let Some(at) = next.filter(|at| !self.cell(*at).flags.contains(flag)) {
            self.cell_mut(at).flags |= flag;
            self.mark_changed(at);
            self.state.revision += 1;
            next = self.parent(at);
        }
    }

    pub(crate) fn touch(&mut self, at: Loc) {
        self.raise_flag(at, Flags::TOUCHED);
    }
}

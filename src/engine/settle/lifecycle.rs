//! Rows coming into play and leaving it.

use super::Settler;
use crate::engine::tree::{Facts, Flags, FrameId, Life, Loc, Mode, RuleLoc};
use crate::spec::Visibility;

impl Settler<'_> {
    /// Runs `work`, which may activate and deactivate rows.
    pub(super) fn moving_rows(&mut self, work: impl FnOnce(&mut Self)) {
        self.departed = Some(Vec::new());
        work(self);
        self.silence_departed();
        self.departed = None;
    }

    /// Brings a frame and the rows in it into play, and schedules all their rules.
    pub(super) fn activate(&mut self, frame: FrameId) {
        self.lift_shadow(frame);
        let is_new = self.tree.set_life(frame, Life::InPlay) == Life::New;
        self.agenda.schedule_frame(self.tree, frame);
        let plan = self.plan;
        for &id in &plan[self.tree.frame(frame).template].opening_order {
            let at = Loc { frame, field: id };
            if plan[id].item().is_some() {
                self.activate_rows(at);
            }
            self.refresh_alone(at);
            if self.tree.mode == Mode::Live {
                self.mark_changed(at);
                if is_new && self.was_entered(at) {
                    self.outbox.raise_flag(self.tree, at, Flags::EDITED);
                }
            }
        }
    }

    fn activate_rows(&mut self, list: Loc) {
        for index in 0..self.tree.order(list).len() {
            self.activate(self.tree.order(list)[index]);
        }
        self.cast_shadows(list);
        self.announce_length(list);
    }

    /// Whether a field of a new row was given something that its default does not give.
    fn was_entered(&self, at: Loc) -> bool {
        self.tree.cell(at).facts.contains(Facts::DIRTY) || self.reader().is_given_by_person(at)
    }

    /// Takes back all that a frame and the rows in it have said to others, and cancels their work.
    pub(super) fn deactivate(&mut self, frame: FrameId) {
        if !self.tree.frame(frame).is_in_play() {
            return;
        }
        self.tree.set_life(frame, Life::Removed);
        self.depart(frame);
        for &field in self.plan[self.tree.frame(frame).template].fields.iter().rev() {
            let at = Loc { frame, field };
            for index in 0..self.tree.order(at).len() {
                self.deactivate(self.tree.order(at)[index]);
            }
            self.clear(at);
            self.host_issues.remove(self.tree, at);
            self.outbox.mark_removed(self.tree, at);
        }
    }

    /// Takes a field of a frame that has left out of its container's tally.
    pub(super) fn clear(&mut self, at: Loc) {
        self.lift_shadows(at);
        self.refresh_alone(at);
        self.tree.cell_mut(at).visibility = Visibility::Normal;
    }

    /// In a disabled list a row may become a shadow, or the reverse, so its conditions last until that is known.
    pub(super) fn depart(&mut self, frame: FrameId) {
        if !self.reader().is_in_disabled_container(self.tree.row(frame)) {
            return self.silence(frame);
        }
        let plan = self.plan;
        for &rule in plan[self.tree.frame(frame).template].rules.iter().filter(|rule| !plan[**rule].runs_in_shadows()) {
            self.retire_rule(RuleLoc { frame, rule });
        }
        self.departed.get_or_insert_default().push(frame);
    }

    /// Silences the rows that have departed and not returned.
    pub(super) fn silence_departed(&mut self) {
        for frame in self.departed.as_mut().map(std::mem::take).unwrap_or_default() {
            if self.tree.frame(frame).life == Life::Removed {
                self.silence(frame);
            }
        }
    }

    /// Retires the frame's rules, and forgets its gates' verdicts.
    fn silence(&mut self, frame: FrameId) {
        for &rule in &self.plan[self.tree.frame(frame).template].rules {
            self.retire_rule(RuleLoc { frame, rule });
        }
        for gate in &mut self.tree.frame_mut(frame).gates {
            (gate.holds, gate.open) = (None, None);
        }
    }
}

//! Removing a row is an edit, and an edit has no effect while its list is disabled. So a removed row of the host's
//! stays on as a *shadow*: no client sees it and no check runs in it, but its conditions do.

use super::Settler;
use crate::engine::tree::{FrameId, Life, Loc};
use crate::plan::Is;

impl Settler<'_> {
    /// Makes shadows of the list's initial rows that are not in play, and of those inside them.
    pub(super) fn cast_shadows(&mut self, list: Loc) {
        if !self.plan[list.field].is(Is::SHADOWED) {
            return;
        }
        for frame in self.tree.initial_rows(list).to_vec() {
            if matches!(self.tree.frame(frame).life, Life::New | Life::Removed) {
                self.tree.set_life(frame, Life::Shadow);
                self.agenda.schedule_frame(self.tree, frame);
                for &field in &self.plan[self.tree.frame(frame).template].fields {
                    self.cast_shadows(Loc { frame, field });
                }
            }
        }
    }

    pub(super) fn lift_shadows(&mut self, list: Loc) {
        for frame in self.tree.shadows(list) {
            self.lift_shadow(frame);
        }
    }

    pub(super) fn lift_shadow(&mut self, frame: FrameId) {
        if self.tree.frame(frame).life != Life::Shadow {
            return;
        }
        self.tree.set_life(frame, Life::Removed);
        self.depart(frame);
        for &field in self.plan[self.tree.frame(frame).template].fields.iter().rev() {
            self.clear(Loc { frame, field });
        }
    }
}

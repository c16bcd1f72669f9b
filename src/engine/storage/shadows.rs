//! Removing a row is an edit, and an edit has no effect while its list is disabled. So a removed row of the host's
//! stays on as a *shadow*: no client sees it and no check runs in it, but its conditions do.

use smallvec::SmallVec;

use super::{FrameId, Loc, Shares};
use crate::engine::Engine;
use crate::form::plan::{Is, TemplateId};
use crate::rule::Visibility;

impl Engine<'_> {
    /// Makes shadows of the list's initial rows that are not in play, and of those inside them.
    pub(in crate::engine) fn cast_shadows(&mut self, list: Loc) {
        if !self.plan[list.field].is.contains(Is::SHADOWED) {
            return;
        }
        let is_gone = |row: &FrameId| !self.frame(*row).is_live && !self.frame(*row).is_shadow;
        for row in self.initial_rows(list).iter().copied().filter(is_gone).collect::<Vec<_>>() {
            self.frame_mut(row).is_shadow = true;
            let template = self.frame(row).template;
            self.schedule_frame(row, template);
            self.plan[template].fields.iter().for_each(|field| self.cast_shadows(Loc { frame: row, field: *field }));
        }
    }

    pub(in crate::engine) fn lift_shadows(&mut self, list: Loc) {
        self.shadows(list).into_iter().for_each(|row| self.lift_shadow(row));
    }

    pub(in crate::engine) fn lift_shadow(&mut self, row: FrameId) {
        if !std::mem::take(&mut self.frame_mut(row).is_shadow) {
            return;
        }
        self.depart(row);
        for at in self.plan[self.frame(row).template].fields.iter().rev().map(|field| Loc { frame: row, field: *field })
        {
            self.lift_shadows(at);
            self.reshare(at);
            self.cell_mut(at).visibility = Visibility::Normal;
        }
    }

    pub(in crate::engine) fn shadows(&self, list: Loc) -> Vec<FrameId> {
        let rows = if self.plan[list.field].is.contains(Is::SHADOWED) { self.initial_rows(list) } else { &[] };
        rows.iter().copied().filter(|row| self.frame(*row).is_shadow).collect()
    }

    /// Like [`Self::frames_around`], for what runs in shadows too.
    pub(in crate::engine) fn frames_and_shadows_around(
        &self,
        frame: FrameId,
        template: TemplateId,
    ) -> SmallVec<[FrameId; 4]> {
        self.frames_through(frame, template, |list, rows| {
            rows.extend_from_slice(if self.frame(list.frame).is_shadow { &[] } else { self.order(list) });
            rows.extend(self.shadows(list));
        })
    }

    /// A shadow tells its list only that a condition in it is open, since others may depend on that.
    #[cold]
    pub(super) fn shadow_shares(&self, at: Loc) -> Shares {
        let row = self.row(at.frame);
        let is_read = self.frame(at.frame).is_shadow && (at != row || self.is_in_disabled_container(row));
        let inside = if self.plan[at.field].is_container() { self.group(at).tally.any() } else { Shares::empty() };
        ((inside | self.undecided(at)) & (Shares::UNDECIDED | Shares::UNDECIDABLE)).when(is_read)
    }

    /// Whether the frame is a shadow whose list is not disabled now, so that its removal counts.
    pub(in crate::engine) fn is_idle_shadow(&self, frame: FrameId) -> bool {
        self.frame(frame).is_shadow && !self.is_in_disabled_container(self.row(frame))
    }

    pub(in crate::engine) fn is_in_disabled_container(&self, at: Loc) -> bool {
        self.parent(at).is_some_and(|outer| self.cell(outer).visibility == Visibility::Disabled)
    }

    fn initial_rows(&self, list: Loc) -> &[FrameId] {
        self.group(list).rows.as_ref().map_or(&[], |rows| &rows.initial)
    }
}

//! Making and freeing frames, and putting them into lists.

use std::ops::Range;

use super::{Cell, Frame, FrameId, Label, Life, Loc, Mode, Tree};
use crate::expr::Total;
use crate::plan::{Is, TemplateId};
use crate::value::{Path, Text};

impl Tree {
    /// A frame that is [`Life::New`], and stands in no list yet.
    pub(crate) fn new_frame(&mut self, template: TemplateId, parent: FrameId, id: u32) -> FrameId {
        fn defaults<T: Default>(count: usize) -> Box<[T]> {
            (0..count).map(|_| T::default()).collect()
        }
        let layout = &self.plan[template];
        self.frames_made += 1;
        self.field_count += layout.fields.len();
        let frame = Frame {
            template,
            serial: self.frames_made,
            parent,
            id,
            life: Life::New,
            cells: layout.fields.iter().map(|_| Cell::EMPTY).collect(),
            rules: defaults(layout.rules.len()),
            containers: defaults(layout.containers as usize),
            gates: defaults(layout.gates.len()),
            totals: layout.totals.iter().map(|total| Total::new(self.plan[*total].aggregate)).collect(),
            ..Frame::default()
        };
        if let Some(free) = self.free_frames.pop() {
            *self.frame_mut(free) = frame;
            return free;
        }
        // Most forms have no rows, and a vector's first growth is to four.
        self.frames.reserve_exact(usize::from(self.frames.is_empty()));
        self.frames.push(frame);
        FrameId(self.frames.len() as u32 - 1)
    }

    /// Gives the life that it had.
    pub(crate) fn set_life(&mut self, id: FrameId, life: Life) -> Life {
        let frame = self.frame_mut(id);
        let before = std::mem::replace(&mut frame.life, life);
        let cells = frame.cells.len();
        let counted = |life| if matches!(life, Life::New | Life::InPlay) { cells } else { 0 };
        self.field_count = self.field_count + counted(life) - counted(before);
        before
    }

    pub(crate) fn field_count(&self) -> usize {
        self.field_count
    }

    /// Keeps a frame from being freed until it is [released](Self::release).
    pub(crate) fn hold(&mut self, frame: FrameId) {
        self.frame_mut(frame).holds += 1;
    }

    pub(crate) fn release(&mut self, frame: FrameId) {
        self.frame_mut(frame).holds -= 1;
        self.free_if_unused(frame);
    }

    pub(crate) fn free_if_unused(&mut self, id: FrameId) {
        let frame = self.frame(id);
        if frame.holds > 0 || frame.is_linked || frame.life == Life::Free {
            return;
        }
        let life = self.set_life(id, Life::Free);
        debug_assert!(matches!(life, Life::New | Life::Removed), "its rules must be retired first, and it is {life:?}");
        let frame = std::mem::take(self.frame_mut(id));
        for rows in frame.containers.into_iter().filter_map(|container| container.rows) {
            for row in rows.order {
                self.frame_mut(row).is_linked = false;
                self.free_if_unused(row);
            }
            for row in rows.initial {
                self.release(row);
            }
        }
        self.free_frames.push(id);
    }

    /// Puts `rows` in place of those in `span`, and gives those. The caller holds or frees them.
    pub(crate) fn relink(&mut self, list: Loc, span: Range<usize>, rows: &[FrameId]) -> Vec<FrameId> {
        let removed: Vec<FrameId> = self.rows_mut(list).order.splice(span, rows.iter().copied()).collect();
        for &row in &removed {
            self.frame_mut(row).is_linked = false;
            let id = self.frame(row).id;
            self.rows_mut(list).by_id.remove(&id);
        }
        for &row in rows {
            self.frame_mut(row).is_linked = true;
            if self.mode == Mode::Live {
                let id = self.frame(row).id;
                self.rows_mut(list).by_id.insert(id, row);
            }
        }
        let rows = self.rows_mut(list);
        rows.is_rearranged = rows.order != rows.initial;
        rows.version += 1;
        removed
    }

    /// Whether initial values are wanted. A one-shot check needs them only to read a disabled field.
    pub(crate) fn keeps_initial_values(&self) -> bool {
        self.mode == Mode::Live || self.plan.can_disable
    }

    /// Makes what a new frame holds its initial values.
    pub(crate) fn adopt_frame(&mut self, frame: FrameId) {
        if !self.keeps_initial_values() {
            return;
        }
        let template = self.frame(frame).template;
        for slot in 0..self.plan[template].fields.len() {
            self.adopt_cell(Loc { frame, field: self.plan[template].fields[slot] });
        }
    }

    /// Makes a field's entry and rows its initial ones.
    pub(crate) fn adopt_cell(&mut self, at: Loc) {
        let cell = self.cell_mut(at);
        cell.initial = cell.entry.clone();
        if self.rows(at).is_some() {
            self.adopt_rows(at);
        }
    }

    /// Makes the list's rows its initial ones. None of the old ones may be a shadow, since it may be freed.
    pub(crate) fn adopt_rows(&mut self, list: Loc) {
        let rows = self.rows_mut(list);
        rows.is_rearranged = false;
        let new = rows.order.clone();
        let old = std::mem::replace(&mut rows.initial, new.clone());
        for &row in &old {
            self.frame_mut(row).host_position = 0;
        }
        for (position, row) in (1..).zip(new) {
            self.frame_mut(row).host_position = position;
            self.hold(row);
        }
        for row in old {
            self.release(row);
        }
    }

    pub(crate) fn initial_rows(&self, list: Loc) -> &[FrameId] {
        self.rows(list).map_or(&[], |rows| &rows.initial)
    }

    /// The list's removed rows in which conditions still run.
    pub(crate) fn shadows(&self, list: Loc) -> Vec<FrameId> {
        if !self.plan[list.field].is(Is::SHADOWED) {
            return Vec::new();
        }
        self.initial_rows(list).iter().copied().filter(|row| self.frame(*row).life == Life::Shadow).collect()
    }

    /// The key of a map's row.
    pub(crate) fn key_of(&self, row: FrameId) -> Text {
        if let Some(Label::Key(key)) = self.frame(row).label.as_deref() { key.clone() } else { Text::default() }
    }

    /// The key of an object's member, or of a map's row.
    pub(crate) fn key(&self, at: Loc) -> Text {
        let field = &self.plan[at.field];
        if field.is(Is::ROW) { self.key_of(at.frame) } else { field.key.clone() }
    }

    /// Says where a list's row stood as it was entered, if that is not its index.
    pub(crate) fn set_entered_position(&mut self, row: FrameId, position: Option<Path>) {
        self.has_entered_labels |= position.is_some();
        self.frame_mut(row).label = position.map(|position| Box::new(Label::Entered(position)));
    }

    /// Once a flattened list has changed, its rows go by their indexes. `None` is every list.
    pub(crate) fn forget_entered_positions(&mut self, list: Option<Loc>) {
        if !self.has_entered_labels {
            return;
        }
        let rows = match list {
            Some(list) => self.order(list).to_vec(),
            None => self.all_frames().collect(),
        };
        for row in rows {
            self.frame_mut(row).label.take_if(|label| matches!(**label, Label::Entered(_)));
        }
        self.has_entered_labels = list.is_some();
    }

    /// Every frame that is not free.
    pub(crate) fn all_frames(&self) -> impl Iterator<Item = FrameId> {
        (0..self.frames.len() as u32).map(FrameId).filter(|frame| self.frame(*frame).life != Life::Free)
    }
}

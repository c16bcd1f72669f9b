//! Making, inserting, removing and moving rows.

use std::ops::Range;

use super::Mode;
use super::journal::{Splice, Undo};
use crate::Error;
use crate::engine::storage::{Entry, FrameId, Label};
use crate::engine::{Engine, Loc};
use crate::form::plan::{Body, Is};
use crate::value::{Kind, Value};

impl Engine<'_> {
    /// Inserts a row, which has its defaults wherever `value` gives nothing, and gives the row.
    pub(crate) fn insert_row(&mut self, path: &str, index: usize, value: Value) -> Result<Loc, Error> {
        let list = self.editable_list(path)?;
        self.require_index(list, index, 1)?;
        self.require_room(list, self.order(list).len() + 1)?;
        self.require_bounded(list, &Value::from([&value]))?;
        let row = self.create_row(list, None, None, value, Mode::CONVERTED)?;
        self.open_list(list)?;
        self.splice(list, index..index, vec![row], Mode::empty())?;
        Ok(self.row(row))
    }

    /// If it `reverts`, a list that started absent or null is so again once it has no rows.
    pub(crate) fn remove_row(&mut self, row_path: &str, reverts: bool) -> Result<(), Error> {
        let (list, index) = self.editable_row(row_path)?;
        self.open_containers_around(list, Mode::empty())?;
        self.splice(list, index..index + 1, Vec::new(), Mode::empty())?;
        let initial = &self.cell(list).initial;
        if reverts && self.order(list).is_empty() && matches!(initial.best(), Value::Absent | Value::Null) {
            return self.put(list, Entry::of(initial.value.clone()), Mode::empty());
        }
        Ok(())
    }

    pub(crate) fn move_row(&mut self, row_path: &str, to: usize) -> Result<(), Error> {
        let (list, from) = self.editable_row(row_path)?;
        self.require_index(list, to, 0)?;
        let span = from.min(to)..from.max(to) + 1;
        let mut rows = self.order(list)[span.clone()].to_vec();
        if from < to {
            rows.rotate_left(1)
        } else {
            rows.rotate_right(1)
        }
        if from != to {
            self.open_containers_around(list, Mode::empty())?;
        }
        self.splice(list, span, rows, Mode::empty())
    }

    pub(super) fn open_list(&mut self, list: Loc) -> Result<(), Error> {
        self.open_containers_around(list, Mode::empty())?;
        self.put(list, Entry::of(true.into()), Mode::empty())
    }

    pub(super) fn editable_list(&self, path: &str) -> Result<Loc, Error> {
        let list = self.locate(path)?;
        if self.plan[list.field].kind != Kind::List {
            return Err(Error::unknown_path(format!("`{path}` is not a list")));
        }
        self.require_writable(list, Mode::empty()).map(|()| list)
    }

    fn editable_row(&self, path: &str) -> Result<(Loc, usize), Error> {
        let row = self.locate(path)?;
        let list = self.parent(row).filter(|list| self.plan[list.field].kind == Kind::List);
        let found = list.and_then(|list| Some((list, self.order(list).iter().position(|frame| *frame == row.frame)?)));
        let (list, index) = found.ok_or_else(|| Error::unknown_path(format!("`{path}` is not a row of a list")))?;
        self.require_writable(list, Mode::empty()).map(|()| (list, index))
    }

    fn require_index(&self, list: Loc, index: usize, beyond: usize) -> Result<(), Error> {
        let rows = self.order(list).len();
        if index >= rows + beyond {
            return Err(Error::unknown_path(format!(
                "the list `{}` has {rows} rows, and no position {index}",
                self.path_by_id(list)
            )));
        }
        Ok(())
    }

    pub(super) fn require_room(&self, list: Loc, rows: usize) -> Result<(), Error> {
        let limit = self.plan.limits.rows;
        if rows > limit {
            let path = self.path_by_index(list);
            return Err(Error::limit(
                if path.is_root() { "the record".into() } else { format!("`{path}`") },
                limit,
                "rows",
            ));
        }
        Ok(())
    }

    /// A row that does not stand in its list yet. Its initial values are its defaults, or what the host gives.
    pub(super) fn create_row(
        &mut self,
        list: Loc,
        id: Option<u32>,
        label: Option<Label>,
        value: Value,
        mode: Mode,
    ) -> Result<FrameId, Error> {
        let Body::Rows(item) = self.plan[list.field].body else {
            return Err(Error::unknown_path("only a list has rows"));
        };
        let (template, limit) = (self.plan[item].template, self.plan.limits.fields);
        // The root is no field.
        if self.state.field_count + self.plan[template].fields.len() > limit.saturating_add(1) {
            return Err(Error::limit("the form", limit, "fields"));
        }
        let next_id = self.rows_mut(list).next_id;
        let id = id.unwrap_or(next_id);
        self.rows_mut(list).next_id = next_id
            .max(id.checked_add(1).ok_or_else(|| Error::limit("a row's id", u32::MAX as usize - 1, "in a list"))?);
        let frame = self.new_frame(template, list.frame, id);
        self.frame_mut(frame).label = label.map(Box::new);
        if self.state.is_live {
            self.state.journal.created.push((frame, list, next_id));
        }
        let row = Loc { frame, field: item };
        if mode.contains(Mode::AS_HOST) {
            self.write(row, value, mode | Mode::WITH_DEFAULTS)?;
            self.adopt_as_initial(frame);
        } else {
            self.write(row, Value::Absent, Mode::AS_HOST | Mode::WITH_DEFAULTS)?;
            self.adopt_as_initial(frame);
            self.write(row, value, mode | Mode::MERGED)?;
        }
        Ok(frame)
    }

    /// Replaces the rows in `span`.
    pub(super) fn splice(
        &mut self,
        list: Loc,
        span: Range<usize>,
        rows: Vec<FrameId>,
        mode: Mode,
    ) -> Result<(), Error> {
        let is_host = mode.contains(Mode::AS_HOST);
        if self.order(list)[span.clone()] == rows && !is_host {
            return Ok(());
        }
        if self.plan[list.field].is.contains(Is::READONLY) && !is_host {
            return Err(self.readonly(list));
        }
        let (at, inserted) = (span.start, rows.len());
        let removed = self.relink(list, span, rows);
        let frame = self.frame(list.frame);
        if frame.is_fresh {
            removed.into_iter().for_each(|row| self.free_if_unused(row));
        } else {
            let serial = frame.serial;
            removed.iter().for_each(|row| self.frame_mut(*row).holds += 1);
            self.state.journal.records.push(Undo::Splice(list, serial, Box::new(Splice { at, inserted, removed })));
        }
        Ok(())
    }

    pub(super) fn relink(&mut self, list: Loc, span: Range<usize>, rows: Vec<FrameId>) -> Vec<FrameId> {
        let removed: Vec<FrameId> = self.rows_mut(list).order.splice(span, rows.iter().copied()).collect();
        for (row, is_linked) in removed.iter().map(|row| (*row, false)).chain(rows.into_iter().map(|row| (row, true))) {
            let frame = self.frame_mut(row);
            frame.is_linked = is_linked;
            let id = frame.id;
            if self.state.is_live {
                let by_id = &mut self.rows_mut(list).by_id;
                if is_linked {
                    by_id.insert(id, row)
                } else {
                    by_id.remove(&id)
                };
            }
        }
        let rows = self.rows_mut(list);
        rows.is_rearranged = rows.order != rows.initial;
        rows.version += 1;
        removed
    }

    /// Makes what a new frame holds its initial values.
    pub(super) fn adopt_as_initial(&mut self, frame: FrameId) {
        if !self.state.is_live {
            return;
        }
        for at in self.plan[self.frame(frame).template].fields.iter().map(|field| Loc { frame, field: *field }) {
            let cell = self.cell_mut(at);
            cell.initial = cell.entry.clone();
            if !self.order(at).is_empty() {
                self.adopt_rows_as_initial(at);
            }
        }
    }

    /// Makes the list's rows its initial ones.
    pub(super) fn adopt_rows_as_initial(&mut self, list: Loc) {
        self.lift_shadows(list);
        // Now, since releasing a row below may free it.
        self.silence_departed();
        let rows = self.rows_mut(list);
        rows.is_rearranged = false;
        let (new, old) = (rows.order.clone(), std::mem::replace(&mut rows.initial, rows.order.clone()));
        old.iter().for_each(|row| self.frame_mut(*row).is_initial = false);
        for row in new {
            let frame = self.frame_mut(row);
            (frame.is_initial, frame.holds) = (true, frame.holds + 1);
        }
        old.into_iter().for_each(|row| self.release(row));
    }
}

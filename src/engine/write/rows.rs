//! Making, inserting, removing and moving rows.

use std::ops::Range;

use super::{How, Omitted, Source, Writer};
use crate::Error;
use crate::engine::journal::Created;
use crate::engine::tree::{Entry, FrameId, Life, Loc};
use crate::plan::Is;
use crate::value::{Kind, Path, Value};

/// What a list is once its last row is removed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EmptiedList {
    Empty,
    /// Absent or null, if it started so.
    AsItStarted,
}

impl Writer<'_> {
    /// Inserts a row, which has its defaults wherever `value` gives nothing, and gives its path by id.
    pub(crate) fn insert_row(&mut self, path: &str, index: usize, value: Value) -> Result<Path, Error> {
        let list = self.editable_list(path)?;
        let count = self.tree.order(list).len();
        self.require_position(list, index, count + 1)?;
        self.require_room(list, count + 1)?;
        self.require_bounded(list, &Value::from([&value]))?;
        let row = self.new_row(list, None)?;
        self.fill_row(row, value, How::TYPED)?;
        self.open_list(list)?;
        self.rearrange(list, index..index, &[row])?;
        Ok(self.tree.path_by_id(self.tree.row(row)))
    }

    pub(crate) fn remove_row(&mut self, row_path: &str, emptied: EmptiedList) -> Result<(), Error> {
        let (list, index) = self.editable_row(row_path)?;
        self.open_containers_around(list, How::PERSON)?;
        self.rearrange(list, index..index + 1, &[])?;
        let initial = &self.tree.cell(list).initial;
        let started_without = matches!(initial.best(), Value::Absent | Value::Null);
        if emptied == EmptiedList::AsItStarted && started_without && self.tree.order(list).is_empty() {
            return self.put(list, Entry::of(initial.value.clone()), How::PERSON);
        }
        Ok(())
    }

    pub(crate) fn move_row(&mut self, row_path: &str, to: usize) -> Result<(), Error> {
        let (list, from) = self.editable_row(row_path)?;
        self.require_position(list, to, self.tree.order(list).len())?;
        if from == to {
            return Ok(());
        }
        let span = from.min(to)..from.max(to) + 1;
        let mut rows = self.tree.order(list)[span.clone()].to_vec();
        if from < to {
            rows.rotate_left(1);
        } else {
            rows.rotate_right(1);
        }
        self.open_containers_around(list, How::PERSON)?;
        self.rearrange(list, span, &rows)
    }

    pub(super) fn open_list(&mut self, list: Loc) -> Result<(), Error> {
        self.open_containers_around(list, How::PERSON)?;
        self.put(list, Entry::GIVEN, How::PERSON)
    }

    pub(super) fn editable_list(&self, path: &str) -> Result<Loc, Error> {
        let list = self.tree.locate(path)?;
        if self.plan[list.field].kind != Kind::List {
            return Err(Error::unknown_path(format!("`{path}` is not a list")));
        }
        self.require_writable(list, How::PERSON).map(|()| list)
    }

    /// The row's list, and its index there.
    fn editable_row(&self, path: &str) -> Result<(Loc, usize), Error> {
        let row = self.tree.locate(path)?;
        let no_row = || Error::unknown_path(format!("`{path}` is not a row of a list"));
        let list = self.tree.parent(row).filter(|list| self.plan[list.field].kind == Kind::List).ok_or_else(no_row)?;
        let index = self.tree.order(list).iter().position(|frame| *frame == row.frame).ok_or_else(no_row)?;
        self.require_writable(list, How::PERSON).map(|()| (list, index))
    }

    fn require_position(&self, list: Loc, index: usize, positions: usize) -> Result<(), Error> {
        if index < positions {
            return Ok(());
        }
        let path = self.tree.path_by_id(list);
        let rows = self.tree.order(list).len();
        Err(Error::unknown_path(format!("the list `{path}` has {rows} rows, and no position {index}")))
    }

    pub(super) fn require_room(&self, list: Loc, rows: usize) -> Result<(), Error> {
        let limit = self.plan.limits.rows;
        if rows <= limit {
            return Ok(());
        }
        let path = self.tree.path_by_index(list);
        Err(Error::limit(if path.is_root() { "the record".into() } else { format!("`{path}`") }, limit, "rows"))
    }

    /// An empty row that does not stand in its list yet, with the list's next id unless one is given.
    pub(super) fn new_row(&mut self, list: Loc, id: Option<u32>) -> Result<FrameId, Error> {
        let item = self.plan[list.field].item().ok_or_else(|| Error::unknown_path("only a list has rows"))?;
        let template = self.plan[item].template;
        let limit = self.plan.limits.fields;
        // The root is no field.
        if self.tree.field_count() + self.plan[template].fields.len() > limit.saturating_add(1) {
            return Err(Error::limit("the form", limit, "fields"));
        }
        let next_id = self.tree.rows_mut(list).next_id;
        let id = id.unwrap_or(next_id);
        let after = id.checked_add(1).ok_or_else(|| Error::limit("a row's id", u32::MAX as usize - 1, "in a list"))?;
        self.tree.rows_mut(list).next_id = next_id.max(after);
        let row = self.tree.new_frame(template, list.frame, id);
        // While the whole form is being loaded, there is nothing to go back to.
        if self.tree.frame(FrameId::ROOT).life != Life::New {
            self.journal.created.push(Created { row, list, next_id });
        }
        Ok(row)
    }

    /// Gives a new frame its value. Its initial values are what the host gives, or else its defaults.
    pub(super) fn fill_row(&mut self, frame: FrameId, value: Value, how: How) -> Result<(), Error> {
        let row = self.tree.row(frame);
        let omitted = match how.source {
            Source::Host => {
                self.write(row, value, How::OPENING)?;
                self.tree.adopt_frame(frame);
                return Ok(());
            }
            Source::Record => Omitted::Defaulted,
            Source::Person => Omitted::KeepsDefault,
            Source::Recovered | Source::Overlay => Omitted::Kept,
        };
        self.start_with_defaults(frame)?;
        self.write(row, value, How { omitted, ..how })
    }

    /// Makes a new frame's defaults its initial values, if such are kept.
    pub(super) fn start_with_defaults(&mut self, frame: FrameId) -> Result<(), Error> {
        if self.tree.keeps_initial_values() {
            self.fill_with_defaults(self.tree.row(frame))?;
            self.tree.adopt_frame(frame);
        }
        Ok(())
    }

    pub(in crate::engine) fn fill_with_defaults(&mut self, at: Loc) -> Result<(), Error> {
        let log = self.log.take();
        let result = self.write(at, Value::Absent, How::OPENING);
        self.log = log;
        result
    }

    /// A person's change to which rows a list has.
    pub(super) fn rearrange(&mut self, list: Loc, span: Range<usize>, rows: &[FrameId]) -> Result<(), Error> {
        self.tree.forget_entered_positions(Some(list));
        self.splice(list, span, rows, How::PERSON)
    }

    /// The one way for rows into a list: they take the place of those in `span`.
    pub(super) fn splice(&mut self, list: Loc, span: Range<usize>, rows: &[FrameId], how: How) -> Result<(), Error> {
        // The host's write is journaled even if it changes nothing, since its rows become the initial ones.
        if !how.may_set_readonly() {
            if self.tree.order(list)[span.clone()] == *rows {
                return Ok(());
            }
            if self.plan[list.field].is(Is::READONLY) {
                return Err(self.readonly(list));
            }
        }
        self.journal.replace_rows(self.tree, list, span, rows);
        Ok(())
    }
}

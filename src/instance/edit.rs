//! A person's edits.

use std::fmt;

use super::Instance;
use crate::Error;
use crate::engine::{Author, EmptiedList, Writer};
use crate::value::{Model, Path, Text, Value};

/// One edit of a [`batch`](Instance::batch). Each does what the method of its name does.
#[derive(Clone)]
pub struct Edit(Text, Action);

#[derive(Clone)]
enum Action {
    Set(Value),
    Insert(usize, Value),
    Remove,
    Move(usize),
}

impl Edit {
    /// As [`Instance::set`].
    pub fn set(path: impl AsRef<str>, value: impl Into<Value>) -> Self {
        Self(path.as_ref().into(), Action::Set(value.into()))
    }

    /// As [`Instance::unset`].
    pub fn unset(path: impl AsRef<str>) -> Self {
        Self::set(path, Value::Absent)
    }

    /// As [`Instance::insert_row`].
    pub fn insert_row(list: impl AsRef<str>, index: usize, value: impl Into<Value>) -> Self {
        Self(list.as_ref().into(), Action::Insert(index, value.into()))
    }

    /// As [`Instance::remove_row`].
    pub fn remove_row(row: impl AsRef<str>) -> Self {
        Self(row.as_ref().into(), Action::Remove)
    }

    /// As [`Instance::move_row`].
    pub fn move_row(row: impl AsRef<str>, to: usize) -> Self {
        Self(row.as_ref().into(), Action::Move(to))
    }

    fn apply(self, writer: &mut Writer<'_>) -> Result<(), Error> {
        let Self(path, action) = self;
        match action {
            Action::Set(value) => writer.set(&path, value, Author::Person).map(drop),
            Action::Insert(index, value) => writer.insert_row(&path, index, value).map(drop),
            Action::Remove => writer.remove_row(&path, EmptiedList::Empty),
            Action::Move(to) => writer.move_row(&path, to),
        }
    }
}

/// Leaves out the value, which may be a password.
impl fmt::Debug for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").field("path", &self.0).finish_non_exhaustive()
    }
}

/// # A person's edits
/// Each is over when it returns: immediate rules have run, and a field that needs a slow one is `pending`.
/// A value of the wrong type is no error, but an issue on its field. After an error nothing has changed.
impl Instance {
    /// Sets a field, through the instance's converters. Setting an object or a list sets all that is inside;
    /// its rows keep their ids by position, and readonly fields that the value omits stay as they are.
    ///
    /// # Errors
    /// If there is no such field or row, the value would change a readonly field, or it is past a limit.
    pub fn set(&self, path: impl AsRef<str>, value: impl Into<Value>) -> Result<(), Error> {
        self.write(path.as_ref(), value.into(), Author::Person)
    }

    /// Makes a field absent. Its default does not come back.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn unset(&self, path: impl AsRef<str>) -> Result<(), Error> {
        self.set(path, Value::Absent)
    }

    /// Inserts a row at `index`, with its defaults wherever `value` gives nothing, and gives its path by id.
    ///
    /// # Errors
    /// As [`set`](Self::set), and if `index` is past the end of the list.
    pub fn insert_row(&self, list: impl AsRef<str>, index: usize, value: impl Into<Value>) -> Result<Path, Error> {
        let list = list.as_ref();
        let value = value.into();
        self.transact(|writer| writer.insert_row(list, index, value))
    }

    /// Removes a row, named by its index (`guests.2`) or its id (`guests.@7`). Its checks and streams end.
    ///
    /// # Errors
    /// If there is no such row, or the list is readonly.
    pub fn remove_row(&self, row: impl AsRef<str>) -> Result<(), Error> {
        self.batch([Edit::remove_row(row)])
    }

    /// Moves a row so that it ends up at index `to`. Its issues, flags, running checks and streams move with it.
    ///
    /// # Errors
    /// If there is no such row or position, or the list is readonly.
    pub fn move_row(&self, row: impl AsRef<str>, to: usize) -> Result<(), Error> {
        self.batch([Edit::move_row(row, to)])
    }

    /// Makes several edits as one: no rule and no stream sees the states between them, and one undo takes all back.
    ///
    /// # Errors
    /// That of the first edit that fails. None of them is then made.
    pub fn batch(&self, edits: impl IntoIterator<Item = Edit>) -> Result<(), Error> {
        let edits: Vec<Edit> = edits.into_iter().collect();
        self.transact(|writer| edits.into_iter().try_for_each(|edit| edit.apply(writer)))
    }

    /// Sets whatever differs between the current [`model`](Self::model) and this one, as one edit and past the
    /// converters. For a model made from the current one, the cost is that of the differences.
    ///
    /// Passwords stay unless the model gives them. But where a list's length changes, or more than one of its rows,
    /// each row that differs loses its own, since it may be someone else's now.
    ///
    /// # Errors
    /// As [`set`](Self::set).
    pub fn set_model(&self, model: &Model) -> Result<(), Error> {
        self.shared.step(|engine| engine.set_model(model.get("")))
    }

    /// Notes that a field was left.
    ///
    /// # Errors
    /// If there is no such field.
    pub fn touch(&self, path: impl AsRef<str>) -> Result<(), Error> {
        let path = path.as_ref();
        self.shared.step(|engine| engine.state.locate(path).map(|at| engine.touch(at)))
    }

    /// Takes back the last step, and says whether there was one. Consecutive sets of one field are one step.
    /// Removed rows return with their ids, and a write of the host's is never taken back.
    pub fn undo(&self) -> bool {
        self.shared.step(|engine| engine.undo())
    }

    /// Makes the last step that was undone again, and says whether there was one.
    pub fn redo(&self) -> bool {
        self.shared.step(|engine| engine.redo())
    }

    #[inline(never)]
    pub(super) fn write(&self, path: &str, value: Value, author: Author) -> Result<(), Error> {
        self.shared.step(|engine| engine.set_alone(path, value, author))
    }

    pub(crate) fn transact<T>(&self, edit: impl FnOnce(&mut Writer<'_>) -> Result<T, Error>) -> Result<T, Error> {
        self.shared.step(|engine| engine.transact(edit))
    }
}

//! Edits. Each writes to storage and journals what was there; rules run only once the whole edit has succeeded.

mod draft;
mod drops;
mod history;
mod host;
mod intake;
mod journal;
mod load;
mod model;
mod readonly;
mod recovery;
mod rows;
mod write;

pub use self::draft::Draft;
pub(super) use self::history::History;
pub(super) use self::journal::Journal;
pub(crate) use self::load::Record;
pub(crate) use self::recovery::Recovery;
use super::storage::Entry;
use super::{Engine, Loc};
use crate::Error;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writer {
    Person,
    /// May set readonly fields, and what it writes becomes the initial value.
    Host,
}

bitflags::bitflags! {
    /// How a value is written.
    #[derive(Clone, Copy, PartialEq, Eq)]
    struct Mode: u8 {
        const AS_HOST = 1;
        /// It comes through the client's converters.
        const CONVERTED = 1 << 1;
        const WITH_DEFAULTS = 1 << 2;
        /// What it omits stays as it is.
        const MERGED = 1 << 3;
        const PAST_READONLY = 1 << 4;
        const PAST_UNDECLARED = 1 << 5;
    }
}

impl Engine<'_> {
    /// A transaction of one `set`.
    #[inline]
    pub(crate) fn set_alone(&mut self, path: &str, value: Value, writer: Writer) -> Result<(), Error> {
        self.transact(writer, |engine| {
            let at = engine.set(path, value, writer)?;
            if writer == Writer::Person && at != Loc::ROOT && engine.plan[at.field].is_container() {
                engine.state.journal.set_whole = Some(at);
            }
            Ok(())
        })
    }

    /// Writes a value, or clears a field with an absent one. Part of a transaction.
    /// Gives the field, or the root for a path that is not declared.
    #[inline]
    pub(crate) fn set(&mut self, path: &str, value: Value, writer: Writer) -> Result<Loc, Error> {
        let mode = if writer == Writer::Host { Mode::AS_HOST } else { Mode::CONVERTED };
        match self.locate(path) {
            Ok(at) => self.set_at(at, value, mode).map(|()| at),
            Err(unknown) => self.set_undeclared(path, value, mode).unwrap_or(Err(unknown)).map(|()| Loc::ROOT),
        }
    }

    #[inline]
    fn set_at(&mut self, at: Loc, value: Value, mode: Mode) -> Result<(), Error> {
        self.require_writable(at, mode)?;
        self.require_bounded(at, &value)?;
        if !value.is_absent() {
            self.open_containers_around(at, mode)?;
        }
        self.write(at, value, mode)
    }

    /// A form that declares no fields takes any key.
    fn set_undeclared(&mut self, path: &str, value: Value, mode: Mode) -> Option<Result<(), Error>> {
        let (object, within) = self.follow(path).ok().filter(|_| self.plan.is_inferred)?;
        let is_object = self.plan[object.field].is_container();
        let with = |entry: &Entry, value: Value| {
            let held =
                if is_object { entry.value.as_map().cloned().unwrap_or_default().into() } else { entry.value.clone() };
            crate::Model::from(held).with(&within, value).ok().map(crate::Model::into_value)
        };
        let edited = with(&self.cell(object).entry, value)?;
        let result = match edited.as_map().filter(|_| is_object) {
            Some(kept) => self.require_bounded(object, &edited).and_then(|()| {
                self.open_containers_around(object, mode)?;
                self.put(object, write::given(kept.clone()), mode)
            }),
            None => self.set_at(object, edited, mode),
        };
        let cell = self.cell(object);
        if mode.contains(Mode::AS_HOST)
            && let Some(initial) = with(&cell.initial, cell.entry.value.get(&within).clone())
        {
            let kept = initial.as_map().filter(|_| is_object).cloned();
            self.state.journal.partly_hosts.push((object, kept.map_or(Entry::of(initial), write::given)));
        }
        Some(result)
    }

    #[inline]
    fn require_bounded(&self, at: Loc, value: &Value) -> Result<(), Error> {
        if !matches!(value, Value::List(_) | Value::Map(_)) {
            return Ok(());
        }
        let limits = &self.plan.limits;
        if value.nests_past((limits.depth + 1).saturating_sub(self.plan.ancestry(at.field).count())) {
            return Err(Error::limit("nesting", limits.depth, "levels"));
        }
        // Each place may get an issue with its whole path, so one long key above many places would multiply.
        let most = limits.message_bytes.saturating_mul(PATH_BYTES_PER_MESSAGE_BYTE);
        if value.path_bytes(0) > most {
            return Err(Error::limit("the sum of the paths inside the value", most, "bytes"));
        }
        Ok(())
    }
}

const PATH_BYTES_PER_MESSAGE_BYTE: usize = 32;

//! Writing values to the tree. Nothing here runs a rule: the journal keeps what was replaced, and the settler takes
//! it from there once the whole edit has succeeded.

mod alternatives;
mod cleaning_log;
mod containers;
mod intake;
mod model;
mod picks;
mod readonly;
mod restore;
mod rows;

use std::sync::Arc;

pub(super) use self::cleaning_log::CleaningLog;
pub(crate) use self::rows::EmptiedList;
use super::Session;
use super::journal::Journal;
use super::read::Reader;
use super::tree::{Entry, Loc, Tree};
use crate::Error;
use crate::expr::Host;
use crate::plan::{Is, Plan};
use crate::value::{Map, Model, Value};

pub(crate) struct Writer<'a> {
    plan: &'a Plan,
    host: &'a dyn Host,
    session: &'a Session,
    tree: &'a mut Tree,
    journal: &'a mut Journal,
    /// `None` in a live instance, and while a default is written.
    log: Option<&'a mut CleaningLog>,
}

/// Who makes an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Author {
    Person,
    /// May set readonly fields, and what it writes becomes the initial value.
    Host,
}

/// How a value is written.
#[derive(Clone, Copy)]
struct How {
    source: Source,
    /// Whether it is in the client's terms, and so goes through the converters.
    is_converted: bool,
    omitted: Omitted,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// A change to a readonly field is refused.
    Person,
    /// A draft, or what a client remembers by path. Readonly fields are passed over.
    Recovered,
    /// The `values` of a client that opens: like `Recovered`, and undeclared keys are passed over too.
    Overlay,
    Host,
    /// The record of a one-shot check. Its readonly fields are the host's, and the rest a person's.
    Record,
}

/// What becomes of a field for which the value has nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Omitted {
    Cleared,
    Kept,
    /// It gets its default, also if cleaning leaves nothing of what was given.
    Defaulted,
    /// The same in a new row that has its defaults already.
    KeepsDefault,
}

const PATH_BYTES_PER_MESSAGE_BYTE: usize = 32;

impl How {
    /// An edit in the form's own terms, as of rows or of a model.
    const PERSON: Self = Self { source: Source::Person, is_converted: false, omitted: Omitted::Cleared };
    const TYPED: Self = Self { is_converted: true, ..Self::PERSON };
    const HOST: Self = Self { source: Source::Host, ..Self::PERSON };
    const OPENING: Self = Self { omitted: Omitted::Defaulted, ..Self::HOST };

    fn may_set_readonly(self) -> bool {
        matches!(self.source, Source::Host | Source::Record)
    }

    fn passes_over_readonly(self) -> bool {
        matches!(self.source, Source::Recovered | Source::Overlay)
    }

    fn keeps_omitted(self) -> bool {
        matches!(self.omitted, Omitted::Kept | Omitted::KeepsDefault)
    }

    /// For a value that takes the place of all that was there.
    fn replacing(self) -> Self {
        if self.keeps_omitted() { Self { omitted: Omitted::Cleared, ..self } } else { self }
    }

    fn unconverted(self) -> Self {
        Self { is_converted: false, ..self }
    }
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(
        plan: &'a Arc<Plan>,
        host: &'a dyn Host,
        session: &'a Session,
        tree: &'a mut Tree,
        journal: &'a mut Journal,
        log: Option<&'a mut CleaningLog>,
    ) -> Self {
        debug_assert!(Arc::ptr_eq(plan, &tree.plan));
        Self { plan, host, session, tree, journal, log }
    }

    /// Writes a value, or clears a field with an absent one. Gives the field, or the root for an undeclared path.
    #[inline(always)]
    pub(crate) fn set(&mut self, path: &str, value: Value, author: Author) -> Result<Loc, Error> {
        let how = if author == Author::Host { How::HOST } else { How::TYPED };
        match self.tree.locate(path) {
            Ok(at) => self.set_at(at, value, how).map(|()| at),
            Err(unknown) => self.set_undeclared(path, value, how).unwrap_or(Err(unknown)).map(|()| Loc::ROOT),
        }
    }

    #[inline(always)]
    fn set_at(&mut self, at: Loc, value: Value, how: How) -> Result<(), Error> {
        self.require_writable(at, how)?;
        self.write_within(at, value, how)
    }

    /// Writes a field from outside the containers around it.
    #[inline(always)]
    fn write_within(&mut self, at: Loc, value: Value, how: How) -> Result<(), Error> {
        self.require_bounded(at, &value)?;
        if !value.is_absent() {
            self.open_containers_around(at, how)?;
        }
        self.write(at, value, how)
    }

    #[inline(always)]
    fn write(&mut self, at: Loc, sent: Value, how: How) -> Result<(), Error> {
        let field = &self.plan[at.field];
        let is_barred = field.is(Is::READONLY) && !how.may_set_readonly();
        let is_passed_over =
            if sent.is_absent() { is_barred || how.keeps_omitted() } else { is_barred && how.passes_over_readonly() };
        if is_passed_over || field.is(Is::COMPUTED) {
            return Ok(());
        }
        if field.is_container() {
            return self.write_container(at, sent, how);
        }
        let entry = if self.is_clean(at, &sent) { Some(Entry::of(sent)) } else { self.intake(at, sent, how)? };
        let Some(entry) = entry else { return Ok(()) };
        self.put(at, entry, how)
    }

    /// The one way for an entry into a cell.
    #[inline(always)]
    fn put(&mut self, at: Loc, entry: Entry, how: How) -> Result<(), Error> {
        // The host's write is journaled even if it changes nothing, since it becomes the initial value.
        if !how.may_set_readonly() {
            if self.plan[at.field].is(Is::READONLY) {
                return self.require_unchanged(at, &entry);
            }
            if self.tree.cell(at).entry.is_identical(&entry) {
                return Ok(());
            }
        }
        self.journal.replace_entry(self.tree, at, entry);
        Ok(())
    }

    /// A form that declares no fields takes any key. `None` if this form does not, or the path leads nowhere.
    fn set_undeclared(&mut self, path: &str, value: Value, how: How) -> Option<Result<(), Error>> {
        let (holder, within) = self.tree.follow(path).ok().filter(|_| self.plan.is_inferred)?;
        let is_object = self.plan[holder.field].is_container();
        let with = |entry: &Entry, value: Value| {
            let held = if is_object { entry.undeclared().into() } else { entry.value.clone() };
            Model::from(held).with(&within, value).ok().map(Model::into_value)
        };
        let edited = with(&self.tree.cell(holder).entry, value)?;
        let result = match edited.as_map().filter(|_| is_object) {
            Some(undeclared) => self.put_undeclared(holder, undeclared.clone(), how),
            None => self.set_at(holder, edited, how),
        };
        let cell = self.tree.cell(holder);
        if how.source == Source::Host
            && let Some(initial) = with(&cell.initial, cell.entry.value.get(&within).clone())
        {
            let undeclared = initial.as_map().filter(|_| is_object).cloned();
            self.journal.partly_hosts.push((holder, undeclared.map_or(Entry::of(initial), Entry::given)));
        }
        Some(result)
    }

    fn put_undeclared(&mut self, object: Loc, undeclared: Map, how: How) -> Result<(), Error> {
        self.require_bounded(object, &undeclared.clone().into())?;
        self.open_containers_around(object, how)?;
        self.put(object, Entry::given(undeclared), how)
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

    fn reader(&self) -> Reader<'_> {
        Reader::new(self.tree, self.host, self.session)
    }
}

//! Transactions. The journal of one both takes it back when it fails, and becomes its step in the history.

use super::{Mode, Writer};
use crate::Error;
use crate::engine::agenda::SCRATCH;
use crate::engine::storage::{Entry, Flags, FrameId, Shares};
use crate::engine::{Engine, Loc};
use crate::form::plan::{Extent, Is};
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Journal {
    pub(super) records: Vec<Undo>,
    /// The rows made, each with its list and the id that the list would have given next.
    pub(super) created: Vec<(FrameId, Loc, u32)>,
    /// The new initial entries of cells that the host has written only in part. The rest may be the person's.
    pub(super) partly_hosts: Vec<(Loc, Entry)>,
    /// The container, if the transaction is one `set` of it.
    pub(super) set_whole: Option<Loc>,
}

/// How to take one write back. It has the serial of its frame, which may be gone by then.
pub(super) enum Undo {
    Entry(Loc, u64, Entry),
    Splice(Loc, u64, Box<Splice>),
}

pub(super) struct Splice {
    pub(super) at: usize,
    pub(super) inserted: usize,
    /// Each is held for as long as this record lives.
    pub(super) removed: Vec<FrameId>,
}

impl Undo {
    pub(super) fn target(&self) -> (Loc, u64) {
        match self {
            Self::Entry(at, serial, _) | Self::Splice(at, serial, _) => (*at, *serial),
        }
    }
}

impl Engine<'_> {
    /// Runs `edit` as one change: rules see all of it or, if it fails, none.
    #[inline]
    pub(crate) fn transact<T>(
        &mut self,
        writer: Writer,
        edit: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let field_count = self.state.field_count;
        let result = edit(self);
        match (&result, writer) {
            (Err(_), _) => self.roll_back(field_count),
            (Ok(_), Writer::Person) => {
                self.commit(writer);
                self.add_step();
            }
            (Ok(_), Writer::Host) => {
                self.commit(writer);
                self.state.journal.partly_hosts = Vec::new();
                self.protect_from_undo();
            }
        }
        result
    }

    #[inline]
    pub(super) fn put(&mut self, at: Loc, entry: Entry, mode: Mode) -> Result<(), Error> {
        let (field, frame) = (&self.plan[at.field], self.frame(at.frame));
        let (serial, is_fresh) = (frame.serial, frame.is_fresh);
        let cell = self.cell_mut(at);
        if !mode.contains(Mode::AS_HOST) {
            if field.is.contains(Is::READONLY) {
                let is_only_given =
                    field.is_container() && entry.value.as_bool().is_some() && cell.entry.best().is_absent();
                return if is_only_given || cell.entry.holds_the_same(&entry) {
                    Ok(())
                } else {
                    Err(self.readonly(at))
                };
            }
            if cell.entry.is_identical(&entry) {
                return Ok(());
            }
        }
        let old = std::mem::replace(&mut cell.entry, entry);
        if !is_fresh && !cell.flags.contains(Flags::JOURNALED) {
            cell.flags.insert(Flags::JOURNALED);
            self.state.journal.records.push(Undo::Entry(at, serial, old));
        }
        Ok(())
    }

    /// Takes a write back, and journals that in turn.
    pub(super) fn revert(&mut self, record: Undo) {
        let (at, serial) = record.target();
        match record {
            _ if self.frame(at.frame).serial != serial => self.discard(record),
            Undo::Entry(_, _, entry) => {
                let cell = self.cell_mut(at);
                let old = std::mem::replace(&mut cell.entry, entry);
                if !cell.flags.contains(Flags::JOURNALED) {
                    cell.flags.insert(Flags::JOURNALED);
                    self.state.journal.records.push(Undo::Entry(at, serial, old));
                }
            }
            Undo::Splice(_, _, splice) => {
                let Splice { at: start, inserted, removed: restored } = *splice;
                let removed = self.relink(at, start..start + inserted, restored.clone());
                removed.iter().for_each(|row| self.frame_mut(*row).holds += 1);
                self.state.journal.records.push(Undo::Splice(
                    at,
                    serial,
                    Box::new(Splice { at: start, inserted: restored.len(), removed }),
                ));
                restored.into_iter().for_each(|row| self.release(row));
            }
        }
    }

    #[inline]
    pub(super) fn discard(&mut self, record: Undo) {
        if let Undo::Splice(_, _, splice) = record {
            splice.removed.into_iter().for_each(|row| self.release(row));
        }
    }

    #[cold]
    fn roll_back(&mut self, field_count: usize) {
        while let Some(record) = self.state.journal.records.pop() {
            match record {
                Undo::Entry(at, _, entry) => {
                    let cell = self.cell_mut(at);
                    cell.entry = entry;
                    cell.flags.remove(Flags::JOURNALED);
                }
                Undo::Splice(list, _, ref splice) => {
                    self.relink(list, splice.at..splice.at + splice.inserted, splice.removed.clone());
                    self.discard(record);
                }
            }
        }
        for (row, list, next_id) in std::mem::take(&mut self.state.journal.created).into_iter().rev() {
            if !self.frame(list.frame).is_fresh && self.frame(list.frame).serial != 0 {
                self.rows_mut(list).next_id = next_id;
            }
            self.free_if_unused(row);
        }
        self.state.journal.partly_hosts = Vec::new();
        self.state.field_count = field_count;
    }

    /// Tells the rules what the journal's writes have changed, and runs them.
    #[inline]
    pub(super) fn commit(&mut self, writer: Writer) {
        let records = std::mem::take(&mut self.state.journal.records);
        if records.iter().any(|record| matches!(record, Undo::Splice(..))) {
            self.commit_splices(&records, writer);
        }
        for record in &records {
            if let Undo::Entry(at, _, old) = record {
                self.commit_entry(*at, old, writer);
            }
        }
        self.state.journal.records = records;
        self.settle();
    }

    fn commit_splices(&mut self, records: &[Undo], writer: Writer) {
        let splices = || {
            records.iter().filter_map(|record| {
                if let Undo::Splice(list, _, splice) = record { Some((*list, splice)) } else { None }
            })
        };
        self.state.is_moving_rows = true;
        for row in splices().flat_map(|(_, splice)| &splice.removed) {
            if !self.frame(*row).is_linked {
                self.deactivate(*row);
            }
        }
        // With one splice its own rows are the only new ones; several may have shifted each other's.
        let is_single = splices().count() == 1;
        let mut lists: Vec<_> =
            splices().map(|(list, splice)| (list, is_single.then_some((splice.at, splice.inserted)))).collect();
        lists.sort_unstable();
        lists.dedup();
        for (list, span) in lists {
            if writer == Writer::Host {
                self.adopt_rows_as_initial(list);
                // In a disabled list, only the host's rows count for conditions.
                for row in self.children(list).collect::<Vec<_>>() {
                    self.notify_readers(row, Extent::Visibility);
                    self.refresh(row);
                }
            }
            if self.frame(list.frame).is_live {
                self.commit_rows(list, span.unwrap_or((0, self.order(list).len())), writer);
            }
        }
        self.silence_departed();
        self.state.is_moving_rows = false;
        for (row, ..) in std::mem::take(&mut self.state.journal.created) {
            // Made and removed again in one edit, so it never came into play.
            if self.frame(row).is_fresh {
                self.frame_mut(row).is_fresh = false;
                self.state.field_count -= self.frame(row).cells.len();
            }
        }
    }

    fn commit_rows(&mut self, list: Loc, (start, count): (usize, usize), writer: Writer) {
        for index in start..start + count {
            let row = self.order(list)[index];
            if !self.frame(row).is_live {
                self.activate(row);
            }
        }
        self.cast_shadows(list);
        self.announce_length(list);
        // Conditions read a disabled list as the host gave it, whatever its rows' own visibility does.
        self.notify_readers(list, if writer == Writer::Host { Extent::Length } else { Extent::Order });
        self.note_edit(list, writer);
        self.refresh(list);
        self.plan[list.field].more.stand_ins.iter().for_each(|rule| self.schedule(list.frame, *rule));
        for field in &self.plan[list.field].more.reported_from_rows {
            self.mark_changed(self.seen_from(list.frame, *field));
        }
        // A row that has lost or gained its own rows may have left or joined its list's clean value.
        let mut inner = list;
        while let Some(outer) = self.parent(inner) {
            if self.plan[inner.field].is.contains(Is::ROW) {
                self.announce_length(outer);
            }
            inner = outer;
        }
    }

    #[inline]
    fn commit_entry(&mut self, at: Loc, old: &Entry, writer: Writer) {
        let is_live = self.frame(at.frame).is_live;
        let cell = self.cell_mut(at);
        cell.flags.remove(Flags::JOURNALED);
        let mut is_changed = !cell.entry.means_the_same(old);
        let mut is_read = is_changed && cell.is_active();
        if writer == Writer::Host {
            // Conditions read a disabled field as the host gave it.
            is_read |= !cell.is_active() && !cell.entry.means_the_same(&cell.initial);
            let whole = cell.entry.clone();
            let partly = self.state.journal.partly_hosts.iter().rfind(|(written, _)| *written == at);
            self.cell_mut(at).initial = partly.map_or(whole, |(_, initial)| initial.clone());
            // A disabled list's length, too, which a hidden row would not announce.
            if let Some(list) = self.parent(at).filter(|_| is_live && self.plan[at.field].is.contains(Is::ROW))
                && !self.cell(list).is_active()
            {
                self.notify_readers(list, Extent::Length);
            }
        } else if !is_changed && cell.entry.entered().is_identical(old.entered()) {
            return;
        }
        is_changed &= is_live;
        if is_live && (is_read || self.may_have_shifted_issues(at)) {
            self.notify_readers(at, Extent::Length);
        }
        if is_changed {
            self.note_edit(at, writer);
        } else if is_live {
            self.note_entered(at, writer);
        }
        self.refresh(at);
    }

    /// The same clean value may come from items at other positions, and issues name those.
    fn may_have_shifted_issues(&self, at: Loc) -> bool {
        matches!(self.cell(at).entry.entered(), Value::List(_) | Value::Map(_))
            && !self.plan[at.field].is_container()
            && self.cell(Loc::ROOT).shares.contains(Shares::NOTED)
    }

    /// The field's value has changed.
    #[inline]
    fn note_edit(&mut self, at: Loc, writer: Writer) {
        self.note_entered(at, writer);
        self.note_new_value(at);
    }

    #[inline]
    pub(in crate::engine) fn note_new_value(&mut self, at: Loc) {
        self.outdate_model(at);
        if !self.state.host_issues.is_empty() {
            self.ancestry(at).collect::<Vec<_>>().into_iter().for_each(|outer| self.clear_host_issues(outer));
        }
    }

    /// What was entered has changed, if only in its spelling.
    #[inline]
    fn note_entered(&mut self, at: Loc, writer: Writer) {
        self.state.revision += 1;
        self.mark_changed(at);
        if writer == Writer::Person {
            self.raise_flag(at, Flags::EDITED);
        }
    }

    /// Ends a transaction whose journal is not kept.
    pub(super) fn discard_journal(&mut self) {
        while let Some(record) = self.state.journal.records.pop() {
            self.discard(record);
        }
        self.state.journal.records.shrink_to(SCRATCH);
    }
}

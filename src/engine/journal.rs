//! The journal of the edit that is under way. It takes the edit back if that fails halfway, tells the settler what
//! has changed, and then becomes the edit's step in the history.

use std::ops::Range;

use super::SCRATCH;
use super::tree::{Entry, Flags, FrameId, Life, Loc, Tree};

/// It is empty between edits.
#[derive(Default)]
pub(super) struct Journal {
    /// A cell stands once, with what it held before the edit: it has [`Flags::JOURNALED`] meanwhile.
    pub(super) records: Vec<Undo>,
    pub(super) created: Vec<Created>,
    /// The new initial entries of cells that the host has written only in part. The rest may be the person's.
    pub(super) partly_hosts: Vec<(Loc, Entry)>,
}

/// How to take one write back.
pub(super) struct Undo {
    pub(super) at: Loc,
    /// That of the field's frame, which may be gone by then.
    pub(super) serial: u64,
    pub(super) was: Was,
}

pub(super) enum Was {
    Entry(Entry),
    Rows(Box<Splice>),
}

/// `inserted` rows from `start` on have taken the place of `removed`.
pub(super) struct Splice {
    pub(super) start: usize,
    pub(super) inserted: usize,
    /// Each is held for as long as this record lives.
    pub(super) removed: Vec<FrameId>,
}

/// A row that the edit has made.
pub(super) struct Created {
    pub(super) row: FrameId,
    pub(super) list: Loc,
    /// The id that the list would have given next.
    pub(super) next_id: u32,
}

impl Journal {
    #[inline(always)]
    pub(super) fn replace_entry(&mut self, tree: &mut Tree, at: Loc, entry: Entry) {
        let frame = tree.frame(at.frame);
        let serial = frame.serial;
        let is_new = frame.life == Life::New;
        let cell = tree.cell_mut(at);
        let old = std::mem::replace(&mut cell.entry, entry);
        if !is_new && !cell.flags.contains(Flags::JOURNALED) {
            cell.flags.insert(Flags::JOURNALED);
            self.records.push(Undo { at, serial, was: Was::Entry(old) });
        }
    }

    pub(super) fn replace_rows(&mut self, tree: &mut Tree, list: Loc, span: Range<usize>, rows: &[FrameId]) {
        let start = span.start;
        let removed = tree.relink(list, span, rows);
        if tree.frame(list.frame).life == Life::New {
            for row in removed {
                tree.free_if_unused(row);
            }
            return;
        }
        for row in &removed {
            tree.hold(*row);
        }
        let was = Was::Rows(Box::new(Splice { start, inserted: rows.len(), removed }));
        self.records.push(Undo { at: list, serial: tree.frame(list.frame).serial, was });
    }

    /// Takes a write of the history's back, and journals that in turn.
    pub(super) fn revert(&mut self, tree: &mut Tree, record: Undo) {
        if record.is_void(tree) {
            return record.discard(tree);
        }
        match record.was {
            Was::Entry(entry) => self.replace_entry(tree, record.at, entry),
            Was::Rows(ref splice) => {
                self.replace_rows(tree, record.at, splice.span(), &splice.removed);
                record.discard(tree);
            }
        }
    }

    /// Takes the whole edit back. No rule has seen it, so only the tree has changed.
    #[cold]
    pub(super) fn roll_back(&mut self, tree: &mut Tree) {
        while let Some(record) = self.records.pop() {
            match record.was {
                Was::Entry(entry) => {
                    let cell = tree.cell_mut(record.at);
                    cell.entry = entry;
                    cell.flags.remove(Flags::JOURNALED);
                }
                Was::Rows(ref splice) => {
                    tree.relink(record.at, splice.span(), &splice.removed);
                    record.discard(tree);
                }
            }
        }
        for Created { row, list, next_id } in std::mem::take(&mut self.created).into_iter().rev() {
            if !matches!(tree.frame(list.frame).life, Life::New | Life::Free) {
                tree.rows_mut(list).next_id = next_id;
            }
            tree.free_if_unused(row);
        }
        self.partly_hosts = Vec::new();
        tree.forget_entered_positions(None);
    }

    /// Ends an edit whose journal is not kept.
    pub(super) fn discard(&mut self, tree: &mut Tree) {
        while let Some(record) = self.records.pop() {
            record.discard(tree);
        }
        self.records.shrink_to(SCRATCH);
    }
}

impl Undo {
    /// Whether its field's row is gone for good.
    pub(super) fn is_void(&self, tree: &Tree) -> bool {
        tree.frame(self.at.frame).serial != self.serial
    }

    #[inline]
    pub(super) fn splice(&self) -> Option<&Splice> {
        if let Was::Rows(splice) = &self.was { Some(splice) } else { None }
    }

    /// Gives up the holds that it has. A record of rows must not be dropped in any other way.
    #[inline]
    pub(super) fn discard(self, tree: &mut Tree) {
        if let Was::Rows(splice) = self.was {
            for row in splice.removed {
                tree.release(row);
            }
        }
    }
}

impl Splice {
    /// Where the inserted rows stand.
    pub(super) fn span(&self) -> Range<usize> {
        self.start..self.start + self.inserted
    }
}

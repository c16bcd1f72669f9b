//! The steps that can be undone and redone. A step is the journal of one edit, or of several in one field.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::SCRATCH;
use super::journal::{Journal, Undo, Was};
use super::tree::{Loc, Tree};

#[derive(Default)]
pub(super) struct History {
    undo: Stack,
    redo: Stack,
    /// The field that the last step set, while further sets of it join that step.
    typing_in: Option<Loc>,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
struct Stack {
    /// Steps are numbered with no gaps, so the first and the last tell how many there are.
    records: VecDeque<Kept>,
    /// Roughly how many fields the records hold. The limit on fields bounds it.
    weight: usize,
}

struct Kept {
    step: u64,
    weight: u32,
    record: Undo,
}

impl History {
    /// Keeps the journal of a person's edit as a step.
    #[inline(always)]
    pub(super) fn add_step(&mut self, tree: &mut Tree, journal: &mut Journal) {
        let Some((last, before)) = journal.records.split_last() else { return };
        let is_leaf = last.splice().is_none() && !tree.plan[last.at.field].is_container();
        if is_leaf && before.is_empty() && self.typing_in == Some(last.at) {
            // The step has what the field held before the first key.
            return journal.records.clear();
        }
        // The containers around a field are opened before it is written.
        let only_opens =
            |record: &Undo| record.splice().is_none() && tree.ancestry(last.at).any(|outer| outer == record.at);
        self.typing_in = (is_leaf && before.iter().all(only_opens)).then_some(last.at);
        self.redo.clear(tree);
        self.undo.push(tree, journal, self.undo.next_step());
    }

    /// The same for one `set` of a whole container. Each may write other cells, so a step grows with those that join
    /// it, as far as the history's bound.
    pub(super) fn add_step_of_container(&mut self, tree: &mut Tree, journal: &mut Journal, container: Loc) {
        if journal.records.is_empty() {
            return;
        }
        let joins = self.typing_in.replace(container) == Some(container) && self.undo.weight <= tree.plan.limits.fields;
        let step = self.undo.last_step().filter(|_| joins).unwrap_or(self.undo.next_step());
        self.redo.clear(tree);
        self.undo.push(tree, journal, step);
    }

    /// Takes the last step back into the tree, and says whether there was one. The journal then has its inverse, for
    /// [`Self::keep_inverse`].
    pub(super) fn revert_step(&mut self, direction: Direction, tree: &mut Tree, journal: &mut Journal) -> bool {
        let stack = match direction {
            Direction::Undo => &mut self.undo,
            Direction::Redo => &mut self.redo,
        };
        let Some(step) = stack.last_step() else { return false };
        while let Some(kept) = stack.records.pop_back_if(|kept| kept.step == step) {
            stack.weight -= kept.weight as usize;
            journal.revert(tree, kept.record);
        }
        self.typing_in = None;
        true
    }

    pub(super) fn keep_inverse(&mut self, direction: Direction, tree: &mut Tree, journal: &mut Journal) {
        let stack = match direction {
            Direction::Undo => &mut self.redo,
            Direction::Redo => &mut self.undo,
        };
        stack.push(tree, journal, stack.next_step());
    }

    pub(super) fn clear(&mut self, tree: &mut Tree) {
        self.undo.clear(tree);
        self.redo.clear(tree);
        *self = Self::default();
    }

    /// Discards the journal of a write of the host's, and whatever here would take that write back.
    pub(super) fn protect(&mut self, tree: &mut Tree, journal: &mut Journal) {
        let place = |record: &Undo| (record.at, record.serial, record.splice().is_some());
        let written: HashSet<_> = journal.records.iter().map(place).collect();
        // Dropping a record can free a row, and what the history says of that row's fields is then void too.
        while !journal.records.is_empty() {
            journal.discard(tree);
            for stack in [&mut self.undo, &mut self.redo] {
                stack.move_out(&mut journal.records, |record| written.contains(&place(record)) || record.is_void(tree));
            }
        }
        let last_set = self.undo.records.back().map(|kept| kept.record.at);
        self.typing_in = self.typing_in.filter(|at| !tree.plan[at.field].is_container() && last_set == Some(*at));
    }
}

impl Stack {
    #[inline]
    fn last_step(&self) -> Option<u64> {
        self.records.back().map(|kept| kept.step)
    }

    #[inline]
    fn next_step(&self) -> u64 {
        self.last_step().map_or(0, |last| last + 1)
    }

    /// Adds the journal's records to `step`, and drops the oldest steps that are then past a limit.
    #[inline(always)]
    fn push(&mut self, tree: &mut Tree, journal: &mut Journal, step: u64) {
        for record in journal.records.drain(..) {
            let weight = weight(tree, &record);
            self.weight += weight as usize;
            self.records.push_back(Kept { step, weight, record });
        }
        journal.records.shrink_to(SCRATCH);
        while let Some(oldest) = self.records.front().map(|kept| kept.step) {
            let limits = &tree.plan.limits;
            if step - oldest < limits.undo_steps as u64 && (self.weight <= limits.fields || oldest == step) {
                return;
            }
            while let Some(kept) = self.records.pop_front_if(|kept| kept.step == oldest) {
                self.weight -= kept.weight as usize;
                kept.record.discard(tree);
            }
        }
    }

    #[inline]
    fn clear(&mut self, tree: &mut Tree) {
        while let Some(kept) = self.records.pop_front() {
            kept.record.discard(tree);
        }
        self.weight = 0;
    }

    fn move_out(&mut self, unwanted: &mut Vec<Undo>, is_unwanted: impl Fn(&Undo) -> bool) {
        let mut last_kept = None;
        self.weight = 0;
        for mut kept in std::mem::take(&mut self.records) {
            if is_unwanted(&kept.record) {
                unwanted.push(kept.record);
                continue;
            }
            let continues = last_kept.replace(kept.step) == Some(kept.step);
            kept.step = self.last_step().filter(|_| continues).unwrap_or(self.next_step());
            self.weight += kept.weight as usize;
            self.records.push_back(kept);
        }
    }
}

/// A field counts as one, and so do 64 bytes of text.
#[inline]
fn weight(tree: &Tree, record: &Undo) -> u32 {
    let weight = match &record.was {
        Was::Entry(entry) => entry.entered().weight(),
        Was::Rows(splice) => {
            let removed = splice.removed.iter().filter(|row| !tree.frame(**row).is_linked);
            let fields = removed.flat_map(|row| tree.descendants(tree.row(*row)));
            1 + splice.removed.len() / 16 + fields.map(|at| tree.cell(at).entry.entered().weight()).sum::<usize>()
        }
    };
    weight.try_into().unwrap_or(u32::MAX)
}

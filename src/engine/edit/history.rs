//! Undo, redo and reset.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::journal::Undo;
use super::{Mode, Writer};
use crate::engine::agenda::SCRATCH;
use crate::engine::storage::Flags;
use crate::engine::{Engine, Loc};
use crate::form::plan::{Body, Is};

#[derive(Default)]
pub(crate) struct History {
    undo: Steps,
    redo: Steps,
    /// The field that the last step set, while further edits of it join that step.
    typing_in: Option<Loc>,
}

#[derive(Default)]
struct Steps {
    records: VecDeque<Kept>,
    /// Roughly how many fields the records hold.
    weight: usize,
}

struct Kept {
    step: u64,
    weight: u32,
    record: Undo,
}

impl Steps {
    /// Steps are counted by their numbers, so one that is gone must leave no gap.
    fn renumbered(mut records: VecDeque<Kept>) -> Self {
        for (step, together) in (0..).zip(records.make_contiguous().chunk_by_mut(|a, b| a.step == b.step)) {
            together.iter_mut().for_each(|kept| kept.step = step);
        }
        Self { weight: records.iter().map(|kept| kept.weight as usize).sum(), records }
    }

    fn pop_front(&mut self) -> Option<Undo> {
        self.records.pop_front().inspect(|kept| self.weight -= kept.weight as usize).map(|kept| kept.record)
    }

    fn pop_back(&mut self, step: u64) -> Option<Undo> {
        self.records
            .pop_back_if(|kept| kept.step == step)
            .inspect(|kept| self.weight -= kept.weight as usize)
            .map(|kept| kept.record)
    }
}

impl Engine<'_> {
    /// Keeps the journal of a person's edit as a step.
    #[inline]
    pub(super) fn add_step(&mut self) {
        if let Some(container) = self.state.journal.set_whole.take() {
            return self.add_step_of_container(container);
        }
        let records = &self.state.journal.records;
        let opens = |record: &Undo, at| matches!(record, Undo::Entry(outer, ..) if self.ancestry(at).any(|around| around == *outer));
        let typed = match records[..] {
            [] => return,
            [Undo::Entry(at, ..)]
                if self.state.history.typing_in == Some(at) && !self.plan[at.field].is_container() =>
            {
                return self.state.journal.records.clear();
            }
            // The containers around a field are opened before it is written.
            [ref before @ .., Undo::Entry(at, ..)] if before.iter().all(|record| opens(record, at)) => Some(at),
            _ => None,
        };
        self.state.history.typing_in = typed.filter(|at| !self.plan[at.field].is_container());
        self.clear_steps(|history| &mut history.redo);
        self.keep_journal(|history| &mut history.undo, false);
    }

    /// Each set may write other cells, so a step grows with those that join it, as far as the history's bound.
    fn add_step_of_container(&mut self, at: Loc) {
        if self.state.journal.records.is_empty() {
            return;
        }
        let history = &mut self.state.history;
        let joins = history.typing_in.replace(at) == Some(at) && history.undo.weight <= self.plan.limits.fields;
        self.clear_steps(|history| &mut history.redo);
        self.keep_journal(|history| &mut history.undo, joins);
    }

    #[inline]
    fn keep_journal(&mut self, side: impl Fn(&mut History) -> &mut Steps, joins_last: bool) {
        let mut records = std::mem::take(&mut self.state.journal.records);
        let step = side(&mut self.state.history).records.back().map_or(0, |kept| kept.step + u64::from(!joins_last));
        for record in records.drain(..) {
            let weight = self.weight(&record);
            let steps = side(&mut self.state.history);
            steps.weight += weight as usize;
            steps.records.push_back(Kept { step, weight, record });
        }
        records.shrink_to(SCRATCH);
        self.state.journal.records = records;
        let limits = &self.plan.limits;
        loop {
            let steps = side(&mut self.state.history);
            let Some(oldest) = steps.records.front().map(|kept| kept.step) else { return };
            if step - oldest < limits.undo_steps as u64 && (steps.weight <= limits.fields || oldest == step) {
                return;
            }
            while side(&mut self.state.history).records.front().is_some_and(|kept| kept.step == oldest) {
                side(&mut self.state.history).pop_front().into_iter().for_each(|record| self.discard(record));
            }
        }
    }

    /// A field counts as one, and so do 64 bytes of text.
    #[inline]
    fn weight(&self, record: &Undo) -> u32 {
        let weight = match record {
            Undo::Entry(_, _, entry) => entry.entered().weight(),
            Undo::Splice(_, _, splice) => {
                let removed = splice.removed.iter().filter(|row| !self.frame(**row).is_linked);
                let fields = removed.flat_map(|row| self.descendants(self.row(*row)));
                1 + splice.removed.len() / 16 + fields.map(|at| self.cell(at).entry.entered().weight()).sum::<usize>()
            }
        };
        weight.try_into().unwrap_or(u32::MAX)
    }

    #[inline]
    fn clear_steps(&mut self, side: impl Fn(&mut History) -> &mut Steps) {
        while let Some(record) = side(&mut self.state.history).pop_front() {
            self.discard(record);
        }
    }

    pub(super) fn clear_history(&mut self) {
        self.discard_journal();
        self.clear_steps(|history| &mut history.undo);
        self.clear_steps(|history| &mut history.redo);
        self.state.history = History::default();
    }

    /// Takes the last step back, and says whether there was one.
    pub(crate) fn undo(&mut self) -> bool {
        self.travel(|history| &mut history.undo, |history| &mut history.redo)
    }

    pub(crate) fn redo(&mut self) -> bool {
        self.travel(|history| &mut history.redo, |history| &mut history.undo)
    }

    fn travel(&mut self, from: fn(&mut History) -> &mut Steps, to: fn(&mut History) -> &mut Steps) -> bool {
        let Some(step) = from(&mut self.state.history).records.back().map(|kept| kept.step) else { return false };
        while let Some(record) = from(&mut self.state.history).pop_back(step) {
            self.revert(record);
        }
        self.state.history.typing_in = None;
        self.commit(Writer::Person);
        self.keep_journal(to, false);
        true
    }

    /// Drops from the history whatever would take back the writes in the journal, which are the host's.
    pub(super) fn protect_from_undo(&mut self) {
        let key = |record: &Undo| (record.target(), matches!(record, Undo::Splice(..)));
        let written: HashSet<_> = self.state.journal.records.iter().map(key).collect();
        // Dropping a record can free a row, and what the history says of that row's fields is then void too.
        while !self.state.journal.records.is_empty() {
            self.discard_journal();
            let mut history = std::mem::take(&mut self.state.history);
            for steps in [&mut history.undo, &mut history.redo] {
                let (dropped, kept): (VecDeque<_>, VecDeque<_>) = steps.records.drain(..).partition(|kept| {
                    let (at, serial) = kept.record.target();
                    written.contains(&key(&kept.record)) || self.frame(at.frame).serial != serial
                });
                *steps = Steps::renumbered(kept);
                self.state.journal.records.extend(dropped.into_iter().map(|kept| kept.record));
            }
            self.state.history = history;
        }
        let history = &mut self.state.history;
        history.typing_in = history
            .typing_in
            .filter(|at| !self.plan[at.field].is_container())
            .filter(|at| history.undo.records.back().is_some_and(|kept| kept.record.target().0 == *at));
    }

    /// Returns to the initial values and rows, and clears the flags, the host's errors and the history.
    pub(crate) fn reset(&mut self) {
        self.restore_initial(Loc::ROOT);
        self.commit(Writer::Person);
        self.clear_history();
        for at in self.descendants(Loc::ROOT) {
            self.clear_host_issues(at);
            let flags = &mut self.cell_mut(at).flags;
            if flags.intersects(Flags::TOUCHED | Flags::EDITED) {
                flags.remove(Flags::TOUCHED | Flags::EDITED);
                self.mark_changed(at);
            }
        }
        self.state.revision += 1;
        self.hurry();
    }

    fn restore_initial(&mut self, at: Loc) {
        let (field, cell) = (&self.plan[at.field], self.cell(at));
        if !field.is.contains(Is::COMPUTED) && !cell.entry.is_identical(&cell.initial) {
            self.revert(Undo::Entry(at, self.frame(at.frame).serial, cell.initial.clone()));
        }
        if matches!(field.body, Body::Rows(_)) && self.rows_mut(at).is_rearranged {
            let initial = self.rows_mut(at).initial.clone();
            // As the host, nothing is refused.
            let _ = self.splice(at, 0..self.order(at).len(), initial, Mode::AS_HOST);
        }
        self.children(at).collect::<Vec<_>>().into_iter().for_each(|child| self.restore_initial(child));
    }
}

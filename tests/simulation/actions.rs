//! What can happen in one step, chosen at random.

use fastrand::Rng;
use mannerly::{Edit, ErrorKind, Path, Value};

use crate::description::Shape;
use crate::generate::{self, one_in};
use crate::model::{ROOT, Values, Writer};

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Only ever the first.
    Open(#[expect(dead_code, reason = "shown when a schedule fails")] Value),
    Edit(Change),
    Batch(Vec<Change>),
    /// Sets the current model with one place changed.
    SetModel(Path, Value),
    HostSet(Path, Value),
    HostError(Path),
    Touch(Path),
    Undo,
    Redo,
    Reset,
    Retry,
    /// With the empty path, the host's data has changed too.
    Invalidate(Path),
    Submit {
        step: Option<usize>,
    },
    DropSubmit,
    Wait {
        milliseconds: u64,
    },
    Answer {
        which: usize,
        fails: bool,
    },
    /// An answer is on its way while the action happens.
    Race(Box<Action>),
    /// Answers every call until the instance has settled.
    Drain,
}

#[derive(Clone, Debug)]
pub(crate) enum Change {
    Set(Path, Value),
    Insert(Path, usize, Value),
    Remove(Path),
    Move(Path, usize),
}

impl Change {
    pub(crate) fn to_edit(&self) -> Edit {
        match self {
            Self::Set(path, value) => Edit::set(path, value),
            Self::Insert(list, index, value) => Edit::insert_row(list, *index, value),
            Self::Remove(row) => Edit::remove_row(row),
            Self::Move(row, to) => Edit::move_row(row, *to),
        }
    }

    pub(crate) fn apply(&self, values: &mut Values<'_>) -> Result<(), ErrorKind> {
        match self {
            Self::Set(path, value) => values.set(path.as_str(), value, Writer::Person),
            Self::Insert(list, index, value) => values.insert_row(list.as_str(), *index, value),
            Self::Remove(row) => values.move_row(row.as_str(), None),
            Self::Move(row, to) => values.move_row(row.as_str(), Some(*to)),
        }
    }
}

pub(crate) struct Chooser {
    pub(crate) rng: Rng,
    /// One part of a value in so many is absent, null or mistyped.
    pub(crate) odds: u32,
    pub(crate) host_writes: bool,
    /// People go back to the field that they were in.
    last: usize,
}

impl Chooser {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { odds: [4, 8, 30][rng.usize(..3)], host_writes: one_in(&mut rng, 3), rng, last: ROOT }
    }

    pub(crate) fn action(&mut self, values: &Values<'_>, has_calls: bool) -> Action {
        if has_calls && one_in(&mut self.rng, 3) {
            return Action::Answer { which: self.rng.usize(..64), fails: one_in(&mut self.rng, 5) };
        }
        let node = self.node(values);
        let path = self.path(values, node);
        match self.rng.u32(..50) {
            0..3 => Action::Batch((0..self.rng.usize(2..5)).map(|_| self.change(values)).collect()),
            3..5 => Action::SetModel(values.path_by_index(node), self.value(values, node)),
            5..10 if self.host_writes => Action::HostSet(path, self.value(values, node)),
            // When a computed value changes is the instance's own affair.
            10 if !values.form.has_computed_within(values.nodes[node].spec) => Action::HostError(path),
            11 => Action::Touch(path),
            12..17 => Action::Undo,
            17..19 => Action::Redo,
            19 => Action::Reset,
            20 => Action::Retry,
            21 => Action::Invalidate(if self.rng.bool() { path } else { Path::root() }),
            22..24 => Action::Submit { step: self.rng.choice(0..values.form.steps.len()).filter(|_| self.rng.bool()) },
            24 if one_in(&mut self.rng, 3) => Action::DropSubmit,
            25..28 => Action::Wait { milliseconds: [10, 20, 50][self.rng.usize(..3)] },
            28..30 => Action::Drain,
            30..33 if has_calls => Action::Race(Box::new(Action::Edit(self.change(values)))),
            _ => Action::Edit(self.change(values)),
        }
    }

    fn change(&mut self, values: &Values<'_>) -> Change {
        let node = self.node(values);
        let list = values.ancestry(node).find(|outer| values.spec(*outer).shape == Shape::List);
        let Some(list) = list.filter(|_| self.rng.bool()) else {
            return Change::Set(self.path(values, node), self.value(values, node));
        };
        let rows = &values.nodes[list].children;
        let beyond = usize::from(one_in(&mut self.rng, 10));
        match (self.rng.u32(..3), self.rng.choice(rows)) {
            (0, Some(row)) => Change::Remove(self.path(values, *row)),
            (1, Some(row)) => Change::Move(self.path(values, *row), self.rng.usize(..rows.len()) + beyond),
            _ => {
                let value = generate::value(&mut self.rng, values.form, values.spec(list).inside[0], self.odds);
                Change::Insert(self.path(values, list), self.rng.usize(..=rows.len()) + beyond, value)
            }
        }
    }

    fn node(&mut self, values: &Values<'_>) -> usize {
        if self.last == ROOT || !values.is_live(self.last) || !one_in(&mut self.rng, 3) {
            self.last = self.rng.choice(values.fields()).unwrap();
        }
        self.last
    }

    fn path(&mut self, values: &Values<'_>, node: usize) -> Path {
        if self.rng.bool() { values.nodes[node].path.clone() } else { values.path_by_index(node) }
    }

    fn value(&mut self, values: &Values<'_>, node: usize) -> Value {
        generate::value(&mut self.rng, values.form, values.nodes[node].spec, self.odds)
    }
}

//! What a person does to an instance.

use std::time::Duration;

use mannerly::{Edit, Instance, Value};

#[derive(Clone, Debug)]
pub(super) enum Action {
    Edit(Change),
    Batch(Vec<Change>),
    Undo,
    Redo,
    Reset,
    /// Lets so many milliseconds pass, in which some slow calls end.
    Wait(u64),
}

/// An edit. Its path names rows by index.
#[derive(Clone, Debug)]
pub(super) enum Change {
    Set(String, Value),
    Unset(String),
    Insert(String, usize, Value),
    Remove(String),
    Move(String, usize),
}

impl Action {
    /// An edit may be refused, as when it would change a readonly field. Nothing has changed then.
    pub(super) async fn apply(&self, instance: &Instance) {
        match self {
            // Not as a batch of one, since a lone `set` takes a path of its own through the engine.
            Self::Edit(Change::Set(path, value)) => _ = instance.set(path, value.clone()),
            Self::Edit(change) => _ = instance.batch([change.to_edit()]),
            Self::Batch(changes) => _ = instance.batch(changes.iter().map(Change::to_edit)),
            Self::Undo => _ = instance.undo(),
            Self::Redo => _ = instance.redo(),
            Self::Reset => instance.reset(),
            Self::Wait(milliseconds) => tokio::time::sleep(Duration::from_millis(*milliseconds)).await,
        }
    }

    pub(super) fn changes(&self) -> &[Change] {
        match self {
            Self::Edit(change) => std::slice::from_ref(change),
            Self::Batch(changes) => changes,
            Self::Undo | Self::Redo | Self::Reset | Self::Wait(_) => &[],
        }
    }
}

impl Change {
    fn to_edit(&self) -> Edit {
        match self {
            Self::Set(path, value) => Edit::set(path, value.clone()),
            Self::Unset(path) => Edit::unset(path),
            Self::Insert(list, index, value) => Edit::insert_row(list, *index, value.clone()),
            Self::Remove(row) => Edit::remove_row(row),
            Self::Move(row, to) => Edit::move_row(row, *to),
        }
    }
}

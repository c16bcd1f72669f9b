//! The tree that both formats are read into.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Position, SourceError};
use crate::Error;
use crate::value::{Text, Value};

/// A value in a file, and where it starts. Clones share their contents.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) position: Position,
    pub(crate) content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// Null, a boolean, a number or text.
    Scalar(Value),
    Sequence(Arc<[Node]>),
    /// In the order of the file, with no key twice.
    Mapping(Arc<[Entry]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) key: Text,
    /// Where the key starts.
    pub(crate) position: Position,
    pub(crate) value: Node,
}

impl Node {
    /// The same without positions or the order of keys.
    pub(crate) fn to_value(&self) -> Value {
        match &self.content {
            Content::Scalar(value) => value.clone(),
            Content::Sequence(items) => Value::List(items.iter().map(Self::to_value).collect()),
            Content::Mapping(entries) => {
                Value::Map(entries.iter().map(|entry| (entry.key.clone(), entry.value.to_value())).collect())
            }
        }
    }
}

/// The keys of `entries`, if none stands twice.
pub(super) fn distinct_keys(entries: &[Entry]) -> Result<HashSet<&Text>, SourceError> {
    let mut keys = HashSet::with_capacity(entries.len());
    match entries.iter().find(|entry| !keys.insert(&entry.key)) {
        Some(Entry { key, position, .. }) => Err(position.refuse(stands_twice(key))),
        None => Ok(keys),
    }
}

pub(super) fn stands_twice(key: &str) -> Error {
    Error::bad_request(format_args!("the key `{key:.200}` stands twice"))
}

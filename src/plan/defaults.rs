//! What defaults give each field, after cleaning. Nothing else interprets a declared default.

use std::collections::HashSet;

use foldhash::HashMap;

use super::FieldId;
use crate::value::Value;

/// Only a field that some default reaches has an entry.
#[derive(Default)]
pub(crate) struct Defaults(pub(crate) HashMap<FieldId, FieldDefault>);

#[derive(Default)]
pub(crate) struct FieldDefault {
    /// What is written in place of an absent value: the field's own default as it is declared, or as its expression
    /// came out. It is cleaned on its way in, like any other value.
    pub(crate) declared: Value,
    /// What the field holds in a new form or row of which nothing was given. A default around it wins over its own.
    pub(crate) effective: Value,
    /// Every clean value that a default can give it: its own, an object's, or that of a row in a list's.
    pub(crate) given: HashSet<Value>,
    /// For a list or a map, the most rows among those.
    pub(crate) most_rows: usize,
}

impl Defaults {
    #[inline]
    pub(crate) fn of(&self, field: FieldId) -> Option<&FieldDefault> {
        if self.0.is_empty() { None } else { self.0.get(&field) }
    }

    /// Whether the clean value is one that nobody had to enter.
    #[inline]
    pub(crate) fn give(&self, field: FieldId, value: &Value) -> bool {
        self.of(field).is_some_and(|default| default.given.contains(value))
    }
}

//! The schemas that all apply to one field, each with the keywords that no step has taken yet.

use super::Importer;
use super::keywords::Types;
use crate::definition::spot::{Loaded, Spot};

pub(super) struct Part<'a> {
    pub(super) schema: Spot<'a>,
    pub(super) left: Vec<Spot<'a>>,
}

impl<'a> Part<'a> {
    pub(super) fn get(&self, key: &str) -> Option<Spot<'a>> {
        self.left.iter().find(|keyword| keyword.key() == key).cloned()
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.left.iter().any(|keyword| keyword.key() == key)
    }

    pub(super) fn take(&mut self, key: &str) -> Option<Spot<'a>> {
        let at = self.left.iter().position(|keyword| keyword.key() == key)?;
        Some(self.left.remove(at))
    }
}

/// The first of the parts' annotations of this name, which is the one nearest to the field.
pub(super) fn annotation<'a>(parts: &[Part<'a>], key: &str) -> Option<Spot<'a>> {
    parts.iter().find_map(|part| part.schema.get(key))
}

impl<'a> Importer<'a> {
    /// Adds `schema`, and what it includes by `$ref`, by `allOf`, or as the one alternative to null.
    /// [`allows_null`](Self::allows_null) has walked these already, so they end.
    pub(super) fn gather(&mut self, schema: &Spot<'a>, parts: &mut Vec<Part<'a>>) -> Loaded {
        let mut part = Part { schema: schema.clone(), left: self.document.assertions(schema)? };
        let mut included = Vec::new();
        if let Some(reference) = part.get("$ref") {
            let target = self.document.follow(schema, &reference)?;
            if !self.enclosing.contains(&target.address()) {
                part.take("$ref");
                included.push(target);
            }
        }
        if let Some(all) = part.take("allOf") {
            included.extend(all.items()?);
        }
        for key in ["anyOf", "oneOf"] {
            let mut alternatives = part.get(key).map_or(Ok(Vec::new()), |list| list.items())?;
            alternatives.retain(|alternative| !self.is_only_null(alternative));
            if alternatives.len() == 1 {
                part.take(key);
                included.extend(alternatives);
            }
        }
        parts.push(part);
        included.iter().try_for_each(|inner| self.gather(inner, parts))
    }

    pub(super) fn is_only_null(&self, schema: &Spot<'a>) -> bool {
        let names_null = |keyword: &Spot<'_>| keyword.key() == "type" && Types::named(keyword) == Ok(Types::NULL);
        self.document.assertions(schema).is_ok_and(|keywords| keywords.iter().any(names_null))
    }
}

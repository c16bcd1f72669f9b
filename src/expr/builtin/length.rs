use std::cmp::Ordering;

use unicode_segmentation::UnicodeSegmentation;

use super::text_of;
use crate::message::Issue;
use crate::value::Value;

/// What the length of text is counted in. Lists count their items, and maps their entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// Characters as people see them: an emoji is one.
    #[default]
    Graphemes,
    /// Unicode scalar values, as JSON Schema and most databases count.
    Chars,
    /// UTF-16 code units, as JavaScript counts.
    Utf16,
    /// Bytes of UTF-8.
    Bytes,
}

#[derive(Clone, Copy)]
pub(crate) struct Length {
    /// Besides being equal to the bound, how else a length may compare with it.
    pub(crate) or: Ordering,
    pub(crate) bound: usize,
    pub(crate) unit: Unit,
}

impl Length {
    #[inline]
    pub(super) fn holds(self, value: &Value) -> bool {
        // No unit gives more than the number of bytes.
        if self.or == Ordering::Less && value.as_str().is_some_and(|text| text.len() <= self.bound) {
            return true;
        }
        length_of(value, self.unit).is_some_and(|length| length == self.bound || length.cmp(&self.bound) == self.or)
    }

    /// Adds the length that was found, and the wording for what was counted.
    pub(super) fn describe(self, issue: Issue, value: Option<&Value>) -> Issue {
        let issue = issue.with_param("actual", value.and_then(|value| length_of(value, self.unit)));
        match value {
            Some(Value::List(_) | Value::Map(_)) => issue.with_variant("items"),
            _ if self.unit == Unit::Bytes => issue.with_variant("bytes"),
            _ => issue,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self.or {
            Ordering::Less => "length_at_most",
            Ordering::Equal => "length_of",
            Ordering::Greater => "length_at_least",
        }
    }
}

/// Text is counted in `unit`, a list in items and a map in entries. Nothing else has a length.
pub(in crate::expr) fn length_of(value: &Value, unit: Unit) -> Option<usize> {
    match value {
        Value::List(items) => Some(items.len()),
        Value::Map(entries) => Some(entries.len()),
        other => text_of(other).map(|text| match unit {
            Unit::Bytes => text.len(),
            // The one cluster of several ASCII bytes is CR LF.
            _ if text.is_ascii() && !text.contains('\r') => text.len(),
            Unit::Graphemes => text.graphemes(true).count(),
            Unit::Chars => text.chars().count(),
            Unit::Utf16 => text.encode_utf16().count(),
        }),
    }
}

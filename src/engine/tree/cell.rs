//! What is kept for one field.

use super::Facts;
use crate::expr::{Finding, Status};
use crate::message::Issue;
use crate::plan::FieldPlan;
use crate::spec::Visibility;
use crate::value::{Map, Text, Value};

#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) entry: Entry,
    /// As the host gave it.
    pub(crate) initial: Entry,
    pub(crate) findings: FindingCounts,
    /// The driver's own number for the field's subscribers, or 0.
    pub(crate) watcher: u32,
    /// As they are counted in its container's tally.
    pub(crate) facts: Facts,
    pub(crate) flags: Flags,
    pub(crate) visibility: Visibility,
}

/// How many rules report on a field, by what they say.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FindingCounts {
    failed: u32,
    pending: u32,
    invalid: u32,
    with_issues: u32,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const TOUCHED = 1;
        const EDITED = 1 << 1;
        /// Listed in the outbox, among the changes that the driver has yet to see.
        const CHANGED = 1 << 2;
        /// Out of date in the model that was last handed out.
        const STALE = 1 << 3;
        /// The current edit has saved its entry already.
        const JOURNALED = 1 << 4;
        const HOST_ISSUE = 1 << 5;
        /// One of the host's issues is no mere warning.
        const HOST_ERROR = 1 << 6;
        /// A container that counts as absent.
        const ABSENT = 1 << 7;
        /// An object whose fields go unchecked: it is absent, null or mistyped.
        const CLOSED = 1 << 8;
        /// The two above, which follow from a container's facts.
        const PRESENCE = Self::ABSENT.bits() | Self::CLOSED.bits();
        /// A computed value that is on its way.
        const VALUE_PENDING = 1 << 9;
        /// A computed value that could not be had.
        const VALUE_FAILED = 1 << 10;
    }
}

/// What was written to a field.
///
/// A container's contents are in the cells inside it, so its own value only says how it was given: absent, null, or
/// `true`. An object that keeps undeclared keys holds those instead.
#[derive(Clone, Default)]
pub(crate) struct Entry {
    /// Clean, and absent if it is faulty.
    pub(crate) value: Value,
    pub(crate) notes: Option<Box<Notes>>,
}

#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) entered: Value,
    /// Whether that came through the client's converters, as the host's values and a whole model do not.
    pub(crate) is_converted: bool,
    /// What the converters made of it, before any cleaning.
    pub(crate) decoded: Value,
    /// Whether it failed to decode or has the wrong type, which `issues` then says.
    pub(crate) is_faulty: bool,
    pub(crate) issues: Vec<Issue>,
    /// Why the host's code could not clean it.
    pub(crate) failure: Option<Text>,
    /// What a `one_of` submits, where its alternative renames or changes the clean value.
    pub(crate) submitted: Option<Value>,
    /// Whether it is a computed value that did not fit.
    pub(crate) has_overflowed: bool,
}

impl FindingCounts {
    /// Counts a finding with a `sign` of 1, or takes it back with -1.
    #[inline(always)]
    pub(crate) fn count(&mut self, finding: &Finding, sign: i32) {
        let count = |count: &mut u32| *count = count.wrapping_add_signed(sign);
        match finding.status {
            Status::Valid => {}
            Status::Failed => count(&mut self.failed),
            Status::Pending => count(&mut self.pending),
            Status::Invalid => count(&mut self.invalid),
        }
        if !finding.issues.is_empty() {
            count(&mut self.with_issues);
        }
    }
}

impl Notes {
    /// Whether there is more to keep than how the value was spelt.
    pub(crate) fn says_more_than_entered(&self) -> bool {
        !self.issues.is_empty() || self.failure.is_some() || self.submitted.is_some()
    }
}

impl Cell {
    pub(crate) const EMPTY: Self = Self {
        entry: Entry { value: Value::Absent, notes: None },
        initial: Entry { value: Value::Absent, notes: None },
        findings: FindingCounts { failed: 0, pending: 0, invalid: 0, with_issues: 0 },
        watcher: 0,
        facts: Facts::empty(),
        flags: Flags::empty(),
        visibility: Visibility::Normal,
    };

    #[inline]
    pub(crate) fn is_active(&self) -> bool {
        self.visibility == Visibility::Normal
    }

    /// For the form's own object: whether it holds its fields and no more, and always has. It is then never absent.
    #[inline(always)]
    pub(crate) fn is_ordinary_root(&self) -> bool {
        !self.flags.intersects(Flags::PRESENCE) && self.entry.beyond_fields().or(self.initial.beyond_fields()).is_none()
    }

    /// What rules and the host have found on the field itself.
    #[inline(always)]
    pub(crate) fn found(&self) -> Facts {
        let FindingCounts { failed, pending, invalid, with_issues } = self.findings;
        let mut found = Facts::FAILED.when(failed > 0)
            | Facts::PENDING.when(pending > 0)
            | Facts::INVALID.when(invalid > 0)
            | Facts::HAS_ISSUES.when(with_issues > 0);
        if self.flags.contains(Flags::HOST_ISSUE) && self.is_active() {
            found |= Facts::HAS_ISSUES | Facts::INVALID.when(self.flags.contains(Flags::HOST_ERROR));
        }
        found
    }
}

impl Entry {
    /// That of a container which is there.
    pub(crate) const GIVEN: Self = Self { value: Value::Bool(true), notes: None };

    /// That of an object which is there, with the undeclared keys that it keeps.
    pub(crate) fn given(undeclared: Map) -> Self {
        if undeclared.is_empty() { Self::GIVEN } else { Self::of(undeclared.into()) }
    }

    pub(crate) fn overflowed() -> Self {
        let notes =
            Notes { is_faulty: true, has_overflowed: true, issues: vec![Issue::new("overflow")], ..Notes::default() };
        Self { value: Value::Absent, notes: Some(Box::new(notes)) }
    }

    #[inline]
    pub(crate) fn of(value: Value) -> Self {
        Self { value, notes: None }
    }

    pub(crate) fn faulty(entered: Value, issue: Issue) -> Self {
        Self {
            value: Value::Absent,
            notes: Some(Box::new(Notes { entered, is_faulty: true, issues: vec![issue], ..Notes::default() })),
        }
    }

    #[inline]
    pub(crate) fn is_faulty(&self) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.is_faulty)
    }

    /// Whether there is nothing, not even something unreadable.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        self.value.is_absent() && !self.is_faulty()
    }

    /// Whether the host's code has raised an issue as it cleaned the value, or has failed.
    pub(crate) fn has_raised(&self) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.says_more_than_entered())
    }

    /// For an object's entry: the undeclared keys that it keeps.
    pub(crate) fn undeclared(&self) -> Map {
        self.value.as_map().cloned().unwrap_or_default()
    }

    /// For a container's entry: what it holds that the fields inside do not show. That is null, a value of the wrong
    /// type, or undeclared keys.
    #[inline]
    pub(crate) fn beyond_fields(&self) -> Option<&Value> {
        Some(self.best()).filter(|value| self.is_faulty() || !matches!(value, Value::Absent | Value::Bool(_)))
    }

    /// For a container's entry: whether it is there, and neither null nor of the wrong type.
    #[inline]
    pub(crate) fn is_given(&self) -> bool {
        matches!(self.value, Value::Bool(_) | Value::Map(_))
    }

    #[inline(always)]
    pub(crate) fn plainly_passes(&self, field: &FieldPlan) -> bool {
        self.notes.is_none() && field.plainly_accepts(&self.value)
    }

    #[inline]
    pub(crate) fn entered(&self) -> &Value {
        self.notes.as_ref().map_or(&self.value, |notes| &notes.entered)
    }

    /// The clean value, or what was entered if there is none.
    #[inline]
    pub(crate) fn best(&self) -> &Value {
        if self.is_faulty() { self.entered() } else { &self.value }
    }

    /// Whether the values are equal, however they are written. A container that is there is not a mistyped `true`.
    pub(crate) fn holds_the_same(&self, other: &Self) -> bool {
        self.best() == other.best() && self.is_faulty() == other.is_faulty()
    }

    /// Whether rules would see no difference.
    #[inline(always)]
    pub(crate) fn means_the_same(&self, other: &Self) -> bool {
        if self.notes.is_none() && other.notes.is_none() {
            return self.value.is_identical(&other.value);
        }
        self.best().is_identical(other.best()) && self.raised() == other.raised()
    }

    #[cold]
    fn raised(&self) -> (bool, &[Issue], Option<&Text>) {
        self.notes.as_ref().map_or((false, &[], None), |notes| (notes.is_faulty, &notes.issues, notes.failure.as_ref()))
    }

    #[inline]
    pub(crate) fn is_identical(&self, other: &Self) -> bool {
        self.means_the_same(other) && self.entered().is_identical(other.entered())
    }
}

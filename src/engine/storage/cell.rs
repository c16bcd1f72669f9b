use super::Shares;
use crate::form::plan::FieldPlan;
use crate::message::Issue;
use crate::rule::Visibility;
use crate::value::{Text, Value};

#[derive(Clone, Default)]
pub(crate) struct Cell {
    pub(crate) entry: Entry,
    /// As the host gave it.
    pub(crate) initial: Entry,
    /// How many rules report on the field as failed, as pending, as invalid, and with any issue.
    pub(crate) findings: [u32; 4],
    /// The driver's own number for the field's subscribers, or 0.
    pub(crate) watcher: u32,
    /// What the field last added to its parent's tally.
    pub(crate) shares: Shares,
    pub(crate) flags: Flags,
    pub(crate) visibility: Visibility,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const TOUCHED = 1;
        const EDITED = 1 << 1;
        /// Listed among the changes that the driver has yet to see.
        const CHANGED = 1 << 2;
        /// The current edit has saved its entry already.
        const JOURNALED = 1 << 3;
        const HOST_ISSUES = 1 << 4;
        /// A container that counts as absent.
        const ABSENT = 1 << 5;
        /// An object whose fields go unchecked.
        const CLOSED = 1 << 6;
        /// A computed value that is on its way.
        const AWAITED = 1 << 7;
        /// A computed value that could not be had.
        const LOST = 1 << 8;
        /// Out of date in the model that was last handed out.
        const STALE = 1 << 9;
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
}

impl Cell {
    #[inline]
    pub(crate) fn is_active(&self) -> bool {
        self.visibility == Visibility::Normal
    }
}

impl Entry {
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
    #[inline]
    pub(crate) fn means_the_same(&self, other: &Self) -> bool {
        fn raised(entry: &Entry) -> (bool, &[Issue], Option<&Text>) {
            entry
                .notes
                .as_ref()
                .map_or((false, &[], None), |notes| (notes.is_faulty, &notes.issues, notes.failure.as_ref()))
        }
        if self.notes.is_none() && other.notes.is_none() {
            return self.value.is_identical(&other.value);
        }
        self.best().is_identical(other.best()) && raised(self) == raised(other)
    }

    #[inline]
    pub(crate) fn is_identical(&self, other: &Self) -> bool {
        self.means_the_same(other) && self.entered().is_identical(other.entered())
    }
}

//! How a compiled expression names what it reads.

use crate::value::Path;

/// A field's position in its plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FieldId(pub(crate) u32);

/// A running total's position in its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TotalId(pub(crate) u32);

/// One field that a rule reads.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Input {
    pub(crate) field: FieldId,
    pub(crate) extent: Extent,
    /// A place inside a field that is one value, such as a map.
    pub(crate) within: Path,
    /// Whether it stands in rows that are not the rule's own, and so is read as a list.
    pub(crate) ranges: bool,
}

/// How much of a field a rule depends on. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    Visibility,
    /// Whether a container is there, and the number of its rows.
    Length,
    /// Which rows it has, and their order.
    Order,
    Whole,
}

impl FieldId {
    pub(crate) const ROOT: Self = Self(0);
}

impl Input {
    pub(crate) fn new(field: FieldId, extent: Extent) -> Self {
        Self { field, extent, within: Path::root(), ranges: false }
    }
}

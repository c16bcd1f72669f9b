//! Where an instance keeps its values: a frame for the root and for each row, with a cell for each field.

mod cell;
mod doubts;
mod frame;
mod lifecycle;
mod locate;
mod shadows;
mod shares;
mod tally;

pub(super) use self::cell::{Cell, Entry, Flags, Notes};
pub(super) use self::doubts::Doubts;
pub(super) use self::frame::{Frame, Gate, Label};
pub(super) use self::tally::{Shares, Tally};
use crate::form::plan::{FieldId, RuleId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FrameId(u32);

impl FrameId {
    pub(crate) const ROOT: Self = Self(0);
}

/// One field of one frame. It stays the same wherever its row moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Loc {
    pub(crate) frame: FrameId,
    pub(crate) field: FieldId,
}

impl Loc {
    pub(crate) const ROOT: Self = Self { frame: FrameId::ROOT, field: FieldId::ROOT };

    /// Another field of the same frame.
    pub(crate) fn beside(self, field: FieldId) -> Self {
        Self { field, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleLoc {
    pub(crate) frame: FrameId,
    pub(crate) rule: RuleId,
}

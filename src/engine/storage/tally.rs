//! The facts about a field that its container counts.

use crate::predicate::Status;

bitflags::bitflags! {
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct Shares: u16 {
        const FAILED = 1;
        const PENDING = 1 << 1;
        const INVALID = 1 << 2;
        /// Has an issue, if only a warning.
        const NOTED = 1 << 3;
        /// What rules and the host have found.
        const FOUND = (1 << 4) - 1;
        const DIRTY = 1 << 4;
        /// A condition on it is pending.
        const UNDECIDED = 1 << 5;
        /// A condition on it has failed.
        const UNDECIDABLE = 1 << 6;
        /// A computed value is on its way.
        const AWAITED = 1 << 7;
        /// A computed value could not be had.
        const LOST = 1 << 8;
        /// A container has these if any field inside does. The rest speak of one field only.
        const INHERITED = (1 << 9) - 1;

        /// Neither absent nor `""`.
        const FILLED = 1 << 9;
        /// Filled with something other than its default.
        const CUSTOM = 1 << 10;
        /// Required and not filled.
        const MISSING = 1 << 11;
        /// Stays in its container's clean value.
        const KEPT = 1 << 12;
        const HIDDEN = 1 << 13;
        const INACTIVE = 1 << 14;
        /// A disabled row of the host's, which conditions still see.
        const AS_GIVEN = 1 << 15;
    }
}

impl Shares {
    #[inline]
    pub(crate) fn status(self) -> Status {
        match self {
            _ if self.contains(Self::INVALID) => Status::Invalid,
            _ if self.contains(Self::PENDING) => Status::Pending,
            _ if self.contains(Self::FAILED) => Status::Failed,
            _ => Status::Valid,
        }
    }

    pub(super) fn of_condition(status: Status) -> Self {
        Self::UNDECIDED.when(status == Status::Pending) | Self::UNDECIDABLE.when(status == Status::Failed)
    }

    /// What slow conditions add to the status of a form or a step.
    pub(crate) fn status_of_conditions(self) -> Status {
        self.unsettled(Self::UNDECIDED, Self::UNDECIDABLE)
    }

    /// What computed values make of a rule that reads them.
    #[inline]
    pub(crate) fn status_of_values(self) -> Status {
        self.unsettled(Self::AWAITED, Self::LOST)
    }

    #[inline]
    fn unsettled(self, pending: Self, failed: Self) -> Status {
        match self {
            _ if self.contains(pending) => Status::Pending,
            _ if self.contains(failed) => Status::Failed,
            _ => Status::Valid,
        }
    }

    #[inline]
    pub(super) fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::empty() }
    }
}

/// How many fields have each share.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    counts: [u32; 16],
    any: Shares,
}

impl Tally {
    #[inline]
    pub(super) fn replace(&mut self, old: Shares, new: Shares) {
        let mut differing = (old ^ new).bits();
        while differing != 0 {
            let bit = differing.trailing_zeros();
            let (share, count) = (Shares::from_bits_retain(1 << bit), &mut self.counts[bit as usize]);
            *count = if new.contains(share) { *count + 1 } else { *count - 1 };
            self.any.set(share, *count > 0);
            differing &= differing - 1;
        }
    }

    pub(crate) fn count(&self, share: Shares) -> usize {
        self.counts[share.bits().trailing_zeros() as usize] as usize
    }

    /// The shares that at least one field has.
    pub(crate) fn any(&self) -> Shares {
        self.any
    }
}

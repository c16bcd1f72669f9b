//! The facts about a field that its container counts. So a container's status visits none of its fields.

use crate::expr::{Open, Status};
use crate::spec::Visibility;

bitflags::bitflags! {
    /// Worked out in `read/facts.rs`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Facts: u16 {
        const FAILED = 1;
        const PENDING = 1 << 1;
        const INVALID = 1 << 2;
        /// Has an issue, if only a warning.
        const HAS_ISSUES = 1 << 3;
        /// The four above, which are what rules and the host have found.
        const FOUND = (1 << 4) - 1;
        const DIRTY = 1 << 4;
        const CONDITION_PENDING = 1 << 5;
        const CONDITION_FAILED = 1 << 6;
        /// A computed value is on its way.
        const VALUE_PENDING = 1 << 7;
        /// A computed value could not be had.
        const VALUE_FAILED = 1 << 8;
        /// A container has those above if any field inside does. The rest speak of one field only.
        const INHERITED = (1 << 9) - 1;

        /// Neither absent nor `""`.
        const FILLED = 1 << 9;
        /// Filled with something that no default gives.
        const CUSTOM = 1 << 10;
        /// Required and not filled.
        const MISSING = 1 << 11;
        /// Stays in its container's clean value. An active row without this is *dropped*.
        const KEPT = 1 << 12;
        const HIDDEN = 1 << 13;
        const INACTIVE = 1 << 14;
        /// A disabled row of the host's, which conditions still see.
        const AS_GIVEN = 1 << 15;
    }
}

impl Facts {
    #[inline]
    pub(crate) fn status(self) -> Status {
        if self.contains(Self::INVALID) {
            return Status::Invalid;
        }
        self.open(Self::PENDING, Self::FAILED).map_or(Status::Valid, Open::status)
    }

    pub(crate) fn of_condition(open: Option<Open>) -> Self {
        match open {
            None => Self::empty(),
            Some(Open::Pending) => Self::CONDITION_PENDING,
            Some(Open::Failed) => Self::CONDITION_FAILED,
        }
    }

    /// What slow conditions add to the status of a form or a step.
    pub(crate) fn open_condition(self) -> Option<Open> {
        self.open(Self::CONDITION_PENDING, Self::CONDITION_FAILED)
    }

    /// What computed values make of a rule that reads them.
    #[inline]
    pub(crate) fn open_value(self) -> Option<Open> {
        self.open(Self::VALUE_PENDING, Self::VALUE_FAILED)
    }

    /// The status of fields together with that of the conditions on them.
    pub(crate) fn status_with_conditions(self) -> Status {
        self.status().max(self.open_condition().map_or(Status::Valid, Open::status))
    }

    #[inline]
    fn open(self, pending: Self, failed: Self) -> Option<Open> {
        if self.contains(pending) { Some(Open::Pending) } else { self.contains(failed).then_some(Open::Failed) }
    }

    /// These facts if `holds`, and else none.
    #[inline]
    pub(crate) fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::empty() }
    }
}

/// How many of a container's fields have each fact.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tally {
    counts: [u32; 16],
    any: Facts,
}

impl Tally {
    /// One field's facts have changed.
    #[inline]
    pub(crate) fn replace(&mut self, old: Facts, new: Facts) {
        let mut differing = (old ^ new).bits();
        while differing != 0 {
            let bit = differing.trailing_zeros();
            let fact = Facts::from_bits_retain(1 << bit);
            let count = &mut self.counts[bit as usize];
            *count = if new.contains(fact) { *count + 1 } else { *count - 1 };
            self.any.set(fact, *count > 0);
            differing &= differing - 1;
        }
    }

    pub(crate) fn count(&self, fact: Facts) -> usize {
        debug_assert_eq!(fact.bits().count_ones(), 1, "each fact has a count of its own");
        self.counts[fact.bits().trailing_zeros() as usize] as usize
    }

    /// Hidden if all the `counted` fields are, and disabled if all are inactive.
    pub(crate) fn visibility_of_all(&self, counted: usize) -> Visibility {
        if self.count(Facts::HIDDEN) == counted {
            Visibility::Hidden
        } else if self.count(Facts::INACTIVE) == counted {
            Visibility::Disabled
        } else {
            Visibility::Normal
        }
    }

    /// The facts that at least one field has.
    #[inline]
    pub(crate) fn any(&self) -> Facts {
        self.any
    }
}

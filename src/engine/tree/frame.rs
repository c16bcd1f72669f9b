//! What is kept for the root of an instance, and for each row.

use std::cell::RefCell;

use foldhash::HashMap;

use super::{Cell, FrameId, RuleState, Tally};
use crate::expr::{Open, Total};
use crate::plan::TemplateId;
use crate::value::{List, Path, Text};

#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) template: TemplateId,
    /// Tells it from others that have had its place in the table.
    pub(crate) serial: u64,
    pub(crate) parent: FrameId,
    /// The row's id, which its list never gives to another.
    pub(crate) id: u32,
    pub(crate) label: Option<Box<Label>>,
    /// Changed by [`Tree::set_life`](super::Tree::set_life) alone.
    pub(crate) life: Life,
    /// Whether it stands in its list. An edit changes this at once, and `life` follows when the edit is committed.
    pub(crate) is_linked: bool,
    /// How many records of the history, and lists of initial rows, name it. It is freed once it has neither a hold
    /// nor a link.
    pub(super) holds: u32,
    /// Where it stands among the rows that the host gave, from 1. It is 0 for a row of the person's.
    pub(crate) host_position: u32,
    /// Where it stands among the rows that would be submitted, from 1, or else 0. Kept only if a rule reads it.
    pub(crate) position: u32,
    pub(crate) cells: Box<[Cell]>,
    /// `None` for a rule with nothing to say, as most have.
    pub(super) rules: Box<[Option<Box<RuleState>>]>,
    pub(super) containers: Box<[Container]>,
    pub(crate) gates: Box<[Gate]>,
    pub(crate) totals: Box<[Total]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Life {
    /// Its place in the table is unused.
    #[default]
    Free,
    /// The current edit has made it. No rule has seen it, and there is nothing in it to journal.
    New,
    /// It is linked, and so is each row around it. Its rules run and its fields count.
    InPlay,
    /// It was removed, and lives on while undo or reset could bring it back.
    Removed,
    /// Removed, but its conditions still run: see `settle/shadows.rs`.
    Shadow,
}

pub(crate) enum Label {
    /// A map's key.
    Key(Text),
    /// Where the item stood inside its list before that was flattened.
    Entered(Path),
}

/// What a container has besides its cell.
#[derive(Default)]
pub(super) struct Container {
    pub(super) tally: Tally,
    pub(super) rows: Option<Box<Rows>>,
}

#[derive(Default)]
pub(crate) struct Rows {
    pub(crate) order: Vec<FrameId>,
    /// As the host gave them. Each has a hold for that.
    pub(crate) initial: Vec<FrameId>,
    /// Whether `order` differs from `initial`.
    pub(crate) is_rearranged: bool,
    /// Changes whenever `order` does, so that a reader need not compare ten thousand ids after each keystroke.
    pub(crate) version: u64,
    /// Empty in a one-shot check, where nobody names a row.
    pub(crate) by_id: HashMap<u32, FrameId>,
    pub(crate) next_id: u32,
    /// How many rows were kept, and how many read as given, when the list's readers last heard. A move runs none.
    pub(crate) announced: [usize; 2],
    /// A cache of as many nulls as there are rows, for rules that read only the length.
    pub(crate) outline: RefCell<Option<List>>,
}

/// One condition as the fields of a frame see it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Gate {
    /// For how many rows the condition holds, is pending and has failed.
    pub(crate) holding: u32,
    pub(crate) pending: u32,
    pub(crate) failed: u32,
    /// The last verdict.
    pub(crate) holds: Option<bool>,
    /// Why that is out of date, if it is.
    pub(crate) open: Option<Open>,
}

impl Frame {
    #[inline]
    pub(crate) fn is_in_play(&self) -> bool {
        self.life == Life::InPlay
    }

    pub(crate) fn is_hosts(&self) -> bool {
        self.host_position > 0
    }
}

impl Gate {
    /// Counts a row's result with a `sign` of 1, or takes it back with -1.
    pub(crate) fn count(&mut self, holds: Result<bool, Open>, sign: i32) {
        let rows = match holds {
            Ok(false) => return,
            Ok(true) => &mut self.holding,
            Err(Open::Pending) => &mut self.pending,
            Err(Open::Failed) => &mut self.failed,
        };
        *rows = rows.wrapping_add_signed(sign);
    }
}

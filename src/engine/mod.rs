//! The state machine. It takes edits, answers and the time; it gives changes, jobs to start or cancel, and its next
//! deadline. It has no tokio and no I/O.
//!
//! An edit goes through four folders in turn: [`edit`] writes values to [`storage`] and journals what was there,
//! [`rules`] runs again what read them, and [`output`] describes the result.

mod agenda;
mod edit;
mod jobs;
mod output;
mod rules;
mod storage;

use std::collections::BTreeMap;
use std::time::Instant;

use foldhash::HashMap;

use self::agenda::Agenda;
pub use self::edit::Draft;
use self::edit::{History, Journal};
pub(crate) use self::edit::{Record, Recovery, Writer};
use self::jobs::Jobs;
pub(crate) use self::jobs::{Job, Returned};
#[cfg(feature = "protocol")]
pub(crate) use self::output::Rendered;
pub(crate) use self::output::View;
pub use self::output::{
    CallState, CallTrace, Explanation, FieldState, FormState, InputTrace, Report, RuleTrace, Snapshot, StepState, Valid,
};
pub(crate) use self::storage::Loc;
use self::storage::{Doubts, Frame, FrameId, Tally};
use crate::form::plan::Plan;
use crate::input::{Change, Client};
use crate::message::Issue;
use crate::value::Value;

/// A state and its plan, borrowed for one step.
pub(crate) struct Engine<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) state: &'a mut State,
    /// Given only to a form with slow rules, since reading the clock would be much of an edit's cost.
    pub(crate) now: Option<Instant>,
}

/// All that one instance, or one one-shot check, holds.
#[derive(Default)]
pub(crate) struct State {
    frames: Vec<Frame>,
    free_frames: Vec<FrameId>,
    frames_made: u64,
    /// The fields in play, and those of rows that the current edit has made.
    field_count: usize,
    /// False in a one-shot check, which has no flags, no history and no subscribers.
    is_live: bool,
    pub(crate) is_submitting: bool,
    /// Set while frames come into play or leave it.
    is_moving_rows: bool,
    /// The rows and shadows that have left a disabled list in this edit, and may return as the other.
    departed: Vec<FrameId>,
    pub(crate) client: Client,
    /// Whether some text may have been entered in another locale or through other converters.
    has_had_other_client: bool,
    agenda: Agenda,
    journal: Journal,
    history: History,
    jobs: Option<Box<Jobs>>,
    steps: Box<[Tally]>,
    /// The fields with an open condition for which a step waits.
    doubts: BTreeMap<Loc, Doubts>,
    host_issues: HashMap<Loc, Vec<Issue>>,
    /// The fields whose state may have changed since the driver last looked.
    changed: Vec<Loc>,
    /// The fields of rows that were removed meanwhile, each with its watcher.
    pub(crate) gone: Vec<(Loc, u32)>,
    /// Counts the changes that a draft would keep.
    pub(crate) revision: u64,
    /// The model last handed out, and the top-level fields that have changed since.
    model: Option<Box<(Value, Vec<Loc>)>>,
    cleaning: Cleaning,
}

/// What normalization has done in a one-shot check.
#[derive(Default)]
struct Cleaning {
    changes: Vec<Change>,
    /// Empty values that a lax container has dropped, until it reports them.
    dropped: Vec<(Loc, Value)>,
}

impl State {
    /// A state with no values, which [`Engine::load`] then fills.
    pub(crate) fn new(client: Client, is_live: bool) -> Self {
        Self { client, is_live, ..Self::default() }
    }
}

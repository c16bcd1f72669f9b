//! The state machine. It takes edits, answers and the time; it gives changes, jobs to start or cancel, and its next
//! deadline. It has no tokio and no I/O.
//!
//! A [`State`] is made of parts, each of which owns its data and keeps its own invariants:
//!
//! | part | holds |
//! | --- | --- |
//! | [`Tree`] | the values, in a frame for the root and for each row, and what each rule last said |
//! | [`Journal`] | how to take back the edit that is under way |
//! | [`History`] | the journals of earlier edits, for undo |
//! | [`Agenda`] | the rules that must run before the edit is over |
//! | [`Jobs`] | slow calls, and the answers that are remembered |
//! | [`StepTallies`], [`HostIssues`] | what each step's status rests on; the host's own errors |
//! | [`Outbox`] | what has changed since the driver last looked |
//!
//! Work on several parts is done by a short-lived borrower, whose fields say what it can change. One edit meets them
//! in this order (start at [`Engine::set_alone`]):
//!
//! | borrower | does | can change |
//! | --- | --- | --- |
//! | [`Writer`] | decodes and cleans a value, and puts it in its cells | the tree and the journal. It runs no rule |
//! | [`Settler`] | runs the rules that read what was written, and keeps the counts | all but the history |
//! | [`rules::RuleView`] | evaluates one rule | nothing |
//! | [`Inspector`] | describes fields, reports and drafts | nothing |
//!
//! Each of them puts values together through a [`read::Reader`].

mod agenda;
mod defaults;
mod draft;
mod edits;
mod history;
mod host_issues;
mod jobs;
mod journal;
mod load;
mod outbox;
mod output;
mod read;
mod recovery;
mod requests;
mod rules;
mod settle;
mod steps;
mod tree;
mod write;

use std::sync::Arc;
use std::time::Instant;

use self::agenda::Agenda;
pub(crate) use self::defaults::settle_defaults;
pub use self::draft::Draft;
use self::history::History;
use self::host_issues::HostIssues;
use self::jobs::Jobs;
pub(crate) use self::jobs::Returned;
use self::journal::Journal;
pub(crate) use self::load::Record;
use self::outbox::Outbox;
#[cfg(feature = "protocol")]
pub(crate) use self::output::Rendered;
pub use self::output::{
    CallState, CallTrace, Explanation, FieldState, FormState, InputTrace, Report, RuleTrace, Snapshot, StepState, Valid,
};
pub(crate) use self::output::{FixedOptions, Inspector, SearchSource};
pub(crate) use self::recovery::Recovery;
pub(crate) use self::requests::Job;
pub(crate) use self::rules::choices_in;
use self::settle::Settler;
use self::steps::StepTallies;
use self::tree::Tree;
pub(crate) use self::tree::{Loc, Mode};
use self::write::CleaningLog;
pub(crate) use self::write::{Author, EmptiedList, Writer};
use crate::Error;
use crate::expr::{Clock, Host};
use crate::input::Client;
use crate::plan::Plan;

/// How much of a scratch buffer an instance keeps between edits.
const SCRATCH: usize = 8;

/// All that one instance, or one one-shot check, holds.
pub(crate) struct State {
    tree: Tree,
    journal: Journal,
    history: History,
    agenda: Agenda,
    jobs: Jobs,
    steps: StepTallies,
    host_issues: HostIssues,
    outbox: Outbox,
    session: Session,
    /// What normalization has done. Only a one-shot check reports that.
    cleaning_log: Option<Box<CleaningLog>>,
}

/// Who fills the form in, and when.
#[derive(Default)]
pub(crate) struct Session {
    client: Client,
    /// `None` unless an expression reads it.
    clock: Option<Box<Clock>>,
    /// Whether some text may have been entered in another locale or through other converters.
    has_had_other_client: bool,
    is_submitting: bool,
}

/// A state with all that is needed to change it, borrowed for one step. Its methods are what the driver can ask for;
/// each hands the work to the parts, and leaves nothing on the agenda.
pub(crate) struct Engine<'a> {
    /// The one in the state's tree. This reference outlives a borrow of the state.
    pub(crate) plan: &'a Arc<Plan>,
    pub(crate) host: &'a dyn Host,
    pub(crate) state: &'a mut State,
    /// Given only to a form with slow rules, since reading the clock would be much of an edit's cost.
    pub(crate) now: Option<Instant>,
}

impl Session {
    pub(crate) fn new(client: Client, clock: Option<Clock>) -> Self {
        Self { client, clock: clock.map(Box::new), has_had_other_client: false, is_submitting: false }
    }
}

impl State {
    /// A state with no values, which [`Engine::open`] or [`Engine::load_record`] then fills.
    pub(crate) fn new(plan: &Arc<Plan>, session: Session, mode: Mode) -> Self {
        Self {
            tree: Tree::new(plan.clone(), mode),
            journal: Journal::default(),
            history: History::default(),
            agenda: Agenda::default(),
            jobs: Jobs::default(),
            steps: StepTallies::new(plan),
            host_issues: HostIssues::default(),
            outbox: Outbox::default(),
            session,
            cleaning_log: (mode == Mode::OneShot).then(Box::default),
        }
    }

    #[inline]
    pub(crate) fn inspector<'a>(&'a self, host: &'a dyn Host) -> Inspector<'a> {
        Inspector::new(self, host)
    }

    #[inline]
    pub(crate) fn locate(&self, path: &str) -> Result<Loc, Error> {
        self.tree.locate(path)
    }

    pub(crate) fn client(&self) -> &Client {
        &self.session.client
    }

    pub(crate) fn is_submitting(&self) -> bool {
        self.session.is_submitting
    }

    /// Counts the changes that a draft would keep.
    pub(crate) fn revision(&self) -> u64 {
        self.outbox.revision()
    }

    /// The driver's own number for the field's subscribers, or 0.
    pub(crate) fn watcher_mut(&mut self, at: Loc) -> &mut u32 {
        &mut self.tree.cell_mut(at).watcher
    }

    /// The next field whose state may have changed, with its watcher.
    #[inline]
    pub(crate) fn take_change(&mut self) -> Option<(Loc, u32)> {
        self.outbox.take_change(&mut self.tree)
    }

    /// The next field whose row was removed, with its watcher.
    #[inline]
    pub(crate) fn take_removal(&mut self) -> Option<(Loc, u32)> {
        self.outbox.take_removal()
    }
}

impl Engine<'_> {
    #[inline]
    pub(crate) fn inspector(&self) -> Inspector<'_> {
        self.state.inspector(self.host)
    }

    #[inline]
    fn writer(&mut self) -> Writer<'_> {
        let State { tree, journal, session, cleaning_log, .. } = &mut *self.state;
        Writer::new(self.plan, self.host, session, tree, journal, cleaning_log.as_deref_mut())
    }

    /// The settler, with the journal that it may be asked to commit.
    #[inline]
    fn settler(&mut self) -> (Settler<'_>, &mut Journal) {
        let Self { plan, host, now, .. } = *self;
        let State { tree, journal, agenda, jobs, steps, host_issues, outbox, session, .. } = &mut *self.state;
        (Settler { plan, host, session, now, tree, agenda, jobs, steps, host_issues, outbox, departed: None }, journal)
    }
}

//! Describing an instance: the states of its fields, the result of a submit, and why. Nothing here changes it.

mod conclude;
mod explain;
mod issues;
mod rendered;
mod report;
mod search;
mod states;
mod steps;

pub use self::explain::{CallState, CallTrace, Explanation, InputTrace, RuleTrace};
pub(crate) use self::rendered::Rendered;
pub use self::report::{Report, Valid};
pub(crate) use self::search::SearchSource;
pub(crate) use self::states::FixedOptions;
pub use self::states::{FieldState, FormState, Snapshot, StepState};
use super::read::{Reader, View};
use super::tree::Tree;
use super::{Loc, Session, State};
use crate::Error;
use crate::expr::Host;
use crate::plan::Plan;
use crate::value::{Path, Value};

#[derive(Clone, Copy)]
pub(crate) struct Inspector<'a> {
    pub(super) plan: &'a Plan,
    pub(super) tree: &'a Tree,
    pub(super) session: &'a Session,
    host: &'a dyn Host,
    state: &'a State,
}

impl<'a> Inspector<'a> {
    #[inline]
    pub(super) fn new(state: &'a State, host: &'a dyn Host) -> Self {
        Self { plan: &state.tree.plan, tree: &state.tree, session: &state.session, host, state }
    }

    #[inline]
    pub(super) fn reader(&self) -> Reader<'a> {
        Reader { plan: self.plan, tree: self.tree, host: self.host, session: self.session }
    }

    /// Whether no slow work is waiting or running.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.state.jobs.first_open().is_none()
    }

    pub(crate) fn revision(&self) -> u64 {
        self.state.revision()
    }

    pub(crate) fn locate(&self, path: &str) -> Result<Loc, Error> {
        self.tree.locate(path)
    }

    pub(crate) fn path_by_id(&self, at: Loc) -> Path {
        self.tree.path_by_id(at)
    }

    /// Whether the host could put an issue there.
    #[cfg(feature = "protocol")]
    pub(crate) fn has_place(&self, path: &str) -> bool {
        self.tree.place(path).is_ok()
    }

    /// The id of each file that the person has put in an active or an inactive field, with that field.
    pub(crate) fn uploads(&self) -> Vec<(Loc, Value)> {
        let fields = if self.plan.has_files { self.tree.descendants(Loc::ROOT) } else { Vec::new() };
        fields.into_iter().flat_map(|at| self.reader().uploads(at).into_iter().map(move |id| (at, id))).collect()
    }

    /// All that is held now, passwords included, by which to tell later what has changed.
    pub(crate) fn stored(&self) -> Value {
        self.reader().contents(Loc::ROOT, View::Stored)
    }
}

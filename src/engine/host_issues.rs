//! The errors that the host itself has put on fields.

use foldhash::HashMap;

use super::tree::{Flags, Loc, Tree};
use crate::message::Issue;

/// A field's flags tell whether it is here, so working out its facts needs no lookup.
#[derive(Default)]
pub(super) struct HostIssues(HashMap<Loc, Vec<Issue>>);

impl HostIssues {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn on(&self, at: Loc) -> &[Issue] {
        self.0.get(&at).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add(&mut self, tree: &mut Tree, at: Loc, issue: Issue) {
        let flags = &mut tree.cell_mut(at).flags;
        flags.insert(Flags::HOST_ISSUE);
        if issue.is_error() {
            flags.insert(Flags::HOST_ERROR);
        }
        self.0.entry(at).or_default().push(issue);
    }

    /// Says whether the field had any.
    pub(super) fn remove(&mut self, tree: &mut Tree, at: Loc) -> bool {
        tree.cell_mut(at).flags.remove(Flags::HOST_ISSUE | Flags::HOST_ERROR);
        self.0.remove(&at).is_some()
    }
}

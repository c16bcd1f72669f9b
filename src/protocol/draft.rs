//! A connection's draft, and what its client is told of it.

use std::sync::Arc;

use futures::FutureExt;

use super::handler::Handler;
use crate::instance::{Autosave, Deletion};

pub(super) struct KeptDraft {
    pub(super) autosave: Autosave,
    /// The `form.saved` that the client last heard.
    told: Option<bool>,
}

/// What a message says of the draft.
#[derive(Clone, Copy, Default)]
pub(super) struct DraftNote<'a> {
    /// The token, and whether it was resumed.
    pub(super) opened: Option<(&'a str, bool)>,
    pub(super) saved: Option<bool>,
}

impl KeptDraft {
    pub(super) fn new(autosave: Autosave) -> Box<Self> {
        Box::new(Self { told: Some(autosave.is_saved()), autosave })
    }

    /// Brings the note up to date, and says whether that takes an update.
    pub(super) fn tell(&mut self) -> bool {
        // After a successful submit there is no draft to speak of.
        let saved = (!self.autosave.is_deleted()).then(|| self.autosave.is_saved());
        std::mem::replace(&mut self.told, saved) != saved
    }

    pub(super) fn note(&self) -> DraftNote<'_> {
        let Self { autosave, told } = self;
        DraftNote { opened: told.map(|_| (autosave.token(), autosave.is_resumed())), saved: *told }
    }
}

/// The deletion is part of the handler's task, so it happens even if the connection ends first.
pub(super) fn deleting(handler: Handler, deletion: Deletion) -> Handler {
    Arc::new(move |valid| deletion.clone().after(handler(valid)).boxed())
}

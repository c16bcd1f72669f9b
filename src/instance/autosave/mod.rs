//! Keeping an instance's draft in a store.

mod deletion;
mod saver;

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use tokio::task::JoinHandle;

#[cfg(feature = "protocol")]
pub(crate) use self::deletion::Deletion;
use self::saver::Saver;
use super::driver::Shared;
use super::{Instance, Setup};
use crate::Error;
use crate::engine::Recovery;
use crate::form::Form;
use crate::store::{Drafts, Found, Lease};

/// Saves an instance's draft within a second of each change, in a task of its own. Made by [`Drafts::open`].
///
/// Dropping it, or the instance, saves once more and ends the task. It does not keep the instance alive.
#[must_use = "dropping it ends the saving"]
pub struct Autosave {
    keeping: Arc<Keeping>,
    is_resumed: bool,
    task: JoinHandle<()>,
}

/// What the handle and its tasks share.
struct Keeping {
    instance: Arc<Shared>,
    lease: Lease,
    /// The revision that the store has.
    saved: AtomicU64,
    is_closed: AtomicBool,
    is_deleted: AtomicBool,
}

const UNSAVED: u64 = u64::MAX;

/// How long a last save or a deletion is tried again, with nobody left to wait for it.
const PERSEVERANCE: Duration = Duration::from_secs(60);

/// Jittered, so that a store which returns is not met by everyone at once.
fn retry_pause() -> Duration {
    Duration::from_millis(fastrand::u64(500..1000))
}

impl Drafts {
    /// Makes an instance whose draft is kept here. With the `token` of an earlier one it resumes that draft, and
    /// the earlier instance can save no more. An unknown or expired token starts a new draft under a new token.
    ///
    /// If the store does not answer, the instance starts without the draft and keeps the token. Once the store is
    /// back, the draft fills the fields that were not edited meanwhile, and saving goes on.
    ///
    /// # Errors
    /// As [`Form::instantiate`], and outside a tokio runtime. Never because of the store.
    ///
    /// # Cancel safety
    /// If it is dropped, the draft is kept, but the earlier instance may have lost its hold on it.
    pub async fn open(
        &self,
        form: &Form,
        setup: impl Into<Setup>,
        token: Option<&str>,
    ) -> Result<(Instance, Autosave), Error> {
        self.recover(form, setup.into(), token, Recovery::default()).await
    }

    /// Like `open`, with what the client remembers laid over the draft.
    pub(crate) async fn recover(
        &self,
        form: &Form,
        mut setup: Setup,
        token: Option<&str>,
        recovery: Recovery,
    ) -> Result<(Instance, Autosave), Error> {
        let runtime =
            tokio::runtime::Handle::try_current().map_err(|_| Error::bad_request("drafts need a tokio runtime"))?;
        let (mut lease, mut is_resumed, mut is_unread) = (None, false, false);
        if let Some(mut known) = token.and_then(|token| self.recall(form.name(), &setup.scope, token)) {
            match known.take_over().await {
                Ok(Found::Draft(draft)) if draft.is_of(form.name()) => (setup.draft, is_resumed) = (Some(draft), true),
                Ok(_) => {}
                Err(cause) => {
                    tracing::warn!(%cause, "a draft could not be loaded");
                    is_unread = true;
                }
            }
            lease = (is_resumed || is_unread).then_some(known);
        }
        let lease = lease.map_or_else(|| self.begin(form.name(), &setup.scope), Ok)?;
        let instance = form.open(&setup, |engine| engine.recover(&recovery))?;
        let keeping = Arc::new(Keeping {
            instance: instance.shared.clone(),
            lease,
            saved: AtomicU64::new(UNSAVED),
            is_closed: AtomicBool::new(false),
            is_deleted: AtomicBool::new(false),
        });
        let task = runtime.spawn(Saver::new(keeping.clone(), is_unread.then(|| Box::new(recovery))).run());
        Ok((instance, Autosave { keeping, is_resumed, task }))
    }
}

impl Autosave {
    /// What resumes the draft. Whoever has it, within the scope, can read what was entered.
    pub fn token(&self) -> &str {
        &self.keeping.lease.token
    }

    /// Whether the instance started from a stored draft.
    pub fn is_resumed(&self) -> bool {
        self.is_resumed
    }

    /// Whether the latest change has been stored. It stays false while the store is unavailable, and for good once
    /// a change meets a draft that another instance has taken over.
    pub fn is_saved(&self) -> bool {
        !self.is_deleted()
            && self.keeping.instance.lock().state.revision() == self.keeping.saved.load(Ordering::Acquire)
    }

    /// Saves what is unsaved, waits for that no longer than the timeout, and says whether all is stored.
    ///
    /// # Cancel safety
    /// The save goes on if this is dropped or stops waiting. One that fails is tried again for a minute.
    pub async fn close(mut self) -> bool {
        self.keeping.raise(&self.keeping.is_closed);
        let _ = tokio::time::timeout(self.keeping.lease.timeout(), &mut self.task).await;
        self.is_saved()
    }

    /// Deletes the draft, as after a successful submit, unless another instance has taken it over. It waits no
    /// longer than the timeout, and says whether the store has answered.
    ///
    /// # Cancel safety
    /// Once polled, the deletion goes on if this is dropped or stops waiting. One that fails is tried again for a
    /// minute.
    pub async fn delete(self) -> bool {
        deletion::delete(self.keeping.clone(), std::future::ready(false)).await
    }

    pub(crate) fn is_deleted(&self) -> bool {
        self.keeping.is_deleted.load(Ordering::Acquire)
    }
}

impl Keeping {
    fn raise(&self, flag: &AtomicBool) {
        if !flag.swap(true, Ordering::AcqRel) {
            self.announce();
        }
    }

    /// An empty step wakes whoever watches the whole form, as the saver and a connection do.
    fn announce(&self) {
        self.instance.step(|_| {});
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.keeping.raise(&self.keeping.is_closed);
    }
}

/// Leaves out the token.
impl fmt::Debug for Autosave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Autosave").field("is_resumed", &self.is_resumed).finish_non_exhaustive()
    }
}

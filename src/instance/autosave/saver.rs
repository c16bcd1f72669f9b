//! The task that saves.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use tokio::time::{Instant, sleep, timeout};

use super::{Keeping, PERSEVERANCE, retry_pause};
use crate::BoxError;
use crate::engine::Recovery;
use crate::instance::watch::{Seen, Subscription};
use crate::store::Found;

/// How long changes gather before they are saved.
const GATHERING: Duration = Duration::from_millis(400);

pub(super) struct Saver {
    keeping: Arc<Keeping>,
    subscription: Subscription,
    /// While the stored draft has yet to be read: what the client gave as it opened, which is newer.
    unread_under: Option<Box<Recovery>>,
    tries: u64,
    #[cfg(feature = "files")]
    last_renewal: Instant,
}

enum Progress {
    Saved,
    Postponed,
    /// The draft is another's, or is gone for good.
    Lost,
}

impl Saver {
    pub(super) fn new(keeping: Arc<Keeping>, unread_under: Option<Box<Recovery>>) -> Self {
        Self {
            subscription: Subscription::to_form(&keeping.instance),
            keeping,
            unread_under,
            tries: 0,
            #[cfg(feature = "files")]
            last_renewal: Instant::now(),
        }
    }

    pub(super) async fn run(mut self) {
        let (mut closed_at, mut is_failing) = (None, false);
        while !self.keeping.is_deleted.load(Ordering::Acquire) {
            // Read before the save, so that the last save has the last change.
            let is_closed = self.keeping.is_closed.load(Ordering::Acquire) || self.keeping.instance.lock().is_closed;
            match Box::pin(self.save()).await {
                Ok(Progress::Lost) => return,
                Ok(Progress::Saved) if is_closed => return,
                Ok(Progress::Saved) => {
                    is_failing = false;
                    self.wait(true).await;
                    let _ = timeout(GATHERING, self.wait(false)).await;
                    continue;
                }
                Ok(Progress::Postponed) => {}
                Err(cause) if !std::mem::replace(&mut is_failing, true) => {
                    tracing::warn!(%cause, "a draft could not be saved");
                }
                Err(_) => {}
            }
            if !is_closed {
                let _ = timeout(retry_pause(), self.wait(false)).await;
            } else if closed_at.get_or_insert_with(Instant::now).elapsed() < PERSEVERANCE {
                sleep(retry_pause()).await;
            } else {
                return tracing::warn!("the last changes to a draft are lost, as the store is still unavailable");
            }
        }
    }

    /// Waits for the end, or for a change too.
    async fn wait(&mut self, or_change: bool) {
        let Keeping { saved, is_closed, is_deleted, .. } = &*self.keeping;
        std::future::poll_fn(|context| {
            self.subscription.poll(context, |inspector, _, _| {
                let is_over = is_closed.load(Ordering::Acquire) || is_deleted.load(Ordering::Acquire);
                let has_changed = inspector.revision() != saved.load(Ordering::Acquire);
                ((is_over || or_change && has_changed).then_some(()), Seen::Other)
            })
        })
        .await;
    }

    async fn save(&mut self) -> Result<Progress, BoxError> {
        let Keeping { instance, lease, saved, is_deleted, .. } = &*self.keeping;
        if let Some(newer) = &self.unread_under {
            match lease.claim().await? {
                Found::Taken(_) | Found::Unreadable => return Ok(Progress::Lost),
                Found::Nothing => {}
                Found::Draft(draft) => {
                    let is_filled = instance.step(|engine| {
                        // Nobody may submit values that they have not seen.
                        let may_fill = !engine.state.is_submitting() && !is_deleted.load(Ordering::Acquire);
                        may_fill.then(|| engine.resume_beneath(&draft, newer))
                    });
                    match is_filled {
                        None => return Ok(Progress::Postponed),
                        Some(Err(_)) => return Ok(Progress::Lost),
                        Some(Ok(())) => {}
                    }
                }
            }
            self.unread_under = None;
        }
        let (revision, draft) = {
            let state = &instance.lock().state;
            if state.revision() == saved.load(Ordering::Acquire) {
                return Ok(Progress::Saved);
            }
            (state.revision(), instance.inspector(state).draft())
        };
        self.tries += 1;
        if !lease.save(self.tries, &draft).await? {
            return Ok(Progress::Lost);
        }
        saved.store(revision, Ordering::Release);
        #[cfg(feature = "files")]
        instance.renew_uploads(&mut self.last_renewal);
        self.keeping.announce();
        Ok(Progress::Saved)
    }
}

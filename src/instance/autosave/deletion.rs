//! Deleting a draft. The store then refuses every save, so nothing here waits for the saver.

use std::sync::Arc;

use tokio::time::{Instant, sleep, timeout};

use super::{Keeping, PERSEVERANCE, retry_pause};

/// Deletes in a task of its own, and says whether the store answered in time.
pub(super) async fn delete(
    keeping: Arc<Keeping>,
    from_later_writers: impl Future<Output = bool> + Send + 'static,
) -> bool {
    keeping.raise(&keeping.is_deleted);
    let (lease, patience) = (keeping.lease.clone(), keeping.lease.timeout());
    let task = tokio::spawn(async move {
        let (from_later_writers, started) = (from_later_writers.await, Instant::now());
        while let Err(cause) = lease.delete(from_later_writers).await {
            if started.elapsed() >= PERSEVERANCE {
                tracing::warn!(%cause, "a submitted draft could not be deleted, and stays until it expires");
                return false;
            }
            sleep(retry_pause()).await;
        }
        true
    });
    matches!(timeout(patience, task).await, Ok(Ok(true)))
}

/// The means to delete a draft, which outlive its connection.
#[cfg(feature = "protocol")]
#[derive(Clone)]
pub(crate) struct Deletion(Arc<Keeping>);

#[cfg(feature = "protocol")]
impl super::Autosave {
    pub(crate) fn deletion(&self) -> Deletion {
        Deletion(self.keeping.clone())
    }
}

#[cfg(feature = "protocol")]
impl Deletion {
    /// For a submit that has succeeded already.
    pub(crate) async fn now(self) {
        delete(self.0, std::future::ready(false)).await;
    }

    /// Deletes the draft if `submit` succeeds. A client that reconnects meanwhile takes the draft over, but it is
    /// still the one that was submitted. So what counts is who held it when the submit began.
    pub(crate) async fn after<T, E>(self, submit: impl Future<Output = Result<T, E>>) -> Result<T, E> {
        use crate::store::Found;

        let lease = self.0.lease.clone();
        let was_held = tokio::spawn(async move { matches!(lease.claim().await, Ok(Found::Draft(_) | Found::Nothing)) });
        // Kept until the draft is gone, since a graceful shutdown waits for it to be dropped.
        let mut submit = std::pin::pin!(submit);
        let accepted = submit.as_mut().await?;
        delete(self.0, async { was_held.await.unwrap_or(false) }).await;
        Ok(accepted)
    }
}

use std::sync::Arc;

use tokio::sync::{Semaphore, SemaphorePermit};

/// A bound on the calls that run at once, across every instance and every predicate that is given a clone of it.
///
/// Further calls queue in order. The wait does not count against their timeout.
#[derive(Clone, Debug)]
pub struct ConcurrencyLimit(Arc<Semaphore>);

impl ConcurrencyLimit {
    /// Lets `most` calls run at once, and at least one.
    pub fn new(most: usize) -> Self {
        Self(Arc::new(Semaphore::new(most.clamp(1, Semaphore::MAX_PERMITS))))
    }

    pub(super) async fn enter(&self) -> Option<SemaphorePermit<'_>> {
        self.0.acquire().await.ok()
    }
}

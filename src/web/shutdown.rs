use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

/// Ends the sockets of any number of forms gracefully, which axum's own shutdown does not wait for.
///
/// Hand a clone to each [`LiveForm::shutdown`](super::LiveForm::shutdown), and await [`finish`](Self::finish)
/// before the process exits.
#[derive(Clone, Debug, Default)]
pub struct Shutdown {
    pub(super) started: CancellationToken,
    pub(super) work: TaskTracker,
}

impl Shutdown {
    /// One that has not started.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses new sockets and POSTs, lets each submit that is under way finish and be answered, and closes every
    /// socket with code 1001. Browsers then reconnect, and recover what was typed.
    ///
    /// It waits for as long as the handlers run.
    ///
    /// # Cancel safety
    /// Dropping the future ends the wait, but not the shutdown.
    pub async fn finish(&self) {
        self.started.cancel();
        self.work.close();
        self.work.wait().await;
    }
}

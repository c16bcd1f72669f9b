use std::time::Duration;

use super::Failure;
use super::failure::Retry;

const FIRST_BACKOFF: Duration = Duration::from_millis(100);
const LONGEST_BACKOFF: Duration = Duration::from_secs(5);

/// Tries until success, a permanent failure, or a demand to wait longer than `patience`.
pub(super) async fn with_retries<T, F>(retries: u32, patience: Duration, attempt: impl Fn() -> F) -> Result<T, Failure>
where
    F: Future<Output = Result<T, Failure>>,
{
    let mut backoff = FIRST_BACKOFF;
    for _ in 0..retries {
        let wait = match attempt().await {
            Err(Failure { retry: Retry::WithBackoff, .. }) => backoff.mul_f64(0.5 + fastrand::f64() / 2.0),
            Err(Failure { retry: Retry::After(wait), .. }) if wait <= patience => wait,
            last => return last,
        };
        tokio::time::sleep(wait).await;
        backoff = LONGEST_BACKOFF.min(backoff * 2);
    }
    attempt().await
}

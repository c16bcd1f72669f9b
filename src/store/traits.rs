//! What a store must do.

use std::time::Duration;

use async_trait::async_trait;

use crate::BoxError;

/// Keeps shared verdicts for [`Verdicts`](super::Verdicts).
///
/// Keys are 64 hexadecimal digits, entries are opaque, and a time to live is from a millisecond to ten years.
/// Each method must be atomic. A store may drop any entry early.
///
/// # Errors
/// An error says that the store is unavailable, and goes to tracing. The check then goes to its predicate.
///
/// # Cancel safety
/// A call may be dropped at any `await`. It may then take effect or not.
#[async_trait]
pub trait VerdictStore: Send + Sync + 'static {
    /// The entry under `key`, and how much longer it lives.
    async fn get(&self, key: &str) -> Result<Option<(Vec<u8>, Duration)>, BoxError>;

    /// Stores `entry`, whatever is there.
    async fn set(&self, key: &str, entry: &[u8], ttl: Duration) -> Result<(), BoxError>;

    /// Stores `entry` only if the key holds `seen` or nothing. This keeps a call that began before an invalidation
    /// from undoing it.
    async fn replace(&self, key: &str, seen: Option<&[u8]>, entry: &[u8], ttl: Duration) -> Result<(), BoxError>;
}

/// Keeps drafts for [`Drafts`](super::Drafts).
///
/// Keys are 64 hexadecimal digits, drafts are opaque, and a time to live is from a millisecond to ten years. Each
/// method must be atomic, and one that changes an entry starts its time to live again.
///
/// Beside each draft a store keeps a *stamp* of two numbers below 2<sup>53</sup>. The first is the *turn* of the
/// draft's writer: a later writer has a higher one. The second counts that writer's saves. Stamps compare as tuples.
///
/// # Errors
/// An error says that the store is unavailable, and goes to tracing. The call is made again later.
///
/// # Cancel safety
/// A call may be dropped at any `await`. It may then take effect or not, even after later calls.
#[async_trait]
pub trait DraftStore: Send + Sync + 'static {
    /// Gives the draft and the turn that it had, unless there is none or it was deleted. If that turn is below
    /// `turn`, the stamp becomes `(turn, 0)`.
    async fn claim(&self, key: &str, turn: u64, ttl: Duration) -> Result<Option<(Vec<u8>, u64)>, BoxError>;

    /// Stores the draft and says so, unless the key has a higher stamp or was deleted.
    async fn save(&self, key: &str, stamp: (u64, u64), draft: &[u8], ttl: Duration) -> Result<bool, BoxError>;

    /// Unless the key has a higher turn, drops its draft if it has one, and remembers for `ttl` that it was deleted.
    async fn delete(&self, key: &str, turn: u64, ttl: Duration) -> Result<(), BoxError>;
}

//! What instances and servers share: slow predicates' verdicts, people's drafts, and with the feature `files`
//! their uploads.
//!
//! [`Verdicts`] and [`Drafts`] are what a host hands to its forms. Each stands on a store, which only keeps bytes
//! under keys: [`MemoryStore`] for one process, `RedisStore` (feature `redis`) for many, or your own
//! [`VerdictStore`] and [`DraftStore`]. A store that is down or slow never fails a check or a submit.
//!
//! ```
//! use mannerly::prelude::*;
//! use mannerly::store::{Drafts, MemoryStore};
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let form = Form::builder().name("note").field("text", Field::string()).build()?;
//! let drafts = Drafts::new(MemoryStore::default());
//!
//! let (instance, autosave) = drafts.open(&form, Model::new(), None).await?;
//! instance.set("text", "Dear Ada,")?;
//! let token = autosave.token().to_owned();
//! autosave.close().await;
//!
//! let (later, _autosave) = drafts.open(&form, Model::new(), Some(&token)).await?;
//! assert_eq!(later.model().get("text").as_str(), Some("Dear Ada,"));
//! # Ok(())
//! # }
//! ```

mod drafts;
mod entry;
#[cfg(feature = "files")]
mod files;
mod flights;
mod key;
mod memory;
#[cfg(feature = "redis")]
mod redis;
mod traits;
mod verdicts;

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures::FutureExt;
/// The version of the crate that [`Files`] takes its stores from.
#[cfg(feature = "files")]
pub use object_store;

pub use self::drafts::Drafts;
pub(crate) use self::drafts::{Found, Lease};
#[cfg(feature = "files")]
pub(crate) use self::files::Destination;
#[cfg(feature = "files")]
pub use self::files::{Files, Upload, UploadError};
pub use self::memory::MemoryStore;
#[cfg(feature = "redis")]
pub use self::redis::RedisStore;
pub use self::traits::{DraftStore, VerdictStore};
pub use self::verdicts::Verdicts;
use crate::BoxError;
use crate::error::panic_message;

/// No store is asked to keep anything longer, so that none overflows its clock.
const LONGEST_TTL: Duration = Duration::from_secs(10 * 365 * 86_400);

/// Calls a store, which may be the host's own and may hang or panic.
async fn bounded<T>(limit: Duration, call: impl Future<Output = Result<T, BoxError>>) -> Result<T, BoxError> {
    match AssertUnwindSafe(async { tokio::time::timeout(limit, call).await }).catch_unwind().await {
        Ok(Ok(result)) => result,
        Ok(Err(_)) => Err(format!("the store gave no answer within {limit:?}").into()),
        Err(panic) => Err(format!("the store {}", panic_message(&*panic)).into()),
    }
}

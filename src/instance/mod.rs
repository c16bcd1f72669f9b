//! The thin tokio driver around the engine: the handle, its jobs, its streams and submit.

mod autosave;
mod changes;
mod check;
mod driver;
mod edit;
mod handle;
mod jobs;
mod matching;
mod search;
mod setup;
mod submit;
#[cfg(feature = "files")]
mod uploads;
mod watch;

pub use self::autosave::Autosave;
#[cfg(feature = "protocol")]
pub(crate) use self::autosave::Deletion;
pub use self::changes::{Changes, Update};
pub use self::check::Check;
pub use self::edit::Edit;
pub use self::handle::Instance;
pub use self::setup::Setup;
pub use self::submit::{Submit, SubmitError};
pub use self::watch::Watch;

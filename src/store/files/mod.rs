//! Uploaded files, on an `object_store` store.

mod claims;
mod content;
mod receive;
mod submitting;
mod sweep;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use object_store::local::LocalFileSystem;
use object_store::path::Path as Location;
use object_store::{GetResult, ObjectStore, ObjectStoreExt};
use serde::{Deserialize, Serialize};

pub(crate) use self::receive::Destination;
pub use self::receive::UploadError;
use super::LONGEST_TTL;
use crate::BoxError;
use crate::spec::FileId;

/// Where uploads go. Give it to a router, or to an instance's [`Setup`](crate::Setup::files).
///
/// A file's id cannot be guessed, and holds only for the form, the field and the scope that it was uploaded for.
/// So give each form a name of its own. A file that is never submitted is deleted by a [`sweep`](Self::sweep).
///
/// ```
/// use mannerly::prelude::*;
/// use mannerly::store::{Files, Upload};
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), mannerly::BoxError> {
/// # let folder = tempfile::tempdir()?;
/// let files = Files::local(folder.path())?;
/// let form = Form::builder().name("job").field("cv", Field::file().accept(["text/plain"])).build()?;
/// let setup = Setup::default().files(files.clone());
///
/// let body = futures::stream::iter([Ok::<_, std::io::Error>("I can type.")]);
/// let upload = files.receive(&form, &setup, "cv", "cv.txt", body).await?;
/// let instance = form.instantiate(setup)?;
/// instance.set("cv", Value::from_serde(&upload)?)?;
///
/// let valid = instance.submit().await?;
/// files.keep(&valid).await?;
/// let cv: Upload = valid.value().get("cv").deserialize()?;
/// assert_eq!(files.read(&cv.id).await?.bytes().await?, "I can type.");
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Files(Arc<Settings>);

#[derive(Clone)]
struct Settings {
    store: Arc<dyn ObjectStore>,
    /// That of a local store, where an upload that a crash cut short leaves a file that the store does not list.
    folder: Option<PathBuf>,
    ttl: Option<Duration>,
    most_files: usize,
    most_bytes: u64,
}

/// The value of a file field, for a predicate or a handler to take.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Upload {
    /// What [`Files::read`] takes. Its first 32 characters are the file's name under `v1/files/` in the store.
    pub id: String,
    /// The name that the person's file had, without any folder. It is their text, and no path.
    pub name: String,
    /// In bytes.
    pub size: u64,
    /// As its content shows it, such as `application/pdf`.
    #[serde(rename = "type")]
    pub media_type: String,
}

impl Files {
    const DEFAULT_TTL: Duration = Duration::from_secs(86_400);

    /// Keeps files in a folder, which is made if it is missing. Servers can share it.
    ///
    /// # Errors
    /// If the folder cannot be made.
    pub fn local(folder: impl Into<PathBuf>) -> Result<Self, BoxError> {
        let folder = folder.into();
        std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
        let files = Self::new(LocalFileSystem::new_with_prefix(&folder)?.with_fsync(true));
        Ok(files.changed(|settings| settings.folder = Some(folder)))
    }

    /// Keeps files in any store, such as S3's, which the features of the crate `object_store` turn on.
    pub fn new(store: impl ObjectStore) -> Self {
        Self(Arc::new(Settings {
            store: Arc::new(store),
            folder: None,
            ttl: None,
            most_files: 2000,
            most_bytes: 4 << 30,
        }))
    }

    /// How long a file that is not submitted lasts after it was last used. In a router with drafts the default is
    /// theirs, and otherwise a day.
    #[must_use]
    pub fn ttl(self, ttl: Duration) -> Self {
        self.changed(|settings| settings.ttl = Some(ttl.clamp(Duration::from_millis(1), LONGEST_TTL)))
    }

    /// How much one scope may have that is not submitted: 2,000 files and 4 GiB by default.
    #[must_use]
    pub fn unsubmitted_limit(self, files: usize, bytes: u64) -> Self {
        self.changed(|settings| (settings.most_files, settings.most_bytes) = (files, bytes))
    }

    /// The content of a file, as bytes or as a stream.
    ///
    /// # Errors
    /// If there is no such file, or the store fails.
    pub async fn read(&self, id: &str) -> Result<GetResult, BoxError> {
        Ok(self.0.store.get(&content_location(&parse(id)?.random)).await?)
    }

    /// Moves a file to a place of your own in the same store, such as `invoices/2026/17.pdf`. Its id then finds it
    /// no more, so do this last in a handler.
    ///
    /// # Errors
    /// If there is no such file, `to` has an empty part or `..`, or the store fails.
    pub async fn move_to(&self, id: &str, to: &str) -> Result<(), BoxError> {
        Ok(self.0.store.rename(&content_location(&parse(id)?.random), &Location::parse(to)?).await?)
    }

    /// With this time to live, unless it has one of its own.
    #[cfg(feature = "web")]
    pub(crate) fn or_ttl(self, ttl: Duration) -> Self {
        if self.0.ttl.is_some() { self } else { self.ttl(ttl) }
    }

    /// How often a file that is in use is renewed, and how often files that have expired are looked for.
    pub(crate) fn upkeep_period(&self) -> Duration {
        (self.0.ttl.unwrap_or(Self::DEFAULT_TTL) / 8).clamp(Duration::from_millis(10), Duration::from_secs(600))
    }

    /// With a period to spare, so that a file outlasts a draft that was saved just before its next renewal.
    fn lifetime(&self) -> Duration {
        self.0.ttl.unwrap_or(Self::DEFAULT_TTL) + self.upkeep_period()
    }

    fn changed(self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Arc::unwrap_or_clone(self.0);
        change(&mut settings);
        Self(Arc::new(settings))
    }
}

fn parse(id: &str) -> Result<FileId, BoxError> {
    FileId::parse(id).ok_or_else(|| "this is not the id of an upload".into())
}

/// A file stays here from its first byte on, so that no submit has to copy it.
fn content_location(random: &str) -> Location {
    Location::from_iter(["v1", "files", random])
}

/// What is not there counts as `None`.
fn unless_missing<T>(result: object_store::Result<T>) -> object_store::Result<Option<T>> {
    match result {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        other => other.map(Some),
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Files").field("store", &format_args!("{}", self.0.store)).finish_non_exhaustive()
    }
}

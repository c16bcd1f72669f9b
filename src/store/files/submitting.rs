//! A submitted file gets a *mark*, at `v1/submitted/RANDOM`, and then loses its claim. A marked file is never swept.
//!
//! The mark comes before the host saves its record. So a crash in between leaves a file too many, never one too few.

use object_store::path::Path as Location;
use object_store::{ObjectStoreExt, PutMode, PutPayload, Result};

use super::claims::claim_of;
use super::{Files, unless_missing};
use crate::BoxError;
use crate::engine::Valid;
use crate::spec::FileId;
use crate::value::Path;

/// The files of one submission, which are marked and still have their claims.
#[must_use]
pub(crate) struct Held {
    files: Files,
    ids: Vec<FileId>,
}

pub(super) fn all_marks() -> Location {
    Location::from_iter(["v1", "submitted"])
}

fn mark_of(random: &str) -> Location {
    Location::from_iter(["v1", "submitted", random])
}

impl Files {
    /// Keeps the files of a valid value for good. Call it before you save that. A connection and a router do so
    /// themselves, and take it back if their handler rejects the submission.
    ///
    /// # Errors
    /// If a file has expired or was submitted meanwhile, or the store fails. Then none is kept.
    pub async fn keep(&self, valid: &Valid) -> std::result::Result<(), BoxError> {
        let held = self
            .hold(valid)
            .await?
            .map_err(|gone| format!("a file of `{gone}` has expired, or was submitted already"))?;
        held.keep().await;
        Ok(())
    }

    /// Marks all the files, or else none, and then gives the field of one that is no longer to be had.
    pub(crate) async fn hold(&self, valid: &Valid) -> Result<std::result::Result<Held, Path>> {
        let mut held = Held { files: self.clone(), ids: Vec::new() };
        for (field, id) in valid.uploads() {
            // Rows can share a file.
            let file = id.as_str().and_then(FileId::parse).filter(|file| !held.ids.contains(file));
            let Some(file) = file else { continue };
            match self.mark(&file).await {
                Ok(true) => held.ids.push(file),
                refused => {
                    held.release().await;
                    return refused.map(|_| Err(field.clone()));
                }
            }
        }
        Ok(Ok(held))
    }

    pub(super) async fn is_marked(&self, random: &str) -> Result<bool> {
        Ok(unless_missing(self.0.store.head(&mark_of(random)).await)?.is_some())
    }

    /// Says whether the file was there and unmarked.
    async fn mark(&self, file: &FileId) -> Result<bool> {
        if self.live_claim(file).await?.is_none() {
            return Ok(false);
        }
        let (store, mark) = (&self.0.store, mark_of(&file.random));
        match store.put_opts(&mark, PutPayload::new(), PutMode::Create.into()).await {
            Err(object_store::Error::AlreadyExists { .. }) => Ok(false),
            Err(object_store::Error::NotImplemented { .. }) => store.put(&mark, PutPayload::new()).await.map(|_| true),
            written => written.map(|_| true),
        }
    }
}

impl Held {
    /// The record is saved. A claim that stays because the store fails is swept without its file.
    pub(crate) async fn keep(self) {
        self.delete(claim_of).await;
    }

    /// The record was not saved, so the files are the person's again.
    pub(crate) async fn release(self) {
        self.delete(|file| mark_of(&file.random)).await;
    }

    async fn delete(&self, location: impl Fn(&FileId) -> Location) {
        for file in &self.ids {
            if let Err(cause) = unless_missing(self.files.0.store.delete(&location(file)).await) {
                tracing::warn!(%cause, "the store of files failed after a submit");
            }
        }
    }
}

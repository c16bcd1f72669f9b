//! Deleting the files that were never submitted.

use std::time::Duration;

use foldhash::HashSet;
use futures::TryStreamExt;
use object_store::path::Path as Location;
use object_store::{ObjectMeta, ObjectStoreExt, Result};

use super::claims::{all_claims, claimed, now};
use super::submitting::all_marks;
use super::{Files, content_location, unless_missing};
use crate::BoxError;

impl Files {
    /// Deletes each file that has expired without being submitted, and gives their number. A router does this by
    /// itself. Servers that share a store may all sweep it.
    ///
    /// # Errors
    /// If the store fails. The next sweep takes up what is left.
    pub async fn sweep(&self) -> std::result::Result<usize, BoxError> {
        let store = &self.0.store;
        let claims: Vec<ObjectMeta> = store.list(Some(&all_claims())).try_collect().await?;
        let mut deleted = 0;
        // Only the claim tells, since another form's files may last longer.
        for claim in claims.iter().filter(|claim| age(claim) >= self.lifetime()) {
            if self.read_claim(&claim.location).await?.is_some_and(|claim| claim.has_expired()) {
                deleted += usize::from(self.sweep_claim(&claim.location).await?);
            }
        }
        // A mark must outlast any claim on its file, also one that a renewal has written during the submit.
        let marks: Vec<ObjectMeta> = store.list(Some(&all_marks())).try_collect().await?;
        let claims: Vec<ObjectMeta> = store.list(Some(&all_claims())).try_collect().await?;
        let still_claimed: HashSet<&str> =
            claims.iter().filter_map(|claim| Some(claimed(&claim.location)?.0)).collect();
        for mark in marks.iter().filter(|mark| age(mark) >= self.lifetime().max(Duration::from_secs(60))) {
            if !mark.location.filename().is_some_and(|random| still_claimed.contains(random)) {
                unless_missing(store.delete(&mark.location).await)?;
            }
        }
        Ok(deleted)
    }

    /// Deletes an upload whose id nobody has been told. If that fails, it is swept in its time.
    #[cfg(feature = "web")]
    pub(crate) async fn discard(&self, id: &str) {
        if let Some(file) = crate::spec::FileId::parse(id) {
            let _ = self.sweep_claim(&super::claims::claim_of(&file)).await;
        }
    }

    /// Says whether the file went with it.
    async fn sweep_claim(&self, claim: &Location) -> Result<bool> {
        let Some((random, _)) = claimed(claim) else { return Ok(false) };
        let is_unwanted = !self.is_marked(random).await?;
        if is_unwanted {
            let content = content_location(random);
            unless_missing(self.0.store.delete(&content).await)?;
            if let Some(folder) = &self.0.folder {
                let staged = folder.join(format!("{content}#1"));
                let _ = tokio::task::spawn_blocking(move || std::fs::remove_file(staged)).await;
            }
        }
        unless_missing(self.0.store.delete(claim).await)?;
        Ok(is_unwanted)
    }
}

fn age(object: &ObjectMeta) -> Duration {
    now().saturating_sub(Duration::from_millis(object.last_modified.timestamp_millis().try_into().unwrap_or(0)))
}

//! A *claim* is a small object that says whose a file is, and until when. Each file that is not submitted has one, at
//! `v1/unsubmitted/SCOPE/RANDOM.SIZE`. So one listing counts a scope's files and bytes, and another finds what to sweep.

use std::sync::Arc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use async_trait::async_trait;
use object_store::path::Path as Location;
use object_store::{ObjectStoreExt, Result};
use serde::{Deserialize, Serialize};

use super::{Files, content_location, unless_missing};
use crate::message::Issue;
use crate::predicate::{AsyncPredicate, Failure, Verdict};
use crate::spec::FileId;
use crate::store::key::{Hasher, hex};
use crate::value::{Text, Value};

#[derive(Serialize, Deserialize)]
pub(super) struct Claim {
    /// A hash of the form, the field, the scope and the id. It is empty while the file is on its way.
    pub(super) owner: String,
    /// In milliseconds since 1970.
    pub(super) expires: u64,
}

/// The slow test of a file field. It takes the field's path and a list of ids.
struct AreStored {
    files: Files,
    form: Text,
    scope: Text,
}

pub(super) fn all_claims() -> Location {
    Location::from_iter(["v1", "unsubmitted"])
}

pub(super) fn claims_of(scope: &str) -> Location {
    Location::from_iter(["v1", "unsubmitted", scope])
}

pub(super) fn claim_location(scope: &str, name: &str) -> Location {
    Location::from_iter(["v1", "unsubmitted", scope, name])
}

pub(super) fn claim_of(file: &FileId) -> Location {
    claim_location(&file.scope, &format!("{}.{}", file.random, file.size))
}

/// The file that a claim is for, and the bytes that it counts for.
pub(super) fn claimed(claim: &Location) -> Option<(&str, u64)> {
    let mut parts = claim.filename()?.split('.');
    Some((parts.next()?, parts.next()?.parse().ok()?))
}

pub(super) fn scope_hash(scope: &str) -> String {
    hex(&Hasher::new("file scope").text(scope).finish()[..8])
}

pub(super) fn owner(form: &str, field: &str, scope: &str, file: &FileId) -> String {
    hex(&Hasher::new("file owner").text(form).text(field).text(scope).text(&file.spelt()).finish())
}

pub(super) fn now() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

impl Claim {
    pub(super) fn has_expired(&self) -> bool {
        u128::from(self.expires) <= now().as_millis()
    }
}

impl Files {
    pub(crate) fn predicate(&self, form: &str, scope: &Text) -> Arc<dyn AsyncPredicate> {
        Arc::new(AreStored { files: self.clone(), form: form.into(), scope: scope.clone() })
    }

    /// Lets files that are still in use last for another time to live.
    pub(crate) async fn renew(&self, ids: &[Value]) -> Result<()> {
        for file in ids.iter().filter_map(|id| FileId::parse(id.as_str()?)) {
            if let Some(claim) = self.live_claim(&file).await? {
                self.renew_claim(&file, claim).await?;
            }
        }
        Ok(())
    }

    pub(super) async fn write_claim(&self, at: &Location, owner: String) -> Result<()> {
        let claim = Claim { owner, expires: (now() + self.lifetime()).as_millis() as u64 };
        self.0.store.put(at, serde_json::to_vec(&claim).unwrap_or_default().into()).await.map(drop)
    }

    /// One that cannot be read has no owner, and has expired.
    pub(super) async fn read_claim(&self, at: &Location) -> Result<Option<Claim>> {
        let Some(found) = unless_missing(self.0.store.get(at).await)? else { return Ok(None) };
        Ok(Some(serde_json::from_slice(&found.bytes().await?).unwrap_or(Claim { owner: String::new(), expires: 0 })))
    }

    /// The file's claim, unless that has expired or the content is gone.
    pub(super) async fn live_claim(&self, file: &FileId) -> Result<Option<Claim>> {
        let Some(claim) = self.read_claim(&claim_of(file)).await?.filter(|claim| !claim.has_expired()) else {
            return Ok(None);
        };
        Ok(unless_missing(self.0.store.head(&content_location(&file.random)).await)?.map(|_| claim))
    }

    /// Never for a file that is submitted, whose claim would then outlast the mark that keeps it from being swept.
    async fn renew_claim(&self, file: &FileId, claim: Claim) -> Result<()> {
        let is_fresh = Duration::from_millis(claim.expires) + self.upkeep_period() / 2 > now() + self.lifetime();
        if is_fresh || self.is_marked(&file.random).await? {
            return Ok(());
        }
        self.write_claim(&claim_of(file), claim.owner).await
    }
}

#[async_trait]
impl AsyncPredicate for AreStored {
    fn name(&self) -> &str {
        "file"
    }

    async fn test(&self, values: &[Value]) -> std::result::Result<Verdict, Failure> {
        let [field, Value::List(ids)] = values else { return Ok(false.into()) };
        for id in ids.iter() {
            let Some(file) = id.as_str().and_then(FileId::parse) else { return Ok(false.into()) };
            let owner = owner(&self.form, field.as_str().unwrap_or_default(), &self.scope, &file);
            let Some(claim) = self.files.live_claim(&file).await?.filter(|claim| claim.owner == owner) else {
                return Ok(Issue::new("file").with_variant("named").with_param("name", file.name).into());
            };
            // The file is there whether or not this works, as on a full disk.
            if let Err(cause) = self.files.renew_claim(&file, claim).await {
                tracing::warn!(%cause, "an upload could not be renewed");
            }
        }
        Ok(true.into())
    }
}

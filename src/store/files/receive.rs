//! Streaming an upload to the store, such that whatever goes wrong leaves nothing behind.

use std::fmt;
use std::pin::pin;
use std::time::Duration;

use bytes::{Bytes, BytesMut};
use futures::{Stream, StreamExt, TryStreamExt};
use object_store::path::Path as Location;
use object_store::{MultipartUpload, ObjectStoreExt};

use super::claims::{claim_location, claim_of, claimed, claims_of, owner, scope_hash};
use super::content::{HEAD_BYTES, clean_name, media_types};
use super::{Files, Upload, content_location, unless_missing};
use crate::message::Issue;
use crate::plan::{FieldPlan, Is, Plan};
use crate::spec::{FileId, FileRules};
use crate::store::key::hex;
use crate::{BoxError, Error, ErrorKind};

/// The least that S3 takes for a part. It is also all of a file that is in memory at once.
const PART_BYTES: usize = 5 << 20;

/// How long a body may stall.
const PATIENCE: Duration = Duration::from_secs(60);

/// Why an upload was not taken. Nothing of it is left in the store.
#[derive(Debug)]
#[non_exhaustive]
pub enum UploadError {
    /// The path names no file field that a person can set.
    Refused(Error),
    /// It is past the field's `max_bytes`. The issue says so to the person.
    TooLarge(Issue),
    /// Its content is not of a type that the field accepts.
    WrongType(Issue),
    /// It has no content.
    Empty,
    /// Its scope has too much that is not submitted.
    Limit,
    /// Its body broke off, or stalled for a minute.
    Broken(BoxError),
    /// The store failed, as when its disk is full.
    Store(BoxError),
}

/// Whom and what an upload is for.
pub(crate) struct Destination<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) scope: &'a str,
    pub(crate) field: &'a FieldPlan,
}

/// An upload under way. Unless it is finished, dropping it removes all that it has written.
struct Arrival {
    files: Files,
    random: String,
    /// It counts against its scope from the start, so that uploads at the same time cannot pass the limit together.
    claims: Vec<Location>,
    parts: Option<Box<dyn MultipartUpload>>,
}

impl<'a> Destination<'a> {
    pub(crate) fn new(plan: &'a Plan, scope: &'a str, path: &str) -> Result<Self, UploadError> {
        let field = plan.field_at(path).map(|id| &plan[id]).filter(|field| field.is(Is::FILE));
        let field = field.ok_or_else(|| Error::unknown_path(format!("the form has no file field `{path:.200}`")));
        match field.map_err(UploadError::Refused)? {
            field if field.is(Is::READONLY) => {
                Err(UploadError::Refused(Error::new(ErrorKind::Readonly, format!("`{path:.200}` is readonly"))))
            }
            field => Ok(Self { plan, scope, field }),
        }
    }

    fn rules(&self) -> &FileRules {
        &self.field.details.spec.file
    }
}

impl Files {
    /// `announced` is the body's length, if that is known beforehand.
    pub(crate) async fn store(
        &self,
        destination: &Destination<'_>,
        name: &str,
        announced: Option<u64>,
        body: impl Stream<Item = Result<Bytes, BoxError>>,
    ) -> Result<Upload, UploadError> {
        let rules = destination.rules();
        if announced.is_some_and(|size| size > rules.max_bytes()) {
            return Err(UploadError::TooLarge(rules.too_large()));
        }
        let mut body = Body { chunks: pin!(body.fuse()), rest: Bytes::new(), size: 0, rules };
        let mut part = BytesMut::new();
        body.fill(&mut part, HEAD_BYTES).await?;
        if part.is_empty() {
            return Err(UploadError::Empty);
        }
        let name = clean_name(name);
        let media_type = media_types(&part, &name).into_iter().find(|media_type| rules.accepts(media_type));
        let media_type = media_type.ok_or_else(|| UploadError::WrongType(rules.wrong_type()))?;
        let most_bytes = if part.len() < HEAD_BYTES { body.size } else { announced.unwrap_or(rules.max_bytes()) };
        let mut arrival = Arrival::new(self)?;
        match arrival.write(destination, most_bytes, part, &mut body).await {
            Ok(()) => {}
            Err(error) => return Err(arrival.abandon(error).await),
        }
        let scope = scope_hash(destination.scope);
        let file =
            FileId { random: arrival.random.clone(), scope, size: body.size, media_type: media_type.into(), name };
        match arrival.finish(destination, &file).await {
            Ok(()) => Ok(Upload { id: file.spelt(), name: file.name, size: file.size, media_type: file.media_type }),
            Err(error) => Err(arrival.abandon(error.into()).await),
        }
    }
}

struct Body<'a, S> {
    chunks: S,
    /// What the last chunk had beyond a part.
    rest: Bytes,
    size: u64,
    rules: &'a FileRules,
}

impl<S: Stream<Item = Result<Bytes, BoxError>> + Unpin> Body<'_, S> {
    /// Reads until `part` has `wanted` bytes, or the body ends.
    async fn fill(&mut self, part: &mut BytesMut, wanted: usize) -> Result<(), UploadError> {
        loop {
            let taken = self.rest.len().min(wanted - part.len());
            if taken > 0 {
                part.reserve(wanted - part.len());
                part.extend_from_slice(&self.rest.split_to(taken));
            }
            if part.len() == wanted {
                return Ok(());
            }
            let next = tokio::time::timeout(PATIENCE, self.chunks.try_next()).await;
            let Some(chunk) = next.map_err(BoxError::from).flatten().map_err(UploadError::Broken)? else {
                return Ok(());
            };
            self.size += chunk.len() as u64;
            if self.size > self.rules.max_bytes() {
                return Err(UploadError::TooLarge(self.rules.too_large()));
            }
            self.rest = chunk;
        }
    }
}

impl Arrival {
    fn new(files: &Files) -> Result<Self, UploadError> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|cause| UploadError::Store(cause.to_string().into()))?;
        Ok(Self { files: files.clone(), random: hex(&random), claims: Vec::new(), parts: None })
    }

    async fn write(
        &mut self,
        destination: &Destination<'_>,
        most_bytes: u64,
        mut part: BytesMut,
        body: &mut Body<'_, impl Stream<Item = Result<Bytes, BoxError>> + Unpin>,
    ) -> Result<(), UploadError> {
        self.reserve(&scope_hash(destination.scope), most_bytes).await?;
        let (store, location) = (self.files.0.store.clone(), content_location(&self.random));
        body.fill(&mut part, PART_BYTES).await?;
        if part.len() < PART_BYTES {
            store.put(&location, part.freeze().into()).await?;
            return Ok(());
        }
        let parts = self.parts.insert(store.put_multipart(&location).await?);
        while !part.is_empty() {
            // Once the store has dropped a part, the next one takes its memory.
            parts.put_part(part.split().freeze().into()).await?;
            body.fill(&mut part, PART_BYTES).await?;
        }
        parts.complete().await?;
        self.parts = None;
        Ok(())
    }

    async fn reserve(&mut self, scope: &str, bytes: u64) -> Result<(), UploadError> {
        let claim = claim_location(scope, &format!("{}.{bytes}.arriving", self.random));
        self.claims.push(claim.clone());
        self.files.write_claim(&claim, String::new()).await?;
        let settings = &self.files.0;
        let claims: Vec<_> = settings.store.list(Some(&claims_of(scope))).try_collect().await?;
        let bytes = claims
            .iter()
            .filter_map(|claim| claimed(&claim.location))
            .fold(0, |sum: u64, (_, size)| sum.saturating_add(size));
        if claims.len() > settings.most_files || bytes > settings.most_bytes { Err(UploadError::Limit) } else { Ok(()) }
    }

    async fn finish(&mut self, destination: &Destination<'_>, file: &FileId) -> object_store::Result<()> {
        let Destination { plan, scope, field } = destination;
        self.claims.push(claim_of(file));
        self.files.write_claim(&claim_of(file), owner(&plan.name, field.path.as_str(), scope, file)).await?;
        // Left there, it would have the file swept.
        unless_missing(self.files.0.store.delete(&self.claims[0]).await)?;
        self.claims.clear();
        Ok(())
    }

    async fn abandon(mut self, error: UploadError) -> UploadError {
        if let Some(removal) = self.remove() {
            let _ = removal.await;
        }
        error
    }

    /// In a task, which goes on if the request is dropped. What it cannot remove keeps its claim, and so is swept.
    fn remove(&mut self) -> Option<tokio::task::JoinHandle<object_store::Result<()>>> {
        let (claims, parts) = (std::mem::take(&mut self.claims), self.parts.take());
        let runtime = tokio::runtime::Handle::try_current().ok().filter(|_| !claims.is_empty())?;
        let (store, content) = (self.files.0.store.clone(), content_location(&self.random));
        Some(runtime.spawn(async move {
            if let Some(mut parts) = parts {
                let _ = parts.abort().await;
            }
            for location in [&content].into_iter().chain(&claims) {
                unless_missing(store.delete(location).await)?;
            }
            Ok(())
        }))
    }
}

impl Drop for Arrival {
    fn drop(&mut self) {
        self.remove();
    }
}

impl UploadError {
    /// What to tell the person.
    pub fn issue(&self) -> Issue {
        match self {
            Self::TooLarge(issue) | Self::WrongType(issue) => issue.clone(),
            Self::Empty => Issue::new("file").with_variant("empty"),
            Self::Limit => Issue::new("file").with_variant("limit"),
            Self::Refused(_) | Self::Broken(_) | Self::Store(_) => Issue::new("file").with_variant("failed"),
        }
    }
}

impl From<object_store::Error> for UploadError {
    fn from(error: object_store::Error) -> Self {
        Self::Store(error.into())
    }
}

impl fmt::Display for UploadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::Broken(cause) => write!(f, "the upload broke off: {cause}"),
            Self::Store(cause) => write!(f, "the file could not be stored: {cause}"),
            other => other.issue().fmt(f),
        }
    }
}

impl std::error::Error for UploadError {}

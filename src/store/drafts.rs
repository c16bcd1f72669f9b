use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use super::key::{Hasher, hex};
use super::{DraftStore, LONGEST_TTL, bounded};
use crate::engine::Draft;
use crate::{BoxError, Error};

/// Where drafts go, and for how long. Give it to a connection or a router, or [`open`](Self::open) an instance on it.
///
/// A draft is found only with its token, its scope and its form's name. So give each form a name of its own.
#[derive(Clone)]
pub struct Drafts(Arc<Settings>);

#[derive(Clone)]
struct Settings {
    store: Arc<dyn DraftStore>,
    ttl: Duration,
    timeout: Duration,
}

/// One writer's hold on one draft.
#[derive(Clone)]
pub(crate) struct Lease {
    drafts: Drafts,
    pub(crate) token: String,
    key: String,
    /// When it began, in microseconds, or just after the writer before it if that one's clock was ahead.
    turn: u64,
}

pub(crate) enum Found {
    Draft(Draft),
    Nothing,
    /// It is corrupt, or of a later release.
    Unreadable,
    /// A later writer has it, with this turn.
    Taken(u64),
}

const TOKEN_BYTES: usize = 16;
const LAST_TURN: u64 = (1 << 53) - 1;

impl Drafts {
    /// Keeps drafts in `store`.
    pub fn new(store: impl DraftStore) -> Self {
        let (ttl, timeout) = (Duration::from_secs(86_400), Duration::from_millis(500));
        Self(Arc::new(Settings { store: Arc::new(store), ttl, timeout }))
    }

    /// How long a draft lasts after it was last changed or opened: a day by default.
    #[must_use]
    pub fn ttl(self, ttl: Duration) -> Self {
        Self(Arc::new(Settings { ttl: ttl.clamp(Duration::from_millis(1), LONGEST_TTL), ..(*self.0).clone() }))
    }

    /// How long opening, closing and the answer to a submit wait for the store: 500 ms by default. Nobody waits
    /// for a save, so that gets four times as long.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self(Arc::new(Settings { timeout, ..(*self.0).clone() }))
    }

    #[cfg(all(feature = "files", feature = "web"))]
    pub(crate) fn time_to_live(&self) -> Duration {
        self.0.ttl
    }

    /// A hold on a new draft.
    pub(crate) fn begin(&self, form: &str, scope: &str) -> Result<Lease, Error> {
        let mut token = [0; TOKEN_BYTES];
        getrandom::fill(&mut token)
            .map_err(|cause| Error::bad_request(format!("no token can be made for a draft: {cause}")))?;
        Ok(self.lease(form, scope, hex(&token)))
    }

    /// A hold that has yet to be claimed, unless no draft ever had such a token.
    pub(crate) fn recall(&self, form: &str, scope: &str, token: &str) -> Option<Lease> {
        let is_token = token.len() == 2 * TOKEN_BYTES && token.bytes().all(|byte| byte.is_ascii_hexdigit());
        is_token.then(|| self.lease(form, scope, token.into()))
    }

    fn lease(&self, form: &str, scope: &str, token: String) -> Lease {
        static LATEST: AtomicU64 = AtomicU64::new(0);
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros() as u64;
        LATEST.fetch_max(now, Ordering::Relaxed);
        let key = hex(&Hasher::new("draft").text(form).text(scope).text(&token).finish());
        Lease { drafts: self.clone(), token, key, turn: LATEST.fetch_add(1, Ordering::Relaxed) }
    }
}

impl Lease {
    pub(crate) fn timeout(&self) -> Duration {
        self.drafts.0.timeout
    }

    /// Takes the draft from whoever has it now.
    pub(crate) async fn take_over(&mut self) -> Result<Found, BoxError> {
        bounded(self.timeout(), async {
            loop {
                match self.claim().await? {
                    Found::Taken(turn) if turn >= LAST_TURN => return Ok(Found::Unreadable),
                    Found::Taken(turn) => self.turn = turn + 1,
                    found => return Ok(found),
                }
            }
        })
        .await
    }

    /// Takes the draft from those who had it before this hold began.
    pub(crate) async fn claim(&self) -> Result<Found, BoxError> {
        let Settings { store, ttl, .. } = &*self.drafts.0;
        Ok(match self.patiently(store.claim(&self.key, self.turn, *ttl)).await? {
            None => Found::Nothing,
            Some((_, turn)) if turn > self.turn => Found::Taken(turn),
            Some((bytes, _)) => match str::from_utf8(&bytes).map_err(Error::bad_request).and_then(Draft::from_json) {
                Ok(draft) => Found::Draft(draft),
                Err(cause) => {
                    tracing::warn!(%cause, "a stored draft cannot be read");
                    Found::Unreadable
                }
            },
        })
    }

    /// Says whether the draft is still this writer's. `number` counts its tries.
    pub(crate) async fn save(&self, number: u64, draft: &Draft) -> Result<bool, BoxError> {
        let Settings { store, ttl, .. } = &*self.drafts.0;
        self.patiently(store.save(&self.key, (self.turn, number), draft.to_json().as_bytes(), *ttl)).await
    }

    pub(crate) async fn delete(&self, from_later_writers: bool) -> Result<(), BoxError> {
        let Settings { store, ttl, .. } = &*self.drafts.0;
        self.patiently(store.delete(&self.key, if from_later_writers { LAST_TURN } else { self.turn }, *ttl)).await
    }

    async fn patiently<T>(&self, call: impl Future<Output = Result<T, BoxError>>) -> Result<T, BoxError> {
        bounded(self.timeout().saturating_mul(4), call).await
    }
}

impl fmt::Debug for Drafts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drafts").field("ttl", &self.0.ttl).field("timeout", &self.0.timeout).finish_non_exhaustive()
    }
}

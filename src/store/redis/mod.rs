//! Both stores on Redis. Each call is one script on one key, so it is atomic and takes one round trip.

mod link;
mod scripts;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;

use self::link::Link;
use super::{DraftStore, LONGEST_TTL, VerdictStore};
use crate::{BoxError, Error};

/// A store on one Redis server. Its clones share one connection.
///
/// It connects when it is first used, and again after any failure, so a host can start while Redis is down.
///
/// ```
/// use mannerly::store::{Drafts, RedisStore, Verdicts};
///
/// let redis = RedisStore::new("redis://127.0.0.1:6379")?.prefix("shop:");
/// let (verdicts, drafts) = (Verdicts::new(redis.clone()), Drafts::new(redis));
/// # Ok::<(), mannerly::Error>(())
/// ```
#[derive(Clone)]
pub struct RedisStore {
    link: Arc<Link>,
    prefix: Arc<str>,
}

impl RedisStore {
    /// A store at `redis://[[user]:password@]host[:port][/database]` or `unix:///path`. `rediss://` needs the
    /// feature `redis-tls`, and trusts the system's certificates. The password appears in no error and no trace.
    ///
    /// # Errors
    /// If `url` is no such URL.
    pub fn new(url: &str) -> Result<Self, Error> {
        // Small calls share one connection, and must not wait for each other's acknowledgements.
        let undelayed = |info: redis::ConnectionInfo| {
            info.set_tcp_settings(redis::io::tcp::TcpSettings::default().set_nodelay(true))
        };
        let client = url.parse().map(undelayed).and_then(redis::Client::open).map_err(|error| {
            // The details may quote the URL.
            let cause = error.to_string().replace(error.detail().unwrap_or_default(), "");
            let cause = cause.split(" - ").next().unwrap_or_default();
            Error::bad_request(format!("expected a URL like redis://:password@host:6379/0 ({cause})"))
        })?;
        Ok(Self { link: Arc::new(Link::new(client)), prefix: "mannerly:".into() })
    }

    /// What every key starts with, to keep apart the applications on one Redis. The default is `mannerly:`.
    #[must_use]
    pub fn prefix(self, prefix: &str) -> Self {
        Self { prefix: prefix.into(), ..self }
    }

    fn verdict_key(&self, key: &str) -> String {
        format!("{}verdict:{key}", self.prefix)
    }

    fn draft_key(&self, key: &str) -> String {
        format!("{}draft:{key}", self.prefix)
    }
}

fn millis(ttl: Duration) -> u64 {
    (ttl.min(LONGEST_TTL).as_millis() as u64).max(1)
}

#[async_trait]
impl VerdictStore for RedisStore {
    async fn get(&self, key: &str) -> Result<Option<(Vec<u8>, Duration)>, BoxError> {
        let found: Option<(Vec<u8>, u64)> = self.link.run(&scripts::GET.key(self.verdict_key(key))).await?;
        Ok(found.map(|(entry, left)| (entry, Duration::from_millis(left))))
    }

    async fn set(&self, key: &str, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        self.link.run(scripts::SET.key(self.verdict_key(key)).arg(millis(ttl)).arg(entry)).await
    }

    async fn replace(&self, key: &str, seen: Option<&[u8]>, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        self.link.run(scripts::REPLACE.key(self.verdict_key(key)).arg(millis(ttl)).arg(entry).arg(seen)).await
    }
}

#[async_trait]
impl DraftStore for RedisStore {
    async fn claim(&self, key: &str, turn: u64, ttl: Duration) -> Result<Option<(Vec<u8>, u64)>, BoxError> {
        self.link.run(scripts::CLAIM.key(self.draft_key(key)).arg(millis(ttl)).arg(turn)).await
    }

    async fn save(&self, key: &str, stamp: (u64, u64), draft: &[u8], ttl: Duration) -> Result<bool, BoxError> {
        self.link.run(scripts::SAVE.key(self.draft_key(key)).arg(millis(ttl)).arg(stamp).arg(draft)).await
    }

    async fn delete(&self, key: &str, turn: u64, ttl: Duration) -> Result<(), BoxError> {
        self.link.run(scripts::DELETE.key(self.draft_key(key)).arg(millis(ttl)).arg(turn)).await
    }
}

impl fmt::Debug for RedisStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RedisStore").field("address", &self.link.address()).field("prefix", &self.prefix).finish()
    }
}

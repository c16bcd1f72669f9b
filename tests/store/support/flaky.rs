use std::sync::{Arc, Mutex};
use std::time::Duration;

use mannerly::store::{DraftStore, MemoryStore, VerdictStore};
use mannerly::{BoxError, async_trait};

/// A host's own store, which fails on demand and notes all that it is given.
#[derive(Clone, Default)]
pub(crate) struct Flaky {
    memory: MemoryStore,
    health: Arc<Mutex<Health>>,
    heard: Arc<Mutex<Vec<String>>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Health {
    #[default]
    Up,
    Down,
    Frozen,
    Panicking,
}

impl Flaky {
    pub(crate) fn turn(&self, health: Health) {
        *self.health.lock().unwrap() = health;
    }

    /// The key and the entry of each call.
    pub(crate) fn heard(&self) -> Vec<String> {
        self.heard.lock().unwrap().clone()
    }

    async fn reach(&self, key: &str, entry: &[u8]) -> Result<&MemoryStore, BoxError> {
        self.heard.lock().unwrap().push(format!("{key} {}", String::from_utf8_lossy(entry)));
        let health = *self.health.lock().unwrap();
        match health {
            Health::Up => Ok(&self.memory),
            Health::Down => Err("down".into()),
            Health::Frozen => std::future::pending().await,
            Health::Panicking => std::panic::resume_unwind(Box::new("on purpose")),
        }
    }
}

#[async_trait]
impl VerdictStore for Flaky {
    async fn get(&self, key: &str) -> Result<Option<(Vec<u8>, Duration)>, BoxError> {
        self.reach(key, &[]).await?.get(key).await
    }

    async fn set(&self, key: &str, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        self.reach(key, entry).await?.set(key, entry, ttl).await
    }

    async fn replace(&self, key: &str, seen: Option<&[u8]>, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        self.reach(key, entry).await?.replace(key, seen, entry, ttl).await
    }
}

#[async_trait]
impl DraftStore for Flaky {
    async fn claim(&self, key: &str, turn: u64, ttl: Duration) -> Result<Option<(Vec<u8>, u64)>, BoxError> {
        self.reach(key, &[]).await?.claim(key, turn, ttl).await
    }

    async fn save(&self, key: &str, stamp: (u64, u64), draft: &[u8], ttl: Duration) -> Result<bool, BoxError> {
        self.reach(key, draft).await?.save(key, stamp, draft, ttl).await
    }

    async fn delete(&self, key: &str, turn: u64, ttl: Duration) -> Result<(), BoxError> {
        self.reach(key, &[]).await?.delete(key, turn, ttl).await
    }
}

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use lru::LruCache;
use tokio::time::Instant;

use super::{DraftStore, LONGEST_TTL, VerdictStore};
use crate::BoxError;
use crate::error::lock;

/// A store in this process's memory, which its clones share. When it is full, what was used longest ago goes.
///
/// Verdicts and drafts have a bound each, so that neither can push the other out. The default is 64 MiB.
#[derive(Clone)]
pub struct MemoryStore(Arc<Shelves>);

struct Shelves {
    verdicts: Mutex<Shelf>,
    drafts: Mutex<Shelf>,
}

struct Shelf {
    entries: LruCache<Box<str>, Entry, foldhash::fast::RandomState>,
    used: usize,
    capacity: usize,
}

struct Entry {
    bytes: Box<[u8]>,
    stamp: (u64, u64),
    expires: Instant,
}

const DELETED: (u64, u64) = (u64::MAX, u64::MAX);

impl MemoryStore {
    /// A store that holds up to about `bytes` of verdicts, and as much of drafts. It takes memory only as it fills.
    pub fn new(bytes: usize) -> Self {
        let shelf = || {
            Mutex::new(Shelf { entries: LruCache::unbounded_with_hasher(Default::default()), used: 0, capacity: bytes })
        };
        Self(Arc::new(Shelves { verdicts: shelf(), drafts: shelf() }))
    }
}

impl Default for MemoryStore {
    fn default() -> Self {
        Self::new(64 << 20)
    }
}

impl Shelf {
    fn get(&mut self, key: &str) -> Option<&mut Entry> {
        self.entries.get_mut(key).filter(|entry| entry.expires > Instant::now())
    }

    fn put(&mut self, key: &str, bytes: &[u8], stamp: (u64, u64), ttl: Duration) -> Result<(), BoxError> {
        if weight(key, bytes) > self.capacity {
            return Err(crate::Error::limit("the entry", self.capacity, "bytes in the store").into());
        }
        self.used += weight(key, bytes);
        if let Some(old) = self.entries.put(key.into(), Entry { bytes: bytes.into(), stamp, expires: after(ttl) }) {
            self.used -= weight(key, &old.bytes);
        }
        let now = Instant::now();
        while let Some((key, oldest)) = self.entries.peek_lru()
            && (self.used > self.capacity || oldest.expires <= now)
        {
            self.used -= weight(key, &oldest.bytes);
            self.entries.pop_lru();
        }
        Ok(())
    }
}

fn weight(key: &str, bytes: &[u8]) -> usize {
    /// The list node, the table's slot and the allocator's headers.
    const OVERHEAD: usize = 160;
    OVERHEAD + key.len() + bytes.len()
}

fn after(ttl: Duration) -> Instant {
    Instant::now() + ttl.min(LONGEST_TTL)
}

#[async_trait]
impl VerdictStore for MemoryStore {
    async fn get(&self, key: &str) -> Result<Option<(Vec<u8>, Duration)>, BoxError> {
        Ok(lock(&self.0.verdicts).get(key).map(|entry| (entry.bytes.to_vec(), entry.expires - Instant::now())))
    }

    async fn set(&self, key: &str, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        lock(&self.0.verdicts).put(key, entry, (0, 0), ttl)
    }

    async fn replace(&self, key: &str, seen: Option<&[u8]>, entry: &[u8], ttl: Duration) -> Result<(), BoxError> {
        let mut shelf = lock(&self.0.verdicts);
        let has_changed = shelf.get(key).is_some_and(|current| Some(&*current.bytes) != seen);
        if has_changed { Ok(()) } else { shelf.put(key, entry, (0, 0), ttl) }
    }
}

#[async_trait]
impl DraftStore for MemoryStore {
    async fn claim(&self, key: &str, turn: u64, ttl: Duration) -> Result<Option<(Vec<u8>, u64)>, BoxError> {
        Ok(lock(&self.0.drafts).get(key).filter(|entry| entry.stamp != DELETED).map(|entry| {
            let (before, _) = entry.stamp;
            if before < turn {
                (entry.stamp, entry.expires) = ((turn, 0), after(ttl));
            }
            (entry.bytes.to_vec(), before)
        }))
    }

    async fn save(&self, key: &str, stamp: (u64, u64), draft: &[u8], ttl: Duration) -> Result<bool, BoxError> {
        let mut shelf = lock(&self.0.drafts);
        let is_outdated = shelf.get(key).is_some_and(|current| current.stamp > stamp);
        if is_outdated { Ok(false) } else { shelf.put(key, draft, stamp, ttl).map(|()| true) }
    }

    async fn delete(&self, key: &str, turn: u64, ttl: Duration) -> Result<(), BoxError> {
        let mut shelf = lock(&self.0.drafts);
        let is_outdated = shelf.get(key).is_some_and(|current| current.stamp.0 > turn);
        if is_outdated { Ok(()) } else { shelf.put(key, &[], DELETED, ttl) }
    }
}

impl fmt::Debug for MemoryStore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (verdicts, drafts) = (lock(&self.0.verdicts).used, lock(&self.0.drafts).used);
        f.debug_struct("MemoryStore").field("verdict_bytes", &verdicts).field("draft_bytes", &drafts).finish()
    }
}

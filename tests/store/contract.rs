//! What the two traits promise.

use std::time::Duration;

use mannerly::store::{DraftStore, MemoryStore, VerdictStore};

use crate::support::{Store, eventually};

on_both_stores!(
    a_verdict_is_replaced_only_as_it_was_seen,
    entries_expire,
    a_lower_stamp_cannot_save_or_delete,
    a_deleted_draft_stays_deleted,
    any_time_to_live_is_taken,
);

const HOUR: Duration = Duration::from_secs(3600);
/// As large as a real one, which a store must not round.
const TURN: u64 = 1_797_836_400_000_001;

async fn a_verdict_is_replaced_only_as_it_was_seen(store: impl Store) {
    assert_eq!(store.get("k").await.unwrap(), None);
    store.replace("k", None, b"\xff\0first", HOUR).await.unwrap();
    store.replace("k", None, b"blind", HOUR).await.unwrap();
    store.replace("k", Some(b"other"), b"stale", HOUR).await.unwrap();
    let (entry, left) = store.get("k").await.unwrap().unwrap();
    assert_eq!(entry, b"\xff\0first");
    assert!(left <= HOUR && left > HOUR / 2);

    store.replace("k", Some(&entry), b"second", HOUR).await.unwrap();
    assert_eq!(store.get("k").await.unwrap().unwrap().0, b"second");
    store.set("k", b"third", HOUR).await.unwrap();
    assert_eq!(store.get("k").await.unwrap().unwrap().0, b"third");
}

async fn entries_expire(store: impl Store) {
    let ttl = Duration::from_millis(20);
    store.set("k", b"verdict", ttl).await.unwrap();
    store.save("k", (TURN, 1), b"draft", ttl).await.unwrap();
    eventually("the verdict expired", async || store.get("k").await.unwrap().is_none()).await;
    eventually("the draft expired", async || store.claim("k", TURN, ttl).await.unwrap().is_none()).await;
}

async fn a_lower_stamp_cannot_save_or_delete(store: impl Store) {
    assert_eq!(store.claim("k", TURN, HOUR).await.unwrap(), None);
    assert!(store.save("k", (TURN, 10), b"ten\nlines", HOUR).await.unwrap());
    assert!(!store.save("k", (TURN, 9), b"late", HOUR).await.unwrap());
    assert_eq!(store.claim("k", TURN + 1, HOUR).await.unwrap(), Some((b"ten\nlines".into(), TURN)));
    assert!(!store.save("k", (TURN, 11), b"outdone", HOUR).await.unwrap());
    store.delete("k", TURN, HOUR).await.unwrap();
    assert_eq!(store.claim("k", TURN, HOUR).await.unwrap(), Some((b"ten\nlines".into(), TURN + 1)));
    assert!(store.save("k", (TURN + 1, 1), b"mine", HOUR).await.unwrap());
}

async fn a_deleted_draft_stays_deleted(store: impl Store) {
    store.save("k", (TURN, 1), b"draft", HOUR).await.unwrap();
    store.delete("k", TURN, HOUR).await.unwrap();
    assert!(!store.save("k", (TURN + 1, 2), b"again", HOUR).await.unwrap());
    assert_eq!(store.claim("k", TURN + 2, HOUR).await.unwrap(), None);
}

async fn any_time_to_live_is_taken(store: impl Store) {
    store.set("brief", b"x", Duration::ZERO).await.unwrap();
    store.set("long", b"x", Duration::MAX).await.unwrap();
    assert!(store.get("long").await.unwrap().unwrap().1 > HOUR);
}

#[tokio::test]
async fn memory_is_bounded_and_drops_what_was_used_longest_ago() {
    let store = MemoryStore::new(10_000);
    store.save("draft", (1, 1), b"kept", HOUR).await.unwrap();
    let mut held = Vec::new();
    for key in 0..100 {
        store.set(&key.to_string(), &[0; 1000], HOUR).await.unwrap();
        store.get("0").await.unwrap();
    }
    for key in 0..100 {
        held.extend(store.get(&key.to_string()).await.unwrap().map(|_| key));
    }
    assert_eq!(held, [0, 93, 94, 95, 96, 97, 98, 99]);

    let refusal = store.save("large", (1, 1), &[0; 10_000], HOUR).await.unwrap_err();
    assert!(refusal.to_string().contains("limit of 10000 bytes"), "{refusal}");
    assert!(store.claim("draft", 2, HOUR).await.unwrap().is_some());
}

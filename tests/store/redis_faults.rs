//! A real Redis that is down, frozen, locked or full of rubbish.

use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{Drafts, RedisStore, VerdictStore, Verdicts};
use serde_json::json;

use crate::support::{Redis, Store, Upstream, ask, eventually, open, saved, values};

#[tokio::test]
async fn a_host_starts_while_redis_is_down_and_catches_up() {
    let (mut redis, upstream) = (Redis::start(), Upstream::default());
    redis.kill();
    let (form, verdicts, drafts) = (upstream.shared_form(), redis.store().verdicts(), redis.store().drafts());
    assert_eq!(ask(&form, &verdicts, "admin").await, Status::Invalid);
    let (instance, autosave) = open(&drafts, None).await;
    instance.set("to", "Ada").unwrap();

    redis.revive();
    saved(&autosave).await;
    let is_shared =
        async || ask(&form, &verdicts, "admin").await == Status::Invalid && !redis.keys("verdict").is_empty();
    eventually("verdicts were shared again", is_shared).await;
}

#[tokio::test]
async fn a_restart_between_calls_goes_unnoticed() {
    let mut redis = Redis::start();
    let store = redis.store();
    store.set("k", b"kept", Duration::from_secs(600)).await.unwrap();
    redis.kill();
    redis.revive();
    assert_eq!(store.get("k").await.unwrap().unwrap().0, b"kept");
}

#[cfg(unix)]
#[tokio::test]
async fn a_draft_opened_on_a_frozen_redis_is_not_lost() {
    let (redis, upstream) = (Redis::start(), Upstream::default());
    let (instance, autosave) = open(&redis.store().drafts(), None).await;
    instance.set("to", "Ada").unwrap();
    saved(&autosave).await;

    redis.freeze(true);
    assert_eq!(ask(&upstream.shared_form(), &Verdicts::new(redis.store()), "ada").await, Status::Valid);
    let (later, resumed) = open(&Drafts::new(redis.store()), Some(autosave.token())).await;
    later.set("text", "Hello").unwrap();
    redis.freeze(false);
    saved(&resumed).await;
    assert_eq!(values(&later), json!({ "to": "Ada", "text": "Hello" }));
}

#[tokio::test]
async fn a_corrupt_entry_is_a_miss() {
    let (redis, upstream) = (Redis::start(), Upstream::default());
    let (form, verdicts, drafts) = (upstream.shared_form(), redis.store().verdicts(), redis.store().drafts());
    let damages: [&[&str]; 7] = [
        &["SET", ""],
        &["SET", "rubbish that is long enough to hold a nonce and a tag"],
        &["SET", "1 1\n{\"version\":1,\"values\":"],
        &["SET", "1 1\n{\"version\":99}"],
        &["SET", "99999999999999999999999999 1\n{}"],
        &["SETRANGE", "30", "\"{"],
        &["EVAL", "redis.call('DEL', KEYS[1]) redis.call('HSET', KEYS[1], 'a', 'b')", "1"],
    ];
    for damage in damages {
        redis.run::<()>(&["FLUSHALL"]);
        ask(&form, &verdicts, "admin").await;
        let (_instance, autosave) = open(&drafts, None).await;
        saved(&autosave).await;
        for key in redis.keys("*") {
            let (before, after) = damage.split_at(if damage[0] == "EVAL" { 3 } else { 1 });
            redis.run::<()>(&[before, &[&key], after].concat());
        }

        let calls = upstream.calls();
        for _ in 0..2 {
            assert_eq!(ask(&form, &verdicts, "admin").await, Status::Invalid);
        }
        assert_eq!(upstream.calls(), calls + 1, "{damage:?}");
        let (_later, fresh) = open(&drafts, Some(autosave.token())).await;
        assert!(!fresh.is_resumed() && fresh.token() != autosave.token(), "{damage:?}");
        saved(&fresh).await;
    }
}

#[tokio::test]
async fn every_key_expires_and_has_the_prefix() {
    let (redis, upstream) = (Redis::start(), Upstream::default());
    let (store, form) = (redis.store().prefix("shop:"), upstream.shared_form());
    ask(&form, &store.verdicts(), "ada").await;
    store.verdicts().invalidate(&form, "", ["bob"]).await.unwrap();
    let (instance, autosave) = open(&store.drafts(), None).await;
    instance.set("", json!({ "to": "Lovelace", "pin": "hunter2" })).unwrap();
    saved(&autosave).await;
    open(&store.drafts(), None).await.1.delete().await;

    let keys: Vec<String> = redis.run(&["KEYS", "*"]);
    assert_eq!(keys.len(), 4);
    assert!(keys.iter().all(|key| key.starts_with("shop:") && redis.run::<i64>(&["TTL", key]) > 0));
    assert!(redis.history().contains("Lovelace") && !redis.history().contains("hunter2"));
}

#[tokio::test]
async fn the_password_of_the_url_shows_nowhere_and_a_refused_login_is_tried_again() {
    let redis = Redis::start();
    let url = redis.url().replace(Redis::PASSWORD, "hunter2");
    let store = RedisStore::new(&url).unwrap();
    let mut said = vec![format!("{store:?}"), format!("{:?}", store.get("k").await.unwrap_err())];
    assert!(said[1].contains("Redis at 127.0.0.1:"), "{said:?}");
    for bad in ["hunter2", "http://:hunter2@127.0.0.1", "redis://:hunter2@127.0.0.1:x", "redis://127.0.0.1/hunter2"] {
        said.push(format!("{:?}", RedisStore::new(bad).unwrap_err()));
    }
    said.push(format!("{:?}", RedisStore::new("redis://127.0.0.1/?protocol=hunter2").unwrap_err()));
    assert!(!said.concat().contains("hunter2"), "{said:?}");

    redis.run::<()>(&["CONFIG", "SET", "requirepass", "hunter2"]);
    assert_eq!(store.get("k").await.unwrap(), None);
}

#[tokio::test]
async fn an_error_does_not_give_away_a_short_password_by_its_gaps() {
    let redis = Redis::start();
    let store = RedisStore::new(&redis.url().replace(Redis::PASSWORD, "a")).unwrap();
    let said = store.get("k").await.unwrap_err().to_string();
    assert!(said.ends_with(": authentication failed"), "{said}");
}

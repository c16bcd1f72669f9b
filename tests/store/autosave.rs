//! Drafts in a store, through the Rust API.

use std::time::Duration;

use mannerly::Setup;
use mannerly::prelude::*;
use mannerly::store::MemoryStore;
use serde_json::json;
use tokio::time::sleep;

use crate::support::{Flaky, Store, Upstream, letter, open, saved, values};

on_both_stores!(
    a_draft_resumes_without_its_password,
    an_unknown_token_starts_a_new_draft,
    a_draft_is_bound_to_its_form_and_scope,
    the_later_writer_takes_over,
    a_deleted_draft_is_gone,
);

async fn a_draft_resumes_without_its_password(store: impl Store) {
    let (instance, autosave) = open(&store.drafts(), None).await;
    let token = autosave.token().to_owned();
    assert!(!autosave.is_resumed());
    instance.set("to", "Ada").unwrap();
    instance.set("pin", "hunter2").unwrap();
    assert!(autosave.close().await);

    let (later, autosave) = open(&store.drafts(), Some(&token)).await;
    assert_eq!((autosave.is_resumed(), autosave.token()), (true, &*token));
    assert_eq!(later.submit().await.unwrap().value(), &Value::from(json!({ "to": "Ada" })));
}

async fn an_unknown_token_starts_a_new_draft(store: impl Store) {
    for token in ["0123456789abcdef0123456789abcdef", "", "*", "é\r\nFLUSHALL"] {
        let (_instance, autosave) = open(&store.drafts(), Some(token)).await;
        assert!(!autosave.is_resumed());
        assert_eq!(autosave.token().len(), 32);
        assert_ne!(autosave.token(), token);
    }
}

async fn a_draft_is_bound_to_its_form_and_scope(store: impl Store) {
    let (drafts, other) = (store.drafts(), Form::builder().name("memo").field("to", Field::string()).build().unwrap());
    let (instance, autosave) = drafts.open(&letter(), Setup::default().scope("acme"), None).await.unwrap();
    instance.set("to", "Ada").unwrap();
    saved(&autosave).await;
    for (form, scope, is_found) in [(letter(), "rival", false), (other, "acme", false), (letter(), "acme", true)] {
        let (later, resumed) = drafts.open(&form, Setup::default().scope(scope), Some(autosave.token())).await.unwrap();
        assert_eq!((resumed.is_resumed(), !later.model().get("to").is_absent()), (is_found, is_found));
    }
}

async fn the_later_writer_takes_over(store: impl Store) {
    let (earlier, first) = open(&store.drafts(), None).await;
    let token = first.token().to_owned();
    saved(&first).await;
    let (later, second) = open(&store.drafts(), Some(&token)).await;
    later.set("to", "later").unwrap();
    saved(&second).await;
    earlier.set("to", "earlier").unwrap();
    assert!(!first.close().await);

    let (third, _autosave) = open(&store.drafts(), Some(&token)).await;
    assert_eq!(values(&third), json!({ "to": "later" }));
    second.delete().await;
    assert!(open(&store.drafts(), Some(&token)).await.1.is_resumed());
}

async fn a_deleted_draft_is_gone(store: impl Store) {
    let (instance, autosave) = open(&store.drafts(), None).await;
    let token = autosave.token().to_owned();
    saved(&autosave).await;
    instance.set("to", "Ada").unwrap();
    assert!(autosave.delete().await);
    assert!(!open(&store.drafts(), Some(&token)).await.1.is_resumed());
}

#[tokio::test(start_paused = true)]
async fn steady_typing_is_saved_within_a_second_and_idleness_costs_nothing() {
    let store = Flaky::default();
    let (instance, autosave) = open(&store.drafts(), None).await;
    for key in 0..100 {
        instance.set("text", format!("key {key}.")).unwrap();
        sleep(Duration::from_millis(100)).await;
        let last = store.heard().pop().unwrap();
        assert!(key < 9 || (key - 9..=key).any(|recent| last.contains(&format!("key {recent}."))), "{last}");
    }
    saved(&autosave).await;
    let saves = store.heard().len();
    assert!(saves < 30, "{saves}");
    sleep(Duration::from_secs(3600)).await;
    assert_eq!(store.heard().len(), saves);
    assert!(!store.heard().concat().contains(autosave.token()));
}

#[tokio::test(start_paused = true)]
async fn a_draft_expires_after_its_last_use() {
    let drafts = MemoryStore::default().drafts().ttl(Duration::from_secs(100));
    let token = open(&drafts, None).await.1.token().to_owned();
    for (wait, is_found) in [(90, true), (90, true), (101, false)] {
        sleep(Duration::from_secs(wait)).await;
        assert_eq!(open(&drafts, Some(&token)).await.1.is_resumed(), is_found);
    }
}

#[tokio::test(start_paused = true)]
async fn saving_does_not_keep_an_instance_working() {
    let (upstream, drafts) = (Upstream::default(), MemoryStore::default().drafts());
    let form = upstream.shared_form();
    upstream.hold(true);
    let (instance, autosave) = drafts.open(&form, Model::new(), None).await.unwrap();
    instance.set("name", "ada").unwrap();
    upstream.runs(1).await;
    instance.touch("name").unwrap();
    drop(instance);
    upstream.runs(0).await;
    saved(&autosave).await;
    assert_eq!(tokio::runtime::Handle::current().metrics().num_alive_tasks(), 0);
}

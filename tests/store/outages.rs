//! A store that is down, frozen or broken, on a paused clock.

use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{DraftStore, Drafts, Verdicts};
use serde_json::json;
use tokio::time::{Instant, sleep};

use crate::support::{Flaky, Health, Upstream, ask, open, saved, values};

const FAULTS: [Health; 3] = [Health::Down, Health::Frozen, Health::Panicking];
const A_WHILE: Duration = Duration::from_secs(10);

async fn stored(drafts: &Drafts, entered: serde_json::Value) -> String {
    let (instance, autosave) = open(drafts, None).await;
    let token = autosave.token().to_owned();
    instance.set("", entered).unwrap();
    assert!(autosave.close().await);
    token
}

#[tokio::test(start_paused = true)]
async fn checks_go_to_the_predicate_and_only_one_waits() {
    for fault in FAULTS {
        let (upstream, store) = (Upstream::default(), Flaky::default());
        let (form, verdicts, started) = (upstream.shared_form(), Verdicts::new(store.clone()), Instant::now());
        store.turn(fault);
        for _ in 0..20 {
            assert_eq!(ask(&form, &verdicts, "admin").await, Status::Invalid);
        }
        assert!(started.elapsed() <= Duration::from_millis(250));
        assert_eq!((upstream.calls(), store.heard().len()), (20, 1));
        assert!(verdicts.invalidate(&form, "", ["admin"]).await.is_err());

        store.turn(Health::Up);
        sleep(Duration::from_secs(1)).await;
        for _ in 0..5 {
            ask(&form, &verdicts, "admin").await;
        }
        assert_eq!(upstream.calls(), 21);
    }
}

#[tokio::test(start_paused = true)]
async fn saving_resumes_with_no_further_change() {
    for fault in FAULTS {
        let store = Flaky::default();
        let drafts = Drafts::new(store.clone());
        store.turn(fault);
        let (instance, autosave) = open(&drafts, None).await;
        instance.set("to", "Ada").unwrap();
        sleep(A_WHILE * 100).await;
        assert!(!autosave.is_saved());
        store.turn(Health::Up);
        saved(&autosave).await;
        assert_eq!(values(&open(&drafts, Some(autosave.token())).await.0), json!({ "to": "Ada" }));
    }
}

#[tokio::test(start_paused = true)]
async fn a_last_save_is_tried_again_but_not_for_ever() {
    for (outage, is_kept) in [(A_WHILE, true), (A_WHILE * 7, false)] {
        let store = Flaky::default();
        let drafts = Drafts::new(store.clone());
        store.turn(Health::Frozen);
        let (_instance, autosave) = open(&drafts, None).await;
        let (token, started) = (autosave.token().to_owned(), Instant::now());
        assert!(!autosave.close().await);
        assert_eq!(started.elapsed(), Duration::from_millis(500));
        sleep(outage).await;
        store.turn(Health::Up);
        sleep(A_WHILE).await;
        assert_eq!(open(&drafts, Some(&token)).await.1.is_resumed(), is_kept);
    }
}

#[tokio::test(start_paused = true)]
async fn a_deletion_is_tried_again() {
    let store = Flaky::default();
    let drafts = Drafts::new(store.clone());
    let token = stored(&drafts, json!({ "to": "Ada" })).await;
    let (_instance, autosave) = open(&drafts, Some(&token)).await;
    store.turn(Health::Down);
    assert!(!autosave.delete().await);
    store.turn(Health::Up);
    sleep(A_WHILE).await;
    assert!(!open(&drafts, Some(&token)).await.1.is_resumed());
}

#[tokio::test(start_paused = true)]
async fn a_draft_that_could_not_be_loaded_comes_in_beneath_newer_edits() {
    for fault in FAULTS {
        let store = Flaky::default();
        let drafts = Drafts::new(store.clone());
        let token = stored(&drafts, json!({ "to": "Ada", "text": "old", "copies": ["a", "b"] })).await;
        store.turn(fault);
        let (instance, autosave) = open(&drafts, Some(&token)).await;
        assert_eq!((autosave.token(), autosave.is_resumed()), (&*token, false));
        instance.set("text", "new").unwrap();
        instance.insert_row("copies", 0, "c").unwrap();
        sleep(A_WHILE).await;
        store.turn(Health::Up);
        saved(&autosave).await;

        let merged = json!({ "to": "Ada", "text": "new", "copies": ["c"] });
        assert_eq!(values(&instance), merged);
        assert_eq!(values(&open(&drafts, Some(&token)).await.0), merged);
    }
}

#[tokio::test(start_paused = true)]
async fn one_who_opened_in_an_outage_does_not_take_over_from_a_later_one() {
    let store = Flaky::default();
    let drafts = Drafts::new(store.clone());
    let token = stored(&drafts, json!({ "to": "Ada" })).await;
    store.turn(Health::Down);
    let (earlier, first) = open(&drafts, Some(&token)).await;
    earlier.set("to", "earlier").unwrap();
    sleep(A_WHILE).await;
    store.turn(Health::Up);
    let (later, second) = open(&drafts, Some(&token)).await;
    sleep(A_WHILE).await;
    later.set("text", "later").unwrap();
    saved(&second).await;
    assert!(!first.is_saved());
    assert_eq!(values(&open(&drafts, Some(&token)).await.0), json!({ "to": "Ada", "text": "later" }));
}

#[tokio::test(start_paused = true)]
async fn a_draft_is_taken_over_from_a_server_whose_clock_is_ahead() {
    let store = Flaky::default();
    let drafts = Drafts::new(store.clone());
    let token = stored(&drafts, json!({ "to": "Ada" })).await;
    let (key, far_ahead) = (store.heard()[0][..64].to_owned(), 1 << 52);
    store.claim(&key, far_ahead, A_WHILE).await.unwrap();
    let (instance, autosave) = open(&drafts, Some(&token)).await;
    assert_eq!(values(&instance), json!({ "to": "Ada" }));
    saved(&autosave).await;
    assert!(!store.save(&key, (far_ahead, 9), b"", A_WHILE).await.unwrap());
}

//! The modifiers of slow checks, on a paused clock.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use futures::future::join_all;
use mannerly::definition::Loader;
use mannerly::prelude::*;
use serde_json::json;
use tokio::time::{Instant, sleep};

use crate::{field, line, load, summary};

const CALL: Duration = Duration::from_millis(100);

/// A field `a` whose check takes [`CALL`] and fails on `down`, and the number of its calls.
fn slow(modifiers: &str) -> (Form, impl Fn() -> usize + use<>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counted = calls.clone();
    let check = predicate_async("slow", move |value: String| {
        counted.fetch_add(1, Ordering::SeqCst);
        async move {
            sleep(CALL).await;
            if value == "down" { Err("it is down") } else { Ok(true) }
        }
    });
    let text = format!("fields: {{ a: {{ check: {{ use: slow, {modifiers} }} }} }}");
    (load(&Loader::new().predicate("slow", check), &text).unwrap(), move || calls.load(Ordering::SeqCst))
}

async fn issues(form: &Form, value: &str) -> String {
    summary(&line(form.check(json!({ "a": value })).await))
}

/// Enters each value in one new instance and waits for its verdict.
async fn enter(form: &Form, values: &[&str]) {
    let instance = form.instantiate(Model::new()).unwrap();
    for value in values {
        instance.set("a", *value).unwrap();
        instance.settled().await;
    }
}

#[tokio::test(start_paused = true)]
async fn debounce_delays_a_slow_check_and_makes_any_other_slow() {
    let start = Instant::now();
    enter(&slow("debounce_ms: 300").0, &["x"]).await;
    assert_eq!(start.elapsed(), Duration::from_millis(300) + CALL);

    let form = field("{ check: { debounce_ms: 50, or: [email, url], message: Wrong } }");
    assert_eq!(form.check(json!({ "a": "x" })).now().unwrap_err().status(), Status::Pending);
    assert_eq!(issues(&form, "x").await, "a or");
}

#[tokio::test(start_paused = true)]
async fn a_debounced_check_that_demands_a_value_runs_on_a_blank_field() {
    let form = field("{ check: { not_empty: true, debounce_ms: 50, message: Say something } }");
    assert_eq!(issues(&form, "").await, "a not_empty");
}

#[tokio::test(start_paused = true)]
async fn the_timeout_is_for_each_of_the_tries() {
    let (form, calls) = slow("retries: 2, timeout_ms: 99");
    assert_eq!((issues(&form, "x").await.as_str(), calls()), ("a unavailable", 3));
    assert_eq!(issues(&slow("timeout_ms: 101").0, "x").await, "");
}

#[tokio::test(start_paused = true)]
async fn the_cache_is_on_off_expiring_or_shared() {
    let cases = [
        ("", 4),
        ("cache: true", 4),
        ("cache: false", 6),
        ("cache: { ttl_ms: 50 }", 6),
        ("cache: { shared: true }", 2),
    ];
    for (modifier, wanted) in cases {
        let (form, calls) = slow(modifier);
        enter(&form, &["x", "y", "x"]).await;
        enter(&form, &["x", "y", "x"]).await;
        assert_eq!(calls(), wanted, "{modifier}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_concurrency_limit_holds_across_checks() {
    let (form, start) = (slow("concurrency_limit: 2").0, Instant::now());
    assert_eq!(join_all(["a", "b", "c", "d", "e"].map(|value| issues(&form, value))).await, [""; 5]);
    assert_eq!(start.elapsed(), 3 * CALL);
}

#[tokio::test(start_paused = true)]
async fn a_circuit_breaker_opens_and_closes() {
    let (form, calls) = slow("circuit_breaker: { failures: 2, pause_ms: 5000 }");
    for value in ["down", "down", "up"] {
        assert_eq!(issues(&form, value).await, "a unavailable");
    }
    assert_eq!(calls(), 2);
    sleep(Duration::from_secs(5)).await;
    assert_eq!(issues(&form, "up").await, "");
}

#[tokio::test(start_paused = true)]
async fn lookups_take_the_same_modifiers() {
    let loader = Loader::new().lookup("same", lookup("same", |text: String| [text]));
    let form = load(&loader, "fields: { a: , b: { options: { from: a, use: same, debounce_ms: 70 } } }").unwrap();
    let start = Instant::now();
    enter(&form, &["x"]).await;
    assert_eq!(start.elapsed(), Duration::from_millis(70));
}

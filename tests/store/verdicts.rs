//! Sharing verdicts. Two `Verdicts` on one store stand for two servers.

use std::convert::Infallible;
use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{MemoryStore, Verdicts};
use mannerly::{Cache, Moment, Number, Setup, Severity};
use serde_json::json;
use tokio::time::sleep;

use crate::support::{Flaky, Store, Upstream, ask, asking, eventually, name_form};

on_both_stores!(
    a_thousand_askers_make_one_call_though_the_first_leaves,
    a_call_is_cancelled_with_its_last_asker,
    another_server_gets_the_very_same_issues,
    a_failure_is_not_stored,
    a_verdict_expires,
    scopes_do_not_mix,
    the_host_invalidates_for_every_server,
    an_invalidation_restarts_a_call_in_flight,
    a_call_on_another_server_cannot_undo_an_invalidation,
    an_instance_that_invalidates_replaces_the_shared_verdict,
);

async fn a_thousand_askers_make_one_call_though_the_first_leaves(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = upstream.shared_form();
    upstream.hold(true);
    let first = asking(&form, &verdicts, "admin");
    upstream.runs(1).await;
    let others: Vec<_> = (1..1000).map(|_| asking(&form, &verdicts, "admin")).collect();
    // Tasks start in order, so every other asker has joined by the end of this one.
    tokio::spawn(async {}).await.unwrap();
    drop(first);
    tokio::spawn(async {}).await.unwrap();
    upstream.hold(false);
    for instance in others {
        assert_eq!(instance.settled().await.status, Status::Invalid);
    }
    assert_eq!(upstream.calls(), 1);
}

async fn a_call_is_cancelled_with_its_last_asker(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = upstream.shared_form();
    upstream.hold(true);
    let askers = [asking(&form, &verdicts, "ada"), asking(&form, &verdicts, "ada")];
    upstream.runs(1).await;
    drop(askers);
    upstream.runs(0).await;
    upstream.hold(false);
    assert_eq!(ask(&form, &verdicts, "ada").await, Status::Valid);
    assert_eq!(upstream.calls(), 2);
}

fn rich_issues(name: &str) -> Vec<Issue> {
    let typed = [Value::Number(Number::decimal("1.50").unwrap()), Value::Moment(Moment::parse("2026-12-31").unwrap())];
    vec![
        Issue::new("taken").with_param("actual", name).with_text(format!("{} is taken", name.to_uppercase())),
        Issue::new("odd").with_severity(Severity::Warning).with_message("an-id").inside(&"a.0".parse().unwrap()),
        Issue::new("typed").with_param("expected", typed).with_param("more", json!({ "a": [null, 0.1, u64::MAX] })),
        length_at_most(0).test_now([json!([1])]).issues()[0].clone(),
    ]
}

fn rich_form() -> Form {
    let rich = predicate_async("rich", async |name: String| Ok::<_, Infallible>(rich_issues(&name)));
    name_form(rich.cache(Cache::shared().ttl(Duration::from_secs(600))))
}

async fn another_server_gets_the_very_same_issues(store: impl Store) {
    for is_cached in [false, true] {
        let instance = asking(&rich_form(), &store.verdicts(), "ada");
        instance.settled().await;
        assert_eq!(instance.field("name").unwrap().current().unwrap().issues, rich_issues("ada"));
        let explanation = instance.explain("name").unwrap();
        assert_eq!(explanation.rules[0].calls[0].cached, is_cached);
    }
}

#[tokio::test]
async fn the_store_sees_no_value_and_no_scope() {
    let store = Flaky::default();
    let checked = rich_form().check(json!({ "name": "lovelace" })).scope("acme-corp").verdicts(store.verdicts()).await;
    assert!(checked.is_err());
    let heard = store.heard().concat().to_lowercase();
    assert_eq!(store.heard().len(), 2);
    assert!(!heard.contains("lovelace") && !heard.contains("acme-corp"), "{heard}");
}

async fn a_failure_is_not_stored(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = upstream.shared_form();
    upstream.sicken(true);
    assert_eq!(ask(&form, &verdicts, "ada").await, Status::Failed);
    upstream.sicken(false);
    assert_eq!(ask(&form, &verdicts, "ada").await, Status::Valid);
}

async fn a_verdict_expires(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = name_form(upstream.predicate().cache(Cache::shared().ttl(Duration::from_millis(50))));
    assert_eq!(ask(&form, &verdicts, "ada").await, Status::Valid);
    upstream.take_every_name();
    eventually("it expired", async || ask(&form, &verdicts, "ada").await == Status::Invalid).await;
}

#[tokio::test(start_paused = true)]
async fn an_instance_holds_a_shared_verdict_only_for_the_rest_of_its_life() {
    let (upstream, verdicts) = (Upstream::default(), MemoryStore::default().verdicts());
    let form = name_form(upstream.predicate().cache(Cache::shared()));
    ask(&form, &verdicts, "ada").await;
    sleep(Duration::from_secs(50)).await;
    let late = asking(&form, &verdicts, "ada");
    assert!(late.submit().await.is_ok());
    assert_eq!(upstream.calls(), 1);
    sleep(Duration::from_secs(11)).await;
    assert!(late.submit().await.is_ok());
    assert_eq!(upstream.calls(), 2);
}

#[tokio::test(start_paused = true)]
async fn a_verdict_older_than_the_askers_time_to_live_will_not_do() {
    let (upstream, verdicts) = (Upstream::default(), MemoryStore::default().verdicts());
    let strict = name_form(upstream.predicate().cache(Cache::shared().ttl(Duration::from_secs(5))));
    ask(&upstream.shared_form(), &verdicts, "ada").await;
    for (wait, calls) in [(4, 1), (2, 2)] {
        sleep(Duration::from_secs(wait)).await;
        ask(&strict, &verdicts, "ada").await;
        assert_eq!(upstream.calls(), calls);
    }
}

async fn scopes_do_not_mix(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = upstream.shared_form();
    for (scope, name, calls) in [("a", "bc", 1), ("ab", "c", 2), ("b", "bc", 3), ("a", "bc", 3)] {
        form.check(json!({ "name": name })).scope(scope).verdicts(verdicts.clone()).await.unwrap();
        assert_eq!(upstream.calls(), calls, "{scope} {name}");
    }
}

async fn the_host_invalidates_for_every_server(store: impl Store) {
    let (upstream, here, there) = (Upstream::default(), store.verdicts(), store.verdicts());
    let form = upstream.shared_form();
    ask(&form, &here, "ada").await;
    ask(&form, &here, "bob").await;
    upstream.take_every_name();
    there.invalidate(&form, "", ["ada"]).await.unwrap();
    there.invalidate(&form, "another scope", ["bob"]).await.unwrap();
    assert_eq!(ask(&form, &here, "ada").await, Status::Invalid);
    assert_eq!(ask(&form, &there, "ada").await, Status::Invalid);
    assert_eq!(ask(&form, &here, "bob").await, Status::Valid);
    assert_eq!(upstream.calls(), 3);
}

async fn an_invalidation_restarts_a_call_in_flight(store: impl Store) {
    let (upstream, verdicts) = (Upstream::default(), store.verdicts());
    let form = upstream.shared_form();
    upstream.hold(true);
    let instance = asking(&form, &verdicts, "ada");
    upstream.runs(1).await;
    upstream.take_every_name();
    verdicts.invalidate(&form, "", ["ada"]).await.unwrap();
    upstream.hold(false);
    assert_eq!(instance.settled().await.status, Status::Invalid);
}

async fn a_call_on_another_server_cannot_undo_an_invalidation(store: impl Store) {
    let (upstream, here, there) = (Upstream::default(), store.verdicts(), store.verdicts());
    let form = upstream.shared_form();
    upstream.hold(true);
    let instance = asking(&form, &there, "ada");
    upstream.runs(1).await;
    upstream.take_every_name();
    here.invalidate(&form, "", ["ada"]).await.unwrap();
    upstream.hold(false);
    instance.settled().await;
    assert_eq!(ask(&form, &there, "ada").await, Status::Invalid);
}

async fn an_instance_that_invalidates_replaces_the_shared_verdict(store: impl Store) {
    let upstream = Upstream::default();
    let form = upstream.shared_form();
    let instance = asking(&form, &store.verdicts(), "ada");
    instance.settled().await;
    upstream.take_every_name();
    instance.invalidate("name").unwrap();
    assert_eq!(instance.settled().await.status, Status::Invalid);
    assert_eq!(ask(&form, &store.verdicts(), "ada").await, Status::Invalid);
    assert_eq!(upstream.calls(), 2);
}

#[tokio::test]
async fn with_no_store_given_the_process_shares_its_own() {
    let upstream = Upstream::default();
    let form = upstream.shared_form();
    for _ in 0..2 {
        form.instantiate(Setup::new(json!({ "name": "ada" }))).unwrap().settled().await;
    }
    assert_eq!(upstream.calls(), 1);
    Verdicts::local().invalidate(&form, "", ["ada"]).await.unwrap();
    form.check(json!({ "name": "ada" })).await.unwrap();
    assert_eq!(upstream.calls(), 2);
}

#[tokio::test]
async fn sharing_is_opt_in() {
    let (upstream, store) = (Upstream::default(), Flaky::default());
    let form = name_form(upstream.predicate());
    for _ in 0..2 {
        ask(&form, &store.verdicts(), "ada").await;
    }
    assert_eq!((upstream.calls(), store.heard().len()), (2, 0));
}

#[tokio::test(start_paused = true)]
async fn sharing_keeps_a_verdict_coded_unavailable_apart_from_a_check_that_was_not_made() {
    let broken = predicate("broken", |_: Value| -> bool { panic!("a bug") });
    let not_made = broken.test_now([1]).issues()[0].clone();
    for (issue, is_stored) in [(Issue::new("unavailable"), true), (not_made, false)] {
        let answer = issue.clone();
        let relay = predicate_async("relay", move |_: Value| std::future::ready(Ok::<_, Infallible>(answer.clone())));
        let form = name_form(relay.cache(Cache::shared()));
        let store = MemoryStore::default();
        ask(&form, &store.verdicts(), "ada").await;
        let second = asking(&form, &store.verdicts(), "ada");
        second.settled().await;
        assert_eq!(second.field("name").unwrap().current().unwrap().issues, [issue]);
        assert_eq!(second.explain("name").unwrap().rules[0].calls[0].cached, is_stored);
    }
}

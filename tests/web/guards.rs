use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use futures::{FutureExt, SinkExt, StreamExt};
use mannerly::Limits;
use mannerly::prelude::*;
use mannerly::web::{Accepted, Guards, LiveForm, Shutdown};
use serde_json::json;
use tokio::sync::Notify;
use tokio_tungstenite::tungstenite::Message;

use crate::support::{Received, Server, form, live, soon};

fn guards(change: impl FnOnce(&mut Guards)) -> Guards {
    let mut guards = Guards::default();
    change(&mut guards);
    guards
}

#[tokio::test]
async fn only_the_pages_own_origin_and_those_allowed_may_connect_or_post() {
    let received = Received::default();
    let server = Server::of(received.from(form()).allow_origin("https://app.example/")).await;
    let (own, secure) = (format!("http://{}", server.address), format!("https://{}", server.address));
    let welcome: [&[_]; 5] = [
        &[],
        &[("origin", own.as_str())],
        &[("origin", "https://app.example")],
        &[("origin", &secure), ("x-forwarded-proto", "https")],
        &[("origin", "https://shop.example"), ("host", "Shop.example:443")],
    ];
    for headers in welcome {
        assert!(server.dial(headers).await.is_ok(), "{headers:?}");
        assert_eq!(server.post(&[("name", "Ada")], headers).await.status, 200, "{headers:?}");
    }
    let longer = format!("{own}.other.example");
    let foreign: [&[_]; 7] = [
        &[("origin", "https://other.example")],
        &[("origin", "null")],
        &[("origin", "http://127.0.0.1")],
        &[("origin", &longer)],
        &[("origin", "http://app.example")],
        &[("origin", "https://app.example.other.example")],
        &[("origin", &own), ("x-forwarded-proto", "https")],
    ];
    for headers in foreign {
        assert_eq!(server.dial(headers).await.err(), Some(403), "{headers:?}");
        assert_eq!(server.post(&[("name", "Ada")], headers).await.status, 403, "{headers:?}");
    }
    assert_eq!(received.all().len(), welcome.len());
}

#[tokio::test]
async fn a_bad_request_is_answered_and_only_an_oversized_frame_closes_the_socket() {
    let mut limits = Limits::default();
    (limits.message_bytes, limits.rows) = (1000, 2);
    let form = Form::builder().field("tags", Field::list(Field::string())).limits(limits).build().unwrap();
    let server = Server::of(live(form)).await;
    let mut socket = server.open().await;
    for unreadable in [Message::text("{"), Message::binary(vec![0xff])] {
        socket.stream.send(unreadable).await.unwrap();
        assert_eq!(socket.answer().await["code"], "bad_request");
    }
    assert_eq!(socket.ask(json!({ "op": "set", "path": "tags", "value": ["a", "b", "c"] })).await["code"], "limit");
    socket.set("tags", &"x".repeat(1000)).await;
    assert_eq!(socket.close_code().await, 1009);

    for (name, value, figure) in [
        ("tags", "x".repeat(1000), "1000 bytes"),
        ("#state", json!({ "rows": { "tags": [0, 1, 2] } }).to_string(), "2 rows"),
    ] {
        let reply = server.post(&[(name, &value)], &[]).await;
        assert_eq!(reply.status, 413);
        assert!(reply.text.contains(&format!("limit of {figure}")), "{}", reply.text);
    }
}

#[tokio::test]
async fn a_socket_past_the_limit_is_refused_until_another_closes() {
    assert!(Guards::default().connections >= 10_000);
    let server = Server::of(live(form()).guards(guards(|guards| guards.connections = 2))).await;
    let (first, _second) = (server.open().await, server.open().await);
    assert_eq!(server.dial(&[]).await.err(), Some(503));
    assert_eq!(server.get("", &[]).await.status, 200);
    drop(first);
    server.frees_a_seat().await;
}

#[tokio::test]
async fn messages_past_the_rate_wait_and_none_is_lost() {
    let server = Server::of(live(form()).guards(guards(|guards| guards.messages_per_second = 20))).await;
    let started = Instant::now();
    let mut socket = server.open().await;
    for count in 1..=30 {
        socket.set("name", &count.to_string()).await;
    }
    let state = socket.ask(json!({ "op": "state" })).await;
    assert_eq!((&state["ack"], &state["fields"]["name"]["value"]), (&json!(32), &json!("30")));
    // Twenty go through at once. A slow machine only makes the rest later.
    assert!(started.elapsed() >= Duration::from_millis(500));
}

#[tokio::test]
async fn a_peer_that_answers_pings_stays_and_a_silent_one_is_dropped() {
    let strict = guards(|guards| (guards.connections, guards.ping_interval) = (1, Duration::from_millis(400)));
    let server = Server::of(live(form()).guards(strict)).await;
    let mut socket = server.open().await;
    for _ in 0..3 {
        assert!(soon(socket.stream.next()).await.unwrap().unwrap().is_ping());
        socket.stream.flush().await.unwrap();
    }
    assert_eq!(socket.ask(json!({ "op": "state" })).await["type"], "state");
    server.frees_a_seat().await;
}

#[tokio::test]
async fn a_peer_that_does_not_read_is_not_read_either_and_is_dropped() {
    const REQUESTS: usize = 1000;
    let edits = Arc::new(AtomicUsize::new(0));
    let counted = edits.clone();
    let count = predicate("count", move |_: String| counted.fetch_add(1, Ordering::Relaxed) < usize::MAX);
    let form = Form::builder().field("name", Field::string().check(count)).field("essay", Field::text());
    let strict = guards(|guards| {
        (guards.connections, guards.messages_per_second, guards.ping_interval) = (1, u32::MAX, Duration::from_secs(1));
    });
    let server = Server::of(live(form.build().unwrap()).guards(strict)).await;
    let mut socket = server.open().await;
    socket.set("essay", &"x".repeat(500_000)).await;
    for count in 0..REQUESTS {
        socket.set("name", &count.to_string()).await;
        socket.send(json!({ "op": "state" })).await;
    }
    server.frees_a_seat().await;
    // All the answers would take 500 MB. The kernel's buffers hold a few.
    assert!((1..REQUESTS / 10).contains(&edits.load(Ordering::Relaxed)), "{edits:?}");
}

/// A form whose handler tells of its start, waits to be let go, and tells of its end.
fn held_handler() -> (LiveForm, [Arc<Notify>; 3]) {
    let signals: [Arc<Notify>; 3] = Default::default();
    let given = signals.clone();
    let live = LiveForm::new(form(), move |_, ()| {
        let [started, go, ended] = given.clone();
        async move {
            started.notify_one();
            go.notified().await;
            ended.notify_one();
            Ok(Accepted::new())
        }
    });
    (live, signals)
}

#[tokio::test]
async fn closing_a_socket_cancels_its_checks() {
    let (started, mut calls) = tokio::sync::mpsc::unbounded_channel();
    let endless = predicate_async("endless", move |_: String| {
        let (alive, ended) = tokio::sync::oneshot::channel::<()>();
        started.send(ended).unwrap();
        std::future::pending().map(move |()| std::io::Result::Ok(alive.is_closed()))
    });
    let endless = endless.timeout(Duration::from_secs(3600));
    let server = Server::of(live(Form::builder().field("name", Field::string().check(endless)).build().unwrap())).await;
    let mut socket = server.open().await;
    socket.set("name", "Ada").await;
    let ended = soon(calls.recv()).await.unwrap();
    drop(socket);
    assert!(soon(ended).await.is_err());
}

#[tokio::test]
async fn a_handler_outlives_its_socket_and_a_shutdown_waits_for_it() {
    let ((live, [started, go, ended]), shutdown) = (held_handler(), Shutdown::new());
    let server = Server::of(live.guards(guards(|guards| guards.connections = 1)).shutdown(shutdown.clone())).await;
    let mut socket = server.open().await;
    socket.set("name", "Ada").await;
    socket.send(json!({ "op": "submit" })).await;
    soon(started.notified()).await;
    drop(socket);
    server.frees_a_seat().await;

    let finish = tokio::time::timeout(Duration::from_millis(200), shutdown.finish());
    assert!(finish.await.is_err());
    go.notify_one();
    soon(shutdown.finish()).await;
    assert!(ended.notified().now_or_never().is_some());
}

#[tokio::test]
async fn a_handler_outlives_its_post() {
    let (live, [started, go, ended]) = held_handler();
    let server = Server::of(live).await;
    tokio::select! {
        _ = server.post(&[("name", "Ada")], &[]) => panic!("the handler has not ended"),
        () = soon(started.notified()) => {}
    }
    assert_eq!(server.get("", &[]).await.status, 200);
    go.notify_one();
    soon(ended.notified()).await;
}

#[tokio::test]
async fn a_shutdown_answers_the_submit_under_way_and_then_closes() {
    let ((live, [started, go, _]), shutdown) = (held_handler(), Shutdown::new());
    let server = Server::of(live.shutdown(shutdown.clone())).await;
    let (mut busy, mut idle) = (server.open().await, server.open().await);
    busy.set("name", "Ada").await;
    busy.send(json!({ "op": "submit" })).await;
    soon(started.notified()).await;

    let finished = tokio::spawn(async move { shutdown.finish().await });
    assert_eq!(idle.close_code().await, 1001);
    assert_eq!(server.dial(&[]).await.err(), Some(503));
    assert_eq!(server.post(&[("name", "Ada")], &[]).await.status, 503);
    go.notify_one();
    assert_eq!(busy.answer().await["ok"], true);
    assert_eq!(busy.close_code().await, 1001);
    soon(finished).await.unwrap();
}

#[tokio::test]
async fn explain_is_off_unless_the_host_allows_it() {
    for (is_allowed, answer) in [(false, "error"), (true, "explanation")] {
        let server = Server::of(live(form()).explain(is_allowed)).await;
        assert_eq!(server.open().await.ask(json!({ "op": "explain", "path": "name" })).await["type"], answer);
        assert_eq!(server.get("", &[]).await.text.contains("data-explain"), is_allowed);
    }
}

//! Drafts over the protocol.

use std::sync::Arc;
use std::time::Duration;

use mannerly::prelude::*;
use mannerly::protocol::{Accepted, Connection, Rejected};
use mannerly::store::{Drafts, MemoryStore};
use serde_json::{Value as Json, json};
use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep};

use crate::support::{Client, Flaky, Health, Store, letter};

on_both_stores!(
    a_draft_resumes_under_the_values_of_open,
    a_successful_submit_deletes_the_draft_for_good,
    a_rejected_submit_keeps_the_draft,
    a_socket_that_was_taken_over_neither_saves_nor_deletes,
);

const SECOND: Duration = Duration::from_secs(1);

fn connection(drafts: &Drafts) -> Connection {
    Connection::new(letter(), Model::new()).drafts(drafts.clone())
}

fn accepting(drafts: &Drafts) -> Connection {
    connection(drafts).on_submit(async |_| Ok(Accepted::new()))
}

async fn typed_in(connection: Connection) -> Client {
    let mut client = Client::open(connection, json!({ "draft": true })).await;
    assert_eq!(client.state["resumed"], false);
    assert_eq!(client.set("to", "Ada").await["form"]["saved"], false);
    client.saved().await;
    client
}

async fn resume(drafts: &Drafts, token: &str) -> Client {
    Client::open(connection(drafts), json!({ "draft": token })).await
}

fn submit() -> Json {
    json!({ "op": "submit" })
}

async fn a_draft_resumes_under_the_values_of_open(store: impl Store) {
    let mut client = typed_in(connection(&store.drafts())).await;
    let token = client.token();
    client.set("text", "old").await;
    client.send(json!({ "op": "touch", "path": "to" })).await;
    client.connection.close().await;

    let open = json!({ "draft": token, "values": { "text": "new" } });
    let Client { state, .. } = Client::open(connection(&store.drafts()), open).await;
    assert_eq!((&state["draft"], &state["resumed"]), (&json!(token), &json!(true)));
    let fields = &state["fields"];
    assert_eq!(
        json!([fields["to"]["value"], fields["to"]["touched"], fields["text"]["value"]]),
        json!(["Ada", true, "new"])
    );
}

async fn a_successful_submit_deletes_the_draft_for_good(store: impl Store) {
    let drafts = store.drafts();
    for connection in [connection(&drafts), accepting(&drafts)] {
        let mut client = typed_in(connection).await;
        let token = client.token();
        assert_eq!(client.ask(submit()).await["ok"], true);
        assert_eq!(resume(&drafts, &token).await.state["resumed"], false);
        assert_eq!(client.set("to", "Bob").await["form"].get("saved"), None);
        client.connection.close().await;
        assert_eq!(resume(&drafts, &token).await.state["resumed"], false);
    }
}

async fn a_rejected_submit_keeps_the_draft(store: impl Store) {
    let rejecting = connection(&store.drafts()).on_submit(async |_| Err(Rejected::field("to", Issue::new("taken"))));
    let mut client = typed_in(rejecting).await;
    assert_eq!(client.ask(submit()).await["ok"], false);
    client.set("to", "Bob").await;
    client.saved().await;
    assert_eq!(resume(&store.drafts(), &client.token()).await.state["fields"]["to"]["value"], "Bob");
}

async fn a_socket_that_was_taken_over_neither_saves_nor_deletes(store: impl Store) {
    let drafts = store.drafts();
    let mut earlier = typed_in(accepting(&drafts)).await;
    let token = earlier.token();
    let _later = resume(&drafts, &token).await;
    earlier.set("to", "Bob").await;
    assert_eq!(earlier.ask(submit()).await["ok"], true);
    earlier.connection.close().await;
    assert_eq!(resume(&drafts, &token).await.state["fields"]["to"]["value"], "Ada");
}

#[tokio::test(start_paused = true)]
async fn a_draft_is_saved_while_nobody_reads_and_when_the_connection_is_dropped() {
    let store = Flaky::default();
    let mut client = Client::open(connection(&store.drafts()), json!({ "draft": true })).await;
    for value in ["first", "second"] {
        client.send(json!({ "op": "set", "path": "to", "value": value })).await;
        sleep(SECOND).await;
        assert!(store.heard().pop().unwrap().contains(value));
    }
    client.send(json!({ "op": "set", "path": "to", "value": "last" })).await;
    // The host's own handle must not put off the end.
    let _instance = client.connection.instance().cloned();
    drop(client);
    sleep(Duration::from_millis(1)).await;
    assert!(store.heard().pop().unwrap().contains("last"));
}

#[tokio::test(start_paused = true)]
async fn a_submit_that_outlasts_its_socket_deletes_the_draft_even_after_a_reconnect() {
    let (drafts, gate) = (MemoryStore::default().drafts(), Arc::new(Semaphore::new(0)));
    let waited = gate.clone();
    let slow = connection(&drafts).on_submit(move |_| {
        let gate = waited.clone();
        async move { Ok(gate.acquire().await.map(|_| Accepted::new())?) }
    });
    let mut client = typed_in(slow).await;
    let token = client.token();
    client.send(submit()).await;
    drop(client);
    sleep(SECOND).await;
    let mut again = resume(&drafts, &token).await;
    assert_eq!(again.state["resumed"], true);

    gate.add_permits(1);
    sleep(SECOND).await;
    again.set("to", "Bob").await;
    again.connection.close().await;
    assert_eq!(resume(&drafts, &token).await.state["resumed"], false);
}

#[tokio::test(start_paused = true)]
async fn submitting_a_step_keeps_the_draft() {
    let drafts = MemoryStore::default().drafts();
    let form = Form::builder().name("letter").field("to", Field::string()).steps([Step::new("first", ["to"])]);
    let mut client = typed_in(Connection::new(form.build().unwrap(), Model::new()).drafts(drafts.clone())).await;
    assert_eq!(client.ask(json!({ "op": "submit", "step": "first" })).await["ok"], true);
    assert_eq!(resume(&drafts, &client.token()).await.state["resumed"], true);
}

#[tokio::test(start_paused = true)]
async fn a_frozen_store_holds_up_no_edit_and_the_client_sees_it() {
    let store = Flaky::default();
    let mut client = typed_in(accepting(&Drafts::new(store.clone()))).await;
    store.turn(Health::Frozen);
    for value in ["a", "b", "c"] {
        let started = Instant::now();
        assert_eq!(client.set("to", value).await["form"]["saved"], false);
        assert_eq!(started.elapsed(), Duration::ZERO);
        sleep(SECOND).await;
    }
    assert_eq!(client.ask(json!({ "op": "state" })).await["form"]["saved"], false);
    store.turn(Health::Up);
    client.saved().await;

    store.turn(Health::Frozen);
    let started = Instant::now();
    assert_eq!(client.ask(submit()).await["ok"], true);
    assert_eq!(started.elapsed(), SECOND / 2);
}

#[tokio::test(start_paused = true)]
async fn what_a_client_cleared_stays_clear_when_the_draft_comes_late() {
    let store = Flaky::default();
    let drafts = Drafts::new(store.clone());
    let mut client = typed_in(connection(&drafts)).await;
    let token = client.token();
    client.set("text", "kept").await;
    client.connection.close().await;
    store.turn(Health::Down);
    let mut client = Client::open(connection(&drafts), json!({ "draft": token, "unset": ["to"] })).await;
    store.turn(Health::Up);
    client.saved().await;
    assert_eq!(client.ask(submit()).await["value"], json!({ "text": "kept" }));
}

#[tokio::test(start_paused = true)]
async fn nothing_is_kept_unless_both_sides_want_it() {
    let store = Flaky::default();
    let off = || Connection::new(letter(), Model::new());
    for (connection, draft) in
        [(off(), json!(true)), (off(), json!("token")), (connection(&store.drafts()), json!(null))]
    {
        let Client { state, .. } = Client::open(connection, json!({ "draft": draft })).await;
        assert_eq!(state["type"], "state");
        assert_eq!([state.get("draft"), state.get("resumed"), state["form"].get("saved")], [None; 3]);
        assert_eq!(tokio::runtime::Handle::current().metrics().num_alive_tasks(), 0);
    }
    assert!(store.heard().is_empty());
}

//! What a client that draws the form itself asks for: a description, lean states and searches.

use mannerly::prelude::*;
use mannerly::protocol::Connection;
use serde_json::json;

use super::{Client, set};

fn client() -> Client {
    let person =
        Field::string().options((0..50_000).map(|at| Choice::labelled(format!("p{at}"), format!("Person {at}"))));
    let plans =
        lookup("plans", |firm: Option<bool>| if firm == Some(true) { vec!["free", "pro"] } else { vec!["free"] });
    let plan = Field::string().options_from(["firm"], plans);
    let form = Form::builder().field("person", person).field("firm", Field::boolean());
    let form = form.field("plan", plan.visible_if(expr("person != 'p0'"))).build().unwrap();
    Client { connection: Connection::new(form, json!({})), id: 0 }
}

#[tokio::test(start_paused = true)]
async fn fixed_options_are_described_and_never_in_a_lean_state() {
    let mut client = client();
    let state = client.ask(json!({ "op": "open", "lean": true })).await.remove(0);
    let picked = client.ask(set("person", "p7")).await.remove(0);
    let refused = client.ask(set("person", "nobody")).await.remove(0);
    for message in [&state, &picked, &refused] {
        assert!(message.to_string().len() < 2000, "{message:.2000}");
    }
    assert_eq!(picked["fields"]["person"]["picked"], json!([{ "value": "p7", "label": "Person 7" }]));
    let described = client.ask(json!({ "op": "describe" })).await.remove(0);
    assert_eq!(described["type"], "description");
    assert_eq!(described["fields"][0]["options"][49_999], json!({ "value": "p49999", "label": "Person 49999" }));
}

#[tokio::test(start_paused = true)]
async fn other_options_are_sent_when_they_change_and_withdrawn_by_null() {
    let mut client = client();
    let state = client.ask(json!({ "op": "open", "lean": true })).await.remove(0);
    assert_eq!(state["fields"]["plan"]["options"], json!([{ "value": "free" }]));
    let mut options_after = async |request| client.ask(request).await[0]["fields"]["plan"].get("options").cloned();
    assert_eq!(options_after(set("plan", "free")).await, None);
    assert_eq!(options_after(set("firm", true)).await, Some(json!([{ "value": "free" }, { "value": "pro" }])));
    assert_eq!(options_after(set("person", "p0")).await, Some(json!(null)));
    assert_eq!(options_after(set("person", "p1")).await, Some(json!([{ "value": "free" }, { "value": "pro" }])));
}

#[tokio::test(start_paused = true)]
async fn a_search_is_answered_by_its_id() {
    let mut client = client();
    client.ask(json!({ "op": "open", "lean": true })).await;
    client.send(json!({ "op": "search", "path": "person", "query": "SON 49999" })).await;
    let found = json!([{ "value": "p49999", "label": "Person 49999" }]);
    assert_eq!(
        client.wait_for("options").await,
        json!({ "type": "options", "id": 2, "ack": 2, "path": "person", "options": found })
    );
    client.send(json!({ "op": "search", "path": "nobody", "query": "" })).await;
    assert_eq!(client.wait_for("error").await["code"], "unknown_path");
}

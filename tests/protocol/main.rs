//! One connection's logic, with no transport.

mod lean;

use std::time::Duration;

use futures::FutureExt;
use mannerly::prelude::*;
use mannerly::protocol::{Accepted, Connection, Rejected};
use serde_json::{Value as Json, json};

struct Client {
    connection: Connection,
    id: u64,
}

fn form() -> Form {
    let free = predicate_async("free", |name: String| {
        tokio::time::sleep(Duration::from_secs(1)).map(move |()| std::io::Result::Ok(name != "taken"))
    });
    let guest = Field::object([
        ("id", Field::integer().readonly()),
        ("name", Field::string().required()),
        ("age", Field::integer().default(30)),
    ]);
    let form = Form::builder().field("user", Field::string().check(free)).field("plan", Field::string().readonly());
    form.field("note", Field::string()).field("guests", Field::list(guest)).build().unwrap()
}

fn connection() -> Connection {
    Connection::new(
        form(),
        json!({ "plan": "free", "note": "hi", "guests": [{ "id": 7, "name": "a" }, { "id": 8, "name": "b" }] }),
    )
}

impl Client {
    async fn open(connection: Connection) -> Self {
        let mut client = Self { connection, id: 0 };
        assert_eq!(client.ask(json!({ "op": "open" })).await[0]["type"], "state");
        client
    }

    async fn send(&mut self, mut request: Json) {
        self.id += 1;
        request["id"] = self.id.into();
        self.connection.receive(&request.to_string()).await;
    }

    /// What is ready at once.
    fn ready(&mut self) -> Vec<Json> {
        std::iter::from_fn(|| self.connection.next().now_or_never())
            .map(|text| serde_json::from_str(&text).unwrap())
            .collect()
    }

    async fn ask(&mut self, request: Json) -> Vec<Json> {
        self.send(request).await;
        self.ready()
    }

    async fn wait_for(&mut self, kind: &str) -> Json {
        loop {
            let message: Json = serde_json::from_str(&self.connection.next().await).unwrap();
            if message["type"] == kind {
                return message;
            }
        }
    }
}

fn set(path: &str, value: impl Into<Json>) -> Json {
    json!({ "op": "set", "path": path, "value": value.into() })
}

#[tokio::test]
async fn a_bad_request_gets_an_error_and_changes_nothing() {
    let mut client = Client { connection: connection(), id: 0 };
    assert_eq!(client.ask(set("note", "x")).await[0]["code"], "bad_request");
    let before = client.ask(json!({ "op": "open" })).await.remove(0);
    let too_deep = (0..70).fold(json!(1), |inner, _| json!([inner]));
    let refused = [
        (json!({ "op": "open" }), "bad_request"),
        (json!({ "op": "sett" }), "bad_request"),
        (json!({ "op": "set", "path": "note" }), "bad_request"),
        (json!({ "op": "insert", "path": "guests", "index": -1 }), "bad_request"),
        (json!({ "op": "locale", "locale": "not a locale" }), "bad_request"),
        (json!({ "op": "explain", "path": "note" }), "bad_request"),
        (json!({ "op": "move", "path": "guests", "row": 5, "to": 0 }), "unknown_path"),
        (json!({ "op": "remove", "path": "note", "index": 0 }), "unknown_path"),
        (json!({ "op": "submit", "step": "none" }), "unknown_path"),
        (set("guests.2.name", "x"), "unknown_path"),
        (set("guests", json!([{ "name": "x" }, { "id": 9 }])), "readonly"),
        (set("note", too_deep), "limit"),
        (set("note", "x".repeat(1 << 20)), "limit"),
    ];
    for (request, code) in refused {
        let [answer] = &client.ask(request).await[..] else { panic!("one answer was expected") };
        assert_eq!(
            (&answer["code"], &answer["id"], &answer["ack"]),
            (&json!(code), &json!(client.id), &json!(client.id)),
            "{answer}"
        );
    }
    for (line, id) in [
        ("{not json", json!(null)),
        ("[1]", json!(null)),
        (r#"{"op":"state"}"#, json!(null)),
        (r#"{"id":1,"op":"reset"}"#, json!(1)),
    ] {
        client.connection.receive(line).await;
        let answer = client.ready().remove(0);
        assert_eq!((&answer["code"], &answer["id"], &answer["ack"]), (&json!("bad_request"), &id, &json!(client.id)));
    }
    assert_eq!(client.ask(json!({ "op": "state" })).await[0]["fields"], before["fields"]);
}

#[tokio::test]
async fn updates_merge_acknowledge_everything_and_resend_no_moved_row() {
    let mut client = Client::open(connection()).await;
    let form = json!({ "status": "valid", "dirty": false, "submitting": false });
    assert_eq!(
        client.ask(set("note", "hi")).await,
        [json!({ "type": "update", "ack": 2, "form": form, "fields": {}, "rows": {} })]
    );
    client.send(json!({ "op": "move", "path": "guests", "row": 1, "to": 0 })).await;
    let [update] = &client.ask(json!({ "op": "remove", "path": "guests", "index": 1 })).await[..] else {
        panic!("the updates did not merge")
    };
    let sent: Vec<_> = update["fields"]
        .as_object()
        .unwrap()
        .iter()
        .filter(|(_, state)| !state.is_null())
        .map(|(path, _)| path)
        .collect();
    assert_eq!(
        (sent, &update["rows"], update["fields"].get("guests.@0.name")),
        (vec![&"guests".to_owned()], &json!({ "guests": [1] }), Some(&json!(null)))
    );
    assert!(client.connection.is_idle());
}

#[tokio::test]
async fn open_recovers_rows_cleared_fields_and_flags_but_no_readonly_value() {
    let mut client = Client { connection: connection(), id: 0 };
    let values = json!({ "plan": "gold", "unknown": 1, "guests": [{ "id": 1, "name": "new" }, { "id": 1 }] });
    let open = json!({ "op": "open", "values": values, "rows": { "guests": [4, 1], "gone": [0] }, "unset": ["note", "plan", "guests.@4.age"], "touched": ["guests.@1.name", "gone"] });
    assert_eq!(client.ask(open).await[0]["fields"]["guests.@1.name"]["touched"], true);
    assert_eq!(
        client.ask(json!({ "op": "insert", "path": "guests", "index": 0 })).await[0]["rows"]["guests"],
        json!([5, 4, 1])
    );
    for _ in 0..2 {
        client.send(json!({ "op": "undo" })).await;
    }
    client.send(json!({ "op": "submit" })).await;
    assert_eq!(
        client.wait_for("submitted").await["value"],
        json!({ "plan": "free", "guests": [{ "name": "new" }, { "id": 8, "name": "b", "age": 30 }] })
    );
}

#[tokio::test(start_paused = true)]
async fn a_request_that_waits_holds_up_no_other() {
    let mut client = Client::open(connection()).await;
    for request in [
        set("user", "taken"),
        json!({ "op": "settle" }),
        json!({ "op": "submit" }),
        json!({ "op": "reset" }),
        set("user", "taken"),
    ] {
        client.send(request).await;
    }
    let answers: Vec<_> = client
        .ready()
        .into_iter()
        .filter(|message| message["type"] != "update")
        .map(|message| (message["id"].clone(), message["code"].clone()))
        .collect();
    assert_eq!(answers, [(json!(3), json!(null)), (json!(4), json!("cancelled"))]);
    client.send(json!({ "op": "settle" })).await;
    assert!(!client.connection.is_idle());
    assert_eq!(client.wait_for("state").await["fields"]["user"]["issues"][0]["code"], "free");
}

#[tokio::test]
async fn a_change_of_locale_resends_only_what_has_words() {
    let mut client = Client::open(connection()).await;
    let english = client.ask(set("guests.0.name", "")).await.remove(0);
    let german = client.ask(json!({ "op": "locale", "locale": "de-AT" })).await.remove(0);
    let message =
        |update: &Json| update["fields"]["guests.@0.name"]["issues"][0]["message"].as_str().unwrap().to_owned();
    assert_ne!(message(&english), message(&german));
    assert_eq!(german["fields"].as_object().unwrap().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_handler_holds_the_submit_and_its_errors_land_only_on_unchanged_values() {
    let handled = connection().on_submit(|valid| async move {
        tokio::time::sleep(Duration::from_secs(1)).await;
        match valid.value().get("note").as_str() {
            Some("hi") => Err(Rejected::field("note", Issue::new("rude")).and("guests.1.name", Issue::new("banned"))),
            Some("bug") => panic!("a secret cause"),
            _ => Ok(Accepted::new().reply(1).redirect("/done")),
        }
    });
    let mut client = Client::open(handled).await;
    assert_eq!(client.ask(json!({ "op": "submit" })).await[0]["form"]["submitting"], true);
    assert_eq!(client.ask(json!({ "op": "submit" })).await[0]["code"], "busy");
    client.send(set("note", "bug")).await;
    assert_eq!(client.wait_for("submitted").await["issues"].as_array().unwrap().len(), 2);
    let state = client.ask(json!({ "op": "state" })).await.remove(0);
    assert_eq!(
        [&state["fields"]["note"]["status"], &state["fields"]["guests.@1.name"]["status"]],
        ["valid", "invalid"]
    );
    client.send(json!({ "op": "submit" })).await;
    let failed = client.wait_for("submitted").await;
    assert!(failed["issues"][0]["code"] == "unavailable" && !failed.to_string().contains("secret"));
    client.send(set("note", "fine")).await;
    client.send(json!({ "op": "submit" })).await;
    let accepted = client.wait_for("submitted").await;
    assert_eq!((&accepted["value"], &accepted["redirect"]), (&json!(1), &json!("/done")));
}

#[tokio::test]
async fn open_takes_values_by_path() {
    let mut client = Client { connection: connection(), id: 0 };
    let fields = json!({ "guests.@5.name": "c", "guests.@1.id": 1, "plan": "gold", "gone": 1 });
    let state = &client.ask(json!({ "op": "open", "rows": { "guests": [5, 1] }, "fields": fields })).await[0];
    let values =
        ["guests.@5.name", "guests.@1.name", "guests.@1.id", "plan"].map(|path| &state["fields"][path]["value"]);
    assert_eq!(json!(values), json!(["c", "b", 8, "free"]));
}

#[tokio::test]
async fn options_come_in_the_clients_converters() {
    let form = Form::builder().field("size", Field::decimal().options(["1.250"])).build().unwrap();
    let mut client = Client { connection: Connection::new(form, Model::new()), id: 0 };
    let state = &client.ask(json!({ "op": "open", "locale": "de", "converters": "text" })).await[0];
    assert_eq!(state["fields"]["size"]["options"], json!([{ "value": "1,250" }]));
    assert_eq!(client.ask(set("size", "1,250")).await[0]["fields"]["size"]["status"], "valid");
}

#[tokio::test(start_paused = true)]
async fn settles_that_wait_together_are_each_answered() {
    let mut client = Client::open(connection()).await;
    client.send(set("user", "ann")).await;
    for _ in 0..3 {
        client.send(json!({ "op": "settle" })).await;
    }
    for id in 3..=5 {
        let state = client.wait_for("state").await;
        assert_eq!((&state["id"], &state["ack"], &state["form"]["status"]), (&json!(id), &json!(5), &json!("valid")));
    }
}

#[tokio::test]
async fn a_number_keeps_all_its_digits() {
    let form = Form::builder().field("price", Field::decimal()).build().unwrap();
    let mut client = Client::open(Connection::new(form, Model::new())).await;
    client.connection.receive(r#"{"id":2,"op":"set","path":"price","value":12345678901234567.89}"#).await;
    assert_eq!(client.ready()[0]["fields"]["price"]["value"], "12345678901234567.89");
}

#[tokio::test]
async fn a_list_reverts_to_absent_only_if_asked_and_if_it_started_so() {
    let tags = Form::builder().field("tags", Field::list(Field::string())).build().unwrap();
    for (initial, revert, submitted) in [
        (json!({}), true, json!({})),
        (json!({}), false, json!({ "tags": [] })),
        (json!({ "tags": ["z"] }), true, json!({ "tags": [] })),
    ] {
        let mut client = Client::open(Connection::new(tags.clone(), initial)).await;
        client.send(set("tags", json!(["a", "b"]))).await;
        for left in [json!({ "tags": ["b"] }), submitted] {
            client.send(json!({ "op": "remove", "path": "tags", "index": 0, "revert": revert })).await;
            client.send(json!({ "op": "submit" })).await;
            assert_eq!(client.wait_for("submitted").await["value"], left);
        }
    }
}

#[tokio::test]
async fn a_list_of_the_wrong_type_is_recovered_with_its_issue() {
    let mut client = Client { connection: connection(), id: 0 };
    let state = client.ask(json!({ "op": "open", "fields": { "guests": "junk" } })).await.remove(0);
    let guests = &state["fields"]["guests"];
    assert_eq!((&guests["entered"], &guests["issues"][0]["code"]), (&json!("junk"), &json!("type")));
}

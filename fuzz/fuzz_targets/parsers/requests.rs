//! What a client or a store hands to a live form.

use std::collections::BTreeMap;

use mannerly::protocol::Connection;
use mannerly::{Draft, Model, Setup, Value};
use serde_json::{Value as Json, json};

use crate::{FORM, block_on};

fn initial() -> Setup {
    Setup::new(Model::from(Value::from(json!({ "owner": "ada", "rows": [{ "id": 1, "name": "a" }, { "id": 2 }] }))))
}

/// A request on each line. One that has no `id` gets the next.
pub fn protocol(lines: &str) {
    block_on(async {
        let (mut connection, mut seen) = (Connection::new(FORM.clone(), initial()).explain(true), None);
        for (id, line) in lines.lines().chain([r#"{"op":"state"}"#, r#"{"op":"settle"}"#]).enumerate() {
            let numbered = line.strip_prefix('{').filter(|rest| !rest.starts_with(r#""id""#));
            connection.receive(&numbered.map_or(line.into(), |rest| format!(r#"{{"id":{id},{rest}"#))).await;
            while let Some(message) = futures::FutureExt::now_or_never(connection.next()) {
                fold(&mut seen, &message);
            }
        }
        while !connection.is_idle() {
            fold(&mut seen, &connection.next().await);
        }
        if let Some(draft) = connection.instance().map(|instance| instance.draft()) {
            let draft = Draft::from_json(&draft.to_json()).expect("a draft reads back");
            FORM.instantiate(initial().draft(draft)).expect("a form resumes its own draft");
        }
    });
}

/// Applies a message to the fields and rows that the client knows, which every `state` must then match.
fn fold(seen: &mut Option<BTreeMap<String, Json>>, message: &str) {
    let message: Json = serde_json::from_str(message).expect("a message is JSON");
    let entries = ["fields", "rows"].into_iter().flat_map(|part| {
        let entries = message[part].as_object().into_iter().flatten();
        entries.map(move |(path, state)| (format!("{part}: {path}"), state.clone()))
    });
    match (message["type"].as_str(), seen) {
        (Some("state"), Some(seen)) => assert_eq!(*seen, entries.collect(), "the updates fold to the state"),
        (Some("state"), seen) => *seen = Some(entries.collect()),
        (Some("update"), Some(seen)) => {
            seen.extend(entries);
            seen.retain(|_, state| !state.is_null());
        }
        _ => {}
    }
}

pub fn draft(json: &str) {
    let Ok(draft) = Draft::from_json(json) else { return };
    block_on(async {
        let Ok(instance) = FORM.instantiate(initial().draft(draft)) else { return };
        assert_eq!(instance.model().get("owner").as_str(), Some("ada"), "a draft sets no readonly field");
        drop((instance.insert_row("rows", 0, Value::Absent), instance.submit().await));
        FORM.instantiate(initial().draft(instance.draft())).expect("a form resumes its own draft");
    });
}

//! A check that could not be made, beside a verdict whose code is `unavailable`.

use mannerly::Failure;
use mannerly::prelude::*;
use serde_json::json;

use crate::support::{Server, live};

async fn server() -> Server {
    let free = predicate_async("free", async |name: String| match name.as_str() {
        "down" => Err(Failure::permanent("no answer")),
        _ => Ok(Issue::new("unavailable")),
    });
    Server::of(live(Form::builder().field("name", Field::string().check(free)).build().unwrap())).await
}

fn offers_retry(page: &str) -> bool {
    let (_, after) = page.split_once(r#"data-action="retry""#).unwrap();
    !after.split_once('>').unwrap().0.contains("hidden")
}

#[tokio::test]
async fn the_page_offers_a_retry_only_for_a_check_that_was_not_made() {
    let server = server().await;
    let failed = server.post(&[("name", "down")], &[]).await.text;
    assert!(failed.contains(r#"data-severity="unavailable">This could not be checked"#), "{failed}");
    assert!(offers_retry(&failed) && !failed.contains(r#"aria-invalid="true""#));

    let refused = server.post(&[("name", "ada")], &[]).await.text;
    assert!(refused.contains(r#"data-severity="error">This value is not valid"#), "{refused}");
    assert!(!offers_retry(&refused) && refused.contains(r#"aria-invalid="true""#));
}

#[tokio::test]
async fn the_protocol_flags_only_a_check_that_was_not_made() {
    let server = server().await;
    for (name, flag) in [("down", Some(&json!(true))), ("ada", None)] {
        let mut socket = server.dial(&[]).await.unwrap();
        socket.ask(json!({ "op": "open", "values": { "name": name } })).await;
        let state = socket.ask(json!({ "op": "settle" })).await;
        let issue = &state["fields"]["name"]["issues"][0];
        assert_eq!((&issue["code"], issue.get("unavailable")), (&json!("unavailable"), flag), "{state}");
    }
}

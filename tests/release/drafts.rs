//! Drafts as the release stored them, and the state in which it resumed them.

use std::time::Duration;

use mannerly::Setup;
use mannerly::protocol::Connection;
use mannerly::store::Drafts;
use serde_json::Value as Json;

use crate::compare::assert_same_state;
use crate::redis::Redis;
use crate::sessions::{SCOPE, Session, converse, form, sessions};
use crate::written;

async fn assert_resumes_as_in_the_release(name: &str, session: &Session, draft: &str) {
    let today = session.resumed(draft).await;
    let release: Json = serde_json::from_str(&written(&format!("{name}.resumed.json"))).unwrap();
    for client in ["same", "plain"] {
        assert_same_state(&today[client], &release[client], &format!("{name}, {client} client"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_draft_of_the_release_resumes_as_it_did() {
    for (name, session) in sessions() {
        assert_resumes_as_in_the_release(&name, &session, &written(&format!("{name}.draft.json"))).await;
    }
}

#[tokio::test(start_paused = true)]
async fn the_same_requests_give_a_draft_that_means_the_same() {
    for (name, session) in sessions() {
        let mut connection = Connection::new(form(), session.setup());
        converse(&mut connection, &session.requests).await;
        assert_resumes_as_in_the_release(&name, &session, &connection.instance().unwrap().draft().to_json()).await;
    }
}

#[tokio::test]
async fn a_token_finds_the_draft_that_the_release_left_in_redis() {
    let stored: Json = serde_json::from_str(&written("redis.json")).unwrap();
    let [token, key, entry] = ["token", "key", "entry"].map(|part| stored[part].as_str().unwrap());
    let redis = Redis::start();
    redis.run::<()>(&["SET", key, entry]);
    let drafts = Drafts::new(redis.store()).timeout(Duration::from_secs(60));
    let (instance, autosave) = drafts.open(&form(), Setup::default().scope(SCOPE), Some(token)).await.unwrap();
    assert_eq!(instance.model().get("note").as_str(), Some("Kept in Redis"));
    assert_eq!(autosave.token(), token);
}

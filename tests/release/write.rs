//! Writes the drafts in `written/`. It is no part of the tests: `scripts/write-release-fixtures` builds it against
//! the release.

#[allow(dead_code)]
#[path = "../store/support/redis.rs"]
mod redis;
mod sessions;

use std::time::Duration;

use mannerly::Setup;
use mannerly::protocol::Connection;
use mannerly::store::Drafts;
use serde_json::json;

use self::redis::Redis;
use self::sessions::{SCOPE, converse, form, sessions};

fn write(name: &str, text: impl std::fmt::Display) {
    std::fs::write(format!("tests/release/written/{name}"), format!("{text}\n")).unwrap();
}

#[tokio::main]
async fn main() {
    for (name, session) in sessions() {
        let mut connection = Connection::new(form(), session.setup());
        converse(&mut connection, &session.requests).await;
        let draft = connection.instance().unwrap().draft().to_json();
        write(&format!("{name}.draft.json"), &draft);
        write(&format!("{name}.resumed.json"), session.resumed(&draft).await);
    }

    let redis = Redis::start();
    let drafts = Drafts::new(redis.store()).timeout(Duration::from_secs(60));
    let (instance, autosave) = drafts.open(&form(), Setup::default().scope(SCOPE), None).await.unwrap();
    let token = autosave.token().to_owned();
    instance.set("note", "Kept in Redis").unwrap();
    autosave.close().await;
    let key = redis.keys("draft").remove(0);
    let entry: String = redis.run(&["GET", &key]);
    write("redis.json", json!({ "token": token, "key": key, "entry": entry }));
}

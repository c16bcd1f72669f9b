//! Two `mannerly serve` processes on one Redis.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};

use axum::Router;
use futures::{SinkExt, StreamExt};
use serde_json::{Value as Json, json};
use tokio::net::{TcpListener, TcpStream};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

use crate::support::{PATIENCE, Redis};

/// A definition, and the service behind its shared check, which notes each name that it is asked.
struct Site {
    folder: tempfile::TempDir,
    asked: Arc<Mutex<Vec<String>>>,
}

struct Server {
    process: Child,
    url: String,
}

struct Socket {
    stream: WebSocketStream<MaybeTlsStream<TcpStream>>,
    state: Json,
    last_id: u64,
}

impl Site {
    async fn new() -> Self {
        let site = Self { folder: tempfile::tempdir().unwrap(), asked: Arc::default() };
        let (listener, asked) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), site.asked.clone());
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let answer = async move |axum::Json(body): axum::Json<Json>| {
            let name = body["values"][0].as_str().unwrap();
            asked.lock().unwrap().push(name.into());
            axum::Json(json!({ "valid": !name.starts_with("taken"), "message": format!("{name} is gone") }))
        };
        tokio::spawn(axum::serve(listener, Router::new().fallback(answer)).into_future());
        let check = json!({ "remote": { "url": url }, "cache": { "shared": true, "ttl_ms": 600_000 } });
        let fields = json!({ "name": { "check": check }, "note": {}, "password": { "type": "password" } });
        let definition = json!({ "version": 1, "name": "join", "fields": fields });
        std::fs::write(site.folder.path().join("join.json"), definition.to_string()).unwrap();
        site
    }

    fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mannerly"));
        command.args(["serve", "join.json", "--listen", "127.0.0.1:0"]).current_dir(&self.folder);
        command
    }

    fn serve(&self, redis: Option<&Redis>) -> Server {
        let mut command = self.command();
        command.args(["--out", "out.jsonl"]).args(redis.iter().flat_map(|redis| ["--redis".into(), redis.url()]));
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let page = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Server { process, url: page.replace("http:", "ws:") + "/ws" }
    }

    fn calls_for(&self, name: &str) -> usize {
        self.asked.lock().unwrap().iter().filter(|asked| *asked == name).count()
    }

    /// On a busy machine Redis may miss its timeout and cost a second call, so this tries more than one name.
    async fn assert_verdicts_are_shared(&self, first: &Server, second: &Server) {
        for name in (0..20).map(|attempt| format!("taken-{attempt}")) {
            for server in [first, second] {
                let mut socket = server.open(json!(null)).await;
                let state = socket.enter("name", &name).await;
                assert_eq!(state["fields"]["name"]["issues"][0]["message"], format!("{name} is gone"));
            }
            if self.calls_for(&name) == 1 {
                return;
            }
            tokio::time::sleep(std::time::Duration::from_millis(500)).await;
        }
        panic!("no verdict was shared");
    }
}

impl Server {
    async fn open(&self, draft: Json) -> Socket {
        let (stream, _) = tokio_tungstenite::connect_async(&self.url).await.unwrap();
        let mut socket = Socket { stream, state: Json::Null, last_id: 0 };
        socket.state = socket.ask(json!({ "op": "open", "draft": draft })).await;
        socket
    }

    /// The state once the draft is in, even if Redis was too slow for `open`.
    async fn resume(&self, earlier: &Socket) -> (Socket, Json) {
        let mut socket = self.open(earlier.state["draft"].clone()).await;
        assert_eq!(socket.state["draft"], earlier.state["draft"]);
        let state = socket.saved().await;
        (socket, state)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Socket {
    async fn send(&mut self, mut request: Json) {
        self.last_id += 1;
        request["id"] = self.last_id.into();
        self.stream.send(request.to_string().into()).await.unwrap();
    }

    async fn next(&mut self) -> Json {
        loop {
            let message = tokio::time::timeout(PATIENCE, self.stream.next()).await.unwrap().unwrap().unwrap();
            if message.is_text() {
                return serde_json::from_str(message.to_text().unwrap()).unwrap();
            }
        }
    }

    async fn ask(&mut self, request: Json) -> Json {
        self.send(request).await;
        loop {
            let message = self.next().await;
            if message["id"] == self.last_id {
                return message;
            }
        }
    }

    /// Sets a field, and gives the state once it is checked.
    async fn enter(&mut self, path: &str, value: &str) -> Json {
        self.send(json!({ "op": "set", "path": path, "value": value })).await;
        self.ask(json!({ "op": "settle" })).await
    }

    async fn saved(&mut self) -> Json {
        let mut message = self.ask(json!({ "op": "state" })).await;
        while message["form"]["saved"] != true {
            message = self.next().await;
        }
        self.ask(json!({ "op": "settle" })).await
    }
}

#[tokio::test]
async fn a_verdict_that_one_server_got_is_reused_by_the_other() {
    let (site, redis) = (Site::new().await, Redis::start());
    site.assert_verdicts_are_shared(&site.serve(Some(&redis)), &site.serve(Some(&redis))).await;
    assert!(redis.history().contains("mannerly:verdict:") && !redis.history().contains("taken"));
}

#[tokio::test]
async fn a_draft_outlives_its_server_and_no_password_reaches_redis() {
    let (site, redis) = (Site::new().await, Redis::start());
    let (first, second) = (site.serve(Some(&redis)), site.serve(Some(&redis)));
    let mut earlier = first.open(json!(true)).await;
    earlier.enter("password", "hunter2").await;
    earlier.enter("name", "lovelace").await;
    earlier.saved().await;
    drop(first);

    let (mut later, state) = second.resume(&earlier).await;
    assert_eq!(json!([state["fields"]["name"]["value"], state["form"]["status"]]), json!(["lovelace", "valid"]));
    later.enter("password", "hunter2").await;
    assert_eq!(later.ask(json!({ "op": "submit" })).await["ok"], true);
    let is_deleted = async || redis.run::<String>(&["GET", &redis.keys("draft")[0]]) == "deleted";
    crate::support::eventually("the draft was deleted", is_deleted).await;
    assert_eq!(second.open(earlier.state["draft"].clone()).await.state["resumed"], false);
    assert!(redis.history().contains("lovelace") && !redis.history().contains("hunter2"));
}

/// Checks and submits on both servers while Redis is out, and then saves what was entered meanwhile.
async fn assert_forms_work_through(outage: impl Fn(&mut Redis, bool)) {
    let (site, mut redis) = (Site::new().await, Redis::start());
    let first = site.serve(Some(&redis));
    let mut typing = first.open(json!(true)).await;
    typing.saved().await;
    outage(&mut redis, true);
    let second = site.serve(Some(&redis));

    assert_eq!(typing.enter("note", "during the outage").await["form"]["saved"], false);
    for server in [&first, &second] {
        let mut socket = server.open(json!(true)).await;
        assert_eq!(socket.enter("name", "taken").await["form"]["status"], "invalid");
        assert_eq!(socket.enter("name", "ada").await["form"]["status"], "valid");
        assert_eq!(socket.ask(json!({ "op": "submit" })).await["ok"], true);
    }
    assert_eq!(std::fs::read_to_string(site.folder.path().join("out.jsonl")).unwrap().lines().count(), 2);
    assert_eq!(typing.ask(json!({ "op": "state" })).await["form"]["saved"], false);

    outage(&mut redis, false);
    typing.saved().await;
    assert_eq!(second.resume(&typing).await.1["fields"]["note"]["value"], "during the outage");
    site.assert_verdicts_are_shared(&first, &second).await;
}

#[tokio::test]
async fn forms_work_while_redis_is_dead() {
    assert_forms_work_through(|redis, is_out| if is_out { redis.kill() } else { redis.revive() }).await;
}

#[cfg(unix)]
#[tokio::test]
async fn forms_work_while_redis_is_frozen() {
    assert_forms_work_through(|redis, is_out| redis.freeze(is_out)).await;
}

#[tokio::test]
async fn without_redis_both_are_in_memory() {
    let site = Site::new().await;
    let server = site.serve(None);
    site.assert_verdicts_are_shared(&server, &server).await;
    let mut earlier = server.open(json!(true)).await;
    earlier.enter("note", "kept").await;
    earlier.saved().await;
    let (later, state) = server.resume(&earlier).await;
    assert_eq!(json!([later.state["resumed"], state["fields"]["note"]["value"]]), json!([true, "kept"]));
}

#[tokio::test]
async fn a_bad_url_is_refused_without_its_password() {
    let output = Site::new().await.command().args(["--redis", "reddis://:hunter2@127.0.0.1"]).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(said.contains("--redis: expected a URL") && !said.contains("hunter2"), "{said}");
}

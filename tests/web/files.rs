//! Uploads, into a real folder.

use std::path::Path;
use std::time::Duration;

use axum::http::HeaderMap;
use mannerly::Setup;
use mannerly::prelude::*;
use mannerly::store::{Files, Upload};
use mannerly::web::{Accepted, LiveForm, Rejected};
use serde_json::{Value as Json, json};
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::{Headers, Received, Reply, Server, soon};

const MIB: usize = 1 << 20;

fn form() -> Form {
    let cv = Field::file().accept(["text/plain"]).max_bytes(100);
    let form = Form::builder().name("job").field("name", Field::string()).field("cv", cv);
    form.field("works", Field::file().multiple().max_bytes(12 << 20)).build().unwrap()
}

/// A server whose scope is the header `x-user`.
async fn serve(live: LiveForm, files: Files) -> Server {
    let scope = |headers: &HeaderMap| headers.get("x-user").map_or("", |user| user.to_str().unwrap()).to_owned();
    Server::of(
        live.files(files)
            .setup(move |headers: HeaderMap| async move { Ok::<_, ()>(Setup::default().scope(&scope(&headers))) }),
    )
    .await
}

async fn start(settings: impl FnOnce(Files) -> Files) -> (Server, Received, TempDir) {
    let (folder, received) = (TempDir::new().unwrap(), Received::default());
    (serve(received.from(form()), settings(Files::local(folder.path()).unwrap())).await, received, folder)
}

async fn upload(server: &Server, path: &str, content: impl Into<Vec<u8>>, headers: Headers<'_>) -> (u16, Json) {
    let reply = server.post_body(&format!("/files?path={path}&name=..%2Fmy+cv.txt"), content.into(), headers).await;
    (reply.status, serde_json::from_str(&reply.text).unwrap())
}

/// The codes of the issues, which are none if the submit is accepted.
async fn submit(server: &Server, fields: Json, headers: Headers<'_>) -> Vec<Json> {
    let mut socket = server.dial(headers).await.unwrap();
    socket.ask(json!({ "op": "open", "fields": fields })).await;
    let answer = socket.ask(json!({ "op": "submit" })).await;
    assert_eq!(answer["type"], "submitted", "{answer}");
    answer["issues"].as_array().into_iter().flatten().map(|issue| issue["code"].clone()).collect()
}

/// Every file beneath the folder.
fn count(folder: &Path) -> usize {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries.map(|path| if path.is_dir() { count(&path) } else { 1 }).sum()
}

async fn until(holds: impl Fn() -> bool) {
    soon(async {
        while !holds() {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    })
    .await;
}

/// Starts a POST with a chunked body, and leaves it open.
async fn begin(server: &Server, target: &str, media_type: &str, chunk: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(server.address).await.unwrap();
    let head = format!("POST {target} HTTP/1.1\r\nHost: {}\r\nContent-Type: {media_type}\r\n", server.address);
    let head = format!("{head}Transfer-Encoding: chunked\r\n\r\n{:x}\r\n", chunk.len());
    stream.write_all(&[head.as_bytes(), chunk, b"\r\n"].concat()).await.unwrap();
    stream
}

const MULTIPART: &str = "multipart/form-data; boundary=X";

fn part(name: &str, file_name: Option<&str>, content: &str) -> String {
    let file_name = file_name.map(|name| format!("; filename=\"{name}\"")).unwrap_or_default();
    format!("--X\r\nContent-Disposition: form-data; name=\"{name}\"{file_name}\r\n\r\n{content}\r\n")
}

async fn post_parts(server: &Server, parts: &[String]) -> Reply {
    server.post_body("", format!("{}--X--\r\n", parts.concat()), &[("content-type", MULTIPART)]).await
}

#[tokio::test]
async fn only_the_id_is_believed_and_another_server_takes_it_once() {
    let (first, _, folder) = start(|files| files).await;
    let (status, file) = upload(&first, "cv", "I can type", &[]).await;
    assert_eq!(
        (status, &file),
        (201, &json!({ "id": file["id"], "name": "my cv.txt", "size": 10, "type": "text/plain" }))
    );

    let (received, files) = (Received::default(), Files::local(folder.path()).unwrap());
    let second = serve(received.from(form()), files.clone()).await;
    let embellished = json!({ "cv": { "id": file["id"], "name": "../x.exe", "size": 1, "type": "text/html" } });
    assert_eq!(submit(&second, embellished.clone(), &[]).await, [""; 0]);
    assert_eq!(received.all(), [json!({ "cv": file })]);
    assert_eq!(files.read(file["id"].as_str().unwrap()).await.unwrap().bytes().await.unwrap(), "I can type");
    assert_eq!(submit(&second, embellished, &[]).await, ["file"]);
}

#[tokio::test]
async fn an_id_holds_only_for_its_form_field_and_scope() {
    let (server, _, folder) = start(|files| files).await;
    let ada = [("x-user", "ada")];
    let file = upload(&server, "cv", "I can type", &ada).await.1;
    assert_eq!(submit(&server, json!({ "cv": file }), &[("x-user", "bob")]).await, ["file"]);
    assert_eq!(submit(&server, json!({ "works": [file] }), &ada).await, ["file"]);
    let other = Form::builder().name("other").field("cv", Field::file()).build().unwrap();
    let other = serve(Received::default().from(other), Files::local(folder.path()).unwrap()).await;
    assert_eq!(submit(&other, json!({ "cv": file }), &ada).await, ["file"]);

    let id = file["id"].as_str().unwrap();
    for forged in [format!("{}{}", "0".repeat(32), &id[32..]), format!("{id}A"), id[..32].into(), "../..".into()] {
        assert_eq!(submit(&server, json!({ "cv": { "id": forged } }), &ada).await, ["file"], "{forged}");
    }
    assert_eq!(submit(&server, json!({ "cv": file }), &ada).await, [""; 0]);
}

#[tokio::test]
async fn a_refusal_says_why_and_leaves_nothing() {
    let (server, _, folder) = start(|files| files).await;
    let cases = [
        ("cv", "x".repeat(101), 413, "The file must be no larger than 100 B"),
        ("cv", "%PDF-1.7".into(), 415, "The file must be of one of these types: TXT"),
        ("cv", String::new(), 400, "The file is empty"),
        ("name", "x".into(), 400, "the form has no file field `name`"),
    ];
    for (path, content, status, message) in cases {
        let answer = upload(&server, path, content, &[]).await;
        assert_eq!((answer.0, &answer.1["message"]), (status, &json!(message)));
    }
    assert_eq!(server.post_body("/files?path=cv", "x", &[("origin", "http://other.example")]).await.status, 403);
    assert_eq!(count(folder.path()), 0);

    let plain = Server::of(crate::support::live(crate::support::form())).await;
    assert_eq!(plain.post_body("/files?path=name", "x", &[]).await.status, 404);
}

#[tokio::test]
async fn a_body_of_unknown_length_is_refused_as_soon_as_it_is_too_long() {
    let (server, _, folder) = start(|files| files).await;
    let mut stream = begin(&server, "/form/files?path=works", "text/plain", &vec![b'x'; 12 * MIB + 1]).await;
    let mut status = [0; 12];
    soon(stream.read_exact(&mut status)).await.unwrap();
    assert_eq!((&status, count(folder.path())), (b"HTTP/1.1 413", 0));
}

#[tokio::test]
async fn a_connection_that_breaks_leaves_nothing() {
    let (server, _, folder) = start(|files| files).await;
    let large = "x".repeat(6 * MIB);
    let parts = part("cv", Some("a.txt"), "Whole") + &part("works", Some("b.txt"), &large);
    for (target, media_type, body, begun) in
        [("/form/files?path=works", "text/plain", &large, 1), ("/form", MULTIPART, &parts, 2)]
    {
        let stream = begin(&server, target, media_type, body.as_bytes()).await;
        until(|| count(&folder.path().join("v1/files")) == begun).await;
        drop(stream);
        until(|| count(folder.path()) == 0).await;
    }
}

#[tokio::test]
async fn a_store_that_cannot_write_is_an_error_that_keeps_the_other_answers() {
    let (server, received, folder) = start(|files| files).await;
    std::fs::create_dir(folder.path().join("v1")).unwrap();
    std::fs::write(folder.path().join("v1/files"), "in the way").unwrap();
    let (status, answer) = upload(&server, "cv", "I can type", &[]).await;
    assert_eq!((status, &answer["message"]), (507, &json!("The file could not be uploaded. Try again")));
    let page = post_parts(&server, &[part("cv", Some("a.txt"), "I can type"), part("name", None, "Ada")]).await;
    assert!(
        page.status == 422
            && page.text.contains("could not be uploaded. Try again</")
            && page.text.contains("value=\"Ada\"")
    );
    assert!(received.all().is_empty());
}

#[tokio::test]
async fn a_scope_may_keep_only_so_much_unsubmitted() {
    let (server, _, folder) = start(|files| files.unsubmitted_limit(2, 50)).await;
    let file = upload(&server, "cv", "x".repeat(40), &[]).await.1;
    let mut statuses = Vec::new();
    for size in [11, 5, 5] {
        statuses.push(upload(&server, "cv", "x".repeat(size), &[]).await.0);
    }
    assert_eq!((statuses, count(&folder.path().join("v1/files"))), (vec![429, 201, 429], 2));
    assert_eq!(upload(&server, "cv", "x", &[("x-user", "bob")]).await.0, 201);
    submit(&server, json!({ "cv": file }), &[]).await;
    assert_eq!(upload(&server, "cv", "x", &[]).await.0, 201);
}

#[tokio::test]
async fn what_is_never_submitted_is_swept() {
    let (server, _, folder) = start(|files| files).await;
    let kept = upload(&server, "cv", "Kept", &[]).await.1;
    submit(&server, json!({ "cv": kept }), &[]).await;
    let lasting = upload(&server, "cv", "Lasting", &[]).await.1;

    // The store's own clock dates its objects, so this waits for it.
    let hasty = Files::local(folder.path()).unwrap().ttl(Duration::from_millis(100));
    let other = serve(Received::default().from(form()), hasty.clone()).await;
    let expired = upload(&other, "cv", "Forgotten", &[]).await.1;
    until(|| count(&folder.path().join("v1/files")) == 2).await;
    assert_eq!(submit(&server, json!({ "cv": expired }), &[]).await, ["file"]);
    for file in [kept, lasting] {
        assert!(hasty.read(file["id"].as_str().unwrap()).await.is_ok());
    }
}

#[tokio::test]
async fn a_slow_check_reads_the_file_and_a_handler_rejects_it_and_then_moves_it() {
    let folder = TempDir::new().unwrap();
    let files = Files::local(folder.path()).unwrap();
    let (for_scan, for_handler) = (files.clone(), files.clone());
    let scan = predicate_async("scan", move |file: Upload| {
        let files = for_scan.clone();
        async move { Ok::<_, mannerly::BoxError>(files.read(&file.id).await?.bytes().await? != "virus") }
    });
    let form = Form::builder().field("name", Field::string()).field("cv", Field::file().check(scan)).build().unwrap();
    let live = LiveForm::new(form, move |valid, ()| {
        let files = for_handler.clone();
        async move {
            let Some(name) = valid.value().get("name").as_str() else {
                return Err(Rejected::field("name", Issue::new("who")));
            };
            files.move_to(valid.value().get("cv").get("id").as_str().unwrap(), &format!("cvs/{name}")).await.unwrap();
            Ok(Accepted::new())
        }
    });
    let server = serve(live, files).await;
    let infected = upload(&server, "cv", "virus", &[]).await.1;
    assert_eq!(submit(&server, json!({ "cv": infected }), &[]).await, ["scan"]);
    let clean = upload(&server, "cv", "I can type", &[]).await.1;
    assert_eq!(submit(&server, json!({ "cv": clean }), &[]).await.len(), 1);
    assert_eq!(submit(&server, json!({ "cv": clean, "name": "ada" }), &[]).await, [""; 0]);
    assert_eq!(std::fs::read_to_string(folder.path().join("cvs/ada")).unwrap(), "I can type");
}

#[tokio::test]
async fn the_hosts_own_file_is_accepted_while_it_is_unchanged() {
    let folder = TempDir::new().unwrap();
    let files = Files::local(folder.path()).unwrap();
    let own = json!({ "id": 17, "name": "old.doc", "url": "/17" });
    let setup = Setup::new(json!({ "works": [own] })).files(files.clone());
    let body = futures::stream::iter([Ok::<_, std::io::Error>("New")]);
    let new = files.receive(&form(), &setup, "works", "new.txt", body).await.unwrap();
    let instance = form().instantiate(setup).unwrap();
    instance.set("works", json!([own, new])).unwrap();
    assert_eq!(json!(instance.submit().await.unwrap().value()), json!({ "works": [own, new] }));
    instance.set("works", json!([{ "id": 18, "name": "old.doc", "url": "/18" }])).unwrap();
    assert!(instance.submit().await.is_err());
}

#[tokio::test]
async fn the_hosts_own_file_may_move_to_another_row() {
    let form = Form::builder().field("rows", Field::list(Field::object([("scan", Field::file())]))).build().unwrap();
    let instance = form.instantiate(json!({ "rows": [{ "scan": { "id": 1 } }, { "scan": { "id": 2 } }] })).unwrap();
    instance.set("rows", json!([{ "scan": { "id": 2 } }])).unwrap();
    assert_eq!(json!(instance.submit().await.unwrap().value()), json!({ "rows": [{ "scan": { "id": 2 } }] }));
}

#[tokio::test]
async fn a_multipart_post_takes_several_files_and_the_answers_behind_a_refused_one() {
    let (server, received, _folder) = start(|files| files).await;
    let page = post_parts(&server, &[part("cv", Some("a.txt"), &"x".repeat(MIB)), part("name", None, "Ada")]).await;
    assert!(page.status == 422 && page.text.contains("no larger than 100 B</") && page.text.contains("value=\"Ada\""));
    let parts = [part("cv", Some(""), ""), part("works", Some("a.txt"), "A"), part("works", Some("b.txt"), "BB")];
    assert_eq!(post_parts(&server, &parts).await.status, 200);
    let works = received.all()[0]["works"].clone();
    assert_eq!([&works[0]["name"], &works[1]["size"]], [&json!("a.txt"), &json!(2)]);
}

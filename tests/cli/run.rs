//! `mannerly run`.

use std::io::Write;

use serde_json::json;

use crate::{Ended, FORM, Folder};

const OPEN: &str = r#"{"id": 1, "op": "open"}"#;

#[test]
fn starts_from_the_hosts_values_and_answers_each_request() {
    let folder = Folder::new(FORM).with("initial.yaml", "name: Ada");
    let set = r#"{"id": 2, "op": "set", "path": "age", "value": 36}"#;
    let rest = "{\"id\": 3, \"op\": \"explain\", \"path\": \"age\"}\r\n{\"id\": 4, \"op\": \"submit\"}";
    let ended = folder.feed("run form.yaml --initial initial.yaml", format!("\u{FEFF}{OPEN}\r\n\n{set}\n{rest}"));
    let answers: Vec<_> = ended.lines().into_iter().filter(|line| line["type"] != "update").collect();
    assert_eq!(answers.iter().map(|line| &line["type"]).collect::<Vec<_>>(), ["state", "explanation", "submitted"]);
    assert_eq!((ended.code, &answers[2]["value"]), (0, &json!({ "name": "Ada", "age": 36 })));
}

#[test]
fn goes_on_after_a_line_that_is_too_long_or_no_text() {
    let padded = |id: u8, bytes: usize| {
        let request = format!(r#"{{"id": {id}, "op": "state"}}"#);
        format!("{request}{}", " ".repeat(bytes - request.len())).into_bytes()
    };
    let most = 1 << 20;
    let lines = [OPEN.into(), padded(2, most + 1), padded(3, 5 * most), b"\xFF{}".into(), b"{".into(), padded(4, most)];
    for end in ["\n", "\r\n"] {
        let ended = Folder::new(FORM).feed("run form.yaml", lines.join(end.as_bytes()));
        assert_eq!(ended.column("code"), json!([null, "limit", "limit", "bad_request", "bad_request", null]));
        assert_eq!((ended.code, ended.column("id")), (0, json!([1, null, null, null, null, 4])));
    }
}

#[test]
fn bad_initial_values_are_refused_before_anything_runs() {
    let folder = Folder::new("version: 1\nfields: { rows: { type: list, items: { type: integer } } }")
        .with("broken.json", "{\n,")
        .with("two.yaml", "a: 1\n---\na: 2")
        .with("long.json", format!(r#"{{"rows": [{}1]}}"#, "1,".repeat(10_000)));
    folder.run("run form.yaml --initial broken.json").assert_refused("broken.json, line 2");
    folder.run("run form.yaml --initial two.yaml").assert_refused("two.yaml, line 3: a second record");
    folder.run("run form.yaml --initial long.json").assert_refused("limit of 10000");
    folder.run("run form.yaml --initial missing.json").assert_refused("missing.json: ");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new(FORM);
    let mut child = folder.command("run form.yaml").spawn().unwrap();
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    while writeln!(stdin, "{OPEN}").is_ok() {}
    let ended = Ended::of(child);
    assert_eq!((ended.code, &*ended.err), (0, ""));
}

//! `mannerly check`.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::{Ended, FORM, Folder};

const ADA: &str = r#"{"name": " Ada", "age": 36}"#;
const CHILD: &str = r#"{"age": 9}"#;

#[test]
fn the_definition_alone() {
    let folder = Folder::new(FORM).with("bad.yaml", "version: 1\nfields:\n  a: { requird: true }");
    let sound = folder.run("check form.yaml");
    assert_eq!((sound.code, &*sound.out), (0, "form.yaml: the definition is valid\n"));
    assert_eq!(folder.run("check form.yaml --json").out, "");
    folder.run("check bad.yaml").assert_refused("bad.yaml, line 3, column 8: fields.a.requird: unknown key");
    folder.run("check missing.yaml").assert_refused("missing.yaml: ");
}

#[test]
fn the_report_is_numbered_and_has_warnings_too() {
    let data = format!("{ADA}\n{CHILD}\n{}", r#"{"name": "Old", "age": 130}"#);
    let ended = Folder::new(FORM).with("data.jsonl", data).run("check form.yaml data.jsonl");
    let lines: Vec<&str> = ended.out.lines().map(|line| line.split(": ").next().unwrap()).collect();
    let invalid = ["data.jsonl, line 2", "1. name", "2. age", "   expected", "   found", ""];
    let warned = ["data.jsonl, line 3", "1. age (warning)", "   expected", "   found", ""];
    assert_eq!(lines, [&invalid[..], &warned, &["2 valid, 1 invalid"]].concat());
    assert_eq!((ended.code, &*ended.err), (1, ""));
}

#[test]
fn the_sample_gives_what_the_manual_shows() {
    let mut command = Folder::new("").command("check examples/forms/signup.yaml examples/forms/signups.jsonl");
    let ended = Ended::of(command.current_dir(env!("CARGO_MANIFEST_DIR")).spawn().unwrap());
    assert!(
        ended.code == 1 && include_str!("../../docs/cli.md").replace('\r', "").contains(&ended.out),
        "{}",
        ended.out
    );
}

#[test]
fn json_has_a_line_for_each_record_of_each_file_in_order() {
    let utf16: Vec<u8> =
        format!("\u{FEFF}{CHILD}\r\n\r\n{ADA}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = Folder::new(FORM).with("a.json", ADA).with("B.JSONL", utf16).with("c.yml", "age: 9\n---\nname: NO");
    let ended = folder.feed("check form.yaml a.json B.JSONL - c.yml --json", CHILD);
    let ada = json!({ "name": "Ada", "age": 36 });
    assert_eq!(ended.column("value"), json!([ada, null, ada, null, null, { "name": "NO" }]));
    assert_eq!((ended.code, &ended.lines()[0]["changes"][0]["code"]), (1, &json!("trim")));
    assert_eq!(folder.run("check form.yaml a.json").code, 0);
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_checked() {
    let folder = Folder::new(FORM).with("data.jsonl", format!("{ADA}\n{{broken\n{CHILD}\n")).with("a.json", ADA);
    let ended = folder.run("check form.yaml data.jsonl missing.json a.json --json");
    ended.assert_refused("data.jsonl, line 2, column 2: not valid JSON");
    ended.assert_refused("missing.json: ");
    let codes: Vec<_> = ended.lines().iter().map(|line| line["issues"][0]["code"].clone()).collect();
    assert_eq!(json!(codes), json!([null, "unreadable", "required", "unreadable", null]));
    assert!(folder.run("check form.yaml data.jsonl").out.ends_with("1 valid, 1 invalid, 1 unreadable\n"));
}

#[test]
fn a_file_with_no_records_or_too_many_is_not_passed_in_silence() {
    let folder = Folder::new(FORM).with("empty.jsonl", "\n").with("lines.json", format!("{ADA}\n{ADA}"));
    let empty = folder.run("check form.yaml empty.jsonl --json");
    assert_eq!((empty.code, &*empty.out, &*empty.err), (0, "", "mannerly: there are no records\n"));
    folder.run("check form.yaml lines.json").assert_refused("--format");
}

#[test]
fn a_record_past_a_limit_is_refused_with_the_figure() {
    let folder = Folder::new("version: 1\ntype: list\nitems: { type: any }");
    let cases = [
        (format!("[{}1]", "1,".repeat(10_000)), 10_000),
        (format!("[\"{}\"]", "x".repeat(1 << 20)), 1 << 20),
        ("[".repeat(100_000), 64),
    ];
    for (record, figure) in cases {
        let ended = folder.feed("check form.yaml - --format jsonl --json", format!("{record}\n[]"));
        ended.assert_refused(&format!("limit of {figure} "));
        ended.assert_refused("standard input, line 1");
        assert_eq!(ended.column("status"), json!(["invalid", "valid"]));
    }
}

#[test]
fn locale_and_converters_apply_and_are_verified_first() {
    let folder = Folder::new(FORM).with("typed.json", r#"{"name": "Uwe", "age": "1.000"}"#);
    let german = folder.run("check form.yaml typed.json --json --converters text --locale de");
    assert_eq!(german.lines()[0]["value"]["age"], 1000);
    assert_ne!(folder.run("check form.yaml typed.json --locale de").out, folder.run("check form.yaml typed.json").out);
    folder.run("check form.yaml --converters txt").assert_refused("nearest known name is `text`");
    folder.run("check form.yaml --locale 12!").assert_refused("not a locale");
    folder.run("check form.yaml - -").assert_refused("twice");
    folder.feed("check form.yaml -", format!("{ADA}\n{ADA}")).assert_refused("--format");
}

#[test]
fn text_from_a_file_cannot_steer_the_terminal() {
    let ended = Folder::new(FORM).feed("check form.yaml -", r#"{"\u001b[2J": 1, "\u001b[2J": 2}"#);
    ended.assert_refused(r"`\u{1b}[2J` stands twice");
}

#[test]
fn results_come_while_the_input_is_open_and_a_closed_pipe_ends_quietly() {
    let folder = Folder::new(FORM);
    let mut child = folder.command("check form.yaml - --format jsonl --json").spawn().unwrap();
    let (mut stdin, mut first) = (child.stdin.take().unwrap(), String::new());
    writeln!(stdin, "{ADA}").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut first).unwrap();
    assert!(first.starts_with(r#"{"status":"valid""#), "{first}");
    while writeln!(stdin, "{ADA}").is_ok() {}
    let ended = Ended::of(child);
    assert_eq!((ended.code, &*ended.err), (0, ""));
}

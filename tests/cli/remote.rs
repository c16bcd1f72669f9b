//! Definitions with `remote`, and the environment of the process.

use serde_json::json;

use crate::service::{Service, answer, verdict};
use crate::{Ended, Folder};

/// A form with one field `a`, and `a.jsonl` with a record for each value.
fn folder(check: &str, values: &[&str]) -> Folder {
    let records: String = values.iter().map(|value| format!("{}\n", json!({ "a": value }))).collect();
    Folder::new(&format!("version: 1\nfields: {{ a: {{ check: {check} }} }}")).with("a.jsonl", records)
}

fn posting_to(url: &str) -> String {
    format!("{{ remote: {{ url: '{url}' }} }}")
}

fn check_with(folder: &Folder, variables: &[(&str, &str)]) -> Ended {
    let mut command = folder.command("check form.yaml a.jsonl --json");
    for name in ["NO_PROXY", "no_proxy", "http_proxy", "ALL_PROXY", "all_proxy"] {
        command.env_remove(name);
    }
    Ended::of(command.envs(variables.iter().copied()).spawn().unwrap())
}

#[test]
fn every_key_of_remote_reaches_the_service() {
    let service = Service::start(|call, _| answer(if call.request.ends_with("bob") { "200 OK" } else { "404 No" }, ""));
    let check = format!(
        "{{ remote: {{ url: '{}/users/{{0}}', method: GET, valid_status: [404], invalid_status: 200,
           headers: {{ X-App: shop, Authorization: {{ env: SHOP_KEY }} }} }} }}",
        service.url
    );
    let ended = check_with(&folder(&check, &["ann", "bob"]), &[("SHOP_KEY", "Bearer 123")]);
    assert_eq!(ended.column("status"), json!(["valid", "invalid"]), "{ended:?}");
    let headers = &service.calls()[0].headers;
    assert!(["x-app: shop", "authorization: Bearer 123"].iter().all(|one| headers.contains(&one.to_string())));
}

#[test]
fn options_come_from_a_service_within_their_size() {
    let service = Service::answering([answer("200 OK", r#"{"options": ["Oslo"]}"#)]);
    for (bytes, code) in [(100, 0), (10, 3)] {
        let options = format!("{{ from: [a], remote: {{ url: '{}', answer_bytes: {bytes} }} }}", service.url);
        let folder = Folder::new(&format!("version: 1\nfields: {{ a: , b: {{ options: {options} }} }}"));
        assert_eq!(folder.feed("check form.yaml -", r#"{"a": "NO", "b": "Oslo"}"#).code, code);
    }
}

#[test]
fn a_failed_check_exits_3_with_its_cause_unless_a_record_is_invalid() {
    let service =
        Service::start(|call, _| if call.body.contains("down") { answer("503 Down", "") } else { verdict(false) });
    let failed = folder(&posting_to(&service.url), &["down"]).run("check form.yaml a.jsonl --json");
    assert_eq!((failed.code, failed.column("status")), (3, json!(["failed"])));
    assert_eq!(failed.err, format!("mannerly: a.jsonl, line 1: a: {} answered with status 503\n", service.url));
    assert_eq!(folder(&posting_to(&service.url), &["down", "bad"]).run("check form.yaml a.jsonl").code, 1);
}

#[test]
fn records_are_checked_together_and_printed_in_order() {
    let service = Service::start(|call, service| {
        // The first record is answered only once all have been asked about.
        if call.body.contains("first") {
            service.wait_for(4, 0);
        }
        verdict(true)
    });
    let values = ["first", "second", "third", "fourth"];
    let ended = folder(&posting_to(&service.url), &values).run("check form.yaml a.jsonl --json");
    assert_eq!(ended.column("value"), json!(values.map(|value| json!({ "a": value }))));
}

#[test]
fn run_answers_what_is_outstanding_at_the_end_of_input() {
    let service = Service::answering([verdict(true)]);
    let requests = "{\"id\": 1, \"op\": \"open\", \"values\": {\"a\": \"x\"}}\n{\"id\": 2, \"op\": \"submit\"}";
    let ended = folder(&posting_to(&service.url), &[]).feed("run form.yaml", requests);
    let submitted = ended.lines().into_iter().find(|line| line["type"] == "submitted").unwrap();
    assert_eq!((ended.code, &submitted["value"]), (0, &json!({ "a": "x" })));
}

#[test]
fn a_proxy_from_the_environment_serves_all_but_loopback() {
    let (proxy, service) = (Service::answering([verdict(false)]), Service::answering([verdict(true)]));
    let through = |url: &str| check_with(&folder(&posting_to(url), &["x"]), &[("HTTP_PROXY", &proxy.url)]).code;
    assert_eq!((through(&service.url), proxy.calls().len()), (0, 0));
    assert_eq!(through("http://service.invalid/free"), 1);
    assert_eq!(proxy.calls()[0].request, "POST http://service.invalid/free");
}

#[test]
fn traces_hold_no_value() {
    let service = Service::answering([answer("500 Oops", "")]);
    let check = format!("{{ remote: {{ url: '{}/{{0}}', method: GET }} }}", service.url);
    let ended = check_with(&folder(&check, &["private"]), &[("MANNERLY_LOG", "trace")]);
    assert!(ended.err.contains("slow_call") && !ended.err.contains("private"), "{}", ended.err);
}

#[test]
fn a_trace_gives_each_calls_path_outcome_and_time() {
    let service = Service::answering([verdict(true)]);
    let ended = check_with(&folder(&posting_to(&service.url), &["x"]), &[("MANNERLY_LOG", "mannerly=debug")]);
    assert!(
        ["path=a", "outcome=\"valid\"", "elapsed_ms="].iter().all(|part| ended.err.contains(part)),
        "{}",
        ended.err
    );
}

#[test]
fn json_flags_a_check_that_was_not_made_and_not_a_services_own_code() {
    let service = Service::start(|call, _| {
        let status = if call.body.contains("down") { "503 Down" } else { "200 OK" };
        answer(status, r#"{"valid": false, "code": "unavailable"}"#)
    });
    let ended = check_with(&folder(&posting_to(&service.url), &["down", "ada"]), &[]);
    assert_eq!(ended.column("status"), json!(["failed", "invalid"]));
    let issues = ended.column("issues");
    let [failed, refused] = [&issues[0][0], &issues[1][0]];
    assert_eq!([&failed["code"], &refused["code"]], ["unavailable"; 2]);
    assert_eq!([failed.get("unavailable"), refused.get("unavailable")], [Some(&json!(true)), None]);
    assert_eq!(refused["message"], "This value is not valid");
}

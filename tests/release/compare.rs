//! Comparing answers by the keys that the release had, since a later one may add more.

use serde_json::{Value as Json, json};

const RECORD: &[&str] = &["status", "value", "changes"];
const FORM: &[&str] = &["status", "dirty", "steps"];
const FIELD: &[&str] = &[
    "status",
    "visibility",
    "required",
    "touched",
    "edited",
    "dirty",
    "value",
    "entered",
    "cleared",
    "reason",
    "options",
];
const ISSUE: &[&str] = &["path", "code", "message", "params", "severity", "within"];

/// Two lines of `check --json`.
pub(crate) fn assert_same_record(today: &Json, release: &Json, place: &str) {
    assert_same(today, release, RECORD, place);
}

/// Two `state` messages.
pub(crate) fn assert_same_state(today: &Json, release: &Json, place: &str) {
    assert_same(&today["form"], &release["form"], FORM, place);
    assert_eq!(today["rows"], release["rows"], "{place}: rows");
    let paths = |state: &Json| state["fields"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(paths(today), paths(release), "{place}: fields");
    for path in paths(release) {
        assert_same(&today["fields"][&path], &release["fields"][&path], FIELD, &format!("{place}, {path}"));
    }
}

fn assert_same(today: &Json, release: &Json, keys: &[&str], place: &str) {
    assert_eq!(issues(today), issues(release), "{place}: issues");
    // The release did not say that a person had opened the host's null object, and so lost that in a reconnect.
    let says_opened = release.get("entered").is_none() && today.get("entered") == Some(&json!({}));
    for key in keys.iter().filter(|key| !(says_opened && **key == "entered")) {
        assert_eq!(today.get(key), release.get(key), "{place}: {key}");
    }
}

fn issues(holder: &Json) -> Vec<Vec<Option<&Json>>> {
    let issues = holder["issues"].as_array().into_iter().flatten();
    issues.map(|issue| ISSUE.iter().map(|key| issue.get(key)).collect()).collect()
}

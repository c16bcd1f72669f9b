//! Definition files, and what the release's `check --json` answered for their records.

use std::process::Command;

use mannerly::definition::Loader;
use serde_json::Value as Json;

use crate::compare::assert_same_record;
use crate::written;

/// Checks the records of `checks/NAME.jsonl` against `definition`, with the arguments in `checks/NAME.args`.
fn assert_answers_as_the_release(name: &str, definition: &str) {
    let arguments = std::fs::read_to_string(format!("tests/release/checks/{name}.args")).unwrap_or_default();
    let output = Command::new(env!("CARGO_BIN_EXE_mannerly"))
        .args(["check", "--json", definition, &format!("checks/{name}.jsonl")])
        .args(arguments.split_whitespace())
        .current_dir("tests/release")
        .output()
        .unwrap();
    // Each file of records has an invalid one.
    assert_eq!(output.status.code(), Some(1), "{}", String::from_utf8_lossy(&output.stderr));

    let today = lines(&String::from_utf8(output.stdout).unwrap());
    let release = lines(&written(&format!("{name}.answers.jsonl")));
    assert_eq!(today.len(), release.len());
    for (index, (today, release)) in today.iter().zip(&release).enumerate() {
        assert_same_record(today, release, &format!("{name}.jsonl, line {}", index + 1));
    }
}

fn lines(text: &str) -> Vec<Json> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn types_and_the_keys_of_fields() {
    assert_answers_as_the_release("fields", "checks/fields.yaml");
}

#[test]
fn predicates_and_modifiers() {
    assert_answers_as_the_release("predicates", "checks/predicates.yaml");
}

#[test]
fn validators_conditions_and_computed_fields() {
    assert_answers_as_the_release("rules", "checks/rules.yaml");
}

#[test]
fn codecs_and_converters() {
    assert_answers_as_the_release("till", "checks/till.yaml");
}

#[test]
fn a_list_of_german_text_defined_in_json() {
    assert_answers_as_the_release("german", "checks/german.json");
}

#[test]
fn a_map_at_the_top() {
    assert_answers_as_the_release("map", "checks/map.yaml");
}

#[test]
fn what_the_release_imported() {
    assert_answers_as_the_release("booking", "written/booking.yaml");
}

#[test]
fn every_key_of_remote_loads() {
    let form = Loader::new().load("tests/release/remote.yaml").unwrap().build().unwrap();
    assert_eq!(form.name(), "remote");
}

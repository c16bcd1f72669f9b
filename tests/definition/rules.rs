//! Validators, conditions and steps.

use mannerly::{Model, Visibility};
use serde_json::json;

use crate::{form, issues};

#[test]
fn each_form_of_binding() {
    let form = form(
        "fields: { a: , b: , c: }
validators:
  - { are: [a, b], check: all_distinct, report_on: [c] }
  - any: [{ is: a, check: email }, { all: [{ is: b, check: [not_empty, numeric] }, { is: c, check: empty }] }]",
    );
    assert_eq!(issues(&form, json!({ "a": "a@b.c" })), "");
    assert_eq!(issues(&form, json!({ "b": "1" })), "");
    assert_eq!(issues(&form, json!({ "a": "x", "b": "x" })), "a email, b numeric, c all_distinct");
}

#[test]
fn each_effect_of_a_condition_with_its_reason() {
    let form = form(
        "fields: { on: { type: boolean }, a: , b: , c: , d: }
conditions: [{ when: { is: on, check: checked }, hide: [a], show: b, disable: [c], enable: [d], reason: Because }]",
    );
    let instance = form.instantiate(Model::new()).unwrap();
    let seen = || ["a", "b", "c", "d"].map(|path| instance.snapshot().fields[path].visibility);
    assert_eq!(seen(), [Visibility::Normal, Visibility::Hidden, Visibility::Normal, Visibility::Disabled]);
    instance.set("on", true).unwrap();
    assert_eq!(seen(), [Visibility::Hidden, Visibility::Normal, Visibility::Disabled, Visibility::Normal]);
    assert_eq!(instance.snapshot().fields["a"].reason.as_deref(), Some("Because"));
}

#[test]
fn steps_have_a_status_each() {
    let form = form(
        "fields: { a: { required: true }, b: }
steps: [{ name: first, title: About you, fields: [a] }, { name: second, fields: [b] }]",
    );
    let state = form.instantiate(Model::new()).unwrap().snapshot().form;
    let steps: Vec<_> = state.steps.iter().map(|step| format!("{} {}", step.name, step.status)).collect();
    assert_eq!(steps, ["first invalid", "second valid"]);
}

//! A draft opens with all that fits a form which has changed since.

use mannerly::prelude::*;
use mannerly::{FormBuilder, Instance, Limits, Setup};
use serde_json::json;

use crate::support::{Upstream, values};

fn before() -> FormBuilder {
    let row = Field::object([("name", Field::string()), ("tags", Field::list(Field::string()))]);
    Form::builder()
        .field("age", Field::string())
        .field("name", Field::string())
        .field("address", Field::object([("city", Field::string())]))
        .field("extra", Field::any())
        .field("scores", Field::map(Field::integer()))
        .field("rows", Field::list(row))
}

fn entered() -> serde_json::Value {
    json!({
        "age": "42",
        "name": "admin",
        "address": { "city": "Bern" },
        "extra": [[[[[[1]]]]]],
        "scores": { "a": 1, "b": 2, "c": 3 },
        "rows": [{ "name": "a", "tags": ["x", "y", "z"] }, { "name": "b" }, { "name": "c" }],
    })
}

fn reopened(after: FormBuilder) -> Instance {
    let instance = before().build().unwrap().instantiate(Setup::default().converters("text")).unwrap();
    instance.set("", entered()).unwrap();
    instance.touch("name").unwrap();
    after.build().unwrap().instantiate(Setup::default().draft(instance.draft())).unwrap()
}

fn limited(change: impl FnOnce(&mut Limits)) -> Instance {
    let mut limits = Limits::default();
    change(&mut limits);
    reopened(before().limits(limits))
}

#[test]
fn fields_may_come_and_go() {
    let rows = Field::list(Field::object([("name", Field::string()), ("size", Field::integer().default(1))]));
    let after = Form::builder().field("age", Field::string().readonly()).field("name", Field::string());
    let instance = reopened(after.field("email", Field::string().required()).field("rows", rows));
    let rows = ["a", "b", "c"].map(|name| json!({ "name": name, "size": 1 }));
    assert_eq!(values(&instance), json!({ "name": "admin", "rows": rows }));
    assert_eq!(instance.snapshot().form.status, Status::Invalid);
}

#[test]
fn a_retyped_field_is_read_afresh() {
    let instance = reopened(Form::builder().field("age", Field::integer()).field("name", Field::date()));
    assert_eq!(values(&instance), json!({ "age": 42, "name": "admin" }));
    assert_eq!(instance.field("name").unwrap().current().unwrap().issues[0].code(), "parse");
}

#[test]
fn a_field_of_another_shape_starts_empty() {
    let after = Form::builder().field("age", Field::string()).field("name", Field::list(Field::string()));
    let after =
        after.field("address", Field::string()).field("rows", Field::string()).field("scores", Field::integer());
    let instance = reopened(after);
    assert_eq!(values(&instance), json!({ "age": "42" }));
    assert_eq!(instance.snapshot().form.status, Status::Valid);
}

#[tokio::test]
async fn a_new_rule_is_checked() {
    let instance = reopened(before().validators([is("name", Upstream::default().predicate())]));
    assert_eq!(instance.settled().await.status, Status::Invalid);
}

#[test]
fn a_lower_limit_on_rows_keeps_the_first() {
    let (instance, mut expected) = (limited(|limits| limits.rows = 2), entered());
    expected["rows"] = json!([{ "name": "a", "tags": ["x", "y"] }, { "name": "b" }]);
    expected["scores"] = json!({ "a": 1, "b": 2 });
    assert_eq!(values(&instance), expected);
    assert!(instance.field("name").unwrap().current().unwrap().touched);
}

#[test]
fn a_lower_limit_on_nesting_or_fields_keeps_the_rest() {
    let mut expected = entered();
    expected.as_object_mut().unwrap().remove("extra");
    assert_eq!(values(&limited(|limits| limits.depth = 5)), expected);

    let kept = values(&limited(|limits| limits.fields = 13));
    assert_eq!(json!([kept["name"], kept["rows"][1]["name"], kept["rows"][2]]), json!(["admin", "b", null]));
}

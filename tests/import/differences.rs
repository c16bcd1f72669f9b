//! Each difference between a form and its schema that the manual lists.

use serde_json::json;

use crate::{form, form_of_x, issues, submitted};

#[test]
fn text_is_trimmed_before_it_is_checked() {
    let form = form_of_x(json!({ "type": "string", "minLength": 2, "maxLength": 3 }));
    assert_eq!(submitted(&form, json!({ "x": " a  b " })), json!({ "x": "a b" }));
    assert_eq!(issues(&form, json!({ "x": " a" })), ["x: length_at_least"]);
}

#[test]
fn blank_text_is_no_answer() {
    assert_eq!(submitted(&form_of_x(json!({ "type": "string", "minLength": 2 })), json!({ "x": "" })), json!({}));
    let form = form(json!({ "required": ["x"] }));
    assert_eq!(issues(&form, json!({ "x": "" })), ["x: required"]);
    assert_eq!(issues(&form, json!({ "x": [] })), ["x: required"]);
}

#[test]
fn an_optional_object_with_no_answer_is_absent() {
    assert_eq!(submitted(&form_of_x(json!({ "type": "object", "required": ["a"] })), json!({ "x": {} })), json!({}));
}

#[test]
fn a_required_container_that_may_be_empty_starts_empty() {
    let properties = json!({
        "list": { "type": "array" },
        "nullable": { "type": ["array", "null"] },
        "map": { "type": "object" },
        "object": { "properties": { "a": {} } },
    });
    let form = form(json!({ "properties": properties, "required": ["list", "nullable", "map", "object"] }));
    let empty = json!({ "list": [], "nullable": [], "map": {}, "object": {} });
    assert_eq!(submitted(&form, json!({})), empty);
    assert_eq!(submitted(&form, empty.clone()), empty);
    for cleared in ["list", "nullable", "map", "object"] {
        let instance = form.instantiate(mannerly::Model::new()).unwrap();
        instance.unset(cleared).unwrap();
        assert_eq!(instance.form_state().current().unwrap().status, mannerly::Status::Invalid, "{cleared}");
    }
}

#[test]
fn defaults_are_filled_in_and_count_as_present() {
    let form = form(json!({ "properties": { "a": { "default": 1 } }, "dependentRequired": { "a": ["b"] } }));
    assert_eq!(issues(&form, json!({})), ["b: required"]);
    assert_eq!(submitted(&form, json!({ "b": 2 })), json!({ "a": 1, "b": 2 }));
}

#[test]
fn properties_and_items_imply_their_type() {
    assert_eq!(issues(&form_of_x(json!({ "properties": { "a": {} } })), json!({ "x": 1 })), ["x: type"]);
    assert_eq!(issues(&form_of_x(json!({ "items": {} })), json!({ "x": 1 })), ["x: type"]);
}

#[test]
fn an_integer_has_64_bits() {
    assert_eq!(issues(&form_of_x(json!({ "type": "integer" })), json!({ "x": u64::MAX })), ["x: type"]);
}

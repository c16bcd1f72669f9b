//! What each keyword becomes, and where its issue lands.

use mannerly::Model;
use mannerly::definition::Loader;
use serde_json::json;

use crate::{DRAFT_7, form, form_of_x, import, issues, submitted};

const NONE: [&str; 0] = [];

#[test]
fn the_manuals_example_prints_as_shown() {
    let manual = include_str!("../../docs/json-schema.md");
    let block = |language: &str| manual.split(&format!("```{language}\n")).nth(1)?.split("```").next();
    assert_eq!(import(block("json").unwrap()), block("yaml").unwrap());
}

#[test]
fn keywords_become_built_in_predicates() {
    for (schema, good, bad, code) in [
        (json!({ "type": "integer" }), json!(2.0), json!(2.5), "type"),
        (json!({ "type": "number", "minimum": 1.5 }), json!(1.5), json!(1), "at_least"),
        (json!({ "type": "number", "maximum": 1e308 }), json!(1e308), json!(1.5e308), "at_most"),
        (json!({ "type": "integer", "exclusiveMinimum": 0 }), json!(1), json!(0), "greater_than"),
        (json!({ "type": "integer", "exclusiveMaximum": 0.5 }), json!(0), json!(1), "less_than"),
        (json!({ "type": "number", "multipleOf": 0.01 }), json!(19.99), json!(0.005), "multiple_of"),
        (json!({ "type": "integer", "format": "uint32" }), json!(u32::MAX), json!(1u64 << 32), "at_most"),
        (json!({ "type": "string", "minLength": 2 }), json!("e\u{301}"), json!("😀"), "length_at_least"),
        (json!({ "type": "string", "maxLength": 1 }), json!("😀"), json!("e\u{301}"), "length_at_most"),
        (json!({ "type": "string", "pattern": r"^\d+$" }), json!("42"), json!("٤٢"), "regexp"),
        (json!({ "type": "string", "pattern": r"^[\w-]+$" }), json!("a-b"), json!("é"), "regexp"),
        (json!({ "type": "string", "pattern": "^(?!admin)" }), json!("ada"), json!("admin"), "schema"),
        (json!({ "type": "string", "format": "email" }), json!("a@example.org"), json!("a"), "email"),
        (json!({ "type": "string", "format": "date" }), json!("2026-02-28"), json!("2026-02-30"), "type"),
        (
            json!({ "type": "string", "format": "date-time" }),
            json!("2026-02-28T10:00:00Z"),
            json!("2026-02-28T10:00Z"),
            "regexp",
        ),
        (json!({ "type": "string", "format": "uri" }), json!("urn:isbn:1"), json!("no uri"), "schema"),
        (json!({ "enum": ["a", " b"] }), json!(" b"), json!("b"), "element_of"),
        (json!({ "const": true }), json!(true), json!(false), "equal_to"),
        (json!({ "const": { "a": 1 } }), json!({ "a": 1 }), json!({ "a": 2 }), "schema"),
        (json!({ "type": "array", "uniqueItems": true }), json!([1, "1"]), json!([1, 1.0]), "unique"),
        (json!({ "type": "array", "minItems": 1 }), json!([null]), json!([]), "length_at_least"),
        (json!({ "type": "object", "maxProperties": 0 }), json!({}), json!({ "a": 1 }), "length_at_most"),
        (json!({ "type": ["string", "null"], "enum": ["a"] }), json!("a"), json!(null), "null"),
        (json!({ "anyOf": [{ "type": "integer" }, { "type": "null" }] }), json!(null), json!("1"), "type"),
        (json!({ "not": { "type": "null" } }), json!(1), json!(null), "null"),
    ] {
        let form = form_of_x(schema.clone());
        assert_eq!(issues(&form, json!({ "x": good })), NONE, "{schema}");
        assert_eq!(issues(&form, json!({ "x": bad })), [format!("x: {code}")], "{schema}");
    }
}

#[test]
fn conditions_in_rows_land_on_the_rows_field() {
    let guest = json!({
        "properties": { "kind": { "enum": ["adult", "child"] }, "age": { "type": "integer" }, "card": { "type": "string" } },
        "if": { "properties": { "kind": { "const": "child" } }, "required": ["kind"] },
        "then": { "required": ["age"] },
        "else": { "required": ["card"] },
        "dependentRequired": { "card": ["holder"] },
    });
    let schema = json!({ "properties": { "guests": { "type": "array", "items": guest } } });
    let guests = json!([{ "kind": "child" }, { "kind": "child", "age": 0 }, {}, { "card": "1" }]);
    let wanted = ["guests.0.age: required", "guests.2.card: required", "guests.3.holder: required"];
    assert_eq!(issues(&form(&schema), json!({ "guests": guests })), wanted);
    assert!(!import(&schema).contains("schema"));
}

#[tokio::test]
async fn any_other_condition_is_live_too() {
    let form = form(json!({
        "properties": { "age": { "type": "integer" }, "guardian": { "type": "string" } },
        "if": { "properties": { "age": { "maximum": 17 } }, "required": ["age"] },
        "then": { "required": ["guardian"] },
    }));
    let instance = form.instantiate(Model::new()).unwrap();
    for (age, is_required) in [(17, true), (18, false)] {
        instance.set("age", age).unwrap();
        assert_eq!(instance.field("guardian").unwrap().current().unwrap().required, is_required);
    }
}

#[test]
fn objects_may_require_each_other() {
    let address = json!({ "properties": { "city": { "type": "string" } } });
    let form =
        form(json!({ "properties": { "a": address, "b": address }, "dependentRequired": { "a": ["b"], "b": ["a"] } }));
    assert_eq!(issues(&form, json!({ "a": { "city": "Oslo" } })), [": schema"]);
}

#[test]
fn properties_are_still_checked_in_a_field_of_several_types() {
    let form = form_of_x(json!({ "type": ["object", "string"], "properties": { "a": { "type": "integer" } } }));
    assert_eq!(issues(&form, json!({ "x": { "a": "1" } })), ["x.a: schema"]);
}

#[test]
fn other_keys_are_kept_rejected_or_checked() {
    let with =
        |others| form(json!({ "properties": { "a": { "properties": { "b": {} } } }, "additionalProperties": others }));
    let record = json!({ "a": { "z": 1 }, "z": 1 });
    assert_eq!(submitted(&with(json!(true)), record.clone()), record);
    assert_eq!(issues(&with(json!(false)), record.clone()), ["z: unknown_field"]);
    assert_eq!(issues(&with(json!({ "type": "string" })), record), ["z: schema"]);
}

#[test]
fn a_recursive_reference_is_kept_with_only_the_definitions_it_needs() {
    let schema = json!({
        "$ref": "#/$defs/node",
        "$defs": {
            "node": { "properties": { "size": { "$ref": "#/$defs/a~1b%25" }, "next": { "$ref": "#/$defs/node" } } },
            "a/b%": { "type": "integer" },
            "unused": { "type": "boolean" },
        },
    });
    let record = json!({ "size": "1", "next": { "next": { "size": "1" } } });
    assert_eq!(issues(&form(&schema), record), ["next.next.size: schema", "size: type"]);
    assert!(!import(&schema).contains("boolean"));
}

#[test]
fn references_follow_ids_and_anchors() {
    let form = form(json!({
        "$id": "https://example.org/root.json",
        "properties": { "a": { "$ref": "#flag" }, "b": { "$ref": "inner.json" }, "c": { "$ref": "root.json#/$defs/n" } },
        "$defs": {
            "n": { "$anchor": "flag", "type": "boolean" },
            "inner": { "$id": "inner.json", "$ref": "#/$defs/n", "$defs": { "n": { "type": "integer" } } },
        },
    }));
    assert_eq!(issues(&form, json!({ "a": true, "b": 1, "c": true })), NONE);
    assert_eq!(issues(&form, json!({ "a": 1, "b": true, "c": 1 })), ["a: type", "b: type", "c: type"]);
}

#[test]
fn draft_7_ignores_what_stands_beside_a_reference() {
    let x = json!({ "$ref": "#/definitions/n", "maximum": 1, "title": "Size" });
    let mut schema = json!({ "properties": { "x": x }, "definitions": { "n": { "type": "integer" } } });
    assert_eq!(issues(&form(&schema), json!({ "x": 2 })), ["x: at_most"]);
    schema["$schema"] = DRAFT_7.into();
    assert_eq!(issues(&form(&schema), json!({ "x": 2 })), NONE);
    assert!(["label: Size", "asserting nothing here: `maximum`"].iter().all(|words| import(&schema).contains(words)));
}

#[test]
fn comments_name_what_was_left_out() {
    let x = json!({ "type": "string", "format": "colour", "default": 7, "x-widget": "wheel", "minimum": 1 });
    let definition = import(json!({ "properties": { "x": x } }));
    for named in ["the format `colour`", "the default 7", "`minimum`, `x-widget`"] {
        assert!(definition.lines().any(|line| line.trim().starts_with('#') && line.contains(named)), "{definition}");
    }
}

#[test]
fn any_text_survives_as_a_key_a_value_and_a_comment() {
    let long = "k".repeat(2000);
    let odd = [
        "null",
        "No",
        "1e3",
        "a: b #c",
        "it's",
        "\"\\",
        "<<",
        "- x",
        "a\nb\r\t",
        "\0\u{85}\u{2028}\u{FEFF}",
        "+",
        &long,
    ];
    for text in odd {
        let field = json!({ "title": text, "enum": [text], "default": text, text: 1 });
        let form =
            form(json!({ "description": text, "properties": { text: field }, "dependentRequired": { text: [""] } }));
        assert_eq!(submitted(&form, json!({ "": 1 })), json!({ text: text, "": 1 }));
    }
}

#[test]
fn a_schema_may_be_yaml_and_its_root_a_list() {
    let definition = Loader::new().import("type: array\nitems: { type: integer }\nmaxItems: 1").unwrap();
    assert_eq!(definition, "version: 1\ntype: list\ncheck: { length_at_most: 1 }\nitems: { type: integer }\n");
}

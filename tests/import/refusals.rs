//! What cannot be imported is refused by name.

use mannerly::Limits;
use mannerly::definition::Loader;
use serde_json::{Value as Json, json};

#[test]
fn a_refusal_names_the_place_and_the_cause() {
    for (x, place, cause) in [
        (json!({ "$ref": "other.json" }), "properties.x.$ref", "`other.json` is outside the schema"),
        (json!({ "not": { "$ref": "#/$defs/gone" } }), "properties.x.not.$ref", "`#/$defs/gone` leads nowhere"),
        (json!({ "$dynamicRef": "#node" }), "properties.x.$dynamicRef", "`$dynamicRef` cannot be imported"),
        (json!({ "$ref": "#/properties/x" }), "properties.x", "lead back to itself"),
        (json!({ "contains": { "$ref": "#/properties/x/contains" } }), "properties.x.contains", "lead back to itself"),
        (json!({ "pattern": "(" }), "properties.x.pattern", "`(` is no regular expression"),
        (json!({ "minLength": -1 }), "properties.x.minLength", "draft 2020-12 does not allow"),
        (json!({ "$schema": crate::DRAFT_7 }), "properties.x.$schema", "mixes drafts"),
    ] {
        let error = Loader::new().import(&json!({ "properties": { "x": x } }).to_string()).unwrap_err();
        assert!(error.place() == place && error.cause().contains(cause) && error.line() == Some(1), "{error}");
    }
}

#[test]
fn only_objects_and_arrays_of_known_drafts_make_forms() {
    for (schema, cause) in [
        (r#"{ "type": "string" }"#, "a form needs an object or an array"),
        (r#"{ "$schema": "http://json-schema.org/draft-04/schema#" }"#, "draft 7 or of draft 2020-12"),
        (r#"{ "type": "object", "type": "array" }"#, "`type` stands twice"),
        ("[]", "does not allow"),
    ] {
        let error = Loader::new().import(schema).unwrap_err();
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn references_that_multiply_meet_a_limit() {
    let doublings: [fn(Json) -> Json; 4] = [
        |next| json!({ "properties": { "a": next, "b": next } }),
        |next| json!({ "allOf": [next, next] }),
        |next| json!({ "anyOf": [next, next] }),
        |next| json!({ "dependentSchemas": { "a": next, "b": next } }),
    ];
    let mut limits = Limits::default();
    limits.fields = 2000;
    for double in doublings {
        let level = |level: usize| (level.to_string(), double(json!({ "$ref": format!("#/$defs/{}", level + 1) })));
        let definitions: Json = (0..30).map(level).chain([("30".into(), json!({}))]).collect();
        for x in [json!({ "$ref": "#/$defs/0" }), json!({ "contains": { "allOf": [{ "$ref": "#/$defs/0" }] } })] {
            // Inside a kept schema, a reference under a property is followed only as far as the value goes.
            let is_bounded = x.get("contains").is_some() && definitions["0"].get("properties").is_some();
            let schema = json!({ "properties": { "x": x }, "$defs": definitions });
            match Loader::new().limits(limits).import(&schema.to_string()) {
                Ok(definition) => assert!(is_bounded && definition.len() < 10_000),
                Err(error) => assert!(!is_bounded && error.cause().contains("past the limit of"), "{error}"),
            }
        }
    }
}

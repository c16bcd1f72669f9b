//! Each rule of the catalog, under the modes that a file can choose.

use mannerly::{Map, Value};
use serde_json::json;

use crate::{form, issues, line};

#[track_caller]
fn cleaned(mode: &str, field: &str, given: impl Into<Value>) -> (serde_json::Value, String) {
    let form = form(&format!("normalize: {mode}\nfields: {{ a: {field} }}"));
    let line = line(form.check(Value::Map(Map::from_iter([("a", given.into())]))).now());
    let codes = line["changes"].as_array().unwrap().iter().map(|change| change["code"].as_str().unwrap());
    (line["value"]["a"].clone(), codes.collect::<Vec<_>>().join(" "))
}

#[test]
fn strict_rules_run_in_lax_too() {
    for mode in ["strict", "lax"] {
        assert_eq!(cleaned(mode, "{}", " a  b"), (json!("a b"), "trim collapse_whitespace".into()));
        assert_eq!(cleaned(mode, "{ type: text }", "a  b\r\nc"), (json!("a  b\nc"), "line_ends".into()));
        assert_eq!(cleaned(mode, "{ type: number }", -0.0).1, "negative_zero");
        assert_eq!(cleaned(mode, "{ type: number }", f64::NAN), (json!(null), "non_finite".into()));
        let holes = [Value::from(1), Value::Absent];
        assert_eq!(cleaned(mode, "{ type: list, items: { type: integer } }", holes), (json!([1]), "drop_holes".into()));
    }
}

#[test]
fn lossy_rules_run_only_in_lax() {
    let cases = [
        ("{}", json!(""), json!(null), "empty_to_absent"),
        ("{ type: any }", json!([[1], 2]), json!([1, 2]), "flatten"),
        ("{ type: any }", json!([null, 2]), json!([2]), "drop_empty_items"),
        ("{ type: any }", json!({ "x": {}, "y": 0 }), json!({ "y": 0 }), "drop_empty_keys"),
        ("{ type: date }", json!("2026-02-30"), json!(null), "invalid_date"),
    ];
    for (field, given, wanted, code) in cases {
        assert_eq!(cleaned("strict", field, given.clone()).1, "", "{code}");
        assert_eq!(cleaned("lax", field, given), (wanted, code.into()));
    }
}

#[test]
fn a_fields_own_mode_passes_to_the_fields_inside() {
    assert_eq!(cleaned("none", "{}", " a").0, " a");
    assert_eq!(cleaned("strict", "{ type: list, items: {}, normalize: none }", [" a"]).0, json!([" a"]));
    assert_eq!(cleaned("none", "{ type: list, items: {}, normalize: strict }", [" a"]).0, json!(["a"]));
}

#[test]
fn issues_inside_a_value_keep_the_positions_as_entered() {
    let small = "{ schema: { items: { maximum: 5 } } }";
    let list = "type: list, items: { type: integer }";
    let (entered, expected) = (json!([null, 1, [[], 9], 9]), "a.2.1 schema, a.3 schema");
    for rules in [
        format!("fields: {{ a: {{ {list}, check: {small} }} }}"),
        format!("fields: {{ a: {{ type: any, check: {small} }} }}"),
        format!("fields: {{ a: {{ type: any, before: null_to_absent, check: {small} }} }}"),
        format!("fields: {{ a: {{ type: one_of, alternatives: [{{ {list} }}], check: {small} }} }}"),
        format!("fields: {{ a: {{ type: any }} }}\nvalidators: [{{ is: a, check: {small} }}]"),
    ] {
        assert_eq!(issues(&form(&format!("normalize: lax\n{rules}")), json!({ "a": entered })), expected, "{rules}");
    }
    let matched = form("normalize: lax\nfields: { a: { type: any } }\nmatches: { 'a.b.+': integer }");
    assert_eq!(issues(&matched, json!({ "a": { "b": [null, 1, "x"] } })), "a.b.2 type");

    let check = "{ schema: { properties: { b: { items: { maximum: 5 } } } } }";
    let nested = form(&format!("fields: {{ a: {{ type: object, fields: {{ b: {{ {list} }} }}, check: {check} }} }}"));
    let live = nested.instantiate(json!({ "a": { "b": [1, 9] } })).unwrap();
    let within = || live.snapshot().fields["a"].issues[0].within().unwrap().to_string();
    live.unset("a.b.0").unwrap();
    assert_eq!(within(), "b.1");
    live.remove_row("a.b.0").unwrap();
    assert_eq!(within(), "b.0");
}

#[test]
fn an_issue_moves_with_its_item_though_the_clean_value_stays() {
    let form = form("normalize: lax\nfields: { a: { type: any, check: { schema: { items: { maximum: 5 } } } } }");
    let live = form.instantiate(json!({})).unwrap();
    for (entered, within) in [(json!([1, 9]), "1"), (json!([null, 1, 9]), "2"), (json!([1, 9]), "1")] {
        live.set("a", entered).unwrap();
        assert_eq!(live.snapshot().fields["a"].issues[0].within().unwrap().as_str(), within);
    }
}

#[test]
fn positions_stay_as_entered_when_an_alternative_changes_the_items() {
    let row = "{ type: object, fields: { n: { type: integer }, d: { type: decimal }, t: { before: lowercase } } }";
    let rows =
        (row, "{ properties: { n: { maximum: 5 } } }", json!([null, { "d": "1.5", "t": "A", "x": 1 }, { "n": 9 }]));
    let lists = ("{ type: list, items: { type: integer } }", "{ items: { maximum: 5 } }", json!([[], [null, 9]]));
    for ((items, schema, entered), expected) in [(rows, "a.2.n schema"), (lists, "a.1.1 schema")] {
        for (outer, inner) in [("lax", ""), ("strict", "normalize: lax,")] {
            let alternatives = format!("[{{ {inner} type: list, items: {items} }}]");
            let a =
                format!("{{ type: one_of, alternatives: {alternatives}, check: {{ schema: {{ items: {schema} }} }} }}");
            let form = form(&format!("normalize: {outer}\nfields: {{ a: {a} }}"));
            assert_eq!(issues(&form, json!({ "a": entered })), expected, "{outer} {a}");
        }
    }
}

//! Each key of a field.

use serde_json::json;

use crate::{field, form, issues, value};

#[test]
fn each_type_takes_its_own_values_and_no_others() {
    let cases = [
        ("{}", json!("x"), json!("x"), json!(1)),
        ("", json!("x"), json!("x"), json!(1)),
        ("{ type: string }", json!("a\nb"), json!("a b"), json!(true)),
        ("{ type: text }", json!("a\nb"), json!("a\nb"), json!(1)),
        ("{ type: password }", json!(" a  b "), json!(" a  b "), json!(1)),
        ("{ type: boolean }", json!(false), json!(false), json!("true")),
        ("{ type: integer }", json!(1.0), json!(1), json!(u64::MAX)),
        ("{ type: number }", json!(1.5), json!(1.5), json!("1.5")),
        ("{ type: decimal }", json!("1.50"), json!("1.50"), json!("one")),
        ("{ type: decimal }", json!(0.1), json!("0.1"), json!(true)),
        ("{ type: date }", json!("2024-02-29"), json!("2024-02-29"), json!("2026-02-29")),
        ("{ type: time }", json!("14:30"), json!("14:30"), json!("25:00")),
        ("{ type: datetime }", json!("2026-01-01T10:00:00Z"), json!("2026-01-01T10:00:00Z"), json!("2026-01-01T10:00")),
        ("{ type: object, fields: { b: {} } }", json!({ "b": "x" }), json!({ "b": "x" }), json!(["x"])),
        ("{ type: list, items: {} }", json!(["x"]), json!(["x"]), json!("x")),
        ("{ type: map, values: {} }", json!({ "k": "x" }), json!({ "k": "x" }), json!(["x"])),
    ];
    for (specification, given, submitted, wrong) in cases {
        let form = field(specification);
        assert_eq!(value(&form, json!({ "a": given })), json!({ "a": submitted }), "{specification}");
        assert_eq!(issues(&form, json!({ "a": wrong })), "a type", "{specification}");
        assert_eq!(issues(&form, json!({ "a": null })), "a null", "{specification}");
    }
    assert_eq!(value(&field("{ type: any }"), json!({ "a": [1, { "b": null }] })), json!({ "a": [1, { "b": null }] }));
}

#[test]
fn the_first_alternative_that_passes_gives_the_value() {
    let form = field("{ type: one_of, alternatives: [{ type: decimal, check: { at_least: 10 } }, { type: integer }] }");
    assert_eq!(value(&form, json!({ "a": 12 })), json!({ "a": "12" }));
    assert_eq!(value(&form, json!({ "a": 2 })), json!({ "a": 2 }));
    assert_eq!(issues(&form, json!({ "a": 2.5 })), "a one_of");
}

#[test]
fn the_top_level_may_be_a_list_or_a_map_and_have_a_check() {
    let list = form("type: list\nitems: { type: integer }\ncheck: unique");
    assert_eq!(issues(&list, json!([1, 1, "x"])), " unique, 2 type");
    let map = form("type: map\nvalues: { type: integer }\nrename_keys: { a: b }");
    assert_eq!(value(&map, json!({ "a": 1 })), json!({ "b": 1 }));
    let object = form("fields: { a: {}, b: {} }\ncheck: { required_keys: [b] }");
    assert_eq!(issues(&object, json!({ "a": "x" })), " required_keys");
}

#[test]
fn required_always_never_or_while_a_binding_holds() {
    let form = form(
        "fields:
           always: { required: true }
           never: { required: false }
           sometimes: { required_if: { is: never, check: not_empty } }",
    );
    assert_eq!(issues(&form, json!({})), "always required");
    assert_eq!(issues(&form, json!({ "always": "x", "never": "x" })), "sometimes required");
}

#[test]
fn null_is_allowed_or_replaced_and_a_default_fills_only_what_is_absent() {
    let form = form("fields: { a: { nullable: true, default: x }, b: { type: date, null_as: 2026-01-01 } }");
    assert_eq!(value(&form, json!({})), json!({ "a": "x" }));
    assert_eq!(value(&form, json!({ "a": null, "b": null })), json!({ "a": null, "b": "2026-01-01" }));
    assert_eq!(value(&field("{ nullable: true, default: null }"), json!({})), json!({ "a": null }));
}

#[test]
fn renaming_changes_the_submitted_value_and_no_path() {
    let form = field("{ type: map, values: { type: integer }, rename: b, rename_keys: { x: y } }");
    assert_eq!(value(&form, json!({ "a": { "x": 1, "z": 2 } })), json!({ "b": { "y": 1, "z": 2 } }));
    assert_eq!(issues(&form, json!({ "a": { "x": "1" } })), "a.x type");
    assert!(issues(&form, json!({ "a": { "x": 1, "y": 2 } })).ends_with("unknown_field"));
}

#[test]
fn only_the_host_sets_a_readonly_field() {
    let instance = field("{ readonly: true }").instantiate(mannerly::Model::new()).unwrap();
    assert_eq!(instance.set("a", "x").unwrap_err().kind(), mannerly::ErrorKind::Readonly);
    instance.host_set("a", "x").unwrap();
}

#[test]
fn normalizers_run_before_and_after_the_checks() {
    let form = field("{ before: [null_to_absent, nfc, lowercase], check: { equal_to: é }, after: uppercase }");
    assert_eq!(value(&form, json!({ "a": "E\u{301}" })), json!({ "a": "É" }));
    assert_eq!(value(&form, json!({ "a": null })), json!({}));
}

#[test]
fn options_are_values_or_have_labels_and_are_read_as_the_fields_type() {
    let form = field("{ type: decimal, options: [1.5, { value: '2', label: Two }, { value: 3 }] }");
    for allowed in [json!("1.50"), json!(2), json!("3")] {
        assert_eq!(issues(&form, json!({ "a": allowed })), "");
    }
    assert_eq!(issues(&form, json!({ "a": 4 })), "a element_of");
}

#[test]
fn unknown_fields_are_dropped_kept_or_rejected() {
    let record = || json!({ "a": { "b": "x", "c": 1 }, "d": 2 });
    let with = |top: &str, inner: &str| {
        form(&format!("{top}\nfields: {{ a: {{ type: object, fields: {{ b: }}, {inner} }} }}"))
    };
    assert_eq!(value(&with("", ""), record()), json!({ "a": { "b": "x" } }));
    assert_eq!(value(&with("unknown_fields: keep", ""), record()), record());
    assert_eq!(issues(&with("unknown_fields: reject", "unknown_fields: drop"), record()), "d unknown_field");
}

#[test]
fn a_computed_field_needs_no_type() {
    let form = form(
        "fields:
           lines:
             type: list
             items:
               type: object
               fields:
                 price: { type: decimal }
                 quantity: { type: integer }
                 amount: { compute: { product: [lines.+.price, lines.+.quantity] } }
           total: { compute: { sum: [lines.+.amount] } }
           rounded: { type: number, compute: { sum: lines.+.amount } }
           count: { compute: { count: lines } }",
    );
    let order = value(&form, json!({ "lines": [{ "price": "0.10", "quantity": 3 }, { "price": "5" }] }));
    assert_eq!(order["lines"], json!([{ "price": "0.10", "quantity": 3, "amount": "0.30" }, { "price": "5" }]));
    assert_eq!([&order["total"], &order["rounded"], &order["count"]], [&json!("0.30"), &json!(0.3), &json!(2)]);
}

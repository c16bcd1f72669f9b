//! Each predicate, and the modifiers that word it.

use serde_json::{Value as Json, json};

use crate::{checked, field, form, issues};

/// As a validator the predicate sees null and `""` too.
#[track_caller]
fn assert_judges(check: &str, code: &str, good: Json, bad: Json) {
    let form = form(&format!(
        "normalize: none\nfields: {{ a: {{ type: any, nullable: true }} }}\nvalidators: [{{ is: a, check: {check} }}]"
    ));
    for value in good.as_array().unwrap() {
        assert_eq!(issues(&form, json!({ "a": value })), "", "{check} on {value}");
    }
    for value in bad.as_array().unwrap() {
        assert_eq!(issues(&form, json!({ "a": value })), format!("a {code}"), "{check} on {value}");
    }
}

#[test]
fn those_without_an_argument_stand_bare_or_with_true() {
    let cases = [
        ("truthy", json!([true, 1, "0", []]), json!([null, false, 0, ""])),
        ("falsy", json!([null, false, 0, ""]), json!([true, "0"])),
        ("checked", json!([true]), json!([1, "true", false])),
        ("unchecked", json!([false]), json!([0, null, true])),
        ("empty", json!([null, "", [], {}]), json!([0, false, " "])),
        ("not_empty", json!([0, false]), json!([null, "", [], {}])),
        ("not_null", json!(["", 0]), json!([null])),
        ("numeric", json!([1, "-1.5"]), json!(["1e3", "x", true])),
        ("email", json!(["a@example.org", "ü@bücher.example"]), json!(["a", "a@b c"])),
        ("url", json!(["https://example.org/a"]), json!(["/a", "ftp://example.org"])),
        ("unique", json!([[1, "1"]]), json!([[1, 1.0], "x"])),
        ("all_equal", json!([[1, 1.0]]), json!([[1, 2]])),
        ("all_distinct", json!([[1, 2]]), json!([[1, 2, 1]])),
        ("ascending", json!([[1, 1, 2]]), json!([[2, 1]])),
    ];
    for (name, good, bad) in cases {
        assert_judges(name, name, good.clone(), bad.clone());
        assert_judges(&format!("{{ {name}: true }}"), name, good, bad);
    }
}

#[test]
fn those_with_an_argument() {
    let cases = [
        ("equal_to", "1", json!([1.0]), json!(["1", true])),
        ("equal_to", "null", json!([null]), json!([""])),
        ("not_equal_to", "[1]", json!([1]), json!([[1]])),
        ("element_of", "[NO, 2]", json!(["NO", 2]), json!([false, "2"])),
        ("type_of", "[integer, list, null]", json!([1, [], null]), json!([1.5, "1"])),
        ("type_of", "'null'", json!([null]), json!([0])),
        ("less_than", "2", json!([1.9]), json!([2, "1", null])),
        ("at_most", "2", json!([2]), json!([2.1])),
        ("greater_than", "2", json!([2.1]), json!([2])),
        ("at_least", "2", json!([2]), json!([1.9])),
        ("between", "[1, 2]", json!([1, 2]), json!([0, 3])),
        ("multiple_of", "0.1", json!([0.3]), json!([0.35])),
        ("length_of", "2", json!(["ab", [1, 2]]), json!(["a", "abc", 12])),
        ("length_at_least", "2", json!(["ab", "abc"]), json!(["a", { "k": 1 }])),
        ("length_at_most", "2", json!(["ab", ""]), json!(["abc"])),
        ("regexp", "'b+'", json!(["abc"]), json!(["ac", 1])),
        ("required_keys", "[x]", json!([{ "x": 1, "y": 2 }]), json!([{ "y": 2 }])),
        ("allowed_keys", "[x]", json!([{ "x": 1 }]), json!([{ "y": 2 }])),
        ("schema", "{ type: [string, 'null'], maxLength: 1 }", json!(["a", null]), json!(["ab", 1])),
        ("schema", "false", json!([]), json!([1])),
        ("not", "[numeric, { length_of: 1 }]", json!(["12", "x"]), json!(["1"])),
    ];
    for (name, argument, good, bad) in cases {
        assert_judges(&format!("{{ {name}: {argument} }}"), name, good, bad);
    }
}

#[test]
fn each_number_set() {
    let cases = [
        ("natural", json!([1]), json!([0])),
        ("non_negative_integer", json!([0]), json!([-1, 0.5])),
        ("negative_integer", json!([-1]), json!([0])),
        ("non_positive_integer", json!([0, -1]), json!([1])),
        ("integer", json!([-1, 1]), json!([0.5])),
        ("positive_fraction", json!([1.5]), json!([-1.5, 1])),
        ("negative_fraction", json!([-1.5]), json!([1.5, -1])),
        ("fraction", json!([-1.5, 1.5]), json!([1])),
        ("real", json!([1, 1.5]), json!(["1"])),
    ];
    for (name, good, bad) in cases {
        assert_judges(&format!("{{ number_set: {name} }}"), "number_set", good, bad);
    }
}

#[test]
fn each_unit_of_length() {
    for (unit, length) in [("graphemes", 1), ("chars", 3), ("utf16", 5), ("bytes", 11)] {
        assert_judges(&format!("{{ length_of: {length}, unit: {unit} }}"), "length_of", json!(["👩‍🚀"]), json!(["ab"]));
    }
}

#[test]
fn arguments_are_read_as_the_fields_type() {
    let form = field("{ type: datetime, check: { at_least: '2026-01-01T10:00:00+02:00' } }");
    assert_eq!(issues(&form, json!({ "a": "2026-01-01T08:00:00Z" })), "");
    assert_eq!(issues(&form, json!({ "a": "2026-01-01T07:59:59Z" })), "a at_least");
    let form = field("{ type: decimal, check: { at_most: 0.1000000000000000000001 } }");
    assert_eq!(issues(&form, json!({ "a": "0.1000000000000000000001" })), "");
    assert_eq!(issues(&form, json!({ "a": "0.1000000000000000000002" })), "a at_most");
}

#[test]
fn and_and_or_pass_on_their_parts_issues_unless_they_have_a_message() {
    for name in ["and", "or"] {
        let bare = field(&format!("{{ check: {{ {name}: [email, numeric] }} }}"));
        assert_eq!(issues(&bare, json!({ "a": "x" })), "a email, a numeric");
        assert_eq!(issues(&bare, json!({ "a": "1" })), if name == "or" { "" } else { "a email" });
        let worded = field(&format!("{{ check: {{ message: Wrong, {name}: [email, numeric] }} }}"));
        assert_eq!(issues(&worded, json!({ "a": "x" })), format!("a {name}"));
    }
}

#[test]
fn a_warning_keeps_its_message_and_parameters() {
    let form = field("{ type: integer, check: { between: [1, 5], severity: warning, message: Unusual } }");
    let line = checked(&form, json!({ "a": 9 }));
    let params = json!({ "min": 1, "max": 5, "actual": 9 });
    let issue =
        json!({ "path": "a", "code": "between", "message": "Unusual", "params": params, "severity": "warning" });
    assert_eq!((&line["status"], &line["issues"]), (&json!("valid"), &json!([issue])));
    assert_eq!(
        checked(&field("{ check: { email: true, severity: error } }"), json!({ "a": "x" }))["status"],
        "invalid"
    );
}

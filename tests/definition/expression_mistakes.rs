//! A mistake in an expression is refused at load, by its line and column.

use mannerly::definition::{LoadError, Loader};
use serde_json::json;

use super::{assert_refused, form, load};

const FIELDS: &str = "fields:
  age: { type: integer }
  name: {}
  e-mail: {}
  secret: { type: password }
  size: { options: [small, large] }
  lines: { type: list, items: { type: integer } }
  others: { type: list, items: { type: integer } }
";

/// `written` stands on line 11, from column 14 on.
#[track_caller]
fn refusal(written: &str) -> LoadError {
    load(&Loader::new(), &format!("{FIELDS}  x:\n    compute: {written}\n")).expect_err(written)
}

#[test]
fn each_kind_of_mistake_names_its_cause_and_its_column() {
    let cases = [
        ("1 + agee", 5, "`age`"),
        ("rond(age, 1)", 1, "`round`"),
        ("size == 'smal'", 9, "`small`"),
        ("1 < age < 3", 9, "chain"),
        ("(age + 1", 9, "`)`"),
        ("age +", 6, "the end"),
        ("name == 'open", 9, "never closed"),
        ("round(age)", 1, "2"),
        ("name + 1", 1, "text"),
        ("matches(name, '(')", 15, "pattern"),
        ("lower(secret)", 7, "password"),
        ("lines.+ * 2", 1, "row function"),
        ("sum(lines.+ * others.+)", 1, "lists"),
        ("x + 1", 1, "cycle"),
        ("today() + days(1.5)", 16, "whole"),
        ("lower(e-mail)", 7, "backticks around the key `e-mail`"),
    ];
    let mut wrong = Vec::new();
    for (expression, column, words) in cases {
        let error = refusal(&json!(expression).to_string());
        if (error.line(), error.column()) != (Some(11), Some(14 + column)) || !error.cause().contains(words) {
            wrong.push(format!("{expression}: {error}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_column_is_that_in_the_file_however_the_text_is_written() {
    let position = |written| {
        let error = refusal(written);
        (error.line().unwrap(), error.column().unwrap())
    };
    assert_eq!(position("1 + agee"), (11, 18));
    assert_eq!(position(r#""name == \"\u00e9\" or agee""#), (11, 37));
    assert_eq!(position("'name == ''é'' or agee'"), (11, 32));
    assert_eq!(position(">\n      age > 1\n      or  agee > 2"), (13, 11));
    assert_eq!(position("|-\n      age > 1\n        or agee > 2"), (13, 12));
}

#[test]
fn an_expression_past_the_limits_is_refused() {
    for deep in ["(".repeat(5000), "-".repeat(5000), "not ".repeat(3000), "abs(".repeat(3000), "[".repeat(5000)] {
        assert!(refusal(&json!(deep + "1").to_string()).cause().contains("64"));
    }
    assert!(refusal(&"1 + ".repeat(5000)).cause().contains("16384"));
    let long = vec!["age"; 2000].join(" + ");
    assert_eq!(super::value(&form(&format!("{FIELDS}  x: {{ compute: {long} }}")), json!({ "age": 1 }))["x"], "2000");
}

#[test]
fn an_expression_in_the_wrong_place_is_refused() {
    assert_refused("fields: { a: { check: a > 1 } }", "fields.a.check", "`validators`");
    assert_refused("fields: { a: {} }\nvalidators: [a == 'x']", "validators.0", "`assert`");
    assert_refused("fields: { a: {}, b: { default_from: a } }", "fields.b.default_from", "field");
    assert_refused("fields: { a: { default: x, default_from: \"'y'\" } }", "fields.a.default_from", "not both");
    assert_refused("fields: { a: { type: integer }, b: { visible_if: a + 1 } }", "fields.b.visible_if", "test");
    assert_refused("fields: { a: { type: date, compute: 1 + 1 } }", "fields.a.compute", "date");
    assert_refused("time_zone: Europe/Berlim\nfields: {}", "time_zone", "`Europe/Berlin`");
}

#[test]
fn a_warning_has_its_line() {
    let form = form("fields:\n  size: { options: [s, m], default: l }");
    let warnings: Vec<String> = form.warnings().iter().map(ToString::to_string).collect();
    assert!(
        matches!(&warnings[..], [only] if only.starts_with("line 3, column 37: fields.size.default: ")),
        "{warnings:?}"
    );
}

//! What expressions come to.

use std::time::{Duration, UNIX_EPOCH};

use serde_json::{Value as Json, json};

use super::{form, issues, line, summary, value};

const FIELDS: &str = "
fields:
  n: { type: integer }
  none: { type: integer }
  d: { type: decimal }
  s: {}
  blank: {}
  ticked: { type: boolean }
  unticked: { type: boolean }
  born: { type: date }
  first name: {}
  size: { options: [{ value: s, label: Small }, m] }
  tags: { type: list, items: {} }
  nothing: { type: list, items: { type: integer } }
  lines: { type: list, items: { type: object, fields: { price: { type: decimal }, count: { type: integer } } } }
";

/// The value of a computed field, or its issues. It is 2026-06-15T23:30:00Z.
fn computed(expression: &str) -> Json {
    let form = form(&format!("{FIELDS}  x: {{ compute: {} }}", json!(expression)));
    let record = json!({
        "n": 7, "d": "0.10", "s": "Straße", "ticked": true, "born": "2008-02-29", "first name": "Ada", "size": "s",
        "tags": ["a", "b"], "lines": [{ "price": "1.50", "count": 2 }, { "price": "0.25" }, { "price": "3", "count": 1 }],
    });
    let line = line(form.check(record).clock(|| UNIX_EPOCH + Duration::from_secs(1_781_566_200)).now());
    if line["status"] == "valid" { line["value"]["x"].clone() } else { json!([summary(&line)]) }
}

#[track_caller]
fn assert_values(cases: &[(&str, Json)]) {
    let wrong =
        cases.iter().map(|(text, wanted)| (text, wanted, computed(text))).filter(|(_, wanted, got)| *wanted != got);
    let wrong: Vec<_> = wrong.map(|(text, wanted, got)| format!("{text}: wanted {wanted}, got {got}")).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn arithmetic_is_exact_and_binds_as_usual() {
    assert_values(&[
        ("1 + 2 * 3 - -1", json!("8")),
        ("10 - 3 - 2", json!("5")),
        ("n % 4", json!("3")),
        ("0.1 + 0.2 == 0.3", json!(true)),
        ("d * 3", json!("0.30")),
        ("n / 2", json!("3.5")),
        ("n / 0", Json::Null),
        ("round(2.345, 2)", json!("2.35")),
        ("round(-2.5, 0)", json!("-3")),
        ("round(n, 2)", json!("7.00")),
        ("floor(-d)", json!("-1")),
        ("ceil(d)", json!("1")),
        ("abs(-n)", json!("7")),
        ("min(n, 3, 5) + max(n, 3)", json!("10")),
        ("none ?? 1 + 1", json!("2")),
        ("n * 9223372036854775807 * 9223372036854775807", json!(["x overflow"])),
    ]);
}

#[test]
fn no_value_goes_through_as_null_does_in_sql() {
    assert_values(&[
        ("none + 1", Json::Null),
        ("none > 1", Json::Null),
        ("not (none > 1)", Json::Null),
        ("none > 1 or ticked", json!(true)),
        ("none > 1 and unticked", json!(false)),
        ("none > 1 and ticked", Json::Null),
        ("none == 1", json!(false)),
        ("none != 1", json!(true)),
        ("blank == ''", json!(true)),
        ("not unticked", json!(true)),
        ("unticked == false", json!(false)),
        ("if(none > 1, 'a', 'b')", json!("b")),
        ("filled(blank) or filled(nothing)", json!(false)),
        ("blank in ['a']", json!(false)),
    ]);
}

#[test]
fn text_functions() {
    assert_values(&[
        ("length(s) + length(tags) + length(blank)", json!("8")),
        ("upper(s)", json!("STRASSE")),
        ("concat(`first name`, blank, ' ', n, '\\'')", json!("Ada 7'")),
        ("join(tags, ', ')", json!("a, b")),
        ("contains(lower(s), 'stra')", json!(true)),
        ("matches(s, '^S\\w+$')", json!(true)),
        ("label(size)", json!("Small")),
        ("'a' in tags and 'c' not in tags", json!(true)),
    ]);
}

#[test]
fn dates_are_clamped_to_the_end_of_the_month() {
    assert_values(&[
        ("today()", json!("2026-06-15")),
        ("now()", json!("2026-06-15T23:30:00Z")),
        ("born + years(1)", json!("2009-02-28")),
        ("born - months(12) + days(1)", json!("2007-03-01")),
        ("days_between(today(), today() - days(n))", json!("-7")),
        ("years_between(born, today())", json!("18")),
        ("years_between(born, '2026-02-28')", json!("17")),
        ("born < '2008-03-01'", json!(true)),
        ("born + years(9000)", json!(["x overflow"])),
    ]);
}

#[test]
fn row_functions_pass_over_rows_with_no_value() {
    assert_values(&[
        ("sum(lines.+.price * lines.+.count)", json!("6.00")),
        ("sum(lines.+.count ?? 1)", json!("4")),
        ("min(lines.+.price)", json!("0.25")),
        ("max(lines.+.count)", json!("2")),
        ("count(lines.+.price > 1)", json!("2")),
        ("any(lines.+.price > n)", json!(false)),
        ("all(lines.+.price > 0)", json!(true)),
        ("sum(nothing.+) + count(nothing.+ > 0)", json!("0")),
        ("all(nothing.+ > 0) and not any(nothing.+ > 0)", json!(true)),
        ("max(nothing.+)", Json::Null),
    ]);
}

#[test]
fn today_is_that_of_the_time_zone() {
    let form = form("time_zone: Asia/Tokyo\nfields: { day: { type: date, default_from: today() } }");
    let check = || form.check(json!({})).clock(|| UNIX_EPOCH + Duration::from_secs(1_781_566_200));
    assert_eq!(line(check().now())["value"]["day"], "2026-06-16");
    assert_eq!(line(check().time_zone("America/Lima").now())["value"]["day"], "2026-06-15");
    let refusal = check().time_zone("Asia/Tokio").now().unwrap_err().refusal().unwrap().to_string();
    assert!(refusal.contains("`Asia/Tokyo`"), "{refusal}");
}

#[test]
fn text_is_an_expression_in_each_kind_of_condition() {
    let form = form(
        "fields:
  age: { type: integer }
  pets: { type: list, items: { options: [cat, dog] } }
  guardian: { visible_if: age < 18, required_if: \"'dog' in pets\" }
  job: {}
conditions:
  - { when: { any: [age < 16, { is: pets, check: { length_at_least: 2 } }] }, hide: job }",
    );
    assert_eq!(issues(&form, json!({ "age": 9, "pets": ["dog"] })), "guardian required");
    assert_eq!(value(&form, json!({ "age": 9, "job": "x", "guardian": "y" })), json!({ "age": 9, "guardian": "y" }));
    assert_eq!(value(&form, json!({ "job": "x", "guardian": "y" })), json!({ "job": "x" }));
}

#[test]
fn an_assert_reports_on_what_it_reads_unless_it_says_otherwise() {
    let with = |validator: &str| {
        form(&format!("fields: {{ a: {{ type: integer }}, b: {{ type: integer }} }}\nvalidators: [{validator}]"))
    };
    let wrong = || json!({ "a": 2, "b": 1 });
    assert_eq!(issues(&with("{ assert: a < b }"), wrong()), "a assert, b assert");
    assert_eq!(issues(&with("{ assert: a < b }"), json!({ "a": 2 })), "");
    assert_eq!(issues(&with("{ assert: a == b }"), json!({ "a": 2, "b": "x" })), "b type");
    let warned =
        line(with("{ assert: a < b, report_on: b, message: Too low, severity: warning }").check(wrong()).now());
    assert_eq!((summary(&warned), &warned["status"]), ("b assert".into(), &json!("valid")));
    assert_eq!(warned["issues"][0]["message"], "Too low");
}

#[test]
fn a_product_past_a_decimal_still_fails_its_bound() {
    let form = form("fields: { a: { type: integer } }\nvalidators: [{ assert: a * a * a <= 100 }]");
    assert_eq!(issues(&form, json!({ "a": i64::MAX })), "a assert");
}

#[test]
fn a_severity_overrides_that_of_a_part() {
    let form = super::field("{ check: { and: [{ length_at_least: 3, severity: warning }], severity: error } }");
    assert_eq!(super::checked(&form, json!({ "a": "x" }))["status"], "invalid");
}

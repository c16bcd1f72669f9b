//! Named types, matches, codecs and converter groups.

use serde_json::json;

use crate::{assert_refused, form, issues, line, summary};

const TYPES: &str = "types:
  tenth: { extends: percent, check: { multiple_of: 10 }, good: [10], bad: [11] }
  percent: { extends: integer, check: { between: [0, 100] }, good: [0], bad: [101] }
  pair: { extends: list, check: { length_of: 2 }, good: [[1, 2]], bad: [[1]] }
  filled: { check: not_empty, good: [0], bad: [null] }
";

#[test]
fn a_type_is_checked_after_its_parent_wherever_that_stands() {
    let form = form(&format!("{TYPES}fields: {{ a: {{ type: tenth }} }}"));
    for (given, wanted) in
        [(json!(20), ""), (json!(21), "a multiple_of"), (json!(121), "a between"), (json!("2"), "a type")]
    {
        assert_eq!(issues(&form, json!({ "a": given })), wanted);
    }
}

#[test]
fn a_named_list_may_declare_its_items() {
    let form =
        form(&format!("{TYPES}fields: {{ a: {{ type: pair }}, b: {{ type: pair, items: {{ type: percent }} }} }}"));
    assert_eq!(issues(&form, json!({ "a": [1, "x"], "b": [500] })), "b length_of, b.0 between");
}

#[test]
fn every_matching_entry_applies_with_named_and_built_in_types() {
    let form = form(&format!(
        "{TYPES}matches: {{ 'a.+.x': percent, '#.y': [boolean], 'a.#': filled }}\nfields: {{ a: {{ type: any }} }}"
    ));
    assert_eq!(issues(&form, json!({ "a": { "k": { "x": 5, "y": true } } })), "");
    assert_eq!(issues(&form, json!({ "a": { "k": { "x": "", "y": 1 } } })), "a.k.x type, a.k.y type, a.k.x not_empty");
}

#[test]
fn a_type_is_verified_even_if_nothing_uses_it() {
    let refused = |declaration: &str, place, words| {
        assert_refused(&format!("types: {{ t: {{ {declaration} }} }}\nfields: {{}}"), place, words);
    };
    refused("check: email, good: [nobody], bad: [x]", "types.t.good", r#""nobody" does not pass"#);
    refused("check: email, good: [a@b.c], bad: [d@e.f]", "types.t.bad", r#""d@e.f" passes"#);
    refused("extends: string, check: email, good: [a@b.c], bad: [7]", "types.t.bad", "7 fails the parent");
    refused("check: email, good: [], bad: [x]", "types.t.good", "needs a `good` example");
    refused("check: email, good: [a@b.c]", "types.t", "`bad` is missing");
    refused("extends: strng, check: email", "types.t.extends", "`string`");
    refused("check: { email: true, debounce_ms: 1 }, good: [a@b.c], bad: [x]", "types.t.check", "immediate");
    assert_refused("types: { date: {} }", "types.date", "built-in");
    assert_refused("types: { x: { extends: a }, a: { extends: b }, b: { extends: a } }", "types.a", "through `a`, `b`");
}

#[test]
fn a_group_applies_the_most_specific_codec() {
    let form = form(
        "codecs:
  switch: { table: [[ON, true], [OFF, false]], in: [[ON, true]], out: [[false, OFF]] }
  cents: { number: { scale: 100, prefix: ¢ }, in: [[¢50, 0.5]], out: [[2, ¢200]] }
converters:
  panel: { '#': switch, price: cents }
fields: { lamp: { type: boolean }, price: { type: decimal } }",
    );
    let panel = |record| line(form.check(record).converters("panel").now());
    assert_eq!(panel(json!({ "lamp": "OFF", "price": "¢7" }))["value"], json!({ "lamp": false, "price": "0.07" }));
    assert_eq!(summary(&panel(json!({ "lamp": "dim" }))), "lamp parse");
}

#[test]
fn a_codec_is_verified_even_if_nothing_uses_it() {
    let refused = |codec: &str, place, words| {
        assert_refused(&format!("codecs: {{ c: {{ {codec} }} }}\nfields: {{}}"), place, words);
    };
    refused("table: [[a, 1]], in: [[a, 1]]", "codecs.c", "an `out` example");
    refused("table: [[a, 1]], in: [[a, 2]], out: [[1, a]]", "codecs.c", r#""a" gives 1, not 2"#);
    refused("table: [[a, 1]], in: [[a, 1]], out: [[1, b]]", "codecs.c", r#"1 gives "a", not "b""#);
    refused("table: [[a, 1], [a, 2]]", "codecs.c.table.1", "twice");
    refused("table: [[a]]", "codecs.c.table.0", "two items");
    refused("number: { scale: 0 }", "codecs.c.number.scale", "other than 0");
    refused("table: [], number: {}", "codecs.c.number", "beside `table`");
    assert_refused("converters: { text: {} }\nfields: {}", "converters.text", "already");
    assert_refused("converters: { g: { a: nope } }\nfields: { a: }", "converters.g.a", "unknown codec `nope`");
}

//! The keys for sets, sections, notes, files and widgets.

use serde_json::json;

use super::{assert_refused, form, issues, value};

#[test]
fn a_key_that_does_not_fit_its_field_is_refused_at_its_place() {
    let cases = [
        ("{ multiple: true }", "multiple", "needs `options`"),
        ("{ shuffle: true }", "shuffle", "needs `options`"),
        ("{ width: 0 }", "width", "1 or more"),
        ("{ accept: image/png }", "accept", "cannot have `accept`"),
        ("{ type: note, text: Hi, required: true }", "required", "cannot have `required`"),
        ("{ widget: slider, type: integer }", "widget", "between"),
        ("{ widget: checkboxes, options: [a] }", "widget", "`multiple`"),
        ("{ widget: switch }", "widget", "a boolean"),
        ("{ widget: table, type: list, items: {} }", "widget", "a list of objects"),
        ("{ widget: ratio }", "widget", "radio"),
        ("{ type: list, items: { type: note, text: Hi } }", "items.type", "only among `fields`"),
    ];
    for (field, key, words) in cases {
        assert_refused(&format!("fields: {{ a: {field} }}"), &format!("fields.a.{key}"), words);
    }
}

#[test]
fn a_forms_own_type_wins_over_a_built_in_one() {
    let own = "{ extends: integer, check: { at_least: 1 }, good: [1], bad: [0] }";
    let fields = "{ a: { type: note }, b: { type: section }, c: { type: file } }";
    let form = form(&format!("types: {{ note: {own}, section: {own}, file: {own} }}\nfields: {fields}"));
    let record = json!({ "a": 1, "b": 2, "c": 3 });
    assert_eq!(value(&form, record.clone()), record);
}

#[test]
fn a_named_types_issue_is_on_the_set_itself() {
    let own = "types: { big: { extends: integer, check: { at_least: 2 }, good: [2], bad: [1] } }";
    let form = form(&format!("{own}\nfields: {{ a: {{ type: big, multiple: true, options: [1, 2] }} }}"));
    assert_eq!(issues(&form, json!({ "a": [2, 1] })), "a at_least");
}

#[test]
fn an_asserts_message_quotes_answers() {
    let rule = "{ assert: a < 3, message: { text: '{ $a } is { $over } too many', with: { a: a, over: a - 2 } } }";
    let form = form(&format!("fields: {{ a: {{ type: integer }} }}\nvalidators: [{rule}]"));
    assert_eq!(super::checked(&form, json!({ "a": 7 }))["issues"][0]["message"], "7 is 5 too many");
}

#[test]
fn a_field_of_a_row_that_is_named_by_its_key_alone_is_pointed_out() {
    let row = "{ type: object, fields: { who: {}, age: { visible_if: filled(who) } } }";
    let text = format!("fields: {{ two: {{}}, rows: {{ type: list, items: {row} }} }}");
    assert_refused(&text, "fields.rows.items.fields.age.visible_if", "`rows.+.who`");
}

#[test]
fn a_hidden_widget_leaves_its_field_active() {
    assert_eq!(issues(&form("fields: { a: { widget: hidden, required: true } }"), json!({})), "a required");
}

//! No rule counts on what a submit leaves out, so what is accepted passes the same form again.

use mannerly::Normalization;

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn a_blank_row_does_not_hide_a_required_field() {
    let builder = fields([("ages", Field::list(Field::integer())), ("guardian", Field::string().required())]);
    let form = open(builder.conditions([when(is("ages.+", not(less_than(18)))).hide(["guardian"])]));
    form.insert_row("ages", 0, 9).unwrap();
    form.insert_row("ages", 1, Value::Absent).unwrap();
    assert_eq!(form.submitted().await, json!(["guardian:required"]));
}

#[test]
fn a_blank_that_is_left_out_meets_no_validator_and_a_blank_row_is_no_null() {
    let builder = fields([("mail", Field::string().check(email())), ("counts", Field::list(Field::integer()))]);
    let form = builder.normalize(Normalization::None).validators([is("mail", not_null())]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "mail": "" })), json!(["mail:not_null"]));
    let instance = form.instantiate(json!({ "mail": "a@example.com", "counts": [1] })).unwrap();
    instance.insert_row("counts", 0, Value::Absent).unwrap();
    assert_eq!(to_json(instance.submit().now_or_never().unwrap().unwrap().value())["counts"], json!([1]));
}

#[test]
fn a_rule_outside_an_absent_object_does_not_see_its_defaults() {
    let address = Field::object([("street", Field::string().required()), ("country", Field::string().default("DE"))]);
    let form =
        open(fields([("address", address), ("vat", Field::string().required_if(expr("address.country == 'DE'")))]));
    assert_eq!(form.now(""), Valid);
    form.put("address.street", "Ring 1");
    assert_eq!(form.codes("vat"), ["required"]);
}

#[test]
fn invisible_characters_alone_are_no_answer_and_no_part_of_an_address() {
    let form = fields([
        ("name", Field::string().required()),
        ("mail", Field::string().check(email())),
        ("site", Field::string().check(url())),
    ]);
    let form = form.build().unwrap();
    let record =
        json!({ "name": "\u{200B}\u{2060} ", "mail": "\u{200B}a@example.com", "site": "https://exa\u{AD}mple.com" });
    assert_eq!(verdict(&form, record), json!(["name:required", "mail:email", "site:url"]));
    assert_eq!(verdict(&form, json!({ "name": "a\u{200C}b" })), json!({ "name": "a\u{200C}b" }));
}

#[test]
fn a_one_of_takes_the_first_alternative_that_drops_no_key() {
    let ways = [Field::object([("card", Field::string())]), Field::object([("iban", Field::string())])];
    let form = fields([("pay", Field::one_of(ways))]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "pay": { "iban": "X1" } })), json!({ "pay": { "iban": "X1" } }));
    assert_eq!(verdict(&form, json!({ "pay": { "card": "1", "iban": "X1" } })), json!({ "pay": { "card": "1" } }));
}

#[test]
fn lax_cleans_a_list_as_it_cleans_any() {
    let form = fields([("list", Field::list(Field::string())), ("any", Field::any())]).normalize(Normalization::Lax);
    let nested = json!([[["a"]], "", "b"]);
    let clean = verdict(&form.build().unwrap(), json!({ "list": nested, "any": nested }));
    assert_eq!(clean, json!({ "list": ["a", "b"], "any": ["a", "b"] }));
}

#[test]
fn an_empty_object_that_goes_with_the_one_around_it_meets_no_validator() {
    let inner = Field::object([("a", Field::string())]).required_if(expr("true"));
    let outer = Field::object([("name", Field::string().required()), ("inner", inner)]);
    let form = open(fields([("outer", outer)]).validators([is("outer.inner", not_null())]));
    form.put("outer.inner", json!({}));
    assert_eq!(form.codes("outer.inner"), ["not_null"]);
}

#[test]
fn a_validator_runs_in_default_rows_once_their_object_is_no_longer_null() {
    let rows = Field::list(Field::object([("a", Field::integer())])).default(json!([{ "a": 2 }]));
    let outer = Field::object([("rows", rows), ("b", Field::integer()), ("c", Field::integer())]).nullable();
    let builder = fields([("outer", outer)]).validators([is("outer.b", not_null()).report_on("outer.rows.+.a")]);
    let form = open_with(builder, json!({ "outer": null }));
    form.put("outer.c", 1);
    assert_eq!(form.codes("outer.rows.0.a"), ["not_null"]);
}

#[test]
fn an_empty_object_that_goes_with_the_one_around_it_meets_no_assert() {
    let inner = Field::object([("a", Field::string())]).required_if(expr("true"));
    let outer = Field::object([("name", Field::string().required()), ("inner", inner)]);
    let form = open(fields([("outer", outer)]).validators([expr("filled(outer.inner)")]));
    form.put("outer.inner", json!({}));
    assert_eq!(form.codes("outer.inner"), ["assert"]);
}

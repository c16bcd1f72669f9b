//! A field has one default, which is clean.

use mannerly::{Normalization, Normalizer};

use crate::support::*;

#[test]
fn a_default_is_cleaned_like_what_is_entered() {
    let form = fields([("code", Field::string().before(Normalizer::uppercase()).default(" ab "))]);
    assert_eq!(verdict(&form.build().unwrap(), json!({})), json!({ "code": "AB" }));
}

#[test]
fn a_default_on_an_object_does_not_fill_it() {
    let address = Field::object([("street", Field::string().required()), ("country", Field::string())]);
    let form = fields([("address", address.default(json!({ "country": "DE" })))]).build().unwrap();
    assert_eq!(verdict(&form, json!({})), json!({}));
    assert_eq!(verdict(&form, json!({ "address": { "country": "FR" } })), json!(["address.street:required"]));
}

#[test]
fn a_check_reads_the_default_of_a_disabled_container_as_an_instance_does() {
    let plan = Field::object([("tier", Field::string())]).default(json!({ "tier": "gold" }));
    let builder = fields([
        ("locked", Field::boolean()),
        ("plan", plan),
        ("card", Field::string().required_if(expr("plan.tier == 'gold'"))),
    ]);
    let form = builder.conditions([when(expr("locked")).disable(["plan"])]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "locked": true, "plan": { "tier": "free" } })), json!(["card:required"]));
    let instance = form.instantiate(json!({})).unwrap();
    instance.batch([Edit::set("plan.tier", "free"), Edit::set("locked", true)]).unwrap();
    assert_eq!(instance.codes("card"), ["required"]);
}

#[test]
fn a_lax_row_has_its_default() {
    let row = Field::object([("name", Field::string()), ("count", Field::integer().default(1))]);
    let form = fields([("rows", Field::list(row))]).normalize(Normalization::Lax).build().unwrap();
    let wanted = json!({ "rows": [{ "name": "a", "count": 1 }] });
    assert_eq!(verdict(&form, json!({ "rows": [{ "name": "a", "count": null }] })), wanted);
    assert_eq!(verdict(&form, json!({ "rows": [[{ "name": "a", "count": "" }]] })), wanted);
}

#[test]
fn a_new_row_with_a_readonly_default_can_be_null() {
    let row = Field::object([("kind", Field::string().readonly().default("own")), ("name", Field::string())]);
    let form = open(fields([("rows", Field::list(row.nullable()))]));
    form.insert_row("rows", 0, Value::Null).unwrap();
    assert_eq!(to_json(&form.model()), json!({ "rows": [null] }));
}

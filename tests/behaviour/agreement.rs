//! Cases where two ways of judging the same input must agree: live, in one shot, and after a reconnect.

use mannerly::{Codec, Normalization};

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn a_codec_reaches_the_rows_of_a_flattened_list() {
    let yes_or_no = Codec::table([("Y", true), ("N", false)]).decodes("Y", true).encodes(false, "N");
    let form = fields([("answers", Field::list(Field::boolean()).normalize(Normalization::Lax))])
        .converters("till", [("answers.+", yes_or_no)]);
    let instance = open_with(form, Setup::new(json!({})).converters("till"));
    instance.put("answers", json!([["Y"], "N"]));
    assert_eq!(instance.submitted().await, json!({ "answers": [true, false] }));
    assert_eq!(to_json(&instance.state("answers.0").value), json!("Y"));
}

#[tokio::test(start_paused = true)]
async fn the_hosts_blanks_come_back_through_the_text_converters() {
    let form = fields([
        ("indent", Field::string().normalize(Normalization::None)),
        ("pay", Field::one_of([Field::object([("iban", Field::string())])])),
    ]);
    let host = json!({ "indent": "  ", "pay": { "iban": "" } });
    let instance = open_with(form, Setup::new(host.clone()).converters("text"));
    instance.put("indent", "  ");
    instance.put("pay", json!({ "iban": "" }));
    assert_eq!(instance.submitted().await, host);

    instance.put("indent", "");
    assert_eq!(instance.submitted().await, json!({ "pay": { "iban": "" } }));
}

#[tokio::test(start_paused = true)]
async fn a_validator_does_not_judge_the_defaults_beneath_null() {
    let stay = Field::object([
        ("nights", Field::integer().default(9)),
        ("guests", Field::list(Field::integer()).default(json!([7]))),
        ("note", Field::string()),
    ]);
    let validators = [expr("stay.nights < 5"), is("stay.guests.+", at_most(5))];
    let form = fields([("stay", stay.nullable())]).validators(validators).build().unwrap();
    let record = json!({ "stay": null });
    assert_eq!(verdict(&form, record.clone()), record);

    let instance = form.instantiate(record.clone()).unwrap();
    assert_eq!(instance.submitted().await, record);
    instance.put("stay.note", "late");
    assert_eq!(instance.codes("stay.nights"), ["assert"]);
    assert_eq!(instance.now("stay.guests.0"), Invalid);
    instance.undo();
    assert_eq!(instance.submitted().await, record);
}

#[test]
fn a_computed_field_compares_with_options_in_their_fields_type() {
    let rate = Field::decimal().options(["0.07", "0.19"]);
    let form = fields([("rate", rate), ("is_reduced", Field::computed("rate == 0.07"))]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "rate": "0.07" })), json!({ "rate": "0.07", "is_reduced": true }));
}

#[cfg(feature = "protocol")]
#[tokio::test(start_paused = true)]
async fn a_reconnect_opens_the_hosts_null_only_for_a_new_value() {
    let address = Field::object([("country", Field::string().default("us"))]).nullable();
    let form = fields([("address", address)]).build().unwrap();
    for (country, expected) in [("us", json!(null)), ("de", json!({ "country": "de" }))] {
        let mut connection = mannerly::protocol::Connection::new(form.clone(), Setup::new(json!({ "address": null })));
        let request = json!({ "id": 1, "op": "open", "fields": { "address": null, "address.country": country } });
        connection.receive(&request.to_string()).await;
        let instance = connection.instance().unwrap();
        assert_eq!(instance.submitted().await, json!({ "address": expected }));
        assert_eq!(instance.state("address.country").value, Value::from(country));
    }
}

#[tokio::test(start_paused = true)]
async fn a_disabled_object_that_lax_cleaning_empties_is_absent_to_conditions() {
    let account = Field::object([("code", Field::boolean())]).readonly();
    let form = fields([
        ("account", account),
        ("linked", Field::boolean().default(true).visible_if(is("account", not_null()))),
    ]);
    let form = form.normalize(Normalization::Lax).conditions([when(expr("true")).disable(["account"])]);
    let record = json!({ "account": { "code": null } });
    let instance = open_with(form, record.clone());
    assert_eq!((instance.submitted().await, verdict(instance.form(), record)), (json!({}), json!({})));
}

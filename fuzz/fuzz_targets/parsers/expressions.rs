//! An expression in each place where one can stand, through parsing, compiling and evaluating.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use mannerly::prelude::*;
use mannerly::{FormBuilder, Setup};
use serde_json::json;

pub(crate) fn expression(text: &str) {
    let uses = [
        fields().field("x", Field::computed(text)),
        fields().field("x", Field::list(Field::object([("y", Field::computed(text))]))),
        fields().field("x", Field::any().default_from(text)),
        fields().field("x", Field::string().required().visible_if(expr(text))),
        fields().field("x", Field::string()).validators([expr(text)]),
    ];
    for builder in uses {
        match builder.build() {
            Ok(form) => evaluate(&form),
            Err(error) => assert!(error.column().is_none_or(|column| column <= text.chars().count() + 1), "{error}"),
        }
    }
}

fn fields() -> FormBuilder {
    let tags = Field::list(Field::string());
    let line = Field::object([("price", Field::decimal()), ("count", Field::integer()), ("tags", tags.clone())]);
    Form::builder()
        .field("n", Field::integer())
        .field("d", Field::decimal())
        .field("f", Field::number())
        .field("s", Field::string())
        .field("b", Field::boolean())
        .field("born", Field::date())
        .field("any", Field::any())
        .field("secret", Field::password())
        .field("size", Field::string().options([Choice::labelled("s", "Small")]))
        .field("tags", tags)
        .field("lines", Field::list(line))
}

/// The totals that an instance has kept through edits must give what a check works out afresh.
fn evaluate(form: &Form) {
    let record = json!({
        "n": i64::MAX, "d": "79228162514264337593543950335", "f": 1e300, "s": "ß", "b": true, "born": "9999-12-31",
        "any": [1, { "k": null }], "secret": "hunter2", "size": "s", "tags": ["a", "b"],
        "lines": [{ "price": "0.1", "count": 3, "tags": ["a"] }, { "price": "-2.50" }, {}],
    });
    let instance = form.instantiate(Setup::new(record).clock(noon)).expect("the record is within the limits");
    for (path, value) in [("n", json!(0)), ("d", json!("0.0000000000000000000000000001")), ("lines.1.count", json!(-1))]
    {
        instance.set(path, value).expect("the field is there");
    }
    instance.remove_row("lines.0").expect("the row is there");
    let explained = serde_json::to_string(&instance.explain("x").expect("the field is there")).expect("it serializes");
    assert!(!explained.contains("\"value\":\"hunter2"), "{explained}");
    // The model has no password.
    instance.unset("secret").expect("the field is there");
    let checked = form.check(instance.model().get("").clone()).clock(noon).now();
    assert_eq!(checked.is_ok(), instance.snapshot().form.status == Status::Valid);
}

fn noon() -> SystemTime {
    UNIX_EPOCH + Duration::from_secs(1_781_524_800)
}

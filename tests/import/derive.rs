//! Forms from Rust types.

use std::collections::BTreeMap;

use mannerly::definition::Loader;
use mannerly::prelude::*;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;

use crate::issues;

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Order {
    #[schemars(length(min = 2))]
    user_name: String,
    size: Size,
    lines: Vec<Line>,
    gift: Option<Line>,
    #[serde(default)]
    express: bool,
    notes: BTreeMap<String, i8>,
    payment: Option<Payment>,
    earlier: Option<Box<Order>>,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
struct Line {
    product: String,
    count: u32,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
enum Size {
    Small,
    /// A variant with docs has a schema of its own.
    Large,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
enum Payment {
    Cash,
    Card { number: String },
}

#[tokio::test]
async fn a_form_takes_further_rules_and_submits_to_its_type() {
    let free = predicate_async("free", |name: String| async move { Ok::<_, mannerly::BoxError>(name != "root") });
    let form = Loader::new()
        .derive::<Order>()
        .unwrap()
        .with(|form| form.refine("userName", |name| name.check(free)).validators([is("lines.+.count", at_most(9))]));
    let form = form.build().unwrap();
    assert_eq!(form.name(), "Order");

    let instance = form.instantiate(Model::new()).unwrap();
    instance.set("userName", "root").unwrap();
    instance.set("size", "Large").unwrap();
    assert!(instance.submit().await.is_err());
    instance.set("userName", "ada").unwrap();
    let order: Order = instance.submit().await.unwrap().deserialize().unwrap();
    assert_eq!((&*order.user_name, order.size, order.lines, order.gift), ("ada", Size::Large, vec![], None));

    instance.insert_row("lines", 0, json!({ "product": "tea", "count": 10 })).unwrap();
    assert!(instance.submit().await.is_err());
    instance.set("lines.0.count", 9).unwrap();
    instance.set("payment", json!({ "Card": { "number": "1" } })).unwrap();
    let order: Order = instance.submit().await.unwrap().deserialize().unwrap();
    assert_eq!((order.lines[0].count, order.payment), (9, Some(Payment::Card { number: "1".into() })));
}

#[test]
fn what_the_type_cannot_hold_is_an_issue_in_the_order_of_its_fields() {
    let form = Loader::new().derive::<Order>().unwrap().build().unwrap();
    let record = json!({
        "size": "Huge",
        "lines": [{ "count": -1 }],
        "gift": { "count": 1u64 << 32 },
        "notes": { "a": 128 },
        "payment": "Cheque",
        "earlier": 1,
    });
    let wanted = [
        "userName: required",
        "size: element_of",
        "lines.0.product: required",
        "lines.0.count: at_least",
        "gift.product: required",
        "gift.count: at_most",
        "notes.a: at_most",
        "payment: schema",
        "earlier: schema",
    ];
    assert_eq!(issues(&form, record), wanted);
}

#[test]
fn a_scalar_makes_no_form() {
    let error = Loader::new().derive::<Size>().unwrap_err();
    assert_eq!(error.to_string(), "a form needs an object or an array");
}

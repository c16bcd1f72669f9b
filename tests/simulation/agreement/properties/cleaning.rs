//! Nested lists are cleaned in one way, whether the list is declared or not, and whether it is live or not.

use fastrand::Rng;
use mannerly::Normalization;
use mannerly::prelude::*;
use serde_json::json;

use super::{Finding, compare};
use crate::agreement::generate::{chance, pick};
use crate::agreement::outcome::Outcome;

pub(super) async fn check_against_any(rng: &mut Rng) -> Finding {
    let record = json!({ "tags": nested_list(rng, 3) });
    let item = if rng.bool() { Field::string() } else { Field::any() };
    let declared = Outcome::of_check(lax_form(Field::list(item)).check(record.clone())).await;
    let untyped = Outcome::of_check(lax_form(Field::any()).check(record.clone())).await;
    compare(|| record.to_string(), ("as a list", &declared), ("as any", &untyped))
}

pub(super) async fn check_positions(rng: &mut Rng) -> Finding {
    let tags = nested_list(rng, 3);
    let form = lax_form(Field::list(Field::string().check(length_at_most(1))));
    let instance = form.instantiate(Model::new()).unwrap();
    instance.set("tags", tags.clone()).unwrap();
    let live = Outcome::of_submit(&instance).await;
    let once = Outcome::of_check(form.check(json!({ "tags": tags }))).await;
    compare(|| format!("{tags} in a list of single letters"), ("live", &live), ("once", &once))
}

fn lax_form(tags: Field) -> Form {
    Form::builder().normalize(Normalization::Lax).field("tags", tags).build().unwrap()
}

fn nested_list(rng: &mut Rng, levels: u32) -> serde_json::Value {
    let mut items = Vec::new();
    for _ in 0..rng.usize(..=3) {
        if levels > 1 && chance(rng, 35) {
            items.push(nested_list(rng, levels - 1));
        } else {
            items.push(pick(rng, &[json!("a"), json!(" b "), json!("c  d"), json!(""), json!(" "), json!(null)]));
        }
    }
    items.into()
}

//! A default on an optional object behaves as the same default on its field, as long as nobody gives the object whole.

use fastrand::Rng;
use mannerly::prelude::*;
use mannerly::{Normalization, Normalizer};
use serde_json::json;

use super::{Finding, compare};
use crate::agreement::generate::pick;
use crate::agreement::outcome::Outcome;

#[derive(Debug)]
struct Variant {
    default: &'static str,
    normalization: Normalization,
    is_city_required: bool,
    /// The field that `lock` disables.
    locked: &'static str,
}

#[derive(Clone, Copy)]
enum Holder {
    Object,
    Field,
}

pub(super) async fn check(rng: &mut Rng) -> Finding {
    let variant = Variant {
        default: pick(rng, &["us", "us", "US", " us "]),
        normalization: pick(rng, &[Normalization::Strict, Normalization::Lax, Normalization::None]),
        is_city_required: rng.bool(),
        locked: pick(rng, &["address", "address.country"]),
    };
    let is_locked = rng.bool();
    let mut edits = vec![("lock", Value::from(is_locked))];
    for _ in 0..rng.usize(..=3) {
        let path = pick(rng, &["address.country", "address.city", "state"]);
        edits.push((path, pick(rng, &["us".into(), "x".into(), "".into(), Value::Absent])));
    }

    let mut outcomes = Vec::new();
    for holder in [Holder::Object, Holder::Field] {
        let form = form(&variant, holder);
        let instance = form.instantiate(Model::new()).unwrap();
        for (path, value) in &edits {
            instance.set(path, value.clone()).unwrap();
        }
        let once = Outcome::of_check(form.check(json!({ "lock": is_locked }))).await;
        outcomes.push((Outcome::of_submit(&instance).await, once));
    }
    let about = || format!("{variant:?}: a submit after {edits:?}, and a check of the first of these alone");
    compare(about, ("on the object", &outcomes[0]), ("on the field", &outcomes[1]))
}

fn form(variant: &Variant, holder: Holder) -> Form {
    let country = Field::string().before(Normalizer::lowercase());
    let city = if variant.is_city_required { Field::string().required() } else { Field::string() };
    let address = match holder {
        Holder::Object => {
            Field::object([("country", country), ("city", city)]).default(json!({ "country": variant.default }))
        }
        Holder::Field => Field::object([("country", country.default(variant.default)), ("city", city)]),
    };
    Form::builder()
        .normalize(variant.normalization)
        .field("lock", Field::boolean())
        .field("address", address)
        .field("state", Field::string().required_if(is("address.country", equal_to("us"))))
        .conditions([when(is("lock", checked())).disable([variant.locked])])
        .build()
        .unwrap()
}

//! A `one_of` gives what the first alternative gives that passes with every key, or else the first that passes.

use fastrand::Rng;
use mannerly::{Field, Form, Value};

use super::{Finding, compare};
use crate::agreement::generate::chance;
use crate::agreement::outcome::Outcome;

const KEYS: [&str; 3] = ["a", "b", "c"];

/// An object's keys, each with whether it is required.
type Alternative = Vec<(&'static str, bool)>;

pub(super) async fn check(rng: &mut Rng) -> Finding {
    let mut alternatives: Vec<Alternative> = Vec::new();
    for _ in 0..rng.usize(2..=3) {
        alternatives.push(some_keys(rng).into_iter().map(|key| (key, chance(rng, 25))).collect());
    }
    let sent = Value::Map(some_keys(rng).into_iter().map(|key| (key, "x")).collect());

    let mut passing = Vec::new();
    for alternative in &alternatives {
        passing.extend(accepted(Field::one_of([object(alternative)]), &sent).await);
    }
    let expected = passing.iter().find(|value| **value == sent).or(passing.first()).cloned();
    let actual = accepted(Field::one_of(alternatives.iter().map(object)), &sent).await;
    compare(|| format!("{sent:?} in one of {alternatives:?}"), ("alone", &expected), ("together", &actual))
}

fn some_keys(rng: &mut Rng) -> Vec<&'static str> {
    let count = rng.usize(1..=KEYS.len());
    rng.choose_multiple(KEYS, count)
}

fn object(alternative: &Alternative) -> Field {
    let member = |is_required: bool| if is_required { Field::string().required() } else { Field::string() };
    Field::object(alternative.iter().map(|(key, is_required)| (*key, member(*is_required))))
}

async fn accepted(field: Field, sent: &Value) -> Option<Value> {
    let form = Form::builder().field("pay", field).build().unwrap();
    let record = Value::Map([("pay", sent.clone())].into_iter().collect());
    match Outcome::of_check(form.check(record)).await {
        Outcome::Accepted(value) => Some(value.get("pay").clone()),
        Outcome::Refused(_) => None,
    }
}

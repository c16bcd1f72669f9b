//! An option that is offered can be picked, is then no `element_of` issue, and is submitted as it is spelt.

use fastrand::Rng;

use super::{Ending, Finding, compare};
use crate::agreement::description::Shape;
use crate::agreement::live::{self, through_json};
use crate::agreement::outcome::Outcome;

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let mut rng = Rng::with_seed(ending.case.seed);
    let nodes = ending.top_level();
    let mut offering = live::flattened(&nodes);
    offering.retain(|node| node.is_active() && node.spec.is_writable() && node.state.options.is_some());
    let Some(node) = rng.choice(offering) else { return Finding::NothingToCheck };
    let Some(choice) = rng.choice(node.state.options.as_deref().unwrap()) else { return Finding::NothingToCheck };
    let about = || format!("after picking {:?} in `{}`", choice.value, node.path);

    let pick = through_json(&choice.value);
    ending.instance.set(&node.path, if node.spec.shape == Shape::Set { [pick].into() } else { pick }).unwrap();
    let outcome = Outcome::of_submit(ending.instance).await;
    let state = ending.instance.field(&node.path).unwrap().current().unwrap();
    // The pick may have opened a null object, and so changed what the options are made from.
    if !state.options.as_deref().is_some_and(|offered| offered.contains(choice)) {
        return Finding::NothingToCheck;
    }
    if state.issues.iter().any(|issue| ["element_of", "parse", "type"].contains(&issue.code())) {
        return Finding::Broken(format!("{}: {:?} with {:?}", about(), state.value, state.issues));
    }
    // Only a string is offered as it is submitted, and only at the top is it sure to keep its place.
    if let Outcome::Accepted(value) = outcome
        && node.spec.shape == Shape::String
        && !node.path.contains('.')
    {
        return compare(about, ("offered", &choice.value), ("submitted", value.get(&node.path)));
    }
    Finding::Holds
}

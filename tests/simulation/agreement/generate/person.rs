//! A person who edits at random, and then mostly tries to get the form accepted.

use fastrand::Rng;
use mannerly::{Form, Instance, Value};

use super::values::{Author, Values};
use super::{chance, pick};
use crate::agreement::actions::{Action, Change};
use crate::agreement::case::Case;
use crate::agreement::description::Shape;
use crate::agreement::live::{self, Node};

const MOST_ROWS: usize = 3;
const ROUNDS_OF_MENDING: usize = 4;

/// Opens the form and acts on it. Each action is added to `case` before it is made, so that a panic leaves a record.
pub(in crate::agreement) async fn play(form: &Form, case: &mut Case, most_steps: u64) -> Instance {
    let mut rng = Rng::with_seed(case.seed.rotate_left(32) ^ 1);
    let mut values = Values { rng: &mut rng, author: Author::Person(case.client) };
    let instance = form.instantiate(case.setup()).unwrap();
    // Short schedules are the likelier, since they leave more of the defaults and the host's values in place.
    let limit = values.rng.u64(..=most_steps);
    for _ in 0..values.rng.u64(..=limit) {
        let snapshot = instance.snapshot();
        let nodes = live::top_level(&case.description.root, &snapshot);
        let action = random_action(&mut values, &live::flattened(&nodes));
        case.actions.push(action.clone());
        action.apply(&instance).await;
    }
    let rounds = if chance(values.rng, 75) { ROUNDS_OF_MENDING } else { 0 };
    for _ in 0..rounds {
        instance.settled().await;
        let snapshot = instance.snapshot();
        let nodes = live::top_level(&case.description.root, &snapshot);
        for action in mending(&mut values, &live::flattened(&nodes)) {
            case.actions.push(action.clone());
            action.apply(&instance).await;
        }
    }
    instance
}

fn random_action(values: &mut Values<'_>, nodes: &[&Node<'_>]) -> Action {
    let mut writable = nodes.to_vec();
    writable.retain(|node| node.spec.is_writable());
    match values.rng.u32(..100) {
        0..7 => Action::Undo,
        7..10 => Action::Redo,
        10..12 => Action::Reset,
        12..18 => Action::Wait(values.rng.u64(..80)),
        _ if writable.is_empty() => Action::Undo,
        18..25 => Action::Batch(vec![random_change(values, &writable), random_change(values, &writable)]),
        _ => Action::Edit(random_change(values, &writable)),
    }
}

fn random_change(values: &mut Values<'_>, writable: &[&Node<'_>]) -> Change {
    let node = pick(values.rng, writable);
    let path = node.position.clone();
    let rows = node.inside.len();
    match (node.spec.shape, values.rng.u32(..100)) {
        (_, 0..12) => Change::Unset(path),
        (Shape::List, 12..55) if rows < MOST_ROWS => {
            let value = if chance(values.rng, 40) { Value::Absent } else { values.any(&node.spec.inside[0]) };
            Change::Insert(path, values.rng.usize(..=rows), value)
        }
        (Shape::List, 55..68) if rows > 0 => Change::Remove(format!("{path}.{}", values.rng.usize(..rows))),
        (Shape::List, 68..80) if rows > 1 => {
            Change::Move(format!("{path}.{}", values.rng.usize(..rows)), values.rng.usize(..rows))
        }
        _ => Change::Set(path, values.any(node.spec)),
    }
}

/// A new value for each field that has an issue.
fn mending(values: &mut Values<'_>, nodes: &[&Node<'_>]) -> Vec<Action> {
    let mut actions = Vec::new();
    for node in nodes {
        if node.state.issues.is_empty() || !node.spec.is_writable() {
            continue;
        }
        let may_be_cleared = !node.state.required && node.state.dirty;
        let value = if may_be_cleared && chance(values.rng, 25) { Value::Absent } else { values.sound(node.spec) };
        actions.push(Action::Edit(Change::Set(node.position.clone(), value)));
    }
    actions
}

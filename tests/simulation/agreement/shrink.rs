//! Making a failing case small enough to read: whatever can go while the property stays broken, goes.

use mannerly::{Normalization, Value};

use super::actions::{Action, Change};
use super::case::{Case, Client};
use super::description::{Bound, Description, Formula, Shape, Spec};
use super::properties::{self, Finding, Property};
use super::translate;

/// The smallest case that was found and how it fails, as text. Empty if a replay does not break the property.
pub(super) async fn shrunk(case: &Case, property: Property) -> String {
    if !properties::is_of_case(property) {
        return String::new();
    }
    let Some(mut difference) = difference_in(case, property).await else { return String::new() };
    let mut smallest = case.clone();
    let mut has_shrunk = true;
    while has_shrunk {
        has_shrunk = false;
        let mut candidates = simpler_cases(&smallest);
        // After a success the search goes on from the same place, since what came before has just been tried.
        let mut next = 0;
        while let Some(candidate) = candidates.get(next) {
            let Some(found) = difference_in(candidate, property).await else {
                next += 1;
                continue;
            };
            difference = found;
            smallest = candidate.clone();
            candidates = simpler_cases(&smallest);
            has_shrunk = true;
        }
    }
    format!("shrunk {smallest}\n{difference}\n")
}

async fn difference_in(case: &Case, property: Property) -> Option<String> {
    let form = translate::form(&case.description).ok()?;
    let instance = case.replay(&form).await;
    for (name, finding) in properties::of_case(case, &instance).await {
        if let Finding::Broken(difference) = finding
            && name == property
        {
            return Some(difference);
        }
    }
    None
}

fn simpler_cases(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    for actions in each_left_out(&case.actions) {
        cases.push(Case { actions, ..case.clone() });
    }
    for description in simpler_descriptions(&case.description) {
        cases.push(Case { description, ..case.clone() });
    }
    for host in simpler_values(&case.host) {
        cases.push(Case { host, ..case.clone() });
    }
    for (position, action) in case.actions.iter().enumerate() {
        for simpler in simpler_actions(action) {
            let mut changed = case.clone();
            changed.actions[position] = simpler;
            cases.push(changed);
        }
    }
    if case.client != Client::JSON {
        cases.push(Case { client: Client::JSON, ..case.clone() });
    }
    cases
}

fn simpler_descriptions(description: &Description) -> Vec<Description> {
    let mut simpler = Vec::new();
    for validators in each_left_out(&description.validators) {
        simpler.push(Description { validators, ..description.clone() });
    }
    for conditions in each_left_out(&description.conditions) {
        simpler.push(Description { conditions, ..description.clone() });
    }
    for (position, condition) in description.conditions.iter().enumerate() {
        for when in simpler_bounds(&condition.when) {
            let mut changed = description.clone();
            changed.conditions[position].when = when;
            simpler.push(changed);
        }
    }
    for (position, validator) in description.validators.iter().enumerate() {
        for simpler_validator in simpler_bounds(validator) {
            let mut changed = description.clone();
            changed.validators[position] = simpler_validator;
            simpler.push(changed);
        }
    }
    for (position, spec) in description.root.subtree().into_iter().enumerate() {
        for simpler_spec in simpler_specs(spec) {
            let mut changed = description.clone();
            *changed.root.nth_mut(position) = simpler_spec;
            simpler.push(changed);
        }
    }
    simpler
}

fn simpler_bounds(bound: &Bound) -> Vec<Bound> {
    match bound {
        Bound::Are(..) => Vec::new(),
        Bound::Any(branches) | Bound::All(branches) => branches.clone(),
        Bound::Holds(expression) => expression.simpler().into_iter().map(Bound::Holds).collect(),
        Bound::ReportedOn(inner, _) => vec![(**inner).clone()],
    }
}

fn simpler_specs(spec: &Spec) -> Vec<Spec> {
    let mut simpler = Vec::new();
    if spec.inside.len() > 1 {
        for inside in each_left_out(&spec.inside) {
            simpler.push(Spec { inside, ..spec.clone() });
        }
    }
    // Each takes one trait away, and says whether the field had it.
    let removals: [fn(&mut Spec) -> bool; 13] = [
        |spec| std::mem::take(&mut spec.required),
        |spec| std::mem::take(&mut spec.nullable),
        |spec| std::mem::take(&mut spec.lowercases),
        |spec| spec.default_from.take().is_some(),
        |spec| spec.default_from.is_none() && !std::mem::take(&mut spec.default).is_absent(),
        |spec| spec.visible_if.take().is_some(),
        |spec| spec.required_if.take().is_some(),
        |spec| spec.check.take().is_some(),
        |spec| spec.shape != Shape::Set && spec.options.take().is_some(),
        |spec| std::mem::take(&mut spec.is_in_section),
        |spec| spec.quote.take().is_some(),
        |spec| spec.compute.take().is_some(),
        |spec| spec.shape != Shape::OneOf && std::mem::take(&mut spec.normalization) != Normalization::Strict,
    ];
    for remove in removals {
        let mut changed = spec.clone();
        if remove(&mut changed) {
            simpler.push(changed);
        }
    }
    for bound in spec.required_if.iter().flat_map(simpler_bounds) {
        simpler.push(Spec { required_if: Some(bound), ..spec.clone() });
    }
    for bound in spec.visible_if.iter().flat_map(simpler_bounds) {
        simpler.push(Spec { visible_if: Some(bound), ..spec.clone() });
    }
    if let Some(Formula::Value(expression) | Formula::Inferred(expression)) = &spec.compute {
        for expression in expression.simpler() {
            simpler.push(Spec { compute: Some(Formula::Value(expression)), ..spec.clone() });
        }
    }
    simpler
}

fn simpler_actions(action: &Action) -> Vec<Action> {
    let changes: Vec<Change> = match action {
        Action::Batch(changes) => changes.clone(),
        Action::Edit(Change::Set(path, value)) => {
            simpler_values(value).into_iter().map(|value| Change::Set(path.clone(), value)).collect()
        }
        Action::Edit(Change::Insert(list, index, value)) => {
            simpler_values(value).into_iter().map(|value| Change::Insert(list.clone(), *index, value)).collect()
        }
        _ => Vec::new(),
    };
    changes.into_iter().map(Action::Edit).collect()
}

/// The value without one of the keys or items in it, at any depth.
fn simpler_values(value: &Value) -> Vec<Value> {
    let mut simpler = Vec::new();
    if let Some(items) = value.as_list() {
        simpler.extend(each_left_out(items).into_iter().map(Value::from));
        for (position, item) in items.iter().enumerate() {
            for simpler_item in simpler_values(item) {
                let mut changed = items.to_vec();
                changed[position] = simpler_item;
                simpler.push(changed.into());
            }
        }
    }
    if let Some(map) = value.as_map() {
        let entries: Vec<_> = map.iter().map(|(key, inner)| (key.clone(), inner.clone())).collect();
        simpler.extend(each_left_out(&entries).into_iter().map(|kept| Value::Map(kept.into_iter().collect())));
        for (position, (_, inner)) in entries.iter().enumerate() {
            for simpler_inner in simpler_values(inner) {
                let mut changed = entries.clone();
                changed[position].1 = simpler_inner;
                simpler.push(Value::Map(changed.into_iter().collect()));
            }
        }
    }
    simpler
}

fn each_left_out<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    (0..items.len()).map(|position| [&items[..position], &items[position + 1..]].concat()).collect()
}

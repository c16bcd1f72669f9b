//! Listing the shared predicates, and refusing those whose verdicts would mix.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::Built;
use crate::BuildError;
use crate::form::plan::{FieldId, Plan, Role};
use crate::predicate::{Call, Predicate, Work};
use crate::value::Kind;

pub(super) fn list_shared_calls(plan: &mut Plan) -> Built {
    let mut found: Vec<(Call, Vec<FieldId>)> = Vec::new();
    let mut note = |predicate: &Predicate, fields: &mut dyn Iterator<Item = FieldId>| {
        if predicate.is_slow() {
            let fields: Vec<_> = fields.collect();
            predicate.for_each_call(&mut |call| {
                found.extend(call.policy.cache.is_shared().then(|| (call.clone(), fields.clone())));
            });
        }
    };
    for rule in plan.rules.iter().filter(|rule| rule.is_slow) {
        match &rule.role {
            Role::Own(field) => plan[*field].check.iter().for_each(|check| note(check, &mut [*field].into_iter())),
            Role::Validator(test) | Role::Condition(test, _) => test.for_each_branch(&mut |inputs, predicate| {
                note(predicate, &mut inputs.iter().map(|input| input.field));
            }),
            _ => {}
        }
    }
    let (mut makers, mut listed) = (HashMap::default(), HashSet::default());
    for (call, fields) in found {
        let identity = call.identity();
        if matches!(call.work, Work::Predicate(_))
            && *makers.entry(identity.clone()).or_insert(call.maker) != call.maker
        {
            let place = fields.first().map(|field| plan[*field].more.place.to_string()).unwrap_or_default();
            let cause = format!(
                "two shared predicates are called `{}`, and their verdicts would mix; \
                 use clones of one, or give each its own name or `param`",
                call.name
            );
            return Err(BuildError::new(place, cause));
        }
        let kinds: Box<[Kind]> = fields.iter().map(|field| plan[*field].kind).collect();
        if listed.insert((identity, call.serial, kinds.clone())) {
            plan.shared_calls.push((Arc::new(call), kinds));
        }
    }
    Ok(())
}

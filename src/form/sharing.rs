//! Listing the shared predicates, and refusing those whose verdicts would mix.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::BuildError;
use crate::expr::{Expr, Op};
use crate::plan::{FieldId, Plan, Role};
use crate::predicate::{Call, Functions, Work};
use crate::value::Kind;

type SharedCall = (Arc<Call>, Box<[Kind]>);

pub(super) fn shared_calls(plan: &Plan, functions: &Functions) -> Result<Vec<SharedCall>, BuildError> {
    let mut makers = HashMap::default();
    let mut listed = HashSet::default();
    let mut shared = Vec::new();
    for (predicate, fields) in slow_predicates(plan) {
        for call in functions.calls_of(predicate).filter(|call| call.policy.cache.is_shared()) {
            let identity = call.identity();
            let first_maker =
                matches!(call.work, Work::Predicate(_)).then(|| *makers.entry(identity.clone()).or_insert(call.maker));
            if first_maker.is_some_and(|first| first != call.maker) {
                let cause = format!(
                    "two shared predicates are called `{}`, and their verdicts would mix; \
                     use clones of one, or give each its own name or `param`",
                    call.name
                );
                return Err(BuildError::new(&plan[fields[0]].details.place, cause));
            }
            let kinds: Box<[Kind]> = fields.iter().map(|field| plan[*field].kind).collect();
            if listed.insert((identity, call.serial, kinds.clone())) {
                shared.push((call.clone(), kinds));
            }
        }
    }
    Ok(shared)
}

/// Each with the fields that it tests.
fn slow_predicates(plan: &Plan) -> Vec<(&Expr, Vec<FieldId>)> {
    let mut found = Vec::new();
    for rule in plan.rules.iter().filter(|rule| rule.is_slow) {
        if let Role::Own(field) = rule.role {
            found.push((&rule.logic.expr, vec![field]));
        }
        for bind in rule.logic.expr.nodes().filter(|node| matches!(node.op(), Op::Bind)) {
            let fields = bind.args().iter().filter_map(Expr::as_input).map(|input| input.field);
            found.push((&bind.args()[0], fields.collect()));
        }
    }
    found
}

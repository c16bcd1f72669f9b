//! What a client's controls depend on, so that it can tell when the form has changed under it.

use sha2::{Digest, Sha256};

use crate::plan::{FieldPlan, Is, Plan};

/// It covers each field's path, type and step, and whether a person can set it. Rules and wording may change freely.
pub(super) fn digest(plan: &Plan) -> String {
    let describe = |field: &FieldPlan| {
        let step = field.details.step.map(|step| plan.steps[step].name.as_str());
        let is_settable = !field.is(Is::READONLY | Is::COMPUTED);
        let kind = field.kind_of_one().name();
        let kind = if field.is(Is::MULTIPLE) { format!("{kind}s") } else { kind.to_owned() };
        serde_json::json!([field.path, kind, step, is_settable]).to_string()
    };
    let mut fields: Vec<String> = plan.fields.iter().filter(|field| !field.is(Is::VALUELESS)).map(describe).collect();
    fields.sort_unstable();
    Sha256::digest(fields.concat()).iter().take(8).map(|byte| format!("{byte:02x}")).collect()
}

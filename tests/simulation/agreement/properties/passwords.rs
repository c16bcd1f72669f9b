//! No password appears in a state, a model, a draft, an explanation or a report.

use mannerly::{SubmitError, Value};

use super::{Ending, Finding};
use crate::agreement::case::clock;
use crate::agreement::description::{Shape, Spec};
use crate::agreement::live::PASSWORD;

/// A part of every password that the person types, which no cleaning would change.
const TELLTALE: &str = "s3cret";

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let root = &ending.case.description.root;
    if !root.holds_a_password() {
        return Finding::NothingToCheck;
    }
    let instance = ending.instance;
    let mut shown = vec![format!("{:?}", ending.snapshot), format!("{:?}", instance.model()), ending.draft.to_json()];
    for path in ending.snapshot.fields.keys() {
        shown.push(format!("{:?}", instance.explain(path).unwrap()));
    }
    if let Err(SubmitError::Refused(report)) = instance.submit().await {
        shown.push(format!("{report} {:?}", report.issues()));
    }
    match ending.form().check(only_passwords(root)).clock(clock).await {
        Ok(valid) => shown.push(format!("{:?}", valid.changes())),
        Err(report) => shown.push(format!("{report} {:?} {:?}", report.issues(), report.changes())),
    }
    match shown.into_iter().find(|text| text.contains(TELLTALE)) {
        Some(text) => Finding::Broken(text),
        None => Finding::Holds,
    }
}

/// A record with each password, beside blanks for a lax container to drop and report.
fn only_passwords(spec: &Spec) -> Value {
    match spec.shape {
        Shape::Password => PASSWORD.into(),
        Shape::Object => Value::Map(spec.inside.iter().map(|member| (member.key(), only_passwords(member))).collect()),
        Shape::List => [only_passwords(&spec.inside[0]), "".into()].into(),
        _ => "".into(),
    }
}

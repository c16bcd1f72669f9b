//! The live instance at the end of a schedule, which the properties compare others with.

use mannerly::{Choice, DisplayText, Draft, FieldState, Form, Instance, Path, Snapshot, Status, Value, Visibility};

use super::{Finding, compare};
use crate::agreement::case::{Case, pattern_of};
use crate::agreement::description::{Pattern, Shape};
use crate::agreement::live::{self, Node, PASSWORD};
use crate::agreement::outcome::{Outcome, Violation};
use crate::agreement::translate::CODEC_GROUP;

pub(super) struct Ending<'a> {
    pub(super) case: &'a Case,
    pub(super) instance: &'a Instance,
    /// Settled, and from before the submit, as is the draft.
    pub(super) snapshot: Snapshot,
    pub(super) draft: Draft,
    pub(super) outcome: Outcome,
    /// The paths of the fields that hold [`PASSWORD`].
    pub(super) passwords: Vec<String>,
    pub(super) flattened_lists: Vec<Pattern>,
}

/// What rules have made of a field, whatever its flags and however it was spelt.
#[derive(Debug, PartialEq)]
struct Judgement<'a> {
    status: Status,
    visibility: Visibility,
    required: bool,
    /// Each with its place inside the value.
    issues: Vec<(Violation, Option<&'a Path>)>,
    value: &'a Value,
    options: Option<&'a [Choice]>,
    texts: Option<[&'a Option<DisplayText>; 2]>,
}

impl<'a> Ending<'a> {
    pub(super) async fn of(case: &'a Case, instance: &'a Instance) -> Self {
        let passwords = filled_passwords(case, instance);
        for path in &passwords {
            instance.set(path, PASSWORD).unwrap();
        }
        instance.settled().await;
        let snapshot = instance.snapshot();
        let draft = instance.draft();
        let outcome = Outcome::of_submit(instance).await;
        Self { case, instance, snapshot, draft, outcome, passwords, flattened_lists: case.flattened_lists() }
    }

    pub(super) fn form(&self) -> &Form {
        self.instance.form()
    }

    pub(super) fn top_level(&self) -> Vec<Node<'_>> {
        live::top_level(&self.case.description.root, &self.snapshot)
    }

    /// Compares an instance that was rebuilt `from` what the live one published.
    pub(super) async fn compare_with(&self, recovered: &Instance, from: &str) -> Finding {
        recovered.settled().await;
        let snapshot = recovered.snapshot();
        if snapshot.rows != self.snapshot.rows {
            let about = || format!("the rows, from {from}");
            return compare(about, ("live", &self.snapshot.rows), ("recovered", &snapshot.rows));
        }
        let live = self.outcome.without_positions_in(&self.flattened_lists);
        let outcome = Outcome::of_submit(recovered).await.without_positions_in(&self.flattened_lists);
        if outcome != live {
            return compare(|| format!("the submit, from {from}"), ("live", &live), ("recovered", &outcome));
        }
        for (path, state) in &self.snapshot.fields {
            let live = self.judgement(path.as_str(), state);
            let recovered = self.judgement(path.as_str(), &snapshot.fields[path]);
            if live != recovered {
                return compare(|| format!("`{path}`, from {from}"), ("live", &live), ("recovered", &recovered));
            }
        }
        let about = || format!("the form's status, from {from}");
        compare(about, ("live", &self.snapshot.form.status), ("recovered", &snapshot.form.status))
    }

    fn judgement<'s>(&self, path: &str, state: &'s FieldState) -> Judgement<'s> {
        // Exemption: as in `Outcome::without_positions_in`.
        let has_positions = self.flattened_lists.is_empty() || !self.flattened_lists.contains(&pattern_of(path));
        let mut issues = Vec::new();
        for issue in &state.issues {
            issues.push((Violation::of(issue), issue.within().filter(|_| has_positions)));
        }
        // Exemption: the codec for cents does not keep a decimal's trailing zeros, which a text shows.
        let texts = (self.case.client.converters != CODEC_GROUP).then_some([&state.label, &state.text]);
        let FieldState { status, visibility, required, ref value, ref options, .. } = *state;
        Judgement { status, visibility, required, issues, value, options: options.as_deref(), texts }
    }
}

/// The host gives no passwords, so one that holds anything is dirty.
fn filled_passwords(case: &Case, instance: &Instance) -> Vec<String> {
    if !case.description.root.holds_a_password() {
        return Vec::new();
    }
    let snapshot = instance.snapshot();
    let nodes = live::top_level(&case.description.root, &snapshot);
    let mut paths = Vec::new();
    for node in live::flattened(&nodes) {
        if node.spec.shape == Shape::Password && node.state.dirty {
            paths.push(node.path.clone());
        }
    }
    paths
}

//! Collecting issues, and from them the result of a submit or a one-shot check.

use super::report::Details;
use super::{Report, Valid, View};
use crate::engine::storage::{Flags, RuleLoc, Shares};
use crate::engine::{Engine, Loc};
use crate::form::plan::Is;
use crate::message::Issue;
use crate::predicate::Status;
use crate::value::{Path, Value};

impl Engine<'_> {
    /// What the field's own checks, the validators and the host say of it. An issue that several say stands once.
    pub(super) fn own_issues(&self, at: Loc) -> Vec<Issue> {
        let (field, cell, mut issues) = (&self.plan[at.field], self.cell(at), Vec::new());
        if cell.shares.contains(Shares::NOTED) {
            let own = self.rule_state(RuleLoc { frame: at.frame, rule: field.own }).into_iter();
            issues
                .extend(own.flat_map(|state| state.said.findings()).flat_map(|finding| finding.issues.iter().cloned()));
            issues.dedup_by(|a, b| a == b && a.is_unavailable());
            let validators = field
                .more
                .reporters
                .iter()
                .flat_map(|rule| self.instances(at, *rule))
                .filter_map(|rule| self.rule_state(rule));
            let findings =
                validators.flat_map(|state| state.said.findings()).filter(|finding| finding.field == at.field);
            for issue in findings.flat_map(|finding| &finding.issues) {
                // Only the latest few are compared, or a validator in each of many rows would take quadratic time.
                if !issues.iter().rev().take(32).any(|known| known == issue) {
                    issues.push(issue.clone());
                }
            }
        }
        if cell.is_active() && cell.flags.contains(Flags::HOST_ISSUES) {
            issues.extend(self.state.host_issues.get(&at).into_iter().flatten().cloned());
        }
        issues
    }

    /// The issues of a map and of all that is inside it.
    pub(super) fn issues_within(&self, map: Loc) -> Vec<Issue> {
        let mut located = Vec::new();
        self.collect_issues(map, &Path::root(), false, &mut located);
        located.into_iter().map(|(path, issue)| issue.inside(&path)).collect()
    }

    /// Adds the issues at and below a field in the order of declaration, with rows by index.
    fn collect_issues(&self, at: Loc, path: &Path, with_conditions: bool, located: &mut Vec<(Path, Issue)>) {
        let is_noted = |at: Loc| self.cell(at).shares.intersects(Shares::NOTED | Shares::UNDECIDABLE);
        if !is_noted(at) {
            return;
        }
        let mut issues = self.own_issues(at);
        if with_conditions && self.is_undecidable(at) && !issues.contains(&Issue::unavailable()) {
            issues.push(Issue::unavailable());
        }
        located.extend(issues.into_iter().map(|issue| issue.located(path)));
        for (index, child) in self.children(at).enumerate().filter(|(_, child)| is_noted(*child)) {
            let field = &self.plan[child.field];
            let path =
                if field.is.contains(Is::ROW) { self.row_path(path, child, index) } else { path.key(&field.key) };
            self.collect_issues(child, &path, with_conditions, located);
        }
    }

    /// Whether a condition on the field has failed, or for a list, one in a row that only its shadow is left of.
    fn is_undecidable(&self, at: Loc) -> bool {
        let is_open = |frame| self.cell(self.row(frame)).shares.contains(Shares::UNDECIDABLE);
        self.imposed(at).any(|(gate, ..)| self.gate(at.frame, gate).status == Status::Failed)
            || self.shadows(at).into_iter().any(is_open)
    }

    /// The value, if every rule has passed it just as it is.
    pub(crate) fn conclude(&mut self) -> Result<Valid, Report> {
        let mut details = self.details(&[Loc::ROOT], self.form_status());
        let (mut value, mut raised) = (Value::Absent, Vec::new());
        if details.status == Status::Valid {
            value = self.gather_raising(Loc::ROOT, View::Submitted, &mut raised);
        }
        for (at, raised) in raised {
            let path = self.path_by_index(at);
            let (status, issue) = match raised {
                Ok(issue) if self.plan[at.field].is.contains(Is::SECRET) => {
                    (Status::Invalid, issue.with_param("actual", Value::Absent))
                }
                Ok(issue) => (Status::Invalid, issue),
                Err(cause) => {
                    details.failures.push((path.clone(), cause));
                    (Status::Failed, Issue::unavailable())
                }
            };
            details.status = details.status.max(if issue.is_error() { status } else { Status::Valid });
            details.issues.push(issue.located(&path));
        }
        if details.status == Status::Valid { Ok(Valid::new(value, details)) } else { Err(Report::new(details)) }
    }

    pub(super) fn details(&mut self, fields: &[Loc], status: Status) -> Details {
        let mut details = Details::new(status, self.plan.messages.clone(), self.state.client.locale.clone());
        fields.iter().for_each(|at| self.collect_issues(*at, &self.plan[at.field].path, true, &mut details.issues));
        if details.issues.iter().any(|(_, issue)| issue.is_unavailable()) {
            details.failures = self.failures();
        }
        details.changes = std::mem::take(&mut self.state.cleaning.changes);
        details
    }

    /// All that is held now, passwords included, by which to tell later what has changed.
    pub(crate) fn stored(&self) -> Value {
        self.contents(Loc::ROOT, View::Stored)
    }
}

//! Collecting issues from the rules that have found them.

use super::Inspector;
use crate::engine::rules::quotes_any;
use crate::engine::tree::{Cell, Facts, Flags, FrameId, Loc, RuleLoc};
use crate::expr::{Finding, Open, Status};
use crate::message::Issue;
use crate::plan::{FieldId, Is, RuleId};
use crate::value::Path;

/// Whose findings count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rules {
    All,
    /// Those that read no answer of a later step. The others cannot be met yet.
    UpToStep(usize),
}

/// Only the latest few issues are compared, or a validator in each of many rows would take quadratic time.
const COMPARED_ISSUES: usize = 32;

impl Inspector<'_> {
    /// What the field's own checks, the validators and the host say of it. An issue that several say stands once.
    pub(super) fn own_issues(&self, at: Loc, rules: Rules) -> Vec<Issue> {
        let cell = self.tree.cell(at);
        let mut issues = Vec::new();
        if !cell.facts.contains(Facts::HAS_ISSUES) {
            return issues;
        }
        issues.extend(self.own_findings(at, rules).iter().flat_map(|finding| finding.issues.iter().cloned()));
        issues.dedup_by(|a, b| a == b && a.is_unavailable());
        for issue in self.reported_findings(at, rules).flat_map(|finding| &finding.issues) {
            if !issues.iter().rev().take(COMPARED_ISSUES).any(|known| known == issue) {
                issues.push(issue.clone());
            }
        }
        if cell.is_active() && cell.flags.contains(Flags::HOST_ISSUE) {
            issues.extend_from_slice(self.state.host_issues.on(at));
        }
        issues
    }

    /// The status of a field and all that is inside it, by the findings that count.
    pub(super) fn status_by(&self, at: Loc, rules: Rules) -> Status {
        let cell = self.tree.cell(at);
        if cell.facts.status() == Status::Valid || cell.is_active() && cell.flags.contains(Flags::HOST_ERROR) {
            return cell.facts.status();
        }
        let findings = self.own_findings(at, rules).iter().chain(self.reported_findings(at, rules));
        let inside = self.tree.children(at).map(|child| self.status_by(child, rules));
        findings.map(|finding| finding.status).chain(inside).max().unwrap_or_default()
    }

    /// Whether one of the findings that count, at the field or inside it, is pending.
    pub(super) fn is_pending_by(&self, at: Loc, rules: Rules) -> bool {
        let mut findings = self.own_findings(at, rules).iter().chain(self.reported_findings(at, rules));
        self.tree.cell(at).facts.contains(Facts::PENDING)
            && (findings.any(|finding| finding.status == Status::Pending)
                || self.tree.children(at).any(|child| self.is_pending_by(child, rules)))
    }

    fn own_findings(&self, at: Loc, rules: Rules) -> &[Finding] {
        if self.waits_for_later_step(at, rules) {
            &[]
        } else {
            self.tree.findings(at.frame, self.plan[at.field].own_rule)
        }
    }

    /// Whether a later step gives the field its value or its options, or decides whether it may stay blank.
    fn waits_for_later_step(&self, at: Loc, rules: Rules) -> bool {
        if rules == Rules::All {
            return false;
        }
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let is_later = |rule: RuleId| !self.counts(rule, rules);
        let is_blank = match field.item() {
            Some(_) => !cell.facts.contains(Facts::FILLED) || self.tree.tally(at).count(Facts::KEPT) == 0,
            None if field.is_container() => cell.flags.contains(Flags::ABSENT),
            None => cell.entry.value.is_empty(),
        };
        let may_be_required = field.details.required_gate.filter(|_| is_blank && !field.is(Is::REQUIRED));
        let is_entry_excused = field.details.options_rule.is_some_and(is_later)
            || may_be_required.is_some_and(|gate| self.plan[gate].rules.iter().copied().any(is_later));
        field.details.compute_rule.is_some_and(is_later) || is_entry_excused && !cell.entry.is_faulty()
    }

    fn reported_findings(&self, at: Loc, rules: Rules) -> impl Iterator<Item = &Finding> {
        let reporters = self.plan[at.field].details.reporters.iter().filter(move |rule| self.counts(**rule, rules));
        let states = reporters
            .flat_map(move |rule| self.tree.instances(at.frame, *rule))
            .filter_map(|rule| self.tree.rule_state(rule));
        states.flat_map(|state| state.result.findings()).filter(move |finding| finding.field == at.field)
    }

    fn counts(&self, rule: RuleId, rules: Rules) -> bool {
        match rules {
            Rules::All => true,
            Rules::UpToStep(step) => self.plan[rule].logic.last_step <= step,
        }
    }

    /// The issues of a map and of all that is inside it.
    pub(super) fn issues_within(&self, map: Loc) -> Vec<Issue> {
        let mut located = Vec::new();
        self.collect_issues(map, &Path::root(), &|at| self.own_issues(at, Rules::All), &mut located);
        located.into_iter().map(|(path, issue)| issue.inside(&path)).collect()
    }

    /// The issues at and below the fields for a report, where a failed condition is one too.
    pub(super) fn reported_issues(&self, fields: &[Loc], rules: Rules) -> Vec<(Path, Issue)> {
        let issues_of = |at| {
            let mut issues = self.own_issues(at, rules);
            if self.has_failed_condition(at) && !issues.contains(&Issue::unavailable()) {
                issues.push(Issue::unavailable());
            }
            issues
        };
        let mut located = Vec::new();
        for at in fields {
            self.collect_issues(*at, &self.plan[at.field].path, &issues_of, &mut located);
        }
        located
    }

    /// In the order of declaration, with rows by index.
    fn collect_issues(
        &self,
        at: Loc,
        path: &Path,
        issues_of: &dyn Fn(Loc) -> Vec<Issue>,
        located: &mut Vec<(Path, Issue)>,
    ) {
        let has_any = |cell: &Cell| cell.facts.intersects(Facts::HAS_ISSUES | Facts::CONDITION_FAILED);
        if !has_any(self.tree.cell(at)) {
            return;
        }
        located.extend(issues_of(at).into_iter().map(|issue| issue.located(path)));
        let field = &self.plan[at.field];
        let cells = &self.tree.frame(at.frame).cells;
        let mut collect_member = |id: FieldId| {
            let member = &self.plan[id];
            if has_any(&cells[member.slot as usize]) {
                let path = if at.frame == FrameId::ROOT { member.path.clone() } else { path.key(&member.key) };
                self.collect_issues(at.beside(id), &path, issues_of, located);
            }
        };
        for id in field.members() {
            collect_member(*id);
        }
        // A condition on one may have failed.
        for (_, id) in field.valueless() {
            collect_member(*id);
        }
        for (index, frame) in self.tree.order(at).iter().enumerate() {
            let row = self.tree.row(*frame);
            if has_any(self.tree.cell(row)) {
                self.collect_issues(row, &self.tree.row_path(path, row, index), issues_of, located);
            }
        }
    }

    /// Whether a condition on the field has failed, or for a list, one in a row that only its shadow is left of.
    fn has_failed_condition(&self, at: Loc) -> bool {
        let has_failed = |frame| self.tree.cell(self.tree.row(frame)).facts.contains(Facts::CONDITION_FAILED);
        self.tree.imposed(at).any(|(gate, ..)| self.tree.gate(at.frame, gate).open == Some(Open::Failed))
            || self.tree.shadows(at).into_iter().any(has_failed)
    }

    /// Why each failed rule could not be checked.
    pub(crate) fn failures(&self) -> Vec<(Path, String)> {
        let mut passwords = None;
        let mut is_withheld = |at: RuleLoc, cause: &str| {
            self.plan.reads_secret(at.rule)
                && quotes_any(cause, passwords.get_or_insert_with(|| self.reader().passwords(Loc::ROOT)))
        };
        let mut failures = Vec::new();
        for at in self.tree.rules_with_state() {
            for cause in self.tree.rule_state(at).into_iter().flat_map(|state| state.inquiry.causes()) {
                let cause = if is_withheld(at, cause) { "withheld, as it quotes a password" } else { cause };
                failures.push((self.tree.subject_path(at), cause.to_owned()));
            }
        }
        failures
    }
}

//! Evaluating a binding, as a validator or as a condition's test.

use smallvec::SmallVec;

use super::{Finding, Findings, Said, withhold};
use crate::engine::storage::FrameId;
use crate::engine::{Engine, Loc, View};
use crate::form::plan::{Extent, FieldId, Input, Is, Logic, Test};
use crate::message::Issue;
use crate::predicate::{Evaluation, Inquiry, Predicate, Status, Test as PredicateTest};
use crate::value::Value;

struct Run<'a> {
    frame: FrameId,
    view: View,
    inquiry: &'a mut Inquiry,
    repeats: bool,
    findings: Findings,
    /// The list, if the test stands in for its rows.
    list: Option<Loc>,
}

impl Engine<'_> {
    /// Whether a test holds, if it is one built-in on one or two clean, active fields, as most are.
    #[inline]
    fn plainly_holds(&self, frame: FrameId, test: &Test) -> Option<bool> {
        let Logic::Fields(inputs, predicate) = &test.logic else { return None };
        test.stands_in_for.is_none().then_some(())?;
        let PredicateTest::Builtin(builtin) = predicate.test_node() else { return None };
        let value = |input: &Input| {
            let (field, cell) = (&self.plan[input.field], self.cell(self.seen_from(frame, input.field)));
            let is_plain =
                field.shortcut.is_some() && input.within.is_root() && cell.is_active() && cell.entry.notes.is_none();
            is_plain.then_some(&cell.entry.value)
        };
        match &inputs[..] {
            [one] => builtin.holds_for_one(value(one)?),
            [a, b] => builtin.holds_for_two(value(a)?, value(b)?),
            _ => None,
        }
    }

    pub(super) fn validate(&mut self, frame: FrameId, test: &Test, inquiry: &mut Inquiry, repeats: bool) -> Said {
        if self.plainly_holds(frame, test) == Some(true) {
            return Said::Nothing;
        }
        let list = test.stands_in_for.map(|list| self.seen_from(frame, list));
        if list.is_some_and(|list| !self.order(list).is_empty()) {
            return Said::Nothing;
        }
        let mut run = Run { frame, view: View::Checked, inquiry, repeats, findings: Findings::new(), list };
        self.evaluate(test, &mut run, true);
        if run.findings.is_empty() { Said::Nothing } else { Said::Findings(run.findings) }
    }

    /// `Valid` if the binding holds.
    pub(super) fn holds(&mut self, frame: FrameId, test: &Test, inquiry: &mut Inquiry, repeats: bool) -> Status {
        if let Some(holds) = self.plainly_holds(frame, test) {
            return if holds { Status::Valid } else { Status::Invalid };
        }
        let list = test.stands_in_for.map(|list| self.seen_from(frame, list));
        let mut run = Run { frame, view: View::Conditions, inquiry, repeats, findings: Findings::new(), list };
        self.evaluate(test, &mut run, true).unwrap_or(Status::Invalid)
    }

    /// `None` for a validator that is skipped because of an inactive input.
    fn evaluate(&mut self, test: &Test, run: &mut Run<'_>, may_ask: bool) -> Option<Status> {
        let start = run.findings.len();
        let status = match &test.logic {
            Logic::Fields(inputs, predicate) => self.evaluate_fields(inputs, predicate, run, may_ask),
            Logic::Any(tests) => self.evaluate_any(tests, run, may_ask),
            Logic::All(tests) => self.evaluate_all(tests, run, may_ask),
        };
        if !test.report_on.is_empty() && run.findings.len() > start {
            self.redirect(&test.report_on, start, status.unwrap_or_default(), run);
        }
        status
    }

    fn evaluate_fields(
        &mut self,
        inputs: &[Input],
        predicate: &Predicate,
        run: &mut Run<'_>,
        may_ask: bool,
    ) -> Option<Status> {
        let is_validator = run.view == View::Checked;
        // With no row, a validator has nothing to object to, and a condition nothing to hold for.
        if let Some(list) = run.list.filter(|_| !self.plan.reaches_all(self.frame(run.frame).template, inputs)) {
            return if is_validator {
                self.cell(list).is_active().then_some(Status::Valid)
            } else {
                Some(Status::Invalid)
            };
        }
        let (mut status, mut is_faulty) = (Status::Valid, false);
        for input in inputs {
            let at = self.seen_from(run.frame, input.field);
            if is_validator && !self.cell(at).is_active() {
                return None;
            }
            is_faulty |= self.cell(at).entry.is_faulty();
            status = status.max(self.unsettled(at, input.extent));
        }
        // The field has its own issue, and a second would only follow from it.
        if is_validator && is_faulty {
            return Some(Status::Valid);
        }
        let mut issues = Vec::new();
        let mut evaluation = Evaluation { inquiry: run.inquiry, issues: &mut issues, repeats: run.repeats };
        match status {
            Status::Valid => {
                let values: SmallVec<[Value; 2]> =
                    inputs.iter().map(|input| self.read_input(run.frame, input, run.view)).collect();
                status = evaluation.run(predicate, &values, may_ask);
            }
            Status::Failed => drop(evaluation.unavailable()),
            _ => {}
        }
        if is_validator && (status != Status::Valid || !issues.is_empty()) {
            if inputs
                .iter()
                .any(|input| input.extent == Extent::Whole && self.plan[input.field].is.contains(Is::SECRET))
            {
                let passwords: Vec<_> =
                    inputs.iter().flat_map(|input| self.passwords(self.seen_from(run.frame, input.field))).collect();
                withhold(&mut issues, &passwords);
            }
            for input in inputs {
                let mut issues: Vec<_> = issues.iter().map(|issue| issue.clone().inside(&input.within)).collect();
                self.reposition(self.seen_from(run.frame, input.field), &mut issues);
                run.findings.push(Finding { field: input.field, status, issues });
            }
        }
        Some(status)
    }

    /// A validator's branches are independent. A condition has one answer, so it spares calls as an `and` does.
    fn evaluate_all(&mut self, tests: &[Test], run: &mut Run<'_>, may_ask: bool) -> Option<Status> {
        let mut pass =
            |may_ask, run: &mut Run<'_>| tests.iter().filter_map(|test| self.evaluate(test, run, may_ask)).max();
        if run.view == View::Checked || !run.repeats {
            return pass(may_ask, run);
        }
        let immediate = pass(false, run);
        if may_ask && immediate == Some(Status::Pending) { pass(true, run) } else { immediate }
    }

    fn evaluate_any(&mut self, tests: &[Test], run: &mut Run<'_>, may_ask: bool) -> Option<Status> {
        let (start, asked) = (run.findings.len(), run.inquiry.mark());
        let mut status = None;
        for asking in [false].into_iter().chain((may_ask && run.repeats).then_some(true)) {
            run.findings.truncate(start);
            status = None;
            for test in tests {
                let (first, before) = (run.findings.len(), run.inquiry.mark());
                let Some(branch) = self.evaluate(test, run, asking) else { continue };
                if branch == Status::Valid {
                    run.findings.drain(start..first);
                    run.inquiry.need_only(asked, before..run.inquiry.mark());
                    return Some(branch);
                }
                status = Some(branch.or(status.unwrap_or(Status::Invalid)));
            }
        }
        // Until every branch is known to fail, no field is known to be at fault.
        if let Some(undecided @ (Status::Pending | Status::Failed)) = status {
            for finding in &mut run.findings[start..] {
                (finding.status, finding.issues) =
                    (undecided, (undecided == Status::Failed).then(Issue::unavailable).into_iter().collect());
            }
        }
        status
    }

    /// Moves the findings since `start` to the active fields of `report_on`, if there are any.
    fn redirect(&self, report_on: &[FieldId], start: usize, status: Status, run: &mut Run<'_>) {
        let active: Vec<FieldId> = report_on
            .iter()
            .copied()
            .filter(|field| self.plan.reaches(self.frame(run.frame).template, *field))
            .filter(|field| self.cell(self.seen_from(run.frame, *field)).is_active())
            .collect();
        if !active.is_empty() {
            let issues: Vec<Issue> = run.findings.drain(start..).flat_map(|finding| finding.issues).collect();
            run.findings.extend(active.into_iter().map(|field| Finding { field, status, issues: issues.clone() }));
        }
    }
}

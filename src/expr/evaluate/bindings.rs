//! Reading a binding's fields, and putting its issues on them.

use smallvec::SmallVec;

use super::{Asking, Evaluation, Finding, Open, Purpose, Truth};
use crate::expr::{Expr, FieldId, Input, Op};
use crate::message::Issue;
use crate::value::Value;

impl Evaluation<'_> {
    pub(super) fn bind(&mut self, predicate: &Expr, fields: &[Expr], asking: Asking) -> Truth {
        let inputs: SmallVec<[&Input; 2]> = fields.iter().filter_map(Expr::as_input).collect();
        let is_validator = self.purpose == Purpose::Validate;
        let mut is_faulty = false;
        let mut open = None;
        for input in &inputs {
            let state = self.fields.state(input);
            if is_validator && !state.is_active {
                return Truth::Ignored;
            }
            is_faulty |= state.is_faulty;
            open = open.max(state.open);
        }
        // The field has its own issue, and a second would only follow from it.
        if is_validator && is_faulty {
            return Truth::True;
        }
        let start = self.issues.len();
        let truth = match open {
            Some(open) => self.undecided(open),
            None => {
                let subject: SmallVec<[Value; 2]> = inputs.iter().map(|input| self.fields.subject(input)).collect();
                self.test(predicate, &subject, asking)
            }
        };
        let mut issues = self.issues.split_off(start);
        if is_validator && (truth != Truth::True || !issues.is_empty()) {
            self.fields.withhold_passwords(&inputs, &mut issues);
            for input in inputs {
                let mut issues: Vec<_> = issues.iter().map(|issue| issue.clone().inside(&input.within)).collect();
                self.fields.reposition(input, &mut issues);
                self.findings.push(Finding { field: input.field, status: truth.status(), issues });
            }
        }
        truth
    }

    pub(super) fn assert(&mut self, test: &Expr, targets: &[Expr]) -> Truth {
        let start = self.issues.len();
        let inactive_reads = self.inactive_reads;
        let truth = self.test(test, &[], Asking::Withheld);
        if self.purpose == Purpose::Decide {
            // No binding can make it hold, so none beside it in an `all` needs to be asked.
            return if truth == Truth::Unknown { Truth::False } else { truth };
        }
        if truth == Truth::Unknown {
            return if self.inactive_reads > inactive_reads { Truth::Ignored } else { Truth::True };
        }
        if truth == Truth::True && self.issues.len() == start {
            return truth;
        }
        let fields = self.active_targets(targets);
        // With no active field, the issues stay for a `report_on` to take.
        if !fields.is_empty() {
            let issues = self.issues.split_off(start);
            self.report(fields, truth, &issues);
        }
        truth
    }

    /// The active fields that an assert reads. A list stands in only if there is none.
    fn active_targets(&mut self, targets: &[Expr]) -> Vec<FieldId> {
        let mut fields = Vec::new();
        let mut lists = Vec::new();
        for target in targets {
            match target.op() {
                Op::Field(input) if self.fields.state(input).is_active => fields.push(input.field),
                Op::EachRow { cell, list } => {
                    let count = target.args().first().map(|count| self.value(count));
                    if count.is_some_and(|count| count != Ok(0.into())) {
                        fields.push(*cell);
                    } else if self.fields.state(list).is_active && !lists.contains(&list.field) {
                        lists.push(list.field);
                    }
                }
                _ => {}
            }
        }
        if fields.is_empty() { lists } else { fields }
    }

    /// Moves what the binding finds to the active ones of `fields`, if there are any.
    pub(super) fn report_on(&mut self, binding: &Expr, fields: &[Expr], asking: Asking) -> Truth {
        let first_finding = self.findings.len();
        let first_issue = self.issues.len();
        let truth = self.test(binding, &[], asking);
        let is_silent = self.findings.len() == first_finding && self.issues.len() == first_issue;
        if is_silent && truth != Truth::Pending {
            return truth;
        }
        let active = fields.iter().filter_map(Expr::as_input).filter(|input| self.fields.state(input).is_active);
        let active: Vec<FieldId> = active.map(|input| input.field).collect();
        if !active.is_empty() {
            let mut issues: Vec<Issue> = self.findings.drain(first_finding..).flat_map(|found| found.issues).collect();
            issues.extend(self.issues.drain(first_issue..));
            self.report(active, truth, &issues);
        }
        truth
    }

    fn report(&mut self, fields: Vec<FieldId>, truth: Truth, issues: &[Issue]) {
        for field in fields {
            self.findings.push(Finding { field, status: truth.status(), issues: issues.to_vec() });
        }
    }

    /// An expression as a test.
    pub(super) fn source(&mut self, body: &Expr) -> Truth {
        let was_in_source = std::mem::replace(&mut self.is_in_source, true);
        let truth = self.test(body, &[], Asking::Withheld);
        self.is_in_source = was_in_source;
        match truth {
            Truth::False if self.is_reporting() => self.issues.push(Issue::new("assert")),
            Truth::Failed if self.is_reporting() => self.issues.push(Issue::unavailable()),
            _ => {}
        }
        truth
    }

    /// The truth of a test whose input has not come.
    pub(crate) fn undecided(&mut self, open: Open) -> Truth {
        match open {
            Open::Pending => Truth::Pending,
            Open::Failed => self.unavailable(),
        }
    }
}

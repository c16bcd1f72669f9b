//! Running rules, and keeping what each has said until it runs again.

mod binding;
mod compute;
mod conditions;
mod own;
mod positions;
mod queries;
mod secrets;
mod total;

use std::sync::Arc;

use smallvec::SmallVec;

use self::secrets::withhold;
pub(super) use self::total::{Term, Total};
use super::storage::{FrameId, RuleLoc};
use super::{Engine, Loc};
use crate::form::plan::{FieldId, Role};
use crate::predicate::{Answer, Inquiry, Issues, Status};
use crate::shape::Choice;

#[derive(Default)]
pub(crate) struct RuleState {
    pub(super) said: Said,
    pub(super) inquiry: Inquiry,
}

/// A rule's last result.
#[derive(Default, PartialEq)]
pub(super) enum Said {
    /// A check that passed, a condition that does not hold, a term of nothing.
    #[default]
    Nothing,
    Findings(Findings),
    /// A condition that holds (`Valid`), is pending or has failed.
    Truth(Status),
    Options(Result<Arc<[Choice]>, Status>),
    Term(Term),
}

pub(super) type Findings = SmallVec<[Finding; 1]>;

#[derive(Clone, PartialEq)]
pub(super) struct Finding {
    pub(super) field: FieldId,
    pub(super) status: Status,
    pub(super) issues: Issues,
}

impl Engine<'_> {
    /// Runs a rule because something that it reads has changed.
    #[inline(always)]
    pub(super) fn run_rule(&mut self, at: RuleLoc) {
        if let Role::Own(field) = self.plan[at.rule].role
            && self.cell(Loc { frame: at.frame, field }).entry.plainly_passes(&self.plan[field])
        {
            if self.rule_slot(at).is_some() {
                self.retire_rule(at);
            }
            return;
        }
        let mut state = self.rule_slot(at).take();
        state.iter_mut().for_each(|state| state.inquiry.forget_immediate());
        self.evaluate_rule(at, state);
    }

    /// Runs a rule because the job `id` has an answer for it.
    pub(super) fn resume_rule(&mut self, at: RuleLoc, id: u64, answer: Answer) {
        let mut state = self.rule_slot(at).take();
        let mut questions = state.iter_mut().flat_map(|state| &mut state.inquiry.questions);
        if let Some(question) =
            questions.find(|question| matches!(question.answer, Answer::Awaited(awaited) if awaited == id))
        {
            question.answer = answer;
        }
        self.evaluate_rule(at, state);
    }

    /// Cancels a rule's work, and takes back what it said.
    pub(super) fn retire_rule(&mut self, at: RuleLoc) {
        if let Some(mut state) = self.rule_slot(at).take() {
            if !state.inquiry.questions.is_empty() {
                self.pursue(at, &mut state.inquiry);
            }
            self.replace_said(at, &state.said, &Said::Nothing);
        }
    }

    /// Asks again, at once, those questions of `rules` whose answer is `outdated`. Rules that faulted run again too.
    pub(super) fn ask_again(&mut self, rules: Vec<RuleLoc>, is_fresh: bool, outdated: impl Fn(&Answer) -> bool) {
        for at in rules {
            let Some(mut state) = self.rule_slot(at).take() else { continue };
            let mut must_run = state.inquiry.fault.is_some();
            for question in state.inquiry.questions.iter_mut().filter(|question| outdated(&question.answer)) {
                self.ask(at, question, None, is_fresh);
                must_run = true;
            }
            *self.rule_slot(at) = Some(state);
            if must_run {
                self.schedule(at.frame, at.rule);
            }
        }
        self.settle();
        self.hurry();
    }

    #[inline(never)]
    fn evaluate_rule(&mut self, at: RuleLoc, mut state: Option<Box<RuleState>>) {
        let rule = &self.plan[at.rule];
        let mut unkept = Inquiry::default();
        let inquiry = state.as_mut().map_or(&mut unkept, |state| &mut state.inquiry);
        let said = loop {
            let said = match &rule.role {
                Role::Own(field) => self.check_own(at.frame, *field, inquiry, rule.is_slow),
                Role::Validator(test) => self.validate(at.frame, test, inquiry, rule.is_slow),
                Role::Condition(test, _) => self.test_condition(at.frame, test, inquiry, rule.is_slow),
                Role::Options(field, source) => self.load_options(at.frame, *field, source, inquiry),
                Role::Compute(field, formula) => self.compute(at.frame, *field, formula, inquiry),
                Role::Term(input, total) => self.term(at.frame, input, *total),
            };
            if !rule.is_slow || !self.pursue(at, inquiry) {
                break said;
            }
        };
        let is_silent = matches!(said, Said::Nothing) && inquiry.is_empty();
        if is_silent && state.is_none() {
            return;
        }
        let mut state = state.unwrap_or_else(|| Box::new(RuleState { said: Said::Nothing, inquiry: unkept }));
        if state.said != said {
            self.replace_said(at, &state.said, &said);
            state.said = said;
        }
        *self.rule_slot(at) = (!is_silent).then_some(state);
    }

    fn replace_said(&mut self, at: RuleLoc, old: &Said, new: &Said) {
        match &self.plan[at.rule].role {
            Role::Own(_) | Role::Validator(_) => self.replace_findings(at.frame, old.findings(), new.findings()),
            Role::Condition(_, gates) => gates.iter().for_each(|gate| self.replace_truth(at.frame, *gate, old, new)),
            Role::Term(_, total) => self.replace_term(at.frame, *total, old, new),
            Role::Options(field, _) => {
                self.schedule(at.frame, self.plan[*field].own);
                self.mark_changed(self.seen_from(at.frame, *field));
            }
            Role::Compute(..) => {}
        }
    }

    #[inline]
    fn replace_findings(&mut self, frame: FrameId, old: &[Finding], new: &[Finding]) {
        old.iter().for_each(|finding| self.count_finding(frame, finding, -1));
        new.iter().for_each(|finding| self.count_finding(frame, finding, 1));
        for findings in [old, new] {
            for finding in findings {
                let at = self.seen_from(frame, finding.field);
                self.mark_changed(at);
                self.refresh_findings(at);
            }
        }
    }

    #[inline(always)]
    fn count_finding(&mut self, frame: FrameId, finding: &Finding, change: i32) {
        let [failed, pending, invalid, noted] = &mut self.cell_mut(self.seen_from(frame, finding.field)).findings;
        let of_status = match finding.status {
            Status::Valid => &mut 0,
            Status::Failed => failed,
            Status::Pending => pending,
            Status::Invalid => invalid,
        };
        *of_status = of_status.wrapping_add_signed(change);
        *noted = noted.wrapping_add_signed(if finding.issues.is_empty() { 0 } else { change });
    }

    #[inline]
    fn rule_slot(&mut self, at: RuleLoc) -> &mut Option<Box<RuleState>> {
        let slot = self.plan[at.rule].slot as usize;
        &mut self.frame_mut(at.frame).rules[slot]
    }

    pub(super) fn rule_state(&self, at: RuleLoc) -> Option<&RuleState> {
        self.frame(at.frame).rules[self.plan[at.rule].slot as usize].as_deref()
    }
}

impl Said {
    pub(super) fn findings(&self) -> &[Finding] {
        if let Self::Findings(findings) = self { findings } else { &[] }
    }
}

//! Running a rule, and putting its questions to the jobs.

use std::collections::BTreeSet;

use super::Settler;
use crate::engine::jobs::Urgency;
use crate::engine::rules::RuleView;
use crate::engine::tree::{Loc, RuleLoc, RuleResult, RuleState};
use crate::expr::{Answer, Inquiry, JobId};
use crate::plan::Role;

impl Settler<'_> {
    /// Runs a rule because something that it reads has changed.
    #[inline(always)]
    pub(super) fn run_rule(&mut self, at: RuleLoc) {
        if let Role::Own(field) = self.plan[at.rule].role
            && self.tree.cell(Loc { frame: at.frame, field }).entry.plainly_passes(&self.plan[field])
        {
            if self.tree.rule_slot(at).is_some() {
                self.retire_rule(at);
            }
            return;
        }
        let mut state = self.tree.rule_slot(at).take();
        if let Some(state) = &mut state {
            state.inquiry.forget_immediate();
        }
        self.evaluate_rule(at, state);
    }

    /// Gives a job's answer to the rules that wait for it, and runs them.
    pub(in crate::engine) fn deliver(&mut self, id: JobId, answer: &Answer, waiters: &BTreeSet<RuleLoc>) {
        for &at in waiters {
            let mut state = self.tree.rule_slot(at).take();
            for question in state.iter_mut().flat_map(|state| &mut state.inquiry.questions) {
                if matches!(question.answer, Answer::Awaited(awaited) if awaited == id) {
                    question.answer = answer.clone();
                }
            }
            *self.tree.rule_slot(at) = state;
        }
        // One of them may read what another decides, and then each must wait for its turn.
        if let (Some(&only), 1) = (waiters.first(), waiters.len()) {
            let state = self.tree.rule_slot(only).take();
            self.evaluate_rule(only, state);
        } else {
            for at in waiters {
                self.schedule(at.frame, at.rule);
            }
        }
        self.settle();
    }

    /// Asks again, at once, those questions of `rules` whose answer is `outdated`. Rules that faulted run again too.
    pub(in crate::engine) fn ask_again(
        &mut self,
        rules: &[RuleLoc],
        urgency: Urgency,
        outdated: impl Fn(&Answer) -> bool,
    ) {
        for &at in rules {
            let Some(state) = self.tree.rule_slot(at) else { continue };
            let mut must_run = state.inquiry.fault.is_some();
            for question in state.inquiry.questions.iter_mut().filter(|question| outdated(&question.answer)) {
                self.jobs.ask(at, question, urgency);
                must_run = true;
            }
            if must_run {
                self.schedule(at.frame, at.rule);
            }
        }
        self.settle();
        self.jobs.skip_debounce();
    }

    /// Cancels a rule's work, and takes back what it said.
    pub(super) fn retire_rule(&mut self, at: RuleLoc) {
        if let Some(mut state) = self.tree.rule_slot(at).take() {
            if !state.inquiry.questions.is_empty() {
                self.jobs.drop_unneeded(at, &mut state.inquiry);
            }
            self.replace_result(at, &state.result, &RuleResult::Nothing);
        }
    }

    #[inline(never)]
    fn evaluate_rule(&mut self, at: RuleLoc, mut state: Option<Box<RuleState>>) {
        let mut unkept = Inquiry::default();
        let result = self.evaluate(at, state.as_mut().map_or(&mut unkept, |state| &mut state.inquiry));
        let inquiry = state.as_ref().map_or(&unkept, |state| &state.inquiry);
        let is_silent = matches!(result, RuleResult::Nothing) && inquiry.is_empty();
        if is_silent && state.is_none() {
            return;
        }
        let mut state = state.unwrap_or_else(|| Box::new(RuleState { result: RuleResult::Nothing, inquiry: unkept }));
        if state.result != result {
            self.replace_result(at, &state.result, &result);
            state.result = result;
        }
        *self.tree.rule_slot(at) = (!is_silent).then_some(state);
    }

    #[inline(always)]
    fn evaluate(&mut self, at: RuleLoc, inquiry: &mut Inquiry) -> RuleResult {
        match self.plan[at.rule].role {
            Role::Own(field) => self.inquire(at, inquiry, |view, inquiry| view.check_own(field, inquiry)),
            Role::Validator => self.inquire(at, inquiry, |view, inquiry| view.validate(inquiry)),
            Role::Condition(_) => self.inquire(at, inquiry, |view, inquiry| view.decide(inquiry)),
            Role::Options(field) => self.inquire(at, inquiry, |view, inquiry| view.load_options(field, inquiry)),
            Role::Quote(_) => self.view(at).quote(inquiry),
            Role::Term(total) => self.view(at).term(total, inquiry),
            Role::Echo { source, cell } => self.view(at).echo(source, cell),
            Role::Compute(field) => {
                let value = self.inquire(at, inquiry, |view, inquiry| view.compute(field, inquiry));
                self.set_computed(Loc { frame: at.frame, field }, value);
                RuleResult::Nothing
            }
            Role::Positions(row) => {
                for (frame, position) in self.view(at).moved_rows(row) {
                    self.tree.frame_mut(frame).position = position;
                    self.agenda.schedule_all_around(self.tree, frame, &self.plan[row].details.position_readers);
                }
                RuleResult::Nothing
            }
        }
    }

    /// Evaluates until no question can be answered from memory, and makes jobs of those that are left.
    #[inline(always)]
    fn inquire<T>(
        &mut self,
        at: RuleLoc,
        inquiry: &mut Inquiry,
        evaluate: impl Fn(&RuleView<'_>, &mut Inquiry) -> T,
    ) -> T {
        loop {
            let result = evaluate(&self.view(at), inquiry);
            if !self.plan[at.rule].is_slow {
                return result;
            }
            self.jobs.drop_unneeded(at, inquiry);
            if !self.jobs.answer_known(inquiry, self.host, self.now) {
                self.ask_new(at, inquiry);
                return result;
            }
        }
    }

    fn ask_new(&mut self, at: RuleLoc, inquiry: &mut Inquiry) {
        for question in inquiry.unasked() {
            let wait = self.host.timing(question.function.id).debounce;
            let due = self.now.filter(|_| !wait.is_zero() && !self.session.is_submitting).map(|now| now + wait);
            self.jobs.ask(at, question, due.map_or(Urgency::AtOnce, Urgency::NotBefore));
        }
    }

    #[inline]
    fn view(&self, at: RuleLoc) -> RuleView<'_> {
        RuleView::new(self.reader(), at)
    }
}

//! What each rule last said, and finding the rules that concern a field.

use std::sync::Arc;

use super::{FrameId, Loc, RuleLoc, Tree};
use crate::expr::{Finding, Findings, Inquiry, Open, Term, Total};
use crate::plan::{FieldId, Is, RuleId, TotalId};
use crate::spec::Choice;
use crate::value::{Path, Value};

#[derive(Default)]
pub(crate) struct RuleState {
    pub(crate) result: RuleResult,
    pub(crate) inquiry: Inquiry,
}

/// What a rule said when it last ran. Each is counted somewhere: findings in cells, conditions in gates, terms in
/// totals. So one is only ever replaced through the settler, which takes the old one out of its count.
#[derive(Default, PartialEq)]
pub(crate) enum RuleResult {
    /// A check that passed, a condition that does not hold, a term of nothing.
    #[default]
    Nothing,
    Findings(Findings),
    Holds,
    /// A condition that is pending or has failed.
    Undecided(Open),
    Options(Result<Arc<[Choice]>, Open>),
    Term(Term),
    /// An answer for a text to show.
    Quote(Quote),
}

/// Two are equal only if they are written the same, since a text shows `1.5` and `1.50` differently.
pub(crate) struct Quote(pub(crate) Value);

impl PartialEq for Quote {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_identical(&other.0)
    }
}

impl RuleResult {
    #[inline]
    pub(crate) fn findings(&self) -> &[Finding] {
        if let Self::Findings(findings) = self { findings } else { &[] }
    }

    /// For a condition.
    pub(crate) fn holds(&self) -> Result<bool, Open> {
        if let Self::Undecided(open) = self { Err(*open) } else { Ok(matches!(self, Self::Holds)) }
    }

    pub(crate) fn term(&self) -> Option<&Term> {
        if let Self::Term(term) = self { Some(term) } else { None }
    }

    pub(crate) fn choices(&self) -> Option<&Arc<[Choice]>> {
        if let Self::Options(Ok(choices)) = self { Some(choices) } else { None }
    }
}

impl Tree {
    #[inline]
    pub(in crate::engine) fn rule_slot(&mut self, at: RuleLoc) -> &mut Option<Box<RuleState>> {
        let slot = self.plan[at.rule].slot as usize;
        &mut self.frame_mut(at.frame).rules[slot]
    }

    pub(in crate::engine) fn rule_state(&self, at: RuleLoc) -> Option<&RuleState> {
        self.frame(at.frame).rules[self.plan[at.rule].slot as usize].as_deref()
    }

    /// What the rule has found, as `frame` or one around it runs it.
    pub(crate) fn findings(&self, frame: FrameId, rule: RuleId) -> &[Finding] {
        let frame = self.enclosing(frame, self.plan[rule].template);
        self.rule_state(RuleLoc { frame, rule }).map_or(&[], |state| state.result.findings())
    }

    /// The total as a rule in `frame` means it.
    pub(crate) fn total(&self, frame: FrameId, total: TotalId) -> &Total {
        let total = &self.plan[total];
        &self.frame(self.enclosing(frame, total.template)).totals[total.slot as usize]
    }

    /// The rule in each frame from which it concerns a field in `frame`.
    pub(in crate::engine) fn instances(&self, frame: FrameId, rule: RuleId) -> impl Iterator<Item = RuleLoc> + use<> {
        let plan = &self.plan[rule];
        let frames = if plan.runs_in_shadows() {
            self.frames_and_shadows_around(frame, plan.template)
        } else {
            self.frames_around(frame, plan.template)
        };
        frames.into_iter().map(move |frame| RuleLoc { frame, rule })
    }

    /// Every rule in play that has something to say, or is waiting to.
    pub(in crate::engine) fn rules_with_state(&self) -> Vec<RuleLoc> {
        let mut frames = Vec::new();
        for at in self.descendants(Loc::ROOT) {
            if self.plan[at.field].is(Is::ROW) {
                frames.push(at.frame);
            }
            self.add_shadows_within(at, &mut frames);
        }
        frames.into_iter().flat_map(|frame| self.rules_of(frame)).filter(|at| self.rule_state(*at).is_some()).collect()
    }

    /// The rules that read, report on or act on a field or those inside it.
    pub(in crate::engine) fn rules_concerning(&self, at: Loc) -> Vec<RuleLoc> {
        let mut rules = Vec::new();
        // A shadow's fields have no path by which the host could name them, so it goes with its list.
        let mut shadows = Vec::new();
        for inner in self.descendants(at) {
            rules.extend(self.plan.rules_on(inner.field).flat_map(|rule| self.instances(inner.frame, rule)));
            self.add_shadows_within(inner, &mut shadows);
        }
        rules.extend(shadows.into_iter().flat_map(|frame| self.rules_of(frame)));
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    pub(in crate::engine) fn rules_of(&self, frame: FrameId) -> impl Iterator<Item = RuleLoc> {
        self.plan[self.frame(frame).template].rules.iter().map(move |rule| RuleLoc { frame, rule: *rule })
    }

    fn add_shadows_within(&self, list: Loc, frames: &mut Vec<FrameId>) {
        for frame in self.shadows(list) {
            frames.push(frame);
            for field in &self.plan[self.frame(frame).template].fields {
                self.add_shadows_within(Loc { frame, field: *field }, frames);
            }
        }
    }

    /// The path that stands for a rule in traces and failures.
    pub(in crate::engine) fn subject_path(&self, at: RuleLoc) -> Path {
        let field = self.plan.subjects(at.rule).first().copied().unwrap_or(FieldId::ROOT);
        self.path_by_id(self.seen_from(at.frame, field))
    }
}

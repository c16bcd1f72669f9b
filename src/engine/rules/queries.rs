//! Finding the rules that concern a field, and the field that a rule concerns.

use super::secrets::quotes_any;
use crate::engine::storage::{FrameId, RuleLoc};
use crate::engine::{Engine, Loc};
use crate::form::plan::{FieldId, Is, Role, RuleId};
use crate::value::Path;

impl Engine<'_> {
    /// Every rule in play that has something to say, or is waiting to.
    pub(in crate::engine) fn rules_with_state(&self) -> Vec<RuleLoc> {
        let mut frames = vec![FrameId::ROOT];
        for at in self.descendants(Loc::ROOT).into_iter().skip(1) {
            frames.extend(self.plan[at.field].is.contains(Is::ROW).then_some(at.frame));
            self.add_shadows_within(at, &mut frames);
        }
        let rules = frames.into_iter().flat_map(|frame| {
            self.plan[self.frame(frame).template].rules.iter().map(move |rule| RuleLoc { frame, rule: *rule })
        });
        rules.filter(|at| self.rule_state(*at).is_some()).collect()
    }

    fn add_shadows_within(&self, list: Loc, frames: &mut Vec<FrameId>) {
        for frame in self.shadows(list) {
            frames.push(frame);
            let fields = &self.plan[self.frame(frame).template].fields;
            fields.iter().for_each(|field| self.add_shadows_within(Loc { frame, field: *field }, frames));
        }
    }

    /// The rules that read, report on or act on a field or those inside it.
    pub(in crate::engine) fn rules_concerning(&self, at: Loc) -> Vec<RuleLoc> {
        let mut rules = Vec::new();
        for inner in self.descendants(at) {
            rules.extend(self.plan.rules_on(inner.field).flat_map(|rule| self.instances(inner, rule)));
        }
        // A shadow's fields have no path by which the host could name them, so it goes with its list.
        let mut shadows = Vec::new();
        self.descendants(at).into_iter().for_each(|inner| self.add_shadows_within(inner, &mut shadows));
        for frame in shadows {
            rules.extend(self.plan[self.frame(frame).template].rules.iter().map(|rule| RuleLoc { frame, rule: *rule }));
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The rule in each frame from which it concerns the field.
    pub(in crate::engine) fn instances(&self, at: Loc, rule: RuleId) -> impl Iterator<Item = RuleLoc> + use<> {
        let template = self.plan[rule].template;
        let frames = match self.plan[rule].role {
            Role::Condition(..) => self.frames_and_shadows_around(at.frame, template),
            _ => self.frames_around(at.frame, template),
        };
        frames.into_iter().map(move |frame| RuleLoc { frame, rule })
    }

    /// The path that stands for a rule in traces and failures.
    pub(in crate::engine) fn subject_path(&self, at: RuleLoc) -> Path {
        let field = self.plan.subjects(at.rule).first().copied().unwrap_or(FieldId::ROOT);
        self.path_by_id(self.seen_from(at.frame, field))
    }

    pub(in crate::engine) fn reads_secret(&self, rule: RuleId) -> bool {
        self.plan.subjects(rule).iter().any(|field| self.plan[*field].is.contains(Is::SECRET))
    }

    /// Why each failed rule could not be checked.
    pub(crate) fn failures(&self) -> Vec<(Path, String)> {
        let (mut failures, mut passwords) = (Vec::new(), None);
        for at in self.rules_with_state() {
            for cause in self.rule_state(at).into_iter().flat_map(|state| state.inquiry.causes()) {
                let is_withheld = self.reads_secret(at.rule)
                    && quotes_any(cause, passwords.get_or_insert_with(|| self.passwords(Loc::ROOT)));
                let cause = if is_withheld { "withheld, as it quotes a password" } else { cause };
                failures.push((self.subject_path(at), cause.to_owned()));
            }
        }
        failures
    }
}

//! Finding the rules that concern a field, and the field that a rule concerns.

use super::secrets::quotes_any;
use crate::engine::storage::RuleLoc;
use crate::engine::{Engine, Loc};
use crate::form::plan::{FieldId, Is, RuleId};
use crate::value::Path;

impl Engine<'_> {
    /// Every rule in play that has something to say, or is waiting to.
    pub(in crate::engine) fn rules_with_state(&self) -> Vec<RuleLoc> {
        let rows = self.descendants(Loc::ROOT).into_iter().filter(|at| self.plan[at.field].is.contains(Is::ROW));
        let rules = rows.flat_map(|row| {
            self.plan[self.plan[row.field].template]
                .rules
                .iter()
                .map(move |rule| RuleLoc { frame: row.frame, rule: *rule })
        });
        rules.filter(|at| self.rule_state(*at).is_some()).collect()
    }

    /// The rules that read, report on or act on a field or those inside it.
    pub(in crate::engine) fn rules_concerning(&self, at: Loc) -> Vec<RuleLoc> {
        let mut rules = Vec::new();
        for inner in self.descendants(at) {
            rules.extend(self.plan.rules_on(inner.field).flat_map(|rule| self.instances(inner, rule)));
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The rule in each frame from which it concerns the field.
    pub(in crate::engine) fn instances(&self, at: Loc, rule: RuleId) -> impl Iterator<Item = RuleLoc> + use<> {
        self.frames_around(at.frame, self.plan[rule].template).into_iter().map(move |frame| RuleLoc { frame, rule })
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

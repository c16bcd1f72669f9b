//! A rule on rows runs in each row. Its stand-in runs beside the list, and says what no row is there to say.

use super::Compiler;
use crate::form::plan::{Extent, FieldId, GateId, Is, Logic, Role, RuleId, TemplateId, Test};
use crate::rule::Visibility;

impl Compiler {
    /// What a validator asks of fields outside a list must hold with no rows too.
    pub(super) fn add_validator_stand_ins(&mut self, rule: RuleId) {
        for list in self.lists_around(rule) {
            let (Role::Validator(test), template) = (&self.plan[rule].role, self.plan[list].template) else { return };
            let mut has_outer_branch = false;
            test.for_each_branch(&mut |inputs, _| has_outer_branch |= self.plan.reaches_all(template, inputs));
            if has_outer_branch {
                let stand_in = self.add_validator(self.standing_in(test, list), template);
                self.add_reader(list, stand_in, Extent::Visibility);
                self.plan[list].more.stand_ins.push(stand_in);
            }
        }
    }

    /// A condition can hold with no row, or through the shadow of a row that was removed from a disabled list.
    /// Which lists can be disabled is known only once every condition is compiled.
    pub(super) fn provide_for_missing_rows(&mut self) {
        for rule in (0..self.plan.rules.len() as u32).map(RuleId) {
            for list in self.lists_around(rule) {
                let Role::Condition(test, gates) = &self.plan[rule].role else { break };
                let template = self.plan[list].template;
                let is_outside = |gate: &GateId| self.plan.encloses(self.plan[*gate].template, template);
                let gates: Vec<GateId> = gates.iter().copied().filter(is_outside).collect();
                if gates.is_empty() {
                    continue;
                }
                if self.can_hold_in(template, test) {
                    let stand_in = self.add_condition(self.standing_in(test, list), template, gates.clone());
                    gates.into_iter().for_each(|gate| self.plan[gate].rules.push(stand_in));
                }
                if self.can_be_disabled(list) {
                    self.plan[list].is |= Is::SHADOWED;
                }
            }
        }
    }

    fn lists_around(&self, rule: RuleId) -> Vec<FieldId> {
        self.plan[self.plan[rule].template].lineage.iter().skip(1).map(|rows| self.plan[*rows].owner).collect()
    }

    fn standing_in(&self, test: &Test, list: FieldId) -> Test {
        let description = format!("{}, apart from the rows in `{}`", test.description, self.plan[list].path);
        Test { description, stands_in_for: Some(list), ..test.clone() }
    }

    fn can_hold_in(&self, template: TemplateId, test: &Test) -> bool {
        match &test.logic {
            Logic::Fields(inputs, _) => self.plan.reaches_all(template, inputs),
            Logic::Any(tests) => tests.iter().any(|test| self.can_hold_in(template, test)),
            Logic::All(tests) => tests.iter().all(|test| self.can_hold_in(template, test)),
        }
    }

    fn can_be_disabled(&self, list: FieldId) -> bool {
        let mut effects = self.plan.ancestry(list).flat_map(|field| &self.plan[field].more.gates);
        effects.any(|(_, effect)| effect.visibility(None) == Visibility::Disabled)
    }
}

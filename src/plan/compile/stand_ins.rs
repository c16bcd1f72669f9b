//! A rule on rows runs in each row. Its *stand-in* runs beside the list, and says what no row is there to say.
//!
//! A stand-in is the rule with its branches on the rows cut out. In a validator such a branch has nothing to object
//! to, in a condition nothing to hold for, and in an expression it has no value.

use super::Compiler;
use crate::expr::{Expr, Op};
use crate::plan::{Extent, FieldId, Input, Is, Logic, Reading, Role, RuleId, TemplateId};
use crate::spec::Visibility;
use crate::value::Value;

impl Compiler<'_> {
    /// What a validator asks of fields outside a list must hold with no rows too.
    pub(super) fn add_validator_stand_ins(&mut self, rule: RuleId, home: FieldId) {
        for list in self.lists_around(rule) {
            let logic = self.stand_in(rule, list);
            if logic.expr.ops().any(|op| matches!(op, Op::Bind | Op::Assert)) {
                let stand_in = self.add_validator(self.plan[list].template, logic, home);
                // It runs while no row is active.
                self.add_reader(list, stand_in, Extent::Order);
                if let Some(row) = self.plan[list].item() {
                    self.add_reader(row, stand_in, Extent::Visibility);
                }
            }
        }
    }

    /// A condition can hold with no row, or through the shadow of a row that was removed from a disabled list.
    /// Which lists can be disabled is known only once every condition is compiled.
    pub(super) fn provide_for_missing_rows(&mut self) {
        for rule in self.plan.rule_ids() {
            let counted_in = match self.plan[rule].role {
                Role::Condition(gate) => self.plan[gate].template,
                Role::Term(total) if self.plan[rule].runs_in_shadows() => self.plan[total].template,
                _ => continue,
            };
            for list in self.lists_around(rule) {
                if self.plan.encloses(counted_in, self.plan[list].template) {
                    self.add_condition_stand_in(rule, list);
                    if self.can_be_disabled(list) {
                        self.plan[list].marks |= Is::SHADOWED;
                    }
                }
            }
        }
    }

    fn add_condition_stand_in(&mut self, rule: RuleId, list: FieldId) {
        let Role::Condition(gate) = self.plan[rule].role else { return };
        let logic = self.stand_in(rule, list);
        if can_hold(&logic.expr) {
            // The targets of one gate have one home, so any of them looks at the form as the others do.
            let home = self.plan[gate].targets[0];
            let stand_in = self.add_rule(self.plan[list].template, Role::Condition(gate), logic, home);
            self.plan[gate].rules.push(stand_in);
        }
    }

    fn lists_around(&self, rule: RuleId) -> Vec<FieldId> {
        self.plan[self.plan[rule].template].lineage.iter().skip(1).map(|rows| self.plan[*rows].owner).collect()
    }

    fn stand_in(&self, rule: RuleId, list: FieldId) -> Logic {
        let logic = &self.plan[rule].logic;
        let no_rows = match logic.reading {
            Reading::Validator => Op::NoRows(Input::new(list, Extent::Visibility)).into(),
            Reading::Condition | Reading::Function => Expr::literal(false),
        };
        let expr = self.without_rows(&logic.expr, self.plan[list].template, &no_rows);
        let description = format!("{}, apart from the rows in `{}`", logic.description, self.plan[list].path).into();
        Logic { description, stands_in_for: Some(list), ..Logic::new(expr, logic.reading, &logic.place) }
    }

    /// The binding as a rule in `template` can evaluate it, with `no_rows` for each branch that is out of reach.
    fn without_rows(&self, binding: &Expr, template: TemplateId, no_rows: &Expr) -> Expr {
        let with_targets = |test: Expr| {
            let targets = binding.args()[1..].iter().filter(|target| self.is_in_reach(target, template)).cloned();
            binding.with_args([test].into_iter().chain(targets))
        };
        match binding.op() {
            _ if self.is_in_reach(binding, template) => binding.clone(),
            Op::Or | Op::All => binding.map_args(|branch| self.without_rows(branch, template, no_rows)),
            Op::ReportOn => with_targets(self.without_rows(&binding.args()[0], template, no_rows)),
            Op::Assert => {
                let test = self.test_without_rows(&binding.args()[0], template);
                let reads =
                    |op: &Op| matches!(op, Op::Field(_) | Op::Total { .. } | Op::Call(_) | Op::Literal(Value::Bool(_)));
                if test.ops().any(reads) { with_targets(test) } else { no_rows.clone() }
            }
            _ => no_rows.clone(),
        }
    }

    fn test_without_rows(&self, test: &Expr, template: TemplateId) -> Expr {
        match test.op() {
            _ if self.is_in_reach(test, template) => test.clone(),
            Op::Warning | Op::Message(_) | Op::Source(_) | Op::And | Op::Or | Op::Not => {
                test.map_args(|part| self.test_without_rows(part, template))
            }
            _ => Expr::literal(Value::Absent),
        }
    }

    fn is_in_reach(&self, expr: &Expr, template: TemplateId) -> bool {
        expr.ops().all(|op| match op {
            Op::Field(input) | Op::Total { list: input, .. } | Op::EachRow { list: input, .. } => {
                self.plan.reaches(template, input.field)
            }
            _ => true,
        })
    }

    fn can_be_disabled(&self, list: FieldId) -> bool {
        let mut effects = self.plan.holders(list).flat_map(|field| &self.plan[field].details.gates);
        effects.any(|(_, effect)| effect.visibility(None) == Visibility::Disabled)
    }
}

fn can_hold(binding: &Expr) -> bool {
    match binding.op() {
        Op::Or => binding.args().iter().any(can_hold),
        Op::All => binding.args().iter().all(can_hold),
        Op::Literal(_) => false,
        _ => true,
    }
}

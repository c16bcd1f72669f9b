//! Validators, conditions, `visible_if` and `required_if`.

use super::totals::{Scope, direct_inputs};
use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Expr, Op};
use crate::plan::{FieldId, GateId, GatePlan, Input, Is, Logic, Reading, Role, RuleId, TemplateId};
use crate::spec::{ConditionSpec, Effect, Visibility};
use crate::value::{Path, Text};

/// The test of a condition or a `required_if`, before it is set up for any target.
struct Test<'a> {
    resolved: Expr,
    description: Text,
    place: &'a Path,
    reason: Option<&'a Text>,
}

impl Compiler<'_> {
    pub(super) fn compile_validators(&mut self, validators: &[Expr]) -> Built {
        for (index, validator) in validators.iter().enumerate() {
            let place = Path::root().key("validators").index(index);
            for validator in self.expand(validator, &place) {
                self.compile_validator(&validator, &place)?;
            }
        }
        Ok(())
    }

    /// An `is` whose pattern matches several declared fields is a validator for each.
    fn expand(&self, validator: &Expr, place: &Path) -> Vec<Expr> {
        match (validator.op(), validator.args()) {
            (Op::ReportOn, [binding, named @ ..]) => {
                let report_on = |binding| validator.with_args([binding].into_iter().chain(named.iter().cloned()));
                return self.expand(binding, place).into_iter().map(report_on).collect();
            }
            (Op::Bind, [predicate, path]) => {
                if let Some(path) = path.as_path()
                    && self.declared(path).is_none()
                    && let Ok(fields) = self.resolve_all(path, place)
                {
                    let bind = |id: FieldId| validator.with_args([predicate.clone(), Expr::path(&self.plan[id].path)]);
                    return fields.into_iter().map(bind).collect();
                }
            }
            _ => {}
        }
        vec![validator.clone()]
    }

    fn compile_validator(&mut self, validator: &Expr, place: &Path) -> Built {
        let resolved = self.resolve_binding(validator, Reading::Validator, place)?;
        let fields: Vec<FieldId> = resolved.nodes().filter_map(Expr::as_input).map(|input| input.field).collect();
        let home = self.innermost_around(&fields);
        let own_rows = vec![self.innermost(&direct_inputs(&resolved), place)?];
        let lowered = self.lower(&resolved, &Scope { home, own_rows, reading: Reading::Validator, place })?;
        let template = self.template_of(&lowered, place)?;
        let lowered = self.compile_messages(&lowered, home, template, place)?;
        let logic =
            Logic { description: validator.to_string().into(), ..Logic::new(lowered, Reading::Validator, place) };
        let rule = self.add_validator(template, logic, home);
        self.add_validator_stand_ins(rule, home);
        Ok(())
    }

    pub(super) fn add_validator(&mut self, template: TemplateId, logic: Logic, home: FieldId) -> RuleId {
        let expr = logic.expr.clone();
        let rule = self.add_rule(template, Role::Validator, logic, home);
        self.plan[template].validators.push(rule);
        // Rows beneath a null object do not count, neither for their own rules nor for a stand-in.
        let row = (template != TemplateId::ROOT).then(|| self.plan.row_of(template));
        for rows in [row, self.plan[rule].logic.stands_in_for].into_iter().flatten() {
            self.follow_objects_around(rows, rule);
        }
        let mut targets = Vec::new();
        for node in expr.nodes() {
            match (node.op(), node.args()) {
                (Op::Field(input), _) => targets.push(input.field),
                (Op::EachRow { list, .. }, []) => targets.push(list.field),
                (Op::EachRow { cell, list }, [count]) => {
                    targets.push(list.field);
                    self.add_echo(rule, *cell, count);
                }
                _ => {}
            }
        }
        targets.sort_unstable();
        targets.dedup();
        for rows in self.plan[template].lineage.clone() {
            let outside = targets.iter().copied().filter(|field| !self.plan.encloses(rows, self.plan[*field].template));
            let outside: Vec<FieldId> = outside.collect();
            let list = self.plan[rows].owner;
            self.plan[list].details.reported_from_rows.extend(outside);
        }
        for field in targets {
            self.plan[field].details.reporters.push(rule);
        }
        rule
    }

    /// The echo runs in the very rows that `count` counts.
    fn add_echo(&mut self, source: RuleId, cell: FieldId, count: &Expr) {
        let Op::Total { id, list } = count.op() else { return };
        let term = &self.plan[self.plan[*id].term];
        let template = term.template;
        let logic = Logic::new(term.logic.expr.clone(), Reading::Validator, &term.logic.place);
        let echo = self.add_rule(template, Role::Echo { source, cell }, logic, list.field);
        self.plan[template].validators.push(echo);
        self.plan[source].logic.echoes.push(echo);
        self.plan[cell].details.reporters.push(echo);
    }

    pub(super) fn compile_conditions(&mut self, conditions: &[ConditionSpec]) -> Built {
        for (index, condition) in conditions.iter().enumerate() {
            let place = Path::root().key("conditions").index(index);
            if condition.effects.iter().all(|(_, targets)| targets.is_empty()) {
                return Err(BuildError::new(
                    place,
                    "a condition needs a field to `hide`, `show`, `disable` or `enable`",
                ));
            }
            let when = place.key("when");
            let test = self.resolve_test(&condition.when, &when, condition.reason.as_ref())?;
            let mut gates = Vec::new();
            for (effect, paths) in &condition.effects {
                for path in paths {
                    for target in self.resolve_targets(path, &place.key(effect.name()))? {
                        self.add_effect(&test, *effect, target, &mut gates, &place)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn compile_visible_if(&mut self, field: FieldId) -> Built {
        let Some(binding) = self.plan[field].details.spec.visible_if.take() else { return Ok(()) };
        let place = self.plan[field].details.place.key("visible_if");
        let test = self.resolve_test(&binding, &place, None)?;
        self.add_effect(&test, Effect::Show, field, &mut Vec::new(), &place)
    }

    pub(super) fn compile_required_if(&mut self, field: FieldId) -> Built {
        let Some(binding) = self.plan[field].details.spec.required_if.take() else { return Ok(()) };
        let place = self.plan[field].details.place.key("required_if");
        self.plan[field].details.required_gate = Some(self.gate_of_its_own(&binding, field, &place)?);
        Ok(())
    }

    /// The gate of a test that decides something about one field, other than its visibility.
    pub(super) fn gate_of_its_own(&mut self, binding: &Expr, field: FieldId, place: &Path) -> Built<GateId> {
        let test = self.resolve_test(binding, place, None)?;
        self.gate(&test, field, &mut Vec::new())
    }

    fn resolve_test<'a>(&mut self, binding: &Expr, place: &'a Path, reason: Option<&'a Text>) -> Built<Test<'a>> {
        let resolved = self.resolve_binding(binding, Reading::Condition, place)?;
        if resolved.ops().any(|op| matches!(op, Op::Warning | Op::ReportOn)) {
            let cause = "a condition reports nothing, so it can have no warning and no `report_on`";
            return Err(BuildError::new(place, cause));
        }
        Ok(Test { resolved, description: binding.to_string().into(), place, reason })
    }

    fn add_effect(
        &mut self,
        test: &Test<'_>,
        effect: Effect,
        target: FieldId,
        gates: &mut Vec<(FieldId, GateId)>,
        place: &Path,
    ) -> Built {
        if target == FieldId::ROOT {
            return Err(BuildError::new(place, "a condition cannot act on the whole form"));
        }
        let gate = self.gate(test, target, gates)?;
        self.plan[target].details.gates.push((gate, effect));
        self.plan[target].marks |= Is::GATED;
        self.plan.can_disable |= effect.visibility(None) == Visibility::Disabled;
        Ok(())
    }

    /// The gate by which the test acts on `target`. What a test sees depends on where its target stands: inside an
    /// object or a row that it reads, or outside. So targets share a gate, one of `known`, if they have one home.
    fn gate(&mut self, test: &Test<'_>, target: FieldId, known: &mut Vec<(FieldId, GateId)>) -> Built<GateId> {
        let inputs: Vec<&Input> = test.resolved.nodes().filter_map(Expr::as_input).collect();
        let is_read_into = |outer: &FieldId| inputs.iter().any(|input| self.plan.contains(*outer, input.field));
        let home = self.plan.ancestry(target).find(is_read_into).unwrap_or(FieldId::ROOT);
        let gate = match known.iter().find(|(known, _)| *known == home) {
            Some((_, gate)) => *gate,
            None => {
                let gate = self.add_gate(test, home)?;
                known.push((home, gate));
                gate
            }
        };
        self.plan[gate].targets.push(target);
        Ok(gate)
    }

    fn add_gate(&mut self, test: &Test<'_>, home: FieldId) -> Built<GateId> {
        let Test { resolved, description, place, reason } = test;
        let own_rows = vec![self.plan[home].template, self.innermost(&direct_inputs(resolved), place)?];
        let lowered = self.lower(resolved, &Scope { home, own_rows, reading: Reading::Condition, place })?;
        let rule_template = self.template_of(&lowered, place)?;
        let template = self.common(rule_template, self.plan[home].template);
        let gate = GateId(self.plan.gates.len() as u32);
        let slot = self.plan[template].gates.len() as u32;
        self.plan[template].gates.push(gate);
        let logic = Logic { description: description.clone(), ..Logic::new(lowered, Reading::Condition, place) };
        let rules = vec![self.add_rule(rule_template, Role::Condition(gate), logic, home)];
        self.plan.gates.push(GatePlan { template, slot, rank: 0, rules, targets: Vec::new(), reason: reason.cloned() });
        Ok(gate)
    }

    /// Where a rule runs: in the innermost rows of the fields and totals that it reads.
    fn template_of(&self, lowered: &Expr, place: &Path) -> Built<TemplateId> {
        let mut fields = direct_inputs(lowered);
        for op in lowered.ops() {
            if let Op::Total { list, .. } = op {
                fields.push(list.field);
            }
        }
        self.innermost(&fields, place)
    }
}

//! Validators, conditions and `required_if`.

use super::{Built, Compiler};
use crate::BuildError;
use crate::form::plan::{Extent, FieldId, GateId, GatePlan, Is, Logic, Role, RuleId, TemplateId, Test};
use crate::rule::{Binding, Bound, Condition};
use crate::value::{Kind, Path, Text};

const DEEPEST_BINDING: usize = 64;

impl Compiler {
    pub(super) fn compile_validators(&mut self, validators: &[Binding]) -> Built {
        for (index, validator) in validators.iter().enumerate() {
            let place = Path::root().key("validators").index(index);
            for validator in self.expand(validator, &place) {
                self.compile_validator(&validator, &place)?;
            }
        }
        Ok(())
    }

    /// An `is` whose pattern matches several declared fields is a validator for each.
    fn expand(&self, validator: &Binding, place: &Path) -> Vec<Binding> {
        if let Bound::Fields(paths, predicate) = &validator.bound
            && let [path] = &paths[..]
            && self.resolve(path, place).is_err()
            && let Ok(fields) = self.resolve_all(path, place)
        {
            let bound = |field: FieldId| Bound::Fields(vec![self.plan[field].path.as_str().into()], predicate.clone());
            return fields
                .into_iter()
                .map(|field| Binding { bound: bound(field), report_on: validator.report_on.clone() })
                .collect();
        }
        vec![validator.clone()]
    }

    fn compile_validator(&mut self, validator: &Binding, place: &Path) -> Built {
        let test = self.compile_test(validator, place, 0)?;
        let rule = self.innermost(&test.targets(), place).map(|template| self.add_validator(test, template))?;
        self.add_validator_stand_ins(rule);
        Ok(())
    }

    pub(super) fn add_validator(&mut self, test: Test, template: TemplateId) -> RuleId {
        let (mut named, mut targets) = (test.named_targets(), test.targets());
        for fields in [&mut named, &mut targets] {
            fields.retain(|field| self.plan.reaches(template, *field));
        }
        let rule = self.add_test(test, template, Role::Validator);
        self.plan[template].validators.push(rule);
        named.into_iter().for_each(|field| self.add_reader(field, rule, Extent::Visibility));
        for rows in self.plan[template].lineage.clone() {
            let is_outside = |field: &FieldId| !self.plan.encloses(rows, self.plan[*field].template);
            let (list, outside): (_, Vec<_>) =
                (self.plan[rows].owner, targets.iter().copied().filter(is_outside).collect());
            self.plan[list].more.reported_from_rows.extend(outside);
        }
        targets.into_iter().for_each(|field| self.plan[field].more.reporters.push(rule));
        rule
    }

    pub(super) fn compile_conditions(&mut self, conditions: &[Condition]) -> Built {
        for (index, condition) in conditions.iter().enumerate() {
            let place = Path::root().key("conditions").index(index);
            if condition.effects.iter().all(|(_, targets)| targets.is_empty()) {
                return Err(BuildError::new(
                    place,
                    "a condition needs a field to `hide`, `show`, `disable` or `enable`",
                ));
            }
            let rule = self.compile_condition_test(&condition.when, &place.key("when"))?;
            for (effect, path) in
                condition.effects.iter().flat_map(|(effect, paths)| paths.iter().map(move |path| (*effect, path)))
            {
                for target in self.resolve_all(path, &place.key(effect.name()))? {
                    if target == FieldId::ROOT {
                        return Err(BuildError::new(place, "a condition cannot act on the whole form"));
                    }
                    let gate = self.gate(rule, target, condition.reason.as_ref());
                    self.plan[target].more.gates.push((gate, effect));
                    self.plan[target].is |= Is::GATED;
                }
            }
        }
        Ok(())
    }

    pub(super) fn compile_required_if(&mut self, field: FieldId) -> Built {
        let more = &mut self.plan[field].more;
        let Some((binding, place)) =
            more.traits.required_if.take().map(|binding| (binding, more.place.key("required_if")))
        else {
            return Ok(());
        };
        let rule = self.compile_condition_test(&binding, &place)?;
        self.plan[field].more.required_gate = Some(self.gate(rule, field, None));
        Ok(())
    }

    fn compile_condition_test(&mut self, binding: &Binding, place: &Path) -> Built<RuleId> {
        let test = self.compile_test(binding, place, 0)?;
        if test.warns() || !test.named_targets().is_empty() {
            return Err(BuildError::new(
                place,
                "a condition reports nothing, so it can have no warning and no `report_on`",
            ));
        }
        self.innermost(&test.targets(), place).map(|template| self.add_condition(test, template, Vec::new()))
    }

    pub(super) fn add_condition(&mut self, test: Test, template: TemplateId, gates: Vec<GateId>) -> RuleId {
        let rule = self.add_test(test, template, |test| Role::Condition(test, gates));
        // A row that is out of play does not count among the rows for which the condition might hold.
        for rows in self.plan[template].lineage.clone().into_iter().skip(1) {
            self.add_reader(self.plan[rows].fields[0], rule, Extent::Visibility);
        }
        rule
    }

    fn add_test(&mut self, test: Test, template: TemplateId, role: impl FnOnce(Box<Test>) -> Role) -> RuleId {
        let in_reach = test.inputs().into_iter().filter(|input| self.plan.reaches(template, input.field));
        let read: Vec<_> = in_reach.map(|input| (input.field, input.extent)).collect();
        let mut is_slow = false;
        test.for_each_branch(&mut |_, predicate| is_slow |= predicate.is_slow());
        let rule = self.add_rule(template, is_slow, role(Box::new(test)));
        read.into_iter().for_each(|(field, extent)| self.add_reader(field, rule, extent));
        rule
    }

    /// The gate by which `rule` acts on `target`. It stands in the innermost template that encloses both.
    fn gate(&mut self, rule: RuleId, target: FieldId, reason: Option<&Text>) -> GateId {
        let template = self.common(self.plan[rule].template, self.plan[target].template);
        let fed = if let Role::Condition(_, gates) = &self.plan[rule].role { &gates[..] } else { &[] };
        let gate = fed.iter().copied().find(|gate| self.plan[*gate].template == template).unwrap_or_else(|| {
            let (gate, slot) = (GateId(self.plan.gates.len() as u32), self.plan[template].gates.len() as u32);
            self.plan.gates.push(GatePlan {
                template,
                slot,
                rank: 0,
                rules: vec![rule],
                targets: Vec::new(),
                reason: reason.cloned(),
            });
            self.plan[template].gates.push(gate);
            if let Role::Condition(_, gates) = &mut self.plan[rule].role {
                gates.push(gate);
            }
            gate
        });
        self.plan[gate].targets.push(target);
        gate
    }

    fn compile_test(&mut self, binding: &Binding, place: &Path, depth: usize) -> Built<Test> {
        if depth > DEEPEST_BINDING {
            return Err(BuildError::new(
                place,
                crate::Error::limit("the nesting of bindings", DEEPEST_BINDING, "levels"),
            ));
        }
        let mut branches = |bindings: &[Binding], key: &str| {
            let each = bindings
                .iter()
                .enumerate()
                .map(|(index, inner)| self.compile_test(inner, &place.key(key).index(index), depth + 1));
            each.collect::<Built<Vec<_>>>()
        };
        let logic = match &binding.bound {
            Bound::Any(bindings) if !bindings.is_empty() => Logic::Any(branches(bindings, "any")?),
            Bound::All(bindings) if !bindings.is_empty() => Logic::All(branches(bindings, "all")?),
            Bound::Fields(paths, predicate) if !paths.is_empty() => {
                let mut inputs = paths.iter().map(|path| self.resolve(path, place)).collect::<Built<Vec<_>>>()?;
                let mut kinds = inputs
                    .iter()
                    .map(|input| if input.within.is_root() { self.plan[input.field].kind } else { Kind::Any });
                let kind = kinds.next().filter(|first| kinds.all(|kind| kind == *first)).unwrap_or(Kind::Any);
                let is_secret = inputs.iter().any(|input| self.plan[input.field].is.contains(Is::SECRET));
                let predicate = self.typed(predicate, inputs.len(), kind, is_secret, &place.key("check"))?;
                let predicate =
                    if kind == Kind::Any { predicate } else { self.typed_inside(predicate, inputs[0].field) };
                inputs.iter_mut().for_each(|input| input.extent = self.extent(input.field, &predicate));
                Logic::Fields(inputs, predicate)
            }
            _ => return Err(BuildError::new(place, "a binding needs something to test, and this list is empty")),
        };
        if matches!(&logic, Logic::Any(tests) if tests.iter().any(Test::warns)) {
            return Err(BuildError::new(place, "a warning cannot stand inside `any`, which would then always hold"));
        }
        let named = binding
            .report_on
            .iter()
            .map(|path| self.resolve_all(path, &place.key("report_on")))
            .collect::<Built<Vec<_>>>()?;
        Ok(Test { logic, report_on: named.concat(), description: binding.to_string(), stands_in_for: None })
    }
}

//! What a plan knows of each rule, and of what depends on what.

use super::{FieldId, FieldPlan, GateId, Plan, RuleId, TemplateId, TotalId};
use crate::predicate::{Call, Lookup, Predicate};
use crate::shape::Operation;
use crate::value::{Path, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reader {
    pub(crate) rule: RuleId,
    pub(crate) extent: Extent,
}

/// How much of a field a rule depends on. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    Visibility,
    /// Whether a container is there, and the number of its rows.
    Length,
    /// Which rows it has, and their order.
    Order,
    Whole,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    Rule(RuleId),
    Gate(GateId),
    Visibility(FieldId),
}

pub(crate) struct RulePlan {
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    /// `None` for a rule that nothing depends on. Those run last, in any order.
    pub(crate) rank: Option<u32>,
    pub(crate) is_slow: bool,
    pub(crate) role: Role,
}

pub(crate) enum Role {
    Own(FieldId),
    Validator(Box<Test>),
    /// The test of a condition or a `required_if`, and the gates that it feeds.
    Condition(Box<Test>, Vec<GateId>),
    Options(FieldId, Box<(Vec<Input>, Lookup)>),
    Compute(FieldId, Box<Formula>),
    /// One row's part of a sum or a count.
    Term(Box<Input>, TotalId),
}

pub(crate) struct Formula {
    pub(crate) operation: Operation,
    pub(crate) inputs: Vec<Input>,
    /// The inputs of a sum or a count that range over rows. They are read through `totals`.
    pub(crate) summed: Vec<Input>,
    pub(crate) totals: Vec<TotalId>,
}

/// A compiled binding.
#[derive(Clone)]
pub(crate) struct Test {
    pub(crate) logic: Logic,
    pub(crate) report_on: Vec<FieldId>,
    pub(crate) description: String,
    /// The list beside which it runs, if it stands in for a rule on that list's rows. Their fields are out of reach.
    pub(crate) stands_in_for: Option<FieldId>,
}

#[derive(Clone)]
pub(crate) enum Logic {
    Fields(Vec<Input>, Predicate),
    Any(Vec<Test>),
    All(Vec<Test>),
}

#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) field: FieldId,
    pub(crate) extent: Extent,
    /// A place inside a field that is one value.
    pub(crate) within: Path,
    /// Whether it stands in rows that are not the rule's own, and so is read as a list.
    pub(crate) ranges: bool,
}

/// Whether a condition holds for any of the rows below one frame.
pub(crate) struct GatePlan {
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    pub(crate) rank: u32,
    /// The condition's test, and its stand-ins.
    pub(crate) rules: Vec<RuleId>,
    pub(crate) targets: Vec<FieldId>,
    pub(crate) reason: Option<Text>,
}

/// The running sum or count of the rows below one frame.
pub(crate) struct TotalPlan {
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    pub(crate) reader: RuleId,
    pub(crate) counts: bool,
}

impl Plan {
    /// Whether a rule in `template` means one field by `field`: it is in that template, or in one around it.
    pub(crate) fn reaches(&self, template: TemplateId, field: FieldId) -> bool {
        self.encloses(self[field].template, template)
    }

    pub(crate) fn reaches_all(&self, template: TemplateId, inputs: &[Input]) -> bool {
        inputs.iter().all(|input| self.reaches(template, input.field))
    }

    /// The field that a rule belongs to, or else those that it reads.
    pub(crate) fn subjects(&self, rule: RuleId) -> Vec<FieldId> {
        match &self[rule].role {
            Role::Own(field) | Role::Options(field, _) | Role::Compute(field, _) => vec![*field],
            Role::Validator(test) | Role::Condition(test, _) => {
                test.stands_in_for.into_iter().chain(test.inputs().iter().map(|input| input.field)).collect()
            }
            Role::Term(input, _) => vec![input.field],
        }
    }

    /// The rules that read, report on or act on the field.
    pub(crate) fn rules_on(&self, field: FieldId) -> impl Iterator<Item = RuleId> {
        let FieldPlan { more, readers, .. } = &self[field];
        let gates = more.gates.iter().map(|(gate, _)| *gate).chain(more.required_gate);
        let acting = gates.flat_map(|gate| self[gate].rules.iter().copied()).chain(more.compute_rule);
        readers.iter().map(|reader| reader.rule).chain(acting)
    }

    pub(crate) fn for_each_call(&self, rule: RuleId, visit: &mut dyn FnMut(&Call)) {
        match &self[rule].role {
            Role::Own(field) => self[*field].check.iter().for_each(|check| check.for_each_call(visit)),
            Role::Validator(test) | Role::Condition(test, _) => {
                test.for_each_branch(&mut |_, predicate| predicate.for_each_call(visit))
            }
            Role::Options(_, source) => source.1.call().into_iter().for_each(visit),
            Role::Compute(_, formula) => {
                if let Operation::Lookup(lookup) = &formula.operation {
                    lookup.call().into_iter().for_each(visit);
                }
            }
            Role::Term(..) => {}
        }
    }
}

impl Input {
    pub(crate) fn whole(field: FieldId) -> Self {
        Self { field, extent: Extent::Whole, within: Path::root(), ranges: false }
    }
}

impl Test {
    pub(crate) fn for_each_branch<'a>(&'a self, visit: &mut dyn FnMut(&'a [Input], &'a Predicate)) {
        match &self.logic {
            Logic::Fields(inputs, predicate) => visit(inputs, predicate),
            Logic::Any(tests) | Logic::All(tests) => tests.iter().for_each(|test| test.for_each_branch(visit)),
        }
    }

    pub(crate) fn warns(&self) -> bool {
        let mut warns = false;
        self.for_each_branch(&mut |_, predicate| warns |= predicate.warns());
        warns
    }

    pub(crate) fn inputs(&self) -> Vec<&Input> {
        let mut all = Vec::new();
        self.for_each_branch(&mut |inputs, _| all.extend(inputs));
        all
    }

    /// Every field that it reads or names, once.
    pub(crate) fn targets(&self) -> Vec<FieldId> {
        let mut targets: Vec<FieldId> = self.inputs().iter().map(|input| input.field).collect();
        targets.extend(self.named_targets());
        targets.sort_unstable();
        targets.dedup();
        targets
    }

    /// Every field that a `report_on` names, at any level.
    pub(crate) fn named_targets(&self) -> Vec<FieldId> {
        let inner = if let Logic::Any(tests) | Logic::All(tests) = &self.logic { &tests[..] } else { &[] };
        self.report_on.iter().copied().chain(inner.iter().flat_map(Self::named_targets)).collect()
    }
}

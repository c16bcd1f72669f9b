//! A compiled form: everything that its instances share.
//!
//! Fields are grouped into *templates*: one for the form's root, and one for the rows of each list or map. An
//! instance has a *frame* for the root and for each row, with a slot for each of the template's fields and rules.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Limits;
use crate::input::{Group, Normalization, NormalizationRule};
use crate::message::Messages;
use crate::predicate::{Builtin, Call, Lookup, Predicate};
use crate::rule::Effect;
use crate::shape::{Operation, Step, Traits, UnknownFields};
use crate::value::{Kind, Path, Text, Value};

pub(crate) struct Plan {
    pub(crate) name: Text,
    #[cfg_attr(not(feature = "web"), expect(dead_code, reason = "only the page shows it"))]
    pub(crate) title: Option<Text>,
    /// In the order of declaration, each before those inside it.
    pub(crate) fields: Vec<FieldPlan>,
    /// The fields outside any row.
    pub(crate) by_path: HashMap<Path, FieldId>,
    pub(crate) templates: Vec<Template>,
    pub(crate) rules: Vec<RulePlan>,
    pub(crate) gates: Vec<GatePlan>,
    pub(crate) totals: Vec<TotalPlan>,
    /// What others depend on, each after all that it depends on. A task's position is its rank.
    pub(crate) tasks: Vec<Task>,
    pub(crate) steps: Vec<StepPlan>,
    pub(crate) converters: Vec<Arc<Group>>,
    pub(crate) normalization_rules: Vec<NormalizationRule>,
    pub(crate) messages: Messages,
    pub(crate) limits: Limits,
    pub(crate) has_slow_rules: bool,
    /// The calls whose verdicts are shared, each with the types of its values.
    pub(crate) shared_calls: Vec<(Arc<Call>, Box<[Kind]>)>,
    /// Whether the fields come from the rules, so that any other key may be set too.
    pub(crate) is_inferred: bool,
}

macro_rules! ids {
    ($($id:ident => $table:ident: $item:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub(crate) u32);

        impl Index<$id> for Plan {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Plan {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id.0 as usize]
            }
        }
    )*};
}

ids! {
    FieldId => fields: FieldPlan;
    TemplateId => templates: Template;
    RuleId => rules: RulePlan;
    GateId => gates: GatePlan;
    TotalId => totals: TotalPlan;
}

impl FieldId {
    pub(crate) const ROOT: Self = Self(0);
}

impl TemplateId {
    pub(crate) const ROOT: Self = Self(0);
}

pub(crate) struct FieldPlan {
    pub(crate) key: Text,
    /// With `+` for each row.
    pub(crate) path: Path,
    pub(crate) kind: Kind,
    pub(crate) normalization: Normalization,
    pub(crate) is: Is,
    pub(crate) parent: Option<FieldId>,
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    /// Its slot among the frame's containers, if it is one.
    pub(crate) group: u32,
    /// The rule of its own stages.
    pub(crate) own: RuleId,
    pub(crate) readers: SmallVec<[Reader; 2]>,
    /// The named types and `check`.
    pub(crate) check: Option<Predicate>,
    /// All that a clean, filled value must pass, if that is only built-ins. One that does has nothing to report.
    pub(crate) shortcut: Option<Arc<[Builtin]>>,
    pub(crate) body: Body,
    pub(crate) more: Box<More>,
}

/// What an ordinary edit does not need.
pub(crate) struct More {
    pub(crate) traits: Traits,
    /// Where the field is declared, as a path into a definition.
    pub(crate) place: Path,
    /// The parts of the check that a blank optional field does not skip.
    pub(crate) check_when_blank: Option<Predicate>,
    pub(crate) unknown_fields: UnknownFields,
    pub(crate) gates: Vec<(GateId, Effect)>,
    pub(crate) required_gate: Option<GateId>,
    pub(crate) options_rule: Option<RuleId>,
    pub(crate) compute_rule: Option<RuleId>,
    /// The validators that may report on it, in their order.
    pub(crate) reporters: Vec<RuleId>,
    /// The field that clients see: itself, or the outermost map around it.
    pub(crate) shown_as: FieldId,
    pub(crate) step: Option<usize>,
    pub(crate) visibility_rank: u32,
    /// One past the last field inside it.
    pub(crate) end: FieldId,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Is: u32 {
        const REQUIRED = 1;
        const READONLY = 1 << 1;
        const COMPUTED = 1 << 2;
        /// A password, or something with one inside.
        const SECRET = 1 << 3;
        /// The root of a row, or the form's.
        const ROW = 1 << 4;
        /// Inside a map, so that clients do not see it as a field.
        const INTERNAL = 1 << 5;
        /// Has a check or options that `""` skips, which leaves it out of the submitted value.
        const DROPPED_WHEN_BLANK = 1 << 6;
        /// Its container is lax, and drops it when it is empty.
        const DROPPED_WHEN_EMPTY = 1 << 7;
        /// Inside an object other than the form's root, which can leave it unchecked.
        const NESTED = 1 << 8;
        /// Some rule reads the whole of a container around it.
        const READ_FROM_ABOVE = 1 << 9;
        /// Text that is tidy needs nothing done to it on its way in.
        const PLAIN_TEXT = 1 << 10;
        /// Named by a step itself.
        const STEP_MEMBER = 1 << 11;
        const GATED = 1 << 12;
        const DEFAULTED = 1 << 13;
        const WITH_OPTIONS = 1 << 14;
        /// It has a `rename` or an `after`.
        const RESHAPED = 1 << 15;
    }
}

pub(crate) enum Body {
    Leaf,
    Alternatives(Vec<Arc<Plan>>),
    Object(Box<Members>),
    /// A list or a map, with the root of its rows.
    Rows(FieldId),
}

pub(crate) struct Members {
    pub(crate) fields: Vec<FieldId>,
    /// Positions in `fields`.
    pub(crate) by_key: HashMap<Text, usize>,
    /// `fields` in the order of their keys, which is the order of a map.
    pub(crate) sorted: Vec<FieldId>,
}

#[derive(Default)]
pub(crate) struct Template {
    /// From the form's root down to this one.
    pub(crate) lineage: Vec<TemplateId>,
    /// The list or map whose rows it describes.
    pub(crate) owner: FieldId,
    pub(crate) fields: Vec<FieldId>,
    pub(crate) groups: u32,
    pub(crate) rules: Vec<RuleId>,
    pub(crate) gates: Vec<GateId>,
    pub(crate) totals: u32,
    /// The ranks of the tasks that a new frame must run.
    pub(crate) first_tasks: Vec<u32>,
    /// The validators, which nothing depends on.
    pub(crate) validators: Vec<RuleId>,
}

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
pub(crate) struct Test {
    pub(crate) logic: Logic,
    pub(crate) report_on: Vec<FieldId>,
    pub(crate) description: String,
}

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
    pub(crate) rule: RuleId,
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

pub(crate) struct StepPlan {
    pub(crate) step: Step,
    pub(crate) fields: Vec<FieldId>,
}

impl Plan {
    /// Whether `outer` is `inner` or lies on the way to it.
    #[inline]
    pub(crate) fn encloses(&self, outer: TemplateId, inner: TemplateId) -> bool {
        outer == inner || self[inner].lineage.get(self[outer].lineage.len() - 1) == Some(&outer)
    }

    /// The field and those around it, innermost first.
    pub(crate) fn ancestry(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        std::iter::successors(Some(field), |field| self[*field].parent)
    }

    /// The field and all those inside it.
    pub(crate) fn subtree(&self, field: FieldId) -> impl Iterator<Item = FieldId> + use<> {
        (field.0..self[field].more.end.0).map(FieldId)
    }
}

impl Plan {
    /// The field that a rule belongs to, or else those that it reads.
    pub(crate) fn subjects(&self, rule: RuleId) -> Vec<FieldId> {
        match &self[rule].role {
            Role::Own(field) | Role::Options(field, _) | Role::Compute(field, _) => vec![*field],
            Role::Validator(test) | Role::Condition(test, _) => test.inputs().iter().map(|input| input.field).collect(),
            Role::Term(input, _) => vec![input.field],
        }
    }

    /// The rules that read, report on or act on the field.
    pub(crate) fn rules_on(&self, field: FieldId) -> impl Iterator<Item = RuleId> {
        let FieldPlan { more, readers, .. } = &self[field];
        let gates = more.gates.iter().map(|(gate, _)| *gate).chain(more.required_gate);
        let acting = gates.map(|gate| self[gate].rule).chain(more.compute_rule);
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

impl FieldPlan {
    /// Whether a clean value has nothing to report, by a test that is quick and that nearly every value passes.
    #[inline(always)]
    pub(crate) fn plainly_accepts(&self, value: &Value) -> bool {
        let Some(builtins) = self.shortcut.as_deref().filter(|_| !value.is_empty()) else { return false };
        for builtin in builtins {
            if !builtin.holds(value) {
                return false;
            }
        }
        true
    }

    pub(crate) fn members(&self) -> &[FieldId] {
        if let Body::Object(members) = &self.body { &members.fields } else { &[] }
    }

    pub(crate) fn member(&self, key: &str) -> Option<FieldId> {
        let Body::Object(members) = &self.body else { return None };
        members.by_key.get(key).map(|at| members.fields[*at])
    }

    #[inline]
    pub(crate) fn is_container(&self) -> bool {
        matches!(self.body, Body::Object(_) | Body::Rows(_))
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

    pub(crate) fn inputs(&self) -> Vec<&Input> {
        let mut all = Vec::new();
        self.for_each_branch(&mut |inputs, _| all.extend(inputs));
        all
    }

    /// Every field that a `report_on` names, at any level.
    pub(crate) fn named_targets(&self) -> Vec<FieldId> {
        let inner = if let Logic::Any(tests) | Logic::All(tests) = &self.logic { &tests[..] } else { &[] };
        self.report_on.iter().copied().chain(inner.iter().flat_map(Self::named_targets)).collect()
    }
}

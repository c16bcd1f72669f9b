//! What a plan knows of each rule, and of what depends on what.

use super::{Extent, FieldId, GateId, Input, Is, Plan, RuleId, TemplateId, TotalId};
use crate::expr::{Aggregate, Builtin, Expr, Op, Purpose};
use crate::value::{Path, Text};

/// A rule that must run again when at least `extent` of a field changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reader {
    pub(crate) rule: RuleId,
    pub(crate) extent: Extent,
}

/// Work that other work depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    Rule(RuleId),
    Gate(GateId),
    Visibility(FieldId),
}

/// A rule runs once in each frame of its template.
pub(crate) struct RulePlan {
    pub(crate) template: TemplateId,
    /// Its slot among the frame's rules.
    pub(crate) slot: u32,
    /// `None` for a check, a validator or a quote. Nothing depends on those, so they run last, in any order.
    pub(crate) rank: Option<u32>,
    pub(crate) is_slow: bool,
    pub(crate) role: Role,
    pub(crate) logic: Box<Logic>,
}

/// What becomes of a rule's result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// The field's own checks, in their stages.
    Own(FieldId),
    Validator,
    /// Shows on one row's cell what `source`, an assert over all the rows, has found. So an edit that leaves the
    /// assert's result as it is visits no other row.
    Echo {
        source: RuleId,
        cell: FieldId,
    },
    /// The test of a condition or a `required_if`.
    Condition(GateId),
    Options(FieldId),
    Compute(FieldId),
    /// An answer that one of the field's texts shows. Titles belong to the form's root.
    Quote(FieldId),
    /// One row's part of a total.
    Term(TotalId),
    /// Numbers the rows of which this field is the root.
    Positions(FieldId),
}

/// What a rule evaluates, and how it sees the form.
#[derive(Clone)]
pub(crate) struct Logic {
    pub(crate) expr: Expr,
    pub(crate) plain_test: Option<PlainTest>,
    pub(crate) reading: Reading,
    /// The objects and rows that the rule reads into from outside. While one is left out of the submitted value,
    /// the rule sees nothing in it.
    pub(crate) guards: Vec<FieldId>,
    /// The list beside which it runs, if it stands in for a rule on that list's rows.
    pub(crate) stands_in_for: Option<FieldId>,
    /// The rules that show its findings in rows.
    pub(crate) echoes: Vec<RuleId>,
    /// The last step whose answers it reads. A field in no step comes after them all.
    pub(crate) last_step: usize,
    /// Where it is declared, as a path into a definition.
    pub(crate) place: Path,
    /// For `explain`.
    pub(crate) description: Text,
}

/// A rule that is one built-in on one or two ordinary fields. It is decided without a walk through its tree.
#[derive(Clone)]
pub(crate) struct PlainTest {
    pub(crate) builtin: Builtin,
    pub(crate) first: FieldId,
    pub(crate) second: Option<FieldId>,
}

/// Each kind of rule reads inactive and unreadable fields in its own way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Validator,
    /// It reads a disabled field as the host gave it, and so runs in shadows too.
    Condition,
    /// A computed field, options, or a quote.
    Function,
}

/// A *gate* counts the rows below one frame for which a condition holds, so that "for any row" visits none.
pub(crate) struct GatePlan {
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    pub(crate) rank: u32,
    /// The condition's test, and its stand-ins.
    pub(crate) rules: Vec<RuleId>,
    pub(crate) targets: Vec<FieldId>,
    pub(crate) reason: Option<Text>,
}

/// A running total of the rows below one frame.
pub(crate) struct TotalPlan {
    pub(crate) template: TemplateId,
    pub(crate) slot: u32,
    pub(crate) aggregate: Aggregate,
    /// The rule in each row.
    pub(crate) term: RuleId,
    pub(crate) readers: Vec<RuleId>,
}

impl Logic {
    pub(super) fn new(expr: Expr, reading: Reading, place: &Path) -> Self {
        Self {
            expr,
            plain_test: None,
            reading,
            guards: Vec::new(),
            stands_in_for: None,
            echoes: Vec::new(),
            last_step: 0,
            place: place.clone(),
            description: Text::default(),
        }
    }

    /// The fields whose values it reads itself, and not through a total.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.expr.nodes().filter_map(Expr::as_input).filter(|input| input.extent > Extent::Visibility)
    }

    pub(crate) fn totals(&self) -> impl Iterator<Item = TotalId> {
        self.expr.ops().filter_map(|op| match op {
            Op::Total { id, .. } | Op::UniqueAmongRows(id) => Some(*id),
            _ => None,
        })
    }
}

impl Reading {
    pub(crate) fn purpose(self) -> Purpose {
        match self {
            Self::Validator => Purpose::Validate,
            Self::Condition | Self::Function => Purpose::Decide,
        }
    }
}

impl RulePlan {
    pub(crate) fn runs_in_shadows(&self) -> bool {
        self.logic.reading == Reading::Condition
    }
}

impl Plan {
    /// The field that a rule belongs to, or else those that it reads.
    pub(crate) fn subjects(&self, rule: RuleId) -> Vec<FieldId> {
        let logic = &self[rule].logic;
        match self[rule].role {
            Role::Own(field) | Role::Options(field) | Role::Compute(field) | Role::Positions(field) => vec![field],
            Role::Echo { cell, .. } | Role::Quote(cell) => vec![cell],
            Role::Validator | Role::Condition(_) | Role::Term(_) => {
                logic.stands_in_for.into_iter().chain(logic.inputs().map(|input| input.field)).collect()
            }
        }
    }

    pub(crate) fn reads_secret(&self, rule: RuleId) -> bool {
        self.subjects(rule).iter().any(|field| self[*field].is(Is::SECRET))
    }

    /// The rules that read, report on or act on the field.
    pub(crate) fn rules_on(&self, field: FieldId) -> impl Iterator<Item = RuleId> {
        let details = &self[field].details;
        let gates = details.gates.iter().map(|(gate, _)| *gate).chain(details.required_gate);
        let gates = gates.chain(details.option_gates.iter().map(|(_, gate)| *gate));
        let acting = gates.flat_map(|gate| self[gate].rules.iter().copied()).chain(details.compute_rule);
        self[field].readers.iter().map(|reader| reader.rule).chain(acting)
    }
}

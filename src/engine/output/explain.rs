//! Why a field is as it is.

use std::time::Duration;

use serde::{Serialize, Serializer};

use super::View;
use crate::engine::rules::Said;
use crate::engine::storage::RuleLoc;
use crate::engine::{Engine, Loc};
use crate::form::plan::{FieldPlan, Input, Is, Role, RuleId};
use crate::predicate::{Answer, Question, Status};
use crate::rule::Visibility;
use crate::value::{Path, Text, Value};

/// Each rule and condition on one field, with its inputs and outcome. Passwords are withheld.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The field, with rows by id.
    pub path: Path,
    /// Its status.
    pub status: Status,
    /// Its visibility.
    pub visibility: Visibility,
    /// The conditions on it and on the fields around it, then its own rules, then the validators that report on it.
    /// Of a rule that runs in many rows, at most 20 are listed, first those with something to say.
    pub rules: Vec<RuleTrace>,
}

/// One rule in an [`Explanation`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleTrace {
    /// `hide`, `show`, `disable`, `enable`, `required_if`, `compute`, `options`, `check`, `validator` or `host`.
    pub kind: &'static str,
    /// The rule as an expression.
    pub rule: String,
    /// What it reads.
    pub inputs: Vec<InputTrace>,
    /// How its test came out. A condition that holds is `Valid`, and one that does not is `Invalid`.
    pub outcome: Status,
    /// The codes of the issues that it puts on the field.
    pub codes: Vec<Text>,
    /// Its slow calls.
    pub calls: Vec<CallTrace>,
}

/// One input of a [`RuleTrace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct InputTrace {
    /// The field, with rows by id, or with `+` if the rule reads all rows.
    pub path: Path,
    /// The value as the rule reads it.
    #[serde(skip_serializing_if = "Value::is_absent")]
    pub value: Value,
    /// Whether the value is left out because it holds a password.
    pub withheld: bool,
}

/// One slow call of a [`RuleTrace`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CallTrace {
    /// The predicate's or the lookup's name.
    pub name: Text,
    /// How far it has come.
    pub state: CallState,
    /// Whether the answer came from the instance's memory or a shared store.
    pub cached: bool,
    /// How long the answer took when it was asked for.
    #[serde(rename = "took_ms", serialize_with = "milliseconds")]
    pub took: Option<Duration>,
}

/// How far a slow call has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CallState {
    /// It waits for the values to rest.
    Debouncing,
    /// It waits for one of the instance's other calls to end.
    Queued,
    /// It is in flight.
    Running,
    /// It has its answer.
    Answered,
    /// It gave none.
    Failed,
}

fn milliseconds<S: Serializer>(took: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
    took.map(|took| took.as_micros() as f64 / 1000.0).serialize(serializer)
}

const MOST_ROWS: usize = 20;

impl Engine<'_> {
    pub(crate) fn explain(&mut self, at: Loc) -> Explanation {
        let plan = self.plan;
        let field = &plan[at.field];
        let conditions = self
            .ancestry(at)
            .flat_map(|outer| self.imposed(outer).map(move |(gate, effect, _)| (effect.name(), outer, gate)));
        let gates = conditions.chain(field.more.required_gate.map(|gate| ("required_if", at, gate)));
        let mut listed: Vec<(&'static str, Loc, RuleId)> = gates
            .flat_map(|(kind, subject, gate)| plan[gate].rules.iter().map(move |rule| (kind, subject, *rule)))
            .collect();
        let own =
            [("compute", field.more.compute_rule), ("options", field.more.options_rule), ("check", Some(field.own))];
        listed.extend(own.into_iter().filter_map(|(kind, rule)| Some((kind, at, rule?))));
        listed.extend(field.more.reporters.iter().map(|rule| ("validator", at, *rule)));
        let mut rules = Vec::new();
        for (kind, subject, rule) in listed {
            let mut instances: Vec<RuleLoc> = self.instances(subject, rule).collect();
            instances.retain(|instance| !self.is_idle_stand_in(*instance) && !self.is_idle_shadow(instance.frame));
            instances.sort_by_key(|instance| self.rule_state(*instance).is_none());
            rules.extend(instances.into_iter().take(MOST_ROWS).map(|instance| self.trace(kind, instance, at)));
        }
        if let Some(issues) = self.state.host_issues.get(&at) {
            let outcome = if issues.iter().any(|issue| issue.is_error()) { Status::Invalid } else { Status::Valid };
            let codes = issues.iter().map(|issue| issue.code().into()).collect();
            rules.push(RuleTrace {
                kind: "host",
                rule: "set by the host".into(),
                inputs: Vec::new(),
                outcome,
                codes,
                calls: Vec::new(),
            });
        }
        Explanation { path: self.path_by_id(at), status: self.status(at), visibility: self.visibility(at), rules }
    }

    /// Where there are rows, their own rules explain all that a silent stand-in could.
    fn is_idle_stand_in(&self, at: RuleLoc) -> bool {
        let (Role::Validator(test) | Role::Condition(test, _)) = &self.plan[at.rule].role else { return false };
        let has_rows = |list| !self.order(self.seen_from(at.frame, list)).is_empty();
        test.stands_in_for.is_some_and(has_rows) && self.rule_state(at).is_none()
    }

    fn trace(&mut self, kind: &'static str, at: RuleLoc, field: Loc) -> RuleTrace {
        let plan = self.plan;
        let owned = |inputs: Vec<&Input>| inputs.into_iter().cloned().collect::<Vec<_>>();
        let (rule, inputs, view) = match &plan[at.rule].role {
            Role::Own(field) => (describe(&plan[*field]), vec![Input::whole(*field)], View::Checked),
            Role::Validator(test) => (test.description.clone(), owned(test.inputs()), View::Checked),
            Role::Condition(test, _) => (test.description.clone(), owned(test.inputs()), View::Conditions),
            Role::Options(_, source) => (source.1.to_string(), source.0.clone(), View::Functions),
            Role::Compute(_, formula) => {
                (formula.operation.name(), [&formula.inputs[..], &formula.summed].concat(), View::Functions)
            }
            Role::Term(..) => (String::new(), Vec::new(), View::Functions),
        };
        let in_reach = inputs.iter().filter(|input| input.ranges || plan.reaches(plan[at.rule].template, input.field));
        let inputs = in_reach.map(|input| self.trace_input(at, input, view)).collect();
        let state = self.rule_state(at);
        let said = state.map_or(&Said::Nothing, |state| &state.said);
        let findings = || said.findings().iter().filter(|finding| finding.field == field.field);
        let outcome = match (&plan[at.rule].role, said) {
            (_, Said::Truth(status) | Said::Options(Err(status))) => *status,
            (Role::Condition(..), _) => Status::Invalid,
            (Role::Compute(..), _) => self.cell(field).shares.status_of_values(),
            _ => findings().map(|finding| finding.status).max().unwrap_or_default(),
        };
        let codes = findings().flat_map(|finding| &finding.issues).map(|issue| issue.code().into()).collect();
        let calls = state
            .into_iter()
            .flat_map(|state| &state.inquiry.questions)
            .map(|question| self.trace_call(question))
            .collect();
        RuleTrace { kind, rule, inputs, outcome, codes, calls }
    }

    fn trace_input(&mut self, at: RuleLoc, input: &Input, view: View) -> InputTrace {
        let field = &self.plan[input.field];
        let path =
            if input.ranges { field.path.clone() } else { self.path_by_id(self.seen_from(at.frame, input.field)) };
        let withheld = field.is.contains(Is::SECRET);
        let whole = Input { extent: crate::form::plan::Extent::Whole, ..input.clone() };
        InputTrace {
            path: path.join(&input.within),
            value: if withheld { Value::Absent } else { self.read_input(at.frame, &whole, view) },
            withheld,
        }
    }

    fn trace_call(&self, Question { call, answer, .. }: &Question) -> CallTrace {
        let received = if let Answer::Given(received) = answer { Some(received) } else { None };
        CallTrace {
            name: call.name.clone(),
            state: self.call_state(answer),
            cached: received.is_some_and(|received| received.is_cached),
            took: received.map(|received| received.took),
        }
    }
}

fn describe(field: &FieldPlan) -> String {
    let stages = [
        (true, field.kind.name()),
        (field.is.contains(Is::REQUIRED), "required"),
        (field.is.contains(Is::WITH_OPTIONS), "options"),
    ];
    let stages = stages.into_iter().filter(|(applies, _)| *applies).map(|(_, name)| name.to_owned());
    stages.chain(field.check.as_ref().map(ToString::to_string)).collect::<Vec<_>>().join(", ")
}

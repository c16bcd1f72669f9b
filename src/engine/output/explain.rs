//! Why a field is as it is.

use std::time::Duration;

use serde::{Serialize, Serializer};

use super::Inspector;
use crate::engine::rules::RuleView;
use crate::engine::tree::{FrameId, Life, Loc, RuleLoc, RuleResult};
use crate::expr::{Answer, Extent, Fields, Input, Open, Question, Status};
use crate::message::Issue;
use crate::plan::{FieldPlan, Is, Role, RuleId};
use crate::spec::Visibility;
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
    /// `hide`, `show`, `disable`, `enable`, `required_if`, `compute`, `options`, `check`, `validator` or `host`;
    /// `option` for the `visible_if` of one; and `label`, `hint` or `text` for an answer that is quoted there.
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

impl Inspector<'_> {
    pub(crate) fn explain(&self, at: Loc) -> Explanation {
        let mut rules = Vec::new();
        for (kind, subject, rule) in self.rules_to_explain(at) {
            let mut instances: Vec<RuleLoc> = self.tree.instances(subject.frame, rule).collect();
            instances.retain(|instance| !self.is_idle_stand_in(*instance) && !self.is_idle_shadow(instance.frame));
            instances.sort_by_key(|instance| self.tree.rule_state(*instance).is_none());
            rules.extend(instances.into_iter().take(MOST_ROWS).map(|instance| self.trace(kind, instance, at)));
        }
        rules.extend(trace_of_host(self.state.host_issues.on(at)));
        Explanation { path: self.tree.path_by_id(at), status: self.status(at), visibility: self.visibility(at), rules }
    }

    /// Each with its kind, and the field that it acts on.
    fn rules_to_explain(&self, at: Loc) -> Vec<(&'static str, Loc, RuleId)> {
        let field = &self.plan[at.field];
        let mut gates = Vec::new();
        for outer in self.tree.holders(at) {
            gates.extend(self.tree.imposed(outer).map(|(gate, effect, _)| (effect.name(), outer, gate)));
        }
        gates.extend(field.details.required_gate.map(|gate| ("required_if", at, gate)));
        gates.extend(field.details.option_gates.iter().map(|(_, gate)| ("option", at, *gate)));
        let mut listed = Vec::new();
        for (kind, subject, gate) in gates {
            listed.extend(self.plan[gate].rules.iter().map(|rule| (kind, subject, *rule)));
        }
        listed.extend(field.details.compute_rule.map(|rule| ("compute", at, rule)));
        let lookup = field.details.options_rule.filter(|_| field.fixed_options().is_none());
        listed.extend(lookup.map(|rule| ("options", at, rule)));
        listed.extend((!field.is(Is::VALUELESS)).then_some(("check", at, field.own_rule)));
        listed.extend(field.details.reporters.iter().map(|rule| ("validator", at, *rule)));
        for (key, text) in field.details.texts.iter().flat_map(|texts| texts.all()) {
            listed.extend(text.quotes.iter().map(|rule| (key, at, *rule)));
        }
        listed
    }

    /// Where there are rows, their own rules explain all that a silent stand-in could.
    fn is_idle_stand_in(&self, at: RuleLoc) -> bool {
        let has_rows = |list| !self.tree.order(self.tree.seen_from(at.frame, list)).is_empty();
        self.plan[at.rule].logic.stands_in_for.is_some_and(has_rows) && self.tree.rule_state(at).is_none()
    }

    /// Whether the frame is a shadow whose list is not disabled now, so that its removal counts.
    fn is_idle_shadow(&self, frame: FrameId) -> bool {
        self.tree.frame(frame).life == Life::Shadow && !self.reader().is_in_disabled_container(self.tree.row(frame))
    }

    fn trace(&self, kind: &'static str, at: RuleLoc, field: Loc) -> RuleTrace {
        let role = self.plan[at.rule].role;
        let (rule, inputs) = match role {
            Role::Own(own) => (describe(&self.plan[own]), vec![self.trace_input(at, &Input::new(own, Extent::Whole))]),
            Role::Echo { source, .. } => self.text_and_inputs(RuleLoc {
                frame: self.tree.enclosing(at.frame, self.plan[source].template),
                rule: source,
            }),
            _ => self.text_and_inputs(at),
        };
        let state = self.tree.rule_state(at);
        let result = state.map_or(&RuleResult::Nothing, |state| &state.result);
        let findings = || result.findings().iter().filter(|finding| finding.field == field.field);
        let outcome = match (role, result) {
            (_, RuleResult::Undecided(open) | RuleResult::Options(Err(open))) => open.status(),
            (Role::Condition(_), RuleResult::Nothing) => Status::Invalid,
            (Role::Compute(_), _) => self.tree.cell(field).facts.open_value().map_or(Status::Valid, Open::status),
            _ => findings().map(|finding| finding.status).max().unwrap_or_default(),
        };
        let codes = findings().flat_map(|finding| &finding.issues).map(|issue| issue.code().into()).collect();
        let questions = state.into_iter().flat_map(|state| &state.inquiry.questions);
        RuleTrace {
            kind,
            rule,
            inputs,
            outcome,
            codes,
            calls: questions.map(|question| self.trace_call(question)).collect(),
        }
    }

    fn text_and_inputs(&self, at: RuleLoc) -> (String, Vec<InputTrace>) {
        let mut inputs: Vec<Input> = Vec::new();
        self.add_inputs(at.rule, at.rule, &mut inputs);
        let traces = inputs.iter().map(|input| self.trace_input(at, input));
        (self.plan[at.rule].logic.description.to_string(), traces.collect())
    }

    /// What `part` reads, as `rule` sees it. That is the rule itself, or a term of one of its totals.
    fn add_inputs(&self, rule: RuleId, part: RuleId, inputs: &mut Vec<Input>) {
        let logic = &self.plan[part].logic;
        for input in logic.inputs() {
            let ranges = !self.plan.reaches(self.plan[rule].template, input.field);
            let input = Input { extent: Extent::Whole, ranges, ..input.clone() };
            if !inputs.contains(&input) {
                inputs.push(input);
            }
        }
        for total in logic.totals() {
            self.add_inputs(rule, self.plan[total].term, inputs);
        }
    }

    fn trace_input(&self, at: RuleLoc, input: &Input) -> InputTrace {
        let field = &self.plan[input.field];
        let path = if input.ranges {
            field.path.clone()
        } else {
            self.tree.path_by_id(self.tree.seen_from(at.frame, input.field))
        };
        let withheld = field.is(Is::SECRET);
        let value = if withheld { Value::Absent } else { RuleView::new(self.reader(), at).subject(input) };
        InputTrace { path: path.join(&input.within), value, withheld }
    }

    fn trace_call(&self, Question { function, answer, .. }: &Question) -> CallTrace {
        let received = if let Answer::Given(received) = answer { Some(received) } else { None };
        CallTrace {
            name: function.name.clone(),
            state: self.state.jobs.call_state(answer),
            cached: received.is_some_and(|received| received.is_cached),
            took: received.map(|received| received.took),
        }
    }
}

fn trace_of_host(issues: &[Issue]) -> Option<RuleTrace> {
    issues.first()?;
    Some(RuleTrace {
        kind: "host",
        rule: "set by the host".into(),
        inputs: Vec::new(),
        outcome: if issues.iter().any(Issue::is_error) { Status::Invalid } else { Status::Valid },
        codes: issues.iter().map(|issue| issue.code().into()).collect(),
        calls: Vec::new(),
    })
}

fn describe(field: &FieldPlan) -> String {
    let stages = [
        (true, field.kind_of_one().name()),
        (field.is(Is::MULTIPLE), "multiple"),
        (field.is(Is::REQUIRED), "required"),
        (field.is(Is::WITH_OPTIONS), "options"),
    ];
    let stages = stages.into_iter().filter(|(applies, _)| *applies).map(|(_, name)| name.to_owned());
    stages.chain(field.check.as_ref().map(ToString::to_string)).collect::<Vec<_>>().join(", ")
}

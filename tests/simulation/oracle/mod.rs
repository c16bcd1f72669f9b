//! What the state must be, worked out from scratch: no dependency graph, no counts, nothing kept between steps.
//!
//! Which slow answers an instance holds at a moment depends on its cache and its timers. So the oracle judges twice,
//! with no slow answer and with all that were ever released for these very values, and the instance must lie between.
//! Where a slow condition or function leaves the shape of the form open, it goes on from what the instance shows, once
//! it has seen that this is possible. When the instance has settled, nothing is left open.

mod checks;
mod guards;
mod logic;
mod read;
mod steps;

use std::cell::RefCell;

use mannerly::{FieldState, Snapshot, Value, Visibility};
use tokio::time::Instant;

pub(crate) use self::checks::{Finding, Mark};
pub(crate) use self::logic::{Knowing, Truth};
pub(crate) use self::read::View;
use crate::description::{Effect, Formula, Function, Options, Shape};
use crate::model::{Node, ROOT, Values, is_blank};
use crate::service::{self, Desk};

pub(crate) struct Oracle<'a> {
    pub(crate) values: &'a Values<'a>,
    desk: &'a Desk,
    moment: Moment,
    /// The live nodes of each field of the description.
    instances: Vec<Vec<usize>>,
    pub(crate) facts: Vec<Facts>,
    questions: RefCell<Vec<u64>>,
    /// A slow condition is open in a removed row that still counts, and no state shows which way it stands.
    pub(crate) is_unsure: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Moment {
    /// No work is outstanding, and nothing has failed.
    pub(crate) is_calm: bool,
    /// The instance says that it is valid, so every condition must have a verdict.
    pub(crate) claims_valid: bool,
    pub(crate) has_failures: bool,
    /// When the submit that has just been accepted began. An answer that had expired by then does not count.
    pub(crate) submitted_at: Option<Instant>,
}

#[derive(Clone, Default)]
pub(crate) struct Facts {
    pub(crate) visibility: Visibility,
    /// Whether a condition on it waits for an answer that has never been given, and none of them has a verdict.
    pub(crate) awaits_every_condition: bool,
    pub(crate) required: bool,
    /// `None` while a computed value is not known.
    pub(crate) value: Option<Value>,
    pub(crate) options: Option<Vec<Value>>,
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(values: &'a Values<'a>, desk: &'a Desk, moment: Moment, shown: &Snapshot) -> Self {
        let mut instances = vec![Vec::new(); values.form.specs.len()];
        values.subtree(ROOT).into_iter().for_each(|node| instances[values.nodes[node].spec].push(node));
        let (mut order, facts) = (with_removed_rows(values, ROOT), vec![Facts::default(); values.nodes.len()]);
        order.sort_by_key(|node| values.nodes[*node].spec);
        let mut oracle =
            Self { values, desk, moment, instances, facts, questions: RefCell::default(), is_unsure: false };
        for node in order {
            if oracle.is_unsure {
                break;
            }
            if !values.is_live(node) {
                oracle.decide_visibility_when_removed(node);
                continue;
            }
            let state = || &shown.fields[&values.nodes[node].path];
            oracle.decide_visibility(node, &state);
            oracle.facts[node].required = oracle.decide_required(node, &state);
            oracle.facts[node].value = oracle.decide_value(node, &state);
            oracle.facts[node].options = oracle.decide_options(node, &state);
        }
        oracle
    }

    /// The slow questions that the judgements so far have met, and those of conditions with no row to act on.
    pub(crate) fn questions(&self) -> Vec<u64> {
        let form = self.values.form;
        let required_ifs =
            form.specs.iter().enumerate().filter_map(|(at, spec)| Some((at, spec.required_if.as_ref()?)));
        let effects = form.conditions.iter().flat_map(|each| each.effects.iter().map(|(_, at)| (*at, &each.when)));
        for (target, bound) in effects.chain(required_ifs) {
            self.holds_within(ROOT, target, bound, Knowing::Released);
        }
        self.questions.take()
    }

    fn decide_visibility<'s>(&mut self, node: usize, shown: &dyn Fn() -> &'s FieldState) {
        let inherited = self.values.nodes[node].parent.map_or(Visibility::Normal, |at| self.facts[at].visibility);
        let is_decided = self.moment.is_calm || self.moment.claims_valid;
        let (mut least, mut possible, mut waiting, mut count) = (inherited, Vec::new(), 0, 0);
        for condition in &self.values.form.conditions {
            for (effect, _) in condition.effects.iter().filter(|(_, target)| *target == self.values.nodes[node].spec) {
                let imposed = match effect {
                    Effect::Hide | Effect::Show => Visibility::Hidden,
                    Effect::Disable | Effect::Enable => Visibility::Disabled,
                };
                let known = self.holds_for(node, &condition.when, Knowing::Released);
                (count, waiting) = (count + 1, waiting + usize::from(known == Truth::Open));
                match if is_decided { known } else { self.holds_for(node, &condition.when, Knowing::Nothing) } {
                    Truth::Open if is_decided => panic!("`{}` has an unanswered condition", self.path(node)),
                    Truth::Open => possible.push(imposed),
                    truth if (truth == Truth::Yes) == matches!(effect, Effect::Hide | Effect::Disable) => {
                        least = least.max(imposed);
                    }
                    _ => {}
                }
            }
        }
        let taken = possible.into_iter().find(|imposed| *imposed > least && *imposed == shown().visibility);
        self.facts[node].visibility = taken.unwrap_or(least);
        self.facts[node].awaits_every_condition = count > 0 && waiting == count;
    }

    /// A removed row of the host's counts while its list is disabled, under its own conditions.
    fn decide_visibility_when_removed(&mut self, node: usize) {
        let parent = self.values.nodes[node].parent.unwrap();
        self.facts[node].visibility = match self.facts[parent].visibility {
            Visibility::Normal if self.values.is_live(parent) => Visibility::Hidden,
            inherited => inherited,
        };
        if self.facts[node].visibility != Visibility::Disabled {
            return;
        }
        let knowing = if self.moment.is_calm { Knowing::Released } else { Knowing::Nothing };
        let (mut is_hidden, mut is_open) = (false, false);
        for condition in &self.values.form.conditions {
            for (effect, _) in condition.effects.iter().filter(|(_, target)| *target == self.values.nodes[node].spec) {
                let truth = self.holds_for(node, &condition.when, knowing);
                is_open |= truth == Truth::Open;
                is_hidden |= matches!((effect, truth), (Effect::Hide, Truth::Yes) | (Effect::Show, Truth::No));
            }
        }
        self.is_unsure |= is_open && !self.moment.is_calm;
        self.facts[node].visibility = match (is_hidden, is_open) {
            (true, _) => Visibility::Hidden,
            // Active with no value is unknown, which a settled instance may leave only if nothing reads it.
            (_, true) => Visibility::Normal,
            _ => Visibility::Disabled,
        };
    }

    fn decide_required<'s>(&self, node: usize, shown: &dyn Fn() -> &'s FieldState) -> bool {
        let spec = self.values.spec(node);
        let Some(bound) = &spec.required_if else { return spec.required };
        let known = self.holds_for(node, bound, Knowing::Released);
        let is_stale = known == Truth::Open && self.moment.claims_valid && !spec.required && shown().required;
        assert!(!is_stale, "`{}` is required by a verdict on an older value", self.path(node));
        spec.required
            || match if self.moment.is_calm { known } else { self.holds_for(node, bound, Knowing::Nothing) } {
                Truth::Open if self.moment.is_calm => panic!("`{}` has an unanswered required_if", self.path(node)),
                Truth::Open => shown().required,
                truth => truth == Truth::Yes,
            }
    }

    fn decide_value<'s>(&self, node: usize, shown: &dyn Fn() -> &'s FieldState) -> Option<Value> {
        let number = |value: &Value| value.as_number().and_then(|number| number.as_i64());
        Some(match &self.values.spec(node).compute {
            None => self.values.nodes[node].entry.held(),
            Some(Formula::Sum(inputs)) => self.operands(node, inputs)?.iter().filter_map(number).sum::<i64>().into(),
            Some(Formula::Product(inputs)) => {
                self.operands(node, inputs)?.iter().map(number).product::<Option<i64>>().into()
            }
            Some(Formula::Count(input)) => {
                let shape = self.values.form.specs[*input].shape;
                let homes = [self.values.nodes[node].spec];
                let counted = self.column(node, *input);
                let is_known = shape == Shape::List || counted.iter().all(|at| self.is_known_from(&homes, *at));
                let size = |at: usize| match self.read_from(&homes, at, View::Function) {
                    Value::List(rows) => rows.len() as i64,
                    Value::Map(entries) if shape == Shape::Map => entries.len() as i64,
                    other => i64::from(!is_blank(&other) && !other.is_null()),
                };
                is_known.then(|| counted.into_iter().map(size).sum::<i64>())?.into()
            }
            Some(Formula::With(_, function)) if function.slow.is_some() && !self.is_active(node) => Value::Absent,
            Some(Formula::With(inputs, function)) => {
                service::computed(self.look_up(node, inputs, *function, !shown().value.is_absent())?).into()
            }
        })
    }

    fn decide_options<'s>(&self, node: usize, shown: &dyn Fn() -> &'s FieldState) -> Option<Vec<Value>> {
        let spec = self.values.spec(node);
        match spec.options.as_ref()? {
            Options::Fixed(choices) => Some(choices.clone()),
            Options::From(..) if !self.is_active(node) => None,
            Options::From(inputs, function) => {
                Some(service::choices(spec.shape, self.look_up(node, inputs, *function, shown().options.is_some())?))
            }
        }
    }

    fn operands(&self, node: usize, inputs: &[usize]) -> Option<Vec<Value>> {
        let homes = [self.values.nodes[node].spec];
        let all = inputs.iter().flat_map(|input| self.column(node, *input));
        all.map(|at| self.is_known_from(&homes, at).then(|| self.read_from(&homes, at, View::Function))).collect()
    }

    /// The nodes that an input of a function on `node` stands for: one, or one in each row that counts.
    fn column(&self, node: usize, input: usize) -> Vec<usize> {
        let Some(row) = self.values.form.specs[input].rows.last().filter(|_| !self.reaches(node, input)) else {
            return vec![self.one(node, input)];
        };
        let rows = self.around(node, *row).filter(|row| self.counts(&[self.values.nodes[node].spec], *row));
        rows.map(|row| self.one(row, input)).collect()
    }

    /// A function's answer, if it is immediate or the instance shows one.
    fn look_up(&self, node: usize, inputs: &[usize], function: Function, is_shown: bool) -> Option<u64> {
        let argument = |input: &usize| {
            let mut values = self.operands(node, &[*input])?;
            if self.reaches(node, *input) { values.pop() } else { Some(values.into()) }
        };
        let arguments = inputs.iter().map(argument).collect::<Option<_>>()?;
        let answer = self.answer(function, &logic::bundle(arguments), Knowing::Released);
        if function.slow.is_some() && !is_shown && !self.moment.is_calm {
            return None;
        }
        assert!(answer.is_some(), "`{}` has a result that was never given for its inputs", self.path(node));
        answer
    }

    /// The nodes of a field that are in the same rows as `node`, as far as their lists are the same.
    fn around(&self, node: usize, spec: usize) -> impl Iterator<Item = usize> {
        let (values, rows) = (self.values, &self.values.form.specs[spec].rows);
        let shared = values.ancestry(node).find(|outer| rows.contains(&values.nodes[*outer].spec));
        let is_inside = move |at: &usize| shared.is_none_or(|row| values.ancestry(*at).any(|outer| outer == row));
        self.instances[spec].iter().copied().filter(is_inside)
    }

    fn one(&self, node: usize, spec: usize) -> usize {
        let nodes = &self.values.nodes;
        self.values.ancestry(node).find(|outer| nodes[*outer].spec == spec).unwrap_or_else(|| {
            let object = self.one(node, self.values.form.specs[spec].parent.unwrap());
            nodes[object].children.iter().copied().find(|member| nodes[*member].spec == spec).unwrap()
        })
    }

    /// Whether the field is in `row`, or outside it, and not in rows further down.
    fn reaches(&self, row: usize, spec: usize) -> bool {
        self.values.spec(row).rows.starts_with(&self.values.form.specs[spec].rows)
    }

    /// The list in `row` that has the next of `rows`.
    fn list_below(&self, row: usize, rows: &[usize]) -> Option<usize> {
        let item = rows.get(self.values.spec(row).rows.len())?;
        Some(self.one(row, self.values.form.specs[*item].parent.unwrap()))
    }

    pub(crate) fn is_active(&self, node: usize) -> bool {
        self.facts[node].visibility == Visibility::Normal
    }

    fn path(&self, node: usize) -> &str {
        self.values.nodes[node].path.as_str()
    }
}

/// The node and those inside it, with the rows that the host gave and that are gone.
fn with_removed_rows(values: &Values<'_>, node: usize) -> Vec<usize> {
    let Node { children, initial_children, .. } = &values.nodes[node];
    let inside = children.iter().chain(initial_children.iter().filter(|row| !children.contains(row)));
    [node].into_iter().chain(inside.flat_map(|child| with_removed_rows(values, *child))).collect()
}

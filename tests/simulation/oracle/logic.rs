//! Predicates and conditions in three-valued logic.

use mannerly::{Value, Visibility};

use super::{Mark, Oracle, View};
use crate::description::{Bound, Function, Shape, Test};
use crate::model::{Node, ROOT, is_empty};
use crate::service::{self, TIME_TO_LIVE};

/// The greatest of several is their `and`, and the least is their `or`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    #[default]
    Yes,
    Open,
    No,
}

/// Which slow answers a judgement may use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Knowing {
    Nothing,
    Released,
}

/// Several inputs reach a function as a list.
pub(super) fn bundle(mut inputs: Vec<Value>) -> Value {
    if inputs.len() == 1 { inputs.remove(0) } else { inputs.into() }
}

impl Oracle<'_> {
    pub(super) fn answer(&self, function: Function, input: &Value, knowing: Knowing) -> Option<u64> {
        let question = service::question(function, input);
        let Some(policy) = function.slow else { return Some(service::answer(question, 0)) };
        if knowing == Knowing::Nothing {
            return None;
        }
        self.questions.borrow_mut().push(question);
        let released = *self.desk.released.get(&question)?;
        let has_expired = policy.expires && self.moment.submitted_at.is_some_and(|at| released + TIME_TO_LIVE <= at);
        (!has_expired).then(|| service::answer(question, self.desk.era))
    }

    pub(super) fn test(&self, test: &Test, input: &Value, knowing: Knowing, marks: &mut Vec<Mark>) -> Truth {
        let mut unless = |passes: bool, mark: Mark| {
            marks.extend((!passes).then_some(mark));
            if passes { Truth::Yes } else { Truth::No }
        };
        match test {
            Test::Host(function, odds) => self.answer(*function, input, knowing).map_or(Truth::Open, |answer| {
                unless(answer % odds != 0, Mark { answer: Some(answer), ..Mark::new("host") })
            }),
            Test::NotEmpty => unless(!is_empty(input), Mark::new("not_empty")),
            Test::AtMost(most) => {
                let length = input.as_list().map(|rows| rows.len()).or(input.as_str().map(str::len));
                unless(length.is_some_and(|length| length <= *most), Mark::new("length_at_most"))
            }
            Test::OneOf(choices) => unless(choices.contains(input), Mark::new("element_of")),
            Test::AllEqual => unless(input.get("0") == input.get("1"), Mark::new("all_equal")),
            Test::Not(inner) => match self.test(inner, input, knowing, &mut Vec::new()) {
                Truth::Open => Truth::Open,
                truth => unless(truth == Truth::No, Mark::new("not")),
            },
            Test::Warning(inner) => {
                let start = marks.len();
                let truth = self.test(inner, input, knowing, marks);
                marks[start..].iter_mut().for_each(|mark| mark.is_warning = true);
                if truth == Truth::Open { self.excusable(knowing) } else { Truth::Yes }
            }
            Test::And(parts) => self.and(&parts.iter().collect::<Vec<_>>(), input, knowing, marks),
            Test::Or(parts) => {
                let run = |knowing, marks: &mut Vec<Mark>| {
                    parts.iter().map(|part| self.test(part, input, knowing, marks)).min().unwrap()
                };
                let mut found = Vec::new();
                let truth = match run(Knowing::Nothing, &mut Vec::new()) {
                    Truth::Yes => Truth::Yes,
                    _ => run(knowing, &mut found),
                };
                marks.extend(found.into_iter().filter(|_| truth == Truth::No));
                truth
            }
        }
    }

    /// The slow parts count only when the immediate ones pass.
    pub(super) fn and(&self, parts: &[&Test], input: &Value, knowing: Knowing, marks: &mut Vec<Mark>) -> Truth {
        let run = |knowing, marks: &mut Vec<Mark>| {
            parts.iter().map(|part| self.test(part, input, knowing, marks)).max().unwrap_or_default()
        };
        let start = marks.len();
        match run(Knowing::Nothing, marks) {
            Truth::Open if knowing == Knowing::Released => {
                marks.truncate(start);
                run(knowing, marks)
            }
            truth => truth,
        }
    }

    /// An answer that is awaited, but whose failure would be only a warning.
    pub(super) fn excusable(&self, knowing: Knowing) -> Truth {
        if knowing == Knowing::Released && self.moment.has_failures { Truth::Yes } else { Truth::Open }
    }

    /// Whether a condition holds in any row that concerns `target`.
    pub(super) fn holds_for(&self, target: usize, bound: &Bound, knowing: Knowing) -> Truth {
        let rows = self.values.form.innermost(&bound.inputs());
        let shared = self.values.ancestry(target).find(|outer| rows.contains(&self.values.nodes[*outer].spec));
        self.holds_within(shared.unwrap_or(ROOT), self.values.nodes[target].spec, bound, knowing)
    }

    /// Whether it holds for the field `target` with no row below `row`, or in one of them.
    pub(super) fn holds_within(&self, row: usize, target: usize, bound: &Bound, knowing: Knowing) -> Truth {
        let rows = self.values.form.innermost(&bound.inputs());
        let counts = self.counts_for_conditions(&[target], row);
        let here = if counts { self.holds(row, target, bound, knowing) } else { Truth::No };
        let Some(list) = self.list_below(row, rows) else { return here };
        let Node { children, initial_children, .. } = &self.values.nodes[list];
        let as_given = initial_children.iter().filter(|_| self.facts[list].visibility == Visibility::Disabled);
        children
            .iter()
            .chain(as_given)
            .map(|row| self.holds_within(*row, target, bound, knowing))
            .fold(here, Truth::min)
    }

    fn holds(&self, row: usize, target: usize, bound: &Bound, knowing: Knowing) -> Truth {
        match bound {
            Bound::Are(inputs, _) if !inputs.iter().all(|input| self.reaches(row, *input)) => Truth::No,
            Bound::Are(inputs, test) => {
                let nodes: Vec<usize> = inputs.iter().map(|input| self.one(row, *input)).collect();
                self.apply(&[target], &nodes, test, View::Condition, knowing, &mut Vec::new())
            }
            Bound::Any(branches) => {
                branches.iter().map(|branch| self.holds(row, target, branch, knowing)).min().unwrap()
            }
            Bound::All(branches) => {
                branches.iter().map(|branch| self.holds(row, target, branch, knowing)).max().unwrap()
            }
        }
    }

    pub(super) fn apply(
        &self,
        homes: &[usize],
        nodes: &[usize],
        test: &Test,
        view: View,
        knowing: Knowing,
        marks: &mut Vec<Mark>,
    ) -> Truth {
        let nodes = || nodes.iter().copied();
        let is_length = |node| self.values.spec(node).shape == Shape::List && !test.reads_contents();
        let is_unseen = |node| view == View::Check && self.is_beneath_null(node);
        if !nodes().all(|node| is_length(node) || is_unseen(node) || self.is_known_from(homes, node)) {
            return Truth::Open;
        }
        self.test(test, &bundle(nodes().map(|node| self.read_from(homes, node, view)).collect()), knowing, marks)
    }
}

//! What each step's status rests on: the facts of its fields, and the open conditions elsewhere that bear on it.

use std::collections::BTreeMap;

use super::tree::{Facts, Loc, Tally, Tree};
use crate::expr::Open;
use crate::plan::Plan;

/// What conditions leave open about one field, for each [`Aspect`](crate::plan::Aspect).
pub(super) type OpenAspects = [Option<Open>; 2];

#[derive(Debug, PartialEq)]
pub(super) struct StepTallies {
    tallies: Box<[Tally]>,
    /// A condition that is open on a field outside a step may still decide what the step shows or accepts. Each is
    /// counted in the step's tally, so that its status visits no row.
    open_elsewhere: BTreeMap<Loc, OpenAspects>,
}

impl StepTallies {
    pub(super) fn new(plan: &Plan) -> Self {
        Self { tallies: vec![Tally::default(); plan.steps.len()].into(), open_elsewhere: BTreeMap::new() }
    }

    pub(super) fn tally(&self, step: usize) -> &Tally {
        &self.tallies[step]
    }

    /// The facts of one of the step's own fields have changed.
    pub(super) fn replace(&mut self, step: usize, old: Facts, new: Facts) {
        self.tallies[step].replace(old, new);
    }

    /// Says what is open now about a field that other steps wait for.
    pub(super) fn set_open(&mut self, plan: &Plan, at: Loc, new: OpenAspects) {
        let old = if new == [None; 2] { self.open_elsewhere.remove(&at) } else { self.open_elsewhere.insert(at, new) };
        let old = old.unwrap_or_default();
        for &(step, aspect) in &plan[at.field].details.awaited_by {
            self.replace(step, Facts::of_condition(old[aspect as usize]), Facts::of_condition(new[aspect as usize]));
        }
    }

    /// The fields elsewhere whose failed conditions bear on the step. A shadow has no path, so its list stands for it.
    pub(super) fn failed_elsewhere(&self, tree: &Tree, step: usize) -> Vec<Loc> {
        let mut failed = Vec::new();
        for (at, open) in &self.open_elsewhere {
            let mut awaited_by = tree.plan[at.field].details.awaited_by.iter();
            if awaited_by.any(|(waiting, aspect)| *waiting == step && open[*aspect as usize] == Some(Open::Failed)) {
                failed.extend(tree.ancestry(*at).find(|outer| tree.frame(outer.frame).is_in_play()));
            }
        }
        failed.sort_unstable();
        failed.dedup();
        failed
    }
}

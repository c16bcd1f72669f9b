//! A debug build works every count out again from scratch after each step, and compares it with the one that was kept.

use foldhash::HashMap;

use super::Settler;
use crate::engine::steps::StepTallies;
use crate::engine::tree::{Facts, FindingCounts, Flags, FrameId, Gate, Life, Loc, RuleLoc, Tally};
use crate::expr::Total;
use crate::plan::{Is, Role};

/// A recount visits every field, which would make tests of large forms take quadratic time.
const MOST_FIELDS: usize = 300;

#[derive(Default)]
struct Counts {
    findings: HashMap<Loc, FindingCounts>,
    tallies: HashMap<Loc, Tally>,
    gates: HashMap<(FrameId, u32), Gate>,
    totals: HashMap<(FrameId, u32), Total>,
}

impl Settler<'_> {
    pub(super) fn recount(&self) {
        if self.tree.field_count() > MOST_FIELDS {
            return;
        }
        let is_counted = |frame: &FrameId| matches!(self.tree.frame(*frame).life, Life::InPlay | Life::Shadow);
        let (frames, gone): (Vec<FrameId>, Vec<FrameId>) = self.tree.all_frames().partition(is_counted);
        for rule in gone.into_iter().flat_map(|frame| self.tree.rules_of(frame)) {
            assert!(self.tree.rule_state(rule).is_none(), "{rule:?} has a result in a row that is gone");
        }
        let mut counts = Counts::default();
        let mut steps = StepTallies::new(self.plan);
        for &frame in &frames {
            for rule in self.tree.rules_of(frame) {
                self.count_result(rule, &mut counts);
            }
            for at in self.fields_of(frame) {
                self.count_facts(at, &mut counts, &mut steps);
            }
        }
        for &frame in &frames {
            self.compare(frame, &counts);
        }
        assert_eq!(*self.steps, steps, "the tallies of the steps");
    }

    fn fields_of(&self, frame: FrameId) -> impl Iterator<Item = Loc> {
        self.plan[self.tree.frame(frame).template].fields.iter().map(move |field| Loc { frame, field: *field })
    }

    fn count_result(&self, at: RuleLoc, counts: &mut Counts) {
        let Some(state) = self.tree.rule_state(at) else { return };
        let rule = &self.plan[at.rule];
        for finding in state.result.findings().iter().filter(|finding| self.plan.reaches(rule.template, finding.field))
        {
            counts.findings.entry(self.tree.seen_from(at.frame, finding.field)).or_default().count(finding, 1);
        }
        if let Role::Condition(gate) = rule.role {
            let place = (self.tree.enclosing(at.frame, self.plan[gate].template), self.plan[gate].slot);
            counts.gates.entry(place).or_default().count(state.result.holds(), 1);
        }
        if let (Role::Term(total), Some(term)) = (rule.role, state.result.term()) {
            let total = &self.plan[total];
            let place = (self.tree.enclosing(at.frame, total.template), total.slot);
            counts.totals.entry(place).or_insert_with(|| Total::new(total.aggregate)).change(at.frame.0, term, 1);
        }
    }

    fn count_facts(&self, at: Loc, counts: &mut Counts, steps: &mut StepTallies) {
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let (facts, presence) = self.reader().facts(at);
        assert_eq!(cell.facts, facts, "the facts of `{}`", field.path);
        assert!(
            presence.is_none_or(|presence| presence == cell.flags & Flags::PRESENCE),
            "the presence of `{}`",
            field.path
        );
        if let Some(parent) = self.tree.parent(at) {
            counts.tallies.entry(parent).or_default().replace(Facts::empty(), facts);
        }
        for section in self.tree.holders(at).skip(1).take_while(|holder| self.plan[holder.field].is(Is::SECTION)) {
            counts.tallies.entry(section).or_default().replace(Facts::empty(), facts);
        }
        if let Some(step) = field.details.step.filter(|_| field.is(Is::STEP_MEMBER)) {
            steps.replace(step, Facts::empty(), facts);
        }
        if field.is(Is::AWAITED_BY_STEP) {
            steps.set_open(self.plan, at, self.reader().open_aspects(at));
        }
    }

    fn compare(&self, id: FrameId, counts: &Counts) {
        for at in self.fields_of(id) {
            let field = &self.plan[at.field];
            let findings = counts.findings.get(&at).copied().unwrap_or_default();
            assert_eq!(self.tree.cell(at).findings, findings, "the findings on `{}`", field.path);
            if field.is(Is::CONTAINER | Is::SECTION) {
                let tally = counts.tallies.get(&at).copied().unwrap_or_default();
                assert_eq!(*self.tree.tally(at), tally, "the tally of `{}`", field.path);
            }
        }
        let frame = self.tree.frame(id);
        for (slot, kept) in (0..).zip(&frame.gates) {
            let counted = counts.gates.get(&(id, slot)).copied().unwrap_or_default();
            assert_eq!(*kept, Gate { holds: kept.holds, open: kept.open, ..counted }, "gate {slot} of {id:?}");
        }
        for (total, kept) in self.plan[frame.template].totals.iter().map(|total| &self.plan[*total]).zip(&frame.totals)
        {
            let empty = Total::new(total.aggregate);
            assert!(kept == counts.totals.get(&(id, total.slot)).unwrap_or(&empty), "total {} of {id:?}", total.slot);
        }
    }
}

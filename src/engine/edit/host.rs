//! The host's own errors, and asking slow rules again.

use crate::Error;
use crate::engine::storage::Flags;
use crate::engine::{Engine, Loc};
use crate::message::Issue;
use crate::predicate::Answer;
use crate::value::Path;

impl Engine<'_> {
    /// Puts the host's issues on their fields, in place of any that it has put there before.
    pub(crate) fn set_host_issues(&mut self, issues: Vec<(Path, Issue)>) -> Result<(), Error> {
        let placed = issues
            .into_iter()
            .map(|(path, issue)| self.place(path.as_str()).map(|(at, within)| (at, issue.inside(&within))));
        let placed = placed.collect::<Result<Vec<_>, _>>()?;
        placed.iter().for_each(|(at, _)| self.clear_host_issues(*at));
        for (at, issue) in placed {
            self.state.host_issues.entry(at).or_default().push(issue);
            self.cell_mut(at).flags.insert(Flags::HOST_ISSUES);
            self.mark_changed(at);
            self.refresh(at);
        }
        Ok(())
    }

    /// The field that `path` names, or lies inside of if the field is one value.
    pub(crate) fn place(&self, path: &str) -> Result<(Loc, Path), Error> {
        match self.follow(path)? {
            (at, within)
                if !self.plan[at.field].members().is_empty() && !within.is_root() && !self.plan.is_inferred =>
            {
                self.locate(path).map(|at| (at, Path::root()))
            }
            found => Ok(found),
        }
    }

    pub(super) fn clear_host_issues(&mut self, at: Loc) {
        if self.state.host_issues.remove(&at).is_some() {
            self.cell_mut(at).flags.remove(Flags::HOST_ISSUES);
            self.mark_changed(at);
            self.refresh(at);
        }
    }

    /// Runs every failed check again, at once.
    pub(crate) fn retry(&mut self) {
        self.ask_again(self.rules_with_state(), false, |answer| matches!(answer, Answer::Failed(_)));
    }

    /// Forgets what the rules on a field, and on those inside it, have answered, and runs them again.
    pub(crate) fn invalidate(&mut self, at: Loc) {
        let (plan, rules) = (self.plan, self.rules_concerning(at));
        // By the plan, since answers are remembered for rows that are gone too.
        for rule in plan.subtree(at.field).flat_map(|field| plan.rules_on(field)) {
            plan.for_each_call(rule, &mut |call| self.forget_answers(call));
        }
        rules.iter().for_each(|rule| self.schedule(rule.frame, rule.rule));
        self.ask_again(rules, true, |_| true);
    }

    /// Starts a submit of these fields: touches them, and checks again whatever failed or has expired.
    pub(crate) fn begin_submit(&mut self, fields: &[Loc]) {
        self.state.is_submitting = true;
        for at in fields.iter().flat_map(|field| self.descendants(*field)).chain([Loc::ROOT]).collect::<Vec<_>>() {
            self.clear_host_issues(at);
            self.touch(at);
        }
        let now = self.now;
        self.ask_again(self.rules_with_state(), false, |answer| match answer {
            Answer::Given(received) => now.is_some_and(|now| received.has_expired(now)),
            other => matches!(other, Answer::Failed(_)),
        });
    }
}

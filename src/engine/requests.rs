//! What the driver asks for besides edits: slow work, submits, the host's errors, and another client.

use std::sync::Arc;
use std::time::{Instant, SystemTime};

use super::jobs::Urgency;
use super::tree::{FrameId, Loc};
use super::{Engine, Returned, State};
use crate::Error;
use crate::expr::{Answer, FunctionId, JobId};
use crate::input::Client;
use crate::message::Issue;
use crate::value::{Path, Text, Value};

/// A call for the driver to make.
pub(crate) struct Job {
    pub(crate) id: JobId,
    pub(crate) function: FunctionId,
    pub(crate) values: Arc<[Value]>,
    /// For traces.
    pub(crate) path: Path,
    /// Whether the host has invalidated the verdict, so that a shared one will not do.
    pub(crate) is_fresh: bool,
    pub(crate) is_secret: bool,
}

/// # Slow work
impl Engine<'_> {
    /// The next job to start.
    pub(crate) fn next_job(&mut self) -> Option<Job> {
        let (id, job) = self.state.jobs.start_next(self.now?, self.plan.limits.running_checks.max(1))?;
        Some(Job {
            id,
            function: job.call.function,
            values: job.call.values.clone(),
            path: self.state.tree.subject_path(*job.waiters.first()?),
            is_fresh: job.urgency == Urgency::Afresh,
            is_secret: job.waiters.iter().any(|waiter| self.plan.reads_secret(waiter.rule)),
        })
    }

    /// Whether a job that was started is still wanted. If it is not, the driver drops its future.
    pub(crate) fn is_wanted(&self, id: JobId) -> bool {
        self.state.jobs.is_open(id)
    }

    /// When the next debounce wait ends.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.state.jobs.deadline()
    }

    /// Takes a job's result, or why it failed. That of a job which was cancelled meanwhile is ignored.
    pub(crate) fn answer(&mut self, id: JobId, result: Result<Returned, Text>) {
        let most_remembered = self.plan.limits.remembered_answers;
        if let Some((answer, waiters)) = self.state.jobs.finish(id, result, self.host, self.now, most_remembered) {
            self.settler().0.deliver(id, &answer, &waiters);
        }
    }

    /// Fails every job, and those that this leads to, because none can run.
    pub(crate) fn fail_all(&mut self, cause: &str) {
        while let Some(id) = self.state.jobs.first_open() {
            self.answer(id, Err(cause.into()));
        }
    }

    /// Runs every failed check again, at once.
    pub(crate) fn retry(&mut self) {
        let rules = self.state.tree.rules_with_state();
        self.settler().0.ask_again(&rules, Urgency::AtOnce, |answer| matches!(answer, Answer::Failed(_)));
    }

    /// Forgets what the rules on a field, and on those inside it, have answered, and runs them again.
    pub(crate) fn invalidate(&mut self, at: Loc) {
        let State { tree, agenda, jobs, .. } = &mut *self.state;
        // By the plan, since answers are remembered for rows that are gone too.
        for rule in self.plan.subtree(at.field).flat_map(|field| self.plan.rules_on(field)) {
            for slow in self.plan[rule].logic.expr.ops().filter_map(|op| op.slow_function()) {
                jobs.forget_answers(slow.id);
            }
        }
        let rules = tree.rules_concerning(at);
        for rule in &rules {
            agenda.schedule(tree, rule.frame, rule.rule);
        }
        self.settler().0.ask_again(&rules, Urgency::Afresh, |_| true);
    }
}

/// # Submitting
impl Engine<'_> {
    /// Starts a submit of one step, or of the whole form: touches its fields, and checks again whatever failed or has
    /// expired. `time` is given if an expression reads the clock.
    pub(crate) fn begin_submit(&mut self, step: Option<usize>, time: Option<SystemTime>) {
        self.state.session.is_submitting = true;
        if let Some(time) = time {
            self.set_clock(time);
        }
        let outermost = step.map_or(vec![Loc::ROOT], |step| self.inspector().step_fields(step));
        let fields: Vec<Loc> = outermost.into_iter().flat_map(|at| self.state.tree.descendants(at)).collect();
        for at in fields.into_iter().chain([Loc::ROOT]) {
            self.settler().0.clear_host_issues(at);
            self.touch(at);
        }
        let now = self.now;
        let rules = self.state.tree.rules_with_state();
        self.settler().0.ask_again(&rules, Urgency::AtOnce, |answer| match answer {
            Answer::Given(received) => now.is_some_and(|now| received.has_expired(now)),
            Answer::Failed(_) => true,
            Answer::Unasked | Answer::Awaited(_) => false,
        });
    }

    pub(crate) fn end_submit(&mut self) {
        self.state.session.is_submitting = false;
    }

    /// Moves the clock that expressions read, and runs those whose reading has changed.
    fn set_clock(&mut self, time: SystemTime) {
        let State { tree, agenda, session, .. } = &mut *self.state;
        let Some(clock) = &mut session.clock else { return };
        let new = clock.read_again(time);
        for (rule, function) in &self.plan.clock_readers {
            if !clock.agrees(&new, *function) {
                agenda.schedule_around(tree, FrameId::ROOT, *rule);
            }
        }
        **clock = new;
        self.settler().0.settle();
    }
}

/// # The host's side
impl Engine<'_> {
    /// Puts the host's issues on their fields, in place of any that it has put there before.
    pub(crate) fn set_host_issues(&mut self, issues: Vec<(Path, Issue)>) -> Result<(), Error> {
        let mut placed = Vec::new();
        for (path, issue) in issues {
            let (at, within) = self.state.tree.place(path.as_str())?;
            placed.push((at, issue.inside(&within)));
        }
        let (mut settler, _) = self.settler();
        for (at, _) in &placed {
            settler.clear_host_issues(*at);
        }
        for (at, issue) in placed {
            settler.add_host_issue(at, issue);
        }
        Ok(())
    }

    /// Withdraws the host's issues from a field and those inside it.
    pub(crate) fn clear_host_issues(&mut self, outermost: Loc) {
        let fields = self.state.tree.descendants(outermost);
        let (mut settler, _) = self.settler();
        for at in fields {
            settler.clear_host_issues(at);
        }
    }

    /// Values keep their meaning, but every field may look different.
    pub(crate) fn change_client(&mut self, client: Client) {
        let State { tree, agenda, outbox, session, .. } = &mut *self.state;
        session.client = client;
        session.has_had_other_client = true;
        outbox.mark_all_changed(tree, Loc::ROOT);
        agenda.schedule_all_around(tree, FrameId::ROOT, &self.plan.locale_readers);
        self.settler().0.settle();
    }
}

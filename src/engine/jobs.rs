//! Slow work: the debounce wait, the queue, the calls in flight, and the answers that an instance remembers.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::storage::RuleLoc;
use super::{CallState, Engine};
use crate::error::guarded;
use crate::predicate::{Answer, Call, CircuitBreaker, Failure, Inquiry, Question, Received, Reply};
use crate::value::{Path, Value};

#[derive(Default)]
pub(super) struct Jobs {
    made: u64,
    open: BTreeMap<u64, Open>,
    debouncing: BTreeSet<(Instant, u64)>,
    queued: BTreeSet<u64>,
    /// By the address of the call, most recently used last.
    memory: HashMap<usize, Answers>,
}

type Answers = VecDeque<(Arc<[Value]>, Received)>;

struct Open {
    rule: RuleLoc,
    call: Arc<Call>,
    values: Arc<[Value]>,
    stage: Stage,
    is_fresh: bool,
}

#[derive(Clone, Copy)]
enum Stage {
    Debouncing(Instant),
    Queued,
    Running(Option<Instant>),
}

pub(crate) struct Job {
    pub(crate) id: u64,
    pub(crate) call: Arc<Call>,
    pub(crate) values: Arc<[Value]>,
    pub(crate) path: Path,
    /// Whether the host has invalidated the verdict, so that a shared one will not do.
    pub(crate) is_fresh: bool,
    pub(crate) is_secret: bool,
}

/// What a job came back with.
#[derive(Clone)]
pub(crate) struct Returned {
    pub(crate) reply: Reply,
    /// For a verdict from a shared store, how much longer it holds.
    pub(crate) cached_for: Option<Duration>,
}

impl Jobs {
    fn close(&mut self, id: u64) -> Option<Open> {
        let open = self.open.remove(&id)?;
        match open.stage {
            Stage::Debouncing(due) => drop(self.debouncing.remove(&(due, id))),
            Stage::Queued => drop(self.queued.remove(&id)),
            Stage::Running(_) => {}
        }
        Some(open)
    }

    fn queue_until(&mut self, limit: Option<Instant>) {
        while let Some(&(_, id)) = self.debouncing.first().filter(|(due, _)| limit.is_none_or(|limit| *due <= limit)) {
            self.debouncing.pop_first();
            self.queued.insert(id);
            self.open.entry(id).and_modify(|open| open.stage = Stage::Queued);
        }
    }

    fn recall(&mut self, question: &Question, now: Option<Instant>) -> Option<Received> {
        let memory = self.memory.get_mut(&Arc::as_ptr(&question.call).addr())?;
        let known = memory.iter().position(|(values, _)| Value::are_identical(values, &question.values))?;
        let (values, received) = memory.remove(known)?;
        if now.is_some_and(|now| received.has_expired(now)) {
            return None;
        }
        memory.push_back((values, received.clone()));
        Some(Received { is_cached: true, ..received })
    }

    fn remember(&mut self, open: &Open, received: Received, most: usize) {
        let memory = self.memory.entry(Arc::as_ptr(&open.call).addr()).or_default();
        memory.retain(|(values, _)| !Value::are_identical(values, &open.values));
        memory.push_back((open.values.clone(), received));
        if memory.len() > most {
            memory.pop_front();
        }
    }
}

impl Engine<'_> {
    fn jobs(&mut self) -> &mut Jobs {
        self.state.jobs.get_or_insert_default()
    }

    /// Cancels the questions that an evaluation no longer needed, and answers from memory those that it can. If it
    /// could, the rule must be evaluated again; otherwise the remaining new questions become jobs.
    pub(super) fn pursue(&mut self, rule: RuleLoc, inquiry: &mut Inquiry) -> bool {
        let (now, is_hurried) = (self.now, self.state.is_submitting);
        let jobs = self.jobs();
        inquiry.sweep(|question| {
            if let Answer::Awaited(id) = question.answer {
                jobs.close(id);
            }
        });
        let mut has_learnt = false;
        for question in inquiry.questions.iter_mut().filter(|question| matches!(question.answer, Answer::Unasked)) {
            let policy = &question.call.policy;
            let is_spared = !policy.cache.is_shared()
                && policy.breaker.as_ref().zip(now).is_some_and(|(breaker, now)| breaker.is_open(now))
                && guarded(|| (question.call.accepts)(&question.values)) != Ok(false);
            question.answer = match jobs.recall(question, now) {
                Some(received) => Answer::Given(received),
                None if is_spared => Answer::Failed(CircuitBreaker::refusal().to_string().into()),
                None => continue,
            };
            has_learnt = true;
        }
        if !has_learnt {
            for question in inquiry.questions.iter_mut().filter(|question| matches!(question.answer, Answer::Unasked)) {
                let wait = Some(question.call.policy.debounce).filter(|wait| !is_hurried && !wait.is_zero());
                self.ask(rule, question, now.zip(wait).map(|(now, wait)| now + wait), false);
            }
        }
        has_learnt
    }

    /// Makes a job of the question, in place of any that it has.
    pub(super) fn ask(&mut self, rule: RuleLoc, question: &mut Question, due: Option<Instant>, is_fresh: bool) {
        let jobs = self.jobs();
        if let Answer::Awaited(id) = question.answer {
            jobs.close(id);
        }
        jobs.made += 1;
        let id = jobs.made;
        match due {
            Some(due) => jobs.debouncing.insert((due, id)),
            None => jobs.queued.insert(id),
        };
        let stage = due.map_or(Stage::Queued, Stage::Debouncing);
        jobs.open
            .insert(id, Open { rule, call: question.call.clone(), values: question.values.clone(), stage, is_fresh });
        question.answer = Answer::Awaited(id);
    }

    pub(super) fn forget_answers(&mut self, call: &Call) {
        self.jobs().memory.remove(&std::ptr::from_ref(call).addr());
    }

    /// Ends every debounce wait.
    pub(crate) fn hurry(&mut self) {
        self.state.jobs.iter_mut().for_each(|jobs| jobs.queue_until(None));
    }

    /// When the next debounce wait ends. [`Self::next_job`] then starts its job.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.state.jobs.as_ref()?.debouncing.first().map(|(due, _)| *due)
    }

    /// Whether no slow work is waiting or running.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.state.jobs.as_ref().is_none_or(|jobs| jobs.open.is_empty())
    }

    /// Whether a job that was started is still wanted. If it is not, the driver drops its future.
    pub(crate) fn is_running(&self, id: u64) -> bool {
        self.state.jobs.as_ref().is_some_and(|jobs| jobs.open.contains_key(&id))
    }

    /// Fails every job, and those that this leads to, because none can run.
    pub(crate) fn fail_all(&mut self, failure: &Failure) {
        while let Some(&id) = self.jobs().open.keys().next() {
            self.answer(id, Err(failure.clone()));
        }
    }

    /// The next job to start.
    pub(crate) fn next_job(&mut self) -> Option<Job> {
        let jobs = self.state.jobs.as_mut()?;
        jobs.queue_until(Some(self.now?));
        let running = jobs.open.len() - jobs.debouncing.len() - jobs.queued.len();
        if running >= self.plan.limits.running_checks.max(1) {
            return None;
        }
        let id = jobs.queued.pop_first()?;
        let open = jobs.open.get_mut(&id)?;
        open.stage = Stage::Running(self.now);
        let (rule, call, values, is_fresh) = (open.rule, open.call.clone(), open.values.clone(), open.is_fresh);
        Some(Job { id, call, values, path: self.subject_path(rule), is_fresh, is_secret: self.reads_secret(rule.rule) })
    }

    /// Takes a job's result. That of a job which was cancelled meanwhile is for an older value, and is ignored.
    pub(crate) fn answer(&mut self, id: u64, result: Result<Returned, Failure>) {
        let (now, most) = (self.now, self.plan.limits.remembered_answers);
        let jobs = self.jobs();
        let Some(open) = jobs.close(id) else { return };
        let started = if let Stage::Running(started) = open.stage { started } else { None };
        let answer = match result {
            Ok(Returned { reply, cached_for }) => {
                let cache = open.call.policy.cache;
                let expires = now.zip(cached_for.or(cache.time_to_live())).and_then(|(now, ttl)| now.checked_add(ttl));
                let took =
                    now.zip(started).map(|(now, started)| now.saturating_duration_since(started)).unwrap_or_default();
                let received = Received { reply, took, is_cached: cached_for.is_some(), expires };
                if !cache.is_off() {
                    jobs.remember(&open, received.clone(), most);
                }
                Answer::Given(received)
            }
            Err(failure) => Answer::Failed(failure.to_string().into()),
        };
        self.resume_rule(open.rule, id, answer);
        self.settle();
    }

    pub(super) fn call_state(&self, answer: &Answer) -> CallState {
        let stage = |id| self.state.jobs.as_ref()?.open.get(id).map(|open| open.stage);
        match answer {
            Answer::Given(_) => CallState::Answered,
            Answer::Failed(_) => CallState::Failed,
            Answer::Awaited(id) if matches!(stage(id), Some(Stage::Running(_))) => CallState::Running,
            Answer::Awaited(id) if matches!(stage(id), Some(Stage::Debouncing(_))) => CallState::Debouncing,
            Answer::Awaited(_) | Answer::Unasked => CallState::Queued,
        }
    }
}

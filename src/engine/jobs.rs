//! Slow work: the debounce wait, the queue, the calls in flight, and the answers that an instance remembers.
//!
//! A *job* is one call. Rules that put the same question wait for the same job, and it ends with its last waiter.
//! An answer comes back under its job's id; if the values have changed meanwhile, that job no longer exists.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};

use foldhash::HashMap;

use super::CallState;
use super::tree::RuleLoc;
use crate::expr::{Answer, Cache, FunctionId, Host, Inquiry, JobId, Question, Received, Reply};
use crate::value::{Text, Value};

/// A form with no slow rule allocates nothing for it.
#[derive(Default)]
pub(super) struct Jobs(Option<Box<Table>>);

#[derive(Default)]
struct Table {
    made: JobId,
    /// A job is here exactly while some rule's question awaits it.
    open: BTreeMap<JobId, OpenJob>,
    /// The latest job for each call.
    by_call: HashMap<Call, JobId>,
    debouncing: BTreeSet<(Instant, JobId)>,
    queued: BTreeSet<JobId>,
    memory: HashMap<FunctionId, Answers>,
}

/// The most recently used last.
type Answers = VecDeque<(Arc<[Value]>, Received)>;

pub(super) struct OpenJob {
    pub(super) call: Call,
    pub(super) waiters: BTreeSet<RuleLoc>,
    pub(super) urgency: Urgency,
    stage: Stage,
}

/// Two are the same only if their values are written the same: a function can tell `1.5` from `1.50`.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) function: FunctionId,
    pub(super) values: Arc<[Value]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    NotBefore(Instant),
    AtOnce,
    /// At once, and no earlier verdict will do, nor a call that has begun: the host has invalidated them.
    Afresh,
}

#[derive(Clone, Copy)]
enum Stage {
    Debouncing(Instant),
    Queued,
    Running { since: Instant },
}

/// What a job came back with.
#[derive(Clone)]
pub(crate) struct Returned {
    pub(crate) reply: Reply,
    /// For a verdict from a shared store, how much longer it holds.
    pub(crate) cached_for: Option<Duration>,
}

impl Jobs {
    fn table(&mut self) -> &mut Table {
        self.0.get_or_insert_default()
    }

    /// Ends an evaluation: the rule stops waiting for the questions that it did not need again.
    pub(super) fn drop_unneeded(&mut self, rule: RuleLoc, inquiry: &mut Inquiry) {
        inquiry.sweep(|question| self.table().leave(rule, &question.answer));
    }

    /// Answers the new questions that need no call, and says whether there were any.
    pub(super) fn answer_known(&mut self, inquiry: &mut Inquiry, host: &dyn Host, now: Option<Instant>) -> bool {
        let mut has_answered = false;
        for question in inquiry.unasked() {
            let refusal = || host.refusal(question.function.id, &question.values, now?).map(Answer::Failed);
            if let Some(answer) = self.table().recall(question, now).map(Answer::Given).or_else(refusal) {
                question.answer = answer;
                has_answered = true;
            }
        }
        has_answered
    }

    /// Makes the question await a job, in place of any that it has: one that is making the same call, or a new one.
    pub(super) fn ask(&mut self, rule: RuleLoc, question: &mut Question, urgency: Urgency) {
        let table = self.table();
        table.leave(rule, &question.answer);
        let call = Call { function: question.function.id, values: question.values.clone() };
        let can_join =
            |id: &JobId| urgency != Urgency::Afresh || !matches!(table.open[id].stage, Stage::Running { .. });
        let id = match table.by_call.get(&call).copied().filter(can_join) {
            Some(id) => id,
            None => table.add(call, urgency),
        };
        table.join(id, rule, urgency);
        question.answer = Answer::Awaited(id);
    }

    pub(super) fn forget_answers(&mut self, function: FunctionId) {
        self.table().memory.remove(&function);
    }

    /// Ends every debounce wait.
    pub(super) fn skip_debounce(&mut self) {
        if let Some(table) = &mut self.0 {
            table.queue_until(None);
        }
    }

    /// When the next debounce wait ends. [`Self::start_next`] then starts its job.
    pub(super) fn deadline(&self) -> Option<Instant> {
        self.0.as_ref()?.debouncing.first().map(|(due, _)| *due)
    }

    /// The oldest job that is waiting or running.
    #[inline]
    pub(super) fn first_open(&self) -> Option<JobId> {
        self.0.as_ref()?.open.keys().next().copied()
    }

    pub(super) fn is_open(&self, id: JobId) -> bool {
        self.0.as_ref().is_some_and(|table| table.open.contains_key(&id))
    }

    /// The next job to run, unless `most_running` do already.
    pub(super) fn start_next(&mut self, now: Instant, most_running: usize) -> Option<(JobId, &OpenJob)> {
        let table = self.0.as_mut()?;
        table.queue_until(Some(now));
        if table.open.len() - table.debouncing.len() - table.queued.len() >= most_running {
            return None;
        }
        let id = table.queued.pop_first()?;
        let job = table.open.get_mut(&id)?;
        job.stage = Stage::Running { since: now };
        Some((id, job))
    }

    /// Ends a job, and gives its answer with the rules that wait for it. `None` if it was cancelled meanwhile.
    pub(super) fn finish(
        &mut self,
        id: JobId,
        result: Result<Returned, Text>,
        host: &dyn Host,
        now: Option<Instant>,
        most_remembered: usize,
    ) -> Option<(Answer, BTreeSet<RuleLoc>)> {
        let table = self.table();
        // An invalidation has started the same call again, whose answer this one must not displace.
        let is_outdated = table.open.get(&id).is_some_and(|job| table.by_call.get(&job.call) != Some(&id));
        let job = table.close(id)?;
        let returned = match result {
            Ok(returned) => returned,
            Err(cause) => return Some((Answer::Failed(cause), job.waiters)),
        };
        let cache = host.timing(job.call.function).cache;
        let received = job.received(returned, cache, now);
        if !cache.is_off() && !is_outdated {
            table.remember(job.call, received.clone(), most_remembered);
        }
        Some((Answer::Given(received), job.waiters))
    }

    pub(super) fn call_state(&self, answer: &Answer) -> CallState {
        let stage = |id| Some(self.0.as_ref()?.open.get(id)?.stage);
        match answer {
            Answer::Given(_) => CallState::Answered,
            Answer::Failed(_) => CallState::Failed,
            Answer::Unasked => CallState::Queued,
            Answer::Awaited(id) => match stage(id) {
                Some(Stage::Running { .. }) => CallState::Running,
                Some(Stage::Debouncing(_)) => CallState::Debouncing,
                Some(Stage::Queued) | None => CallState::Queued,
            },
        }
    }
}

impl Table {
    fn add(&mut self, call: Call, urgency: Urgency) -> JobId {
        self.made += 1;
        let id = self.made;
        self.by_call.insert(call.clone(), id);
        let stage = self.enqueue(id, urgency);
        self.open.insert(id, OpenJob { call, waiters: BTreeSet::new(), urgency, stage });
        id
    }

    /// A job starts as soon as any of its waiters wants.
    fn join(&mut self, id: JobId, rule: RuleLoc, urgency: Urgency) {
        let Some(mut job) = self.open.remove(&id) else { return };
        job.waiters.insert(rule);
        if let Stage::Debouncing(due) = job.stage
            && !matches!(urgency, Urgency::NotBefore(wanted) if wanted >= due)
        {
            self.debouncing.remove(&(due, id));
            job.stage = self.enqueue(id, urgency);
        }
        if urgency == Urgency::Afresh {
            job.urgency = urgency;
        }
        self.open.insert(id, job);
    }

    fn enqueue(&mut self, id: JobId, urgency: Urgency) -> Stage {
        if let Urgency::NotBefore(due) = urgency {
            self.debouncing.insert((due, id));
            return Stage::Debouncing(due);
        }
        self.queued.insert(id);
        Stage::Queued
    }

    fn leave(&mut self, rule: RuleLoc, answer: &Answer) {
        let Answer::Awaited(id) = answer else { return };
        let Some(job) = self.open.get_mut(id) else { return };
        job.waiters.remove(&rule);
        if job.waiters.is_empty() {
            self.close(*id);
        }
    }

    fn close(&mut self, id: JobId) -> Option<OpenJob> {
        let job = self.open.remove(&id)?;
        if self.by_call.get(&job.call) == Some(&id) {
            self.by_call.remove(&job.call);
        }
        self.queued.remove(&id);
        if let Stage::Debouncing(due) = job.stage {
            self.debouncing.remove(&(due, id));
        }
        Some(job)
    }

    /// Queues the jobs whose wait is over at `limit`, or with none, all.
    fn queue_until(&mut self, limit: Option<Instant>) {
        while let Some(&(_, id)) = self.debouncing.first().filter(|(due, _)| limit.is_none_or(|limit| *due <= limit)) {
            self.debouncing.pop_first();
            self.queued.insert(id);
            self.open.entry(id).and_modify(|job| job.stage = Stage::Queued);
        }
    }

    fn recall(&mut self, question: &Question, now: Option<Instant>) -> Option<Received> {
        let memory = self.memory.get_mut(&question.function.id)?;
        let known = memory.iter().position(|(values, _)| Value::are_identical(values, &question.values))?;
        let (values, received) = memory.remove(known)?;
        if now.is_some_and(|now| received.has_expired(now)) {
            return None;
        }
        memory.push_back((values, received.clone()));
        Some(Received { is_cached: true, ..received })
    }

    fn remember(&mut self, call: Call, received: Received, most: usize) {
        let memory = self.memory.entry(call.function).or_default();
        memory.retain(|(values, _)| !Value::are_identical(values, &call.values));
        memory.push_back((call.values, received));
        if memory.len() > most {
            memory.pop_front();
        }
    }
}

impl OpenJob {
    fn received(&self, returned: Returned, cache: Cache, now: Option<Instant>) -> Received {
        let lifetime = returned.cached_for.or(cache.time_to_live());
        let took = match (self.stage, now) {
            (Stage::Running { since }, Some(now)) => now.saturating_duration_since(since),
            _ => Duration::ZERO,
        };
        Received {
            reply: returned.reply,
            took,
            is_cached: returned.cached_for.is_some(),
            expires: now.zip(lifetime).and_then(|(now, lifetime)| now.checked_add(lifetime)),
        }
    }
}

impl PartialEq for Call {
    fn eq(&self, other: &Self) -> bool {
        self.function == other.function && Value::are_identical(&self.values, &other.values)
    }
}

impl Eq for Call {}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.function, &self.values).hash(state);
    }
}

//! The tokio tasks of an instance: one for each call in flight, and one for the next end of a debounce.

use std::sync::{Arc, Weak};
use std::time::Instant;

use foldhash::HashMap;
use futures::FutureExt;
use futures::future::{AbortHandle, Abortable, BoxFuture};
use tokio::runtime::Handle;
use tracing::Instrument;

use super::Setup;
use super::driver::Shared;
use crate::engine::{Engine, Job, Returned};
use crate::expr::{JobId, Reply};
use crate::predicate::Call;
use crate::store::Verdicts;
use crate::value::Text;

/// Where an instance's slow work runs.
pub(super) struct Runner {
    runtime: Option<Handle>,
    scope: Text,
    verdicts: Option<Verdicts>,
    #[cfg(feature = "files")]
    pub(super) files: Option<crate::store::Files>,
}

#[derive(Default)]
pub(super) struct Running {
    calls: HashMap<JobId, AbortOnDrop>,
    timer: Option<(Instant, AbortOnDrop)>,
}

struct AbortOnDrop(AbortHandle);

type Task = BoxFuture<'static, ()>;

impl Runner {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            runtime: Handle::try_current().ok(),
            scope: setup.scope.clone(),
            verdicts: setup.verdicts.clone(),
            #[cfg(feature = "files")]
            files: setup.files.clone(),
        }
    }

    /// The call, with the instance's own store if it is the test of a file field.
    #[cfg(feature = "files")]
    fn with_files(&self, call: &Arc<Call>, form: &str) -> Option<Arc<Call>> {
        use crate::predicate::Work;

        let files = self.files.as_ref().filter(|_| matches!(call.work, Work::StoredFiles))?;
        Some(Arc::new(Call { work: Work::Predicate(files.predicate(form, &self.scope)), ..Call::clone(call) }))
    }

    /// A task that cannot be spawned is dropped, which its [`Unfinished`] reports.
    pub(super) fn spawn(&self, tasks: Vec<Task>) {
        for task in tasks {
            if let Some(runtime) = self.runtime.clone().or_else(|| Handle::try_current().ok()) {
                runtime.spawn(task);
            }
        }
    }
}

impl Running {
    /// Does what the engine asks. The tasks that it gives must be spawned, or dropped, outside the lock.
    pub(super) fn follow(&mut self, shared: &Arc<Shared>, engine: &mut Engine<'_>) -> Vec<Task> {
        let mut tasks = Vec::new();
        self.calls.retain(|id, _| engine.is_wanted(*id));
        while let Some(job) = engine.next_job() {
            let id = job.id;
            let Some(call) = shared.form.host.functions.call(job.function).cloned() else {
                engine.answer(id, Err("the form has no such function".into()));
                continue;
            };
            #[cfg(feature = "files")]
            let call =
                shared.runner.as_ref().and_then(|runner| runner.with_files(&call, shared.form.name())).unwrap_or(call);
            let sharing = shared.runner.as_ref().filter(|_| call.policy.cache.is_shared());
            let sharing =
                sharing.map(|runner| (runner.verdicts.clone().unwrap_or_else(Verdicts::local), runner.scope.clone()));
            let work = |unfinished: Unfinished| {
                perform(job, call, sharing).map(move |result| unfinished.finish(|engine| engine.answer(id, result)))
            };
            self.calls.insert(id, add_task(shared, &mut tasks, work));
        }
        // A timer that is early just wakes the engine for nothing, which is cheaper than a new task for each key.
        match engine.deadline() {
            Some(deadline)
                if self.timer.as_ref().is_some_and(|(set, _)| *set <= deadline && Some(*set) > engine.now) => {}
            Some(deadline) => {
                let wait = |unfinished: Unfinished| async move {
                    tokio::time::sleep_until(deadline.into()).await;
                    unfinished.finish(|engine| engine.now = engine.now.max(Some(deadline)));
                };
                self.timer = Some((deadline, add_task(shared, &mut tasks, wait)));
            }
            None => self.timer = None,
        }
        tasks
    }
}

/// Adds a task that runs `work` until the handle that is returned is dropped.
fn add_task<F>(shared: &Arc<Shared>, tasks: &mut Vec<Task>, work: impl FnOnce(Unfinished) -> F) -> AbortOnDrop
where
    F: Future<Output = ()> + Send + 'static,
{
    let (abort, registration) = AbortHandle::new_pair();
    let work = work(Unfinished { shared: Arc::downgrade(shared), abort: abort.clone() });
    tasks.push(Abortable::new(work, registration).map(drop).boxed());
    AbortOnDrop(abort)
}

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

async fn perform(job: Job, call: Arc<Call>, sharing: Option<(Verdicts, Text)>) -> Result<Returned, Text> {
    let span = tracing::info_span!("slow_call", path = %job.path, predicate = %call.name, outcome = tracing::field::Empty, elapsed_ms = tracing::field::Empty);
    let mut trace = Trace { span: span.clone(), started: tokio::time::Instant::now(), outcome: "cancelled" };
    let answer = async {
        match &sharing {
            Some((verdicts, scope)) => {
                verdicts.ask(call.clone(), scope, job.values.clone(), job.is_fresh).boxed().await
            }
            None => call.run(&job.values).await.map(|reply| Returned { reply, cached_for: None }),
        }
    };
    let result = answer.instrument(span.clone()).await;
    trace.outcome = match &result {
        Ok(Returned { reply: Reply::Issues(issues), .. }) if issues.iter().any(|issue| issue.is_error()) => "invalid",
        Ok(_) => "valid",
        Err(failure) => {
            // A predicate's own words may quote what it was given.
            let cause =
                if job.is_secret { "withheld, as the rule reads a password".into() } else { failure.to_string() };
            tracing::warn!(parent: &span, path = %job.path, cause, "a slow call failed");
            "failed"
        }
    };
    result.map_err(|failure| failure.to_string().into())
}

/// Completes a call's span however the call ends.
struct Trace {
    span: tracing::Span,
    started: tokio::time::Instant,
    outcome: &'static str,
}

impl Drop for Trace {
    fn drop(&mut self) {
        self.span.record("outcome", self.outcome).record("elapsed_ms", self.started.elapsed().as_millis() as u64);
        tracing::debug!(parent: &self.span, "a slow call ended");
    }
}

/// Makes sure that every `pending` ends, even if there is no runtime or it shuts down under a task.
struct Unfinished {
    shared: Weak<Shared>,
    abort: AbortHandle,
}

impl Unfinished {
    fn finish(mut self, change: impl FnOnce(&mut Engine<'_>)) {
        if let Some(shared) = std::mem::take(&mut self.shared).upgrade().filter(|_| !self.abort.is_aborted()) {
            shared.step(change);
        }
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        if let Some(shared) = self.shared.upgrade().filter(|_| !self.abort.is_aborted()) {
            const CAUSE: &str = "slow rules need a tokio runtime with timers, and there is none";
            tracing::warn!(cause = CAUSE, "a slow call failed");
            shared.step(|engine| engine.fail_all(CAUSE));
        }
    }
}

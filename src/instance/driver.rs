//! The lock around the engine, and what follows each of its steps.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::Waker;

use smallvec::SmallVec;

use super::jobs::{Runner, Running};
use super::search::Searches;
use super::setup::ReadClock;
use super::submit::Submitting;
use super::watch::Watchers;
use crate::engine::{Engine, Inspector, State};
use crate::error::lock;
use crate::form::Form;

/// What an instance's handles, streams and jobs share.
pub(super) struct Shared {
    pub(super) form: Form,
    /// Streams and jobs are not handles: they do not keep the instance working.
    pub(super) handles: AtomicUsize,
    /// `None` for a form without slow rules.
    pub(super) runner: Option<Box<Runner>>,
    /// `None` unless an expression reads it.
    pub(super) clock: Option<ReadClock>,
    pub(super) inner: Mutex<Inner>,
}

pub(super) struct Inner {
    pub(super) state: State,
    pub(super) watchers: Watchers,
    pub(super) running: Option<Box<Running>>,
    pub(super) submitting: Option<Box<Submitting>>,
    pub(super) searches: Option<Box<Searches>>,
    pub(super) is_closed: bool,
}

/// Woken once the lock is released, so that they need not wait for it.
pub(super) type Wakers = SmallVec<[Waker; 2]>;

impl Shared {
    #[inline]
    pub(super) fn engine<'a>(form: &'a Form, state: &'a mut State) -> Engine<'a> {
        let Form { plan, host } = form;
        Engine {
            plan,
            host: &host.functions,
            state,
            now: plan.has_slow_rules.then(|| tokio::time::Instant::now().into_std()),
        }
    }

    #[inline]
    pub(super) fn lock(&self) -> MutexGuard<'_, Inner> {
        lock(&self.inner)
    }

    #[inline]
    pub(super) fn inspector<'a>(&'a self, state: &'a State) -> Inspector<'a> {
        state.inspector(&self.form.host.functions)
    }

    /// Changes the engine, then starts and cancels its jobs, ends a submit that is ready, and wakes its subscribers.
    #[inline]
    pub(super) fn step<T>(self: &Arc<Self>, change: impl FnOnce(&mut Engine<'_>) -> T) -> T {
        self.step_with(|engine, _| change(engine))
    }

    #[inline]
    pub(super) fn step_with<T>(
        self: &Arc<Self>,
        change: impl FnOnce(&mut Engine<'_>, &mut Option<Box<Submitting>>) -> T,
    ) -> T {
        let mut guard = self.lock();
        let Inner { state, watchers, running, submitting, is_closed, .. } = &mut *guard;
        let mut engine = Self::engine(&self.form, state);
        let result = change(&mut engine, submitting);
        let tasks = running.as_mut().filter(|_| !*is_closed).map(|running| running.follow(self, &mut engine));
        if submitting.is_some() {
            Submitting::conclude(submitting, &mut engine);
        }
        let mut wakers = Wakers::new();
        watchers.collect(self, state, &mut wakers);
        drop(guard);
        while let Some(waker) = wakers.pop() {
            waker.wake();
        }
        if let Some((runner, tasks)) = self.runner.as_ref().zip(tasks) {
            runner.spawn(tasks);
        }
        result
    }

    /// Cancels all work and ends the streams.
    pub(super) fn close(&self) {
        let mut inner = self.lock();
        inner.is_closed = true;
        let (running, wakers) = (inner.running.take(), inner.watchers.take_all());
        drop(inner);
        drop(running);
        wakers.into_iter().for_each(Waker::wake);
    }
}

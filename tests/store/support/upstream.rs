use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use mannerly::prelude::*;
use mannerly::{Cache, Failure};
use tokio::sync::watch;

/// A slow service that says whether a name is free, and counts its calls.
#[derive(Clone, Default)]
pub(crate) struct Upstream(Arc<State>);

#[derive(Default)]
struct State {
    calls: AtomicUsize,
    running: AtomicUsize,
    is_held: watch::Sender<bool>,
    is_sick: AtomicBool,
    is_all_taken: AtomicBool,
}

struct Running(Upstream);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.0.running.fetch_sub(1, SeqCst);
    }
}

impl Upstream {
    /// It decides as a call begins, and answers once it is not held.
    pub(crate) fn predicate(&self) -> Predicate {
        let upstream = self.clone();
        predicate_async("free", move |name: String| {
            let state = upstream.0.clone();
            state.calls.fetch_add(1, SeqCst);
            state.running.fetch_add(1, SeqCst);
            let running = Running(upstream.clone());
            let is_free = name != "admin" && !state.is_all_taken.load(SeqCst);
            async move {
                let _running = running;
                state.is_held.subscribe().wait_for(|is_held| !is_held).await?;
                if state.is_sick.load(SeqCst) { Err(Failure::from("sick")) } else { Ok(is_free) }
            }
        })
        .timeout(super::PATIENCE)
    }

    pub(crate) fn shared_form(&self) -> Form {
        super::name_form(self.predicate().cache(Cache::shared().ttl(super::PATIENCE * 10)))
    }

    pub(crate) fn calls(&self) -> usize {
        self.0.calls.load(SeqCst)
    }

    pub(crate) async fn runs(&self, calls: usize) {
        super::eventually(&format!("{calls} calls ran"), async || self.0.running.load(SeqCst) == calls).await;
    }

    pub(crate) fn hold(&self, is_held: bool) {
        self.0.is_held.send_replace(is_held);
    }

    pub(crate) fn sicken(&self, is_sick: bool) {
        self.0.is_sick.store(is_sick, SeqCst);
    }

    pub(crate) fn take_every_name(&self) {
        self.0.is_all_taken.store(true, SeqCst);
    }
}

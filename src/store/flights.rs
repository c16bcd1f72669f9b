//! Merging identical calls in flight.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use foldhash::HashMap;
use futures::FutureExt;
use futures::future::{BoxFuture, Shared, WeakShared};

use crate::error::lock;

type Work<T> = BoxFuture<'static, (T, Ticket)>;
/// Under each key, at most one call for each patience.
type Table<T> = HashMap<String, Vec<Flight<T>>>;

struct Flight<T> {
    patience: Patience,
    work: WeakShared<Work<T>>,
    ticket: Ticket,
}

/// When a call gives up. It does so for all its askers at once, so only those who agree on this can share one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Patience {
    pub(super) timeout: Duration,
    pub(super) retries: u32,
}

/// The askers themselves drive a call, and the table holds it only weakly. So it is dropped with its last asker.
pub(super) struct Flights<T>(Arc<Mutex<Table<T>>>);

/// Says whether the host has invalidated a call since it began.
#[derive(Clone, Default)]
pub(super) struct Ticket(Arc<AtomicBool>);

/// Takes a call out of the table when it ends or is dropped.
struct Landing<T> {
    flights: Flights<T>,
    key: String,
    ticket: Ticket,
}

impl Ticket {
    pub(super) fn is_void(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }

    fn void(&self) {
        self.0.store(true, Ordering::Release);
    }
}

impl<T: Clone + Send + Sync + 'static> Flights<T> {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// Joins the call under `key` that has this patience, or starts one. A fresh one voids every call under `key`.
    pub(super) fn join<F>(
        &self,
        key: &str,
        patience: Patience,
        is_fresh: bool,
        start: impl FnOnce(Ticket) -> F,
    ) -> Shared<Work<T>>
    where
        F: Future<Output = T> + Send + 'static,
    {
        let mut table = lock(&self.0);
        let flights = table.entry(key.into()).or_default();
        if is_fresh {
            for flight in flights.drain(..) {
                flight.ticket.void();
            }
        }
        if let Some(at) = flights.iter().position(|flight| flight.patience == patience) {
            if let Some(work) = flights[at].work.upgrade() {
                return work;
            }
            // Its last asker has just left.
            flights.swap_remove(at);
        }
        let ticket = Ticket::default();
        let landing = Landing { flights: Self(self.0.clone()), key: key.into(), ticket: ticket.clone() };
        let work = start(ticket.clone()).map(move |result| (result, landing.finish())).boxed().shared();
        if let Some(work) = work.downgrade() {
            flights.push(Flight { patience, work, ticket });
        }
        work
    }

    pub(super) fn void(&self, key: &str) {
        for flight in lock(&self.0).remove(key).unwrap_or_default() {
            flight.ticket.void();
        }
    }
}

impl<T> Landing<T> {
    fn finish(self) -> Ticket {
        self.ticket.clone()
    }
}

impl<T> Drop for Landing<T> {
    fn drop(&mut self) {
        let mut table = lock(&self.flights.0);
        let Some(flights) = table.get_mut(&self.key) else { return };
        flights.retain(|flight| !Arc::ptr_eq(&flight.ticket.0, &self.ticket.0));
        if flights.is_empty() {
            table.remove(&self.key);
        }
    }
}

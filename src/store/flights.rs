//! Merging identical calls in flight.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use foldhash::HashMap;
use futures::FutureExt;
use futures::future::{BoxFuture, Shared, WeakShared};

use crate::error::lock;

type Work<T> = BoxFuture<'static, (T, Ticket)>;
type Table<T> = HashMap<String, (WeakShared<Work<T>>, Ticket)>;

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
}

impl<T: Clone + Send + Sync + 'static> Flights<T> {
    pub(super) fn new() -> Self {
        Self(Arc::default())
    }

    /// Joins the call under `key`, or starts one. A fresh one voids the call that was there, and takes its place.
    pub(super) fn join<F>(&self, key: &str, is_fresh: bool, start: impl FnOnce(Ticket) -> F) -> Shared<Work<T>>
    where
        F: Future<Output = T> + Send + 'static,
    {
        let mut table = lock(&self.0);
        match table.get(key) {
            Some((_, ticket)) if is_fresh => ticket.0.store(true, Ordering::Release),
            Some((flight, _)) => {
                if let Some(flight) = flight.upgrade() {
                    return flight;
                }
            }
            None => {}
        }
        let ticket = Ticket::default();
        let landing = Landing { flights: Self(self.0.clone()), key: key.into(), ticket: ticket.clone() };
        let flight = start(ticket.clone()).map(move |result| (result, landing.finish())).boxed().shared();
        table.extend(flight.downgrade().map(|weak| (key.into(), (weak, ticket))));
        flight
    }

    pub(super) fn void(&self, key: &str) {
        if let Some((_, ticket)) = lock(&self.0).remove(key) {
            ticket.0.store(true, Ordering::Release);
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
        if table.get(&self.key).is_some_and(|(_, ticket)| Arc::ptr_eq(&ticket.0, &self.ticket.0)) {
            table.remove(&self.key);
        }
    }
}

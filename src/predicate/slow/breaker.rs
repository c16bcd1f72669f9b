use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::Failure;
use crate::error::lock;

/// Spares an upstream that keeps failing, across every instance and every predicate that is given a clone of it.
///
/// After a run of failed tries it opens, and fields are `failed` at once with no call. After the pause one call
/// goes through as a probe: success closes the breaker, and failure opens it for another pause.
#[derive(Clone, Debug)]
pub struct CircuitBreaker(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    threshold: u32,
    pause: Duration,
    state: Mutex<State>,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Closed { failures: u32 },
    Open { since: Instant },
    Probing { opened: Instant },
}

/// Leave for one try. Dropped with no result, as by a cancelled call, it lets another call be the probe.
pub(crate) struct Admission<'a> {
    breaker: &'a Shared,
    is_probe: bool,
}

impl CircuitBreaker {
    /// Opens after `failures` failed tries in a row (at least one), and probes after `pause`.
    pub fn new(failures: u32, pause: Duration) -> Self {
        Self(Arc::new(Shared { threshold: failures, pause, state: Mutex::new(State::Closed { failures: 0 }) }))
    }

    pub(crate) fn refusal() -> Failure {
        Failure::permanent("the circuit breaker is open")
    }

    /// Whether the breaker is within its pause.
    pub(crate) fn is_open(&self, now: Instant) -> bool {
        matches!(*lock(&self.0.state), State::Open { since } if now.saturating_duration_since(since) < self.0.pause)
    }

    pub(crate) fn admit(&self, now: Instant) -> Result<Admission<'_>, Failure> {
        let mut state = lock(&self.0.state);
        match *state {
            State::Closed { .. } => Ok(Admission { breaker: &self.0, is_probe: false }),
            State::Open { since } if now.saturating_duration_since(since) >= self.0.pause => {
                *state = State::Probing { opened: since };
                Ok(Admission { breaker: &self.0, is_probe: true })
            }
            State::Open { .. } | State::Probing { .. } => Err(Self::refusal()),
        }
    }
}

impl Admission<'_> {
    pub(crate) fn record(mut self, succeeded: bool, now: Instant) {
        let mut state = lock(&self.breaker.state);
        *state = match *state {
            // A call from before the breaker opened says nothing about the upstream now.
            State::Open { .. } | State::Probing { .. } if !self.is_probe => *state,
            _ if succeeded => State::Closed { failures: 0 },
            State::Closed { failures } if failures + 1 < self.breaker.threshold => {
                State::Closed { failures: failures + 1 }
            }
            _ => State::Open { since: now },
        };
        self.is_probe = false;
    }
}

impl Drop for Admission<'_> {
    fn drop(&mut self) {
        if self.is_probe {
            let mut state = lock(&self.breaker.state);
            if let State::Probing { opened } = *state {
                *state = State::Open { since: opened };
            }
        }
    }
}

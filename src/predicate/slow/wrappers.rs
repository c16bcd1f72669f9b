//! The methods that set a slow call's policy, which predicates and lookups share.

use std::time::Duration;

use super::{CircuitBreaker, ConcurrencyLimit};
use crate::expr::{Cache, Expr, Op};
use crate::predicate::{Functions, Lookup, Predicate};

/// Adding more than this to an instant could overflow it.
const LONGEST_DEBOUNCE: Duration = Duration::from_secs(86_400);

macro_rules! wrappers {
    ($($type:ty),*) => {$(
        /// # Policies
        /// Each applies to every slow part. In whatever order they are written, they nest as: debounce, cache,
        /// retries, concurrency limit, circuit breaker, timeout, the call.
        impl $type {
            /// Waits until the values have rested for `wait`, at most a day. Opening and submitting skip the wait.
            /// What has no slow part becomes slow as a whole; otherwise the immediate parts stay immediate.
            #[must_use]
            pub fn debounce(self, wait: Duration) -> Self {
                self.deferred().map_calls(&|call| call.policy.debounce = wait.min(LONGEST_DEBOUNCE))
            }

            /// Gives up a try after `limit`. The default is 10 seconds.
            #[must_use]
            pub fn timeout(self, limit: Duration) -> Self {
                self.map_calls(&|call| call.policy.timeout = limit)
            }

            /// Tries up to `retries` more times after a failure, with a jittered backoff from 100 ms to 5 s.
            /// The default is none.
            #[must_use]
            pub fn retries(self, retries: u32) -> Self {
                self.map_calls(&|call| call.policy.retries = retries)
            }

            /// Sets how answers are remembered.
            #[must_use]
            pub fn cache(self, cache: Cache) -> Self {
                self.map_calls(&|call| call.policy.cache = cache)
            }

            /// Bounds the calls that run at once, across instances.
            #[must_use]
            pub fn concurrency_limit(self, limit: ConcurrencyLimit) -> Self {
                self.map_calls(&|call| call.policy.limit = Some(limit.clone()))
            }

            /// Stops calling an upstream that keeps failing.
            #[must_use]
            pub fn circuit_breaker(self, breaker: CircuitBreaker) -> Self {
                self.map_calls(&|call| call.policy.breaker = Some(breaker.clone()))
            }
        }
    )*};
}

wrappers!(Predicate, Lookup);

impl Predicate {
    /// The same predicate as a slow one.
    fn deferred(mut self) -> Self {
        Self { expr: deferred(&self.expr, &mut self.functions), ..self }
    }
}

/// Severity and parameters stay outside the call, so that they reach the issue of a call that has failed too.
fn deferred(expr: &Expr, functions: &mut Functions) -> Expr {
    match expr.op() {
        _ if expr.is_slow() => expr.clone(),
        Op::Warning | Op::Param(..) => expr.map_args(|inner| deferred(inner, functions)),
        _ => functions.defer(expr.clone(), None),
    }
}

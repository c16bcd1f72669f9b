//! Predicates: tests of one value or several, immediate or slow.
//!
//! The functions here make the built-in ones. [`predicate`] and [`predicate_async`] make your own from a closure,
//! and [`AsyncPredicate`] from a type that holds state. A failure's issue code is the predicate's name.

mod alone;
mod arity;
mod builtins;
mod closure;
mod combine;
mod functions;
mod lookup;
#[cfg(feature = "json-schema")]
mod schema;
mod slow;
mod verdict;

pub use self::builtins::*;
pub use self::closure::{predicate, predicate_async};
pub use self::combine::{Predicate, not};
pub(crate) use self::functions::{Code, Functions};
pub use self::lookup::{Lookup, lookup, lookup_async};
#[cfg(feature = "json-schema")]
pub use self::schema::schema;
#[cfg(feature = "json-schema")]
pub(crate) use self::schema::to_json;
pub use self::slow::{AsyncPredicate, CircuitBreaker, ConcurrencyLimit, Failure};
pub(crate) use self::slow::{Call, Work};
pub use self::verdict::{Outcome, Verdict};
pub use crate::expr::{Cache, NumberSet, Status, Unit};
pub(crate) use crate::expr::{Reply, found};

//! Predicates: tests of one value or several, immediate or slow.
//!
//! The functions here make the built-in ones. [`predicate`] and [`predicate_async`] make your own from a closure,
//! and [`AsyncPredicate`] from a type that holds state. A failure's issue code is the predicate's name.

mod builtin;
mod closure;
mod evaluate;
mod inquiry;
mod inspect;
mod lookup;
mod slow;
mod status;
mod tree;
mod verdict;

#[cfg(feature = "web")]
pub(crate) use self::builtin::Comparison;
pub use self::builtin::constructors::*;
#[cfg(feature = "json-schema")]
pub use self::builtin::schema::schema;
#[cfg(feature = "json-schema")]
pub(crate) use self::builtin::schema::to_json;
pub(crate) use self::builtin::{Builtin, found};
pub use self::builtin::{NumberSet, Unit};
pub use self::closure::{predicate, predicate_async};
pub(crate) use self::evaluate::{Evaluation, Issues, mistyped};
pub(crate) use self::inquiry::{Answer, Inquiry, Question, Received};
pub(crate) use self::lookup::Source;
pub use self::lookup::{Lookup, lookup, lookup_async};
pub use self::slow::{AsyncPredicate, Cache, CircuitBreaker, ConcurrencyLimit, Failure};
pub(crate) use self::slow::{Call, Reply, Work};
pub use self::status::Status;
pub(crate) use self::tree::Test;
pub use self::tree::{Predicate, not};
pub use self::verdict::{Outcome, Verdict};

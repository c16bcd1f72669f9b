//! Slow leaves: what is called, the policy around the call, and one file for each mechanism.

mod breaker;
mod call;
mod failure;
mod limit;
mod retry;
mod wrappers;

use async_trait::async_trait;

pub use self::breaker::CircuitBreaker;
pub(crate) use self::call::{Call, Work};
pub use self::failure::Failure;
pub use self::limit::ConcurrencyLimit;
use super::Verdict;
use crate::value::Value;

/// A slow predicate that holds state, such as a connection pool. [`Predicate::from_async`] puts it to use.
///
/// ```
/// use mannerly::{AsyncPredicate, Failure, Predicate, Value, Verdict, async_trait};
///
/// struct NotReserved(Vec<String>);
///
/// #[async_trait]
/// impl AsyncPredicate for NotReserved {
///     fn name(&self) -> &str {
///         "not_reserved"
///     }
///
///     async fn test(&self, values: &[Value]) -> Result<Verdict, Failure> {
///         let name: String = values[0].deserialize()?;
///         Ok((!self.0.contains(&name)).into())
///     }
/// }
///
/// let check = Predicate::from_async(NotReserved(vec!["admin".into()]));
/// ```
///
/// [`Predicate::from_async`]: crate::Predicate::from_async
#[async_trait]
pub trait AsyncPredicate: Send + Sync + 'static {
    /// The issue code of a plain `false`, and the name in traces.
    fn name(&self) -> &str;

    /// What tells this predicate from others of its name, such as its arguments. It is part of the key under which
    /// verdicts are shared, so it must be the same on every server. The default is the name of the type.
    fn identity(&self) -> String {
        std::any::type_name::<Self>().to_owned()
    }

    /// Judges the values of the fields that the predicate is bound to, in their order.
    ///
    /// # Errors
    /// A [`Failure`] says that the values could not be checked, and makes the field `failed`.
    ///
    /// # Cancel safety
    /// The future is dropped at any `await` once its answer is no longer needed.
    async fn test(&self, values: &[Value]) -> Result<Verdict, Failure>;
}

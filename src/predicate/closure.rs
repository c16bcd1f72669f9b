//! Predicates made from closures with typed inputs.

use std::marker::PhantomData;
use std::sync::Arc;

use async_trait::async_trait;
use serde::de::DeserializeOwned;

use super::arity::arity;
use super::{AsyncPredicate, Call, Code, Failure, Predicate, Verdict};
use crate::Error;
use crate::value::{Text, Value};

/// An immediate predicate from a closure, with `name` as its issue code.
///
/// The closure takes a [`Value`] or any owned deserializable type: `String`, not `&str`. Bound to several fields it
/// takes a tuple or a `Vec`. A value that does not convert is invalid without a call, so take an `Option` to see
/// absent values. A `Value` keeps decimals and dates as such, also inside another type, except under serde's
/// `flatten`, `untagged` or `tag`.
///
/// It answers with whatever converts to a [`Verdict`]. A plain `false` reads "This value is not valid", unless the
/// predicate has a [`message`](Predicate::message) or the form's catalogs have one with `name` as its id.
///
/// It runs inside the edit, under the instance's lock: keep it quick, and do not call the instance from it.
///
/// ```
/// use mannerly::prelude::*;
///
/// let fits = predicate("fits", |(guests, beds): (u32, u32)| guests <= beds);
/// assert_eq!(fits.test_now([3, 2]).issues()[0].code(), "fits");
/// ```
pub fn predicate<T, V>(name: &str, test: impl Fn(T) -> V + Send + Sync + 'static) -> Predicate
where
    T: DeserializeOwned + 'static,
    V: Into<Verdict>,
{
    let judge = move |values: &[Value]| typed(values).map_or(false.into(), |input| test(input).into());
    Predicate::of_code(name, Code::Predicate(Arc::new(judge), arity::<T>()))
}

/// A slow predicate from an async closure, which takes its input as in [`predicate`].
///
/// An error makes the field `failed`. The future is dropped when its answer is no longer needed.
///
/// ```
/// use std::time::Duration;
/// use mannerly::prelude::*;
///
/// async fn is_free(name: String) -> std::io::Result<bool> {
///     Ok(name != "admin")
/// }
///
/// let free = predicate_async("username_free", is_free).debounce(Duration::from_millis(300));
/// ```
///
/// The future owns what it uses, so clone shared state for each call. An `async` block cannot declare its error
/// type: name it in the last `Ok`. With [`Failure`] there, `?` takes any error.
///
/// ```
/// use std::sync::Arc;
/// use mannerly::prelude::*;
/// # struct Users;
/// # impl Users { async fn exists(&self, _: &str) -> std::io::Result<bool> { Ok(false) } }
///
/// let users = Arc::new(Users);
/// let free = predicate_async("username_free", move |name: String| {
///     let users = users.clone();
///     async move { Ok::<_, Failure>(!users.exists(&name).await?) }
/// });
/// ```
pub fn predicate_async<T, F, V, E>(name: &str, test: impl Fn(T) -> F + Send + Sync + 'static) -> Predicate
where
    T: DeserializeOwned + 'static,
    F: Future<Output = Result<V, E>> + Send + 'static,
    V: Into<Verdict>,
    E: Into<Failure>,
{
    let state_bytes = size_of_val(&test);
    let call = Call::of_predicate(Closure { name: name.into(), test, input: PhantomData }, state_bytes);
    Predicate::of_call(call.taking::<T>())
}

struct Closure<T, C> {
    name: Text,
    test: C,
    input: PhantomData<fn(T)>,
}

#[async_trait]
impl<T, C, F, V, E> AsyncPredicate for Closure<T, C>
where
    T: DeserializeOwned + 'static,
    C: Fn(T) -> F + Send + Sync + 'static,
    F: Future<Output = Result<V, E>> + Send + 'static,
    V: Into<Verdict>,
    E: Into<Failure>,
{
    fn name(&self) -> &str {
        &self.name
    }

    async fn test(&self, values: &[Value]) -> Result<Verdict, Failure> {
        let Ok(answer) = typed(values).map(&self.test) else { return Ok(false.into()) };
        answer.await.map(Into::into).map_err(Into::into)
    }
}

/// One value as `T`, or several as a sequence.
pub(super) fn typed<T: DeserializeOwned + 'static>(values: &[Value]) -> Result<T, Error> {
    match values {
        [one] => one.deserialize(),
        several => Value::List(several.iter().collect()).deserialize(),
    }
}

#[cfg(feature = "tower")]
impl Predicate {
    /// A slow predicate from a [`Service`](tower_service::Service), which takes its request as in [`predicate`].
    ///
    /// Each call waits for a clone of the service to be ready, within the predicate's timeout.
    pub fn from_service<T, S>(name: &str, service: S) -> Self
    where
        T: DeserializeOwned + Send + 'static,
        S: tower_service::Service<T, Response: Into<Verdict>, Error: Into<Failure>, Future: Send>
            + Clone
            + Send
            + Sync
            + 'static,
    {
        predicate_async(name, move |request: T| {
            let mut service = service.clone();
            async move {
                std::future::poll_fn(|context| service.poll_ready(context)).await.map_err(Into::<Failure>::into)?;
                service.call(request).await.map_err(Into::<Failure>::into)
            }
        })
    }
}

use std::fmt;
use std::sync::Arc;

use futures::FutureExt;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::closure::typed;
use super::{Call, Failure, Work};
use crate::value::{Text, Value};

/// A function of some fields that gives a value: a computed field's, or the list of a field's options.
///
/// A slow one is debounced, cached and cancelled like a slow predicate.
#[derive(Clone)]
pub struct Lookup(pub(crate) Source);

#[derive(Clone)]
pub(crate) enum Source {
    Immediate(Text, Arc<Function>),
    Slow(Arc<Call>),
    #[cfg_attr(not(feature = "http"), expect(dead_code, reason = "only a remote lookup can be unsound"))]
    Refused(String),
}

type Function = dyn Fn(&[Value]) -> Result<Value, Failure> + Send + Sync;

/// An immediate lookup from a closure, which takes its input as in [`predicate`](super::predicate).
///
/// Where the input does not convert, as when a field is still absent, the result is absent without a call.
pub fn lookup<T, R>(name: &str, function: impl Fn(T) -> R + Send + Sync + 'static) -> Lookup
where
    T: DeserializeOwned + 'static,
    R: Serialize,
{
    let run = move |values: &[Value]| typed(values).map_or(Ok(Value::Absent), |input| to_value(&function(input)));
    Lookup(Source::Immediate(name.into(), Arc::new(run)))
}

/// A slow lookup from an async closure, which takes its input as in [`lookup`]. An error makes the field `failed`.
///
/// Write the closure as for [`predicate_async`](super::predicate_async).
pub fn lookup_async<T, F, R, E>(name: &str, function: impl Fn(T) -> F + Send + Sync + 'static) -> Lookup
where
    T: DeserializeOwned + 'static,
    F: Future<Output = Result<R, E>> + Send + 'static,
    R: Serialize,
    E: Into<Failure>,
{
    let fetch = move |values: &[Value]| {
        let answer = typed(values).ok().map(&function);
        async move {
            let Some(answer) = answer else { return Ok(Value::Absent) };
            to_value(&answer.await.map_err(Into::<Failure>::into)?)
        }
        .boxed()
    };
    let mut call = Call::new(name, Work::Lookup(Arc::new(fetch)));
    call.accepts = Arc::new(|values| typed::<T>(values).is_ok());
    Lookup(Source::Slow(Arc::new(call)))
}

fn to_value(result: &impl Serialize) -> Result<Value, Failure> {
    Value::from_serde(result).map_err(Failure::permanent)
}

impl Lookup {
    pub(super) fn map_calls(&self, change: &dyn Fn(&mut Call)) -> Self {
        if let Source::Slow(call) = &self.0 { Self(Source::Slow(call.changed(change))) } else { self.clone() }
    }

    /// The same lookup as a slow one.
    pub(super) fn deferred(self) -> Self {
        let Source::Immediate(name, function) = self.0 else { return self };
        let fetch = move |values: &[Value]| std::future::ready(function(values)).boxed();
        Self(Source::Slow(Arc::new(Call::new(&name, Work::Lookup(Arc::new(fetch))))))
    }

    pub(crate) fn call(&self) -> Option<&Call> {
        if let Source::Slow(call) = &self.0 { Some(call) } else { None }
    }

    pub(crate) fn is_slow(&self) -> bool {
        matches!(self.0, Source::Slow(_))
    }

    /// Why the lookup cannot be used, if it cannot.
    pub(crate) fn refusal(&self) -> Option<&str> {
        match &self.0 {
            Source::Refused(cause) => Some(cause),
            Source::Slow(call) if call.policy.cache.is_shared() => Some("only a predicate's verdicts can be shared"),
            _ => None,
        }
    }
}

/// Writes the lookup's name.
impl fmt::Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Immediate(name, _) => name.fmt(f),
            Source::Slow(call) => call.name.fmt(f),
            Source::Refused(_) => f.write_str("refused"),
        }
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

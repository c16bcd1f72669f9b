use std::fmt;
use std::sync::Arc;

use futures::FutureExt;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::arity::arity;
use super::closure::typed;
use super::{Call, Code, Failure, Functions, Work};
use crate::expr::{Expr, Op};
use crate::value::Value;

/// A function of some fields that gives a value: a computed field's, or the list of a field's options.
///
/// A slow one is debounced, cached and cancelled like a slow predicate.
#[derive(Clone)]
pub struct Lookup {
    /// One node, which gets its arguments when it is bound to fields.
    pub(crate) expr: Expr,
    pub(crate) functions: Functions,
}

/// An immediate lookup from a closure, which takes its input as in [`predicate`](super::predicate).
///
/// Where the input does not convert, as when a field is still absent, the result is absent without a call.
pub fn lookup<T, R>(name: &str, function: impl Fn(T) -> R + Send + Sync + 'static) -> Lookup
where
    T: DeserializeOwned + 'static,
    R: Serialize,
{
    let run = move |values: &[Value]| typed(values).map_or(Ok(Value::Absent), |input| to_value(&function(input)));
    let mut functions = Functions::default();
    let function = functions.add_named(name, Code::Lookup(Arc::new(run), arity::<T>()));
    Lookup { expr: Op::LookUp(function).into(), functions }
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
    Lookup::of_call(Call::new(name, Work::Lookup(Arc::new(fetch))).taking::<T>())
}

fn to_value(result: &impl Serialize) -> Result<Value, Failure> {
    Value::from_serde(result).map_err(Failure::permanent)
}

impl Lookup {
    pub(crate) fn of_call(call: Call) -> Self {
        let mut functions = Functions::default();
        Self { expr: Op::SlowLookUp(functions.add_call(call)).into(), functions }
    }

    pub(super) fn map_calls(mut self, change: &dyn Fn(&mut Call)) -> Self {
        Self { expr: self.functions.change_calls(&self.expr, change), ..self }
    }

    /// The lookup as it answers a [`Search`](crate::Search), which a service is asked in a way of its own.
    pub(crate) fn searching(self) -> Self {
        let work = self.functions.calls_of(&self.expr).find_map(|call| call.as_search.clone());
        match work {
            None => self,
            Some(Err(cause)) => Self { expr: Expr::refused(cause), functions: Functions::default() },
            Some(Ok(work)) => self.map_calls(&|call| {
                call.work = work.clone();
                call.accepts = Arc::new(|_| true);
            }),
        }
    }

    /// The same lookup as a slow one.
    pub(super) fn deferred(self) -> Self {
        let Op::LookUp(lookup) = self.expr.op() else { return self };
        let Some(Code::Lookup(function, arity)) = self.functions.get(lookup.id).cloned() else { return self };
        let fetch = move |values: &[Value]| std::future::ready(function(values)).boxed();
        Self::of_call(Call { arity, ..Call::new(&lookup.name, Work::Lookup(Arc::new(fetch))) })
    }
}

/// Writes the lookup's name.
impl fmt::Display for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.expr.fmt(f)
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

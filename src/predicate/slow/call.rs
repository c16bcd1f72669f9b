use std::any::{TypeId, type_name};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use futures::FutureExt;
use futures::future::BoxFuture;
use serde::de::DeserializeOwned;
use tokio::time::Instant;

use super::retry::with_retries;
use super::{AsyncPredicate, CircuitBreaker, ConcurrencyLimit, Failure};
use crate::error::panic_message;
use crate::expr::{Cache, Inquiry, Reply};
use crate::predicate::Predicate;
use crate::predicate::arity::arity;
use crate::predicate::closure::typed;
use crate::value::{Text, Value};

/// One slow leaf of a predicate, or a slow lookup.
#[derive(Clone)]
pub(crate) struct Call {
    pub(crate) name: Text,
    pub(crate) work: Work,
    pub(crate) policy: Policy,
    pub(crate) arguments: Vec<(Text, Value)>,
    /// Tells the calls of this process apart, whatever their names and policies.
    pub(crate) serial: u64,
    pub(crate) maker: Maker,
    /// How many values it takes to fill the placeholders of its URL, if it has any.
    pub(crate) values_in_url: usize,
    /// Whether these values take a call. If not, a predicate is invalid and a lookup absent, with no upstream asked.
    pub(crate) accepts: Arc<Accepts>,
    /// How many values it takes, if it is a closure that takes a tuple.
    pub(crate) arity: Option<usize>,
    /// What a service does in place of `work` if it is asked for a search, or why it cannot be.
    pub(crate) as_search: Option<Result<Work, &'static str>>,
}

#[derive(Clone)]
pub(crate) enum Work {
    Predicate(Arc<dyn AsyncPredicate>),
    /// An immediate predicate that was debounced.
    Deferred(Predicate),
    Lookup(Arc<Fetch>),
    /// Whether uploads are in the store. The driver puts a predicate in its place, since the store is the instance's.
    StoredFiles,
}

/// Calls with one identity are sure to be the same predicate only if they have the same maker too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Maker {
    /// It states an identity of its own.
    Declared,
    /// It is code that holds nothing.
    Code(TypeId),
    /// It holds something that its identity does not show. This is its serial.
    Opaque(u64),
}

type Accepts = dyn Fn(&[Value]) -> bool + Send + Sync;
type Fetch = dyn Fn(&[Value]) -> BoxFuture<'static, Result<Value, Failure>> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Policy {
    pub(crate) debounce: Duration,
    pub(crate) timeout: Duration,
    pub(crate) retries: u32,
    pub(crate) cache: Cache,
    pub(crate) limit: Option<ConcurrencyLimit>,
    pub(crate) breaker: Option<CircuitBreaker>,
}

impl Predicate {
    /// A slow predicate from your own implementation of [`AsyncPredicate`].
    pub fn from_async(predicate: impl AsyncPredicate) -> Self {
        let state_bytes = size_of_val(&predicate);
        Self::of_call(Call::of_predicate(predicate, state_bytes))
    }
}

impl Call {
    pub(crate) fn new(name: &str, work: Work) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        Self {
            name: name.into(),
            work,
            policy: Policy {
                debounce: Duration::ZERO,
                timeout: Duration::from_secs(10),
                retries: 0,
                cache: Cache::default(),
                limit: None,
                breaker: None,
            },
            arguments: Vec::new(),
            serial,
            maker: Maker::Opaque(serial),
            values_in_url: 0,
            accepts: Arc::new(|_| true),
            arity: None,
            as_search: None,
        }
    }

    /// `state_bytes` is the size of what the host's code holds.
    pub(in crate::predicate) fn of_predicate<P: AsyncPredicate>(predicate: P, state_bytes: usize) -> Self {
        let predicate = Arc::new(predicate);
        let mut call = Self::new(predicate.name(), Work::Predicate(predicate.clone()));
        if predicate.identity() != type_name::<P>() {
            call.maker = Maker::Declared;
        } else if state_bytes == 0 {
            call.maker = Maker::Code(TypeId::of::<P>());
        }
        call
    }

    /// The call of a closure whose input is a `T`.
    pub(in crate::predicate) fn taking<T: DeserializeOwned + 'static>(self) -> Self {
        Self { accepts: Arc::new(|values| typed::<T>(values).is_ok()), arity: arity::<T>(), ..self }
    }

    /// The name, identity and arguments, which are the same on every server.
    pub(crate) fn identity(&self) -> String {
        let own = match &self.work {
            Work::Predicate(predicate) => predicate.identity(),
            Work::Deferred(predicate) => predicate.to_string(),
            Work::Lookup(_) | Work::StoredFiles => String::new(),
        };
        serde_json::json!([self.name, own, self.arguments]).to_string()
    }

    /// Why the call must not be given a password, if it must not.
    pub(crate) fn leak(&self) -> Option<&'static str> {
        if self.values_in_url > 0 {
            return Some("it would put a password in a URL");
        }
        self.policy.cache.is_shared().then_some("it would share the verdicts on a password")
    }

    /// Why the call cannot do with `given` values, if it cannot.
    pub(crate) fn shortfall(&self, given: usize) -> Option<String> {
        let Self { name, values_in_url: needed, .. } = self;
        (*needed > given)
            .then(|| format!("the URL of `{name}` has the placeholder {{{}}}, but no such value", needed - 1))
    }

    /// Calls with the policy's wrappers, outermost first: retry, concurrency limit, circuit breaker, timeout.
    pub(crate) async fn run(&self, values: &[Value]) -> Result<Reply, Failure> {
        let tries = with_retries(self.policy.retries, self.policy.timeout, || self.attempt(values));
        // Around everything, because tokio's timers panic in a runtime that has none.
        unwinding(tries).await
    }

    async fn attempt(&self, values: &[Value]) -> Result<Reply, Failure> {
        let Policy { timeout, limit, breaker, .. } = &self.policy;
        // It would tell a breaker that the upstream is well.
        if breaker.is_some() && !(self.accepts)(values) {
            return self.perform(values).await;
        }
        // Not behind calls that still hang on the sick upstream.
        if breaker.as_ref().is_some_and(|breaker| breaker.is_open(Instant::now().into_std())) {
            return Err(CircuitBreaker::refusal());
        }
        let _permit = match limit {
            Some(limit) => limit.enter().await,
            None => None,
        };
        let admission = breaker.as_ref().map(|breaker| breaker.admit(Instant::now().into_std())).transpose()?;
        let timed = tokio::time::timeout(*timeout, unwinding(self.perform(values))).await;
        let result = timed.unwrap_or_else(|_| Err(format!("no answer within {timeout:?}").into()));
        if let Some(admission) = admission {
            admission.record(result.is_ok(), Instant::now().into_std());
        }
        result
    }

    async fn perform(&self, values: &[Value]) -> Result<Reply, Failure> {
        match &self.work {
            Work::Predicate(predicate) => {
                Ok(Reply::Issues(predicate.test(values).await?.into_issues(&self.name, values).into()))
            }
            Work::Lookup(fetch) => fetch(values).await.map(Reply::Value),
            Work::StoredFiles => Err(Failure::permanent("there is no store of files; give one with `Setup::files`")),
            Work::Deferred(predicate) => {
                let mut inquiry = Inquiry::default();
                let issues = predicate.outcome(values, &mut inquiry).issues;
                inquiry.fault.map_or(Ok(Reply::Issues(issues.into())), |cause| Err(Failure::permanent(cause.as_str())))
            }
        }
    }
}

async fn unwinding(call: impl Future<Output = Result<Reply, Failure>>) -> Result<Reply, Failure> {
    AssertUnwindSafe(call).catch_unwind().await.unwrap_or_else(|panic| Err(Failure::permanent(panic_message(&*panic))))
}

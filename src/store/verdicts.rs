use std::fmt;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use tokio::time::Instant;

use super::flights::{Flights, Patience, Ticket};
use super::key::{Hasher, hex};
use super::{LONGEST_TTL, MemoryStore, VerdictStore, bounded, entry};
use crate::BoxError;
use crate::engine::Returned;
use crate::form::Form;
use crate::predicate::{Call, CircuitBreaker, Failure, Reply, Work};
use crate::value::Value;

/// Where the verdicts of predicates with [`Cache::shared`](crate::Cache::shared) go. Make one for the process, and
/// give clones to [`Setup::verdicts`](crate::Setup::verdicts): identical calls in flight merge among its clones,
/// if their timeouts and retries are the same too.
///
/// A verdict's key is a hash of the scope, the values, and the predicate's name, identity and parameters. What a
/// closure has captured is not in it, so give that to [`Predicate::param`](crate::Predicate::param) as well.
#[derive(Clone)]
pub struct Verdicts {
    shared: Arc<Shared>,
    timeout: Duration,
}

struct Shared {
    store: Box<dyn VerdictStore>,
    /// Spares checks the timeout of a store that has just failed.
    breaker: CircuitBreaker,
    flights: Flights<Result<Answer, Failure>>,
}

#[derive(Clone)]
struct Answer {
    reply: Reply,
    /// For one from the store, its age and how much longer it lives there.
    stored: Option<(Duration, Duration)>,
}

#[derive(Clone)]
struct Question {
    call: Arc<Call>,
    values: Arc<[Value]>,
    key: String,
    secret: [u8; 32],
}

static LOCAL: LazyLock<Verdicts> = LazyLock::new(|| Verdicts::new(MemoryStore::default()));

/// How long an invalidation stays in the store to hold off the calls that began before it.
const INVALIDATION_TTL: Duration = Duration::from_secs(600);

/// How often an asker starts over because its call was invalidated. Every `pending` must end.
const MOST_RESTARTS: u32 = 3;

impl Verdicts {
    /// Shares verdicts through `store`.
    pub fn new(store: impl VerdictStore) -> Self {
        let breaker = CircuitBreaker::new(1, Duration::from_secs(1));
        let shared = Arc::new(Shared { store: Box::new(store), breaker, flights: Flights::new() });
        Self { shared, timeout: Duration::from_millis(250) }
    }

    /// The process's own 64 MiB of memory, which instances use unless they are given another. Here two predicates
    /// share verdicts only if one is a clone of the other.
    pub fn local() -> Self {
        LOCAL.clone()
    }

    /// How long a check waits for each call to the store: 250 ms by default. After a failure, checks pass the store
    /// by for a second, and then one of them tries it again.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Forgets what the shared predicates of `form` have said about `values` within `scope`, as when a name has just
    /// been taken. Give the clean values of one rule, in its order and as they were written: `1.50`, not `1.5`.
    /// The scope is `""` unless one was set.
    ///
    /// Calls in flight in this process start over, and those on other servers store nothing. An instance that has
    /// the verdict already keeps it until it expires, or until [`Instance::invalidate`](crate::Instance::invalidate).
    ///
    /// # Errors
    /// If the store is unavailable. The verdicts may then stay until they expire.
    ///
    /// # Cancel safety
    /// If it is dropped, only some of the verdicts may be forgotten.
    pub async fn invalidate<V: Into<Value>>(
        &self,
        form: &Form,
        scope: &str,
        values: impl IntoIterator<Item = V>,
    ) -> Result<(), BoxError> {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        let mut result = Ok(());
        for (call, kinds) in form.host.shared_calls.iter().filter(|(_, kinds)| kinds.len() == values.len()) {
            let typed = kinds.iter().zip(&values).map(|(kind, value)| kind.read(value).unwrap_or(value.clone()));
            let verdicts = self.serving(call);
            let Question { key, .. } = verdicts.question(call.clone(), scope, typed.collect());
            if result.is_ok() {
                result =
                    bounded(self.timeout, verdicts.shared.store.set(&key, &invalidation(), INVALIDATION_TTL)).await;
            }
            verdicts.shared.flights.void(&key);
        }
        result
    }

    /// Answers from a call in flight, the store or the predicate. A fresh answer comes from the predicate alone.
    pub(crate) async fn ask(
        &self,
        call: Arc<Call>,
        scope: &str,
        values: Arc<[Value]>,
        is_fresh: bool,
    ) -> Result<Returned, Failure> {
        let verdicts = self.serving(&call);
        let patience = Patience { timeout: call.policy.timeout, retries: call.policy.retries };
        let question = verdicts.question(call, scope, values);
        let mut restarts = 0;
        loop {
            let is_fresh = is_fresh && restarts == 0;
            let start = |ticket| verdicts.clone().answer(question.clone(), is_fresh, ticket);
            let (answer, ticket) = verdicts.shared.flights.join(&question.key, patience, is_fresh, start).await;
            if ticket.is_void() && restarts < MOST_RESTARTS {
                restarts += 1;
                continue;
            }
            let Answer { reply, stored } = answer?;
            let left = stored.map(|(age, left)| left.min(question.ttl().saturating_sub(age)));
            return Ok(Returned { reply, cached_for: if ticket.is_void() { Some(Duration::ZERO) } else { left } });
        }
    }

    /// An immediate predicate that was only debounced has no identity that another server would know.
    fn serving(&self, call: &Call) -> &Self {
        if matches!(call.work, Work::Deferred(_)) { &LOCAL } else { self }
    }

    fn question(&self, call: Arc<Call>, scope: &str, values: Arc<[Value]>) -> Question {
        let serial = if Arc::ptr_eq(&self.shared, &LOCAL.shared) { call.serial.to_string() } else { String::new() };
        let arguments = call.arguments.iter().map(|(_, value)| value);
        let hasher = Hasher::new("verdict 1").text(&call.identity()).values(arguments);
        let hasher = hasher.text(&serial).text(scope).values(&*values);
        Question {
            call,
            values,
            key: hex(&hasher.clone().text("key").finish()),
            secret: hasher.text("secret").finish(),
        }
    }

    async fn answer(self, question: Question, is_fresh: bool, ticket: Ticket) -> Result<Answer, Failure> {
        let (Question { call, values, key, secret }, ttl) = (&question, question.ttl());
        let (store, started) = (&self.shared.store, Instant::now());
        // The outer `None` is a store that did not answer.
        let seen = if is_fresh {
            let mark = invalidation();
            self.guarded(store.set(key, &mark, INVALIDATION_TTL)).await.map(|()| Some(mark))
        } else {
            let found = self.guarded(store.get(key)).await;
            if let Some(Some((entry, left))) = &found
                && let Some((issues, whole)) = entry::open(secret, entry, values)
                && let age = whole.saturating_sub(*left)
                && age < ttl
            {
                return Ok(Answer { reply: Reply::Issues(issues.into()), stored: Some((age, *left)) });
            }
            found.map(|found| found.map(|(entry, _)| entry))
        };
        let reply = call.run(values).await?;
        if let (Some(seen), Reply::Issues(issues)) = (seen, &reply)
            && !ticket.is_void()
            && started.elapsed() < INVALIDATION_TTL
            && ttl >= Duration::from_millis(1)
            && let Some(entry) = entry::seal(secret, issues, values, ttl)
        {
            self.guarded(store.replace(key, seen.as_deref(), &entry, ttl)).await;
        }
        Ok(Answer { reply, stored: None })
    }

    async fn guarded<T>(&self, call: impl Future<Output = Result<T, BoxError>>) -> Option<T> {
        let admission = self.shared.breaker.admit(Instant::now().into_std()).ok()?;
        let result = bounded(self.timeout, call).await;
        admission.record(result.is_ok(), Instant::now().into_std());
        result.inspect_err(|cause| tracing::warn!(%cause, "the store of verdicts is unavailable")).ok()
    }
}

impl Question {
    fn ttl(&self) -> Duration {
        self.call.policy.cache.time_to_live().unwrap_or_default().min(LONGEST_TTL)
    }
}

/// An entry that is no verdict, and that differs from whatever a call in flight has seen.
fn invalidation() -> Vec<u8> {
    getrandom::u64().unwrap_or_else(|_| fastrand::u64(..)).to_le_bytes().into()
}

impl fmt::Debug for Verdicts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Verdicts").field("timeout", &self.timeout).finish_non_exhaustive()
    }
}

//! Searching a field's options. A search bears on no status, so it runs beside the engine and not in it.

use std::sync::Arc;

use foldhash::HashMap;
use futures::FutureExt;
use futures::future::{AbortHandle, Abortable, BoxFuture, WeakShared};

use super::Instance;
use super::matching::matching;
use super::watch::{Seen, Subscription};
use crate::engine::{Loc, SearchSource, choices_in};
use crate::expr::{Expr, FunctionId, Host, Op, Open, Reply};
use crate::plan::Is;
use crate::predicate::Call;
use crate::spec::{Choice, Search};
use crate::value::Value;
use crate::{Error, ErrorKind};

const LONGEST_QUERY: usize = 256;

type Answer = BoxFuture<'static, Result<Value, String>>;

/// The searches of one instance that are under way.
#[derive(Default)]
pub(super) struct Searches {
    /// The latest of each field. One that has ended is aborted too.
    latest: HashMap<Loc, AbortHandle>,
    /// By lookup and request. A call lasts while some search waits for it.
    calls: HashMap<(FunctionId, Value), WeakShared<Answer>>,
}

struct AbortOnDrop(AbortHandle);

/// # Searching
impl Instance {
    /// Finds at most 50 of a field's options, with their values in the instance's converters.
    ///
    /// A field with [a search](crate::Field::options_by_search) asks its lookup, after that lookup's debounce, and
    /// identical calls merge. Listed options are matched by their labels, whatever the case and the accents.
    /// An inactive field has none.
    ///
    /// # Errors
    /// `cancelled` as soon as the field has a newer search, and `unavailable` if the lookup fails. Also if the field
    /// has no options, or the query is longer than 256 characters.
    ///
    /// # Cancel safety
    /// Dropping the future cancels its call, unless another search waits for that too.
    pub fn search(&self, path: impl AsRef<str>, query: &str) -> BoxFuture<'static, Result<Vec<Choice>, Error>> {
        let (abort, registration) = AbortHandle::new_pair();
        let begun = self.begin_search(path.as_ref(), query, &abort);
        let (instance, query, ending) = (self.clone(), query.to_owned(), AbortOnDrop(abort));
        async move {
            let _ending = ending;
            let found = Abortable::new(instance.find(&begun?, &query), registration).await;
            found.map_err(|_| Error::new(ErrorKind::Cancelled, "the field has a newer search"))?
        }
        .boxed()
    }

    /// Gives the field's path by row ids, which holds wherever its row moves meanwhile.
    fn begin_search(&self, path: &str, query: &str, abort: &AbortHandle) -> Result<String, Error> {
        if query.chars().count() > LONGEST_QUERY {
            return Err(Error::limit("the query", LONGEST_QUERY, "characters"));
        }
        let plan = &self.form().plan;
        let mut inner = self.shared.lock();
        let at = inner.state.locate(path)?;
        if !plan[at.field].is(Is::WITH_OPTIONS) {
            return Err(Error::bad_request(format!("`{path}` has no options to search")));
        }
        // Otherwise a field that a person cannot set would open its whole directory to them.
        if plan[at.field].is(Is::READONLY | Is::COMPUTED) && plan[at.field].has_search() {
            return Err(Error::new(ErrorKind::Readonly, format!("`{path}` is readonly")));
        }
        let path = self.shared.inspector(&inner.state).path_by_id(at).to_string();
        let latest = &mut inner.searches.get_or_insert_default().latest;
        latest.retain(|_, search| !search.is_aborted());
        let most = plan.limits.running_checks.max(1);
        if latest.len() >= most && !latest.contains_key(&at) {
            return Err(Error::limit("the number of searches", most, "at once"));
        }
        let older = latest.insert(at, abort.clone());
        drop(inner);
        if let Some(older) = older {
            older.abort();
        }
        Ok(path)
    }

    async fn find(&self, path: &str, query: &str) -> Result<Vec<Choice>, Error> {
        let unavailable = |cause: &str| {
            tracing::warn!(path, cause, "a search failed");
            Error::new(ErrorKind::Unavailable, format!("the options of `{path}` could not be searched"))
        };
        let (at, source) = self.search_source(path).await?;
        let source = source.ok_or_else(|| unavailable("what its options depend on has failed"))?;
        let found = match source {
            SearchSource::Listed(choices) => matching(&choices, query, self.form().messages(), &self.locale()),
            SearchSource::Lookup(lookup, values) => {
                let answer = self.ask(&lookup, Search::for_query(query, values)).await;
                let choices =
                    choices_in(&answer.map_err(|cause| unavailable(&cause))?, self.form().plan[at.field].kind_of_one());
                let choices = choices.ok_or_else(|| unavailable("it gave no list of options of the field's type"))?;
                choices.iter().take(Search::MOST_FOUND).cloned().collect()
            }
        };
        self.read(|inspector| Ok(inspector.converted(inspector.locate(path)?, found).to_vec()))
    }

    /// Waits while the options, or the values that they depend on, are pending. `None` if those have failed.
    async fn search_source(&self, path: &str) -> Result<(Loc, Option<SearchSource>), Error> {
        let mut steps = Subscription::to_form(&self.shared);
        let known = std::future::poll_fn(|context| {
            steps.poll(context, |inspector, _, _| {
                let source = inspector.locate(path).map(|at| (at, inspector.search_source(at)));
                let is_pending = matches!(source, Ok((_, Err(Open::Pending))));
                ((!is_pending).then_some(source), Seen::Other)
            })
        });
        let (at, source) = known.await.ok_or_else(|| Error::new(ErrorKind::Cancelled, "the instance has ended"))??;
        Ok((at, source.ok()))
    }

    async fn ask(&self, lookup: &Expr, request: Value) -> Result<Value, String> {
        let functions = &self.form().host.functions;
        let (Op::LookUp(function) | Op::SlowLookUp(function)) = lookup.op() else { return Ok(Value::Absent) };
        let Some(call) = functions.call(function.id).cloned() else {
            return functions.look_up(function.id, &[request]);
        };
        if tokio::runtime::Handle::try_current().is_err() {
            return Err("a slow search needs a tokio runtime, and there is none".into());
        }
        if !call.policy.debounce.is_zero() {
            tokio::time::sleep(call.policy.debounce).await;
        }
        let shared = {
            let mut inner = self.shared.lock();
            let calls = &mut inner.searches.get_or_insert_default().calls;
            let key = (function.id, request);
            let running = calls.get(&key).and_then(WeakShared::upgrade);
            running.unwrap_or_else(|| {
                let started = run(call, key.1.clone()).boxed().shared();
                // Each field has one search, so few of these can still be wanted.
                if calls.len() > 2 * self.form().limits().running_checks {
                    calls.clear();
                }
                calls.extend(started.downgrade().map(|weak| (key, weak)));
                started
            })
        };
        shared.await
    }
}

async fn run(call: Arc<Call>, request: Value) -> Result<Value, String> {
    match call.run(&[request]).await.map_err(|failure| failure.to_string())? {
        Reply::Value(answer) => Ok(answer),
        Reply::Issues(_) => Ok(Value::Absent),
    }
}

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

//! Predicates and option lists that an HTTP service answers.

mod address;
mod answer;
mod pool;
mod service;

use std::fmt;
use std::sync::Arc;

use futures::FutureExt;
use reqwest::Method;

pub(crate) use self::pool::Pool;
use self::service::Service;
use crate::expr::Expr;
use crate::predicate::{Call, Lookup, Predicate, Work};
use crate::value::Value;

const NAME: &str = "remote";

/// An HTTP service that judges values or lists options. It serves wherever a [`Predicate`] or a [`Lookup`] is
/// taken; convert it with `from` to set a debounce or another policy.
///
/// A predicate expects status 200 with `{"valid": BOOL}`, to which `message` (text) and `code` may be added. A
/// lookup expects 200 with `{"options": […]}`. Any other answer is a failure, and redirects are not followed.
/// Connection errors, timeouts, 429 and 5xx may be [retried](Predicate::retries), honouring `Retry-After`.
///
/// Clones share their connections. HTTPS trusts the system's certificates. The proxy variables of the environment
/// apply, except to loopback addresses. A bad URL, header or status is refused when the form is built.
///
/// ```
/// use std::time::Duration;
/// use mannerly::Remote;
/// use mannerly::prelude::*;
///
/// let free = Remote::get("https://api.example.org/users/{0}").valid_status([404]).invalid_status([200]);
/// let cities = Remote::post("https://api.example.org/cities").header("Authorization", "Bearer 123");
///
/// let form = Form::builder()
///     .field("username", Field::string().check(Predicate::from(free).debounce(Duration::from_millis(300))))
///     .field("country", Field::string())
///     .field("city", Field::string().options_from(["country"], cities))
///     .build()?;
/// # Ok::<(), mannerly::BuildError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Remote {
    method: Method,
    url: String,
    headers: Vec<(String, String)>,
    valid_status: Vec<u16>,
    invalid_status: Vec<u16>,
    answer_bytes: usize,
    pool: Pool,
}

impl Remote {
    /// Posts `{"values": […]}` as JSON, with an absent value as null. The URL may have placeholders as in
    /// [`get`](Self::get).
    pub fn post(url: impl Into<String>) -> Self {
        Self::new(Method::POST, url.into())
    }

    /// Gets `url`, in whose path and query values `{0}`, `{1}`… stand for the values.
    ///
    /// A value only ever fills its own place. One that cannot (`.`, `..` or nothing in a path) is invalid, or has no
    /// options, without a call. A form that would put a password in a URL is refused.
    pub fn get(url: impl Into<String>) -> Self {
        Self::new(Method::GET, url.into())
    }

    /// Adds a header to every call. Its value is kept out of errors, traces and `Debug` output.
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.push((name.into(), value.into()));
        self
    }

    /// Takes these statuses for valid, in place of an answer in JSON.
    pub fn valid_status(mut self, statuses: impl IntoIterator<Item = u16>) -> Self {
        self.valid_status.extend(statuses);
        self
    }

    /// Takes these statuses for invalid, whatever the body says.
    pub fn invalid_status(mut self, statuses: impl IntoIterator<Item = u16>) -> Self {
        self.invalid_status.extend(statuses);
        self
    }

    /// Sets the size past which an answer is a failure. The default is 1 MiB.
    pub fn answer_bytes(self, most: usize) -> Self {
        Self { answer_bytes: most, ..self }
    }

    /// Shares connections with every other service that is given this pool.
    #[cfg(feature = "definition")]
    pub(crate) fn pool(self, pool: Pool) -> Self {
        Self { pool, ..self }
    }

    fn new(method: Method, url: String) -> Self {
        Self {
            method,
            url,
            headers: Vec::new(),
            valid_status: Vec::new(),
            invalid_status: Vec::new(),
            answer_bytes: 1 << 20,
            pool: Pool::default(),
        }
    }

    fn into_call(self, work: impl FnOnce(Arc<Service>) -> Work) -> Result<Call, String> {
        let is_post = self.method == Method::POST;
        let service = Service::new(self).map_err(|cause| format!("`{NAME}` {cause}"))?;
        let service = Arc::new(service);
        let mut call = Call::new(NAME, work(service.clone()));
        call.values_in_url = service.values_needed();
        call.as_search =
            Some(if is_post { Ok(searching(service.clone())) } else { Err("a search needs the method POST") });
        call.accepts = Arc::new(move |values| service.can_send(values));
        Ok(call)
    }
}

fn searching(service: Arc<Service>) -> Work {
    Work::Lookup(Arc::new(move |values: &[Value]| {
        let (service, request) = (service.clone(), values.first().cloned().unwrap_or_default());
        async move { service.search(&request).await }.boxed()
    }))
}

impl From<Remote> for Predicate {
    fn from(remote: Remote) -> Self {
        let call = remote.into_call(|service| Work::Predicate(service));
        call.map_or_else(|cause| Self::of(Expr::refused(cause)), Self::of_call)
    }
}

/// While every input is absent or `""`, there are no options and no call is made.
impl From<Remote> for Lookup {
    fn from(remote: Remote) -> Self {
        let refused = |cause: String| Self { expr: Expr::refused(cause), functions: Default::default() };
        if !remote.valid_status.is_empty() || !remote.invalid_status.is_empty() {
            return refused(format!("`{NAME}` options take no `valid_status` or `invalid_status`"));
        }
        let call = remote.into_call(|service| {
            Work::Lookup(Arc::new(move |values: &[Value]| {
                let (service, values) = (service.clone(), values.to_vec());
                async move { service.options(&values).await }.boxed()
            }))
        });
        call.map_or_else(refused, |mut call| {
            let can_send = call.accepts;
            call.accepts =
                Arc::new(move |values| (values.is_empty() || !values.iter().all(Value::is_blank)) && can_send(values));
            Self::of_call(call)
        })
    }
}

/// Shows only the URL's origin and the headers' names, since the rest may hold a key.
impl fmt::Debug for Remote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote")
            .field("method", &self.method)
            .field("origin", &address::Address::parse(&self.url).ok().map(|address| address.origin))
            .field("headers", &self.headers.iter().map(|(name, _)| name).collect::<Vec<_>>())
            .field("valid_status", &self.valid_status)
            .field("invalid_status", &self.invalid_status)
            .finish_non_exhaustive()
    }
}

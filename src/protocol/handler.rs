//! What the host does with a submitted value, and what it answers.

use std::sync::Arc;

use futures::future::BoxFuture;

use crate::BoxError;
use crate::engine::Valid;
use crate::message::Issue;
use crate::value::{Path, Text, Value};

pub(crate) type Handler = Arc<dyn Fn(Valid) -> BoxFuture<'static, Result<Accepted, Rejected>> + Send + Sync>;

/// The host has taken a submission.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Accepted {
    pub(crate) reply: Value,
    pub(crate) redirect: Option<Text>,
}

impl Accepted {
    /// Success, and no more.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends the client this in place of the submitted value.
    pub fn reply(self, value: impl Into<Value>) -> Self {
        Self { reply: value.into(), ..self }
    }

    /// Sends the client on to this URL.
    pub fn redirect(self, url: impl Into<Text>) -> Self {
        Self { redirect: Some(url.into()), ..self }
    }
}

/// The host has not taken a submission. The client keeps its input.
///
/// Any error converts to one with `?`. That error goes to tracing, and the client hears only `unavailable`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Rejected {
    pub(crate) errors: Vec<(Path, Issue)>,
    pub(crate) cause: Option<String>,
}

impl Rejected {
    /// Puts an issue on a field, as when a unique index has refused the row. The empty path is the form.
    /// Paths use the entered names, and rows by index. A malformed path counts as the empty one.
    pub fn field(path: impl AsRef<str>, issue: Issue) -> Self {
        Self { errors: Vec::new(), cause: None }.and(path, issue)
    }

    /// Adds an issue on another field.
    pub fn and(mut self, path: impl AsRef<str>, issue: Issue) -> Self {
        self.errors.push((path.as_ref().parse().unwrap_or_default(), issue));
        self
    }

    /// The issues that the client hears of.
    pub(crate) fn issues(&self) -> Vec<(Path, Issue)> {
        self.cause.iter().map(|_| (Path::root(), Issue::unavailable())).chain(self.errors.iter().cloned()).collect()
    }
}

impl<E: Into<BoxError>> From<E> for Rejected {
    fn from(error: E) -> Self {
        Self { errors: Vec::new(), cause: Some(crate::Failure::from(error).to_string()) }
    }
}

/// The handler with the submitted files held from before it starts, so that none is swept from under a saved record.
/// With no handler of the host's, the client gets the value.
#[cfg(feature = "files")]
pub(crate) fn keeping(handler: Option<Handler>, files: crate::store::Files) -> Handler {
    Arc::new(move |valid| {
        let (handler, files) = (handler.clone(), files.clone());
        Box::pin(async move {
            let held = files.hold(&valid).await?.map_err(|gone| Rejected::field(gone, Issue::new("file")))?;
            let mut handling = match handler {
                Some(handler) => handler(valid),
                None => Box::pin(std::future::ready(Ok(Accepted::new().reply(valid.value())))),
            };
            // Kept until the files are seen to, since a graceful shutdown waits for it to be dropped.
            let result = handling.as_mut().await;
            if result.is_ok() {
                held.keep().await
            } else {
                held.release().await
            }
            result
        })
    })
}

/// Runs the handler in a task of its own, so that dropping the future does not cancel it. A panic is a failure.
pub(crate) fn run(handler: &Handler, valid: Valid) -> impl Future<Output = Result<Accepted, Rejected>> + Send + use<> {
    let handler = handler.clone();
    let work = async move {
        let result = handler(valid).await;
        if let Some(cause) = result.as_ref().err().and_then(|rejected| rejected.cause.as_deref()) {
            tracing::error!(cause, "the submit handler failed");
        }
        result
    };
    let task = tokio::runtime::Handle::try_current().map(|runtime| runtime.spawn(work));
    async move { task?.await? }
}

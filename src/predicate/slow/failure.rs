use std::fmt;
use std::time::Duration;

use crate::BoxError;

/// Why a slow call gave no answer. Any error converts to one with `?`, and may then be retried.
///
/// The cause goes to tracing and to the host, never to a client. Keep people's values out of it.
///
/// Since every error converts to it, it cannot implement [`Error`](std::error::Error) itself.
#[derive(Clone, Debug)]
pub struct Failure {
    cause: String,
    pub(super) retry: Retry,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Retry {
    WithBackoff,
    After(Duration),
    Never,
}

impl Failure {
    /// A failure that another try would not mend.
    pub fn permanent(cause: impl Into<BoxError>) -> Self {
        Self { retry: Retry::Never, ..cause.into().into() }
    }

    /// A failure that may be tried again after `wait`. A wait longer than the timeout ends the tries.
    pub fn retry_after(cause: impl Into<BoxError>, wait: Duration) -> Self {
        Self { retry: Retry::After(wait), ..cause.into().into() }
    }
}

impl<E: Into<BoxError>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error: BoxError = error.into();
        let outermost: &(dyn std::error::Error + 'static) = &*error;
        let chain: Vec<String> =
            std::iter::successors(Some(outermost), |error| error.source()).take(8).map(ToString::to_string).collect();
        Self { cause: chain.join(": "), retry: Retry::WithBackoff }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

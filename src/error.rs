//! The two errors that the whole crate shares: a refused request and a refused form.

use std::fmt;

/// Any error of the host's, as a slow predicate or a store may return it.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// Why a request was refused. Nothing has changed.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String)>);

/// The kind of an [`Error`], for programs to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request is malformed, or a value does not convert.
    BadRequest,
    /// The form has no such field, row or step.
    UnknownPath,
    /// Only the host can set the field.
    Readonly,
    /// The request is past one of the form's [`Limits`](crate::Limits).
    Limit,
    /// A submit is running already.
    Busy,
    /// A reset, a newer search, or the end of the instance cut the request short.
    Cancelled,
    /// The lookup of a search has failed. Its cause goes to tracing, and another try may help.
    Unavailable,
}

impl ErrorKind {
    /// The kind's name in the protocol, such as `unknown_path`.
    pub fn code(self) -> &'static str {
        match self {
            Self::BadRequest => "bad_request",
            Self::UnknownPath => "unknown_path",
            Self::Readonly => "readonly",
            Self::Limit => "limit",
            Self::Busy => "busy",
            Self::Cancelled => "cancelled",
            Self::Unavailable => "unavailable",
        }
    }
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new((kind, message.to_string())))
    }

    pub(crate) fn bad_request(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::BadRequest, message)
    }

    pub(crate) fn unknown_path(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::UnknownPath, message)
    }

    /// `what` went past `figure`, counted in `unit`.
    pub(crate) fn limit(what: impl fmt::Display, figure: usize, unit: &str) -> Self {
        Self::new(ErrorKind::Limit, format!("{what} is past the limit of {figure} {unit}"))
    }

    /// What kind of refusal this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error").field("kind", &self.kind()).field("message", &self.0.1).finish()
    }
}

impl std::error::Error for Error {}

/// Why a form, or a part of one, cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildError {
    place: String,
    column: Option<usize>,
    cause: String,
}

impl BuildError {
    pub(crate) fn new(place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { place: place.to_string(), column: None, cause: cause.to_string() }
    }

    pub(crate) fn at_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    /// The same fault, in a part of a form that stands at `place`.
    pub(crate) fn moved_to(self, place: impl fmt::Display) -> Self {
        Self { place: place.to_string(), ..self }
    }

    /// Where the fault is, as a path into a definition: `fields.age.check`, `conditions.2`.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// For a fault in an expression, which of its characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.column
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.place.as_str(), self.column) {
            ("", _) => f.write_str(&self.cause),
            (place, None) => write!(f, "{place}: {}", self.cause),
            (place, Some(column)) => write!(f, "{place}, column {column}: {}", self.cause),
        }
    }
}

impl std::error::Error for BuildError {}

/// The end of a refusal that offers the known name nearest to `unknown`, or nothing.
pub(crate) fn suggestion<S: AsRef<str>>(unknown: &str, known: impl IntoIterator<Item = S>) -> String {
    // Edit distance is quadratic, and nobody mistypes a name this long.
    const LONGEST: usize = 100;
    if unknown.len() > LONGEST {
        return String::new();
    }
    known
        .into_iter()
        .filter(|name| name.as_ref().len() <= LONGEST)
        .min_by_key(|name| strsim::osa_distance(unknown, name.as_ref()))
        .map(|name| format!("; the nearest known name is `{}`", name.as_ref()))
        .unwrap_or_default()
}

/// Runs the host's code, and gives the message of its panic as the error.
pub(crate) fn guarded<T>(code: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(code)).map_err(|panic| panic_message(&*panic))
}

pub(crate) fn panic_message(panic: &(dyn std::any::Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    format!("panicked: {}", text.unwrap_or("no message"))
}

/// Locks through poison: the host's code runs under [`guarded`], so no state is left half-written.
pub(crate) fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

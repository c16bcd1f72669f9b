use std::fmt;
use std::path::{Path as FilePath, PathBuf};

use super::source::{Position, SourceError};

/// Why a definition or a record cannot be read, and where the fault is.
///
/// It reads as ``signup.yaml, line 4, column 14: fields.age.check: unknown predicate `at_lest`; the nearest known
/// name is `at_least` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LoadError(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    file: Option<PathBuf>,
    position: Option<Position>,
    place: String,
    cause: String,
}

impl LoadError {
    pub(super) fn new(position: Option<Position>, place: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self(Box::new(Fault { file: None, position, place: place.to_string(), cause: cause.to_string() }))
    }

    pub(super) fn of_source(error: SourceError) -> Self {
        Self::new(error.position, "", error.cause)
    }

    pub(super) fn in_file(mut self, file: Option<&FilePath>) -> Self {
        self.0.file = file.map(FilePath::to_owned);
        self
    }

    /// The file, unless the text was given directly.
    pub fn file(&self) -> Option<&FilePath> {
        self.0.file.as_deref()
    }

    /// The line, counted from 1. There is none for a fault of the whole file, or of a rule that the host added.
    pub fn line(&self) -> Option<usize> {
        self.0.position.map(|position| position.line)
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.position.map(|position| position.column)
    }

    /// The keys that lead to the fault, such as `fields.age.check`. It is empty for a fault of syntax.
    pub fn place(&self) -> &str {
        &self.0.place
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fault { file, position, place, cause } = &*self.0;
        match (file, position) {
            (Some(file), Some(position)) => write!(f, "{}, {position}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(position)) => write!(f, "{position}: ")?,
            (None, None) => {}
        }
        if place.is_empty() { f.write_str(cause) } else { write!(f, "{place}: {cause}") }
    }
}

impl std::error::Error for LoadError {}

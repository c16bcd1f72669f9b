//! Reads JSON and YAML 1.2 files into one ordered tree that knows its lines and columns.
//!
//! [`read_text`] or [`decode`] gives UTF-8, and [`parse_json`], [`parse_yaml`] or [`yaml_documents`] gives [`Node`]s.

mod cursor;
mod encoding;
mod inside_text;
mod json;
mod node;
mod scalar;
#[cfg(test)]
mod tests;
mod yaml;

use std::fmt;

pub(crate) use self::encoding::{decode, is_utf8, read_head, read_text, unknown_encoding, unreadable};
pub(crate) use self::json::parse_json;
pub(crate) use self::node::{Content, Entry, Node};
pub(crate) use self::yaml::{parse_yaml, yaml_documents};
use crate::Error;
use crate::value::MAX_DEPTH;

/// How large one document may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SourceLimits {
    /// The size of its text, and also of all that its aliases stand for.
    pub(crate) bytes: usize,
    /// How many sequences and mappings may stand inside each other. [`MAX_DEPTH`] holds whatever this says.
    pub(crate) depth: usize,
}

impl SourceLimits {
    fn check_size(self, bytes: usize) -> Result<(), Error> {
        if bytes > self.bytes { Err(Error::limit("the size", self.bytes, "bytes")) } else { Ok(()) }
    }

    fn check_depth(self, depth: usize) -> Result<(), Error> {
        if depth > self.depth.min(MAX_DEPTH) { Err(self.too_deep()) } else { Ok(()) }
    }

    pub(super) fn too_deep(self) -> Error {
        Error::limit("nesting", self.depth.min(MAX_DEPTH), "levels")
    }
}

/// A place in a file. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Position {
    const START: Self = Self { line: 1, column: 1 };

    pub(super) fn refuse(self, cause: Error) -> SourceError {
        SourceError { position: Some(self), cause }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SourceError {
    /// None if the fault is with the file as a whole.
    pub(crate) position: Option<Position>,
    pub(crate) cause: Error,
}

impl From<Error> for SourceError {
    fn from(cause: Error) -> Self {
        Self { position: None, cause }
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position {
            Some(position) => write!(f, "{position}: {}", self.cause),
            None => self.cause.fmt(f),
        }
    }
}

impl std::error::Error for SourceError {}

/// Text that did not come through [`decode`] may still have its byte-order mark.
fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

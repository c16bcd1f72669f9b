//! The records of a data file, read by the same rules as definitions.

mod lines;

use std::fmt;
use std::io::{BufReader, Cursor, Read};
use std::path::Path as FilePath;

use self::lines::Lines;
use super::LoadError;
use super::source::{self, Node, Position, SourceError, SourceLimits};
use crate::Error;
use crate::spec::Limits;
use crate::value::Value;

/// How a data file holds its records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One JSON value.
    Json,
    /// A JSON value on each line that is not blank. It is read in constant memory, however long it is.
    JsonLines,
    /// A record in each YAML 1.2 document. The whole file must fit [`Limits::definition_bytes`].
    Yaml,
}

impl Format {
    /// The format that a file's extension stands for, in any letter case: `json`; `jsonl` or `ndjson`; `yaml` or `yml`.
    pub fn of(file: impl AsRef<FilePath>) -> Option<Self> {
        match file.as_ref().extension()?.to_ascii_lowercase().to_str()? {
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "yaml" | "yml" => Some(Self::Yaml),
            _ => None,
        }
    }
}

/// One record of a data file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// Its contents.
    pub value: Value,
}

/// Iterates over the records of a file in UTF-8 or UTF-16, with any line ends. It blocks while it reads.
///
/// A line of JSON Lines that is malformed or past a limit is an error with its number, and the next lines follow.
/// Any other error is the last item.
///
/// ```
/// use mannerly::Limits;
/// use mannerly::definition::{Format, Records};
///
/// let file = "{\"age\": 7}\n{broken\n\n{\"age\": 9}\n";
/// let records = Records::new(file.as_bytes(), Format::JsonLines, Limits::default());
/// let lines: Vec<_> = records.map(|read| read.map(|record| record.line).map_err(|error| error.line())).collect();
/// assert_eq!(lines, [Ok(1), Err(Some(2)), Ok(4)]);
/// ```
pub struct Records<'a>(Nodes<'a>);

type Nodes<'a> = Box<dyn Iterator<Item = Result<Node, SourceError>> + Send + 'a>;

impl<'a> Records<'a> {
    /// Reads from `reader`, which needs no buffer of its own. Nothing is read before the first record is asked for.
    pub fn new(reader: impl Read + Send + 'a, format: Format, limits: Limits) -> Self {
        let each = SourceLimits { bytes: limits.message_bytes, depth: limits.depth };
        let open = move || match format {
            Format::Json => json(reader, each),
            Format::JsonLines => json_lines(reader, each),
            Format::Yaml => yaml(reader, each, limits.definition_bytes),
        };
        let nodes = std::iter::once_with(open).flat_map(|opened| opened.unwrap_or_else(|error| only(Err(error))));
        Self(Box::new(nodes))
    }
}

fn only<'a>(read: Result<Node, SourceError>) -> Nodes<'a> {
    Box::new(std::iter::once(read))
}

fn json<'a>(reader: impl Read, limits: SourceLimits) -> Result<Nodes<'a>, SourceError> {
    Ok(only(source::parse_json(&source::read_text(reader, limits)?, limits)))
}

fn yaml<'a>(reader: impl Read, each: SourceLimits, file_bytes: usize) -> Result<Nodes<'a>, SourceError> {
    let text = source::read_text(reader, SourceLimits { bytes: file_bytes, ..each })?;
    let documents: Vec<_> = source::yaml_documents(&text, each).collect();
    if documents.is_empty() {
        return Err(Error::bad_request("the file is empty").into());
    }
    Ok(Box::new(documents.into_iter()))
}

fn json_lines<'a>(mut reader: impl Read + Send + 'a, limits: SourceLimits) -> Result<Nodes<'a>, SourceError> {
    let head = source::read_head(&mut reader).map_err(source::unreadable)?;
    let is_utf8 = source::is_utf8(&head);
    let whole = Cursor::new(head).chain(reader);
    // The decoder stops at a bad byte, where UTF-8 lets the next line be found.
    let bytes: Box<dyn Read + Send> = if is_utf8 { Box::new(whole) } else { Box::new(source::decode(whole)) };
    let lines = Lines::new(BufReader::new(bytes), limits.bytes);
    Ok(Box::new(
        lines.filter_map(move |line| line.and_then(|(number, text)| json_line(number, &text, limits)).transpose()),
    ))
}

fn json_line(line: usize, text: &str, limits: SourceLimits) -> Result<Option<Node>, SourceError> {
    if text.trim_start_matches('\u{FEFF}').trim().is_empty() {
        return Ok(None);
    }
    let moved = |position: Option<Position>| Position { line, column: position.map_or(1, |position| position.column) };
    match source::parse_json(text, limits) {
        Ok(node) => Ok(Some(Node { position: moved(Some(node.position)), ..node })),
        Err(error) => Err(moved(error.position).refuse(error.cause)),
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Record, LoadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let read = self.0.next()?.map_err(LoadError::of_source);
        Some(read.map(|node| Record { line: node.position.line, value: node.to_value() }))
    }
}

impl fmt::Debug for Records<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

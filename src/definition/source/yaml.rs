//! YAML 1.2, built from the parser's events, with anchors, aliases and `<<` merges.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, StrInput};

use super::cursor::Cursor;
use super::node::{distinct_keys, stands_twice};
use super::{Content, Entry, Node, Position, SourceError, SourceLimits, scalar, without_mark};
use crate::Error;
use crate::value::{Text, Value};

/// What a node counts for, besides its text, when an alias repeats it.
const NODE_BYTES: usize = 16;

/// Reads a text that holds one YAML document.
pub(crate) fn parse_yaml(text: &str, limits: SourceLimits) -> Result<Node, SourceError> {
    limits.check_size(without_mark(text).len())?;
    let mut documents = yaml_documents(text, limits);
    let first = documents.next().transpose()?.ok_or_else(|| Error::bad_request("the file is empty"))?;
    match documents.next().transpose()? {
        Some(second) => Err(refuse(second.position, "a second document starts here, but only one is expected")),
        None => Ok(first),
    }
}

/// Reads each document that is not empty, up to the first error. The limits hold for each on its own.
pub(crate) fn yaml_documents(text: &str, limits: SourceLimits) -> impl Iterator<Item = Result<Node, SourceError>> {
    let text = without_mark(text);
    let mut reader = Reader {
        parser: Parser::new_from_str(text),
        limits,
        cursor: Cursor::new(text),
        document_start: text.len(),
        anchors: HashMap::new(),
        repeated: 0,
    };
    // The parser would take a NUL for the end of the text, and drop the rest unseen.
    let mut refusal = text.find('\0').map(|at| {
        let mut cursor = Cursor::new(text);
        cursor.pass(at);
        refuse(cursor.position, "not valid YAML: a NUL character")
    });
    let mut has_ended = false;
    std::iter::from_fn(move || {
        if has_ended {
            return None;
        }
        let next = refusal.take().map(Err).or_else(|| reader.document().transpose());
        has_ended = !matches!(next, Some(Ok(_)));
        next
    })
}

struct Reader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    limits: SourceLimits,
    /// Follows the parser, to measure a document in bytes.
    cursor: Cursor<'a>,
    /// How many bytes were left when the document started.
    document_start: usize,
    anchors: HashMap<usize, Measured>,
    /// The size of all that the document's aliases have stood for so far.
    repeated: usize,
}

/// A node with what an alias to it needs to know.
#[derive(Clone)]
struct Measured {
    node: Node,
    /// A scalar's text as written, which is what it means as a key.
    text: Option<Text>,
    size: usize,
    height: usize,
}

impl Measured {
    fn scalar(position: Position, value: Value, text: &str) -> Self {
        let node = Node { position, content: Content::Scalar(value) };
        Self { node, text: Some(text.into()), size: NODE_BYTES + text.len(), height: 0 }
    }
}

/// The size and height of a collection so far.
struct Extent {
    size: usize,
    height: usize,
}

impl Extent {
    const EMPTY: Self = Self { size: NODE_BYTES, height: 1 };

    fn add(&mut self, inner: &Measured) {
        self.size = self.size.saturating_add(inner.size);
        self.height = self.height.max(inner.height + 1);
    }

    fn of(self, position: Position, content: Content) -> Measured {
        Measured { node: Node { position, content }, text: None, size: self.size, height: self.height }
    }
}

impl<'a> Reader<'a> {
    fn document(&mut self) -> Result<Option<Node>, SourceError> {
        loop {
            match self.event()? {
                (Event::StreamEnd, _) => return Ok(None),
                (Event::DocumentStart(_), _) => {
                    self.anchors.clear();
                    self.repeated = 0;
                }
                (Event::StreamStart | Event::DocumentEnd, _) => {}
                (Event::Scalar(text, ScalarStyle::Plain, _, None), _) if text.is_empty() => {}
                (event, position) => {
                    let root = self.node(event, position, 0)?;
                    // What follows the root may yet show that the document is malformed.
                    self.event()?;
                    return Ok(Some(root.node));
                }
            }
        }
    }

    fn event(&mut self) -> Result<(Event<'a>, Position), SourceError> {
        let Some(next) = self.parser.next_event() else { return Ok((Event::StreamEnd, self.cursor.position)) };
        let (event, span) = next.map_err(|error| self.syntax_error(&error))?;
        let (start, end) = (position(span.start), position(span.end));
        self.cursor.pass_to(end);
        match event {
            Event::DocumentStart(_) => self.document_start = self.cursor.rest.len(),
            Event::StreamStart | Event::StreamEnd | Event::DocumentEnd => {}
            _ => {
                let size = self.document_start - self.cursor.rest.len();
                self.limits.check_size(size).map_err(|cause| start.refuse(cause))?;
            }
        }
        Ok((event, start))
    }

    fn syntax_error(&self, error: &ScanError) -> SourceError {
        let position = position(*error.marker());
        // The scanner looks ahead, so it may meet its own, higher, limit before we meet ours.
        if error.info().contains("recursion limit") {
            return position.refuse(self.limits.too_deep());
        }
        refuse(position, &format!("not valid YAML: {}", error.info()))
    }

    /// The node that `event` starts, inside `depth` collections.
    fn node(&mut self, event: Event<'a>, position: Position, depth: usize) -> Result<Measured, SourceError> {
        let here = |cause| position.refuse(cause);
        let (measured, anchor) = match event {
            Event::Alias(anchor) => return self.alias(anchor, position, depth).map_err(here),
            Event::Scalar(text, style, anchor, tag) => {
                let value = scalar::resolve(&text, style, tag.as_deref()).map_err(here)?;
                (Measured::scalar(position, value, &text), anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                scalar::check_collection_tag(tag.as_deref(), "seq").map_err(here)?;
                self.limits.check_depth(depth + 1).map_err(here)?;
                (self.sequence(position, depth + 1)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                scalar::check_collection_tag(tag.as_deref(), "map").map_err(here)?;
                self.limits.check_depth(depth + 1).map_err(here)?;
                (self.mapping(position, depth + 1)?, anchor)
            }
            _ => return Err(refuse(position, "not valid YAML: a value is missing")),
        };
        if anchor != 0 {
            self.anchors.insert(anchor, measured.clone());
        }
        Ok(measured)
    }

    fn alias(&mut self, anchor: usize, position: Position, depth: usize) -> Result<Measured, Error> {
        let unfinished = || Error::bad_request("an alias must come after the end of its anchor, in the same document");
        let mut measured = self.anchors.get(&anchor).ok_or_else(unfinished)?.clone();
        self.limits.check_depth(depth + measured.height)?;
        self.repeated = self.repeated.saturating_add(measured.size);
        if self.repeated > self.limits.bytes {
            return Err(Error::limit("what the aliases expand to", self.limits.bytes, "bytes"));
        }
        measured.node.position = position;
        Ok(measured)
    }

    fn sequence(&mut self, start: Position, depth: usize) -> Result<Measured, SourceError> {
        let (mut items, mut extent) = (Vec::new(), Extent::EMPTY);
        loop {
            let (event, position) = self.event()?;
            if event == Event::SequenceEnd {
                return Ok(extent.of(start, Content::Sequence(items.into())));
            }
            let item = self.node(event, position, depth)?;
            extent.add(&item);
            items.push(item.node);
        }
    }

    fn mapping(&mut self, start: Position, depth: usize) -> Result<Measured, SourceError> {
        let (mut entries, mut extent, mut merge) = (Vec::new(), Extent::EMPTY, None);
        loop {
            let (event, position) = self.event()?;
            let is_merge = matches!(&event, Event::Scalar(text, ScalarStyle::Plain, _, None) if text == "<<");
            let key = match event {
                Event::MappingEnd => break,
                // A key is its text, however many digits it has.
                Event::Scalar(text, _, 0, None) => {
                    self.node(Event::Scalar(text, ScalarStyle::SingleQuoted, 0, None), position, depth)?
                }
                other => self.node(other, position, depth)?,
            };
            extent.add(&key);
            let key = key.text.ok_or_else(|| refuse(position, "a key must be text, not a list or a mapping"))?;
            let (event, value_position) = self.event()?;
            let value = self.node(event, value_position, depth)?;
            extent.add(&value);
            if !is_merge {
                entries.push(Entry { key, position, value: value.node });
            } else if merge.replace((entries.len(), value.node)).is_some() {
                return Err(position.refuse(stands_twice(&key)));
            }
        }
        let own_keys = distinct_keys(&entries)?;
        if let Some((at, sources)) = merge {
            let merged = merged(&sources, own_keys)?;
            entries.splice(at..at, merged);
        }
        Ok(extent.of(start, Content::Mapping(entries.into())))
    }
}

/// The entries that `<<` brings in. A key that is taken stays as it is, so the earlier source wins.
fn merged<'a>(sources: &'a Node, mut taken: HashSet<&'a Text>) -> Result<Vec<Entry>, SourceError> {
    let sources = if let Content::Sequence(items) = &sources.content { items } else { std::slice::from_ref(sources) };
    let mut merged = Vec::new();
    for source in sources {
        let Content::Mapping(entries) = &source.content else {
            return Err(refuse(source.position, "`<<` takes a mapping or a list of mappings"));
        };
        merged.extend(entries.iter().filter(|entry| taken.insert(&entry.key)).cloned());
    }
    Ok(merged)
}

fn position(marker: Marker) -> Position {
    Position { line: marker.line(), column: marker.col() + 1 }
}

fn refuse(position: Position, cause: &str) -> SourceError {
    position.refuse(Error::bad_request(cause))
}

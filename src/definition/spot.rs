//! A place in a definition, which reads as the shape that is wanted there or refuses by its position.

use std::fmt;
use std::time::Duration;

use super::LoadError;
use super::source::{Content, Entry, Node, Position};
use crate::BuildError;
use crate::error::suggestion;
use crate::value::{Path, Segment, Value};

pub(super) type Loaded<T = ()> = Result<T, LoadError>;

#[derive(Clone)]
pub(super) struct Spot<'a> {
    node: &'a Node,
    /// The key that leads here, if a mapping holds the node.
    entry: Option<&'a Entry>,
    place: Path,
}

impl<'a> Spot<'a> {
    pub(super) fn root(node: &'a Node) -> Self {
        Self { node, entry: None, place: Path::root() }
    }

    pub(super) fn key(&self) -> &'a str {
        self.entry.map_or("", |entry| &entry.key)
    }

    pub(super) fn refuse(&self, cause: impl fmt::Display) -> LoadError {
        LoadError::new(Some(self.node.position), &self.place, cause)
    }

    pub(super) fn refuse_key(&self, cause: impl fmt::Display) -> LoadError {
        LoadError::new(Some(self.key_position()), &self.place, cause)
    }

    /// Refuses the text here as no known `what`.
    pub(super) fn unknown<S: AsRef<str>>(&self, what: &str, known: impl IntoIterator<Item = S>) -> LoadError {
        self.refuse(unknown(what, &self.value().to_plain(), known))
    }

    pub(super) fn expected(&self, wanted: &str) -> LoadError {
        let found = match &self.node.content {
            Content::Scalar(value) => format!("{:.60}", value.to_string()),
            Content::Sequence(_) => "a list".into(),
            Content::Mapping(_) => "a mapping".into(),
        };
        self.refuse(format_args!("expected {wanted}, found {found}"))
    }

    fn key_position(&self) -> Position {
        self.entry.map_or(self.node.position, |entry| entry.position)
    }

    fn inner(&self, entry: &'a Entry) -> Self {
        Self { node: &entry.value, entry: Some(entry), place: self.place.key(&entry.key) }
    }
}

pub(super) fn unknown<S: AsRef<str>>(what: &str, name: &str, known: impl IntoIterator<Item = S>) -> String {
    format!("unknown {what} `{name:.200}`{}", suggestion(name, known))
}

/// Scalars.
impl<'a> Spot<'a> {
    pub(super) fn value(&self) -> Value {
        self.node.to_value()
    }

    pub(super) fn scalar(&self) -> Option<&'a Value> {
        if let Content::Scalar(value) = &self.node.content { Some(value) } else { None }
    }

    pub(super) fn text(&self) -> Loaded<&'a str> {
        match self.scalar() {
            Some(Value::Text(text)) => Ok(text),
            Some(Value::Null) | None => Err(self.expected("text")),
            Some(_) => Err(self.expected("text (put it in quotes)")),
        }
    }

    /// YAML reads `true` and `12` as a boolean and a number, and they are expressions as well.
    pub(super) fn expression(&self) -> Loaded<String> {
        let written = self.scalar().filter(|value| !value.is_null());
        written.map(Value::to_plain).ok_or_else(|| self.expected("an expression"))
    }

    pub(super) fn flag(&self) -> Loaded<bool> {
        self.scalar().and_then(Value::as_bool).ok_or_else(|| self.expected("`true` or `false`"))
    }

    /// A whole number from `least` on.
    pub(super) fn count<T: TryFrom<i64>>(&self, least: i64) -> Loaded<T> {
        let whole = self.scalar().and_then(Value::as_number).and_then(|number| number.as_i64());
        let whole = whole.filter(|whole| *whole >= least);
        let whole = whole.ok_or_else(|| self.expected(&format!("a whole number of {least} or more")))?;
        T::try_from(whole).map_err(|_| self.refuse(format_args!("{whole} is too large")))
    }

    pub(super) fn milliseconds(&self, least: i64) -> Loaded<Duration> {
        self.count(least).map(Duration::from_millis)
    }

    /// What the name here stands for.
    pub(super) fn choice<T: Clone>(&self, what: &str, known: &[(&str, T)]) -> Loaded<T> {
        let name = self.text()?;
        let found = known.iter().find(|(known, _)| *known == name).map(|(_, meaning)| meaning.clone());
        found.ok_or_else(|| self.unknown(what, known.iter().map(|(name, _)| name)))
    }
}

/// Lists.
impl<'a> Spot<'a> {
    pub(super) fn is_list(&self) -> bool {
        matches!(self.node.content, Content::Sequence(_))
    }

    pub(super) fn items(&self) -> Loaded<Vec<Self>> {
        let Content::Sequence(items) = &self.node.content else { return Err(self.expected("a list")) };
        let item = |(index, node)| Self { node, entry: None, place: self.place.index(index) };
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// The items of a list, or else the one thing that is here.
    pub(super) fn one_or_more(&self) -> Vec<Self> {
        if self.is_list() { self.items().unwrap_or_default() } else { vec![self.clone()] }
    }

    pub(super) fn values(&self) -> Loaded<Vec<Value>> {
        Ok(self.items()?.iter().map(Self::value).collect())
    }

    pub(super) fn texts(&self) -> Loaded<Vec<&'a str>> {
        self.one_or_more().iter().map(Self::text).collect()
    }

    pub(super) fn pair(&self) -> Loaded<(Value, Value)> {
        match &self.node.content {
            Content::Sequence(items) if items.len() == 2 => Ok((items[0].to_value(), items[1].to_value())),
            Content::Sequence(items) => Err(self.refuse(format_args!("expected two items, found {}", items.len()))),
            _ => Err(self.expected("a list of two items")),
        }
    }
}

/// Mappings.
impl<'a> Spot<'a> {
    pub(super) fn is_mapping(&self) -> bool {
        matches!(self.node.content, Content::Mapping(_))
    }

    /// Each value, which knows its [`key`](Self::key). A YAML key with nothing after it counts as an empty mapping.
    pub(super) fn entries(&self) -> Loaded<Vec<Self>> {
        match &self.node.content {
            Content::Mapping(entries) => Ok(entries.iter().map(|entry| self.inner(entry)).collect()),
            Content::Scalar(Value::Null) => Ok(Vec::new()),
            _ => Err(self.expected("a mapping")),
        }
    }

    /// Refuses anything but a mapping whose keys are among these.
    pub(super) fn allow(&self, known: &[&[&str]]) -> Loaded {
        let known = known.iter().copied().flatten();
        match self.entries()?.iter().find(|entry| !known.clone().any(|known| *known == entry.key())) {
            Some(stray) => Err(stray.refuse_key(unknown("key", stray.key(), known))),
            None => Ok(()),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<Self> {
        let Content::Mapping(entries) = &self.node.content else { return None };
        entries.iter().find(|entry| *entry.key == *key).map(|entry| self.inner(entry))
    }

    pub(super) fn need(&self, key: &str) -> Loaded<Self> {
        self.get(key).ok_or_else(|| self.refuse_key(format_args!("the key `{key}` is missing")))
    }

    /// The entries of the mapping under `key`, which may be left out.
    pub(super) fn entries_of(&self, key: &str) -> Loaded<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), |mapping| mapping.entries())
    }

    /// The items of the list under `key`, which may be left out.
    pub(super) fn items_of(&self, key: &str) -> Loaded<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), |list| list.items())
    }

    /// The entry for whichever of `keys` is here, which must be exactly one.
    pub(super) fn one_key_of(&self, keys: &[&str]) -> Loaded<Self> {
        let mut present = self.entries()?.into_iter().filter(|entry| keys.contains(&entry.key()));
        match (present.next(), present.next()) {
            (Some(only), None) => Ok(only),
            (Some(first), Some(second)) => {
                Err(second.refuse_key(format_args!("`{}` cannot stand beside `{}`", second.key(), first.key())))
            }
            _ => Err(self.refuse_key(format_args!("one of the keys `{}` is needed", keys.join("`, `")))),
        }
    }
}

/// What importing a schema needs.
#[cfg(feature = "json-schema")]
impl Spot<'_> {
    /// The same for every spot at this node, while the tree lives.
    pub(super) fn address(&self) -> usize {
        std::ptr::from_ref(self.node).addr()
    }

    /// How many items or entries there are.
    pub(super) fn width(&self) -> usize {
        match &self.node.content {
            Content::Scalar(_) => 0,
            Content::Sequence(items) => items.len(),
            Content::Mapping(entries) => entries.len(),
        }
    }
}

/// Finding the place that building a form has refused.
impl Spot<'_> {
    /// The error with its position, for the root of the definition. `file` is its text.
    pub(super) fn locate(&self, error: &BuildError, file: &str) -> LoadError {
        let refusal = |position| LoadError::new(position, error.place(), error.cause());
        let mut spot = self.clone();
        for segment in Path::split(error.place()).flatten() {
            let inner = match &segment {
                Segment::Key(key) if spot.is_mapping() => spot.get(key),
                _ => segment.index().and_then(|index| spot.items().ok()?.into_iter().nth(index)),
            };
            spot = match inner {
                Some(inner) => inner,
                // The host added a whole rule or field.
                None if !spot.place.as_str().contains('.') => return refusal(None),
                None => return refusal(Some(spot.key_position())),
            };
        }
        if let (Some(column), Ok(expression)) = (error.column(), spot.expression()) {
            let start = spot.node.position;
            return refusal(Some(start.inside_text(file, &expression, column).unwrap_or(start)));
        }
        let mut mentions = Vec::new();
        if let Some(name) = error.cause().split('`').nth(1).filter(|_| !spot.place.is_root()) {
            spot.find_mentions(name, &mut mentions);
        }
        refusal(Some(if let [only] = mentions[..] { only } else { spot.key_position() }))
    }

    /// Where `name` stands inside this, as a key or as text.
    fn find_mentions(&self, name: &str, mentions: &mut Vec<Position>) {
        if self.scalar().and_then(Value::as_str) == Some(name) {
            mentions.push(self.node.position);
        }
        let inside = if self.is_list() { self.items() } else { self.entries() };
        for inner in inside.unwrap_or_default() {
            mentions.extend(inner.entry.filter(|entry| *entry.key == *name).map(|entry| entry.position));
            inner.find_mentions(name, mentions);
        }
    }
}

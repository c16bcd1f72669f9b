//! Strict JSON. `serde_json` judges the text; a cursor follows it from token to token for the positions.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::cursor::Cursor;
use super::node::distinct_keys;
use super::{Content, Entry, Node, Position, SourceError, SourceLimits, scalar, without_mark};
use crate::Error;
use crate::value::{Digits, Text, Value};

/// Reads a text that holds one JSON value.
pub(crate) fn parse_json(text: &str, limits: SourceLimits) -> Result<Node, SourceError> {
    let text = without_mark(text);
    limits.check_size(text.len())?;
    let mut reader = Reader { cursor: Cursor::new(text), limits, depth: 0, refusal: None };
    let mut json = serde_json::Deserializer::from_str(text);
    let node = reader.deserialize(&mut json).and_then(|node| json.end().map(|()| node));
    node.map_err(|error| reader.refusal.unwrap_or_else(|| syntax_error(text, &error)))
}

/// `serde_json` counts columns in bytes, and no line that ends with a carriage return alone.
fn syntax_error(text: &str, error: &serde_json::Error) -> SourceError {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let mut cursor = Cursor::new(text);
    cursor.pass(if error.is_eof() { text.len() } else { (line_start + error.column()).saturating_sub(1) });
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    cursor.position.refuse(Error::bad_request(format_args!("not valid JSON: {cause}")))
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    limits: SourceLimits,
    depth: usize,
    /// Our own reason to stop, which `serde_json` could carry only as text.
    refusal: Option<SourceError>,
}

impl Reader<'_> {
    /// Moves to the start of the next key or value.
    fn next_position(&mut self) -> Position {
        self.cursor.pass_while(is_between_tokens);
        self.cursor.position
    }

    fn pass_string(&mut self) {
        let mut is_escaped = false;
        self.cursor.pass(1);
        self.cursor.pass_while(|letter| {
            let is_inside = is_escaped || letter != '"';
            is_escaped = !is_escaped && letter == '\\';
            is_inside
        });
        self.cursor.pass(1);
    }

    fn word(&mut self, value: Value) -> Content {
        self.cursor.pass_while(|letter| !is_between_tokens(letter));
        Content::Scalar(value)
    }

    /// Reads the number from its digits, since `serde_json` has rounded it.
    fn number<E: de::Error>(&mut self) -> Result<Content, E> {
        let position = self.cursor.position;
        let digits = self.cursor.pass_while(|letter| letter.is_ascii_digit() || "+-.eE".contains(letter));
        let number = scalar::number(digits).unwrap_or_else(|| Err(Digits::too_many()));
        number.map(Content::Scalar).map_err(|cause| self.stop(position.refuse(cause)))
    }

    fn enter(&mut self) {
        self.depth += 1;
        self.cursor.pass(1);
    }

    fn stop<E: de::Error>(&mut self, refusal: SourceError) -> E {
        E::custom(self.refusal.insert(refusal))
    }
}

fn is_between_tokens(letter: char) -> bool {
    matches!(letter, ' ' | '\t' | '\n' | '\r' | ',' | ':' | ']' | '}')
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        let position = self.next_position();
        // Before `serde_json` meets a limit of its own, whose message has no figure.
        if self.cursor.rest.starts_with(['[', '{']) {
            self.limits.check_depth(self.depth + 1).map_err(|cause| self.stop::<D::Error>(position.refuse(cause)))?;
        }
        deserializer.deserialize_any(self).map(|content| Node { position, content })
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = Content;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Content, E> {
        Ok(self.word(Value::Null))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Content, E> {
        Ok(self.word(flag.into()))
    }

    fn visit_i64<E>(self, integer: i64) -> Result<Content, E> {
        Ok(self.word(integer.into()))
    }

    fn visit_u64<E>(self, integer: u64) -> Result<Content, E> {
        Ok(self.word(integer.into()))
    }

    fn visit_f64<E: de::Error>(self, _rounded: f64) -> Result<Content, E> {
        self.number()
    }

    fn visit_str<E>(self, text: &str) -> Result<Content, E> {
        self.pass_string();
        Ok(Content::Scalar(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Content, A::Error> {
        self.enter();
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.depth -= 1;
        Ok(Content::Sequence(items.into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Content, A::Error> {
        // With `arbitrary_precision`, which another crate in the build may turn on, a number arrives as a map.
        if !self.cursor.rest.starts_with('{') {
            return self.number();
        }
        self.enter();
        let mut entries = Vec::new();
        while let Some(key) = access.next_key::<Text>()? {
            let position = self.next_position();
            self.pass_string();
            entries.push(Entry { key, position, value: access.next_value_seed(&mut *self)? });
        }
        self.depth -= 1;
        distinct_keys(&entries).map_err(|refusal| self.stop::<A::Error>(refusal))?;
        Ok(Content::Mapping(entries.into()))
    }
}

//! Reading a value from a format such as JSON.

use std::fmt;

use serde::de::{DeserializeSeed, Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Literals, MAX_DEPTH, handover};
use crate::Error;
use crate::value::{Digits, Map, Text, Value};

/// Reads a value that nests no deeper than a limit, and refuses a key that stands twice.
#[derive(Clone, Copy)]
pub(crate) struct Nested<'a> {
    limit: usize,
    levels_left: usize,
    literals: Option<&'a Literals<'a>>,
}

impl<'a> Nested<'a> {
    fn up_to(limit: usize) -> Self {
        Self { limit, levels_left: limit, literals: None }
    }

    /// For the JSON text of `literals`, whose numbers then keep all their digits.
    pub(crate) fn in_json(literals: &'a Literals<'a>, limit: usize) -> Self {
        Self { literals: Some(literals), ..Self::up_to(limit) }
    }

    /// Reads the whole of that text.
    pub(crate) fn read(self, json: &str) -> Result<Value, Error> {
        let mut reader = serde_json::Deserializer::from_str(json);
        self.deserialize(&mut reader)
            .and_then(|value| reader.end().map(|()| value))
            .map_err(|error| self.refusal(&error))
    }

    /// For values that come inside one more level, which does not count.
    #[cfg(feature = "protocol")]
    pub(crate) fn enveloped(self) -> Self {
        Self { levels_left: self.levels_left + 1, ..self }
    }

    pub(crate) fn inner<E: serde::de::Error>(self) -> Result<Self, E> {
        if self.levels_left == 0 {
            return Err(E::custom(Error::limit("nesting", self.limit, "levels")));
        }
        Ok(Self { levels_left: self.levels_left - 1, ..self })
    }

    /// The refusal for JSON that could not be read. serde_json passes on only the text of an error.
    pub(crate) fn refusal(self, error: &serde_json::Error) -> Error {
        let (text, own) = (error.to_string(), [Error::limit("nesting", self.limit, "levels"), Digits::too_many()]);
        own.into_iter()
            .find(|own| text.starts_with(&own.to_string()))
            .unwrap_or_else(|| Error::bad_request(format!("not valid JSON: {text}")))
    }

    pub(crate) fn duplicate<E: serde::de::Error>(key: &str) -> E {
        E::custom(format_args!("the key `{key}` stands twice"))
    }
}

impl<'de> DeserializeSeed<'de> for Nested<'_> {
    type Value = Value;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        #[inline]
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for Nested<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_str: &str);

    fn visit_f64<E: serde::de::Error>(self, rounded: f64) -> Result<Value, E> {
        // A float holds 15 digits, and serde_json reads that few exactly unless there is an exponent.
        match self.literals.and_then(Literals::next_float).filter(|text| text.len() > 15 || text.contains(['e', 'E'])) {
            Some(text) => Digits::parse(text)
                .ok_or_else(Digits::too_many)
                .and_then(|digits| digits.to_number())
                .map(Value::from)
                .map_err(E::custom),
            None => Ok(rounded.into()),
        }
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Absent)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        std::iter::from_fn(|| items.next_element_seed(inner).transpose()).collect::<Result<_, _>>().map(Value::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let mut entries = Vec::new();
        while let Some(key) = access.next_key::<Text>()? {
            entries.push((key, access.next_value_seed(inner)?));
        }
        Map::from_distinct(entries).map(Value::Map).map_err(|key| Self::duplicate(&key))
    }
}

impl Value {
    /// Reads JSON text with every digit of its numbers.
    #[cfg(any(feature = "http", feature = "web"))]
    pub(crate) fn from_json(json: &str) -> Result<Self, Error> {
        Nested::in_json(&Literals::new(json), MAX_DEPTH).read(json)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if handover::is_offered_by::<D>() {
            return handover::take(deserializer);
        }
        Nested::up_to(MAX_DEPTH).deserialize(deserializer)
    }
}

impl<'de> Deserialize<'de> for Text {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match deserializer.deserialize_str(Nested::up_to(0))? {
            Value::Text(text) => Ok(text),
            _ => Err(D::Error::custom("expected a string")),
        }
    }
}

impl serde::Serialize for Text {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

//! Converting a value to a user's type.

use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::{Mismatch, handover};
use crate::Error;
use crate::value::{Map, Number, Path, Value};

pub(crate) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T, Error> {
    Ok(T::deserialize(Placed { value, step: Step::Root })?)
}

/// A value, and how its parent reaches it.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    value: &'a Value,
    step: Step<'a>,
}

#[derive(Clone, Copy)]
enum Step<'a> {
    Root,
    Key(&'a str),
    Index(usize),
}

impl<'a> Placed<'a> {
    fn located<T>(self, result: Result<T, Mismatch>) -> Result<T, Mismatch> {
        result.map_err(|mismatch| match self.step {
            Step::Root => mismatch,
            Step::Key(key) => mismatch.under(&Path::root().key(key)),
            Step::Index(index) => mismatch.under(&Path::root().index(index)),
        })
    }

    fn entries(map: &'a Map) -> MapDeserializer<'a, impl Iterator<Item = (Key<'a>, Self)>, Mismatch> {
        MapDeserializer::new(map.iter().map(|(key, value)| (Key(key), Self { value, step: Step::Key(key) })))
    }

    fn read_number<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.value {
            Value::Number(number) => self.located(visit_number(*number, visitor)),
            _ => self.deserialize_any(visitor),
        }
    }
}

fn visit_number<'a, V: Visitor<'a>>(number: Number, visitor: V) -> Result<V::Value, Mismatch> {
    let whole = number.as_i128();
    match (whole.and_then(|whole| u64::try_from(whole).ok()), number.as_i64()) {
        (Some(unsigned), _) => visitor.visit_u64(unsigned),
        (_, Some(signed)) => visitor.visit_i64(signed),
        _ => visitor.visit_f64(number.as_f64()),
    }
}

/// Every method for a number, each calling `$read(self, visitor)`.
macro_rules! numbers_by {
    ($read:ident) => {
        numbers_by!($read: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
        numbers_by!($read: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
        numbers_by!($read: deserialize_f32 deserialize_f64);
    };
    ($read:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
            self.$read(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Placed<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        self.located(match self.value {
            Value::Absent => visitor.visit_none(),
            Value::Null => visitor.visit_unit(),
            Value::Bool(flag) => visitor.visit_bool(*flag),
            Value::Number(number) if number.is_decimal() => visitor.visit_string(number.to_string()),
            Value::Number(number) => visit_number(*number, visitor),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Moment(moment) => visitor.visit_borrowed_str(moment.as_str()),
            Value::List(list) => {
                let items = list.iter().enumerate().map(|(index, value)| Self { value, step: Step::Index(index) });
                SeqDeserializer::new(items).deserialize_any(visitor)
            }
            Value::Map(map) => Self::entries(map).deserialize_any(visitor),
        })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.value {
            Value::Absent | Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Mismatch> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        match self.value {
            Value::Text(variant) => self.located(visitor.visit_enum(variant.as_str().into_deserializer())),
            Value::Map(map) if map.len() == 1 => {
                self.located(visitor.visit_enum(MapAccessDeserializer::new(Self::entries(map))))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value, Mismatch> {
        if name != handover::REQUEST {
            return self.deserialize_any(visitor);
        }
        handover::give(self.value);
        visitor.visit_unit()
    }

    numbers_by!(read_number);

    forward_to_deserialize_any! {
        bool char str string bytes byte_buf unit seq tuple tuple_struct map struct identifier ignored_any
    }
}

/// A map's key, which may stand for a number, a boolean or an enum's variant.
struct Key<'a>(&'a str);

impl<'a> Key<'a> {
    fn read_scalar<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match (Number::decimal(self.0), self.0.parse()) {
            (Some(number), _) => visit_number(number, visitor),
            (_, Ok(flag)) => visitor.visit_bool(flag),
            _ => self.deserialize_any(visitor),
        }
    }
}

impl<'de> Deserializer<'de> for Key<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        visitor.visit_borrowed_str(self.0)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Mismatch> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        visitor.visit_enum(self.0.into_deserializer())
    }

    numbers_by!(read_scalar);
    numbers_by!(read_scalar: deserialize_bool);

    forward_to_deserialize_any! {
        char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, Mismatch> for Placed<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> IntoDeserializer<'de, Mismatch> for Key<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

//! Conversions from Rust's own types, so that a call can take `"alice"`, `42` or `[1, 2]` as a value.

use std::collections::{BTreeMap, HashMap};

use super::{List, Map, Model, Moment, Number, Path, Text, Value};

macro_rules! values_from {
    ($($source:ty => |$name:ident| $value:expr),* $(,)?) => {$(
        impl From<$source> for Value {
            #[inline]
            fn from($name: $source) -> Self {
                $value
            }
        }
    )*};
}

values_from! {
    bool => |flag| Self::Bool(flag),
    &str => |text| Self::Text(text.into()),
    String => |text| Self::Text(text.into()),
    &String => |text| Self::Text(text.into()),
    Text => |text| Self::Text(text),
    Number => |number| Self::Number(number),
    i64 => |number| Self::Number(number.into()),
    u64 => |number| Self::Number(number.into()),
    f64 => |number| Self::Number(number.into()),
    i8 => |number| i64::from(number).into(),
    i16 => |number| i64::from(number).into(),
    i32 => |number| i64::from(number).into(),
    u8 => |number| i64::from(number).into(),
    u16 => |number| i64::from(number).into(),
    u32 => |number| i64::from(number).into(),
    usize => |number| (number as u64).into(),
    // Through its text, so that 0.1f32 stays 0.1.
    f32 => |number| number.to_string().parse().unwrap_or(f64::NAN).into(),
    Moment => |moment| Self::Moment(moment),
    List => |list| Self::List(list),
    Map => |map| Self::Map(map),
    Model => |model| model.into_value(),
    &Model => |model| model.clone().into_value(),
    &Value => |value| value.clone(),
    &serde_json::Value => |json| json.clone().into(),
}

/// `None` is absent.
impl<V: Into<Value>> From<Option<V>> for Value {
    fn from(value: Option<V>) -> Self {
        value.map_or(Self::Absent, Into::into)
    }
}

impl<V: Into<Value>> From<Vec<V>> for Value {
    fn from(items: Vec<V>) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl<V: Into<Value>, const N: usize> From<[V; N]> for Value {
    fn from(items: [V; N]) -> Self {
        Self::List(items.into_iter().collect())
    }
}

impl<K: Into<Text>, V: Into<Value>, S> From<HashMap<K, V, S>> for Value {
    fn from(entries: HashMap<K, V, S>) -> Self {
        Self::Map(entries.into_iter().collect())
    }
}

impl<K: Into<Text>, V: Into<Value>> From<BTreeMap<K, V>> for Value {
    fn from(entries: BTreeMap<K, V>) -> Self {
        Self::Map(entries.into_iter().collect())
    }
}

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        match json {
            serde_json::Value::Null => Self::Null,
            serde_json::Value::Bool(flag) => flag.into(),
            serde_json::Value::Number(number) => {
                let integer = number.as_i64().map(Self::from).or(number.as_u64().map(Self::from));
                integer.unwrap_or_else(|| number.as_f64().into())
            }
            serde_json::Value::String(text) => text.into(),
            serde_json::Value::Array(items) => items.into(),
            serde_json::Value::Object(entries) => Self::Map(entries.into_iter().collect()),
        }
    }
}

/// As the value serializes: absent is null, and decimals and moments are strings.
impl From<Value> for serde_json::Value {
    fn from(value: Value) -> Self {
        // Only a key that is no string could fail, and a map has none.
        serde_json::to_value(value).unwrap_or_default()
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        text.as_str().into()
    }
}

macro_rules! compared_with_str {
    ($($type:ty),*) => {$(
        impl PartialEq<str> for $type {
            fn eq(&self, other: &str) -> bool {
                self.as_str() == other
            }
        }

        impl PartialEq<&str> for $type {
            fn eq(&self, other: &&str) -> bool {
                self.as_str() == *other
            }
        }
    )*};
}

compared_with_str!(Path, Text);

//! A `Value` inside a user's type keeps its decimals and dates.

use std::collections::BTreeMap;

use mannerly::{Moment, Number};
use serde::de::{Error as _, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use crate::support::*;

fn price() -> Value {
    Number::decimal("1.50").unwrap().into()
}

fn day() -> Value {
    Value::Moment(Moment::parse("2026-12-31").unwrap())
}

fn object<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Value::Map(entries.into_iter().map(|(key, value)| (mannerly::Text::from(key), value)).collect())
}

#[test]
fn a_closure_gets_the_values_of_a_tuple_as_they_are() {
    let exact = predicate("exact", |(a, b): (Value, Value)| a == price() && a.to_string() == "1.50" && b == day());
    assert_eq!(exact.test_now([price(), day()]).status(), Status::Valid);
    assert_eq!(exact.test_now(["1.50", "2026-12-31"]).status(), Status::Invalid);
}

#[test]
fn a_value_arrives_as_it_is_in_any_type_around_it() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Wrapper(Value);
    #[derive(Debug, PartialEq, Deserialize)]
    enum Choice {
        Some(Value),
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Line {
        plain: Value,
        optional: Option<Value>,
        wrapped: Wrapper,
    }
    for value in [price(), day(), Value::from([price(), Value::Absent, Value::Null, object([("on", day())])])] {
        let same = || value.clone();
        assert_eq!(value.deserialize::<Value>().unwrap(), value);
        assert_eq!(Value::from([same()]).deserialize::<Vec<Value>>().unwrap(), [same()]);
        let tagged = object([("Some", same())]);
        assert_eq!(tagged.deserialize::<Choice>().unwrap(), Choice::Some(same()));
        assert_eq!(tagged.deserialize::<BTreeMap<String, Value>>().unwrap()["Some"], value);
        let line: Line = object([("plain", same()), ("optional", same()), ("wrapped", same())]).deserialize().unwrap();
        assert_eq!(line, Line { plain: same(), optional: Some(same()), wrapped: Wrapper(same()) });
    }
}

#[test]
fn other_types_beside_it_still_read_strings_and_numbers() {
    let values = Value::from([price(), price(), price(), price(), day()]);
    let read: (Value, String, f64, serde_json::Value, String) = values.deserialize().unwrap();
    assert_eq!(read, (price(), "1.50".into(), 1.5, json!("1.50"), "2026-12-31".into()));
}

#[test]
fn another_format_is_asked_only_for_whatever_comes_next() {
    /// Like formats that write the names of structs, it would not pass over a request for one.
    struct Strict;

    impl<'de> Deserializer<'de> for Strict {
        type Error = serde::de::value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
            visitor.visit_str("1.50")
        }

        fn deserialize_unit_struct<V: Visitor<'de>>(self, name: &'static str, _: V) -> Result<V::Value, Self::Error> {
            Err(Self::Error::custom(name))
        }

        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            name: &'static str,
            _: V,
        ) -> Result<V::Value, Self::Error> {
            Err(Self::Error::custom(name))
        }

        forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit seq tuple
            tuple_struct map struct enum identifier ignored_any
        }
    }

    assert_eq!(<Value as Deserialize>::deserialize(Strict), Ok("1.50".into()));
}

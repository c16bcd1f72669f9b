//! Converting a user's type to a value. Going through JSON instead would turn `None` into null.

use serde::Serialize;
use serde::ser::{self, Serializer};

use super::{MAX_DEPTH, Mismatch};
use crate::Error;
use crate::value::{Map, Text, Value};

pub(crate) fn to_value<T: Serialize + ?Sized>(value: &T) -> Result<Value, Error> {
    Ok(value.serialize(ToValue { depth: 0 })?)
}

type Converted = Result<Value, Mismatch>;

#[derive(Clone, Copy)]
struct ToValue {
    depth: usize,
}

/// A list or a map being filled, which an enum's variant may wrap.
struct Compound {
    inner: ToValue,
    variant: Option<&'static str>,
    is_struct: bool,
    keys: Vec<Text>,
    values: Vec<Value>,
}

impl ToValue {
    fn open(self, variant: Option<&'static str>) -> Result<Compound, Mismatch> {
        if self.depth == MAX_DEPTH {
            return Err(Mismatch::new(Error::limit("nesting", MAX_DEPTH, "levels")));
        }
        Ok(Compound {
            inner: Self { depth: self.depth + 1 },
            variant,
            is_struct: false,
            keys: Vec::new(),
            values: Vec::new(),
        })
    }

    /// Only a struct's field can be left out; anywhere else `None` is null.
    fn present<T: Serialize + ?Sized>(self, value: &T) -> Converted {
        value.serialize(self).map(|value| if value.is_absent() { Value::Null } else { value })
    }
}

impl Compound {
    fn push<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Mismatch> {
        self.values.push(self.inner.present(value)?);
        Ok(())
    }

    fn field<T: Serialize + ?Sized>(&mut self, key: &str, value: &T) -> Result<(), Mismatch> {
        self.keys.push(key.into());
        self.values.push(value.serialize(self.inner)?);
        Ok(())
    }

    fn into_list(self) -> Converted {
        Ok(tagged(self.variant, self.values.into()))
    }

    fn into_map(self) -> Converted {
        Ok(tagged(self.variant, Value::Map(self.keys.into_iter().zip(self.values).collect())))
    }
}

fn tagged(variant: Option<&str>, value: Value) -> Value {
    match variant {
        Some(variant) => Map::from_iter([(variant, value)]).into(),
        None => value,
    }
}

macro_rules! serialize_scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method(self, value: $type) -> Converted {
            Ok(value.into())
        }
    )*};
}

impl Serializer for ToValue {
    type Ok = Value;
    type Error = Mismatch;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    serialize_scalars!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    serialize_scalars!(serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64);
    serialize_scalars!(serialize_bool: bool, serialize_f32: f32, serialize_f64: f64, serialize_str: &str);

    fn serialize_i128(self, value: i128) -> Converted {
        let narrow = i64::try_from(value).map(Value::from).or(u64::try_from(value).map(Value::from));
        narrow.map_err(|_| Mismatch::new("an integer needs more than 64 bits"))
    }

    fn serialize_u128(self, value: u128) -> Converted {
        self.serialize_i128(value.try_into().unwrap_or(i128::MAX))
    }

    fn serialize_char(self, letter: char) -> Converted {
        Ok(letter.to_string().into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Converted {
        Ok(bytes.to_vec().into())
    }

    fn serialize_none(self) -> Converted {
        Ok(Value::Absent)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Converted {
        self.present(value)
    }

    fn serialize_unit(self) -> Converted {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &'static str) -> Converted {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Converted {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Converted {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Converted {
        Ok(tagged(Some(variant), self.open(None)?.inner.present(value)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Compound, Mismatch> {
        self.open(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Compound, Mismatch> {
        self.open(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound, Mismatch> {
        self.open(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound, Mismatch> {
        self.open(Some(variant))
    }

    fn serialize_map(self, length: Option<usize>) -> Result<Compound, Mismatch> {
        // This is how serde writes a struct that has a flattened field.
        self.open(None).map(|map| Compound { is_struct: length.is_none(), ..map })
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Compound, Mismatch> {
        self.open(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound, Mismatch> {
        self.open(Some(variant))
    }
}

macro_rules! compounds {
    ($($trait:ident::$method:ident($($key:ident)?) => $add:ident, $finish:ident;)*) => {$(
        impl ser::$trait for Compound {
            type Ok = Value;
            type Error = Mismatch;

            fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Result<(), Mismatch> {
                self.$add($($key,)? value)
            }

            fn end(self) -> Converted {
                self.$finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq::serialize_element() => push, into_list;
    SerializeTuple::serialize_element() => push, into_list;
    SerializeTupleStruct::serialize_field() => push, into_list;
    SerializeTupleVariant::serialize_field() => push, into_list;
    SerializeStruct::serialize_field(key) => field, into_map;
    SerializeStructVariant::serialize_field(key) => field, into_map;
}

impl ser::SerializeMap for Compound {
    type Ok = Value;
    type Error = Mismatch;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Mismatch> {
        match key.serialize(self.inner)? {
            key @ (Value::Text(_) | Value::Number(_) | Value::Bool(_)) => self.keys.push(key.to_plain().into()),
            _ => return Err(Mismatch::new("a map's key must be a string, a number or a boolean")),
        }
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Mismatch> {
        self.values.push(if self.is_struct { value.serialize(self.inner) } else { self.inner.present(value) }?);
        Ok(())
    }

    fn end(self) -> Converted {
        self.into_map()
    }
}

//! A form from a Rust type, by way of its schema.

use std::fmt;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor};

use crate::definition::{Definition, LoadError, Loader};

/// # Rust types
impl Loader {
    /// The form for a type that derives [`JsonSchema`], named after it and with its fields in their order.
    /// What it submits [deserializes](crate::Valid::deserialize) to that type.
    ///
    /// ```
    /// use mannerly::definition::Loader;
    /// use mannerly::prelude::*;
    ///
    /// #[derive(serde::Deserialize, schemars::JsonSchema)]
    /// struct Booking {
    ///     #[schemars(range(min = 1))]
    ///     guests: u8,
    ///     beds: u8,
    /// }
    ///
    /// let form = Loader::new()
    ///     .derive::<Booking>()?
    ///     .with(|form| form.validators([are(["guests", "beds"], ascending())]))
    ///     .build()?;
    /// let booking: Booking = form.check_json(r#"{ "guests": 2, "beds": 3 }"#).now()?.deserialize()?;
    /// assert_eq!((booking.guests, booking.beds), (2, 3));
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    ///
    /// # Errors
    /// As [`import`](Self::import), as for a type that is no struct, map or list.
    pub fn derive<T: JsonSchema + DeserializeOwned>(&self) -> Result<Definition, LoadError> {
        let schema = SchemaSettings::draft2020_12().into_generator().into_root_schema_for::<T>();
        let imported = self.translate(&schema.as_value().to_string(), None, field_order::<T>);
        let (_, definition) = imported.map_err(|error| LoadError::new(None, error.place(), error.cause()))?;
        Ok(definition.with(|form| form.name(&*T::schema_name())))
    }
}

/// schemars sorts properties by name, but serde tells a deserializer a struct's fields as they are declared.
fn field_order<T: DeserializeOwned>(keys: &[&str]) -> &'static [&'static str] {
    T::deserialize(Probe { keys, depth: 0 }).err().map_or(&[], |Fields(fields)| fields)
}

/// Leads a type to the struct under `keys`, and fails there with its fields.
#[derive(Clone, Copy)]
struct Probe<'a> {
    keys: &'a [&'a str],
    depth: usize,
}

impl Probe<'_> {
    /// A type can hold itself with no struct between.
    fn inside(self) -> Result<Self, Fields> {
        if self.depth < crate::value::MAX_DEPTH { Ok(Self { depth: self.depth + 1, ..self }) } else { Err(Fields(&[])) }
    }
}

impl<'de> Deserializer<'de> for Probe<'_> {
    type Error = Fields;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Fields> {
        Err(Fields(&[]))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fields> {
        visitor.visit_some(self.inside()?)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Fields> {
        visitor.visit_newtype_struct(self.inside()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fields> {
        visitor.visit_seq(SeqDeserializer::new([self.inside()?].into_iter()))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fields> {
        let (key, keys) = self.keys.split_first().ok_or(Fields(fields))?;
        visitor.visit_map(MapDeserializer::new([(*key, Self { keys, ..self })].into_iter()))
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct tuple tuple_struct
        map enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, Fields> for Probe<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// How a probe ends: with the fields that it found, or with none.
#[derive(Debug)]
struct Fields(&'static [&'static str]);

impl fmt::Display for Fields {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("only the type's fields were asked for")
    }
}

impl std::error::Error for Fields {}

impl de::Error for Fields {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self(&[])
    }
}

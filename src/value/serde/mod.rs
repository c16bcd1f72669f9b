//! Values in serde: written to and read from any format, and converted to and from any type.

mod from_format;
mod from_type;
mod handover;
mod literals;
mod to_type;

use std::fmt;

use serde::{Serialize, Serializer};

pub(crate) use self::from_format::Nested;
pub(super) use self::from_type::to_value;
pub(crate) use self::literals::Literals;
pub(super) use self::to_type::from_value;
use super::{Path, Value};
use crate::Error;

/// No limit on nesting can be set higher: it keeps recursion well inside any thread's stack.
pub(crate) const MAX_DEPTH: usize = 127;

/// Absent is written as null; decimals and moments are written as strings.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Absent => serializer.serialize_none(),
            Self::Null => serializer.serialize_unit(),
            Self::Bool(flag) => serializer.serialize_bool(*flag),
            Self::Number(number) if number.is_decimal() => serializer.collect_str(number),
            Self::Number(number) => match number.as_i128().filter(|_| !number.is_negative_zero()) {
                Some(whole) if whole < 0 => serializer.serialize_i64(whole as i64),
                Some(whole) => serializer.serialize_u64(whole as u64),
                None => serializer.serialize_f64(number.as_f64()),
            },
            Self::Text(text) => serializer.serialize_str(text),
            Self::Moment(moment) => serializer.serialize_str(moment.as_str()),
            Self::List(list) => serializer.collect_seq(list),
            Self::Map(map) => serializer.collect_map(map.iter().map(|(key, value)| (key.as_str(), value))),
        }
    }
}

/// A failed conversion, which gathers its place on the way out.
#[derive(Debug)]
struct Mismatch {
    place: Path,
    cause: String,
}

impl Mismatch {
    fn new(cause: impl fmt::Display) -> Self {
        Self { place: Path::root(), cause: cause.to_string() }
    }

    fn under(self, outer: &Path) -> Self {
        Self { place: outer.join(&self.place), ..self }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.place.is_root() { f.write_str(&self.cause) } else { write!(f, "{}: {}", self.place, self.cause) }
    }
}

impl std::error::Error for Mismatch {}

impl serde::ser::Error for Mismatch {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(cause)
    }
}

impl serde::de::Error for Mismatch {
    fn custom<T: fmt::Display>(cause: T) -> Self {
        Self::new(cause)
    }

    // serde's own messages quote the value, which may be a password.
    fn invalid_type(_: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        Self::new(format_args!("expected {expected}"))
    }

    fn invalid_value(found: serde::de::Unexpected<'_>, expected: &dyn serde::de::Expected) -> Self {
        Self::invalid_type(found, expected)
    }
}

impl From<Mismatch> for Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::bad_request(mismatch)
    }
}

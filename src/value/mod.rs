//! Values, the paths that name them, and the immutable [`Model`].

mod convert;
mod digits;
mod kind;
mod list;
mod map;
mod model;
mod moment;
mod number;
mod path;
mod pattern;
mod serde;
mod text;

use std::fmt;

use ::serde::Serialize;
use ::serde::de::DeserializeOwned;

pub(crate) use self::digits::Digits;
pub(crate) use self::kind::Family;
pub use self::kind::Kind;
pub use self::list::List;
pub use self::map::{Map, MapIter};
pub use self::model::Model;
pub use self::moment::Moment;
pub(crate) use self::moment::MomentKind;
pub use self::number::Number;
pub use self::path::Path;
pub(crate) use self::path::Segment;
pub(crate) use self::pattern::{Part, Pattern, Progress};
pub(crate) use self::serde::{Literals, MAX_DEPTH, Nested};
pub use self::text::Text;
use crate::Error;

/// What a field holds. Cloning one never copies its contents.
///
/// Absent, null and a value are three different things, and nothing is coerced: `"42"` does not equal `42`.
/// Numbers compare by size, so `1` equals `1.0`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// Nothing was given.
    #[default]
    Absent,
    /// An explicit null.
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// An integer, a floating-point number or an exact decimal.
    Number(Number),
    /// A string.
    Text(Text),
    /// A date, a time of day or an instant.
    Moment(Moment),
    /// Values in order.
    List(List),
    /// Values by key.
    Map(Map),
}

pub(crate) static ABSENT: Value = Value::Absent;

impl Value {
    /// Converts any serializable value. A struct's `None` fields become absent.
    ///
    /// # Errors
    /// If `Serialize` fails, a map's key is no scalar, or the value nests more than 127 levels deep.
    pub fn from_serde<T: Serialize + ?Sized>(value: &T) -> Result<Self, Error> {
        serde::to_value(value)
    }

    /// Converts to any deserializable type. Decimals and moments read as strings, decimals also as numbers,
    /// though not under serde's `flatten` or in a tagged or untagged enum.
    ///
    /// A `Value` inside `T` is given as it is, with its decimals and moments. The exception is where serde makes a
    /// copy of its own first: under `flatten`, and in enums with `untagged` or a `tag`.
    ///
    /// # Errors
    /// If the value does not fit `T`. The message names the place.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde::from_value(self)
    }

    /// Whether nothing was given.
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }

    /// Whether this is an explicit null.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(flag) = self { Some(*flag) } else { None }
    }

    /// The string, if this is one.
    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The number, if this is one. [`Number::as_i64`] and [`Number::as_f64`] give a primitive.
    pub fn as_number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The date, time or instant, if this is one. Text becomes one only in a field of such a type.
    pub fn as_moment(&self) -> Option<&Moment> {
        if let Self::Moment(moment) = self { Some(moment) } else { None }
    }

    /// The items, if this is a list.
    pub fn as_list(&self) -> Option<&List> {
        if let Self::List(list) = self { Some(list) } else { None }
    }

    /// The entries, if this is a map.
    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// The value at `path` inside this one, which is absent if the path leads nowhere.
    pub fn get(&self, path: impl AsRef<str>) -> &Value {
        Path::split(path.as_ref()).fold(self, |value, segment| match (value, segment) {
            (Self::Map(map), Ok(Segment::Key(key))) => map.get(&key),
            (Self::List(list), Ok(segment)) => segment.index().and_then(|index| list.get(index)).unwrap_or(&ABSENT),
            _ => &ABSENT,
        })
    }

    /// Absent, or the empty string.
    #[inline]
    pub(crate) fn is_blank(&self) -> bool {
        match self {
            Self::Text(text) => text.is_empty(),
            other => other.is_absent(),
        }
    }

    /// Absent, null, `""`, `[]` or `{}`.
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        match self {
            Self::Absent | Self::Null => true,
            Self::Text(text) => text.is_empty(),
            Self::List(list) => list.is_empty(),
            Self::Map(map) => map.is_empty(),
            _ => false,
        }
    }

    /// Equal, and written the same: `1.5` and `1.50` are equal decimals but not identical ones.
    #[inline]
    pub(crate) fn is_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Absent, Self::Absent) => true,
            (Self::Absent, _) | (_, Self::Absent) => false,
            _ => self.is_deeply_identical(other),
        }
    }

    pub(crate) fn are_identical(these: &[Self], those: &[Self]) -> bool {
        these.len() == those.len() && these.iter().zip(those).all(|(this, that)| this.is_identical(that))
    }

    fn is_deeply_identical(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => a.is_identical(*b),
            (Self::Moment(a), Self::Moment(b)) => a.as_str() == b.as_str(),
            (Self::List(a), Self::List(b)) => a.is_shared_with(b) || Self::are_identical(a, b),
            (Self::Map(a), Self::Map(b)) => {
                let same =
                    |((a_key, a), (b_key, b)): ((&Text, &Value), (&Text, &Value))| a_key == b_key && a.is_identical(b);
                a.is_shared_with(b) || a.len() == b.len() && a.iter().zip(b).all(same)
            }
            _ => self == other,
        }
    }

    /// Whether lists and maps nest more than `levels` deep. Looks no deeper than that.
    pub(crate) fn nests_past(&self, levels: usize) -> bool {
        match self {
            Self::List(list) => levels == 0 || list.iter().any(|item| item.nests_past(levels - 1)),
            Self::Map(map) => levels == 0 || map.iter().any(|(_, value)| value.nests_past(levels - 1)),
            _ => false,
        }
    }

    /// About the length of the paths of all the places in the value together, if its own is `own` bytes long.
    pub(crate) fn path_bytes(&self, own: usize) -> usize {
        match self {
            Self::List(list) => list.iter().map(|item| item.path_bytes(own + 2)).fold(own, usize::saturating_add),
            Self::Map(map) => {
                map.iter().map(|(key, value)| value.path_bytes(own + 1 + key.len())).fold(own, usize::saturating_add)
            }
            _ => own,
        }
    }

    /// Roughly the memory that the value holds, where a scalar is one and so are 64 bytes of text.
    #[inline]
    pub(crate) fn weight(&self) -> usize {
        1 + match self {
            Self::Text(text) => text.len() / 64,
            Self::List(list) => list.iter().map(Self::weight).sum(),
            Self::Map(map) => map.iter().map(|(key, value)| key.len() / 64 + value.weight()).sum(),
            _ => 0,
        }
    }

    /// A scalar as people read it, without quotes; anything else as JSON.
    pub(crate) fn to_plain(&self) -> String {
        match self {
            Self::Absent => String::new(),
            Self::Text(text) => text.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Moment(moment) => moment.to_string(),
            other => other.to_string(),
        }
    }
}

/// Writes JSON, so text has its quotes, but a decimal has none. An absent value is `absent`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => f.pad("absent"),
            Self::Number(number) => number.fmt(f),
            other => f.pad(&serde_json::to_string(other).map_err(|_| fmt::Error)?),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

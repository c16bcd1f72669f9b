use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{MAX_DEPTH, Map, Path, Segment, Value};
use crate::Error;

/// The values of a whole form. It is immutable: an edit gives a new model that shares the rest with the old one.
///
/// ```
/// use mannerly::{Model, Value};
///
/// let before = Model::new().with("address.city", "Bergen")?;
/// let after = before.with("address.city", "Oslo")?;
/// assert_eq!(before.get("address.city").as_str(), Some("Bergen"));
/// assert_eq!(after.with("address.city", Value::Absent)?.get("address.city"), &Value::Absent);
/// # Ok::<(), mannerly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model(Value);

impl Model {
    /// A model with no values.
    pub fn new() -> Self {
        Self(Map::default().into())
    }

    /// Converts any serializable value. A struct's `None` fields become absent.
    ///
    /// # Errors
    /// As [`Value::from_serde`].
    pub fn from_serde<T: Serialize + ?Sized>(value: &T) -> Result<Self, Error> {
        Value::from_serde(value).map(Self)
    }

    /// Converts to any deserializable type.
    ///
    /// # Errors
    /// As [`Value::deserialize`].
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        self.0.deserialize()
    }

    /// The value at `path`, which is absent if the path leads nowhere. The empty path gives the whole.
    pub fn get(&self, path: impl AsRef<str>) -> &Value {
        self.0.get(path)
    }

    /// A model with `value` at `path`. Missing maps on the way are made, and an absent value removes its key.
    ///
    /// # Errors
    /// If the path is malformed, passes through a scalar, or names an index that the list does not have.
    pub fn with(&self, path: impl AsRef<str>, value: impl Into<Value>) -> Result<Self, Error> {
        let path = path.as_ref();
        let segments = Path::split(path).take(MAX_DEPTH + 1).collect::<Result<Vec<_>, _>>()?;
        if segments.len() > MAX_DEPTH {
            return Err(Error::limit("a path", MAX_DEPTH, "levels"));
        }
        let edited = replaced(&self.0, &segments, value.into());
        edited.map(Self).ok_or_else(|| Error::unknown_path(format!("the model has no place `{path}`")))
    }

    pub(crate) fn into_value(self) -> Value {
        self.0
    }
}

fn replaced(old: &Value, segments: &[Segment<'_>], new: Value) -> Option<Value> {
    let Some((first, rest)) = segments.split_first() else { return Some(new) };
    match (old, first) {
        (Value::List(list), _) => {
            let index = first.index()?;
            let item = replaced(list.get(index)?, rest, new)?;
            let mut list = list.clone();
            list.items_mut()[index] = item;
            Some(list.into())
        }
        (Value::Absent | Value::Null, Segment::Key(_)) if new.is_absent() => Some(old.clone()),
        (Value::Absent | Value::Null | Value::Map(_), Segment::Key(key)) => {
            let mut map = old.as_map().cloned().unwrap_or_default();
            map.set(key.as_ref().into(), replaced(map.get(key), rest, new)?);
            Some(map.into())
        }
        _ => None,
    }
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Value> for Model {
    fn from(value: Value) -> Self {
        Self(value)
    }
}

impl From<serde_json::Value> for Model {
    fn from(json: serde_json::Value) -> Self {
        Self(json.into())
    }
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <Value as Deserialize>::deserialize(deserializer).map(Self)
    }
}

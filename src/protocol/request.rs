//! Reading a request.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::engine::Recovery;
use crate::error::suggestion;
use crate::message::Locale;
use crate::spec::Limits;
use crate::value::{Literals, Nested, Path, Text, Value};

pub(super) enum Request {
    Open(Box<Open>),
    Set(Text, Value),
    Touch(Text),
    Insert(Text, usize, Value),
    /// With the path of the row, and whether an emptied list reverts to how it started.
    Remove(Path, bool),
    Move(Path, usize),
    Reset,
    Retry,
    Locale(Locale),
    Undo,
    Redo,
    State,
    Settle,
    Submit(Option<Text>),
    /// A submit that ends before the handler.
    Check,
    Explain(Text),
    Describe,
    /// With the path and the query.
    Search(Text, Text),
}

impl Request {
    /// Whether it has no answer of its own, so that an update must acknowledge it.
    pub(super) fn is_edit(&self) -> bool {
        match self {
            Self::Set(..) | Self::Touch(_) | Self::Insert(..) | Self::Remove(..) | Self::Move(..) => true,
            Self::Reset | Self::Retry | Self::Undo | Self::Redo => true,
            Self::Open(_) | Self::Locale(_) | Self::State | Self::Settle | Self::Submit(_) | Self::Check => false,
            Self::Explain(_) | Self::Describe | Self::Search(..) => false,
        }
    }
}

pub(super) struct Open {
    pub(super) recovery: Recovery,
    pub(super) locale: Option<Locale>,
    pub(super) converters: Option<Text>,
    /// `true`, a token, or absent.
    pub(super) draft: Value,
    pub(super) is_lean: bool,
}

const OPS: [&str; 19] = [
    "open", "set", "unset", "touch", "insert", "remove", "move", "reset", "retry", "locale", "undo", "redo", "state",
    "settle", "submit", "check", "explain", "describe", "search",
];

/// The request's id, where it has one that can be read, and the request.
pub(super) fn read(text: &str, limits: &Limits) -> (Option<u64>, Result<Request, Error>) {
    let parsed = match text.len() > limits.message_bytes {
        true => Err(Error::limit("the message", limits.message_bytes, "bytes")),
        false => Nested::in_json(&Literals::new(text), limits.depth).enveloped().read(text),
    };
    match parsed.map(Fields) {
        Ok(fields) => match fields.required::<u64>("id", "a whole number from 0") {
            Ok(id) => (Some(id), fields.request()),
            Err(error) => (None, Err(error)),
        },
        Err(error) => {
            #[derive(Deserialize)]
            struct OnlyId {
                id: u64,
            }
            let is_object = text.trim_start().starts_with('{');
            (serde_json::from_str::<OnlyId>(text).ok().filter(|_| is_object).map(|only| only.id), Err(error))
        }
    }
}

/// Keys that an op does not take are passed over, so that a newer client can talk to an older server.
struct Fields(Value);

impl Fields {
    fn request(&self) -> Result<Request, Error> {
        let path = || self.text("path", "a path");
        let position = |key| self.required::<usize>(key, "a position from 0");
        Ok(match self.text("op", "the name of an op")?.as_str() {
            "open" => Request::Open(Box::new(self.open()?)),
            "set" if self.get("value").is_absent() => {
                return Err(Error::bad_request("`set` needs a `value`; `unset` clears a field"));
            }
            "set" => Request::Set(path()?, self.get("value").clone()),
            "unset" => Request::Set(path()?, Value::Absent),
            "touch" => Request::Touch(path()?),
            "insert" => Request::Insert(path()?, position("index")?, self.get("value").clone()),
            "remove" => Request::Remove(self.row("index")?, self.optional("revert", "true or false")?.unwrap_or(false)),
            "move" => Request::Move(self.row("from")?, position("to")?),
            "reset" => Request::Reset,
            "retry" => Request::Retry,
            "locale" => Request::Locale(self.text("locale", "a locale")?.parse()?),
            "undo" => Request::Undo,
            "redo" => Request::Redo,
            "state" => Request::State,
            "settle" => Request::Settle,
            "submit" => Request::Submit(self.optional("step", "the name of a step")?),
            "check" => Request::Check,
            "explain" => Request::Explain(path()?),
            "describe" => Request::Describe,
            "search" => Request::Search(path()?, self.text("query", "text")?),
            unknown => {
                return Err(Error::bad_request(format!("unknown op `{unknown:.40}`{}", suggestion(unknown, OPS))));
            }
        })
    }

    fn open(&self) -> Result<Open, Error> {
        let paths = |key| self.optional::<Vec<String>>(key, "a list of paths").map(Option::unwrap_or_default);
        let rows =
            self.optional::<BTreeMap<String, Vec<u32>>>("rows", "an object of lists of row ids")?.unwrap_or_default();
        let values = match self.get("values") {
            Value::Absent | Value::Null => Value::Absent,
            values @ (Value::Map(_) | Value::List(_)) => values.clone(),
            _ => return Err(Error::bad_request("`values` must be an object")),
        };
        let fields = match self.get("fields") {
            fields @ (Value::Absent | Value::Null | Value::Map(_)) => fields.as_map().into_iter().flatten(),
            _ => return Err(Error::bad_request("`fields` must be an object of values by path")),
        };
        let draft = match self.get("draft") {
            Value::Absent | Value::Null | Value::Bool(false) => Value::Absent,
            draft @ (Value::Bool(true) | Value::Text(_)) => draft.clone(),
            _ => return Err(Error::bad_request("`draft` must be `true` or a token")),
        };
        Ok(Open {
            recovery: Recovery {
                rows,
                values,
                fields: fields.map(|(path, value)| (path.to_string(), value.clone())).collect(),
                unset: paths("unset")?,
                touched: paths("touched")?,
                ..Recovery::default()
            },
            locale: self.optional::<Text>("locale", "a locale")?.map(|tag| tag.parse()).transpose()?,
            converters: self.optional("converters", "the name of a converter group")?,
            draft,
            is_lean: self.optional("lean", "true or false")?.unwrap_or(false),
        })
    }

    /// The path of the row that `row`, or else the position under `key`, names in the list at `path`.
    fn row(&self, key: &str) -> Result<Path, Error> {
        let list: Path = self.text("path", "a path")?.parse()?;
        match self.optional("row", "a row id")? {
            Some(id) => Ok(list.row(id)),
            None => Ok(list.index(self.required(key, "a position from 0, unless `row` gives an id")?)),
        }
    }

    fn text(&self, key: &str, wanted: &str) -> Result<Text, Error> {
        if let Value::Text(text) = self.get(key) { Ok(text.clone()) } else { self.required(key, wanted) }
    }

    fn get(&self, key: &str) -> &Value {
        self.0.as_map().map_or(&crate::value::ABSENT, |fields| fields.get(key))
    }

    fn optional<T: DeserializeOwned>(&self, key: &str, wanted: &str) -> Result<Option<T>, Error> {
        self.get(key).deserialize().map_err(|_| Error::bad_request(format!("`{key}` must be {wanted}")))
    }

    fn required<T: DeserializeOwned>(&self, key: &str, wanted: &str) -> Result<T, Error> {
        self.optional(key, wanted)?
            .ok_or_else(|| Error::bad_request(format!("a request is an object, and this one needs `{key}`: {wanted}")))
    }
}

//! Converter groups, and the one that a client has chosen.

use std::sync::Arc;

use super::Codec;
use super::text::Conventions;
use crate::Error;
use crate::error::suggestion;
use crate::expr::found;
use crate::message::{Issue, Locale};
use crate::value::{Kind, Path, Pattern, Progress, Segment, Text, Value};

/// A named group of codecs, the most specific pattern first.
#[derive(Debug)]
pub(crate) struct Group {
    name: Text,
    codecs: Vec<(Pattern, Codec)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Converters {
    #[default]
    Json,
    Text(Arc<Conventions>),
    Group(Arc<Group>),
}

/// Who is on the other end of an instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Client {
    pub(crate) locale: Locale,
    pub(crate) converters: Converters,
}

impl Client {
    pub(crate) fn new(locale: Locale, converters: &str, groups: &[Arc<Group>]) -> Result<Self, Error> {
        let converters = match (converters, groups.iter().find(|group| *group.name == *converters)) {
            (_, Some(group)) => Converters::Group(group.clone()),
            ("json", _) => Converters::Json,
            ("text", _) => Converters::Text(Arc::new(Conventions::of(&locale))),
            (unknown, _) => {
                let known = ["json", "text"].into_iter().chain(groups.iter().map(|group| group.name.as_str()));
                return Err(Error::bad_request(format!(
                    "unknown converter group `{unknown}`{}",
                    suggestion(unknown, known)
                )));
            }
        };
        Ok(Self { locale, converters })
    }
}

impl Converters {
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Json => "json",
            Self::Text(_) => "text",
            Self::Group(group) => &group.name,
        }
    }

    /// Converts what a client sent for a field with none declared inside. `path` has rows by index.
    pub(crate) fn decode(
        &self,
        kind: Kind,
        path: impl FnOnce() -> Path,
        sent: &Value,
        previous: &Value,
    ) -> Result<Value, Issue> {
        match self {
            Self::Text(conventions) => conventions.read(kind, sent),
            Self::Group(group) if kind != Kind::Password => {
                group.convert(&group.reach(&path()), kind, sent, Some(previous))
            }
            _ => Ok(sent.clone()),
        }
    }

    /// Converts what a client sent for a whole object or list, if a codec is meant for just that.
    pub(crate) fn decode_whole(
        &self,
        path: impl FnOnce() -> Path,
        sent: &Value,
        previous: impl FnOnce() -> Value,
    ) -> Option<Result<Value, Issue>> {
        match self {
            Self::Text(_) => sent.as_str().filter(|text| text.trim().is_empty()).map(|_| Ok(Value::Absent)),
            Self::Group(group) if !sent.is_absent() => {
                let codec = group.codec(&group.reach(&path()), false)?;
                Some(codec.decode(sent, &previous()).ok_or_else(|| unreadable(sent)))
            }
            _ => None,
        }
    }

    /// Like [`Self::decode`] for a set whose picks are of `kind`. An HTML form sends a lone pick as no list.
    pub(crate) fn decode_set(
        &self,
        kind: Kind,
        path: impl FnOnce() -> Path,
        sent: &Value,
        previous: &Value,
    ) -> Result<Value, Issue> {
        let Self::Text(conventions) = self else { return self.decode(Kind::Any, path, sent, previous) };
        // A pick that cannot be read is no option, and is reported as that.
        let read = |pick: &Value| conventions.read(kind, pick).unwrap_or_else(|_| pick.clone());
        Ok(match sent {
            Value::List(picks) => Value::List(picks.iter().map(read).collect()),
            Value::Text(_) if read(sent).is_absent() => Value::Absent,
            Value::Text(_) => Value::from([read(sent)]),
            other => other.clone(),
        })
    }

    pub(crate) fn encode_set(&self, kind: Kind, path: impl FnOnce() -> Path, clean: Value) -> Value {
        match (self, &clean) {
            (Self::Text(conventions), Value::List(picks)) => {
                Value::List(picks.iter().map(|pick| conventions.write(kind, pick)).collect())
            }
            _ => self.encode(Kind::Any, path, clean),
        }
    }

    /// Whether each value of this kind is sent just as it is.
    pub(crate) fn passes(&self, kind: Kind) -> bool {
        matches!(self, Self::Json) || matches!(self, Self::Text(_)) && kind.is_text()
    }

    pub(crate) fn encode(&self, kind: Kind, path: impl FnOnce() -> Path, clean: Value) -> Value {
        match self {
            Self::Json => clean,
            Self::Text(conventions) => conventions.write(kind, &clean),
            Self::Group(group) => group.convert(&group.reach(&path()), kind, &clean, None).unwrap_or(clean),
        }
    }
}

impl Group {
    pub(crate) fn new(name: Text, mut codecs: Vec<(Pattern, Codec)>) -> Self {
        codecs.sort_by(|a, b| a.0.parts().cmp(b.0.parts()));
        Self { name, codecs }
    }

    fn reach(&self, path: &Path) -> Vec<Progress> {
        let start = self.codecs.iter().map(|(pattern, _)| pattern.start()).collect();
        Path::split(path.as_str()).fold(start, |progress, segment| match segment {
            Ok(Segment::Key(key)) => self.advance(&progress, Some(&key)),
            _ => self.advance(&progress, None),
        })
    }

    fn advance(&self, progress: &[Progress], key: Option<&str>) -> Vec<Progress> {
        self.codecs.iter().zip(progress).map(|((pattern, _), progress)| pattern.advance(*progress, key)).collect()
    }

    fn codec(&self, progress: &[Progress], is_leaf: bool) -> Option<&Codec> {
        self.codecs
            .iter()
            .zip(progress)
            .find(|((pattern, _), progress)| pattern.accepts(**progress, is_leaf))
            .map(|((_, codec), _)| codec)
    }

    /// Decodes if there is a `previous` value, and else encodes. Inside an `any` value, patterns apply too.
    fn convert(
        &self,
        progress: &[Progress],
        kind: Kind,
        value: &Value,
        previous: Option<&Value>,
    ) -> Result<Value, Issue> {
        let is_leaf = kind != Kind::Any || !matches!(value, Value::List(_) | Value::Map(_));
        let inner = |key: &str, value: &Value| {
            let place = Path::root().key(key);
            let converted = self.convert(
                &self.advance(progress, Some(key)),
                kind,
                value,
                previous.map(|previous| previous.get(&place)),
            );
            converted.map_err(|issue| issue.inside(&place))
        };
        match (self.codec(progress, is_leaf), previous, value) {
            (_, _, Value::Absent) => Ok(Value::Absent),
            (Some(codec), Some(previous), _) => codec.decode(value, previous).ok_or_else(|| unreadable(value)),
            (Some(codec), None, _) => Ok(codec.encode(value)),
            _ if is_leaf || progress.iter().all(|progress| progress.is_dead()) => Ok(value.clone()),
            (_, _, Value::List(items)) => items
                .iter()
                .enumerate()
                .map(|(index, item)| inner(&index.to_string(), item))
                .collect::<Result<_, _>>()
                .map(Value::List),
            (_, _, Value::Map(entries)) => entries
                .iter()
                .map(|(key, value)| Ok((key.clone(), inner(key, value)?)))
                .collect::<Result<_, _>>()
                .map(Value::Map),
            _ => Ok(value.clone()),
        }
    }
}

fn unreadable(sent: &Value) -> Issue {
    Issue::new("parse").with_param("actual", found(std::slice::from_ref(sent)))
}

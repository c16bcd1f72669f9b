//! A field of the definition, while it is put together.

use super::yaml::Yaml;
use crate::value::{Kind, Value};

pub(super) struct Sketch {
    pub(super) kind: Kind,
    /// What was left out, for people to read.
    pub(super) notes: Vec<String>,
    pub(super) label: Value,
    pub(super) hint: Value,
    pub(super) required: bool,
    /// Bindings, of which one must hold.
    pub(super) required_if: Vec<Yaml>,
    pub(super) nullable: bool,
    pub(super) readonly: bool,
    pub(super) default: Value,
    /// Whether cleaning would spoil its values.
    pub(super) is_verbatim: bool,
    pub(super) unknown_fields: Option<&'static str>,
    pub(super) options: Vec<Yaml>,
    pub(super) checks: Vec<Yaml>,
    /// Whether the schema refuses a container with nothing in it, by its length or its required properties.
    pub(super) needs_contents: bool,
    /// Its `fields`, `items` or `values`.
    pub(super) inside: Option<(&'static str, Yaml)>,
}

impl Sketch {
    pub(super) fn new(kind: Kind) -> Self {
        Self {
            kind,
            notes: Vec::new(),
            label: Value::Absent,
            hint: Value::Absent,
            required: false,
            required_if: Vec::new(),
            nullable: false,
            readonly: false,
            default: Value::Absent,
            is_verbatim: kind == Kind::Any,
            unknown_fields: None,
            options: Vec::new(),
            checks: Vec::new(),
            needs_contents: false,
            inside: None,
        }
    }

    /// Whether `""` is left out of the submitted value.
    pub(super) fn drops_blank(&self) -> bool {
        (self.kind.is_text() || self.kind == Kind::Any) && !(self.checks.is_empty() && self.options.is_empty())
    }

    /// The keys of its mapping, with its notes first.
    pub(super) fn into_entries(self) -> Vec<(crate::Text, Yaml)> {
        let data = |value: Value| (!value.is_absent()).then(|| Yaml::from(value));
        let flag = |is_set: bool| is_set.then(|| Yaml::of(true));
        let keys = [
            ("label", data(self.label)),
            ("hint", data(self.hint)),
            ("type", Some(Yaml::of(self.kind.name()))),
            ("required", flag(self.required)),
            ("required_if", Yaml::one_or(self.required_if, |all| Yaml::entry("any", all)).filter(|_| !self.required)),
            ("nullable", flag(self.nullable)),
            ("readonly", flag(self.readonly)),
            ("default", data(self.default)),
            ("normalize", self.is_verbatim.then(|| Yaml::of("none"))),
            ("unknown_fields", self.unknown_fields.map(Yaml::of)),
            ("options", (!self.options.is_empty()).then_some(Yaml::List(self.options))),
            ("check", Yaml::one_or(self.checks, |all| all)),
        ];
        let notes = self.notes.into_iter().map(|note| ("", Yaml::Comment(note)));
        let keys = keys.into_iter().filter_map(|(key, value)| Some((key, value?)));
        notes.chain(keys).chain(self.inside).map(|(key, value)| (key.into(), value)).collect()
    }
}

impl From<Sketch> for Yaml {
    fn from(sketch: Sketch) -> Self {
        Self::Mapping(sketch.into_entries())
    }
}

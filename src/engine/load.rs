//! Filling a new state: with the host's initial values, or with the record of a one-shot check.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};

use super::tree::FrameId;
use super::{Engine, Writer, defaults};
use crate::Error;
use crate::input::Converters;
use crate::plan::{Body, FieldId, Members, Plan, TemplateId};
use crate::spec::UnknownFields;
use crate::value::{Literals, Map, Nested, Text, Value};

/// The input of a one-shot check.
pub(crate) enum Record {
    Value(Value),
    /// The root object's fields in their order, and its undeclared keys. Reading JSON this way builds no map.
    Members(Vec<Value>, Map),
}

impl Engine<'_> {
    /// Starts a live instance from the host's values.
    pub(crate) fn open(&mut self, initial: Value) -> Result<(), Error> {
        self.load(|writer| writer.open(initial))
    }

    pub(crate) fn load_record(&mut self, record: Record) -> Result<(), Error> {
        self.load(|writer| writer.write_record(record))
    }

    fn load(&mut self, fill: impl FnOnce(&mut Writer<'_>) -> Result<(), Error>) -> Result<(), Error> {
        let tree = &mut self.state.tree;
        if self.plan.defaults_read_clock {
            tree.defaults = Some(Box::new(defaults::settle(self.plan, self.host, &self.state.session)));
        } else {
            defaults::settle_defaults(self.plan, self.host);
        }
        let root = tree.new_frame(TemplateId::ROOT, FrameId::ROOT, 0);
        debug_assert_eq!(root, FrameId::ROOT, "a state is loaded once");
        tree.frame_mut(root).is_linked = true;
        tree.frame_mut(root).host_position = 1;
        fill(&mut self.writer())?;
        let (mut settler, journal) = self.settler();
        settler.start(journal);
        self.state.jobs.skip_debounce();
        Ok(())
    }
}

impl Record {
    pub(crate) fn from_json(json: &str, plan: &Plan, converters: &Converters) -> Result<Self, Error> {
        if json.len() > plan.limits.message_bytes {
            return Err(Error::limit("the record", plan.limits.message_bytes, "bytes"));
        }
        let literals = Literals::new(json);
        let root = &plan[FieldId::ROOT];
        let nested = Nested::in_json(&literals, plan.limits.depth);
        let needs_the_whole = plan.has_own_cleaning(FieldId::ROOT) || matches!(converters, Converters::Group(_));
        match &root.body {
            Body::Object(members) if !needs_the_whole && json.trim_start().starts_with('{') => {
                let mut reader = serde_json::Deserializer::from_str(json);
                let record = reader.deserialize_map(MembersReader { plan, members, nested });
                record.and_then(|record| reader.end().map(|()| record)).map_err(|error| nested.refusal(&error))
            }
            _ => nested.read(json).map(Self::Value),
        }
    }
}

struct MembersReader<'a, 'json> {
    plan: &'a Plan,
    members: &'a Members,
    nested: Nested<'json>,
}

impl<'de> Visitor<'de> for MembersReader<'_, '_> {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Record, A::Error> {
        let inner = self.nested.inner()?;
        let fields = &self.members.fields;
        let mut values = Vec::with_capacity(fields.len());
        let mut undeclared = Vec::new();
        let mut next = 0;
        while let Some(key) = access.next_key_seed(KeyReader { plan: self.plan, members: self.members, next })? {
            match key {
                Ok(at) if at == values.len() => {
                    values.push(access.next_value_seed(inner)?);
                    next = at + 1;
                }
                Ok(at) if values.get(at).is_none_or(Value::is_absent) => {
                    values.resize(values.len().max(at + 1), Value::Absent);
                    values[at] = access.next_value_seed(inner)?;
                    next = at + 1;
                }
                Ok(at) => return Err(Nested::duplicate(&self.plan[fields[at]].key)),
                Err(key) => undeclared.push((Text::from(&*key), access.next_value_seed(inner)?)),
            }
        }
        values.resize(fields.len(), Value::Absent);
        let undeclared = Map::from_distinct(undeclared).map_err(|key| Nested::duplicate(&key))?;
        let are_kept = self.plan[FieldId::ROOT].details.unknown_fields != UnknownFields::Drop;
        Ok(Record::Members(values, if are_kept { undeclared } else { Map::default() }))
    }
}

/// Reads a key as the position of its field, or else as text.
struct KeyReader<'a> {
    plan: &'a Plan,
    members: &'a Members,
    /// Keys mostly come in the order of declaration, so this one is tried first.
    next: usize,
}

impl<'de> DeserializeSeed<'de> for KeyReader<'_> {
    type Value = Result<usize, Box<str>>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for KeyReader<'_> {
    type Value = Result<usize, Box<str>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    #[inline]
    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        let Self { plan, members, .. } = self;
        let is_next = members.fields.get(self.next).is_some_and(|field| *plan[*field].key == *key);
        Ok(if is_next { Ok(self.next) } else { members.by_key.get(key).copied().ok_or_else(|| key.into()) })
    }
}

//! Filling a new state: with the host's initial values, or with the record of a one-shot check.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};

use super::Mode;
use super::write::given;
use crate::Error;
use crate::engine::storage::{FrameId, Tally};
use crate::engine::{Engine, Loc};
use crate::form::plan::{Body, FieldId, Is, Members, Plan, TemplateId};
use crate::input::Converters;
use crate::shape::UnknownFields;
use crate::value::{Literals, Map, Nested, Text, Value};

pub(crate) enum Record {
    Value(Value),
    /// The root object's fields in their order, and its undeclared keys. Reading JSON this way builds no map.
    Members(Vec<Value>, Map),
}

impl Engine<'_> {
    pub(crate) fn load(&mut self, record: Record) -> Result<(), Error> {
        let root = self.new_frame(TemplateId::ROOT, FrameId::ROOT, 0);
        self.frame_mut(root).is_linked = true;
        self.frame_mut(root).is_initial = true;
        self.state.steps = vec![Tally::default(); self.plan.steps.len()].into();
        let mode =
            Mode::AS_HOST | Mode::WITH_DEFAULTS | if self.state.is_live { Mode::empty() } else { Mode::CONVERTED };
        match record {
            Record::Value(value) => {
                self.require_bounded(Loc::ROOT, &value)?;
                // `Model::new()` is how a host says that it has no values, whatever the root is.
                let is_nothing = self.state.is_live
                    && value.as_map().is_some_and(Map::is_empty)
                    && self.plan[FieldId::ROOT].members().is_empty();
                self.write(Loc::ROOT, if is_nothing { Value::Absent } else { value }, mode)?;
            }
            Record::Members(values, undeclared) => {
                for (member, value) in self.plan[FieldId::ROOT].members().iter().zip(values) {
                    let at = Loc::ROOT.beside(*member);
                    if self.is_clean(at, &value) && !self.plan[*member].is.contains(Is::COMPUTED) {
                        self.cell_mut(at).entry.value = value;
                    } else {
                        self.require_bounded(at, &value)?;
                        self.write(at, value, mode)?;
                    }
                }
                self.put(Loc::ROOT, given(undeclared), mode)?;
                self.report_drops(Loc::ROOT, 0, None);
            }
        }
        self.adopt_as_initial(root);
        self.state.journal.created = Vec::new();
        self.state.is_moving_rows = true;
        self.activate(root);
        self.state.is_moving_rows = false;
        self.settle();
        self.hurry();
        Ok(())
    }
}

impl Record {
    pub(crate) fn from_json(json: &str, plan: &Plan, converters: &Converters) -> Result<Self, Error> {
        if json.len() > plan.limits.message_bytes {
            return Err(Error::limit("the record", plan.limits.message_bytes, "bytes"));
        }
        let literals = Literals::new(json);
        let (root, nested) = (&plan[FieldId::ROOT], Nested::in_json(&literals, plan.limits.depth));
        let needs_the_whole = root.more.traits.before.is_some()
            || !plan.normalization_rules.is_empty()
            || matches!(converters, Converters::Group(_));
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
        let (inner, fields) = (self.nested.inner()?, &self.members.fields);
        let (mut values, mut undeclared, mut next) = (vec![Value::Absent; fields.len()], Vec::new(), 0);
        while let Some(key) = access.next_key_seed(KeyReader { plan: self.plan, members: self.members, next })? {
            match key {
                Ok(at) if values[at].is_absent() => (values[at], next) = (access.next_value_seed(inner)?, at + 1),
                Ok(at) => return Err(Nested::duplicate(&self.plan[fields[at]].key)),
                Err(key) => undeclared.push((Text::from(&*key), access.next_value_seed(inner)?)),
            }
        }
        let undeclared = Map::from_distinct(undeclared).map_err(|key| Nested::duplicate(&key))?;
        let are_kept = self.plan[FieldId::ROOT].more.unknown_fields != UnknownFields::Drop;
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

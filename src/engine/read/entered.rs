//! A field's value in the client's terms, such that sending it back gives the same value.

use std::sync::Arc;

use super::{Reader, View};
use crate::engine::Loc;
use crate::input::Converters;
use crate::plan::{Body, FieldId, FieldPlan, Is, Plan};
use crate::value::{Kind, List, Map, Value};

impl Reader<'_> {
    /// What a client would send to get the field as it is, unless its value or the fields inside it say so.
    pub(in crate::engine) fn entered(&self, at: Loc) -> Value {
        let (field, entry) = (&self.plan[at.field], &self.tree.cell(at).entry);
        match field.kind {
            Kind::Object | Kind::List if entry.value.is_null() => Value::Null,
            Kind::List if entry.value.as_bool().is_some() && self.tree.order(at).is_empty() => {
                Value::List(List::default())
            }
            Kind::Object if self.is_given_by_person(at) => Value::Map(Map::default()),
            // Null is no password, and a client must know that it is there to take it away.
            _ if entry.is_faulty() && entry.entered().is_null() => Value::Null,
            _ if field.is(Is::SECRET) => Value::Absent,
            _ if entry.is_faulty() => entry.entered().clone(),
            Kind::Object | Kind::List => Value::Absent,
            Kind::Map => self.value(at, View::Entered),
            _ => match &entry.notes {
                None => Value::Absent,
                Some(notes) if notes.is_converted && !self.session.has_had_other_client => notes.entered.clone(),
                Some(_) => self.as_entered(at),
            },
        }
    }

    /// That meets `required` with no field filled, or takes the place of the host's null, so a client must be able to
    /// say it again.
    pub(in crate::engine) fn is_given_by_person(&self, object: Loc) -> bool {
        let cell = self.tree.cell(object);
        let matters = self.is_requirable_object(object) || self.was_closed(object);
        matters && cell.entry.is_given() && !cell.initial.is_given()
    }

    /// Clearing each of its fields instead would leave it given.
    pub(in crate::engine) fn is_cleared_by_person(&self, at: Loc) -> bool {
        let cell = self.tree.cell(at);
        (self.is_requirable_object(at) && cell.initial.is_given() || self.was_closed(at)) && cell.entry.is_absent()
    }

    /// Whether the field is an object that the host gave as null, or as a value of the wrong type.
    fn was_closed(&self, at: Loc) -> bool {
        let initial = &self.tree.cell(at).initial;
        self.plan[at.field].kind == Kind::Object && !initial.is_absent() && !initial.is_given()
    }

    fn is_requirable_object(&self, at: Loc) -> bool {
        let field = &self.plan[at.field];
        let can_be_required = field.is(Is::REQUIRED) || field.details.required_gate.is_some();
        field.kind == Kind::Object && can_be_required && !field.is(Is::ROW)
    }

    pub(super) fn encoded(&self, at: Loc, value: &Value) -> Value {
        let (field, converters) = (&self.plan[at.field], &self.session.client.converters);
        if field.is(Is::FILE) {
            return value.clone();
        }
        if field.is(Is::MULTIPLE) {
            return converters.encode_set(field.kind_of_one(), || self.tree.path_for_codecs(at), value.clone());
        }
        // A fraction that a person may type over needs the locale's mark. A choice is sent back as it is.
        let is_typed_fraction = matches!(&field.body, Body::Alternatives(plans) if reads_text_as_number(plans))
            && !field.is(Is::WITH_OPTIONS)
            && matches!(converters, Converters::Text(_))
            && value.as_number().is_some_and(|number| number.as_i64().is_none());
        let kind = if is_typed_fraction { Kind::Number } else { field.kind };
        converters.encode(kind, || self.tree.path_for_codecs(at), value.clone())
    }

    /// What was entered, unless it would now read otherwise: it may be a default, the host's, or in another locale.
    pub(super) fn as_entered(&self, at: Loc) -> Value {
        let (field, entry) = (&self.plan[at.field], &self.tree.cell(at).entry);
        let converters = &self.session.client.converters;
        // Its alternatives do the reading, out of sight of the test below.
        let is_read_later = field.kind == Kind::OneOf
            && (matches!(converters, Converters::Text(_)) || self.session.has_had_other_client);
        if is_read_later || entry.entered().is_absent() {
            return self.encoded(at, &entry.value);
        }
        if field.is(Is::MULTIPLE | Is::FILE) {
            return self.picks_as_entered(at);
        }
        let meant = entry.notes.as_ref().map_or(&entry.value, |notes| &notes.decoded);
        let typed = |value: &Value| field.kind.read(value).unwrap_or_else(|| value.clone());
        // On its way back a decimal has become text.
        let returned = serde_json::to_value(entry.entered()).map(Value::from).unwrap_or_default();
        let reread = converters.decode(field.kind, || self.tree.path_for_codecs(at), &returned, &entry.value);
        if reread.is_ok_and(|reread| typed(&reread) == typed(meant)) {
            return entry.entered().clone();
        }
        let uncleaned = field.kind.read(meant).filter(|_| self.plan.has_own_cleaning(at.field));
        self.encoded(at, uncleaned.as_ref().unwrap_or(&entry.value))
    }

    /// From before cleaning, which the host's normalizers must not do twice, and which may lose an option's spelling.
    fn picks_as_entered(&self, at: Loc) -> Value {
        let entry = &self.tree.cell(at).entry;
        let decoded = entry.notes.as_ref().map(|notes| &notes.decoded).filter(|decoded| !decoded.is_absent());
        self.encoded(at, decoded.unwrap_or(&entry.value))
    }
}

/// Whether an alternative for numbers comes before any that takes all text.
fn reads_text_as_number(alternatives: &[Arc<Plan>]) -> bool {
    let takes_all_text = |root: &FieldPlan| {
        (root.kind.is_text() || root.kind == Kind::Any) && root.check.is_none() && !root.is(Is::WITH_OPTIONS)
    };
    let roots = alternatives.iter().map(|plan| &plan[FieldId::ROOT]);
    roots.take_while(|root| !takes_all_text(root)).any(|root| match &root.body {
        Body::Alternatives(inner) => reads_text_as_number(inner),
        _ => root.kind.is_number(),
    })
}

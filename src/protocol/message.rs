//! Writing the messages that go to a client.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Accepted;
use super::draft::DraftNote;
use crate::Error;
use crate::engine::{Explanation, FieldState, FormState, Rendered};
use crate::instance::Update;
use crate::message::Issue;
use crate::shape::Choice;
use crate::value::{Path, Text};

type Located<'a> = &'a [(Path, Issue)];

#[derive(Clone, Copy)]
pub(super) enum Message<'a> {
    Update(&'a Update),
    State(u64, &'a Update),
    Submitted(u64, Option<&'a Text>, Result<(&'a Accepted, Located<'a>), Located<'a>>),
    Explanation(u64, &'a Explanation),
    Error(Option<u64>, &'a Error),
}

/// A message with its `ack`, and what there is to say of the draft.
impl Serialize for Rendered<'_, (u64, Message<'_>, DraftNote<'_>)> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ((ack, message, draft), mut map) = (self.item, serializer.serialize_map(None)?);
        let (kind, id) = match message {
            Message::Update(_) => ("update", None),
            Message::State(id, _) => ("state", Some(Some(id))),
            Message::Submitted(id, ..) => ("submitted", Some(Some(id))),
            Message::Explanation(id, _) => ("explanation", Some(Some(id))),
            Message::Error(id, _) => ("error", Some(id)),
        };
        map.serialize_entry("type", kind)?;
        optional(&mut map, "id", id)?;
        map.serialize_entry("ack", &ack)?;
        match message {
            Message::Update(update) | Message::State(_, update) => {
                if let (Message::State(..), Some((token, is_resumed))) = (message, draft.opened) {
                    map.serialize_entry("draft", token)?;
                    map.serialize_entry("resumed", &is_resumed)?;
                }
                map.serialize_entry("form", &self.with((&update.form, draft.saved)))?;
                map.serialize_entry(
                    "fields",
                    &Entries(|| {
                        update.fields.iter().map(|(path, state)| (path, state.as_ref().map(|state| self.with(state))))
                    }),
                )?;
                map.serialize_entry("rows", &Entries(|| update.rows.iter().map(|(path, ids)| (path, ids))))?;
            }
            Message::Submitted(_, step, result) => {
                optional(&mut map, "step", step)?;
                map.serialize_entry("ok", &result.is_ok())?;
                match result {
                    Ok((Accepted { reply, redirect }, warnings)) => {
                        optional(&mut map, "value", (!reply.is_absent()).then_some(reply))?;
                        optional(&mut map, "redirect", redirect.as_ref())?;
                        optional(&mut map, "warnings", (!warnings.is_empty()).then(|| self.with(warnings)))?;
                    }
                    Err(issues) => map.serialize_entry("issues", &self.with(issues))?,
                }
            }
            Message::Explanation(_, explanation) => {
                map.serialize_entry("path", &explanation.path)?;
                map.serialize_entry("status", &explanation.status)?;
                map.serialize_entry("visibility", &explanation.visibility)?;
                map.serialize_entry("rules", &explanation.rules)?;
            }
            Message::Error(_, error) => {
                map.serialize_entry("code", error.kind().code())?;
                map.serialize_entry("message", &error.to_string())?;
            }
        }
        map.end()
    }
}

/// With whether the draft is saved.
impl Serialize for Rendered<'_, (&FormState, Option<bool>)> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ((form, saved), mut map) = (self.item, serializer.serialize_map(None)?);
        map.serialize_entry("status", &form.status)?;
        map.serialize_entry("dirty", &form.dirty)?;
        map.serialize_entry("submitting", &form.submitting)?;
        optional(&mut map, "saved", saved)?;
        optional(&mut map, "issues", (!form.issues.is_empty()).then(|| self.with(&form.issues[..])))?;
        optional(&mut map, "steps", (!form.steps.is_empty()).then_some(&form.steps))?;
        map.end()
    }
}

impl Serialize for Rendered<'_, &FieldState> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (field, mut map) = (self.item, serializer.serialize_map(None)?);
        let text = |id_or_text: &Text| Text::from(self.messages.text(id_or_text, self.locale));
        let labelled = |choice: &Choice| Choice { value: choice.value.clone(), label: choice.label.as_ref().map(text) };
        map.serialize_entry("status", &field.status)?;
        map.serialize_entry("visibility", &field.visibility)?;
        map.serialize_entry("issues", &self.with(&field.issues[..]))?;
        for (key, flag) in
            [("required", field.required), ("touched", field.touched), ("edited", field.edited), ("dirty", field.dirty)]
        {
            map.serialize_entry(key, &flag)?;
        }
        optional(&mut map, "value", (!field.value.is_absent()).then_some(&field.value))?;
        optional(&mut map, "entered", (!field.entered.is_absent()).then_some(&field.entered))?;
        optional(&mut map, "reason", field.reason.as_ref().map(text))?;
        optional(
            &mut map,
            "options",
            field.options.as_ref().map(|choices| choices.iter().map(labelled).collect::<Vec<_>>()),
        )?;
        map.end()
    }
}

fn optional<M: SerializeMap>(map: &mut M, key: &str, value: Option<impl Serialize>) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

struct Entries<F>(F);

impl<F: Fn() -> I, I: Iterator<Item = (K, V)>, K: Serialize, V: Serialize> Serialize for Entries<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0())
    }
}

//! Writing the messages that go to a client.

use super::Accepted;
use super::draft::DraftNote;
use super::object::Object;
use crate::Error;
use crate::engine::{Explanation, FieldState, FormState, Rendered};
use crate::instance::Update;
use crate::message::Issue;
use crate::spec::Choice;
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

impl Message<'_> {
    /// The JSON text, with the `ack`, the form's shape and what there is to say of the draft.
    pub(super) fn write(self, ack: u64, shape: &str, draft: DraftNote<'_>, words: Words<'_>) -> String {
        let (kind, id) = match self {
            Self::Update(_) => ("update", None),
            Self::State(id, _) => ("state", Some(Some(id))),
            Self::Submitted(id, ..) => ("submitted", Some(Some(id))),
            Self::Explanation(id, _) => ("explanation", Some(Some(id))),
            Self::Error(id, _) => ("error", Some(id)),
        };
        Object::text(|message| {
            message.add("type", kind).maybe("id", id).add("ack", ack);
            message.maybe("shape", matches!(self, Self::State(..)).then_some(shape));
            if let (Self::State(..), Some((token, is_resumed))) = (self, draft.opened) {
                message.add("draft", token).add("resumed", is_resumed);
            }
            match self {
                Self::Update(update) | Self::State(_, update) => write_update(message, update, draft.saved, words),
                Self::Submitted(_, step, Ok((Accepted { reply, redirect }, warnings))) => {
                    message.maybe("step", step).add("ok", true).maybe("value", (!reply.is_absent()).then_some(reply));
                    message
                        .maybe("redirect", redirect.as_ref())
                        .maybe("warnings", (!warnings.is_empty()).then(|| words.with(warnings)));
                }
                Self::Submitted(_, step, Err(issues)) => {
                    message.maybe("step", step).add("ok", false).add("issues", words.with(issues));
                }
                Self::Explanation(_, Explanation { path, status, visibility, rules }) => {
                    message.add("path", path).add("status", status).add("visibility", visibility).add("rules", rules);
                }
                Self::Error(_, error) => {
                    message.add("code", error.kind().code()).add("message", error.to_string());
                }
            }
        })
    }
}

type Words<'a> = Rendered<'a, ()>;

fn write_update(message: &mut Object, update: &Update, saved: Option<bool>, words: Words<'_>) {
    let FormState { status, dirty, submitting, issues, steps } = &update.form;
    message.key("form").object(|form| {
        form.add("status", status).add("dirty", dirty).add("submitting", submitting).maybe("saved", saved);
        form.maybe("issues", (!issues.is_empty()).then(|| words.with(&issues[..])))
            .maybe("steps", (!steps.is_empty()).then_some(steps));
    });
    message.key("fields").object(|fields| {
        for (path, state) in &update.fields {
            match state {
                Some(state) => fields.path(path).object(|field| write_field(field, state, words)),
                None => fields.path(path).value(()),
            }
        }
    });
    message.key("rows").object(|rows| update.rows.iter().for_each(|(path, ids)| rows.path(path).value(ids)));
}

fn write_field(field: &mut Object, state: &FieldState, words: Words<'_>) {
    let FieldState {
        status,
        visibility,
        issues,
        required,
        touched,
        edited,
        dirty,
        value,
        entered,
        cleared,
        reason,
        options,
    } = state;
    let text = |id_or_text: &Text| Text::from(words.messages.text(id_or_text, words.locale));
    let labelled = |choice: &Choice| Choice { value: choice.value.clone(), label: choice.label.as_ref().map(text) };
    field.add("status", status).add("visibility", visibility).add("issues", words.with(&issues[..]));
    field.add("required", required).add("touched", touched).add("edited", edited).add("dirty", dirty);
    field
        .maybe("value", (!value.is_absent()).then_some(value))
        .maybe("entered", (!entered.is_absent()).then_some(entered));
    field.maybe("cleared", cleared.then_some(true)).maybe("reason", reason.as_ref().map(text));
    field.maybe("options", options.as_ref().map(|choices| choices.iter().map(labelled).collect::<Vec<_>>()));
}

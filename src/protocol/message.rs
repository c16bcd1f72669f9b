//! Writing the messages that go to a client.

use serde::Serialize;

use super::Accepted;
use super::draft::DraftNote;
use super::object::Object;
use crate::Error;
use crate::description::{Description, Html};
use crate::engine::{Explanation, FieldState, FormState, Rendered, StepState};
use crate::instance::Update;
use crate::message::{DisplayText, Issue};
use crate::spec::Choice;
use crate::value::{Path, Text};

type Located<'a> = &'a [(Path, Issue)];

#[derive(Clone, Copy)]
pub(super) enum Message<'a> {
    /// With the fields whose options a lean client is to drop, in the order of their paths.
    Update(&'a Update, &'a [Path]),
    State(u64, &'a Update),
    Submitted(u64, Option<&'a Text>, Result<(&'a Accepted, Located<'a>), Located<'a>>),
    Checked(u64, Result<Located<'a>, Located<'a>>),
    Explanation(u64, &'a Explanation),
    Description(u64, &'a Description),
    Options(u64, &'a str, &'a [Choice]),
    Error(Option<u64>, &'a Error),
}

impl Message<'_> {
    /// The JSON text, with the `ack`, the form's shape and what there is to say of the draft.
    pub(super) fn write(self, ack: u64, shape: &str, draft: DraftNote<'_>, words: Words<'_>) -> String {
        let (kind, id) = match self {
            Self::Update(..) => ("update", None),
            Self::State(id, _) => ("state", Some(Some(id))),
            Self::Submitted(id, ..) => ("submitted", Some(Some(id))),
            Self::Checked(id, _) => ("checked", Some(Some(id))),
            Self::Explanation(id, _) => ("explanation", Some(Some(id))),
            Self::Description(id, _) => ("description", Some(Some(id))),
            Self::Options(id, ..) => ("options", Some(Some(id))),
            Self::Error(id, _) => ("error", Some(id)),
        };
        Object::text(|message| {
            message.add("type", kind).maybe("id", id).add("ack", ack);
            message.maybe("shape", matches!(self, Self::State(..)).then_some(shape));
            if let (Self::State(..), Some((token, is_resumed))) = (self, draft.opened) {
                message.add("draft", token).add("resumed", is_resumed);
            }
            match self {
                Self::Update(update, withdrawn) => write_update(message, update, withdrawn, draft.saved, words),
                Self::State(_, update) => write_update(message, update, &[], draft.saved, words),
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
                Self::Checked(_, Ok(warnings)) => {
                    message.add("ok", true).maybe("warnings", (!warnings.is_empty()).then(|| words.with(warnings)));
                }
                Self::Checked(_, Err(issues)) => {
                    message.add("ok", false).add("issues", words.with(issues));
                }
                Self::Description(_, description) => message.add_entries_of(description),
                Self::Options(_, path, choices) => {
                    message.add("path", path).add("options", worded(choices, words));
                }
                Self::Error(_, error) => {
                    message.add("code", error.kind().code()).add("message", error.to_string());
                }
            }
        })
    }
}

type Words<'a> = Rendered<'a, ()>;

fn write_update(message: &mut Object, update: &Update, withdrawn: &[Path], saved: Option<bool>, words: Words<'_>) {
    let FormState { status, dirty, submitting, issues, steps, title } = &update.form;
    message.key("form").object(|form| {
        form.add("status", status).add("dirty", dirty).add("submitting", submitting).maybe("saved", saved);
        form.maybe("issues", (!issues.is_empty()).then(|| words.with(&issues[..])))
            .maybe("steps", (!steps.is_empty()).then(|| steps.iter().map(WrittenStep::of).collect::<Vec<_>>()));
        write_texts(form, [("title", title)]);
    });
    message.key("fields").object(|fields| {
        for (path, state) in &update.fields {
            match state {
                Some(state) => fields.path(path).object(|field| {
                    write_field(field, state, words);
                    field.maybe("options", withdrawn.binary_search(path).is_ok().then_some(()));
                }),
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
        label,
        hint,
        text,
        picked,
    } = state;
    field.add("status", status).add("visibility", visibility).add("issues", words.with(&issues[..]));
    field.add("required", required).add("touched", touched).add("edited", edited).add("dirty", dirty);
    field
        .maybe("value", (!value.is_absent()).then_some(value))
        .maybe("entered", (!entered.is_absent()).then_some(entered));
    field
        .maybe("cleared", cleared.then_some(true))
        .maybe("reason", reason.as_ref().map(|reason| words.messages.text(reason, words.locale)));
    field.maybe("options", options.as_ref().map(|choices| worded(choices, words)));
    field.maybe("picked", picked.as_ref().map(|choices| worded(choices, words)));
    write_texts(field, [("label", label), ("hint", hint), ("text", text)]);
}

fn write_texts<const N: usize>(object: &mut Object, texts: [(&'static str, &Option<DisplayText>); N]) {
    if texts.iter().all(|(_, text)| text.is_none()) {
        return;
    }
    for (key, text) in texts {
        object.maybe(key, text.as_ref());
    }
    object.maybe("html", Some(Html::of(texts)).filter(|html| !html.is_empty()));
}

fn worded(choices: &[Choice], words: Words<'_>) -> Vec<Choice> {
    let label = |label: &Text| words.messages.text(label, words.locale).into();
    choices.iter().map(|choice| Choice { label: choice.label.as_ref().map(label), ..choice.clone() }).collect()
}

#[derive(Serialize)]
struct WrittenStep<'a> {
    #[serde(flatten)]
    state: &'a StepState,
    #[serde(skip_serializing_if = "Html::is_empty")]
    html: Html,
}

impl<'a> WrittenStep<'a> {
    fn of(state: &'a StepState) -> Self {
        Self { state, html: Html::of([("title", &state.title)]) }
    }
}

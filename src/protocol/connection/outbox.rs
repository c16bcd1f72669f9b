//! Queueing messages in the order that the protocol promises.

use std::sync::Arc;
use std::task::{Context, Poll};

use super::{Connection, Opened};
use crate::engine::{FixedOptions, Rendered};
use crate::instance::Update;
use crate::protocol::draft::KeptDraft;
use crate::protocol::message::Message;

pub(super) enum Outgoing {
    Text(String),
    /// The answer to a `settle`, with its id and `ack`. Many may share one state, which is written as each is taken.
    State(u64, u64, Arc<Update>),
}

impl Connection {
    pub(super) fn poll_changes(&mut self, context: &Context<'_>) {
        let Some(opened) = &mut self.opened else { return };
        match opened.changes.poll_take(context, !self.settles.is_empty()) {
            Poll::Ready((update, is_settled)) => self.publish(update, is_settled),
            Poll::Pending => self.publish(None, false),
        }
    }

    /// Queues whatever has changed, so that an answer follows the updates that led to it.
    pub(super) fn flush(&mut self) {
        if let Some((update, is_settled)) = self.opened.as_mut().map(|opened| opened.changes.take()) {
            self.publish(update, is_settled);
        }
    }

    fn publish(&mut self, update: Option<Update>, is_settled: bool) {
        let Some(Opened { changes, draft, told_options, .. }) = &mut self.opened else { return };
        let whole = (is_settled && !self.settles.is_empty()).then(|| Arc::new(changes.whole()));
        let is_owed = std::mem::take(&mut self.owes_update) | draft.as_mut().is_some_and(|draft| draft.tell());
        if let Some(mut update) =
            update.or_else(|| is_owed.then(|| Update { form: changes.form(), ..Update::default() }))
        {
            let withdrawn = told_options.as_mut().map(|told| told.thin(&mut update)).unwrap_or_default();
            self.push(Message::Update(&update, &withdrawn));
        }
        if let Some(whole) = whole {
            let ack = self.ack.unwrap_or(0);
            self.outbox.extend(
                std::mem::take(&mut self.settles).into_iter().map(|id| Outgoing::State(id, ack, whole.clone())),
            );
        }
    }

    pub(super) fn send_state(&mut self, id: u64) {
        self.flush();
        if let Some(whole) = self.opened.as_ref().map(|opened| opened.changes.whole()) {
            self.push(Message::State(id, &whole));
        }
    }

    /// After a change of locale the states are the same, but their text is not.
    pub(super) fn resend_worded_fields(&mut self) {
        let Some(Opened { changes, told_options, .. }) = &mut self.opened else { return };
        if let Some(told) = told_options {
            told.outdate();
        }
        let (changed, is_settled) = changes.take();
        let mut update = changed.unwrap_or_else(|| Update { form: changes.form(), ..Update::default() });
        let is_worded = |state: &crate::FieldState| {
            !state.issues.is_empty()
                || state.reason.is_some()
                || state
                    .options
                    .iter()
                    .chain(&state.picked)
                    .flat_map(|choices| &**choices)
                    .any(|choice| choice.label.is_some())
        };
        update.fields.retain(|(_, state)| !state.as_ref().is_some_and(is_worded));
        update
            .fields
            .extend(changes.whole().fields.into_iter().filter(|(_, state)| state.as_ref().is_some_and(is_worded)));
        self.publish(Some(update), is_settled);
    }

    pub(super) fn draft(&self) -> Option<&KeptDraft> {
        self.opened.as_ref()?.draft.as_deref()
    }

    pub(super) fn answer(&mut self, message: Message<'_>) {
        self.flush();
        self.push(message);
    }

    pub(super) fn push(&mut self, message: Message<'_>) {
        self.outbox.push_back(Outgoing::Text(self.write(self.ack.unwrap_or(0), message)));
    }

    pub(super) fn write(&self, ack: u64, message: Message<'_>) -> String {
        let is_lean = self.opened.as_ref().is_some_and(|opened| opened.told_options.is_some());
        let fixed_options = if is_lean { FixedOptions::LeftOut } else { FixedOptions::Given };
        let words = Rendered { item: (), messages: self.form.messages(), locale: &self.setup.locale, fixed_options };
        message.write(ack, &self.form.plan.shape, self.draft().map(KeptDraft::note).unwrap_or_default(), words)
    }
}

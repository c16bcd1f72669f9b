//! Submits, which are answered while later requests go on.

use std::task::{Context, Poll};

use futures::FutureExt;

use super::Connection;
use crate::Error;
use crate::instance::SubmitError;
use crate::message::Issue;
use crate::protocol::message::Message;
use crate::protocol::{Accepted, draft, handler};
use crate::value::{Path, Text};

pub(super) enum Submitted {
    Accepted(Accepted, Vec<(Path, Issue)>),
    Refused(Vec<(Path, Issue)>),
    Aborted(Error),
}

impl Connection {
    pub(super) fn submit(&mut self, id: u64, step: Option<Text>) {
        let Some(instance) = self.instance().cloned() else { return };
        let mut deletion = self.draft().filter(|_| step.is_none()).map(|draft| draft.autosave.deletion());
        let handler = self.handler.clone().filter(|_| step.is_none()).map(|handler| match deletion.take() {
            Some(deletion) => draft::deleting(handler, deletion),
            None => handler,
        });
        let submit = instance.begin_submit(step.as_deref(), handler.is_some());
        let submitted = async move {
            let valid = match submit.await {
                Ok(valid) => valid,
                Err(SubmitError::Refused(report)) => return Submitted::Refused(report.issues().to_vec()),
                Err(SubmitError::Aborted(error)) => return Submitted::Aborted(error),
            };
            let warnings = valid.warnings().to_vec();
            let Some(handler) = handler else {
                if let Some(deletion) = deletion {
                    deletion.now().await;
                }
                return Submitted::Accepted(Accepted::new().reply(valid.value()), warnings);
            };
            let result = handler::run(&handler, valid).await;
            instance.release_submit(result.as_ref().err().map_or(&[], |rejected| &rejected.errors));
            result.map_or_else(
                |rejected| Submitted::Refused(rejected.issues()),
                |accepted| Submitted::Accepted(accepted, warnings),
            )
        };
        self.submits.push((id, step, submitted.boxed()));
    }

    pub(super) fn poll_submits(&mut self, context: &mut Context<'_>) {
        for (id, step, mut submitted) in std::mem::take(&mut self.submits) {
            match submitted.poll_unpin(context) {
                Poll::Pending => self.submits.push((id, step, submitted)),
                Poll::Ready(Submitted::Accepted(accepted, warnings)) => {
                    self.answer(Message::Submitted(id, step.as_ref(), Ok((&accepted, &warnings))))
                }
                Poll::Ready(Submitted::Refused(issues)) => {
                    self.answer(Message::Submitted(id, step.as_ref(), Err(&issues)))
                }
                Poll::Ready(Submitted::Aborted(error)) => self.answer(Message::Error(Some(id), &error)),
            }
        }
    }
}

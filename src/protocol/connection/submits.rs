//! Submits, which are answered while later requests go on.

use std::task::{Context, Poll};

use futures::FutureExt;

use super::Connection;
use crate::Error;
use crate::instance::SubmitError;
use crate::message::Issue;
use crate::protocol::handler::Handler;
use crate::protocol::message::Message;
use crate::protocol::{Accepted, draft, handler};
use crate::value::{Path, Text};

pub(super) enum Asked {
    /// Of one step, or of the whole form.
    Submit(Option<Text>),
    Check,
}

pub(super) enum Submitted {
    Accepted(Accepted, Vec<(Path, Issue)>),
    Refused(Vec<(Path, Issue)>),
    Aborted(Error),
}

impl Connection {
    pub(super) fn submit(&mut self, id: u64, step: Option<Text>) {
        let Some(instance) = self.instance().cloned() else { return };
        let mut deletion = self.draft().filter(|_| step.is_none()).map(|draft| draft.autosave.deletion());
        let handler = self.submit_handler().filter(|_| step.is_none()).map(|handler| match deletion.take() {
            Some(deletion) => draft::deleting(handler, deletion),
            None => handler,
        });
        let submit = instance.begin_submit(step.as_deref(), handler.is_some());
        let submitted = async move {
            let valid = match submit.await {
                Ok(valid) => valid,
                Err(error) => return error.into(),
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
        self.submits.push((id, Asked::Submit(step), submitted.boxed()));
    }

    /// The host's handler, with what keeps the submitted files around it.
    fn submit_handler(&self) -> Option<Handler> {
        #[cfg(feature = "files")]
        if let Some(files) = self.setup.files.clone().filter(|_| self.form.plan.has_files) {
            return Some(handler::keeping(self.handler.clone(), files));
        }
        self.handler.clone()
    }

    pub(super) fn check(&mut self, id: u64) {
        let Some(instance) = self.instance() else { return };
        let checked = instance.begin_submit(None, false).map(|result| match result {
            Ok(valid) => Submitted::Accepted(Accepted::new(), valid.warnings().to_vec()),
            Err(error) => error.into(),
        });
        self.submits.push((id, Asked::Check, checked.boxed()));
    }

    pub(super) fn poll_submits(&mut self, context: &mut Context<'_>) {
        for (id, asked, mut submitted) in std::mem::take(&mut self.submits) {
            let Poll::Ready(result) = submitted.poll_unpin(context) else {
                self.submits.push((id, asked, submitted));
                continue;
            };
            self.answer(match (&asked, &result) {
                (_, Submitted::Aborted(error)) => Message::Error(Some(id), error),
                (Asked::Check, Submitted::Accepted(_, warnings)) => Message::Checked(id, Ok(warnings)),
                (Asked::Check, Submitted::Refused(issues)) => Message::Checked(id, Err(issues)),
                (Asked::Submit(step), Submitted::Accepted(accepted, warnings)) => {
                    Message::Submitted(id, step.as_ref(), Ok((accepted, warnings)))
                }
                (Asked::Submit(step), Submitted::Refused(issues)) => Message::Submitted(id, step.as_ref(), Err(issues)),
            });
        }
    }
}

impl From<SubmitError> for Submitted {
    fn from(error: SubmitError) -> Self {
        match error {
            SubmitError::Refused(report) => Self::Refused(report.issues().to_vec()),
            SubmitError::Aborted(error) => Self::Aborted(error),
        }
    }
}

//! Submitting: the value is taken under the lock, in the very step that leaves nothing to wait for.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::channel::oneshot;

use super::Instance;
use crate::engine::{Engine, Report, Valid};
use crate::{Error, ErrorKind};

/// Why a submit gave no value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SubmitError {
    /// The form is invalid, or could not be checked.
    Refused(Report),
    /// The submit did not run to its end: another was running, a reset cancelled it, or there is no such step.
    Aborted(Error),
}

/// A submit that has started. It keeps its instance alive.
///
/// # Cancel safety
/// Dropping it ends the submit. The fields stay touched, and their checks go on.
#[must_use = "dropping a submit ends it"]
pub struct Submit {
    instance: Instance,
    result: oneshot::Receiver<Result<Valid, SubmitError>>,
}

pub(super) struct Submitting {
    /// `None` for the whole form.
    step: Option<usize>,
    /// `None` once a value has been handed out.
    result: Option<oneshot::Sender<Result<Valid, SubmitError>>>,
    /// Whether the form goes on submitting after it has given its value, while the host deals with that.
    is_held: bool,
    /// The values as they were submitted, while it is held.
    submitted: crate::Value,
}

impl Submitting {
    /// Ends the submit if it has nothing left to wait for, or nobody to tell.
    pub(super) fn conclude(slot: &mut Option<Box<Self>>, engine: &mut Engine<'_>) {
        let Some(submitting) = slot else { return };
        let Some(sender) = &submitting.result else { return };
        let inspector = engine.inspector();
        let result = match submitting.step {
            _ if sender.is_canceled() => Some(Err(cancelled())),
            Some(step) => inspector.conclude_step(step).map(|result| result.map_err(SubmitError::Refused)),
            None => inspector.is_settled().then(|| inspector.conclude().map_err(SubmitError::Refused)),
        };
        let Some(result) = result else { return };
        let stays = submitting.is_held && result.is_ok();
        let is_heard = submitting.result.take().is_some_and(|sender| sender.send(result).is_ok());
        if stays && is_heard {
            submitting.submitted = inspector.stored();
        } else {
            *slot = None;
            engine.end_submit();
        }
    }
}

/// # Submitting
impl Instance {
    /// Touches every field, checks again whatever failed or has expired, and waits for every rule and condition,
    /// with no debounce. It starts at once, not when it is first polled.
    ///
    /// `today()` and `now()` are read again first.
    ///
    /// The value was validated exactly as it is: an edit made meanwhile is checked first.
    ///
    /// # Errors
    /// See [`SubmitError`].
    ///
    /// # Cancel safety
    /// Dropping the future ends the submit. The fields stay touched, and their checks go on.
    pub fn submit(&self) -> Submit {
        self.begin_submit(None, false)
    }

    /// Like [`submit`](Self::submit), but touches and awaits only the fields of one step, and gives no value.
    ///
    /// A rule that reads a later step's answer does not hold the step up. The final submit checks it.
    ///
    /// # Errors
    /// See [`SubmitError`].
    ///
    /// # Cancel safety
    /// As [`submit`](Self::submit).
    pub fn submit_step(&self, name: &str) -> impl Future<Output = Result<(), SubmitError>> + Send + Unpin + use<> {
        self.begin_submit(Some(name), false).map(|result| result.map(drop))
    }

    /// Returns to the initial values and rows; clears the flags, the host's errors and the history; and cancels a
    /// submit that is waiting.
    pub fn reset(&self) {
        self.shared.step_with(|engine, submitting| {
            if let Some(sender) = submitting.as_mut().and_then(|submitting| submitting.result.take()) {
                let _ = sender.send(Err(cancelled()));
                *submitting = None;
                engine.end_submit();
            }
            engine.reset();
        });
    }

    /// With `is_held`, a submit that gives a value lasts until [`Self::release_submit`].
    pub(crate) fn begin_submit(&self, step: Option<&str>, is_held: bool) -> Submit {
        let (sender, result) = oneshot::channel();
        let time = self.shared.clock.as_ref().map(|read| read());
        self.shared.step_with(|engine, submitting| {
            let busy = submitting.is_some().then(|| Error::new(ErrorKind::Busy, "a submit is running already"));
            match busy.map_or_else(|| step.map(|name| engine.inspector().find_step(name)).transpose(), Err) {
                Ok(step) => {
                    engine.begin_submit(step, time);
                    *submitting = Some(Box::new(Submitting {
                        step,
                        result: Some(sender),
                        is_held,
                        submitted: crate::Value::Absent,
                    }));
                }
                Err(error) => drop(sender.send(Err(SubmitError::Aborted(error)))),
            }
        });
        Submit { instance: self.clone(), result }
    }

    /// Ends a held submit. Of the host's errors, those on a value that has changed meanwhile are not put on it.
    #[cfg(feature = "protocol")]
    pub(crate) fn release_submit(&self, errors: &[(crate::Path, crate::Issue)]) {
        self.shared.step_with(|engine, submitting| {
            let Some(held) = submitting.take_if(|submitting| submitting.result.is_none()) else { return };
            engine.end_submit();
            if !errors.is_empty() {
                let now = engine.inspector().stored();
                let still_true = errors.iter().filter(|(path, _)| {
                    now.get(path) == held.submitted.get(path) && engine.inspector().has_place(path.as_str())
                });
                let _ = engine.set_host_issues(still_true.cloned().collect());
            }
        });
    }
}

fn cancelled() -> SubmitError {
    SubmitError::Aborted(Error::new(ErrorKind::Cancelled, "the submit was cancelled"))
}

impl Future for Submit {
    type Output = Result<Valid, SubmitError>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        self.result.poll_unpin(context).map(|result| result.unwrap_or_else(|_| Err(cancelled())))
    }
}

impl Drop for Submit {
    fn drop(&mut self) {
        self.result.close();
        self.instance.shared.step(|_| {});
    }
}

impl fmt::Debug for Submit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Submit").finish_non_exhaustive()
    }
}

impl fmt::Display for SubmitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(report) => report.fmt(f),
            Self::Aborted(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for SubmitError {}

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures::FutureExt;
use futures::future::BoxFuture;

use super::draft::{self, KeptDraft};
use super::handler::{self, Handler};
use super::message::Message;
use super::request::{self, Open, Request};
use super::{Accepted, Rejected};
use crate::Error;
use crate::engine::{Rendered, Valid};
use crate::form::Form;
use crate::instance::{Changes, Instance, Setup, SubmitError, Update};
use crate::message::Issue;
use crate::store::Drafts;
use crate::value::{Path, Text};

/// One client's conversation with one instance.
///
/// Call [`receive`](Self::receive) with each request, and send the client each message from [`next`](Self::next).
/// Prefer sending to receiving, as below: then a client that does not read cannot make answers pile up, and its
/// updates merge. Dropping the connection cancels its checks, but never a submit handler that has started.
///
/// ```
/// use futures::{Sink, SinkExt, Stream, StreamExt};
/// use mannerly::protocol::Connection;
///
/// async fn serve(mut connection: Connection, mut socket: impl Stream<Item = String> + Sink<String> + Unpin) {
///     loop {
///         tokio::select! {
///             biased;
///             message = connection.next() => if socket.send(message).await.is_err() { break },
///             request = socket.next() => match request {
///                 Some(request) => connection.receive(&request).await,
///                 None => break,
///             },
///         }
///     }
///     connection.close().await;
/// }
/// ```
pub struct Connection {
    form: Form,
    setup: Setup,
    may_explain: bool,
    handler: Option<Handler>,
    drafts: Option<Drafts>,
    opened: Option<Opened>,
    /// The last id read.
    ack: Option<u64>,
    /// Whether an edit has yet to be acknowledged.
    owes_update: bool,
    outbox: VecDeque<Outgoing>,
    settles: Vec<u64>,
    submits: Vec<(u64, Option<Text>, BoxFuture<'static, Submitted>)>,
}

struct Opened {
    instance: Instance,
    changes: Changes,
    draft: Option<Box<KeptDraft>>,
}

enum Outgoing {
    Text(String),
    /// The answer to a `settle`, with its id and its `ack`. Many may share one state, which is written as each is taken.
    State(u64, u64, Arc<Update>),
}

enum Submitted {
    Accepted(Accepted, Vec<(Path, Issue)>),
    Refused(Vec<(Path, Issue)>),
    Aborted(Error),
}

const MOST_WAITING: usize = 1000;

impl Connection {
    /// A connection that makes its instance when the client sends `open`. The client may choose its own locale and
    /// converters there.
    pub fn new(form: Form, setup: impl Into<Setup>) -> Self {
        Self {
            form,
            setup: setup.into(),
            may_explain: false,
            handler: None,
            drafts: None,
            opened: None,
            ack: None,
            owes_update: false,
            outbox: VecDeque::new(),
            settles: Vec::new(),
            submits: Vec::new(),
        }
    }

    /// Sets whether the client may ask for explanations, which show it the form's rules. By default it may not.
    #[must_use]
    pub fn explain(self, is_allowed: bool) -> Self {
        Self { may_explain: is_allowed, ..self }
    }

    /// Hands each valid submission to `handler`, in a task of its own, and sends the client its answer in place of
    /// the value. The form is `submitting` until then. Without a handler the client gets the value.
    #[must_use]
    pub fn on_submit<F>(self, handler: impl Fn(Valid) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<Accepted, Rejected>> + Send + 'static,
    {
        Self { handler: Some(Arc::new(move |valid| handler(valid).boxed())), ..self }
    }

    /// Lets the client ask for a draft as it opens. Without this, its `state` has no `draft` and nothing is stored.
    ///
    /// The draft is saved in a task of its own, whether or not the client reads, and once more when the connection
    /// is closed or dropped. A successful submit deletes it.
    #[must_use]
    pub fn drafts(self, drafts: Drafts) -> Self {
        Self { drafts: Some(drafts), ..self }
    }

    /// The instance, once the client has opened it. The host's writes to it reach the client like any change.
    pub fn instance(&self) -> Option<&Instance> {
        self.opened.as_ref().map(|opened| &opened.instance)
    }

    /// Applies one request. A bad one is answered with an `error`, changes nothing, and the connection goes on.
    ///
    /// # Cancel safety
    /// It waits only to load a draft. If it is dropped then, the request is lost.
    pub async fn receive(&mut self, request: &str) {
        let (id, request) = request::read(request, &self.form.plan.limits);
        let result = match id {
            Some(id) if self.ack >= Some(id) => {
                Err(Error::bad_request(format!("ids must increase, and {id} does not")))
            }
            Some(id) => {
                self.ack = Some(id);
                match request {
                    // Boxed, so that the future of every other request stays small.
                    Ok(Request::Open(open)) if self.opened.is_none() => self.open(id, *open).boxed().await,
                    request => request.and_then(|request| self.apply(id, request)),
                }
            }
            None => request.map(drop),
        };
        if let Err(error) = result {
            self.answer(Message::Error(id, &error));
        }
        // What has an answer already must get it before the next request can change that answer.
        self.poll_submits(&mut Context::from_waker(Waker::noop()));
    }

    /// Answers a request that the transport has dropped for being past [`Limits::message_bytes`](crate::Limits).
    pub fn receive_too_long(&mut self) {
        let error = Error::limit("the message", self.form.plan.limits.message_bytes, "bytes");
        self.answer(Message::Error(None, &error));
    }

    /// Answers input that is not text in UTF-8, such as a binary frame.
    pub fn receive_not_text(&mut self) {
        self.answer(Message::Error(None, &Error::bad_request("a request must be JSON text in UTF-8")));
    }

    /// Waits for the next message to the client.
    ///
    /// # Cancel safety
    /// It is cancel safe: a message is taken only when it is returned.
    pub async fn next(&mut self) -> String {
        std::future::poll_fn(|context| {
            if self.outbox.is_empty() {
                self.poll_submits(context);
            }
            if self.outbox.is_empty() {
                self.poll_changes(context);
            }
            match self.outbox.pop_front() {
                Some(Outgoing::Text(text)) => Poll::Ready(text),
                Some(Outgoing::State(id, ack, whole)) => Poll::Ready(self.write(ack, Message::State(id, &whole))),
                None => Poll::Pending,
            }
        })
        .await
    }

    /// Whether every request so far has been answered, and the answers taken. Slow checks may still be running.
    pub fn is_idle(&self) -> bool {
        self.outbox.is_empty() && self.settles.is_empty() && self.submits.is_empty() && !self.owes_update
    }

    /// Ends the connection and cancels its checks. It waits for the draft's last save, no longer than the timeout
    /// of its [`Drafts`].
    ///
    /// # Cancel safety
    /// The save goes on if this is dropped.
    pub async fn close(mut self) {
        let draft = self.opened.take().and_then(|opened| opened.draft);
        drop(self);
        if let Some(draft) = draft {
            draft.autosave.close().boxed().await;
        }
    }

    fn apply(&mut self, id: u64, request: Request) -> Result<(), Error> {
        let Some(Opened { instance, changes, .. }) = &self.opened else {
            return Err(Error::bad_request("the first request must be `open`"));
        };
        changes.stop_waiting();
        let is_edit = request.is_edit();
        match request {
            Request::Open(_) => return Err(Error::bad_request("the form is open already")),
            Request::Set(path, value) => instance.set(path, value)?,
            Request::Touch(path) => instance.touch(path)?,
            Request::Insert(list, index, value) => drop(instance.insert_row(list, index, value)?),
            Request::Remove(row) => instance.remove_row(row)?,
            Request::Move(row, to) => instance.move_row(row, to)?,
            Request::Reset => instance.reset(),
            Request::Retry => instance.retry(),
            Request::Undo => drop(instance.undo()),
            Request::Redo => drop(instance.redo()),
            Request::Locale(locale) => {
                instance.set_locale(locale.clone());
                self.setup.locale = locale;
                self.resend_worded_fields();
            }
            Request::State => self.send_state(id),
            Request::Settle => self.settle(id)?,
            Request::Submit(step) => self.submit(id, step),
            Request::Explain(_) if !self.may_explain => {
                return Err(Error::bad_request("the host does not allow `explain`"));
            }
            Request::Explain(path) => {
                let explanation = instance.explain(path)?;
                self.answer(Message::Explanation(id, &explanation));
            }
        }
        self.owes_update |= is_edit;
        Ok(())
    }

    async fn open(&mut self, id: u64, Open { recovery, locale, converters, draft }: Open) -> Result<(), Error> {
        let mut setup = self.setup.clone();
        setup.locale = locale.unwrap_or(setup.locale);
        setup.converters = converters.or(setup.converters);
        let (instance, draft) = match self.drafts.as_ref().filter(|_| !draft.is_absent()) {
            Some(drafts) => {
                let (instance, autosave) = drafts.recover(&self.form, setup.clone(), draft.as_str(), recovery).await?;
                (instance, Some(KeptDraft::new(autosave)))
            }
            None => (self.form.open(&setup, |engine| engine.recover(&recovery))?, None),
        };
        let mut changes = instance.changes();
        let whole = changes.take().0.unwrap_or_default();
        // The instance has the initial values now, and they may be large.
        self.setup = Setup { initial: Default::default(), draft: None, ..setup };
        self.opened = Some(Opened { instance, changes, draft });
        self.push(Message::State(id, &whole));
        Ok(())
    }

    fn settle(&mut self, id: u64) -> Result<(), Error> {
        if self.settles.len() == MOST_WAITING {
            return Err(Error::limit("`settle`", MOST_WAITING, "requests waiting at once"));
        }
        self.settles.push(id);
        self.flush();
        Ok(())
    }

    fn submit(&mut self, id: u64, step: Option<Text>) {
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

    fn poll_submits(&mut self, context: &mut Context<'_>) {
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

    fn poll_changes(&mut self, context: &Context<'_>) {
        let Some(opened) = &mut self.opened else { return };
        match opened.changes.poll_take(context, !self.settles.is_empty()) {
            Poll::Ready((update, is_settled)) => self.publish(update, is_settled),
            Poll::Pending => self.publish(None, false),
        }
    }

    /// Queues whatever has changed, so that an answer follows the updates that led to it.
    fn flush(&mut self) {
        if let Some((update, is_settled)) = self.opened.as_mut().map(|opened| opened.changes.take()) {
            self.publish(update, is_settled);
        }
    }

    fn publish(&mut self, update: Option<Update>, is_settled: bool) {
        let Some(Opened { changes, draft, .. }) = &mut self.opened else { return };
        let whole = (is_settled && !self.settles.is_empty()).then(|| Arc::new(changes.whole()));
        let is_owed = std::mem::take(&mut self.owes_update) | draft.as_mut().is_some_and(|draft| draft.tell());
        if let Some(update) = update.or_else(|| is_owed.then(|| Update { form: changes.form(), ..Update::default() })) {
            self.push(Message::Update(&update));
        }
        if let Some(whole) = whole {
            let ack = self.ack.unwrap_or(0);
            self.outbox.extend(
                std::mem::take(&mut self.settles).into_iter().map(|id| Outgoing::State(id, ack, whole.clone())),
            );
        }
    }

    fn send_state(&mut self, id: u64) {
        self.flush();
        if let Some(whole) = self.opened.as_ref().map(|opened| opened.changes.whole()) {
            self.push(Message::State(id, &whole));
        }
    }

    /// After a change of locale the states are the same, but their text is not.
    fn resend_worded_fields(&mut self) {
        let Some(Opened { changes, .. }) = &mut self.opened else { return };
        let (changed, is_settled) = changes.take();
        let mut update = changed.unwrap_or_else(|| Update { form: changes.form(), ..Update::default() });
        let is_worded = |state: &crate::FieldState| {
            !state.issues.is_empty()
                || state.reason.is_some()
                || state.options.iter().flat_map(|choices| &**choices).any(|choice| choice.label.is_some())
        };
        update.fields.retain(|(_, state)| !state.as_ref().is_some_and(is_worded));
        update
            .fields
            .extend(changes.whole().fields.into_iter().filter(|(_, state)| state.as_ref().is_some_and(is_worded)));
        self.publish(Some(update), is_settled);
    }

    fn draft(&self) -> Option<&KeptDraft> {
        self.opened.as_ref()?.draft.as_deref()
    }

    fn answer(&mut self, message: Message<'_>) {
        self.flush();
        self.push(message);
    }

    fn push(&mut self, message: Message<'_>) {
        self.outbox.push_back(Outgoing::Text(self.write(self.ack.unwrap_or(0), message)));
    }

    fn write(&self, ack: u64, message: Message<'_>) -> String {
        let words = Rendered { item: (), messages: self.form.messages(), locale: &self.setup.locale };
        message.write(ack, self.draft().map(KeptDraft::note).unwrap_or_default(), words)
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection").field("form", &self.form.name()).field("ack", &self.ack).finish_non_exhaustive()
    }
}

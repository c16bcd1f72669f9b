mod outbox;
mod requests;
mod searches;
mod submits;

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures::FutureExt;
use futures::future::BoxFuture;

use self::outbox::Outgoing;
use self::searches::Searching;
use self::submits::{Asked, Submitted};
use super::draft::KeptDraft;
use super::handler::Handler;
use super::lean::ToldOptions;
use super::message::Message;
use super::request::{self, Request};
use super::{Accepted, Rejected};
use crate::Error;
use crate::engine::Valid;
use crate::form::Form;
use crate::instance::{Changes, Instance, Setup};
use crate::store::Drafts;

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
    submits: Vec<(u64, Asked, BoxFuture<'static, Submitted>)>,
    searches: Vec<Searching>,
}

struct Opened {
    instance: Instance,
    changes: Changes,
    draft: Option<Box<KeptDraft>>,
    /// `Some` for a lean client.
    told_options: Option<Box<ToldOptions>>,
}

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
            searches: Vec::new(),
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
        let context = &mut Context::from_waker(Waker::noop());
        self.poll_submits(context);
        self.poll_searches(context);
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
                self.poll_searches(context);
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
        self.outbox.is_empty()
            && self.settles.is_empty()
            && self.submits.is_empty()
            && self.searches.is_empty()
            && !self.owes_update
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
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connection").field("form", &self.form.name()).field("ack", &self.ack).finish_non_exhaustive()
    }
}

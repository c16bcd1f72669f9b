//! Searches, which are answered while later requests go on.

use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::BoxFuture;

use super::Connection;
use crate::Error;
use crate::protocol::message::Message;
use crate::spec::Choice;
use crate::value::Text;

pub(super) struct Searching {
    pub(super) id: u64,
    pub(super) path: Text,
    pub(super) found: BoxFuture<'static, Result<Vec<Choice>, Error>>,
}

impl Connection {
    pub(super) fn poll_searches(&mut self, context: &mut Context<'_>) {
        for mut search in std::mem::take(&mut self.searches) {
            match search.found.poll_unpin(context) {
                Poll::Pending => self.searches.push(search),
                Poll::Ready(Ok(choices)) => self.answer(Message::Options(search.id, &search.path, &choices)),
                Poll::Ready(Err(error)) => self.answer(Message::Error(Some(search.id), &error)),
            }
        }
    }
}

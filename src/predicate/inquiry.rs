//! The questions that one rule has put to its slow predicates, kept from one evaluation to the next.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Call, Reply};
use crate::message::Issue;
use crate::value::{Text, Value};

/// An evaluation only notes which questions it needs. Whoever drives it then asks the new ones, drops those that
/// are no longer needed, and evaluates again when an answer comes.
#[derive(Default)]
pub(crate) struct Inquiry {
    pub(crate) questions: Vec<Question>,
    needed: Vec<usize>,
    /// What the host's immediate predicates said, so that a slow answer does not run them again.
    recalled: Vec<Recalled>,
    /// Why an immediate predicate gave no answer.
    pub(crate) fault: Option<Text>,
}

struct Recalled {
    predicate: usize,
    values: Box<[Value]>,
    said: Result<Vec<Issue>, String>,
}

pub(crate) struct Question {
    pub(crate) call: Arc<Call>,
    pub(crate) values: Arc<[Value]>,
    pub(crate) answer: Answer,
}

pub(crate) enum Answer {
    Unasked,
    /// By the job with this number.
    Awaited(u64),
    Given(Received),
    Failed(Text),
}

#[derive(Clone)]
pub(crate) struct Received {
    pub(crate) reply: Reply,
    pub(crate) took: Duration,
    pub(crate) is_cached: bool,
    pub(crate) expires: Option<Instant>,
}

impl Received {
    pub(crate) fn has_expired(&self, now: Instant) -> bool {
        self.expires.is_some_and(|expires| expires <= now)
    }
}

impl Inquiry {
    /// The answer so far to a question, which the current evaluation needs.
    pub(crate) fn ask(&mut self, call: &Arc<Call>, values: &[Value]) -> &Answer {
        // Not merely equal: a predicate can tell `1.5` from `1.50`, and an instant by its offset.
        let is_same = |asked: &Question| Arc::ptr_eq(&asked.call, call) && Value::are_identical(&asked.values, values);
        let known = self.questions.iter().position(is_same);
        let index = known.unwrap_or_else(|| {
            self.questions.push(Question { call: call.clone(), values: values.into(), answer: Answer::Unasked });
            self.questions.len() - 1
        });
        self.needed.push(index);
        &self.questions[index].answer
    }

    /// A mark for [`Self::need_only`].
    pub(crate) fn mark(&self) -> usize {
        self.needed.len()
    }

    /// Of the questions needed since the mark `since`, keeps those between the marks of `kept`.
    pub(crate) fn need_only(&mut self, since: usize, kept: Range<usize>) {
        self.needed.truncate(kept.end);
        self.needed.drain(since..kept.start);
    }

    /// Ends an evaluation: hands over each question that it did not need.
    pub(crate) fn sweep(&mut self, mut dropped: impl FnMut(&Question)) {
        let mut indexes = 0..;
        self.questions.retain(|question| {
            let is_needed = indexes.next().is_some_and(|index| self.needed.contains(&index));
            if !is_needed {
                dropped(question);
            }
            is_needed
        });
        self.needed.clear();
    }

    pub(super) fn recall(
        &mut self,
        predicate: usize,
        values: &[Value],
        run: impl FnOnce() -> Result<Vec<Issue>, String>,
    ) -> Result<Vec<Issue>, String> {
        let is_same = |known: &&Recalled| known.predicate == predicate && Value::are_identical(&known.values, values);
        if let Some(known) = self.recalled.iter().find(is_same) {
            return known.said.clone();
        }
        let said = run();
        self.recalled.push(Recalled { predicate, values: values.into(), said: said.clone() });
        said
    }

    /// Forgets what immediate predicates said, because the values have changed or the host wants them asked again.
    pub(crate) fn forget_immediate(&mut self) {
        self.recalled.clear();
        self.fault = None;
    }

    /// Why the rule could not be checked.
    pub(crate) fn causes(&self) -> impl Iterator<Item = &Text> {
        let slow = self
            .questions
            .iter()
            .filter_map(|question| if let Answer::Failed(cause) = &question.answer { Some(cause) } else { None });
        self.fault.iter().chain(slow)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.questions.is_empty() && self.fault.is_none()
    }
}

//! The questions that one rule has put to slow functions, kept from one evaluation to the next.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{FunctionId, FunctionRef};
use crate::message::Issue;
use crate::value::{Text, Value};

/// An evaluation never waits: it only notes which questions it needs. Whoever drives it then asks the new ones, drops
/// those that are no longer needed, and evaluates again when an answer comes.
#[derive(Default)]
pub(crate) struct Inquiry {
    pub(crate) questions: Vec<Question>,
    /// The positions of the questions that the current evaluation has needed.
    needed: Vec<usize>,
    /// What the host's immediate predicates said, so that a slow answer does not run them again.
    recalled: Vec<Recalled>,
    /// Why the host's immediate code gave no answer.
    pub(crate) fault: Option<Text>,
}

struct Recalled {
    predicate: FunctionId,
    values: Box<[Value]>,
    verdict: Result<Vec<Issue>, String>,
}

/// A slow function with the values to call it on. An answer is kept only beside its values, which is why a status
/// cannot describe an older value.
pub(crate) struct Question {
    pub(crate) function: FunctionRef,
    pub(crate) values: Arc<[Value]>,
    pub(crate) answer: Answer,
}

/// Numbers the calls of one instance, in the order in which they were asked for.
pub(crate) type JobId = u64;

#[derive(Clone)]
pub(crate) enum Answer {
    Unasked,
    Awaited(JobId),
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

#[derive(Clone, Debug)]
pub(crate) enum Reply {
    /// A predicate's.
    Issues(Arc<[Issue]>),
    /// A lookup's.
    Value(Value),
}

impl Received {
    pub(crate) fn has_expired(&self, now: Instant) -> bool {
        self.expires.is_some_and(|expires| expires <= now)
    }
}

impl Inquiry {
    /// The answer so far to a question, which the current evaluation needs.
    pub(super) fn ask(&mut self, function: &FunctionRef, values: &[Value]) -> &Answer {
        // Not merely equal: a predicate can tell `1.5` from `1.50`, and an instant by its offset.
        let is_same =
            |asked: &Question| asked.function.id == function.id && Value::are_identical(&asked.values, values);
        let known = self.questions.iter().position(is_same);
        let index = known.unwrap_or(self.questions.len());
        if known.is_none() {
            let question = Question { function: function.clone(), values: values.into(), answer: Answer::Unasked };
            self.questions.push(question);
        }
        self.needed.push(index);
        &self.questions[index].answer
    }

    /// A mark for [`Self::need_only`].
    pub(super) fn mark(&self) -> usize {
        self.needed.len()
    }

    /// Of the questions needed since the mark `since`, keeps those between the marks of `kept`.
    pub(super) fn need_only(&mut self, since: usize, kept: Range<usize>) {
        self.needed.truncate(kept.end);
        self.needed.drain(since..kept.start);
    }

    /// Ends an evaluation: hands over each question that it did not need.
    pub(crate) fn sweep(&mut self, mut dropped: impl FnMut(&Question)) {
        let mut index = 0;
        self.questions.retain(|question| {
            let is_needed = self.needed.contains(&index);
            index += 1;
            if !is_needed {
                dropped(question);
            }
            is_needed
        });
        self.needed.clear();
    }

    pub(crate) fn unasked(&mut self) -> impl Iterator<Item = &mut Question> {
        self.questions.iter_mut().filter(|question| matches!(question.answer, Answer::Unasked))
    }

    /// What an immediate predicate has said of these values, or else what `judge` says now.
    pub(super) fn recall(
        &mut self,
        predicate: FunctionId,
        values: &[Value],
        judge: impl FnOnce() -> Result<Vec<Issue>, String>,
    ) -> Result<Vec<Issue>, String> {
        for known in &self.recalled {
            if known.predicate == predicate && Value::are_identical(&known.values, values) {
                return known.verdict.clone();
            }
        }
        let verdict = judge();
        self.recalled.push(Recalled { predicate, values: values.into(), verdict: verdict.clone() });
        verdict
    }

    /// Forgets what immediate predicates said, because the values have changed or the host wants them asked again.
    pub(crate) fn forget_immediate(&mut self) {
        self.recalled.clear();
        self.fault = None;
    }

    /// Why the rule could not be checked.
    pub(crate) fn causes(&self) -> impl Iterator<Item = &Text> {
        let slow = self.questions.iter().filter_map(|question| match &question.answer {
            Answer::Failed(cause) => Some(cause),
            _ => None,
        });
        self.fault.iter().chain(slow)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.questions.is_empty() && self.fault.is_none()
    }
}

//! Trying a predicate outside any form.

use std::time::Duration;

use futures::future::join_all;

use super::{Outcome, Predicate};
use crate::expr::{Answer, Asking, Evaluation, Inquiry, NoFields, Purpose, Question, Received};
use crate::value::Value;

impl Predicate {
    /// Tries the predicate alone on one value or several, and waits for its slow parts. There is no debounce and
    /// no cache.
    ///
    /// # Cancel safety
    /// Dropping the future cancels the calls.
    pub async fn test<V: Into<Value>>(&self, values: impl IntoIterator<Item = V>) -> Outcome {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        let mut inquiry = Inquiry::default();
        loop {
            let outcome = self.outcome(&values, &mut inquiry);
            inquiry.sweep(|_| {});
            let asked = join_all(inquiry.unasked().map(|question| self.answer(question))).await;
            if asked.is_empty() {
                return outcome;
            }
        }
    }

    /// Like [`test`](Self::test), with no runtime. Where it would need a slow part, the outcome is `pending`.
    pub fn test_now<V: Into<Value>>(&self, values: impl IntoIterator<Item = V>) -> Outcome {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        self.outcome(&values, &mut Inquiry::default())
    }

    pub(super) fn outcome(&self, values: &[Value], inquiry: &mut Inquiry) -> Outcome {
        let fields = NoFields { clock: None };
        let mut evaluation = Evaluation::new(&self.expr, Purpose::Validate, &self.functions, &fields, inquiry);
        let status = evaluation.test(&self.expr, values, Asking::Allowed).status();
        Outcome { status, issues: evaluation.issues }
    }

    async fn answer(&self, question: &mut Question) {
        let Some(call) = self.functions.call(question.function.id) else {
            question.answer = Answer::Failed("the predicate has no such call".into());
            return;
        };
        question.answer = match call.run(&question.values).await {
            Ok(reply) => Answer::Given(Received { reply, took: Duration::ZERO, is_cached: false, expires: None }),
            Err(failure) => Answer::Failed(failure.to_string().into()),
        };
    }
}

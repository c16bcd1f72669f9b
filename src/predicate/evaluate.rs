//! The one evaluator of predicates. It never waits: a slow leaf is a question in an [`Inquiry`].

use std::sync::Arc;
use std::time::Duration;

use futures::future::join_all;

use super::tree::Wording;
use super::{Answer, Inquiry, Outcome, Predicate, Received, Reply, Status, Test, Verdict, Work, found};
use crate::error::guarded;
use crate::message::{Issue, Severity};
use crate::value::{Kind, Path, Pattern, Progress, Text, Value};

pub(crate) type Issues = Vec<Issue>;

pub(crate) struct Evaluation<'a> {
    pub(crate) inquiry: &'a mut Inquiry,
    pub(crate) issues: &'a mut Issues,
    /// Whether the rule has slow parts, and so may be evaluated several times for the same values.
    pub(crate) repeats: bool,
}

impl Evaluation<'_> {
    /// Adds the predicate's issues and gives its status. Unless `may_ask`, slow leaves are pending and unasked.
    #[inline]
    pub(crate) fn run(&mut self, predicate: &Predicate, values: &[Value], may_ask: bool) -> Status {
        match predicate.test_node() {
            Test::Builtin(builtin) => builtin.run(values, self.issues),
            _ => self.run_composite(predicate, values, may_ask),
        }
    }

    fn run_composite(&mut self, predicate: &Predicate, values: &[Value], may_ask: bool) -> Status {
        let start = self.issues.len();
        match predicate.test_node() {
            Test::Builtin(builtin) => builtin.run(values, self.issues),
            Test::And(parts) => self.and(parts, values, may_ask && predicate.is_slow()),
            Test::Or(parts) => self.or(parts, values, may_ask && predicate.is_slow()),
            Test::Custom(name, judge) => self.custom(Arc::as_ptr(judge).addr(), name, values, || judge(values)),
            Test::Slow(_) if !may_ask => Status::Pending,
            Test::Slow(call) => match self.inquiry.ask(call, values) {
                Answer::Unasked | Answer::Awaited(_) => Status::Pending,
                Answer::Given(Received { reply: Reply::Issues(issues), .. }) => {
                    self.issues.extend_from_slice(issues);
                    self.status_since(start)
                }
                Answer::Given(_) | Answer::Failed(_) => self.unavailable(),
            },
            Test::Typed(kind, stages) => {
                values.iter().map(|value| self.typed(*kind, stages, value)).fold(Status::Valid, Status::max)
            }
            Test::Matching(pattern, progress, inner) => values
                .iter()
                .map(|value| self.matching(pattern, *progress, inner, value))
                .fold(Status::Valid, Status::max),
            Test::Refused(cause) => self.fault(cause),
            Test::Not(inner) => match self.run(inner, values, may_ask) {
                Status::Valid => self.replace_since(start, Some(Issue::new("not").with_param("actual", found(values)))),
                Status::Invalid => self.replace_since(start, None),
                undecided => undecided,
            },
            Test::Warning(inner) => {
                let status = self.run(inner, values, may_ask);
                self.rewrite_since(start, |issue| issue.with_severity(Severity::Warning));
                if status == Status::Pending { status } else { Status::Valid }
            }
            Test::Param(inner, name, value) => {
                let status = self.run(inner, values, may_ask);
                self.rewrite_since(
                    start,
                    |issue| if is_violation(&issue) { issue.with_param(name, value) } else { issue },
                );
                status
            }
            Test::Message(inner, wording) => {
                let status = self.run(inner, values, may_ask);
                status.max(self.word(start, inner, wording, values))
            }
        }
    }

    fn and(&mut self, parts: &[Predicate], values: &[Value], may_ask: bool) -> Status {
        let start = self.issues.len();
        let (mut status, mut is_held) = (Status::Valid, false);
        for part in parts {
            let part = self.run(part, values, false);
            is_held |= matches!(part, Status::Invalid | Status::Failed);
            status = status.max(part);
        }
        if is_held {
            return if status == Status::Invalid { status } else { Status::Failed };
        }
        if !may_ask {
            return status;
        }
        self.issues.truncate(start);
        parts.iter().map(|part| self.run(part, values, true)).fold(Status::Valid, Status::max)
    }

    fn or(&mut self, parts: &[Predicate], values: &[Value], may_ask: bool) -> Status {
        let (start, asked) = (self.issues.len(), self.inquiry.mark());
        let mut status = Status::Invalid;
        for asking in [false].into_iter().chain(may_ask.then_some(true)) {
            self.issues.truncate(start);
            status = Status::Invalid;
            for part in parts {
                let before = self.inquiry.mark();
                status = status.or(self.run(part, values, asking));
                if status == Status::Valid {
                    self.inquiry.need_only(asked, before..self.inquiry.mark());
                    return self.replace_since(start, None);
                }
            }
        }
        if status != Status::Invalid {
            self.replace_since(start, (status == Status::Failed).then(Issue::unavailable));
        }
        status
    }

    fn typed(&mut self, kind: Kind, stages: &[Predicate], value: &Value) -> Status {
        let Some(typed) = kind.read(value).or((kind == Kind::Any).then(|| value.clone())) else {
            self.issues.push(mistyped(kind, value));
            return Status::Invalid;
        };
        let mut statuses = stages.iter().map(|stage| self.run(stage, std::slice::from_ref(&typed), false));
        statuses.find(|status| *status != Status::Valid).unwrap_or_default()
    }

    fn matching(&mut self, pattern: &Pattern, progress: Progress, inner: &Predicate, value: &Value) -> Status {
        let children: Vec<(Text, &Value)> = match value {
            _ if progress.is_dead() || value.is_absent() => return Status::Valid,
            Value::List(items) => {
                items.iter().enumerate().map(|(index, item)| (index.to_string().into(), item)).collect()
            }
            Value::Map(entries) => entries.iter().map(|(key, value)| (key.clone(), value)).collect(),
            _ => Vec::new(),
        };
        let mut status = Status::Valid;
        if pattern.accepts(progress, !matches!(value, Value::List(_) | Value::Map(_))) {
            status = self.run(inner, std::slice::from_ref(value), false);
        }
        for (key, child) in children {
            let start = self.issues.len();
            status = status.max(self.matching(pattern, pattern.advance(progress, Some(&key)), inner, child));
            self.rewrite_since(start, |issue| issue.inside(&Path::root().key(&key)));
        }
        status
    }

    fn custom(&mut self, identity: usize, name: &str, values: &[Value], judge: impl FnOnce() -> Verdict) -> Status {
        let start = self.issues.len();
        let run = || guarded(judge).map(|verdict| verdict.into_issues(name, values));
        match if self.repeats { self.inquiry.recall(identity, values, run) } else { run() } {
            Ok(issues) => {
                self.issues.extend(issues);
                self.status_since(start)
            }
            Err(cause) => self.fault(&format!("`{name}` {cause}")),
        }
    }

    fn word(&mut self, start: usize, inner: &Predicate, wording: &Wording, values: &[Value]) -> Status {
        let undeferred = match inner.bare() {
            Test::Slow(call) if let Work::Deferred(immediate) = &call.work => immediate.bare(),
            bare => bare,
        };
        let code = match undeferred {
            Test::And(_) => Some("and"),
            Test::Or(_) => Some("or"),
            _ => None,
        };
        let (mut violations, others): (Issues, Issues) = self.issues.drain(start..).partition(is_violation);
        if let Some(code) = code.filter(|_| !violations.is_empty()) {
            let severity = if violations.iter().any(Issue::is_error) { Severity::Error } else { Severity::Warning };
            violations = vec![Issue::new(code).with_param("actual", found(values)).with_severity(severity)];
        }
        let mut status = Status::Valid;
        for issue in violations {
            let worded = match wording {
                Wording::Fixed(message) => Ok(message.clone()),
                Wording::Function(word) => guarded(|| word(&issue, values)),
            };
            match worded {
                Ok(message) => self.issues.push(issue.with_message(message)),
                Err(cause) => {
                    self.issues.push(issue);
                    status = self.fault(&format!("a message function {cause}"));
                }
            }
        }
        self.issues.extend(others);
        status
    }

    pub(crate) fn fault(&mut self, cause: &str) -> Status {
        self.inquiry.fault = Some(cause.into());
        self.unavailable()
    }

    pub(crate) fn unavailable(&mut self) -> Status {
        self.issues.push(Issue::unavailable());
        Status::Failed
    }

    fn status_since(&self, start: usize) -> Status {
        if self.issues[start..].iter().any(Issue::is_error) { Status::Invalid } else { Status::Valid }
    }

    fn replace_since(&mut self, start: usize, issue: Option<Issue>) -> Status {
        self.issues.truncate(start);
        self.issues.extend(issue);
        self.status_since(start)
    }

    fn rewrite_since(&mut self, start: usize, rewrite: impl Fn(Issue) -> Issue) {
        let rewritten: Issues = self.issues.drain(start..).map(rewrite).collect();
        self.issues.extend(rewritten);
    }
}

/// The issue of a value that is not of its field's type.
pub(crate) fn mistyped(kind: Kind, value: &Value) -> Issue {
    let code = if value.is_null() { "null" } else { "type" };
    Issue::new(code).with_param("expected", kind.name()).with_param("actual", found(std::slice::from_ref(value)))
}

fn is_violation(issue: &Issue) -> bool {
    !issue.is_unavailable()
}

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
            let unasked = inquiry.questions.iter_mut().filter(|question| matches!(question.answer, Answer::Unasked));
            let asked = join_all(unasked.map(|question| async {
                question.answer = match question.call.run(&question.values).await {
                    Ok(reply) => {
                        Answer::Given(Received { reply, took: Duration::ZERO, is_cached: false, expires: None })
                    }
                    Err(failure) => Answer::Failed(failure.to_string().into()),
                };
            }));
            if asked.await.is_empty() {
                return outcome;
            }
        }
    }

    /// Like [`test`](Self::test), with no runtime. Where it would need a slow part, the outcome is `pending`.
    pub fn test_now<V: Into<Value>>(&self, values: impl IntoIterator<Item = V>) -> Outcome {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        self.outcome(&values, &mut Inquiry::default())
    }

    fn outcome(&self, values: &[Value], inquiry: &mut Inquiry) -> Outcome {
        let mut issues = Vec::new();
        let status = Evaluation { inquiry, issues: &mut issues, repeats: self.is_slow() }.run(self, values, true);
        Outcome { status, issues }
    }
}

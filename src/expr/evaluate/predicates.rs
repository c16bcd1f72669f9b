//! Tests of a subject, and the wording of their issues.

use super::{Asking, Evaluation, Truth};
use crate::expr::{Answer, Expr, FunctionRef, Op, Received, Reply, TotalId, Wording, found, mistyped};
use crate::message::{Issue, Severity};
use crate::value::{Kind, Path, Pattern, Progress, Text, Value};

impl Evaluation<'_> {
    pub(super) fn custom(&mut self, predicate: &FunctionRef, subject: &[Value]) -> Truth {
        let judge = || self.host.judge(predicate, subject);
        let verdict = if self.is_slow { self.inquiry.recall(predicate.id, subject, judge) } else { judge() };
        match verdict {
            Ok(issues) => {
                let truth = passes(&issues);
                self.issues.extend(issues);
                truth
            }
            Err(cause) => self.fault(&format!("`{}` {cause}", predicate.name)),
        }
    }

    pub(super) fn slow(&mut self, predicate: &FunctionRef, subject: &[Value], asking: Asking) -> Truth {
        if asking == Asking::Withheld {
            return Truth::Pending;
        }
        match self.inquiry.ask(predicate, subject) {
            Answer::Unasked | Answer::Awaited(_) => Truth::Pending,
            Answer::Given(Received { reply: Reply::Issues(issues), .. }) => {
                self.issues.extend_from_slice(issues);
                passes(issues)
            }
            Answer::Given(_) | Answer::Failed(_) => self.unavailable(),
        }
    }

    pub(super) fn unique_among_rows(&mut self, column: TotalId, subject: &[Value]) -> Truth {
        let Some(column) = self.fields.total(column) else { return Truth::True };
        if subject.iter().any(|value| column.repeats(value)) {
            self.issues.push(Issue::new("unique").with_variant("row").with_param("actual", found(subject)));
            return Truth::False;
        }
        // A computed value that has not come may yet be the same.
        match column.require_settled() {
            Err(open) if !subject.iter().all(Value::is_empty) => self.undecided(open),
            _ => Truth::True,
        }
    }

    pub(super) fn typed(&mut self, kind: Kind, stages: &[Expr], subject: &[Value]) -> Truth {
        subject.iter().map(|value| self.typed_value(kind, stages, value)).fold(Truth::True, Truth::max)
    }

    fn typed_value(&mut self, kind: Kind, stages: &[Expr], value: &Value) -> Truth {
        let typed = if kind == Kind::Any { Some(value.clone()) } else { kind.read(value) };
        let Some(typed) = typed else {
            self.issues.push(mistyped(kind, value));
            return Truth::False;
        };
        for stage in stages {
            let truth = self.test(stage, std::slice::from_ref(&typed), Asking::Withheld);
            if truth != Truth::True {
                return truth;
            }
        }
        Truth::True
    }

    pub(super) fn matching(&mut self, pattern: &Pattern, progress: Progress, inner: &Expr, subject: &[Value]) -> Truth {
        subject.iter().map(|value| self.matching_value(pattern, progress, inner, value)).fold(Truth::True, Truth::max)
    }

    fn matching_value(&mut self, pattern: &Pattern, progress: Progress, inner: &Expr, value: &Value) -> Truth {
        if progress.is_dead() || value.is_absent() {
            return Truth::True;
        }
        let children: Vec<(Text, &Value)> = match value {
            Value::List(items) => {
                items.iter().enumerate().map(|(index, item)| (index.to_string().into(), item)).collect()
            }
            Value::Map(entries) => entries.iter().map(|(key, value)| (key.clone(), value)).collect(),
            _ => Vec::new(),
        };
        let mut truth = Truth::True;
        if pattern.accepts(progress, !matches!(value, Value::List(_) | Value::Map(_))) {
            truth = self.test(inner, std::slice::from_ref(value), Asking::Withheld);
        }
        for (key, child) in children {
            let start = self.issues.len();
            truth = truth.max(self.matching_value(pattern, pattern.advance(progress, Some(&key)), inner, child));
            self.rewrite_since(start, |issue| issue.inside(&Path::root().key(&key)));
        }
        truth
    }

    pub(super) fn warning(&mut self, inner: &Expr, subject: &[Value], asking: Asking) -> Truth {
        let start = self.issues.len();
        let truth = self.test(inner, subject, asking);
        self.rewrite_since(start, |issue| issue.with_severity(Severity::Warning));
        if truth == Truth::Pending { truth } else { Truth::True }
    }

    pub(super) fn with_param(
        &mut self,
        name: &str,
        value: &Value,
        inner: &Expr,
        subject: &[Value],
        asking: Asking,
    ) -> Truth {
        let start = self.issues.len();
        let truth = self.test(inner, subject, asking);
        self.rewrite_since(start, |issue| if issue.is_unavailable() { issue } else { issue.with_param(name, value) });
        truth
    }

    pub(super) fn worded(&mut self, wording: &Wording, args: &[Expr], subject: &[Value], asking: Asking) -> Truth {
        let (inner, quotes) = (&args[0], &args[1..]);
        let start = self.issues.len();
        let mut truth = self.test(inner, subject, asking);
        let (excuses, mut violations): (Vec<_>, Vec<_>) = self.issues.drain(start..).partition(Issue::is_unavailable);
        let joined_code = match inner.undeferred().op() {
            Op::And => Some("and"),
            Op::Or => Some("or"),
            _ => None,
        };
        if let Some(code) = joined_code.filter(|_| !violations.is_empty()) {
            let severity = if violations.iter().any(Issue::is_error) { Severity::Error } else { Severity::Warning };
            violations = vec![Issue::new(code).with_param("actual", found(subject)).with_severity(severity)];
        }
        for issue in violations {
            let message = match wording {
                Wording::Fixed(message) => Ok(message.clone()),
                Wording::Function(function) => self.host.word(*function, &issue, subject),
                // Only a condition keeps one, and it reports nothing.
                Wording::Prose(prose) => Ok(prose.text.clone()),
                Wording::Passage(passage) => {
                    let issue = self.quoting(issue.with_passage(passage), &passage.names, quotes);
                    self.issues.push(issue);
                    continue;
                }
            };
            match message {
                Ok(message) => self.issues.push(issue.with_message(message)),
                Err(cause) => {
                    self.issues.push(issue);
                    truth = truth.max(self.fault(&format!("a message function {cause}")));
                }
            }
        }
        self.issues.extend(excuses);
        truth
    }

    /// Adds the answers that the issue's message quotes. Reading them has no bearing on the test.
    fn quoting(&mut self, mut issue: Issue, names: &[Text], quotes: &[Expr]) -> Issue {
        let before = (self.is_in_source, self.loss, self.inactive_reads, self.faulty_reads);
        for (name, quote) in names.iter().zip(quotes) {
            issue = issue.with_param(name, self.quoted(quote));
        }
        (self.is_in_source, self.loss, self.inactive_reads, self.faulty_reads) = before;
        issue
    }

    fn rewrite_since(&mut self, start: usize, rewrite: impl Fn(Issue) -> Issue) {
        let rewritten: Vec<Issue> = self.issues.drain(start..).map(rewrite).collect();
        self.issues.extend(rewritten);
    }
}

fn passes(issues: &[Issue]) -> Truth {
    (!issues.iter().any(Issue::is_error)).into()
}

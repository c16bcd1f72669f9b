//! `and`, `or` and `not`, for predicates, bindings and expressions alike.
//!
//! Where some part is slow, the parts run twice: first with asking withheld, and with it only if that leaves the
//! result open. So no call is made whose answer could not matter.

use super::{Asking, Evaluation, Truth};
use crate::expr::{Expr, Op, found};
use crate::message::Issue;
use crate::value::Value;

/// How much had been reported at some moment.
#[derive(Clone, Copy)]
struct Mark {
    issues: usize,
    findings: usize,
    questions: usize,
}

impl Evaluation<'_> {
    pub(super) fn and(&mut self, expr: &Expr, subject: &[Value], asking: Asking) -> Truth {
        let is_all = matches!(expr.op(), Op::All);
        if !expr.is_slow() || is_all && self.is_reporting() {
            return self.and_once(expr.args(), subject, asking).0;
        }
        let start = self.mark();
        let (truth, has_failed) = self.and_once(expr.args(), subject, Asking::Withheld);
        // A predicate's slow parts wait for the others to pass. A condition's may still decide it.
        if truth != Truth::False && has_failed && !is_all {
            return Truth::Failed;
        }
        if truth != Truth::Pending || asking == Asking::Withheld {
            return truth;
        }
        self.take_back(start);
        self.and_once(expr.args(), subject, Asking::Allowed).0
    }

    /// With whether a part has failed.
    #[inline]
    fn and_once(&mut self, parts: &[Expr], subject: &[Value], asking: Asking) -> (Truth, bool) {
        let mut truth = Truth::Ignored;
        let mut has_failed = false;
        for part in parts {
            let part = self.test(part, subject, asking);
            has_failed |= part == Truth::Failed;
            truth = truth.max(part);
            // A slow part must go on being asked, or its question would be dropped and its turn come again.
            if truth == Truth::False && !self.is_slow && !self.is_reporting() {
                break;
            }
        }
        (truth, has_failed)
    }

    pub(super) fn or(&mut self, expr: &Expr, subject: &[Value], asking: Asking) -> Truth {
        let start = self.mark();
        let mut truth = self.or_once(expr.args(), subject, Asking::Withheld);
        if truth != Truth::True && expr.is_slow() && asking == Asking::Allowed {
            self.take_back(start);
            truth = self.or_once(expr.args(), subject, Asking::Allowed);
        }
        // Until every branch is known to fail, nothing is known to be at fault.
        if matches!(truth, Truth::Pending | Truth::Failed) {
            let excuse = (truth == Truth::Failed).then(Issue::unavailable);
            if self.issues.len() > start.issues {
                self.issues.truncate(start.issues);
                self.issues.extend(excuse.clone());
            }
            for finding in &mut self.findings[start.findings..] {
                finding.status = truth.status();
                finding.issues = excuse.iter().cloned().collect();
            }
        }
        truth
    }

    /// Stops at the first branch that holds, and then keeps only that one's findings and questions.
    fn or_once(&mut self, branches: &[Expr], subject: &[Value], asking: Asking) -> Truth {
        let start = self.mark();
        let mut truth = Truth::Ignored;
        for branch in branches {
            let before = self.mark();
            truth = truth.or(self.test(branch, subject, asking));
            if truth == Truth::True {
                self.issues.truncate(start.issues);
                self.findings.drain(start.findings..before.findings);
                self.inquiry.need_only(start.questions, before.questions..self.inquiry.mark());
                break;
            }
        }
        truth
    }

    pub(super) fn not(&mut self, inner: &Expr, subject: &[Value], asking: Asking) -> Truth {
        let start = self.issues.len();
        let negated = match self.test(inner, subject, asking) {
            Truth::True => Truth::False,
            Truth::False => Truth::True,
            undecided => return undecided,
        };
        self.issues.truncate(start);
        if negated == Truth::False && self.is_reporting() {
            self.issues.push(Issue::new("not").with_param("actual", found(subject)));
        }
        negated
    }

    fn mark(&self) -> Mark {
        Mark { issues: self.issues.len(), findings: self.findings.len(), questions: self.inquiry.mark() }
    }

    fn take_back(&mut self, mark: Mark) {
        self.issues.truncate(mark.issues);
        self.findings.truncate(mark.findings);
    }
}

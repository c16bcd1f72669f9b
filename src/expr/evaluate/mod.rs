//! The one evaluator. It gives a value or a truth, or says that one is pending or has failed.
//!
//! It never waits: a slow leaf is a question in an [`Inquiry`]. Nor does it change a field, since [`Fields`] only
//! reads.

mod bindings;
mod calls;
mod logic;
mod predicates;
mod values;

use smallvec::SmallVec;

use super::{Clock, Expr, FieldId, Host, Input, Inquiry, Loss, Op, Status, Term, Total, TotalId};
use crate::message::Issue;
use crate::value::Value;

/// How a test came out. The greatest of several is their `and`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Truth {
    /// A validator's branch on an inactive field. It counts neither for nor against.
    Ignored,
    True,
    /// An expression with no value, which `and`, `or` and `not` treat as SQL treats NULL.
    Unknown,
    Failed,
    Pending,
    False,
}

/// Why there is no value yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Open {
    Failed,
    Pending,
}

/// Whether slow leaves may put their questions. If not, they are pending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Asking {
    Allowed,
    Withheld,
}

/// What a rule is evaluated for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A check or a validator: it reports every issue, and passes over inactive fields.
    Validate,
    /// A condition or a computed value: only the result counts.
    Decide,
}

/// What one rule says of one field.
#[derive(Clone, PartialEq)]
pub(crate) struct Finding {
    pub(crate) field: FieldId,
    pub(crate) status: Status,
    pub(crate) issues: Vec<Issue>,
}

pub(crate) type Findings = SmallVec<[Finding; 1]>;

/// The form as one rule sees it, from its own row.
pub(crate) trait Fields {
    fn state(&self, input: &Input) -> InputState;

    /// The value for a predicate to test. In a validator, an unreadable entry inside it stands as it was entered.
    fn subject(&self, input: &Input) -> Value;

    /// The value to compute with, where an unreadable entry is absent.
    fn operand(&self, input: &Input) -> Value;

    fn total(&self, total: TotalId) -> Option<&Total>;

    /// The position of the rule's own row in the list of `row`, from 1.
    fn position(&self, row: FieldId) -> Value;

    /// The label of the field's option `pick`, or else the pick as text. For a set, the list of those.
    fn label(&self, input: &Input, pick: &Value) -> Result<Value, Open>;

    fn clock(&self) -> Option<&Clock>;

    /// The most bytes that a computed text may have.
    fn longest_text(&self) -> usize;

    /// Takes the passwords of `inputs` out of issues that are about them.
    fn withhold_passwords(&self, inputs: &[&Input], issues: &mut Vec<Issue>);

    /// Moves issues that name a place in the input's clean value to that place as it was entered.
    fn reposition(&self, input: &Input, issues: &mut [Issue]);
}

#[derive(Clone, Copy)]
pub(crate) struct InputState {
    pub(crate) is_active: bool,
    /// Whether it failed to decode, or has the wrong type.
    pub(crate) is_faulty: bool,
    pub(crate) has_overflowed: bool,
    /// Whether a computed value in it has not come.
    pub(crate) open: Option<Open>,
}

/// For a predicate that is tried alone, and for a default.
pub(crate) struct NoFields<'a> {
    pub(crate) clock: Option<&'a Clock>,
}

pub(crate) struct Evaluation<'a> {
    host: &'a dyn Host,
    fields: &'a dyn Fields,
    inquiry: &'a mut Inquiry,
    purpose: Purpose,
    /// Whether the rule has slow parts, and so may be evaluated several times for the same values.
    is_slow: bool,
    /// Inside an expression, whose parts raise no issues of their own.
    is_in_source: bool,
    /// What predicates have raised, and no binding has put on a field yet.
    pub(crate) issues: Vec<Issue>,
    pub(crate) findings: Findings,
    /// The worst that arithmetic has lost so far.
    pub(crate) loss: Loss,
    /// How often an inactive field was read. A comparison notes this before and after its operands.
    inactive_reads: u32,
    /// The same for unreadable entries.
    faulty_reads: u32,
}

impl<'a> Evaluation<'a> {
    #[inline]
    pub(crate) fn new(
        rule: &Expr,
        purpose: Purpose,
        host: &'a dyn Host,
        fields: &'a dyn Fields,
        inquiry: &'a mut Inquiry,
    ) -> Self {
        Self {
            host,
            fields,
            inquiry,
            purpose,
            is_slow: rule.is_slow(),
            is_in_source: false,
            issues: Vec::new(),
            findings: Findings::new(),
            loss: Loss::None,
            inactive_reads: 0,
            faulty_reads: 0,
        }
    }

    /// Evaluates a test. Only a predicate has a `subject`.
    #[inline]
    pub(crate) fn test(&mut self, expr: &Expr, subject: &[Value], asking: Asking) -> Truth {
        match expr.op() {
            Op::Builtin(builtin) => builtin.run(subject, &mut self.issues).into(),
            _ => self.test_composite(expr, subject, asking),
        }
    }

    fn test_composite(&mut self, expr: &Expr, subject: &[Value], asking: Asking) -> Truth {
        match expr.op() {
            Op::And | Op::All => self.and(expr, subject, asking),
            Op::Or => self.or(expr, subject, asking),
            Op::Not => self.not(&expr.args()[0], subject, asking),

            Op::Custom(predicate) => self.custom(predicate, subject),
            Op::Slow(predicate) => self.slow(predicate, subject, asking),
            Op::UniqueAmongRows(column) => self.unique_among_rows(*column, subject),
            Op::Typed(kind) => self.typed(*kind, expr.args(), subject),
            Op::Matching(pattern, progress) => self.matching(pattern, *progress, &expr.args()[0], subject),
            Op::Warning => self.warning(&expr.args()[0], subject, asking),
            Op::Message(wording) => self.worded(wording, expr.args(), subject, asking),
            Op::Param(name, value) => self.with_param(name, value, &expr.args()[0], subject, asking),

            Op::Bind => self.bind(&expr.args()[0], &expr.args()[1..], asking),
            Op::Assert => self.assert(&expr.args()[0], &expr.args()[1..]),
            Op::ReportOn => self.report_on(&expr.args()[0], &expr.args()[1..], asking),
            Op::NoRows(list) if self.fields.state(list).is_active => Truth::True,
            Op::NoRows(_) => Truth::Ignored,
            Op::Source(_) => self.source(&expr.args()[0]),
            Op::Refused(cause) => self.fault(cause),
            _ => self.value_as_test(expr),
        }
    }

    /// Evaluates one row's part of a total.
    pub(crate) fn term(&mut self, body: &Expr, aggregate: super::Aggregate) -> Term {
        use super::{Aggregate, RowFunction};

        self.is_in_source = true;
        let value = match aggregate {
            Aggregate::Of(RowFunction::Count | RowFunction::Any | RowFunction::All) => self.test_as_value(body),
            Aggregate::Of(RowFunction::Sum | RowFunction::Min | RowFunction::Max) | Aggregate::Repeats => {
                self.value(body)
            }
        };
        Term { value, loss: self.loss, is_faulty: self.faulty_reads > 0 && self.purpose == Purpose::Validate }
    }

    /// Notes why the host's immediate code gave no answer.
    pub(crate) fn fault(&mut self, cause: &str) -> Truth {
        self.inquiry.fault = Some(cause.into());
        self.unavailable()
    }

    pub(crate) fn unavailable(&mut self) -> Truth {
        self.issues.push(Issue::unavailable());
        Truth::Failed
    }

    /// Whether issues are wanted, so that each part must run though the result is known.
    fn is_reporting(&self) -> bool {
        self.purpose == Purpose::Validate && !self.is_in_source
    }
}

impl Truth {
    /// For a check or a validator, which fails only if it is false.
    #[inline]
    pub(crate) fn status(self) -> Status {
        match self {
            Self::Ignored | Self::True | Self::Unknown => Status::Valid,
            Self::Failed => Status::Failed,
            Self::Pending => Status::Pending,
            Self::False => Status::Invalid,
        }
    }

    /// For a condition, which holds only if it is true.
    pub(crate) fn holds(self) -> Result<bool, Open> {
        match self {
            Self::Failed => Err(Open::Failed),
            Self::Pending => Err(Open::Pending),
            decided => Ok(decided == Self::True),
        }
    }

    fn or(self, other: Self) -> Self {
        let best_first = [Self::True, Self::Pending, Self::Failed, Self::Unknown, Self::False];
        best_first.into_iter().find(|best| self == *best || other == *best).unwrap_or(Self::Ignored)
    }
}

impl From<bool> for Truth {
    #[inline]
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl From<Open> for Truth {
    fn from(open: Open) -> Self {
        match open {
            Open::Failed => Self::Failed,
            Open::Pending => Self::Pending,
        }
    }
}

impl Open {
    pub(crate) fn status(self) -> Status {
        Truth::from(self).status()
    }
}

impl Fields for NoFields<'_> {
    fn state(&self, _: &Input) -> InputState {
        InputState { is_active: false, is_faulty: false, has_overflowed: false, open: None }
    }

    fn subject(&self, _: &Input) -> Value {
        Value::Absent
    }

    fn operand(&self, _: &Input) -> Value {
        Value::Absent
    }

    fn total(&self, _: TotalId) -> Option<&Total> {
        None
    }

    fn position(&self, _: FieldId) -> Value {
        Value::Absent
    }

    fn label(&self, _: &Input, _: &Value) -> Result<Value, Open> {
        Ok(Value::Absent)
    }

    fn clock(&self) -> Option<&Clock> {
        self.clock
    }

    /// A default has no field to take long text from, but `join` can multiply a literal.
    fn longest_text(&self) -> usize {
        1 << 20
    }

    fn withhold_passwords(&self, _: &[&Input], _: &mut Vec<Issue>) {}

    fn reposition(&self, _: &Input, _: &mut [Issue]) {}
}

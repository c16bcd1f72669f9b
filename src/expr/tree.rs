//! The tree: each node is an operation with its arguments.

use std::ops::Range;
use std::sync::Arc;

use super::{Builtin, Comparison, FieldId, Function, FunctionId, FunctionRef, Input, Operator, Regexp};
use super::{Prose, RowFunction, TotalId};
use crate::message::Passage;
use crate::value::{Kind, Pattern, Progress, Text, Value};

/// An immutable tree, shared by its clones.
#[derive(Clone)]
pub(crate) struct Expr(Arc<Node>);

struct Node {
    op: Op,
    args: Box<[Expr]>,
    span: Span,
    is_slow: bool,
    /// The levels of arguments below it: 0 for a leaf.
    depth: u32,
}

/// The bytes of the nearest [`Op::Source`] that a node was parsed from. It is empty for a node that was built in Rust.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// What a node does. Each comment starts with the arguments that the node must have.
///
/// A *subject* is the value, or the values, that a predicate tests: those of its field, or of its binding's fields.
#[derive(Clone)]
pub(crate) enum Op {
    // Logic, which joins predicates, bindings and the tests of an expression alike.
    /// (tests) Slow parts start only when the immediate ones pass.
    And,
    /// (bindings) Like `And`, but a validator's branches do not hold each other back.
    All,
    /// (tests) Slow parts start only when all the immediate ones fail.
    Or,
    /// (test)
    Not,

    // Predicates, which test the subject.
    Builtin(Builtin),
    /// The host's immediate predicate.
    Custom(FunctionRef),
    /// The host's slow predicate. An immediate one that was debounced is its argument, which the call evaluates.
    Slow(FunctionRef),
    /// `unique` on a column: no other row has the subject.
    UniqueAmongRows(TotalId),
    /// (stages) A named type: the subject is read as the kind, and a stage runs only if those before it passed.
    Typed(Kind),
    /// (predicate) Applies to each place inside the subject that the rest of a pattern matches.
    Matching(Arc<Pattern>, Progress),
    /// (predicate)
    Warning,
    /// (predicate, quotes…)
    Message(Wording),
    /// (predicate) Adds a parameter to its issues.
    Param(Text, Value),

    // Bindings, which say what is tested and where issues go.
    /// (predicate, fields…)
    Bind,
    /// (test, targets…) The test is a `Source`, perhaps worded. Compiling adds the targets: `Field`s and `EachRow`s.
    Assert,
    /// (count?) A target of `Assert`: a cell in each row of a list. The `Total` counts the rows that can show an
    /// issue. With none, the list shows it.
    EachRow {
        cell: FieldId,
        list: Input,
    },
    /// (binding, fields…)
    ReportOn,
    /// Takes the place of a validator's branch on the rows of this list, while it has none.
    NoRows(Input),

    // Values.
    /// (body) An expression as it was written. As a test that is false, it raises the issue `assert`.
    Source(Text),
    Literal(Value),
    /// A field by its path. Compiling makes it a `Field`.
    Path(Text),
    Field(Input),
    /// (items)
    List,
    /// (left, right)
    Compare(Relation),
    /// (operands) From left to right, with an operator between each two.
    Arithmetic(Arc<[Operator]>),
    /// (operands) `??`
    Fallback,
    /// (arguments)
    Call(Function),
    /// (text)
    Matches(Arc<Regexp>),
    /// (body) Compiling makes it a `Total`, and its body a rule in each row.
    OverRows(RowFunction),
    /// A running total over the rows of `list`.
    Total {
        id: TotalId,
        list: Input,
    },
    /// (numbers) Passes over those that have no value.
    Sum,
    /// (fields) Of all the rows, where a field stands in rows.
    Product,
    /// (field) Compiling makes it a `Sum` of `Size`s.
    Count,
    /// (field) The number of a list's rows or a map's entries. Any other value counts as one.
    Size,
    /// (field)
    IsActive,
    /// (fields) The host's immediate lookup.
    LookUp(FunctionRef),
    /// (fields) The host's slow lookup.
    SlowLookUp(FunctionRef),

    /// Stands for what could not be made, and says why. Compiling refuses it.
    Refused(Text),
}

#[derive(Clone)]
pub(crate) enum Wording {
    /// A message id, or the text itself.
    Fixed(Text),
    Function(FunctionId),
    /// Compiling makes it a `Passage`.
    Prose(Arc<Prose>),
    /// The expressions that it quotes are the node's further arguments.
    Passage(Arc<Passage>),
}

#[derive(Clone, Copy)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Order(Comparison),
    In,
    NotIn,
}

impl Span {
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Expr {
    pub(crate) fn new(op: Op, args: impl IntoIterator<Item = Self>) -> Self {
        Self::at(Span::default(), op, args)
    }

    pub(crate) fn at(span: Span, op: Op, args: impl IntoIterator<Item = Self>) -> Self {
        let args: Box<[Self]> = args.into_iter().collect();
        let is_slow = matches!(op, Op::Slow(_) | Op::SlowLookUp(_)) || args.iter().any(Self::is_slow);
        let depth = args.iter().map(|arg| arg.0.depth + 1).max().unwrap_or(0);
        Self(Arc::new(Node { op, args, span, is_slow, depth }))
    }

    pub(crate) fn literal(value: impl Into<Value>) -> Self {
        Op::Literal(value.into()).into()
    }

    pub(crate) fn path(path: impl AsRef<str>) -> Self {
        Op::Path(path.as_ref().into()).into()
    }

    pub(crate) fn refused(cause: impl ToString) -> Self {
        Op::Refused(cause.to_string().into()).into()
    }

    /// `op` over the parts, where a part that is such a node already gives its own.
    pub(crate) fn joined(op: Op, parts: impl IntoIterator<Item = Self>) -> Self {
        let mut args = Vec::new();
        for part in parts {
            if std::mem::discriminant(part.op()) == std::mem::discriminant(&op) {
                args.extend_from_slice(part.args());
            } else {
                args.push(part);
            }
        }
        Self::new(op, args)
    }

    #[inline]
    pub(crate) fn op(&self) -> &Op {
        &self.0.op
    }

    #[inline]
    pub(crate) fn args(&self) -> &[Self] {
        &self.0.args
    }

    pub(crate) fn span(&self) -> Span {
        self.0.span
    }

    pub(crate) fn depth(&self) -> usize {
        self.0.depth as usize
    }

    #[inline]
    pub(crate) fn is_slow(&self) -> bool {
        self.0.is_slow
    }

    /// Equal for clones of one tree, while one of them lives.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    #[inline]
    pub(crate) fn as_input(&self) -> Option<&Input> {
        if let Op::Field(input) = self.op() { Some(input) } else { None }
    }

    pub(crate) fn as_path(&self) -> Option<&Text> {
        if let Op::Path(path) = self.op() { Some(path) } else { None }
    }

    pub(crate) fn as_literal(&self) -> Option<&Value> {
        if let Op::Literal(value) = self.op() { Some(value) } else { None }
    }

    /// The same node with other arguments.
    pub(crate) fn with_args(&self, args: impl IntoIterator<Item = Self>) -> Self {
        Self::at(self.span(), self.op().clone(), args)
    }

    /// The same node with each argument replaced.
    pub(crate) fn map_args(&self, map: impl FnMut(&Self) -> Self) -> Self {
        if self.args().is_empty() { self.clone() } else { self.with_args(self.args().iter().map(map)) }
    }

    pub(crate) fn try_map_args<E>(&self, map: impl FnMut(&Self) -> Result<Self, E>) -> Result<Self, E> {
        if self.args().is_empty() {
            return Ok(self.clone());
        }
        Ok(self.with_args(self.args().iter().map(map).collect::<Result<Vec<_>, E>>()?))
    }

    /// This node and all those below it, each before its arguments.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || {
            let next = unvisited.pop()?;
            unvisited.extend(next.args().iter().rev());
            Some(next)
        })
    }

    pub(crate) fn ops(&self) -> impl Iterator<Item = &Op> {
        self.nodes().map(Self::op)
    }

    /// The host's functions that it names.
    pub(crate) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.ops().filter_map(|op| match op {
            Op::Custom(function) | Op::LookUp(function) => Some(function.id),
            Op::Message(Wording::Function(id)) => Some(*id),
            other => other.slow_function().map(|function| function.id),
        })
    }

    pub(crate) fn warns(&self) -> bool {
        self.ops().any(|op| matches!(op, Op::Warning))
    }

    /// The test under any wording.
    pub(crate) fn bare(&self) -> &Self {
        match self.op() {
            Op::Warning | Op::Message(_) | Op::Param(..) => self.args()[0].bare(),
            _ => self,
        }
    }

    /// The test under any wording and debounce.
    pub(crate) fn undeferred(&self) -> &Self {
        let bare = self.bare();
        match (bare.op(), bare.args()) {
            (Op::Slow(_), [immediate]) => immediate.undeferred(),
            _ => bare,
        }
    }
}

impl Op {
    pub(crate) fn slow_function(&self) -> Option<&FunctionRef> {
        if let Self::Slow(function) | Self::SlowLookUp(function) = self { Some(function) } else { None }
    }
}

impl From<Op> for Expr {
    fn from(leaf: Op) -> Self {
        Self::new(leaf, [])
    }
}

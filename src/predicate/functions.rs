//! The table of the host's code. Each public part of a form is a piece of plain data with such a table beside it.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use super::{Call, CircuitBreaker, Failure, Predicate, Verdict, Work};
use crate::error::guarded;
use crate::expr::{Expr, FunctionId, FunctionRef, Host, Op, Timing};
use crate::input::{Codec, NormalizationRule, Normalizer};
use crate::message::Issue;
use crate::value::{Text, Value};

/// The code that an [`Expr`] or a spec names by id. It may hold more than that, and never less.
#[derive(Clone, Default)]
pub(crate) struct Functions(BTreeMap<FunctionId, Code>);

#[derive(Clone)]
pub(crate) enum Code {
    /// With how many values it takes, if it takes a tuple.
    Predicate(Arc<Judge>, Option<usize>),
    Lookup(Arc<Function>, Option<usize>),
    Wording(Arc<Word>),
    Slow(Arc<Call>),
    Normalizer(Normalizer),
    NormalizationRule(NormalizationRule),
    Codec(Codec),
}

type Judge = dyn Fn(&[Value]) -> Verdict + Send + Sync;
type Function = dyn Fn(&[Value]) -> Result<Value, Failure> + Send + Sync;
type Word = dyn Fn(&Issue, &[Value]) -> Text + Send + Sync;

const MISSING: &str = "is not in the form's table of functions";

impl Functions {
    pub(crate) fn add(&mut self, code: Code) -> FunctionId {
        let id = FunctionId::unique();
        self.0.insert(id, code);
        id
    }

    pub(crate) fn add_named(&mut self, name: &str, code: Code) -> FunctionRef {
        FunctionRef { id: self.add(code), name: name.into() }
    }

    pub(crate) fn add_call(&mut self, call: Call) -> FunctionRef {
        let name = call.name.clone();
        self.add_named(&name, Code::Slow(Arc::new(call)))
    }

    /// Takes in the table of a part.
    pub(crate) fn adopt(&mut self, mut other: Self) {
        if other.0.len() > self.0.len() {
            std::mem::swap(self, &mut other);
        }
        self.0.extend(other.0);
    }

    /// The table with just these.
    pub(crate) fn only(&self, ids: impl IntoIterator<Item = FunctionId>) -> Self {
        Self(ids.into_iter().filter_map(|id| Some((id, self.get(id)?.clone()))).collect())
    }

    pub(crate) fn get(&self, id: FunctionId) -> Option<&Code> {
        self.0.get(&id)
    }

    pub(crate) fn call(&self, id: FunctionId) -> Option<&Arc<Call>> {
        if let Code::Slow(call) = self.get(id)? { Some(call) } else { None }
    }

    /// The slow calls that the expression names.
    pub(crate) fn calls_of<'a>(&'a self, expr: &'a Expr) -> impl Iterator<Item = &'a Arc<Call>> {
        expr.functions().filter_map(|id| self.call(id))
    }

    /// How many values the function takes, if its closure takes a tuple.
    pub(crate) fn arity(&self, id: FunctionId) -> Option<usize> {
        match self.get(id)? {
            Code::Predicate(_, arity) | Code::Lookup(_, arity) => *arity,
            Code::Slow(call) => call.arity,
            Code::Wording(_) | Code::Normalizer(_) | Code::NormalizationRule(_) | Code::Codec(_) => None,
        }
    }

    /// Why the node cannot serve as a lookup, if it cannot.
    pub(crate) fn misfit_of_lookup(&self, lookup: &Expr) -> Option<String> {
        if let Op::Refused(cause) = lookup.op() {
            return Some(cause.to_string());
        }
        let is_shared = self.calls_of(lookup).any(|call| call.policy.cache.is_shared());
        is_shared.then(|| "only a predicate's verdicts can be shared".into())
    }

    /// A node that runs the immediate predicate as a call, with the policies of `like` if that is given.
    pub(crate) fn defer(&mut self, immediate: Expr, like: Option<FunctionId>) -> Expr {
        let work = Work::Deferred(Predicate { functions: self.only(immediate.functions()), expr: immediate.clone() });
        let call = match like.and_then(|like| self.call(like)) {
            Some(call) => Call { work, ..Call::clone(call) },
            None => Call::new(&immediate.to_string(), work),
        };
        Expr::new(Op::Slow(self.add_call(call)), [immediate])
    }

    /// The tree with `change` made to each node, after its arguments. What does not change stays shared.
    /// A debounced predicate that changes becomes a new call, since the call holds it too.
    pub(crate) fn rewrite(&mut self, expr: &Expr, change: &mut dyn FnMut(&mut Self, Expr) -> Expr) -> Expr {
        let args: Vec<Expr> = expr.args().iter().map(|arg| self.rewrite(arg, change)).collect();
        let is_same = args.iter().zip(expr.args()).all(|(new, old)| new.address() == old.address());
        let rebuilt = match expr.op() {
            _ if is_same => expr.clone(),
            Op::Slow(call) => self.defer(args[0].clone(), Some(call.id)),
            _ => expr.with_args(args),
        };
        change(self, rebuilt)
    }

    /// The tree with `change` made to a copy of each slow call.
    pub(crate) fn change_calls(&mut self, expr: &Expr, change: &dyn Fn(&mut Call)) -> Expr {
        let changed = self.rewrite(expr, &mut |functions, node| {
            let Some(call) = node.op().slow_function().and_then(|slow| functions.call(slow.id)) else { return node };
            let mut call = Call::clone(call);
            change(&mut call);
            let call = functions.add_call(call);
            let op = if matches!(node.op(), Op::Slow(_)) { Op::Slow(call) } else { Op::SlowLookUp(call) };
            Expr::new(op, node.args().to_vec())
        });
        *self = self.only(changed.functions());
        changed
    }
}

impl Host for Functions {
    fn judge(&self, predicate: &FunctionRef, values: &[Value]) -> Result<Vec<Issue>, String> {
        let Some(Code::Predicate(judge, _)) = self.get(predicate.id) else { return Err(MISSING.into()) };
        guarded(|| judge(values)).map(|verdict| verdict.into_issues(&predicate.name, values))
    }

    fn look_up(&self, lookup: FunctionId, values: &[Value]) -> Result<Value, String> {
        let Some(Code::Lookup(function, _)) = self.get(lookup) else { return Err(MISSING.into()) };
        guarded(|| function(values).map_err(|failure| failure.to_string())).flatten()
    }

    fn word(&self, wording: FunctionId, issue: &Issue, values: &[Value]) -> Result<Text, String> {
        let Some(Code::Wording(word)) = self.get(wording) else { return Err(MISSING.into()) };
        guarded(|| word(issue, values))
    }

    fn normalize(&self, normalizer: FunctionId, value: Value, issues: &mut Vec<Issue>) -> Result<Value, String> {
        let Some(Code::Normalizer(normalizer)) = self.get(normalizer) else { return Err(MISSING.into()) };
        normalizer.apply(value, issues)
    }

    fn timing(&self, slow: FunctionId) -> Timing {
        self.call(slow)
            .map(|call| Timing { debounce: call.policy.debounce, cache: call.policy.cache })
            .unwrap_or_default()
    }

    fn takes(&self, slow: FunctionId, values: &[Value]) -> bool {
        // After a panic the call is made all the same, and fails with its cause.
        self.call(slow).is_some_and(|call| guarded(|| (call.accepts)(values)) != Ok(false))
    }

    fn refusal(&self, slow: FunctionId, values: &[Value], now: Instant) -> Option<Text> {
        let policy = &self.call(slow)?.policy;
        // A shared store may have the verdict, whatever ails the upstream.
        let is_paused = !policy.cache.is_shared() && policy.breaker.as_ref()?.is_open(now);
        (is_paused && self.takes(slow, values)).then(|| CircuitBreaker::refusal().to_string().into())
    }
}

impl std::fmt::Debug for Functions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} functions", self.0.len())
    }
}

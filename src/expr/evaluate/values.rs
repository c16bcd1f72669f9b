//! Values: fields, operators, totals and lookups.
//!
//! *No value* is always [`Value::Absent`] here: null, `""` and `[]` become that as they are read or made.

use std::cmp::Ordering;

use super::{Asking, Evaluation, Open, Purpose, Truth};
use crate::expr::arithmetic::{self, Sum};
use crate::expr::builtin::{order, text_of};
use crate::expr::{Answer, Expr, Input, Loss, Op, Operator, Received, Relation, Reply, TotalId, calendar};
use crate::value::{Moment, Number, Value};

pub(super) type Evaluated = Result<Value, Open>;

impl Evaluation<'_> {
    pub(crate) fn value(&mut self, expr: &Expr) -> Evaluated {
        let args = expr.args();
        match expr.op() {
            Op::Source(_) => {
                self.is_in_source = true;
                self.value(&args[0])
            }
            Op::Literal(value) => Ok(value.clone()),
            Op::Field(input) => self.field(input).map(or_no_value),
            Op::List => Ok(or_no_value(Value::List(self.values(args)?.into_iter().map(scalar).collect()))),
            Op::Compare(relation) => self.compare(*relation, &args[0], &args[1]),
            Op::Arithmetic(operators) => self.arithmetic(operators, args),
            Op::Fallback => self.fallback(args),
            Op::Call(function) => self.call(*function, args).map(or_no_value),
            Op::Matches(regexp) => Ok(text_of(&self.value(&args[0])?).map(|text| regexp.is_match(text)).into()),
            Op::Total { id, list } => self.total(*id, list),
            Op::Sum => self.sum(args),
            Op::Product => self.product(args),
            Op::Size => self.size(&args[0]),
            Op::IsActive => Ok(args[0].as_input().map(|input| self.fields.state(input).is_active).into()),
            Op::LookUp(_) | Op::SlowLookUp(_) => {
                let values = self.inputs(args)?;
                self.look_up(expr, &values)
            }

            Op::And | Op::All | Op::Or | Op::Not | Op::Bind | Op::Assert | Op::ReportOn | Op::NoRows(_) => {
                self.test_as_value(expr)
            }
            Op::Builtin(_) | Op::Custom(_) | Op::Slow(_) | Op::UniqueAmongRows(_) | Op::Typed(_) => {
                self.test_as_value(expr)
            }
            Op::Matching(..) | Op::Warning | Op::Message(_) | Op::Param(..) | Op::Refused(_) => {
                self.test_as_value(expr)
            }
            Op::Path(_) | Op::OverRows(_) | Op::Count | Op::EachRow { .. } => {
                debug_assert!(false, "compiling leaves no such node where a value is needed");
                Ok(Value::Absent)
            }
        }
    }

    /// The value for a text to show: none while it has not come, or if it has overflowed.
    pub(crate) fn quoted(&mut self, expr: &Expr) -> Value {
        self.loss = Loss::None;
        let value = self.value(expr).unwrap_or_default();
        if self.loss == Loss::Overflow { Value::Absent } else { value }
    }

    /// All the values, or the worst reason why one has not come.
    pub(super) fn values(&mut self, args: &[Expr]) -> Result<Vec<Value>, Open> {
        all_or_worst(args.iter().map(|arg| self.value(arg)))
    }

    pub(super) fn both(&mut self, left: &Expr, right: &Expr) -> Result<(Value, Value), Open> {
        match (self.value(left), self.value(right)) {
            (Ok(left), Ok(right)) => Ok((left, right)),
            (Err(left), Err(right)) => Err(left.max(right)),
            (Err(open), _) | (_, Err(open)) => Err(open),
        }
    }

    pub(super) fn value_as_test(&mut self, expr: &Expr) -> Truth {
        match self.value(expr) {
            Ok(Value::Bool(holds)) => holds.into(),
            // A box that was never ticked.
            Ok(Value::Absent) if expr.as_input().is_some() => Truth::False,
            Ok(_) => Truth::Unknown,
            Err(open) => open.into(),
        }
    }

    pub(super) fn test_as_value(&mut self, expr: &Expr) -> Evaluated {
        match self.test(expr, &[], Asking::Withheld) {
            Truth::Unknown | Truth::Ignored => Ok(Value::Absent),
            truth => truth.holds().map(Value::from),
        }
    }

    fn field(&mut self, input: &Input) -> Evaluated {
        let state = self.fields.state(input);
        if let Some(open) = state.open {
            return Err(open);
        }
        self.inactive_reads += u32::from(!state.is_active);
        self.faulty_reads += u32::from(state.is_faulty);
        // A result that left out a part which overflowed would be wrong, and look right.
        if state.has_overflowed {
            self.loss = Loss::Overflow;
        }
        Ok(self.fields.operand(input))
    }

    fn compare(&mut self, relation: Relation, left: &Expr, right: &Expr) -> Evaluated {
        let unreadable_before = self.inactive_reads + self.faulty_reads;
        let (left, right) = self.both(left, right)?;
        if self.purpose == Purpose::Validate && self.inactive_reads + self.faulty_reads > unreadable_before {
            return Ok(Value::Absent);
        }
        let is_in = || !left.is_absent() && right.as_list().into_iter().flatten().any(|item| equal(&left, item));
        Ok(match relation {
            Relation::Equal => equal(&left, &right).into(),
            Relation::NotEqual => (!equal(&left, &right)).into(),
            Relation::In => is_in().into(),
            Relation::NotIn => (!is_in()).into(),
            Relation::Order(comparison) => ordered(&left, &right).map(|order| comparison.accepts(order)).into(),
        })
    }

    fn arithmetic(&mut self, operators: &[Operator], operands: &[Expr]) -> Evaluated {
        let mut values = self.values(operands)?.into_iter();
        let mut result = values.next().unwrap_or_default();
        for ((operator, operand), value) in operators.iter().zip(&operands[1..]).zip(values) {
            result = self.operate(*operator, &result, operand, &value).unwrap_or_default();
        }
        Ok(result)
    }

    fn operate(&mut self, operator: Operator, left: &Value, operand: &Expr, right: &Value) -> Option<Value> {
        let right = right.as_number()?;
        match operand.op() {
            Op::Call(period) if period.is_period() => {
                // A count that is past 64 bits is past the last date too.
                let count = right.as_i64().or_else(|| right.is_whole().then(|| right.as_f64() as i64))?;
                let count = if operator == Operator::Subtract { count.saturating_neg() } else { count };
                calendar::shifted(&as_moment(left)?, *period, count, &mut self.loss).map(Value::from)
            }
            _ => arithmetic::apply(operator, left.as_number()?, right, &mut self.loss).map(Value::from),
        }
    }

    fn fallback(&mut self, operands: &[Expr]) -> Evaluated {
        for operand in operands {
            let value = self.value(operand)?;
            if !value.is_absent() {
                return Ok(value);
            }
        }
        Ok(Value::Absent)
    }

    fn total(&mut self, id: TotalId, list: &Input) -> Evaluated {
        let Some(total) = self.fields.total(id) else { return Ok(Value::Absent) };
        if self.purpose == Purpose::Validate {
            let state = self.fields.state(list);
            self.inactive_reads += u32::from(!state.is_active);
            self.faulty_reads += u32::from(state.is_faulty || total.is_faulty());
        }
        total.result(&mut self.loss)
    }

    fn sum(&mut self, terms: &[Expr]) -> Evaluated {
        if let [only] = terms
            && matches!(only.op(), Op::Total { .. })
        {
            return self.value(only);
        }
        let mut sum = Sum::default();
        for term in self.values(terms)?.iter().filter_map(Value::as_number) {
            sum.change(term, 1);
        }
        Ok(sum.result(&mut self.loss).into())
    }

    fn product(&mut self, fields: &[Expr]) -> Evaluated {
        let mut product = Number::from(1i64);
        for (field, value) in fields.iter().zip(self.inputs(fields)?) {
            let is_column = field.as_input().is_some_and(|input| input.ranges);
            let factors = value.as_list().filter(|_| is_column).map_or(std::slice::from_ref(&value), |rows| rows);
            for factor in factors {
                let next = factor.as_number();
                match next.and_then(|next| arithmetic::apply(Operator::Multiply, product, next, &mut self.loss)) {
                    Some(next) => product = next,
                    None => return Ok(Value::Absent),
                }
            }
        }
        Ok(arithmetic::changed(product, &mut self.loss, |product| product).into())
    }

    fn size(&mut self, field: &Expr) -> Evaluated {
        // Counting does not look at a number, so one that overflowed spoils nothing.
        let loss = self.loss;
        let value = self.value(field)?;
        self.loss = loss;
        Ok(match value {
            Value::Absent => Value::Absent,
            Value::List(items) => items.len().into(),
            Value::Map(entries) => entries.len().into(),
            _ => 1.into(),
        })
    }

    /// The fields' values as they are, for the host's code.
    pub(crate) fn inputs(&mut self, fields: &[Expr]) -> Result<Vec<Value>, Open> {
        all_or_worst(fields.iter().filter_map(Expr::as_input).map(|input| self.field(input)))
    }

    /// What the node's lookup gives for these values.
    pub(crate) fn look_up(&mut self, lookup: &Expr, values: &[Value]) -> Evaluated {
        self.loss = Loss::None;
        match lookup.op() {
            Op::LookUp(lookup) => self.host.look_up(lookup.id, values).map_err(|cause| {
                self.fault(&format!("`{}` {cause}", lookup.name));
                Open::Failed
            }),
            Op::SlowLookUp(lookup) if self.host.takes(lookup.id, values) => match self.inquiry.ask(lookup, values) {
                Answer::Given(Received { reply: Reply::Value(value), .. }) => Ok(value.clone()),
                Answer::Unasked | Answer::Awaited(_) => Err(Open::Pending),
                Answer::Given(_) | Answer::Failed(_) => Err(Open::Failed),
            },
            _ => Ok(Value::Absent),
        }
    }
}

fn all_or_worst(results: impl Iterator<Item = Evaluated>) -> Result<Vec<Value>, Open> {
    let mut values = Vec::with_capacity(results.size_hint().0);
    let mut worst = None;
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(open) => worst = worst.max(Some(open)),
        }
    }
    worst.map_or(Ok(values), Err)
}

pub(super) fn or_no_value(value: Value) -> Value {
    if value.is_empty() && value.as_map().is_none() { Value::Absent } else { value }
}

/// Only an `any` field can bring a list or a map where a scalar is needed. That is no value.
pub(super) fn scalar(value: Value) -> Value {
    if matches!(value, Value::List(_) | Value::Map(_)) { Value::Absent } else { or_no_value(value) }
}

/// Text that stands where a date or a time is needed is read as one.
pub(super) fn as_moment(value: &Value) -> Option<Moment> {
    value.as_moment().cloned().or_else(|| Moment::parse(value.as_str()?))
}

fn equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Moment(_), Value::Text(_)) | (Value::Text(_), Value::Moment(_)) => as_moment(a) == as_moment(b),
        (Value::List(a), Value::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| equal(a, b)),
        _ => a == b,
    }
}

pub(super) fn ordered(a: &Value, b: &Value) -> Option<Ordering> {
    order(a, b).or_else(|| as_moment(a)?.partial_cmp(&as_moment(b)?))
}

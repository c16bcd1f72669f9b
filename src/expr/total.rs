//! Running totals. Each row keeps its own *term*, so an edit moves a total without visiting the other rows.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::arithmetic::Sum;
use super::{Loss, Open, RowFunction};
use crate::value::Value;

/// What a total makes of its terms.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Of(RowFunction),
    /// Which values stand in several rows.
    Repeats,
}

/// One row's part of a total.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) value: Result<Value, Open>,
    pub(crate) loss: Loss,
    /// Whether it has read an entry that is unreadable.
    pub(crate) is_faulty: bool,
}

/// The same terms give the same total, in whatever order they came and went.
#[derive(Clone, PartialEq)]
pub(crate) struct Total {
    aggregate: Aggregate,
    values: Values,
    pending: u32,
    failed: u32,
    faulty: u32,
    rounded: u32,
    overflowed: u32,
}

#[derive(Clone, PartialEq)]
enum Values {
    Sum(Box<Sum>),
    /// How many are false, and how many true.
    Tests([u32; 2]),
    /// How many rows have each.
    Sorted(BTreeMap<Sorted, u32>),
    Column(HashMap<Value, Holders>),
}

/// The rows that have one value. While there is one, the XOR of their numbers is its number.
#[derive(Clone, Copy, Default, PartialEq)]
struct Holders {
    count: u32,
    xor: u32,
}

/// Numbers, or moments of one kind. Equal ones go by their spelling, so that the same one always wins.
#[derive(Clone)]
struct Sorted(Value);

impl Total {
    pub(crate) fn new(aggregate: Aggregate) -> Self {
        let values = match aggregate {
            Aggregate::Of(RowFunction::Sum) => Values::Sum(Box::default()),
            Aggregate::Of(RowFunction::Count | RowFunction::Any | RowFunction::All) => Values::Tests([0; 2]),
            Aggregate::Of(RowFunction::Min | RowFunction::Max) => Values::Sorted(BTreeMap::new()),
            Aggregate::Repeats => Values::Column(HashMap::default()),
        };
        Self { aggregate, values, pending: 0, failed: 0, faulty: 0, rounded: 0, overflowed: 0 }
    }

    /// Adds the term of the row numbered `row` with a `sign` of 1, or takes it back with -1.
    /// Gives the other row, if there is one, whose value has thereby become repeated or ceased to be.
    pub(crate) fn change(&mut self, row: u32, term: &Term, sign: i32) -> Option<u32> {
        let count = |count: &mut u32| *count = count.wrapping_add_signed(sign);
        match term.loss {
            Loss::None => {}
            Loss::Places => count(&mut self.rounded),
            Loss::Overflow => count(&mut self.overflowed),
        }
        if term.is_faulty {
            count(&mut self.faulty);
        }
        match (&term.value, &mut self.values) {
            (Err(Open::Pending), _) => count(&mut self.pending),
            (Err(Open::Failed), _) => count(&mut self.failed),
            (Ok(Value::Number(number)), Values::Sum(sum)) => sum.change(*number, sign),
            (Ok(Value::Bool(holds)), Values::Tests(tests)) => count(&mut tests[usize::from(*holds)]),
            (Ok(value @ (Value::Number(_) | Value::Moment(_))), Values::Sorted(sorted)) => {
                let rows = sorted.entry(Sorted(value.clone())).or_default();
                count(rows);
                if *rows == 0 {
                    sorted.remove(&Sorted(value.clone()));
                }
            }
            (Ok(value), Values::Column(column)) if !value.is_absent() => {
                let holders = column.entry(value.clone()).or_default();
                let before = *holders;
                count(&mut holders.count);
                holders.xor ^= row;
                match (before.count, holders.count) {
                    (1, 2) => return Some(before.xor),
                    (2, 1) => return Some(holders.xor),
                    (_, 0) => drop(column.remove(value)),
                    _ => {}
                }
            }
            // No value, or an `any` field's value of another type.
            (Ok(_), _) => {}
        }
        None
    }

    pub(crate) fn result(&self, loss: &mut Loss) -> Result<Value, Open> {
        // One row decides these, whatever the others will say.
        match (self.aggregate, &self.values) {
            (Aggregate::Of(RowFunction::Any), Values::Tests([_, holding])) if *holding > 0 => return Ok(true.into()),
            (Aggregate::Of(RowFunction::All), Values::Tests([failing, _])) if *failing > 0 => return Ok(false.into()),
            _ => {}
        }
        self.require_settled()?;
        if self.overflowed > 0 {
            *loss = Loss::Overflow;
        } else if self.rounded > 0 {
            *loss = Loss::Places.max(*loss);
        }
        let value_of = |(sorted, _): (&Sorted, _)| sorted.0.clone();
        Ok(match (self.aggregate, &self.values) {
            (_, Values::Sum(sum)) => sum.result(loss).into(),
            (Aggregate::Of(RowFunction::Count), Values::Tests([_, holding])) => (*holding).into(),
            (aggregate, Values::Tests(_)) => (aggregate == Aggregate::Of(RowFunction::All)).into(),
            (Aggregate::Of(RowFunction::Min), Values::Sorted(sorted)) => sorted.first_key_value().map(value_of).into(),
            (_, Values::Sorted(sorted)) => sorted.last_key_value().map(value_of).into(),
            (_, Values::Column(_)) => Value::Absent,
        })
    }

    /// Whether several rows have the value.
    pub(super) fn repeats(&self, value: &Value) -> bool {
        matches!(&self.values, Values::Column(column) if column.get(value).is_some_and(|holders| holders.count > 1))
    }

    pub(crate) fn require_settled(&self) -> Result<(), Open> {
        match self {
            Self { pending: 1.., .. } => Err(Open::Pending),
            Self { failed: 1.., .. } => Err(Open::Failed),
            _ => Ok(()),
        }
    }

    pub(crate) fn is_faulty(&self) -> bool {
        self.faulty > 0
    }
}

impl Term {
    /// Whether it changes no total.
    pub(crate) fn is_nothing(&self) -> bool {
        matches!(self, Self { value: Ok(Value::Absent), loss: Loss::None, is_faulty: false })
    }
}

/// `1.5` and `1.50` differ, since they give sums that are written differently.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let is_same_value = match (&self.value, &other.value) {
            (Ok(own), Ok(other)) => own.is_identical(other),
            (own, other) => own == other,
        };
        is_same_value && self.loss == other.loss && self.is_faulty == other.is_faulty
    }
}

impl Ord for Sorted {
    fn cmp(&self, other: &Self) -> Ordering {
        match super::builtin::order(&self.0, &other.0) {
            Some(Ordering::Equal) if self.0.is_identical(&other.0) => Ordering::Equal,
            Some(Ordering::Equal) | None => self.0.to_plain().cmp(&other.0.to_plain()),
            Some(order) => order,
        }
    }
}

impl PartialOrd for Sorted {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Sorted {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Sorted {}

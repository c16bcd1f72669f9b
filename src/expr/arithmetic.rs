//! Exact decimal arithmetic.
//!
//! A result that no decimal holds is still given, as nearly as can be, with its [`Loss`]. A computed field then
//! reports `overflow`, while a test still compares it rightly: a huge number cannot slip past `price * count <= 100`.

use rust_decimal::prelude::FromPrimitive;
use rust_decimal::{Decimal, RoundingStrategy};

use crate::value::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// What a result lacks of the exact one. Where several meet the greatest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Loss {
    #[default]
    None,
    /// It has more decimal places than there is room for, and is rounded.
    Places,
    /// It is too large.
    Overflow,
}

const MOST_PLACES: u32 = 28;

/// `None` after a division by zero.
pub(super) fn apply(operator: Operator, a: Number, b: Number, loss: &mut Loss) -> Option<Number> {
    if matches!(operator, Operator::Divide | Operator::Remainder) && b == 0i64.into() {
        return None;
    }
    if let Some(a) = to_decimal(a, loss)
        && let Some(b) = to_decimal(b, loss)
        && let Some(result) = in_decimal(operator, a, b, loss)
    {
        return Some(Number::from_decimal(result));
    }
    *loss = Loss::Overflow;
    let (a, b) = (a.as_f64(), b.as_f64());
    let nearest = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => a / b,
        Operator::Remainder => a % b,
    };
    (!nearest.is_nan()).then(|| nearest.clamp(f64::MIN, f64::MAX).into())
}

fn in_decimal(operator: Operator, a: Decimal, b: Decimal, loss: &mut Loss) -> Option<Decimal> {
    match operator {
        Operator::Add => add(a, b, loss),
        Operator::Subtract => add(a, -b, loss),
        Operator::Multiply => {
            let exact = |a: Decimal, b: Decimal| fitted(a.mantissa().checked_mul(b.mantissa())?, a.scale() + b.scale());
            exact(a, b).or_else(|| exact(a.normalize(), b.normalize())).or_else(|| {
                *loss = Loss::Places.max(*loss);
                a.checked_mul(b)
            })
        }
        Operator::Divide => a.checked_div(b).map(|quotient| quotient.normalize()),
        Operator::Remainder => a.checked_rem(b),
    }
}

/// The sum has as many decimal places as the finer of the two.
fn add(a: Decimal, b: Decimal, loss: &mut Loss) -> Option<Decimal> {
    let places = a.scale().max(b.scale());
    let aligned = |number: Decimal| number.mantissa().checked_mul(10i128.pow(places - number.scale()));
    let exact = aligned(a).zip(aligned(b)).and_then(|(a, b)| fitted(a.checked_add(b)?, places));
    exact.or_else(|| {
        let sum = a.checked_add(b)?;
        if sum.scale() < a.normalize().scale().max(b.normalize().scale()) {
            *loss = Loss::Places.max(*loss);
        }
        Some(sum)
    })
}

/// `None` for a number that is too large.
pub(super) fn to_decimal(number: Number, loss: &mut Loss) -> Option<Decimal> {
    number.as_decimal().or_else(|| {
        *loss = Loss::Places.max(*loss);
        Decimal::from_f64(number.as_f64())
    })
}

/// The decimal with these digits, less any trailing zeros that it has no room for.
fn fitted(mut digits: i128, mut places: u32) -> Option<Decimal> {
    loop {
        match Decimal::try_from_i128_with_scale(digits, places) {
            Ok(number) => return Some(number),
            Err(_) if places > 0 && digits % 10 == 0 => {
                digits /= 10;
                places -= 1;
            }
            Err(_) => return None,
        }
    }
}

/// With halves away from zero, and exactly that many places. `None` unless `places` is whole and from 0 to 28.
pub(super) fn round(number: Number, places: Number, loss: &mut Loss) -> Option<Number> {
    let places = u32::try_from(places.as_i64()?).ok().filter(|places| *places <= MOST_PLACES)?;
    Some(changed(number, loss, |number| {
        let mut rounded = number.round_dp_with_strategy(places, RoundingStrategy::MidpointAwayFromZero);
        rounded.rescale(places);
        rounded
    }))
}

/// A number that is too large for a decimal is whole, so rounding leaves it as it is.
pub(super) fn changed(number: Number, loss: &mut Loss, change: impl FnOnce(Decimal) -> Decimal) -> Number {
    match to_decimal(number, loss) {
        Some(decimal) => Number::from_decimal(change(decimal)),
        None => {
            *loss = Loss::Overflow;
            number
        }
    }
}

/// A sum that terms can be added to and taken from in any order. A decimal would round on the way, and so make the
/// result depend on the order of the edits.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Sum {
    whole: i128,
    /// In units of the smallest decimal.
    fraction: i128,
    /// How many terms have each number of decimal places.
    places: [u32; MOST_PLACES as usize + 1],
    /// How many terms were rounded on their way in.
    rounded: u32,
    /// How many terms are too large for a decimal: the positive ones, and the negative ones.
    huge: [u32; 2],
}

const ONE: i128 = 10i128.pow(MOST_PLACES);

impl Sum {
    /// Adds a term with a `sign` of 1, or takes it back with -1.
    pub(super) fn change(&mut self, term: Number, sign: i32) {
        let mut loss = Loss::None;
        let count = match to_decimal(term, &mut loss) {
            None => &mut self.huge[usize::from(term.as_f64() < 0.0)],
            Some(term) => {
                let digits = term.mantissa() * i128::from(sign);
                let unit = 10i128.pow(term.scale());
                self.whole += digits / unit;
                self.fraction += digits % unit * (ONE / unit);
                &mut self.places[term.scale() as usize]
            }
        };
        *count = count.wrapping_add_signed(sign);
        if loss != Loss::None {
            self.rounded = self.rounded.wrapping_add_signed(sign);
        }
    }

    /// The sum, with as many decimal places as its finest term.
    pub(super) fn result(&self, loss: &mut Loss) -> Number {
        if self.huge != [0, 0] {
            *loss = Loss::Overflow;
            return if self.huge[0] > 0 { f64::MAX } else { f64::MIN }.into();
        }
        if self.rounded > 0 {
            *loss = Loss::Places.max(*loss);
        }
        let places = self.places.iter().rposition(|count| *count > 0).unwrap_or(0) as u32;
        let unit = 10i128.pow(places);
        let digits = self.whole.checked_mul(unit).and_then(|whole| whole.checked_add(self.fraction / (ONE / unit)));
        if let Some(exact) = digits.and_then(|digits| fitted(digits, places)) {
            return Number::from_decimal(exact);
        }
        let whole = self.whole + self.fraction / ONE;
        let parts = fitted(whole, 0).zip(fitted(self.fraction % ONE, MOST_PLACES));
        match parts.and_then(|(whole, fraction)| add(whole, fraction, loss)) {
            Some(rounded) => Number::from_decimal(rounded),
            None => {
                *loss = Loss::Overflow;
                (whole as f64).into()
            }
        }
    }
}

//! Exact arithmetic for computed fields.

use rust_decimal::Decimal;

use crate::predicate::Status;

/// One input of a sum.
#[derive(Clone, Copy)]
pub(crate) enum Term {
    Exact(Decimal),
    /// A number of more digits than a decimal has.
    Overflow,
    Unsettled(Status),
}

/// A sum that terms can be added to and taken from in any order. A decimal would round on the way, and so make the
/// result depend on the order of the edits.
#[derive(Clone, Default)]
pub(crate) struct Total {
    whole: i128,
    /// In units of the smallest decimal.
    fraction: i128,
    /// How many terms have each number of decimal places.
    places: [u32; MOST_PLACES as usize + 1],
    overflowing: u32,
    pending: u32,
    failed: u32,
}

const MOST_PLACES: u32 = 28;
const ONE: i128 = 10i128.pow(MOST_PLACES);

impl Total {
    /// Adds a term with a `sign` of 1, or takes it back with -1.
    pub(super) fn change(&mut self, term: Term, sign: i32) {
        let count = match term {
            Term::Overflow => &mut self.overflowing,
            Term::Unsettled(Status::Pending) => &mut self.pending,
            Term::Unsettled(_) => &mut self.failed,
            Term::Exact(number) => {
                let (digits, unit) = (number.mantissa() * i128::from(sign), 10i128.pow(number.scale()));
                self.whole += digits / unit;
                self.fraction += digits % unit * (ONE / unit);
                &mut self.places[number.scale() as usize]
            }
        };
        *count = count.wrapping_add_signed(sign);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.whole += other.whole;
        self.fraction += other.fraction;
        self.places.iter_mut().zip(other.places).for_each(|(count, more)| *count += more);
        self.overflowing += other.overflowing;
        self.pending += other.pending;
        self.failed += other.failed;
    }

    /// The sum, with as many decimal places as its finest term.
    pub(super) fn result(&self) -> Term {
        let places = self.places.iter().rposition(|count| *count > 0).unwrap_or(0) as u32;
        match self {
            Self { pending: 1.., .. } => Term::Unsettled(Status::Pending),
            Self { failed: 1.., .. } => Term::Unsettled(Status::Failed),
            Self { overflowing: 1.., .. } => Term::Overflow,
            _ => {
                let unit = 10i128.pow(places);
                fitted(
                    self.whole.checked_mul(unit).and_then(|whole| whole.checked_add(self.fraction / (ONE / unit))),
                    places,
                )
            }
        }
    }
}

pub(super) fn multiply(a: Term, b: Term) -> Term {
    match (a, b) {
        (Term::Exact(a), Term::Exact(b)) => {
            let product =
                |a: Decimal, b: Decimal| fitted(a.mantissa().checked_mul(b.mantissa()), a.scale() + b.scale());
            match product(a, b) {
                Term::Overflow => product(a.normalize(), b.normalize()),
                exact => exact,
            }
        }
        _ => Term::Overflow,
    }
}

/// The decimal with these digits, less any trailing zeros that it has no room for.
fn fitted(digits: Option<i128>, places: u32) -> Term {
    let Some(digits) = digits else { return Term::Overflow };
    match Decimal::try_from_i128_with_scale(digits, places) {
        Ok(number) => Term::Exact(number),
        Err(_) if places > 0 && digits % 10 == 0 => fitted(Some(digits / 10), places - 1),
        Err(_) => Term::Overflow,
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => a == b && a.scale() == b.scale(),
            (Self::Overflow, Self::Overflow) => true,
            (Self::Unsettled(a), Self::Unsettled(b)) => a == b,
            _ => false,
        }
    }
}

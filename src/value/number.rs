use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;

/// An integer, a floating-point number or an exact decimal. They compare by size, whichever they are.
#[derive(Clone, Copy)]
pub struct Number(Repr);

#[derive(Clone, Copy)]
enum Repr {
    Integer(i64),
    /// Above `i64::MAX`.
    Large(u64),
    /// Not whole, or too large to be sure of its digits, or a negative zero.
    Float(f64),
    Decimal(Decimal),
}

/// Up to here every integer has a float of its own.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

impl Number {
    /// Reads an exact decimal of up to 28 digits, such as `-12.50`. It keeps its trailing zeros.
    pub fn decimal(text: &str) -> Option<Self> {
        if !Self::is_plain_decimal(text) {
            return None;
        }
        // Unoptimized, the parser takes a stack frame for each leading zero.
        let unsigned = text.trim_start_matches(['-', '+']);
        let zeros = unsigned.bytes().take_while(|byte| *byte == b'0').count();
        let size = Decimal::from_str_exact(&unsigned[zeros.saturating_sub(1)..]).ok()?;
        Some(Self::from_decimal(if text.starts_with('-') { -size } else { size }))
    }

    /// Whether `text` is ASCII digits with at most a sign and a decimal point.
    pub(crate) fn is_plain_decimal(text: &str) -> bool {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        whole.len() + fraction.len() > 0 && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
    }

    pub(crate) fn from_decimal(mut decimal: Decimal) -> Self {
        if decimal.is_zero() {
            decimal.set_sign_positive(true);
        }
        Self(Repr::Decimal(decimal))
    }

    /// The number as an `i64`, if it is whole and fits.
    pub fn as_i64(self) -> Option<i64> {
        self.as_i128().and_then(|whole| whole.try_into().ok())
    }

    /// The nearest `f64`.
    pub fn as_f64(self) -> f64 {
        match self.0 {
            Repr::Integer(integer) => integer as f64,
            Repr::Large(integer) => integer as f64,
            Repr::Float(float) => float,
            // Parsing rounds correctly, where the decimal's own conversion may be an ulp off.
            Repr::Decimal(decimal) => decimal.to_string().parse().unwrap_or(f64::NAN),
        }
    }

    /// The integer, if the number is one for certain: a large float may have been rounded to one.
    pub(crate) fn as_i128(self) -> Option<i128> {
        match self.0 {
            Repr::Integer(integer) => Some(integer.into()),
            Repr::Large(integer) => Some(integer.into()),
            Repr::Float(float) => (float == 0.0).then_some(0),
            Repr::Decimal(decimal) => decimal.is_integer().then(|| decimal.to_i128()).flatten(),
        }
    }

    /// The exact decimal that the number is written as, if it has at most 28 digits.
    pub(crate) fn as_decimal(self) -> Option<Decimal> {
        match self.0 {
            Repr::Integer(integer) => Some(integer.into()),
            Repr::Large(integer) => Some(integer.into()),
            Repr::Float(float) => Decimal::from_str_exact(&float.to_string()).ok(),
            Repr::Decimal(decimal) => Some(decimal),
        }
    }

    /// `None` if that has no exact spelling.
    pub(crate) fn negated(self) -> Option<Self> {
        match self.0 {
            Repr::Integer(integer) => integer.checked_neg().map(Self::from),
            Repr::Large(_) | Repr::Float(_) | Repr::Decimal(_) => Some(Self::from_decimal(-self.as_decimal()?)),
        }
    }

    pub(crate) fn is_decimal(self) -> bool {
        matches!(self.0, Repr::Decimal(_))
    }

    pub(crate) fn is_finite(self) -> bool {
        !matches!(self.0, Repr::Float(float) if !float.is_finite())
    }

    pub(crate) fn is_negative_zero(self) -> bool {
        matches!(self.0, Repr::Float(float) if float == 0.0)
    }

    pub(crate) fn is_whole(self) -> bool {
        match self.0 {
            Repr::Float(float) => float.fract() == 0.0,
            Repr::Decimal(decimal) => decimal.is_integer(),
            Repr::Integer(_) | Repr::Large(_) => true,
        }
    }

    pub(crate) fn is_identical(self, other: Self) -> bool {
        match (self.0, other.0) {
            (Repr::Integer(a), Repr::Integer(b)) => a == b,
            (Repr::Large(a), Repr::Large(b)) => a == b,
            (Repr::Float(a), Repr::Float(b)) => a.to_bits() == b.to_bits(),
            (Repr::Decimal(a), Repr::Decimal(b)) => a == b && a.scale() == b.scale(),
            _ => false,
        }
    }

    /// Whether the number, as written in decimal, is a whole multiple of `step`.
    pub(crate) fn is_multiple_of(self, step: Self) -> bool {
        let (Some((digits, exponent)), Some((step_digits, step_exponent))) = (self.scientific(), step.scientific())
        else {
            return false;
        };
        if digits == 0 || step_digits == 0 {
            return digits == 0;
        }
        // Neither has a trailing zero, so a finer exponent leaves a fraction.
        exponent >= step_exponent
            && (step_exponent..exponent).fold(digits % step_digits, |rest, _| rest * 10 % step_digits) == 0
    }

    /// The size as digits without trailing zeros, and their power of ten.
    fn scientific(self) -> Option<(u128, i32)> {
        let (mut digits, mut exponent) = match self.0 {
            Repr::Float(float) => {
                let text = format!("{:e}", float.abs());
                let (mantissa, exponent) = text.split_once('e')?;
                let places = mantissa.len().saturating_sub(2) as i32;
                (mantissa.replace('.', "").parse().ok()?, exponent.parse::<i32>().ok()? - places)
            }
            _ => self.as_decimal().map(|decimal| (decimal.mantissa().unsigned_abs(), -(decimal.scale() as i32)))?,
        };
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Some((digits, exponent))
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self(Repr::Integer(integer))
    }
}

impl From<u64> for Number {
    fn from(integer: u64) -> Self {
        Self(integer.try_into().map_or(Repr::Large(integer), Repr::Integer))
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Self {
        let is_negative_zero = float == 0.0 && float.is_sign_negative();
        let is_integer = float.fract() == 0.0 && float.abs() < EXACT_FLOATS && !is_negative_zero;
        Self(if is_integer { Repr::Integer(float as i64) } else { Repr::Float(float) })
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.0, other.0) {
            (Repr::Integer(a), Repr::Integer(b)) => Some(a.cmp(&b)),
            (Repr::Decimal(a), Repr::Decimal(b)) => Some(a.cmp(&b)),
            (Repr::Decimal(a), Repr::Integer(b)) => Some(a.cmp(&b.into())),
            (Repr::Integer(a), Repr::Decimal(b)) => Some(Decimal::from(a).cmp(&b)),
            (Repr::Float(a), Repr::Float(b)) if a.is_nan() && b.is_nan() => Some(Ordering::Equal),
            // Rounding to a float keeps the order, so only a tie needs the exact digits.
            _ => match self.as_f64().partial_cmp(&other.as_f64())? {
                Ordering::Equal => Some(self.as_decimal().cmp(&other.as_decimal())),
                unequal => Some(unequal),
            },
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Equal numbers have equal decimals, or none and equal floats.
        match self.as_decimal() {
            Some(decimal) => decimal.normalize().hash(state),
            None if self.as_f64().is_nan() => {}
            None => self.as_f64().to_bits().hash(state),
        }
    }
}

/// Writes plain decimal notation, with no exponent.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Repr::Integer(integer) => integer.fmt(f),
            Repr::Large(integer) => integer.fmt(f),
            Repr::Float(float) => float.fmt(f),
            Repr::Decimal(decimal) => decimal.fmt(f),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_may_have_any_number_of_leading_zeros() {
        let zeros = "0".repeat(500_000);
        assert_eq!(Number::decimal(&format!("-{zeros}1.50")).unwrap().to_string(), "-1.50");
        assert_eq!(Number::decimal(&zeros).unwrap().to_string(), "0");
        assert_eq!(Number::decimal(&format!("1.{zeros}")), None);
        assert_eq!(Number::decimal(&format!("0.{zeros}1")), None);
    }
}

//! A number as it was written, from which each kind of [`Number`] is taken only if no digit is lost.

use super::Number;
use crate::Error;

/// `digits` times ten to the power of `exponent`.
pub(crate) struct Digits {
    is_negative: bool,
    /// Without leading or trailing zeros, so empty for zero.
    digits: String,
    exponent: i64,
    /// How many decimal places were written, zeros included.
    places: i64,
}

/// No integer or decimal of ours has more digits on either side of its point.
const WIDEST: i64 = 29;

impl Digits {
    /// Reads ASCII digits with an optional sign, point and exponent: `-12.50`, `.5`, `1e3`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, power) = match text.split_once(['e', 'E']) {
            Some((mantissa, power)) => (mantissa, i64::from(power.parse::<i32>().ok()?)),
            None => (text, 0),
        };
        if !Number::is_plain_decimal(mantissa) {
            return None;
        }
        let unsigned = mantissa.trim_start_matches(['-', '+']);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let written = all.trim_start_matches('0');
        let digits = written.trim_end_matches('0');
        let places = fraction.len() as i64 - power;
        let exponent = if digits.is_empty() { 0 } else { (written.len() - digits.len()) as i64 - places };
        Some(Self { is_negative: mantissa.starts_with('-'), digits: digits.to_owned(), exponent, places })
    }

    /// The number as a file or a message means it: an exact decimal where a float would lose digits.
    pub(crate) fn to_number(&self) -> Result<Number, Error> {
        // Only a float has a negative zero.
        let integer = self.to_integer().filter(|_| !self.is_negative || !self.digits.is_empty());
        let number = integer.or_else(|| self.to_float()).or_else(|| self.to_decimal()).or_else(|| self.to_long_float());
        number.ok_or_else(Self::too_many)
    }

    pub(crate) fn too_many() -> Error {
        Error::limit("a number", 28, "digits; if it is meant as text, put it in quotes")
    }

    /// The integer, if the number is whole and fits 64 bits, signed or not.
    pub(crate) fn to_integer(&self) -> Option<Number> {
        let plain = self.plain(0)?;
        plain.parse::<i64>().map(Number::from).or_else(|_| plain.parse::<u64>().map(Number::from)).ok()
    }

    /// The decimal, with its trailing zeros if there is room for them.
    pub(crate) fn to_decimal(&self) -> Option<Number> {
        [self.places, -self.exponent].into_iter().find_map(|places| Number::decimal(&self.plain(places.max(0))?))
    }

    /// The float, if it is written with the same digits again.
    pub(crate) fn to_float(&self) -> Option<Number> {
        self.float_printed_by(|float| format!("{float:e}"))
    }

    /// The float that these digits are a longer print of, as `0.10000000000000001` is of `0.1`.
    pub(crate) fn to_long_float(&self) -> Option<Number> {
        const LONGEST_FLOAT: usize = 767;
        let places = self.digits.len().clamp(1, LONGEST_FLOAT) - 1;
        self.float_printed_by(|float| format!("{float:.places$e}"))
    }

    fn float_printed_by(&self, print: impl Fn(f64) -> String) -> Option<Number> {
        let float: f64 = format!("{}0{}e{}", self.sign(), self.digits, self.exponent).parse().ok()?;
        let printed = Self::parse(&print(float))?;
        (printed.digits == self.digits && printed.exponent == self.exponent).then(|| float.into())
    }

    /// Plain notation with this many decimal places, if they are enough and the number is not too wide.
    fn plain(&self, places: i64) -> Option<String> {
        if places > WIDEST || self.digits.len() as i64 + self.exponent > WIDEST {
            return None;
        }
        let zeros = "0".repeat((self.exponent + places).try_into().ok()?);
        let places = places as usize;
        let all = format!("{:0>width$}", self.digits.clone() + &zeros, width = places + 1);
        let (whole, fraction) = all.split_at(all.len() - places);
        Some(format!("{}{whole}{}{fraction}", self.sign(), if places == 0 { "" } else { "." }))
    }

    fn sign(&self) -> &'static str {
        if self.is_negative { "-" } else { "" }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_is_given_only_if_it_keeps_every_digit() {
        for (text, expected) in [
            ("-12.50", ["", "-12.50", "-12.5"]),
            ("1.50e2", ["150", "150", "150"]),
            ("0e999", ["0", "0", "0"]),
            ("25e-4", ["", "0.0025", "0.0025"]),
            ("9007199254740993", ["9007199254740993", "9007199254740993", ""]),
            ("1.0000000000000000000000000000000000", ["1", "1", "1"]),
            ("0.12345678901234567890123456789012", ["", "", ""]),
            ("1e2000000000", ["", "", ""]),
            ("1e-2000000000", ["", "", ""]),
        ] {
            let digits = Digits::parse(text).unwrap();
            let kinds = [digits.to_integer(), digits.to_decimal(), digits.to_float()];
            assert_eq!(kinds.map(|number| number.map(|n| n.to_string()).unwrap_or_default()), expected, "{text}");
        }
    }
}

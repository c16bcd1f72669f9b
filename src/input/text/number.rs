//! Numbers as people type them.

use crate::message::DecimalMark;
use crate::value::{Digits, Kind, Number, Value};

const ARABIC_DECIMAL_MARK: char = '\u{066B}';
const GROUPING_MARKS: [char; 4] = [',', '.', '\'', ' '];

/// The number of `kind` that folded text spells, if it holds every digit.
pub(super) fn read(kind: Kind, folded: &str, mark: DecimalMark) -> Option<Value> {
    let digits = Digits::parse(&ungrouped(folded, mark)?)?;
    let number = match kind {
        Kind::Integer => digits.to_integer()?.as_i64()?.into(),
        Kind::Decimal => digits.to_decimal()?,
        _ => digits.to_integer().or_else(|| digits.to_float()).or_else(|| digits.to_long_float())?,
    };
    Some(number.into())
}

pub(super) fn write(number: Number, mark: DecimalMark) -> String {
    number.to_string().chars().map(|letter| if letter == '.' { mark.as_char() } else { letter }).collect()
}

/// The same number with no grouping, and a dot for its decimal mark.
fn ungrouped(folded: &str, mark: DecimalMark) -> Option<String> {
    let (sign, unsigned) = folded.split_at(usize::from(folded.starts_with(['-', '+'])));
    let unsigned = unsigned.trim_start();
    let (mantissa, exponent) = unsigned.split_at(unsigned.find('e').unwrap_or(unsigned.len()));
    let (whole, fraction) = match decimal_mark(mantissa, mark, !exponent.is_empty()) {
        Some(mark) => mantissa.split_once(mark)?,
        None => (mantissa, ""),
    };
    let is_well_formed = (is_digits(whole) || is_grouped(whole)) && is_digits(fraction);
    is_well_formed.then(|| format!("{sign}{}.{fraction}{exponent}", whole.replace(GROUPING_MARKS, "")))
}

/// Which character, if any, parts the whole from the fraction.
fn decimal_mark(mantissa: &str, local: DecimalMark, has_exponent: bool) -> Option<char> {
    if mantissa.contains(ARABIC_DECIMAL_MARK) {
        return Some(ARABIC_DECIMAL_MARK);
    }
    let last = mantissa.chars().rfind(|letter| matches!(letter, ',' | '.'))?;
    let stands_once = mantissa.matches(last).count() == 1;
    // Nobody groups the digits before an exponent.
    let could_be_grouping = !has_exponent && is_grouped(mantissa);
    (stands_once && (!could_be_grouping || last == local.as_char())).then_some(last)
}

/// Whether one mark parts the digits into threes or, as in India, into twos and a last three.
fn is_grouped(whole: &str) -> bool {
    let Some(mark) = whole.chars().find(|letter| GROUPING_MARKS.contains(letter)) else { return false };
    let groups: Vec<&str> = whole.split(mark).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let in_groups_of = |size| (1..=size).contains(&first.len()) && middle.iter().all(|group| group.len() == size);
    groups.iter().all(|group| is_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (in_groups_of(3) || in_groups_of(2))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

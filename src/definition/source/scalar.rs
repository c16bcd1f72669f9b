//! What a scalar's text means: YAML 1.2's core schema, whose numbers include JSON's.

use saphyr_parser::{ScalarStyle, Tag};

use crate::Error;
use crate::value::{Digits, Value};

/// The value of a YAML scalar.
pub(super) fn resolve(text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Result<Value, Error> {
    let Some(tag) = tag else { return if style == ScalarStyle::Plain { plain(text) } else { Ok(text.into()) } };
    let fits: fn(&Value) -> bool = match tag_name(tag)? {
        "str" | "!" => return Ok(text.into()),
        "null" => Value::is_null,
        "bool" => |value| value.as_bool().is_some(),
        "int" => |value| value.as_number().is_some_and(|number| number.is_whole()),
        "float" => |value| value.as_number().is_some(),
        _ => |_| false,
    };
    Some(plain(text)?).filter(fits).ok_or_else(|| misfit(tag))
}

/// Refuses any tag on a collection but its own, `seq` or `map`.
pub(super) fn check_collection_tag(tag: Option<&Tag>, own: &str) -> Result<(), Error> {
    match tag {
        Some(tag) if ![own, "!"].contains(&tag_name(tag)?) => Err(misfit(tag)),
        _ => Ok(()),
    }
}

/// A core tag's short name, or `!` for the tag that names no type.
fn tag_name(tag: &Tag) -> Result<&str, Error> {
    match (tag.handle.as_str(), tag.suffix.as_str()) {
        ("", "!") | ("!", "") => Ok("!"),
        (_, name @ ("str" | "null" | "bool" | "int" | "float" | "seq" | "map")) if tag.is_yaml_core_schema() => {
            Ok(name)
        }
        (handle, suffix) => {
            let handle = if tag.is_yaml_core_schema() { "!!" } else { handle };
            let advice = "if it is meant as text, put it in quotes";
            Err(Error::bad_request(format_args!("the tag `{handle:.100}{suffix:.100}` is not supported; {advice}")))
        }
    }
}

fn misfit(tag: &Tag) -> Error {
    Error::bad_request(format_args!("the value does not fit its tag `!!{}`", tag.suffix))
}

fn plain(text: &str) -> Result<Value, Error> {
    Ok(match text {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        ".inf" | ".Inf" | ".INF" | "+.inf" | "+.Inf" | "+.INF" => f64::INFINITY.into(),
        "-.inf" | "-.Inf" | "-.INF" => f64::NEG_INFINITY.into(),
        ".nan" | ".NaN" | ".NAN" => f64::NAN.into(),
        _ => return in_base(text).or_else(|| number(text)).unwrap_or_else(|| Ok(text.into())),
    })
}

fn in_base(text: &str) -> Option<Result<Value, Error>> {
    let (digits, base) = text.strip_prefix("0x").zip(Some(16)).or(text.strip_prefix("0o").zip(Some(8)))?;
    let is_number = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base));
    is_number.then(|| u64::from_str_radix(digits, base).map(Value::from).map_err(|_| Digits::too_many()))
}

/// The number that `text` spells in decimal, if any. It is an exact decimal where a float would lose digits.
pub(super) fn number(text: &str) -> Option<Result<Value, Error>> {
    Some(Digits::parse(text)?.to_number().map(Value::from))
}

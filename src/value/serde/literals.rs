//! The digits of JSON numbers, which serde_json hands over already rounded.

use std::cell::Cell;

/// What is left of a JSON text after the last number that was asked for.
pub(crate) struct Literals<'a>(Cell<&'a str>);

impl<'a> Literals<'a> {
    pub(crate) fn new(json: &'a str) -> Self {
        Self(Cell::new(json))
    }

    /// The next number that is no integer of 64 bits. The text up to it has been found to be JSON.
    pub(super) fn next_float(&self) -> Option<&'a str> {
        let mut rest = self.0.get();
        loop {
            rest = &rest[rest.find(|letter: char| matches!(letter, '"' | '-' | '0'..='9'))?..];
            let length = match rest.strip_prefix('"') {
                Some(inside) => 2 + string_length(inside)?,
                None => {
                    rest.find(|letter| !matches!(letter, '-' | '+' | '.' | 'e' | 'E' | '0'..='9')).unwrap_or(rest.len())
                }
            };
            let token;
            (token, rest) = rest.split_at(length);
            let is_integer = token != "-0" && (token.parse::<i64>().is_ok() || token.parse::<u64>().is_ok());
            if !token.starts_with('"') && !is_integer {
                self.0.set(rest);
                return Some(token);
            }
        }
    }
}

fn string_length(inside: &str) -> Option<usize> {
    let mut is_escaped = false;
    inside.bytes().position(|byte| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    })
}

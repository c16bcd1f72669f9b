//! Hashing what a key stands for, so that a store sees neither values nor tokens.

use sha2::{Digest, Sha256};

use crate::value::Value;

/// Each part goes in with its type and its length, so different parts never give the same bytes.
#[derive(Clone)]
pub(super) struct Hasher(Sha256);

impl Hasher {
    pub(super) fn new(purpose: &str) -> Self {
        Self(Sha256::new()).text(purpose)
    }

    pub(super) fn text(self, text: &str) -> Self {
        self.tagged(b't', text)
    }

    pub(super) fn values<'a>(self, values: impl IntoIterator<Item = &'a Value>) -> Self {
        values.into_iter().fold(self.tagged(b'[', ""), Self::value).tagged(b']', "")
    }

    pub(super) fn finish(self) -> [u8; 32] {
        self.0.finalize().into()
    }

    fn value(self, value: &Value) -> Self {
        match value {
            Value::Absent => self.tagged(b'a', ""),
            Value::Null => self.tagged(b'0', ""),
            Value::Bool(flag) => self.tagged(b'b', if *flag { "1" } else { "0" }),
            // A predicate is given a decimal as a string, so `1.50` is another question than `1.5`.
            Value::Number(number) => self.tagged(if number.is_decimal() { b'd' } else { b'n' }, &number.to_string()),
            Value::Text(text) => self.text(text),
            Value::Moment(moment) => self.tagged(b'm', moment.as_str()),
            Value::List(items) => self.values(items),
            Value::Map(entries) => {
                let entry = |hasher: Self, (key, value): (&crate::Text, _)| hasher.text(key).value(value);
                entries.iter().fold(self.tagged(b'{', ""), entry).tagged(b'}', "")
            }
        }
    }

    fn tagged(self, tag: u8, text: &str) -> Self {
        Self(self.0.chain_update([tag]).chain_update((text.len() as u64).to_le_bytes()).chain_update(text))
    }
}

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

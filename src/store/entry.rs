//! A verdict as a store holds it.
//!
//! An issue may quote the value in any of its parts, in any spelling. So the entry is encrypted, under a second hash
//! of what its key is a hash of: only who has the values can read it, and a damaged one does not decrypt.

use std::collections::BTreeMap;
use std::time::Duration;

use chacha20poly1305::aead::Aead;
use chacha20poly1305::{ChaCha20Poly1305, KeyInit};
use serde::{Deserialize, Serialize};

use crate::message::{Issue, Severity};
use crate::predicate::found;
use crate::value::{Moment, Number, Text, Value};

const NONCE_BYTES: usize = 12;

#[derive(Serialize, Deserialize)]
struct Entry(Duration, Vec<StoredIssue>);

#[derive(Serialize, Deserialize)]
struct StoredIssue {
    code: Text,
    warns: bool,
    params: Vec<(Text, Param)>,
    /// With whether it is literal.
    message: Option<(Text, bool)>,
    variant: Option<Text>,
    within: Option<Text>,
}

/// A value with the types that JSON would lose.
#[derive(Serialize, Deserialize)]
enum Param {
    /// The value that was checked, which every asker has and which may be long.
    Checked,
    Absent,
    Decimal(String),
    Float(u64),
    Moment(String),
    List(Vec<Param>),
    Map(BTreeMap<String, Param>),
    Plain(Value),
}

/// The entry for a verdict on `values` that holds for `ttl`.
pub(super) fn seal(secret: &[u8; 32], issues: &[Issue], values: &[Value], ttl: Duration) -> Option<Vec<u8>> {
    // A predicate may pass on the issues of a check that it could not make. That is no verdict to keep.
    if issues.iter().any(Issue::is_unavailable) {
        return None;
    }
    let checked = found(values);
    let entry = Entry(ttl, issues.iter().map(|issue| StoredIssue::of(issue, &checked)).collect());
    let mut nonce = [0; NONCE_BYTES];
    getrandom::fill(&mut nonce).ok()?;
    let plain = serde_json::to_vec(&entry).ok()?;
    Some([&nonce[..], &ChaCha20Poly1305::new(secret.into()).encrypt(&nonce.into(), &plain[..]).ok()?].concat())
}

/// The issues, and the time to live that they were stored with.
pub(super) fn open(secret: &[u8; 32], entry: &[u8], values: &[Value]) -> Option<(Vec<Issue>, Duration)> {
    let (nonce, sealed) = entry.split_first_chunk::<NONCE_BYTES>()?;
    let plain = ChaCha20Poly1305::new(secret.into()).decrypt(nonce.into(), sealed).ok()?;
    let (Entry(ttl, issues), checked) = (serde_json::from_slice(&plain).ok()?, found(values));
    Some((issues.into_iter().map(|issue| issue.restore(&checked)).collect::<Option<_>>()?, ttl))
}

impl StoredIssue {
    fn of(issue: &Issue, checked: &Value) -> Self {
        let param = |value: &Value| if value.is_identical(checked) { Param::Checked } else { Param::of(value) };
        Self {
            code: issue.code().into(),
            warns: !issue.is_error(),
            params: issue.params().map(|(name, value)| (name.into(), param(value))).collect(),
            message: issue.message().map(|message| (message.into(), issue.is_literal())),
            variant: issue.variant().map(Into::into),
            within: issue.within().map(|path| path.as_str().into()),
        }
    }

    fn restore(self, checked: &Value) -> Option<Issue> {
        let mut issue =
            Issue::new(self.code).with_severity(if self.warns { Severity::Warning } else { Severity::Error });
        for (name, param) in self.params {
            issue = issue.with_param(&name, param.restore(checked)?);
        }
        issue = match self.message {
            Some((text, true)) => issue.with_text(text),
            Some((message, false)) => issue.with_message(message),
            None => issue,
        };
        if let Some(variant) = self.variant {
            issue = issue.with_variant(["items", "bytes"].into_iter().find(|known| *known == &*variant)?);
        }
        Some(issue.inside(&self.within.unwrap_or_default().parse().ok()?))
    }
}

impl Param {
    fn of(value: &Value) -> Self {
        match value {
            Value::Absent => Self::Absent,
            Value::Number(number) if number.is_decimal() => Self::Decimal(number.to_string()),
            Value::Number(number) if number.as_i128().is_none() => Self::Float(number.as_f64().to_bits()),
            Value::Moment(moment) => Self::Moment(moment.to_string()),
            Value::List(items) => Self::List(items.iter().map(Self::of).collect()),
            Value::Map(map) => Self::Map(map.iter().map(|(key, value)| (key.to_string(), Self::of(value))).collect()),
            plain => Self::Plain(plain.clone()),
        }
    }

    fn restore(self, checked: &Value) -> Option<Value> {
        Some(match self {
            Self::Checked => checked.clone(),
            Self::Absent => Value::Absent,
            Self::Decimal(text) => Value::Number(Number::decimal(&text)?),
            Self::Float(bits) => f64::from_bits(bits).into(),
            Self::Moment(text) => Value::Moment(Moment::parse(&text)?),
            Self::List(items) => {
                Value::List(items.into_iter().map(|item| item.restore(checked)).collect::<Option<_>>()?)
            }
            Self::Map(map) => {
                let entries = map.into_iter().map(|(key, value)| Some((Text::from(key), value.restore(checked)?)));
                Value::Map(entries.collect::<Option<_>>()?)
            }
            Self::Plain(value) => value,
        })
    }
}

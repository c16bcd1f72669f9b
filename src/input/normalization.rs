//! The catalog of normalization rules, which are chosen by a value's kind and each report what they change.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::error::guarded;
use crate::expr::is_invisible;
use crate::value::{Kind, Map, Moment, Path, Text, Value};

/// How much cleaning values get before they are validated. A password gets none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Normalization {
    /// Values stay as they were entered.
    None,
    /// Whitespace is tidied, and what JSON cannot hold is dropped.
    #[default]
    Strict,
    /// Also the lossy rules: empty strings, items and keys are dropped, nested lists flattened, bad dates dropped.
    Lax,
}

/// One change that normalization made in a one-shot check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Where, by the positions as entered.
    pub path: Path,
    /// The rule, such as `trim`.
    pub code: Text,
    /// The value before the rule. It is withheld if it holds a password.
    pub before: Value,
    /// The value after the rule, withheld likewise.
    pub after: Value,
    /// Whether the rule drops something that JSON can hold.
    pub lossy: bool,
}

/// A rule of your own for the catalog. It runs after the built-in rules of its kind.
///
/// ```
/// use mannerly::prelude::*;
/// use mannerly::NormalizationRule;
///
/// let apostrophes = NormalizationRule::new("apostrophes", Kind::String, |value| {
///     value.as_str().unwrap_or_default().replace('’', "'").into()
/// });
/// let form = Form::builder().field("name", Field::string()).normalization_rule(apostrophes).build()?;
/// let valid = form.check(serde_json::json!({ "name": "O’Neil" })).now()?;
/// assert_eq!(valid.changes()[0].after.as_str(), Some("O'Neil"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct NormalizationRule {
    code: Text,
    kind: Kind,
    is_lossy: bool,
    apply: Arc<dyn Fn(&Value) -> Value + Send + Sync>,
}

impl NormalizationRule {
    /// A pure function for the values of `kind`. `String` covers text of any length, `Number` every number, and
    /// `Map` objects too. A declared object or list is handed over only when it is written whole, and never if it
    /// can hold a password.
    pub fn new(code: &str, kind: Kind, apply: impl Fn(&Value) -> Value + Send + Sync + 'static) -> Self {
        Self { code: code.into(), kind, is_lossy: false, apply: Arc::new(apply) }
    }

    /// Says that the rule drops information, so that it runs only in [`Normalization::Lax`].
    #[must_use]
    pub fn lossy(self) -> Self {
        Self { is_lossy: true, ..self }
    }

    fn covers(&self, field: Kind, value: &Value) -> bool {
        let family = match value {
            Value::Absent | Value::Null => return false,
            Value::Text(_) if field.moment().is_some() => field,
            Value::Text(_) if field == Kind::Decimal => return false,
            Value::Text(_) => Kind::String,
            Value::Bool(_) => Kind::Boolean,
            Value::Number(_) => Kind::Number,
            Value::Moment(_) => field,
            Value::List(_) => Kind::List,
            Value::Map(_) => Kind::Map,
        };
        self.kind == family || self.kind == Kind::Any || self.kind == field && field.read(value).is_some()
    }
}

/// Cleans one field's value.
pub(crate) struct Cleaner<'a> {
    pub(crate) mode: Normalization,
    pub(crate) own_rules: &'a [NormalizationRule],
    /// Gathers the changes, by their paths inside the value, if it is `Some`.
    pub(crate) changes: Option<Vec<Change>>,
    /// Why a rule of the host's gave no result.
    pub(crate) fault: Option<String>,
}

impl Cleaner<'_> {
    /// Cleans a field that has no declared fields inside.
    pub(crate) fn clean(&mut self, mut value: Value, kind: Kind) -> Value {
        if self.mode == Normalization::None || kind == Kind::Password {
            return value;
        }
        match &value {
            Value::Text(_) => self.text(&mut value, kind),
            Value::Number(number) if number.is_negative_zero() => {
                self.change(&mut value, "negative_zero", false, 0.into())
            }
            Value::Number(number) if !number.is_finite() => self.change(&mut value, "non_finite", false, Value::Absent),
            Value::List(_) if kind == Kind::Any => self.list(&mut value),
            Value::Map(_) if kind == Kind::Any => self.map(&mut value),
            // It is of the wrong type, and will be reported as it was entered.
            Value::List(_) | Value::Map(_) => return value,
            _ => {}
        }
        self.apply_own_rules(value, kind)
    }

    pub(crate) fn apply_own_rules(&mut self, mut value: Value, kind: Kind) -> Value {
        for rule in self.own_rules {
            if self.allows(rule.is_lossy) && rule.covers(kind, &value) {
                match guarded(|| (rule.apply)(&value)) {
                    Ok(after) => self.change(&mut value, &rule.code, rule.is_lossy, after),
                    Err(cause) => self.fault = Some(format!("the normalization rule `{}` {cause}", rule.code)),
                }
            }
        }
        value
    }

    fn text(&mut self, value: &mut Value, kind: Kind) {
        let mut rewrite = |value: &mut Value, code, rewrite: fn(&str) -> Value| {
            if let Some(after) = value.as_str().filter(|text| !is_tidy(text)).map(rewrite) {
                self.change(value, code, false, after);
            }
        };
        rewrite(value, "trim", |text| if is_blank(text) { "" } else { text.trim() }.into());
        match kind {
            Kind::Text => rewrite(value, "line_ends", |text| text.replace("\r\n", "\n").replace('\r', "\n").into()),
            _ => rewrite(value, "collapse_whitespace", |text| {
                text.split_whitespace().collect::<Vec<_>>().join(" ").into()
            }),
        }
        if value.is_blank() {
            self.change(value, "empty_to_absent", true, Value::Absent);
        } else if kind.moment().is_some()
            && value.as_str().and_then(Moment::parse).map(|moment| moment.kind()) != kind.moment()
        {
            self.change(value, "invalid_date", true, Value::Absent);
        }
    }

    fn list(&mut self, value: &mut Value) {
        let items = |value: &Value| value.as_list().cloned().unwrap_or_default();
        let cleaned = items(value)
            .iter()
            .enumerate()
            .map(|(index, item)| self.inner(item, || Path::root().index(index)))
            .collect();
        *value = Value::List(cleaned);
        let after = Value::List(items(value).iter().filter(|item| !item.is_absent()).collect());
        self.change(value, "drop_holes", false, after);
        if self.allows(true) {
            let after = Value::List(flattened(&items(value)).into_iter().map(|(_, item)| item).collect());
            self.change(value, "flatten", true, after);
            let after = Value::List(items(value).iter().filter(|item| !item.is_empty()).collect());
            self.change(value, "drop_empty_items", true, after);
        }
    }

    /// Whether the built-in rules leave the item in its list.
    pub(crate) fn keeps(mode: Normalization, item: &Value) -> bool {
        let mut cleaner = Cleaner { mode, own_rules: &[], changes: None, fault: None };
        let clean = cleaner.clean(item.clone(), Kind::Any);
        match mode {
            Normalization::None => true,
            Normalization::Strict => !clean.is_absent(),
            Normalization::Lax => !clean.is_empty(),
        }
    }

    fn map(&mut self, value: &mut Value) {
        let entries = value.as_map().cloned().unwrap_or_default();
        let cleaned: Map =
            entries.iter().map(|(key, inner)| (key.clone(), self.inner(inner, || Path::root().key(key)))).collect();
        *value = cleaned.clone().into();
        if self.allows(true) {
            let kept = cleaned.iter().filter(|(_, inner)| !inner.is_empty()).map(|(key, inner)| (key.clone(), inner));
            self.change(value, "drop_empty_keys", true, Value::Map(kept.collect()));
        }
    }

    fn inner(&mut self, value: &Value, place: impl Fn() -> Path) -> Value {
        let start = self.changes.as_ref().map_or(0, Vec::len);
        let cleaned = self.clean(value.clone(), Kind::Any);
        for change in self.changes.iter_mut().flat_map(|changes| &mut changes[start..]) {
            change.path = place().join(&change.path);
        }
        cleaned
    }

    fn allows(&self, lossy: bool) -> bool {
        self.mode == Normalization::Lax || self.mode == Normalization::Strict && !lossy
    }

    fn change(&mut self, value: &mut Value, code: &str, lossy: bool, after: Value) {
        if self.allows(lossy) && !value.is_identical(&after) {
            let before = std::mem::replace(value, after);
            if let Some(changes) = &mut self.changes {
                changes.push(Change { path: Path::root(), code: code.into(), before, after: value.clone(), lossy });
            }
        }
    }
}

/// Whether `text` has something to see, and no whitespace but single spaces between words, as nearly all that people type.
#[inline]
pub(crate) fn is_tidy(text: &str) -> bool {
    let mut is_after_space = true;
    let mut is_ascii = true;
    for byte in text.bytes() {
        is_after_space = match byte {
            b'!'..=0x7f => false,
            b' ' if !is_after_space => true,
            0x80.. => {
                is_ascii = false;
                false
            }
            _ => return false,
        };
    }
    !is_after_space
        && (is_ascii || !text.contains(|letter: char| letter.is_whitespace() && letter != ' ') && !is_blank(text))
}

/// Whether there is nothing to see in `text`.
pub(crate) fn is_blank(text: &str) -> bool {
    text.chars().all(|letter| letter.is_whitespace() || is_invisible(letter))
}

/// The items of a list and of all the lists in it, each with its position as it was nested.
pub(crate) fn flattened(items: &[Value]) -> Vec<(Path, &Value)> {
    fn add<'a>(items: &'a [Value], list: &Path, flat: &mut Vec<(Path, &'a Value)>) {
        for (index, item) in items.iter().enumerate() {
            match item.as_list() {
                Some(inner) => add(inner, &list.index(index), flat),
                None => flat.push((list.index(index), item)),
            }
        }
    }
    let mut flat = Vec::new();
    add(items, &Path::root(), &mut flat);
    flat
}

impl fmt::Debug for NormalizationRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NormalizationRule").field("code", &self.code).field("kind", &self.kind).finish_non_exhaustive()
    }
}

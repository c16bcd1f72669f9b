use std::fmt;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::error::guarded;
use crate::message::Issue;
use crate::value::Value;

/// Changes one field's value: [`before`](crate::Field::before) it is validated, or [`after`](crate::Field::after).
///
/// ```
/// use mannerly::{Issue, Normalizer, Value};
///
/// let digits_only = Normalizer::new(|value, issues| match value.as_str() {
///     Some("n/a") => Value::Absent,
///     Some(text) if text.contains(char::is_alphabetic) => {
///         issues.push(Issue::new("letters"));
///         value
///     }
///     Some(text) => text.replace([' ', '-'], "").into(),
///     None => value,
/// });
/// let phone = Normalizer::null_to_absent().then(digits_only);
/// ```
#[derive(Clone)]
pub struct Normalizer(Vec<Arc<Step>>);

type Step = dyn Fn(Value, &mut Vec<Issue>) -> Value + Send + Sync;

impl Normalizer {
    /// A normalizer of your own. It is handed absent, null or a value, so it runs on an absent field too. It returns
    /// the new value, which is absent for a field that was not provided, and may raise issues.
    pub fn new(step: impl Fn(Value, &mut Vec<Issue>) -> Value + Send + Sync + 'static) -> Self {
        Self(vec![Arc::new(step)])
    }

    /// Makes text lower case.
    pub fn lowercase() -> Self {
        Self::of_text(str::to_lowercase)
    }

    /// Makes text upper case.
    pub fn uppercase() -> Self {
        Self::of_text(str::to_uppercase)
    }

    /// Puts text in Unicode's composed normal form, NFC.
    pub fn nfc() -> Self {
        Self::of_text(|text| text.nfc().collect())
    }

    /// Takes null for a field that was not provided.
    pub fn null_to_absent() -> Self {
        Self::new(|value, _| if value.is_null() { Value::Absent } else { value })
    }

    /// This normalizer and then `next`.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        self
    }

    fn of_text(change: fn(&str) -> String) -> Self {
        Self::new(move |value, _| value.as_str().map(change).map_or(value, Value::from))
    }

    /// The new value, or why there is none.
    pub(crate) fn apply(&self, value: Value, issues: &mut Vec<Issue>) -> Result<Value, String> {
        guarded(|| self.0.iter().fold(value, |value, step| step(value, issues)))
            .map_err(|cause| format!("a normalizer {cause}"))
    }
}

impl fmt::Debug for Normalizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Normalizer").field("steps", &self.0.len()).finish()
    }
}

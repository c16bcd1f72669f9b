use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::{Locale, Messages, Passage};
use crate::value::{ABSENT, Path, Text, Value};

/// One thing that is wrong with a value: a code with parameters. Its text is rendered on demand by [`Messages`].
///
/// ```
/// use mannerly::Issue;
///
/// let issue = Issue::new("too_early").with_param("opens", "09:00").with_message("We open at nine");
/// assert_eq!(issue.to_string(), "We open at nine");
/// ```
#[derive(Clone, Eq)]
pub struct Issue {
    code: Text,
    severity: Severity,
    is_unavailable: bool,
    // The two parameters of nearly every issue are inline, so raising one allocates nothing.
    expected: Value,
    actual: Value,
    rest: Option<Arc<Rest>>,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Rest {
    params: Vec<(Text, Value)>,
    message: Option<Text>,
    /// Whether the message is never taken for an id.
    is_literal: bool,
    /// The message, if it quotes answers or is Markdown. The answers are among the parameters.
    passage: Option<Arc<Passage>>,
    variant: Option<&'static str>,
    /// The predicate's own code, where a service has given another.
    own_code: Option<&'static str>,
    within: Path,
}

/// Whether an issue makes its field invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It leaves the field valid and refuses no submit.
    Warning,
}

impl Issue {
    /// An error with this code. Without a message of its own, the code is its message id.
    #[inline]
    pub fn new(code: impl Into<Text>) -> Self {
        Self {
            code: code.into(),
            severity: Severity::Error,
            is_unavailable: false,
            expected: Value::Absent,
            actual: Value::Absent,
            rest: None,
        }
    }

    /// Sets a parameter, or removes it if `value` is absent. Reports show `expected` and `actual`.
    #[must_use]
    #[inline]
    pub fn with_param(mut self, name: &str, value: impl Into<Value>) -> Self {
        match name {
            "expected" => self.expected = value.into(),
            "actual" => self.actual = value.into(),
            _ => self.set_other_param(name, value.into()),
        }
        self
    }

    fn set_other_param(&mut self, name: &str, value: Value) {
        let params = &mut self.rest_mut().params;
        params.retain(|(known, _)| known.as_str() != name);
        if !value.is_absent() {
            params.push((name.into(), value));
        }
    }

    /// Sets the message: an id from the form's [`Messages`], or else the text itself.
    #[must_use]
    pub fn with_message(mut self, message: impl Into<Text>) -> Self {
        let rest = self.rest_mut();
        (rest.message, rest.is_literal, rest.passage) = (Some(message.into()), false, None);
        self
    }

    /// Sets a message that is shown as it is, even if a catalog has such an id.
    #[must_use]
    pub fn with_text(mut self, text: impl Into<Text>) -> Self {
        let rest = self.rest_mut();
        (rest.message, rest.is_literal, rest.passage) = (Some(text.into()), true, None);
        self
    }

    /// Sets the severity.
    #[must_use]
    pub fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Moves the issue to a place inside the field's value, outside any place that it has already.
    #[must_use]
    pub fn inside(mut self, place: &Path) -> Self {
        if !place.is_root() {
            let rest = self.rest_mut();
            rest.within = place.join(&rest.within);
        }
        self
    }

    /// The code, such as `required` or a predicate's name.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Whether it says that a rule could not be checked, so that another try may help. Its code is then
    /// `unavailable`. A predicate or a service may use that code too, and then this is false.
    pub fn is_unavailable(&self) -> bool {
        self.is_unavailable
    }

    /// The parameter with this name, or an absent value.
    pub fn param(&self, name: &str) -> &Value {
        self.params().find(|(known, _)| *known == name).map_or(&ABSENT, |(_, value)| value)
    }

    /// Every parameter with its name.
    pub fn params(&self) -> impl Iterator<Item = (&str, &Value)> {
        let others = self.rest.iter().flat_map(|rest| &rest.params).map(|(name, value)| (name.as_str(), value));
        let all = [("expected", &self.expected)].into_iter().chain(others).chain([("actual", &self.actual)]);
        all.filter(|(_, value)| !value.is_absent())
    }

    /// The place inside the field's value that the issue concerns, if not the whole.
    pub fn within(&self) -> Option<&Path> {
        self.rest.as_ref().map(|rest| &rest.within).filter(|within| !within.is_root())
    }

    pub(crate) fn set_within(&mut self, place: Path) {
        self.rest_mut().within = place;
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message id or text that stands in for the code's own.
    pub(crate) fn message(&self) -> Option<&str> {
        self.rest.as_ref()?.message.as_deref()
    }

    pub(crate) fn with_passage(self, passage: &Arc<Passage>) -> Self {
        let mut issue = self.with_message(passage.text.clone());
        issue.rest_mut().passage = Some(passage.clone());
        issue
    }

    pub(crate) fn passage(&self) -> Option<&Passage> {
        self.rest.as_ref()?.passage.as_deref()
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.rest.as_ref().is_some_and(|rest| rest.is_literal)
    }

    /// Replaces the predicate's own code with a service's.
    #[cfg(feature = "http")]
    pub(crate) fn recoded(own: &'static str, code: Option<Text>) -> Self {
        let Some(code) = code else { return Self::new(own) };
        let mut issue = Self::new(code);
        issue.rest_mut().own_code = Some(own);
        issue
    }

    /// Picks another built-in wording for the code, such as the one for a list's length.
    pub(crate) fn with_variant(mut self, variant: &'static str) -> Self {
        self.rest_mut().variant = Some(variant);
        self
    }

    pub(crate) fn variant(&self) -> Option<&'static str> {
        self.rest.as_ref()?.variant
    }

    /// Drops what a service wrote, if it is `unwanted`: its text, and its code.
    pub(crate) fn without_text_if(mut self, unwanted: impl Fn(&str) -> bool) -> Self {
        if let Some(own) = self.rest.as_ref().and_then(|rest| rest.own_code).filter(|_| unwanted(&self.code)) {
            self.code = own.into();
        }
        if self.rest.as_ref().is_some_and(|rest| rest.is_literal) && self.message().is_some_and(unwanted) {
            let rest = self.rest_mut();
            (rest.message, rest.is_literal) = (None, false);
        }
        self
    }

    /// Takes the inner place out of the issue, and gives it after `field`.
    pub(crate) fn located(mut self, field: &Path) -> (Path, Self) {
        if self.within().is_none() {
            return (field.clone(), self);
        }
        (field.join(&std::mem::take(&mut self.rest_mut().within)), self)
    }

    /// The issue of a check that could not be made.
    pub(crate) fn unavailable() -> Self {
        Self { is_unavailable: true, ..Self::new("unavailable") }
    }

    fn rest_mut(&mut self) -> &mut Rest {
        Arc::make_mut(self.rest.get_or_insert_default())
    }
}

impl PartialEq for Issue {
    fn eq(&self, other: &Self) -> bool {
        let is_plain = |issue: &Self| issue.rest.as_deref().is_none_or(|rest| *rest == Rest::default());
        (&self.code, self.severity, self.is_unavailable) == (&other.code, other.severity, other.is_unavailable)
            && self.actual.is_identical(&other.actual)
            && self.expected.is_identical(&other.expected)
            && (self.rest == other.rest || is_plain(self) && is_plain(other))
    }
}

/// Writes the built-in English text. For a form's own messages and a person's locale, use
/// [`Instance::message`](crate::Instance::message) or [`Report::message`](crate::Report::message).
impl fmt::Display for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Messages::new().render(self, &Locale::default()))
    }
}

impl fmt::Debug for Issue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct(&self.code);
        for (name, value) in self.params() {
            fields.field(name, value);
        }
        if let Some(message) = self.message() {
            fields.field("message", &message);
        }
        if let Some(within) = self.within() {
            fields.field("within", within);
        }
        fields.field("severity", &self.severity).finish()
    }
}

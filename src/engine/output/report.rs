//! The two results of a submit or a one-shot check.

use std::fmt;

use serde::de::DeserializeOwned;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{FixedOptions, Rendered};
use crate::Error;
use crate::expr::Status;
use crate::input::Change;
use crate::message::{Issue, Locale, Messages};
use crate::value::{Path, Value};

/// A value that passed every rule exactly as it is. Only a submit or a check makes one.
///
/// It serializes as `{ status, issues, changes, value }`. It holds any passwords, so `Debug` leaves the value out.
#[derive(Clone)]
pub struct Valid {
    value: Value,
    details: Details,
}

/// Why a value was not accepted: data for programs, and through `Display` a numbered, localized text for people.
///
/// It serializes as `{ status, issues, changes }`.
#[derive(Clone)]
pub struct Report(Box<Details>);

#[derive(Clone)]
pub(crate) struct Details {
    pub(super) status: Status,
    pub(super) issues: Vec<(Path, Issue)>,
    pub(super) changes: Vec<Change>,
    pub(super) failures: Vec<(Path, String)>,
    /// The id of each file in a valid value that a person has uploaded, with its field.
    pub(super) uploads: Vec<(Path, Value)>,
    refusal: Option<Error>,
    messages: Messages,
    locale: Locale,
}

impl Details {
    pub(super) fn new(status: Status, messages: Messages, locale: Locale) -> Self {
        Self {
            status,
            issues: Vec::new(),
            changes: Vec::new(),
            failures: Vec::new(),
            uploads: Vec::new(),
            refusal: None,
            messages,
            locale,
        }
    }

    fn message(&self, issue: &Issue) -> String {
        self.messages.render(issue, &self.locale)
    }

    fn serialize<S: Serializer>(&self, value: Option<&Value>, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &self.status)?;
        map.serialize_entry(
            "issues",
            &Rendered {
                item: &self.issues[..],
                messages: &self.messages,
                locale: &self.locale,
                fixed_options: FixedOptions::Given,
            },
        )?;
        map.serialize_entry("changes", &self.changes)?;
        value.into_iter().try_for_each(|value| map.serialize_entry("value", value))?;
        map.end()
    }
}

impl Valid {
    pub(super) fn new(value: Value, details: Details) -> Self {
        Self { value, details }
    }

    /// The clean value, with fields renamed and inactive ones left out.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// Converts the value to your own type. A field that is optional or can be inactive may be missing, so make it an
    /// `Option` or give it a `#[serde(default)]`. Decimals and dates read as strings, decimals also as numbers.
    ///
    /// # Errors
    /// If the type does not fit the form. The message names the field.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        self.value.deserialize()
    }

    /// The warnings, each at its path with rows by index.
    pub fn warnings(&self) -> &[(Path, Issue)] {
        &self.details.issues
    }

    /// The warnings as numbered, localized text, as a [`Report`] displays its issues.
    pub fn display_warnings(&self) -> impl fmt::Display {
        &self.details
    }

    /// The text of a warning, from the form's catalogs and in the locale of the check or the instance.
    pub fn message(&self, warning: &Issue) -> String {
        self.details.message(warning)
    }

    /// What normalization changed in a one-shot check.
    pub fn changes(&self) -> &[Change] {
        &self.details.changes
    }

    #[cfg_attr(not(feature = "files"), allow(dead_code, reason = "only then can a form have a file field"))]
    pub(crate) fn uploads(&self) -> &[(Path, Value)] {
        &self.details.uploads
    }
}

impl Report {
    pub(super) fn new(details: Details) -> Self {
        Self(Box::new(details))
    }

    /// The report on input that could not be checked at all.
    pub(crate) fn refusing(error: Error, messages: Messages, locale: Locale) -> Self {
        let issues = vec![(Path::root(), Issue::new(error.kind().code()).with_message(error.to_string()))];
        Self::new(Details { issues, refusal: Some(error), ..Details::new(Status::Invalid, messages, locale) })
    }

    /// `Invalid`, or `Failed` if nothing is wrong but something could not be checked.
    /// A check that did not wait for its slow rules may be `Pending`.
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// Every violation and warning in the order of declaration, each at its path with rows by index.
    pub fn issues(&self) -> &[(Path, Issue)] {
        &self.0.issues
    }

    /// The text of an issue, from the form's catalogs and in the locale of the check or the instance.
    pub fn message(&self, issue: &Issue) -> String {
        self.0.message(issue)
    }

    /// What normalization changed in a one-shot check.
    pub fn changes(&self) -> &[Change] {
        &self.0.changes
    }

    /// Why each rule that could not be checked failed. This is for the host's logs, not for a client.
    pub fn failures(&self) -> &[(Path, String)] {
        &self.0.failures
    }

    /// Why the input was not checked at all, if it was not: it is no JSON, or past a limit.
    pub fn refusal(&self) -> Option<&Error> {
        self.0.refusal.as_ref()
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phrase = |id| self.messages.phrase(id, &[], &self.locale);
        for (index, (path, issue)) in self.issues.iter().enumerate() {
            let place = if path.is_root() { phrase("report-root") } else { printable(path.as_str()) };
            let severity = if issue.is_error() { String::new() } else { format!(" ({})", phrase("report-warning")) };
            let separator = if index == 0 { "" } else { "\n" };
            write!(f, "{separator}{}. {place}{severity}: {}", index + 1, printable(&self.message(issue)))?;
            let shown = |name| {
                Some(issue.param(name)).filter(|value| !value.is_absent()).map(|value| printable(&value.to_string()))
            };
            let range = shown("min").zip(shown("max")).map(|(min, max)| format!("{min} … {max}"));
            for (label, value) in [("report-expected", shown("expected").or(range)), ("report-found", shown("actual"))]
            {
                value.into_iter().try_for_each(|value| write!(f, "\n   {}: {value}", phrase(label)))?;
            }
        }
        Ok(())
    }
}

/// Data must not steer a terminal, nor bury the report.
fn printable(text: &str) -> String {
    const LONGEST: usize = 300;
    let escaped =
        |letter: char| if letter.is_control() { letter.escape_default().collect() } else { String::from(letter) };
    text.chars().take(LONGEST).map(escaped).chain(text.chars().nth(LONGEST).map(|_| "…".into())).collect()
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.issues.is_empty() { self.0.status.fmt(f) } else { self.0.fmt(f) }
    }
}

impl fmt::Debug for Valid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Valid").field("warnings", &self.warnings()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report").field("status", &self.status()).field("issues", &self.issues()).finish_non_exhaustive()
    }
}

impl std::error::Error for Report {}

impl Serialize for Valid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.details.serialize(Some(&self.value), serializer)
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(None, serializer)
    }
}

//! A label, a hint, a note or a message as it is compiled, ready to have answers filled in.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::catalog::{Catalog, LazyArguments, parse};
use super::references::{unknown_names, variables};
use super::{DisplayText, Locale, answers};
use crate::error::suggestion;
use crate::value::{Text, Value};

/// The id under which a pattern stands in its own catalog.
const ID: &str = "text";

pub(crate) struct Passage {
    /// As it was written. It may also be a message id.
    pub(crate) text: Text,
    pub(crate) is_markdown: bool,
    /// The names of the answers that it is given.
    pub(crate) names: Vec<Text>,
    /// `None` if the text has no braces to fill.
    pattern: Option<Catalog>,
}

impl Passage {
    pub(crate) fn literal(text: Text, is_markdown: bool) -> Self {
        Self { text, is_markdown, names: Vec::new(), pattern: None }
    }

    /// Reads the text as a Fluent pattern, which may use only `names`.
    pub(crate) fn of_pattern(text: Text, is_markdown: bool, names: Vec<Text>) -> Result<Self, String> {
        if !text.contains(['{', '}']) {
            return Ok(Self { text, is_markdown, names, pattern: None });
        }
        let resources = vec![parse(&as_message(&text, is_markdown)).map_err(|cause| {
            let cause = cause.split_once(": ").map_or(&*cause, |(_line, cause)| cause);
            format!("the text is no Fluent pattern: {cause}")
        })?];
        if let Some(cause) = unknown_names(&resources).pop() {
            return Err(format!("{cause}; a variable starts with `$`"));
        }
        if let Some(unknown) = variables(&resources).iter().find(|used| names.iter().all(|name| **name != ***used)) {
            return Err(format!(
                "the text uses `${unknown}`, which `with` does not give{}",
                suggestion(unknown, &names)
            ));
        }
        Ok(Self { text, is_markdown, names, pattern: Some(Catalog::new(&Locale::default(), resources)) })
    }

    /// Each answer as Fluent is to be given it.
    pub(super) fn variables(&self, answer: impl Fn(usize, &str) -> Value) -> Vec<(&str, Value)> {
        let names = self.names.iter().enumerate();
        names.map(|(index, name)| (name.as_str(), self.variable(&answer(index, name)))).collect()
    }

    fn variable(&self, answer: &Value) -> Value {
        match answer {
            Value::Number(_) => answer.clone(),
            _ if answer.is_empty() && self.is_markdown => answers::marked("").into(),
            Value::Absent | Value::Null => "".into(),
            Value::List(items) => Value::List(items.iter().map(|item| self.variable(item)).collect()),
            other if self.is_markdown => answers::marked(&other.to_plain()).into(),
            other => other.clone(),
        }
    }

    /// The text itself with its variables filled in, for when no catalog has it as an id.
    pub(super) fn write(&self, arguments: LazyArguments<'_, '_>) -> String {
        let written = self.pattern.as_ref().and_then(|pattern| pattern.write(ID, arguments));
        written.map_or_else(|| self.text.to_string(), |written| written.text)
    }

    pub(super) fn finish(&self, written: String) -> DisplayText {
        if self.is_markdown { answers::spelt(written) } else { DisplayText::new(written, false) }
    }
}

impl PartialEq for Passage {
    fn eq(&self, other: &Self) -> bool {
        (&self.text, self.is_markdown, &self.names) == (&other.text, other.is_markdown, &other.names)
    }
}

impl Eq for Passage {}

// Its catalog changes only a cache of plural rules, which a panic cannot leave wrong. An `Issue` must be both.
impl UnwindSafe for Passage {}
impl RefUnwindSafe for Passage {}

/// The pattern as a message of a catalog. There, a line of text cannot start with `*`, `[` or `.`, as Markdown's do.
fn as_message(pattern: &str, is_markdown: bool) -> String {
    let mut message = format!("{ID} =");
    let mut depth = 0usize;
    for line in pattern.lines() {
        let (indent, words) = line.split_at(line.len() - line.trim_start_matches(' ').len());
        match words.strip_prefix(['*', '[', '.']).filter(|_| depth == 0) {
            Some(rest) => message.push_str(&format!("\n {{\"{indent}{}\"}}{rest}", &words[..1])),
            // With a number for its answer, `{ $rank }. place` would start a list.
            None if is_markdown && depth == 0 && starts_like_a_list(words) => {
                message.push_str(&format!("\n {}", line.replacen('}', "}\\", 1)));
            }
            None => message.push_str(&format!("\n {line}")),
        }
        let unquoted = line.replace("\"{\"", "").replace("\"}\"", "");
        depth = (depth + unquoted.matches('{').count()).saturating_sub(unquoted.matches('}').count());
    }
    message
}

fn starts_like_a_list(line: &str) -> bool {
    let after_first = line.strip_prefix('{').and_then(|rest| rest.split_once('}')).map_or("", |(_, after)| after);
    after_first.starts_with(['.', ')'])
}

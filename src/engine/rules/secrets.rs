//! Keeping passwords out of issues.

use crate::engine::{Engine, Loc};
use crate::form::plan::Is;
use crate::predicate::Issues;
use crate::value::{Text, Value};

impl Engine<'_> {
    /// The passwords in a field, or in those inside it.
    pub(super) fn passwords(&self, at: Loc) -> Vec<Text> {
        let secret = self.descendants(at).into_iter().filter(|inner| self.plan[inner.field].is.contains(Is::SECRET));
        let texts = secret.filter_map(|inner| {
            if let Value::Text(text) = &self.cell(inner).entry.value { Some(text.clone()) } else { None }
        });
        texts.filter(|text| !text.is_empty()).collect()
    }
}

/// Strips what was found, and a service's own text where it quotes a password.
pub(super) fn withhold(issues: &mut Issues, passwords: &[Text]) {
    let quotes = |text: &str| quotes_any(text, passwords);
    *issues = issues.drain(..).map(|issue| issue.without_text_if(quotes).with_param("actual", Value::Absent)).collect();
}

/// Whether `text` has one of them as it is, or as `{:?}` writes it.
pub(super) fn quotes_any(text: &str, passwords: &[Text]) -> bool {
    passwords.iter().any(|password| text.contains(password.as_str()) || text.contains(&format!("{password:?}")))
}

//! Keeping passwords out of issues.

use crate::engine::Loc;
use crate::engine::read::Reader;
use crate::message::Issue;
use crate::plan::Is;
use crate::value::{Text, Value};

impl Reader<'_> {
    /// The passwords in a field, or in those inside it.
    pub(in crate::engine) fn passwords(&self, at: Loc) -> Vec<Text> {
        let secret = self.tree.descendants(at).into_iter().filter(|inner| self.plan[inner.field].is(Is::SECRET));
        let texts = secret.filter_map(|inner| {
            if let Value::Text(text) = &self.tree.cell(inner).entry.value { Some(text.clone()) } else { None }
        });
        texts.filter(|text| !text.is_empty()).collect()
    }
}

/// Strips what was found, and a service's own text where it quotes a password.
pub(super) fn withhold(issues: &mut Vec<Issue>, passwords: &[Text]) {
    let quotes = |text: &str| quotes_any(text, passwords);
    *issues = issues.drain(..).map(|issue| issue.without_text_if(quotes).with_param("actual", Value::Absent)).collect();
}

/// Whether `text` has one of them as it is, or as `{:?}` writes it.
pub(in crate::engine) fn quotes_any(text: &str, passwords: &[Text]) -> bool {
    passwords.iter().any(|password| text.contains(password.as_str()) || text.contains(&format!("{password:?}")))
}

//! The texts of a form and of its fields.

use std::sync::Arc;

use super::RuleId;
use crate::message::Passage;

pub(crate) struct TextPlan {
    pub(crate) passage: Arc<Passage>,
    /// For each of the passage's names, the rule that works out its answer.
    pub(crate) quotes: Vec<RuleId>,
}

#[derive(Default)]
pub(crate) struct Texts {
    pub(crate) label: Option<TextPlan>,
    pub(crate) hint: Option<TextPlan>,
    /// That of a note.
    pub(crate) text: Option<TextPlan>,
}

impl TextPlan {
    pub(crate) fn as_written(&self) -> &str {
        &self.passage.text
    }
}

impl Texts {
    /// Each with its key in a definition.
    pub(crate) fn all(&self) -> impl Iterator<Item = (&'static str, &TextPlan)> {
        let all = [("label", &self.label), ("hint", &self.hint), ("text", &self.text)];
        all.into_iter().filter_map(|(key, text)| Some((key, text.as_ref()?)))
    }
}

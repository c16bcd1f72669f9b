//! A form's state as the protocol sends it, from which the page is rendered just as the browser would.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::message::DisplayText;
use crate::spec::Choice;
use crate::value::{Path, Segment, Text, Value};

#[derive(Default, Deserialize)]
pub(super) struct View {
    pub(super) form: FormView,
    pub(super) fields: BTreeMap<String, FieldView>,
    pub(super) rows: BTreeMap<String, Vec<u32>>,
}

#[derive(Default, Deserialize)]
pub(super) struct FormView {
    #[serde(default)]
    pub(super) steps: Vec<StepView>,
    pub(super) title: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct StepView {
    visibility: String,
    pub(super) title: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct FieldView {
    pub(super) status: String,
    visibility: String,
    pub(super) issues: Vec<IssueView>,
    pub(super) required: bool,
    pub(super) touched: bool,
    pub(super) dirty: bool,
    value: Value,
    entered: Value,
    pub(super) reason: Option<String>,
    pub(super) options: Vec<OptionView>,
    pub(super) label: Option<String>,
    pub(super) hint: Option<String>,
    pub(super) text: Option<String>,
}

#[derive(Clone, Deserialize)]
pub(super) struct IssueView {
    message: String,
    html: Option<String>,
    pub(super) severity: String,
    #[serde(default)]
    unavailable: bool,
    pub(super) within: Option<String>,
    #[serde(default)]
    pub(super) path: String,
}

#[derive(Clone, Deserialize)]
pub(super) struct OptionView {
    pub(super) value: Value,
    label: Option<Text>,
    #[serde(default)]
    exclusive: bool,
}

impl View {
    pub(super) fn rows_of(&self, list: &Path) -> &[u32] {
        self.rows.get(list.as_str()).map_or(&[], Vec::as_slice)
    }

    /// The positions of the steps that are not hidden.
    pub(super) fn visible_steps(&self) -> Vec<usize> {
        let steps = self.form.steps.iter().enumerate();
        steps.filter(|(_, step)| step.visibility != "hidden").map(|(at, _)| at).collect()
    }

    /// The innermost field on the way to a path, which may have its rows by index.
    pub(super) fn field_at(&self, path: &str) -> Path {
        let mut field = Path::root();
        for segment in Path::split(path).map_while(Result::ok) {
            let inner = match (segment.index().and_then(|index| self.rows_of(&field).get(index)), segment) {
                (Some(id), _) => field.row(*id),
                (None, Segment::Key(key)) => field.key(&key),
                (None, Segment::Row(id)) => field.row(id),
                _ => break,
            };
            if !self.fields.contains_key(inner.as_str()) {
                break;
            }
            field = inner;
        }
        field
    }
}

impl FieldView {
    pub(super) fn is_hidden(&self) -> bool {
        self.visibility == "hidden"
    }

    pub(super) fn is_disabled(&self) -> bool {
        self.visibility == "disabled"
    }

    /// The clean value, or else what was entered.
    pub(super) fn content(&self) -> &Value {
        if self.value.is_absent() { &self.entered } else { &self.value }
    }

    pub(super) fn shown_issues(&self) -> impl Iterator<Item = &IssueView> {
        self.issues.iter().filter(|issue| self.touched || issue.is_unavailable())
    }
}

impl OptionView {
    pub(super) fn to_choice(&self) -> Choice {
        Choice { value: self.value.clone(), label: self.label.clone(), exclusive: self.exclusive }
    }
}

impl IssueView {
    #[cfg(feature = "files")]
    pub(super) fn error(path: String, message: String) -> Self {
        Self { message, html: None, severity: "error".into(), unavailable: false, within: None, path }
    }

    pub(super) fn message(&self) -> DisplayText {
        DisplayText::new(self.message.clone(), self.html.is_some())
    }

    pub(super) fn is_unavailable(&self) -> bool {
        self.unavailable
    }

    pub(super) fn is_error(&self) -> bool {
        self.severity == "error"
    }
}

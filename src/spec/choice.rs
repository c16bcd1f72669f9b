use serde::Serialize;

use crate::input::Normalization;
use crate::value::{Kind, Text, Value};

/// One of a field's options. Any value converts to one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What the field holds when this is picked.
    pub value: Value,
    /// Text for people, or a message id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<Text>,
}

impl Choice {
    /// A choice with a label: text for people, or a message id.
    pub fn labelled(value: impl Into<Value>, label: impl Into<Text>) -> Self {
        Self { value: value.into(), label: Some(label.into()) }
    }

    /// Reads an item of a lookup's answer: a value, or `{ value, label }`.
    pub(crate) fn from_answer(item: &Value) -> Self {
        match item.get("value") {
            Value::Absent => item.into(),
            value => Self { value: value.clone(), label: item.get("label").as_str().map(Text::from) },
        }
    }

    /// The option that a pick stands for, where cleaning has made the two differ. `entered` is the pick before that.
    pub(crate) fn spelling<'a>(
        choices: &'a [Self],
        mode: Normalization,
        entered: &Value,
        clean: &Value,
    ) -> Option<&'a Value> {
        let text = clean.as_str().filter(|text| !text.is_empty())?;
        let values = || choices.iter().map(|choice| &choice.value);
        let cleans_alike = |option: &&Value| {
            mode != Normalization::None
                && option.as_str().is_some_and(|option| option.split_whitespace().eq(text.split(' ')))
        };
        let option = values().find(|option| *option == entered).or_else(|| values().find(|option| *option == clean));
        option.or_else(|| values().find(cleans_alike)).filter(|option| *option != clean)
    }

    pub(crate) fn read_as(&self, kind: Kind) -> Result<Self, String> {
        let value = kind.read(&self.value).or(self.value.is_null().then_some(Value::Null));
        let value =
            value.ok_or_else(|| format!("the option {} is not of the field's type, {}", self.value, kind.name()))?;
        Ok(Self { value, label: self.label.clone() })
    }
}

impl<V: Into<Value>> From<V> for Choice {
    fn from(value: V) -> Self {
        Self { value: value.into(), label: None }
    }
}

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use crate::input::{Normalization, is_tidy};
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
    /// Whether it rules out every other pick of a set, as "None of these" does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub exclusive: bool,
}

impl Choice {
    /// A choice with a label: text for people, or a message id.
    pub fn labelled(value: impl Into<Value>, label: impl Into<Text>) -> Self {
        Self { value: value.into(), label: Some(label.into()), exclusive: false }
    }

    /// Beside another pick of a set, it is an `exclusive` issue.
    #[must_use]
    pub fn exclusive(self) -> Self {
        Self { exclusive: true, ..self }
    }

    /// Reads an item of a lookup's answer: a value, or `{ value, label, exclusive }`.
    pub(crate) fn from_answer(item: &Value) -> Self {
        match item.get("value") {
            Value::Absent => item.into(),
            value => Self {
                value: value.clone(),
                label: item.get("label").as_str().map(Text::from),
                exclusive: item.get("exclusive").as_bool() == Some(true),
            },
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

    /// For each pick, the first option that it is.
    pub(crate) fn of_picks<'a>(choices: &'a [Self], picks: &[Value]) -> Vec<Option<&'a Self>> {
        if picks.len() <= 1 {
            return picks.iter().map(|pick| choices.iter().find(|choice| choice.value == *pick)).collect();
        }
        let by_value: HashMap<&Value, &Self> = choices.iter().rev().map(|choice| (&choice.value, choice)).collect();
        picks.iter().map(|pick| by_value.get(pick).copied()).collect()
    }

    /// The picks of a set as the options spell them, in the options' order, and each once. Those that are no option
    /// come last. Each pick is given as it was entered and as it was cleaned.
    pub(crate) fn arranged<'a>(
        choices: &[Self],
        mode: Normalization,
        picks: impl Iterator<Item = (&'a Value, &'a Value)>,
    ) -> Vec<Value> {
        let mut by_value = HashMap::default();
        let mut by_clean_text = HashMap::default();
        for (position, choice) in choices.iter().enumerate() {
            by_value.entry(&choice.value).or_insert(position);
            if let Some(text) = choice.value.as_str().filter(|text| mode != Normalization::None && !is_tidy(text)) {
                by_clean_text.entry(text.split_whitespace().collect::<Vec<_>>().join(" ")).or_insert(position);
            }
        }
        let mut seen = HashSet::default();
        let mut arranged = Vec::new();
        for (entered, clean) in picks {
            let exact = by_value.get(entered).or_else(|| by_value.get(clean));
            let position = exact.or_else(|| by_clean_text.get(clean.as_str()?)).copied();
            let pick = position.map_or(clean, |position| &choices[position].value);
            if seen.insert(pick) {
                arranged.push((position.unwrap_or(usize::MAX), pick));
            }
        }
        arranged.sort_by_key(|(position, _)| *position);
        arranged.into_iter().map(|(_, pick)| pick.clone()).collect()
    }

    pub(crate) fn read_as(&self, kind: Kind) -> Result<Self, String> {
        let value = kind.read(&self.value).or(self.value.is_null().then_some(Value::Null));
        let value =
            value.ok_or_else(|| format!("the option {} is not of the field's type, {}", self.value, kind.name()))?;
        Ok(Self { value, ..self.clone() })
    }
}

impl<V: Into<Value>> From<V> for Choice {
    fn from(value: V) -> Self {
        Self { value: value.into(), label: None, exclusive: false }
    }
}

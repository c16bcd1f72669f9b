use std::ops::Not;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::expr::Unit;
use crate::message::DisplayText;
use crate::spec::{Choice, Widget};
use crate::value::{Kind, Number, Path, Text, Value};

/// One field, note or section of a [`Description`](crate::Description).
///
/// A text that quotes answers stands here with none. The field's state has it with them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FieldDescription {
    /// The last part of its path. It is empty for a row.
    pub key: Text,
    /// With `+` for each row.
    pub path: Path,
    /// Its type. If it is `multiple`, that of one pick or file.
    #[serde(rename = "type", serialize_with = "kind_name")]
    pub kind: Kind,
    /// Whether its value is a list of picks or files.
    #[serde(skip_serializing_if = "Not::not")]
    pub multiple: bool,
    /// Its control: the one that was asked for, or else the one that suits it.
    pub widget: Widget,
    /// Its name for people.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<DisplayText>,
    /// The help that stands beside it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<DisplayText>,
    /// The text of a note.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<DisplayText>,
    #[cfg(feature = "protocol")]
    #[serde(skip_serializing_if = "super::Html::is_empty")]
    pub(crate) html: super::Html,
    /// The step that it stands in, or that a field around it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<Text>,
    /// Whether it always needs an answer: it is `required`, or a check such as `checked` refuses a blank.
    #[serde(skip_serializing_if = "Not::not")]
    pub required: bool,
    /// Whether a person cannot set it.
    #[serde(skip_serializing_if = "Not::not")]
    pub readonly: bool,
    /// Whether its value comes from other fields.
    #[serde(skip_serializing_if = "Not::not")]
    pub computed: bool,
    /// Whether it is a password or may hold one, so that no state shows that.
    #[serde(skip_serializing_if = "Not::not")]
    pub secret: bool,
    /// What it holds in a new form or row. Absent for an object, a list and a password.
    #[serde(skip_serializing_if = "Value::is_absent")]
    pub default: Value,
    /// Where its options come from, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub option_source: Option<OptionSource>,
    /// Its fixed options, with their labels worded. A boolean or a rating that is shown as a choice has them too.
    #[serde(skip_serializing_if = "<[Choice]>::is_empty", serialize_with = "each_choice")]
    pub options: Arc<[Choice]>,
    /// Whether each person should see the options in an order of their own.
    #[serde(skip_serializing_if = "Not::not")]
    pub shuffle: bool,
    /// What the control shows while it is empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placeholder: Option<String>,
    /// What stands before the control.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prefix: Option<String>,
    /// What stands after the control.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suffix: Option<String>,
    /// The control's width in characters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<u16>,
    /// HTML's `autocomplete`, as it was given or as the key suggests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub autocomplete: Option<Text>,
    /// HTML's `inputmode`: `numeric`, `decimal`, `email`, `url` or `tel`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_mode: Option<&'static str>,
    /// The least number that its checks allow.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "number")]
    pub min: Option<Number>,
    /// The greatest number that its checks allow.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "number")]
    pub max: Option<Number>,
    /// What its number must be a multiple of.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "number")]
    pub multiple_of: Option<Number>,
    /// The most characters, picks, files or rows that its checks allow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_length: Option<usize>,
    /// What `max_length` counts in a text.
    #[serde(skip_serializing_if = "is_graphemes", serialize_with = "unit_name")]
    pub length_unit: Unit,
    /// The media types of the files that it takes. With none, it takes any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub accept: Vec<Text>,
    /// The size of the largest file that it takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_bytes: Option<u64>,
    /// What stands in an object or a section, in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<FieldDescription>,
    /// Each row of a list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub items: Option<Box<FieldDescription>>,
}

/// Where the options of a field come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OptionSource {
    /// They are those of its description.
    Fixed,
    /// Its state has those that it offers now. Its description has any that are declared.
    State,
    /// A [search](crate::Instance::search) finds them. Its state has those that are picked.
    Search,
}

#[cfg(feature = "web")]
impl FieldDescription {
    /// The field and all that stands in it, each before those inside it.
    pub(crate) fn with_all_inside(&self) -> impl Iterator<Item = &Self> {
        let mut unvisited = vec![self];
        std::iter::from_fn(move || {
            let next = unvisited.pop()?;
            unvisited.extend(next.fields.iter().rev().chain(next.items.as_deref()));
            Some(next)
        })
    }
}

fn kind_name<S: Serializer>(kind: &Kind, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind.name())
}

fn each_choice<S: Serializer>(choices: &Arc<[Choice]>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(choices.iter())
}

fn number<S: Serializer>(number: &Option<Number>, serializer: S) -> Result<S::Ok, S::Error> {
    Value::from(*number).serialize(serializer)
}

fn is_graphemes(unit: &Unit) -> bool {
    *unit == Unit::Graphemes
}

fn unit_name<S: Serializer>(unit: &Unit, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(match unit {
        Unit::Graphemes => "graphemes",
        Unit::Chars => "chars",
        Unit::Utf16 => "utf16",
        Unit::Bytes => "bytes",
    })
}

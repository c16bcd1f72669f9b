//! How each control holds its field's value. The page renders by this, and a POST is read by it.

use crate::description::FieldDescription;
use crate::spec::Widget;
use crate::value::{Kind, Value};

/// What a browser sends for a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    /// What was typed.
    Text,
    /// `true`, or nothing at all.
    Tick,
    /// The text of one option.
    Pick,
    /// That of each picked option, and nothing at all for none.
    Picks,
    Files,
    /// The field has no control of its own.
    Nothing,
}

impl Holds {
    pub(super) fn of(field: &FieldDescription) -> Self {
        match field.widget {
            Widget::Input | Widget::TextArea | Widget::Slider => Self::Text,
            Widget::Checkbox | Widget::Switch => Self::Tick,
            Widget::Radio | Widget::Select | Widget::Checkboxes | Widget::Combobox | Widget::Rating => {
                if field.multiple { Self::Picks } else { Self::Pick }
            }
            Widget::File => Self::Files,
            Widget::Group | Widget::Rows | Widget::Table | Widget::Note | Widget::Hidden => Self::Nothing,
        }
    }

    /// A value as the control holds it.
    pub(super) fn text(self, value: &Value) -> String {
        if value.is_null() && self == Self::Text { String::new() } else { value.to_plain() }
    }
}

/// The picks or the files in a field's value. Null is one only where it is an option.
pub(super) fn each<'v>(field: &FieldDescription, value: &'v Value) -> &'v [Value] {
    match value {
        Value::List(several) if field.multiple => several,
        _ if value.is_blank() || value.is_null() && (field.multiple || field.kind == Kind::File) => &[],
        one => std::slice::from_ref(one),
    }
}

/// What stands for nothing ticked or picked: what the field started with if that was no answer, since it then looks
/// as it did.
pub(super) fn blank(field: &FieldDescription, initial: &Value) -> Value {
    match (initial, Holds::of(field)) {
        (Value::Absent | Value::Null, _) => initial.clone(),
        (_, Holds::Tick) => false.into(),
        _ if field.multiple => Value::List(Default::default()),
        _ => Value::Absent,
    }
}

/// Whether text that spells a JSON object or array stands for one.
pub(super) fn reads_json(field: &FieldDescription) -> bool {
    matches!(field.kind, Kind::Any | Kind::Map | Kind::OneOf)
}

/// Whether the field is a password outside any row, or one control that may hold one. No POST brings those back.
pub(super) fn is_lost_by_posts(field: &FieldDescription) -> bool {
    field.secret && field.kind != Kind::Object && !field.path.as_str().split('.').any(|segment| segment == "+")
}

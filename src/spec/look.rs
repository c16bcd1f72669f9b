//! How a field is shown. None of it bears on its value or its status.

use serde::Serialize;

use crate::value::Text;

/// The control that shows a field. Each field has one by default; [`Field::widget`](crate::Field::widget) picks another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Widget {
    /// One line to type in.
    Input,
    /// Several lines to type in.
    TextArea,
    /// One box to tick, for a boolean.
    Checkbox,
    /// The same as an on and off switch.
    Switch,
    /// Radio buttons, for one option or a boolean.
    Radio,
    /// A drop-down list, for options or a boolean.
    Select,
    /// A box to tick for each option of a set.
    Checkboxes,
    /// A box that searches the options as one types.
    Combobox,
    /// A scale in one row, for one option, or an integer with bounds that leave at most 21 values.
    Rating,
    /// A slider beside a box to type in, for a number with both bounds.
    Slider,
    /// A picker of files.
    File,
    /// The fields of an object or a section, under its label.
    Group,
    /// The rows of a list, one after another.
    Rows,
    /// A list of objects as rows and columns, or an object whose fields share their options as a grid.
    Table,
    /// The text of a note.
    Note,
    /// Nothing. The field is still active.
    Hidden,
}

impl Widget {
    /// Its name in a definition file and in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::TextArea => "textarea",
            Self::Checkbox => "checkbox",
            Self::Switch => "switch",
            Self::Radio => "radio",
            Self::Select => "select",
            Self::Checkboxes => "checkboxes",
            Self::Combobox => "combobox",
            Self::Rating => "rating",
            Self::Slider => "slider",
            Self::File => "file",
            Self::Group => "group",
            Self::Rows => "rows",
            Self::Table => "table",
            Self::Note => "note",
            Self::Hidden => "hidden",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Look {
    pub(crate) widget: Option<Widget>,
    pub(crate) placeholder: Option<Text>,
    pub(crate) autocomplete: Option<Text>,
    pub(crate) prefix: Option<Text>,
    pub(crate) suffix: Option<Text>,
    /// In characters.
    pub(crate) width: Option<u16>,
    pub(crate) shuffle: bool,
}

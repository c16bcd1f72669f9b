//! What people see of a field.

use super::Field;
use crate::expr::Prose;
use crate::spec::Widget;
use crate::value::Text;

/// # What people see
impl Field {
    /// The field's name for people: text, a message id, or a [`Prose`].
    #[must_use]
    pub fn label(self, id_or_text: impl Into<Prose>) -> Self {
        self.with(|spec| spec.label = Some(id_or_text.into()))
    }

    /// Help that stands beside the field: text, a message id, or a [`Prose`].
    #[must_use]
    pub fn hint(self, id_or_text: impl Into<Prose>) -> Self {
        self.with(|spec| spec.hint = Some(id_or_text.into()))
    }

    /// Picks the control. One that cannot show the field is refused when the form is built.
    #[must_use]
    pub fn widget(self, widget: Widget) -> Self {
        self.with(|spec| spec.look.widget = Some(widget))
    }

    /// What the control shows while it is empty: text, or a message id.
    #[must_use]
    pub fn placeholder(self, id_or_text: impl Into<Text>) -> Self {
        self.with(|spec| spec.look.placeholder = Some(id_or_text.into()))
    }

    /// What a browser may fill in, as HTML's `autocomplete` names it: `postal-code`, or `off`.
    /// By default that is guessed from the field's key.
    #[must_use]
    pub fn autocomplete(self, tokens: impl Into<Text>) -> Self {
        self.with(|spec| spec.look.autocomplete = Some(tokens.into()))
    }

    /// Stands before the control and is no part of the value, as `£` does: text, or a message id.
    #[must_use]
    pub fn prefix(self, id_or_text: impl Into<Text>) -> Self {
        self.with(|spec| spec.look.prefix = Some(id_or_text.into()))
    }

    /// Stands after the control, as `kg` does: text, or a message id.
    #[must_use]
    pub fn suffix(self, id_or_text: impl Into<Text>) -> Self {
        self.with(|spec| spec.look.suffix = Some(id_or_text.into()))
    }

    /// Makes the control as wide as so many characters. It does not limit the value.
    #[must_use]
    pub fn width(self, characters: u16) -> Self {
        self.with(|spec| spec.look.width = Some(characters))
    }

    /// Has the page show the options in an order of each person's own. Exclusive ones stay last.
    #[must_use]
    pub fn shuffle(self) -> Self {
        self.with(|spec| spec.look.shuffle = true)
    }
}

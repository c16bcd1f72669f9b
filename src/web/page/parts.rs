//! Which fields stand in each step, as pieces that a host can place.

use super::Scene;
use super::spot::element_id;
use crate::description::FieldDescription;
use crate::spec::Widget;

/// Marks where the fields of a step go. Text cannot spell it, since `<` is escaped everywhere.
pub(super) const SLOT: &str = "<!--fields-->";

/// The fields of one step, or those in none.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) step: Option<String>,
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) path: String,
    pub(super) html: String,
    /// A password that is asked for again must stay where it is.
    pub(super) is_movable: bool,
    /// The attribute by which to tell that it has been placed.
    id: String,
    inside: Vec<Part>,
}

impl Scene<'_> {
    /// In the order of the marks in the frame.
    pub(super) fn slots(&self) -> Vec<Slot> {
        if self.showing.done.is_some() {
            return Vec::new();
        }
        let mut slots = Vec::new();
        for step in &self.description.steps {
            let named = step.fields.iter().filter_map(|path| self.description.field(path));
            let parts = named.filter(|field| !self.is_put_off(field)).map(|field| self.part(field)).collect();
            slots.push(Slot { step: Some(step.name.to_string()), parts });
        }
        let put_off = self.put_off_fields().filter(|_| !self.description.review);
        let parts = put_off.chain(self.own_fields(&self.description.fields)).map(|field| self.part(field)).collect();
        slots.push(Slot { step: None, parts });
        slots
    }

    fn part(&self, field: &FieldDescription) -> Part {
        let is_divisible = self.settings.has_layout && field.widget == Widget::Group;
        Part {
            path: field.path.to_string(),
            html: self.field(field, &field.path, None).0,
            is_movable: !self.is_put_off(field),
            id: format!(" id=\"{}\"", element_id(&field.path)),
            inside: self.own_fields(&field.fields).filter(|_| is_divisible).map(|inner| self.part(inner)).collect(),
        }
    }
}

impl Part {
    pub(super) fn with_all_inside(&self) -> Box<dyn Iterator<Item = &Self> + '_> {
        Box::new(std::iter::once(self).chain(self.inside.iter().flat_map(Self::with_all_inside)))
    }

    /// A box that the page lacked would be taken for unticked, so every field must be somewhere.
    pub(super) fn add_unless_placed(&self, placed: &str, form: &mut String) {
        if placed.is_empty() || !self.with_all_inside().any(|part| placed.contains(&part.id)) {
            form.push_str(&self.html);
        } else if !placed.contains(&self.id) {
            for inner in &self.inside {
                inner.add_unless_placed(placed, form);
            }
        }
    }
}

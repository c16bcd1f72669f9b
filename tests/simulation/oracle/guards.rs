//! A rule sees nothing in an object or a row that a submit would leave out, unless the rule stands inside it.
//!
//! `homes` are the fields where a rule stands. What acts on a field reads only fields that end before it, so whether
//! an object is left out never depends on a rule that reads into it from outside.

use mannerly::{Value, Visibility};

use super::{Oracle, View};
use crate::description::Shape;
use crate::model::{Entry, ROOT};

impl Oracle<'_> {
    /// The value of one of a rule's inputs.
    pub(super) fn read_from(&self, homes: &[usize], node: usize, view: View) -> Value {
        let value = self.read(node, view);
        let is_object = self.values.spec(node).shape == Shape::Object && !self.values.is_object_row(node);
        let is_unfilled = is_object
            && value.as_map().is_some()
            && self.values.nodes[node].entry == Entry::Container
            && self.has_nothing_of_its_own(node);
        let goes_along = view == View::Check
            && (value.as_str() == Some("") || is_unfilled)
            && self.values.ancestry(node).skip(1).any(|outer| self.is_left_out(outer));
        if goes_along || view == View::Check && self.is_beneath_null(node) || self.is_out_of_sight(homes, node) {
            Value::Absent
        } else {
            value
        }
    }

    pub(super) fn is_known_from(&self, homes: &[usize], node: usize) -> bool {
        self.is_known(node) || self.is_out_of_sight(homes, node)
    }

    pub(super) fn is_out_of_sight(&self, homes: &[usize], node: usize) -> bool {
        let mut around = self.values.ancestry(node).skip(1);
        self.is_active(node) && around.any(|outer| self.is_outside(homes, outer) && self.is_left_out(outer))
    }

    /// A validator sees nothing in an object that is null or mistyped, wherever it stands.
    pub(super) fn is_beneath_null(&self, node: usize) -> bool {
        let is_no_container = |outer: usize| matches!(self.values.nodes[outer].entry, Entry::Null | Entry::Mistyped(_));
        self.values.ancestry(node).skip(1).any(|outer| outer != ROOT && is_no_container(outer))
    }

    /// Whether a row gives a function an operand, or a condition a chance to hold.
    pub(super) fn counts(&self, homes: &[usize], row: usize) -> bool {
        let is_dropped = self.is_outside(homes, row) && self.values.spec(row).key == "+" && !self.is_kept(row);
        self.is_active(row) && !is_dropped && !self.is_out_of_sight(homes, row)
    }

    /// A disabled row counts as the host gave it.
    pub(super) fn counts_for_conditions(&self, homes: &[usize], row: usize) -> bool {
        if self.facts[row].visibility != Visibility::Disabled {
            return self.counts(homes, row);
        }
        let is_disabled_row =
            |at: &usize| self.values.spec(*at).key == "+" && self.facts[*at].visibility == Visibility::Disabled;
        self.values.ancestry(row).filter(is_disabled_row).all(|row| {
            let was_blank = self.can_be_left_out(row) && self.values.initial(row).is_absent();
            self.is_initial_row(row) && !(was_blank && self.is_outside(homes, row))
        })
    }

    fn is_outside(&self, homes: &[usize], node: usize) -> bool {
        !homes.iter().any(|home| self.values.form.contains(self.values.nodes[node].spec, *home))
    }

    fn is_left_out(&self, node: usize) -> bool {
        let spec = self.values.spec(node);
        let is_no_object = matches!(self.values.nodes[node].entry, Entry::Null | Entry::Mistyped(_));
        self.can_be_left_out(node)
            && self.is_active(node)
            && match spec.shape {
                Shape::Object => is_no_object || self.is_absent(node),
                _ => !self.is_kept(node),
            }
    }

    /// A row that must be an object is submitted whenever the form is.
    fn can_be_left_out(&self, node: usize) -> bool {
        let spec = self.values.spec(node);
        match (spec.shape == Shape::Object, spec.key == "+") {
            (true, true) => spec.nullable,
            (is_object, is_row) => node != ROOT && (is_object || is_row),
        }
    }
}

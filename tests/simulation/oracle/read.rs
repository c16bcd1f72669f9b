//! Which fields count as present, and what each kind of reader sees of them.

use mannerly::{Value, Visibility};

use super::Oracle;
use crate::description::Shape;
use crate::model::{Entry, Node, is_blank};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum View {
    Check,
    Function,
    Condition,
    Submit,
}

impl Oracle<'_> {
    pub(crate) fn read(&self, node: usize, view: View) -> Value {
        let (Node { entry, children, .. }, spec) = (&self.values.nodes[node], self.values.spec(node));
        match (self.facts[node].visibility, entry) {
            (Visibility::Disabled, _) if view == View::Condition => self.values.initial(node),
            (Visibility::Disabled | Visibility::Hidden, _) => Value::Absent,
            (_, Entry::Mistyped(_)) if matches!(view, View::Function | View::Condition) => Value::Absent,
            (_, Entry::Mistyped(_) | Entry::Null) => entry.held(),
            _ if spec.is_leaf() => spec.unless_dropped(self.value(node)),
            _ if self.is_absent(node) => Value::Absent,
            _ => self.values.assemble(node, children, |child| {
                let value = self.read(child, view);
                if spec.shape == Shape::Object {
                    return Some(value);
                }
                let is_the_hosts = view == View::Condition
                    && self.facts[child].visibility == Visibility::Disabled
                    && self.is_initial_row(child)
                    && !value.is_absent();
                (self.is_kept(child) || is_the_hosts).then_some(value)
            }),
        }
    }

    pub(super) fn is_initial_row(&self, row: usize) -> bool {
        self.values.nodes[row].parent.is_none_or(|list| self.values.nodes[list].initial_children.contains(&row))
    }

    pub(crate) fn value(&self, leaf: usize) -> Value {
        self.facts[leaf].value.clone().unwrap_or_default()
    }

    /// Whether each computed value that a reader of the node would see is known.
    pub(super) fn is_known(&self, node: usize) -> bool {
        !self.is_active(node) || self.facts[node].value.is_some() && self.children(node).all(|at| self.is_known(at))
    }

    /// Whether a leaf is absent or `""`, or a container counts as absent.
    pub(super) fn is_absent(&self, node: usize) -> bool {
        let entry = &self.values.nodes[node].entry;
        match (self.values.spec(node).shape, entry) {
            (Shape::String | Shape::Integer, _) => self.facts[node].value.as_ref().is_some_and(is_blank),
            (_, Entry::Null | Entry::Mistyped(_)) => false,
            (Shape::List | Shape::Map, _) => *entry == Entry::Absent && !self.has_rows(node),
            _ if self.values.is_object_row(node) || *entry == Entry::Container && self.facts[node].required => false,
            _ => self.has_nothing_of_its_own(node),
        }
    }

    pub(super) fn has_nothing_of_its_own(&self, object: usize) -> bool {
        !self.children(object).any(|child| self.is_filled(child))
            || self.lacks_a_member(object) && !self.children(object).any(|child| self.is_custom(child))
    }

    /// What `required` refuses.
    pub(super) fn is_wanting(&self, node: usize) -> bool {
        let is_given_list =
            self.values.spec(node).shape == Shape::List && self.values.nodes[node].entry == Entry::Container;
        self.is_absent(node) || is_given_list && !self.has_rows(node)
    }

    pub(crate) fn lacks_a_member(&self, object: usize) -> bool {
        self.children(object).any(|at| self.is_active(at) && self.values.spec(at).required && self.is_wanting(at))
    }

    /// Whether the required fields of an absent object report in its place.
    pub(crate) fn defers(&self, node: usize) -> bool {
        self.values.spec(node).shape == Shape::Object
            && self.facts[node].required
            && self.is_absent(node)
            && self.lacks_a_member(node)
    }

    /// Whether the fields inside go unchecked.
    pub(super) fn is_closed(&self, node: usize) -> bool {
        let is_no_object = matches!(self.values.nodes[node].entry, Entry::Null | Entry::Mistyped(_));
        self.values.spec(node).shape == Shape::Object && (is_no_object || self.is_absent(node) && !self.defers(node))
    }

    fn is_filled(&self, node: usize) -> bool {
        self.is_active(node) && !self.is_absent(node)
    }

    /// Whether it holds more than its defaults.
    fn is_custom(&self, node: usize) -> bool {
        let (spec, entry) = (self.values.spec(node), &self.values.nodes[node].entry);
        self.is_filled(node)
            && match (spec.shape, entry) {
                (Shape::String | Shape::Integer, _) => spec.compute.is_none() && !self.values.is_default(node),
                (Shape::Object, Entry::Absent | Entry::Container) => self.children(node).any(|at| self.is_custom(at)),
                (_, Entry::Container) if !self.has_rows(node) => {
                    let empty = self.values.assemble(node, &[], |_| None);
                    !self.values.is_default(node) && !self.values.has_default(node, &empty)
                }
                _ => !self.values.is_default(node),
            }
    }

    fn has_rows(&self, list: usize) -> bool {
        self.children(list).any(|row| self.is_kept(row))
    }

    /// Whether a row stays in its list's clean value.
    pub(super) fn is_kept(&self, row: usize) -> bool {
        let spec = self.values.spec(row);
        let stays_blank = spec.is_leaf() && (spec.required || !self.value(row).is_absent() && !spec.drops_blank());
        self.is_active(row) && (stays_blank || !self.is_absent(row))
    }

    fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.values.nodes[node].children.iter().copied()
    }
}

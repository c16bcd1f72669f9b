//! An instance's published states as a tree, each beside its declaration.

use mannerly::{FieldState, Snapshot, Value, Visibility};

use super::description::{Description, Shape, Spec, joined};

/// One field or row of an instance.
pub(super) struct Node<'a> {
    pub(super) spec: &'a Spec,
    /// With rows by id, as states name it.
    pub(super) path: String,
    /// With rows by index, as issues name it.
    pub(super) position: String,
    pub(super) row_id: Option<u32>,
    pub(super) state: &'a FieldState,
    pub(super) inside: Vec<Node<'a>>,
}

/// The fields directly inside the root, which has no state.
pub(super) fn top_level<'a>(root: &'a Spec, snapshot: &'a Snapshot) -> Vec<Node<'a>> {
    nodes_inside(root, "", "", snapshot)
}

/// The nodes and all inside them, in the order of declaration.
pub(super) fn flattened<'n, 'a>(nodes: &'n [Node<'a>]) -> Vec<&'n Node<'a>> {
    let mut all = Vec::new();
    for node in nodes {
        all.push(node);
        all.extend(flattened(&node.inside));
    }
    all
}

fn nodes_inside<'a>(outer: &'a Spec, path: &str, position: &str, snapshot: &'a Snapshot) -> Vec<Node<'a>> {
    let node = |spec: &'a Spec, path: String, position: String, row_id: Option<u32>| Node {
        spec,
        state: &snapshot.fields[path.as_str()],
        inside: nodes_inside(spec, &path, &position, snapshot),
        path,
        position,
        row_id,
    };
    let mut nodes = Vec::new();
    if outer.shape == Shape::Object {
        for member in &outer.inside {
            nodes.push(node(member, joined(path, member.key()), joined(position, member.key()), None));
        }
    }
    if outer.shape == Shape::List {
        for (index, id) in snapshot.rows[path].iter().enumerate() {
            nodes.push(node(&outer.inside[0], format!("{path}.@{id}"), joined(position, index), Some(*id)));
        }
    }
    nodes
}

impl Node<'_> {
    pub(super) fn is_active(&self) -> bool {
        self.state.visibility == Visibility::Normal
    }

    /// Whether a condition reads it as the host gave it.
    pub(super) fn is_read_as_given(&self, description: &Description) -> bool {
        self.state.visibility == Visibility::Disabled && description.is_read_by_a_condition(self.spec)
    }

    /// Whether the person has changed it, or a field inside it.
    pub(super) fn is_edited(&self) -> bool {
        self.state.edited || self.state.dirty || self.inside.iter().any(Self::is_edited)
    }

    /// Whether no active field in it holds more than blank text.
    pub(super) fn is_blank(&self) -> bool {
        let value = if self.spec.shape == Shape::Password { &self.entered() } else { &self.state.value };
        let is_empty_set = self.spec.shape == Shape::Set && value.as_list().is_some_and(|picks| picks.is_empty());
        let is_own_blank = value.is_absent() || is_empty_set || value.as_str().is_some_and(is_blank_text);
        !self.is_active() || is_own_blank && self.inside.iter().all(Self::is_blank)
    }

    /// What a client would send to get the field's own value again.
    pub(super) fn entered(&self) -> Value {
        if self.spec.shape == Shape::Password && self.state.dirty {
            return PASSWORD.into();
        }
        let own = if self.state.entered.is_absent() { &self.state.value } else { &self.state.entered };
        through_json(own)
    }
}

/// What each password holds when a schedule ends. No state shows one, so the person types this last.
pub(super) const PASSWORD: &str = " s3cret Word";

/// The value as it comes back from a client or a database, where decimals and dates are text.
pub(super) fn through_json(value: &Value) -> Value {
    if value.is_absent() { Value::Absent } else { serde_json::to_value(value).unwrap().into() }
}

pub(super) fn is_blank_text(text: &str) -> bool {
    text.chars().all(|letter| letter.is_whitespace() || letter == '\u{200b}')
}

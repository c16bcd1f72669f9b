//! The simulation's own model of what has been entered: a plain tree of nodes, with its own history.

mod history;
mod write;

use mannerly::{Path, Value};

use self::history::History;
pub(crate) use self::write::Writer;
use crate::description::{Description, Shape, Spec};

pub(crate) const ROOT: usize = 0;

/// Nodes are never freed, so that a removed row can return.
pub(crate) struct Values<'a> {
    pub(crate) form: &'a Description,
    pub(crate) nodes: Vec<Node>,
    history: History,
}

#[derive(Clone, Default)]
pub(crate) struct Node {
    pub(crate) spec: usize,
    pub(crate) parent: Option<usize>,
    /// With rows by id.
    pub(crate) path: Path,
    pub(crate) id: u32,
    /// For an entry of a map.
    pub(crate) key: String,
    pub(crate) entry: Entry,
    pub(crate) initial: Entry,
    pub(crate) children: Vec<usize>,
    pub(crate) initial_children: Vec<usize>,
    next_id: u32,
    pub(crate) is_touched: bool,
    pub(crate) was_written: bool,
    pub(crate) has_host_error: bool,
}

/// What a field was given. A container's contents are in its children.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Entry {
    #[default]
    Absent,
    Null,
    Mistyped(Value),
    Scalar {
        entered: Value,
        clean: Value,
    },
    Container,
}

impl Entry {
    /// The clean value, or what was entered if that has the wrong type.
    pub(crate) fn held(&self) -> Value {
        match self {
            Self::Absent | Self::Container => Value::Absent,
            Self::Null => Value::Null,
            Self::Mistyped(value) | Self::Scalar { clean: value, .. } => value.clone(),
        }
    }

    pub(crate) fn means_the_same(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other) && self.held() == other.held()
    }

    pub(crate) fn is_mistyped(&self) -> bool {
        matches!(self, Self::Mistyped(_))
    }
}

impl<'a> Values<'a> {
    pub(crate) fn new(form: &'a Description, initial: &Value) -> Self {
        let mut values = Self { form, nodes: Vec::new(), history: History::default() };
        values.add_node(0, None, Path::root());
        values.fill(ROOT, initial).unwrap();
        values.history = History::default();
        values
    }

    fn add_node(&mut self, spec: usize, parent: Option<usize>, path: Path) -> usize {
        let (node, form) = (self.nodes.len(), self.form);
        self.nodes.push(Node { spec, parent, path, ..Node::default() });
        if form.specs[spec].shape == Shape::Object {
            for member in &form.specs[spec].inside {
                let child = self.add_node(*member, Some(node), self.nodes[node].path.key(&form.specs[*member].key));
                self.nodes[node].children.push(child);
            }
        }
        node
    }

    pub(crate) fn spec(&self, node: usize) -> &'a Spec {
        &self.form.specs[self.nodes[node].spec]
    }

    /// The node and those around it, innermost first.
    pub(crate) fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |node| self.nodes[*node].parent)
    }

    /// The node and those inside it, in the order of declaration.
    pub(crate) fn subtree(&self, node: usize) -> Vec<usize> {
        fn visit(nodes: &[Node], node: usize, all: &mut Vec<usize>) {
            all.push(node);
            nodes[node].children.iter().for_each(|child| visit(nodes, *child, all));
        }
        let mut all = Vec::with_capacity(self.nodes.len());
        visit(&self.nodes, node, &mut all);
        all
    }

    /// The fields that a client sees.
    pub(crate) fn fields(&self) -> Vec<usize> {
        self.subtree(ROOT).into_iter().skip(1).filter(|node| !self.spec(*node).is_in_map).collect()
    }

    pub(crate) fn position(&self, node: usize) -> Option<usize> {
        self.nodes[self.nodes[node].parent?].children.iter().position(|child| *child == node)
    }

    pub(crate) fn is_live(&self, node: usize) -> bool {
        self.ancestry(node).all(|outer| outer == ROOT || self.position(outer).is_some())
    }

    pub(crate) fn path_by_index(&self, node: usize) -> Path {
        let Some(parent) = self.nodes[node].parent else { return Path::root() };
        match self.spec(parent).shape {
            Shape::List => self.path_by_index(parent).index(self.position(node).unwrap()),
            _ => self.path_by_index(parent).key(self.key(node)),
        }
    }

    pub(crate) fn key(&self, node: usize) -> &str {
        if self.spec(node).is_in_map { &self.nodes[node].key } else { &self.spec(node).key }
    }

    /// The node at a path with rows by index or by id.
    pub(crate) fn find(&self, path: &str) -> Option<usize> {
        path.split('.').filter(|segment| !segment.is_empty()).try_fold(ROOT, |node, segment| {
            let mut children = self.nodes[node].children.iter().copied();
            match (self.spec(node).shape, segment.strip_prefix('@')) {
                (Shape::List, Some(id)) => children.find(|row| id.parse() == Ok(self.nodes[*row].id)),
                (Shape::List, None) => children.nth(segment.parse().ok()?),
                (Shape::Object, _) => children.find(|member| self.key(*member) == segment),
                _ => None,
            }
        })
    }

    /// A container's value, from what `read` gives for each of `children` that is not to be left out.
    pub(crate) fn assemble(&self, node: usize, children: &[usize], read: impl Fn(usize) -> Option<Value>) -> Value {
        match self.spec(node).shape {
            Shape::List => Value::List(children.iter().filter_map(|child| read(*child)).collect()),
            _ => Value::Map(children.iter().filter_map(|child| Some((self.key(*child), read(*child)?))).collect()),
        }
    }

    /// Everything that the node holds, valid or not. `leaf` gives the value of a field with nothing inside.
    pub(crate) fn stored(&self, node: usize, leaf: &dyn Fn(usize) -> Value) -> Value {
        let Node { entry, children, .. } = &self.nodes[node];
        match entry {
            _ if self.spec(node).is_leaf() => leaf(node),
            Entry::Null | Entry::Mistyped(_) => entry.held(),
            _ => self.unless_void(node, entry, self.assemble(node, children, |child| Some(self.stored(child, leaf)))),
        }
    }

    /// The value as the host gave it.
    pub(crate) fn initial(&self, node: usize) -> Value {
        let Node { initial, children, initial_children, .. } = &self.nodes[node];
        let spec = self.spec(node);
        match initial {
            Entry::Mistyped(_) => Value::Absent,
            _ if spec.is_leaf() || *initial == Entry::Null => spec.unless_dropped(initial.held()),
            _ => {
                let children = if spec.shape == Shape::Object { children } else { initial_children };
                let read = |child| Some(self.initial(child)).filter(|value| !value.is_absent());
                self.unless_void(node, initial, self.assemble(node, children, read))
            }
        }
    }

    /// What the node holds, without computed values and absent rows.
    fn written(&self, node: usize) -> Value {
        let Node { entry, children, .. } = &self.nodes[node];
        if self.spec(node).is_leaf() || matches!(entry, Entry::Null | Entry::Mistyped(_)) {
            return entry.held();
        }
        let read = |child| Some(self.written(child)).filter(|value| !value.is_absent());
        self.unless_void(node, entry, self.assemble(node, children, read))
    }

    pub(crate) fn is_default(&self, node: usize) -> bool {
        self.has_default(node, &self.written(node))
    }

    /// Whether some default gives the field this value: its own, those inside it, or one around it.
    pub(crate) fn has_default(&self, node: usize, held: &Value) -> bool {
        let field = self.nodes[node].spec;
        let mut sources = self.ancestry(node).filter(|at| *at == node || !self.spec(*at).default.is_absent());
        sources.any(|source| {
            let mut fresh = Self { form: self.form, nodes: Vec::new(), history: History::default() };
            // Only the root has the first number.
            fresh.nodes.push(Node::default());
            let top = fresh.add_node(self.nodes[source].spec, None, Path::root());
            fresh.fill(top, &Value::Absent).unwrap();
            fresh.subtree(top).into_iter().any(|twin| fresh.nodes[twin].spec == field && fresh.written(twin) == *held)
        })
    }

    /// A container that nobody gave is there only through what it holds. A row that is an object always is.
    pub(crate) fn unless_void(&self, node: usize, entry: &Entry, contents: Value) -> Value {
        let is_there = *entry == Entry::Container || self.is_object_row(node) || !is_empty(&contents);
        if is_there { contents } else { Value::Absent }
    }

    pub(crate) fn is_object_row(&self, node: usize) -> bool {
        self.spec(node).shape == Shape::Object && (node == ROOT || self.spec(node).key == "+")
    }

    pub(crate) fn is_dirty(&self, node: usize) -> bool {
        let Node { entry, initial, children, initial_children, .. } = &self.nodes[node];
        let is_changed = match (self.spec(node).shape, entry, initial) {
            (Shape::Object, Entry::Absent | Entry::Container, Entry::Absent | Entry::Container) => false,
            (Shape::Object, ..) => !entry.means_the_same(initial),
            _ => !entry.means_the_same(initial) || children != initial_children,
        };
        is_changed || children.iter().any(|child| self.is_dirty(*child))
    }

    pub(crate) fn touch(&mut self, node: usize) {
        self.ancestry(node).collect::<Vec<_>>().into_iter().for_each(|outer| self.nodes[outer].is_touched = true);
    }

    pub(crate) fn begin_submit(&mut self, fields: &[usize]) {
        for node in fields.iter().flat_map(|field| self.subtree(*field)).chain([ROOT]).collect::<Vec<_>>() {
            (self.nodes[node].is_touched, self.nodes[node].has_host_error) = (true, false);
        }
    }
}

pub(crate) fn is_blank(value: &Value) -> bool {
    value.is_absent() || value.as_str() == Some("")
}

pub(crate) fn is_empty(value: &Value) -> bool {
    match value {
        Value::List(items) => items.is_empty(),
        Value::Map(entries) => entries.is_empty(),
        other => is_blank(other) || other.is_null(),
    }
}

//! What each edit does to the model, or why it is refused.

use mannerly::{ErrorKind, Value};

use super::{Entry, Node, Values};
use crate::description::Shape;

pub(crate) type Written = Result<(), ErrorKind>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Writer {
    Person,
    /// A person's value for a new row, where what it omits keeps its default.
    Newcomer,
    Host,
    /// The host's value for a new instance or row, where defaults fill what it omits.
    Opening,
}

impl Writer {
    pub(crate) fn is_host(self) -> bool {
        matches!(self, Self::Host | Self::Opening)
    }
}

impl Values<'_> {
    pub(crate) fn set(&mut self, path: &str, value: &Value, writer: Writer) -> Written {
        let node = self.writable(path, writer)?;
        self.write_within(node, value, writer)
    }

    pub(crate) fn insert_row(&mut self, path: &str, index: usize, value: &Value) -> Written {
        let list = self.writable(path, Writer::Person)?;
        let mut rows = self.nodes[list].children.clone();
        require(index <= rows.len(), ErrorKind::UnknownPath)?;
        require(rows.len() < self.form.limits.rows, ErrorKind::Limit)?;
        rows.insert(index, self.new_row(list, "", value, Writer::Person)?);
        self.open_around(list, Writer::Person)?;
        self.put(list, Entry::Container, Writer::Person)?;
        self.put_rows(list, rows, Writer::Person)
    }

    /// Removes the row if it has nowhere to go.
    pub(crate) fn move_row(&mut self, path: &str, to: Option<usize>) -> Written {
        let row = self.writable(path, Writer::Person)?;
        let list = self.nodes[row].parent.unwrap();
        let mut rows = self.nodes[list].children.clone();
        rows.retain(|other| *other != row);
        if let Some(to) = to {
            require(to <= rows.len(), ErrorKind::UnknownPath)?;
            rows.insert(to, row);
        }
        if rows != self.nodes[list].children {
            self.open_around(list, Writer::Person)?;
        }
        self.put_rows(list, rows, Writer::Person)
    }

    /// Sets only what differs between two models.
    pub(crate) fn set_differences(&mut self, node: usize, old: &Value, new: &Value) -> Written {
        let (spec, mut children) = (self.spec(node), self.nodes[node].children.clone());
        match (spec.shape, old, new) {
            _ if old == new => Ok(()),
            (Shape::Object, Value::Map(old), Value::Map(new)) => {
                if new.is_empty() {
                    self.put(node, Entry::Container, Writer::Person)?;
                }
                children.into_iter().try_for_each(|member| {
                    let key = &self.spec(member).key;
                    self.set_differences(member, old.get(key), new.get(key))
                })
            }
            (Shape::List, Value::List(old), Value::List(new)) if !spec.readonly => {
                children.truncate(new.len());
                for (index, item) in new.iter().enumerate() {
                    match old.get(index) {
                        Some(old) => self.set_differences(children[index], old, item)?,
                        None => children.push(self.new_row(node, "", item, Writer::Person)?),
                    }
                }
                self.put_rows(node, children, Writer::Person)
            }
            _ => self.write_within(node, new, Writer::Person),
        }
    }

    /// Gives a new node its initial values.
    pub(super) fn fill(&mut self, node: usize, value: &Value) -> Written {
        self.write(node, value, Writer::Opening)
    }

    fn writable(&self, path: &str, writer: Writer) -> Result<usize, ErrorKind> {
        let node = self.find(path).ok_or(ErrorKind::UnknownPath)?;
        let spec = self.spec(node);
        require(spec.compute.is_none() && (writer.is_host() || !spec.readonly), ErrorKind::Readonly).map(|()| node)
    }

    fn write_within(&mut self, node: usize, value: &Value, writer: Writer) -> Written {
        if !value.is_absent() {
            self.open_around(node, writer)?;
        }
        self.write(node, value, writer)
    }

    fn open_around(&mut self, node: usize, writer: Writer) -> Written {
        let is_ungiven = |outer: usize| {
            let Node { entry, initial, .. } = &self.nodes[outer];
            let is_member = self.spec(outer).shape == Shape::Object && !self.is_object_row(outer);
            is_member && *entry == Entry::Absent && *initial == Entry::Absent && !writer.is_host()
        };
        let around: Vec<usize> = self.ancestry(node).skip(1).filter(|outer| !is_ungiven(*outer)).collect();
        around.into_iter().try_for_each(|outer| self.put(outer, Entry::Container, writer))
    }

    fn write(&mut self, node: usize, value: &Value, writer: Writer) -> Written {
        let (spec, children) = (self.spec(node), self.nodes[node].children.clone());
        let is_kept = value.is_absent() && (writer == Writer::Newcomer || spec.readonly && !writer.is_host());
        if is_kept || spec.compute.is_some() {
            return Ok(());
        }
        let is_defaulted = value.is_absent() && writer == Writer::Opening;
        let value = if is_defaulted { &spec.default } else { value };
        let plain = if writer == Writer::Newcomer { Writer::Person } else { writer };
        let entry = match (spec.shape, value) {
            // Nobody has entered a default, so it has no other spelling than its clean one.
            (Shape::String, Value::Text(text)) if is_defaulted => {
                Entry::Scalar { entered: text.trim().into(), clean: text.trim().into() }
            }
            (Shape::String, Value::Text(text)) => Entry::Scalar { entered: value.clone(), clean: text.trim().into() },
            (Shape::Integer, Value::Number(_)) => Entry::Scalar { entered: value.clone(), clean: value.clone() },
            (Shape::Object, Value::Map(entries)) => {
                for member in children {
                    self.write(member, entries.get(&self.spec(member).key), writer)?;
                }
                Entry::Container
            }
            (Shape::List, Value::List(items)) => {
                let rows = items.iter().enumerate().map(|(index, item)| match children.get(index) {
                    Some(row) => self.write(*row, item, writer).map(|()| *row),
                    None => self.new_row(node, "", item, writer),
                });
                let rows = rows.collect::<Result<_, _>>()?;
                self.put_rows(node, rows, writer)?;
                Entry::Container
            }
            (Shape::Map, Value::Map(entries)) => {
                let known = [children, self.nodes[node].initial_children.clone()].concat();
                let rows = entries.iter().map(|(key, item)| match known.iter().find(|row| self.key(**row) == &**key) {
                    Some(row) => self.write(*row, item, plain).map(|()| *row),
                    None => self.new_row(node, key, item, writer),
                });
                let rows = rows.collect::<Result<_, _>>()?;
                self.put_rows(node, rows, writer)?;
                Entry::Container
            }
            _ => {
                let would_lose = value.is_null() && spec.nullable && !writer.is_host() && self.shows_readonly(node);
                require(!would_lose, ErrorKind::Readonly)?;
                match spec.shape {
                    Shape::Object => children.into_iter().try_for_each(|at| self.write(at, &Value::Absent, plain))?,
                    Shape::List | Shape::Map => self.put_rows(node, Vec::new(), writer)?,
                    _ => {}
                }
                match value {
                    Value::Absent => Entry::Absent,
                    Value::Null if spec.nullable => Entry::Null,
                    other => Entry::Mistyped(other.clone()),
                }
            }
        };
        self.put(node, entry, writer)
    }

    /// Whether the host gave an object with a readonly value in it.
    fn shows_readonly(&self, node: usize) -> bool {
        let Node { initial, children, .. } = &self.nodes[node];
        let is_held = |at: usize| self.spec(at).readonly && !self.written(at).is_absent() && !self.is_default(at);
        self.spec(node).shape == Shape::Object
            && node < self.history.first_new
            && *initial != Entry::Null
            && children
                .iter()
                .any(|member| is_held(*member) || !self.spec(*member).readonly && self.shows_readonly(*member))
    }

    /// A person's row starts from its defaults, which are its initial values.
    fn new_row(&mut self, list: usize, key: &str, value: &Value, writer: Writer) -> Result<usize, ErrorKind> {
        let id = self.nodes[list].next_id;
        self.nodes[list].next_id += 1;
        let row = self.add_node(self.spec(list).inside[0], Some(list), self.nodes[list].path.row(id));
        (self.nodes[row].id, self.nodes[row].key) = (id, key.into());
        if writer.is_host() {
            self.fill(row, value)?;
        } else {
            self.fill(row, &Value::Absent)?;
            self.write(row, value, Writer::Newcomer)?;
        }
        Ok(row)
    }

    fn put(&mut self, node: usize, entry: Entry, writer: Writer) -> Written {
        let old = &self.nodes[node].entry;
        if writer.is_host() {
            self.nodes[node].initial = entry.clone();
        } else if self.spec(node).readonly || *old == entry {
            let is_only_given = *old == Entry::Absent && entry == Entry::Container;
            return require(is_only_given || old.means_the_same(&entry), ErrorKind::Readonly);
        }
        self.replace_entry(node, entry);
        Ok(())
    }

    fn put_rows(&mut self, list: usize, rows: Vec<usize>, writer: Writer) -> Written {
        if writer.is_host() {
            self.nodes[list].initial_children = rows.clone();
        } else if self.spec(list).readonly || self.nodes[list].children == rows {
            return require(self.nodes[list].children == rows, ErrorKind::Readonly);
        }
        self.replace_rows(list, rows);
        Ok(())
    }
}

fn require(holds: bool, otherwise: ErrorKind) -> Written {
    if holds { Ok(()) } else { Err(otherwise) }
}

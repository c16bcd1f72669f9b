//! Logging what normalization has changed, for the report of a one-shot check. With no log, all here does nothing.
//!
//! What a container leaves out stays in its cell, so the container's change is put together from its cells.

use foldhash::HashMap;

use super::Writer;
use crate::engine::read::View;
use crate::engine::tree::{Entry, Loc};
use crate::input::{Change, Normalization};
use crate::plan::Is;
use crate::value::{Kind, Path, Value};

#[derive(Default)]
pub(in crate::engine) struct CleaningLog {
    pub(in crate::engine) changes: Vec<Change>,
    /// The empty values that lax containers have dropped, until each container logs its own as one change.
    dropped: Vec<(Loc, Value)>,
    /// Whether an undeclared key was left out. A `one_of` prefers an alternative that leaves none.
    pub(super) has_dropped_a_key: bool,
}

type Dropped = HashMap<Loc, Value>;

impl Writer<'_> {
    /// Their paths start at the field.
    pub(super) fn log_changes(&mut self, at: Loc, changes: impl IntoIterator<Item = Change>) {
        let Some(log) = &mut self.log else { return };
        for mut change in changes {
            change.path = self.tree.path_by_index(at).join(&change.path);
            if self.plan[at.field].is(Is::SECRET) {
                change.before = Value::Absent;
                change.after = Value::Absent;
            }
            log.changes.push(change);
        }
    }

    pub(super) fn log_dropped(&mut self, at: Loc, empty: Value) {
        if let Some(log) = &mut self.log {
            log.dropped.push((at, empty));
        }
    }

    pub(super) fn log_dropped_key(&mut self) {
        if let Some(log) = &mut self.log {
            log.has_dropped_a_key = true;
        }
    }

    pub(super) fn count_of_drops(&self) -> usize {
        self.log.as_ref().map_or(0, |log| log.dropped.len())
    }

    /// A lax container drops one inside it of which cleaning has left nothing. Its facts say so in any case; here its
    /// entry is taken too, so that the outer one's change shows it gone.
    pub(super) fn log_if_emptied(&mut self, at: Loc, entry: &mut Entry) {
        if self.log.is_none() || !self.plan[at.field].is(Is::DROPPED_WHEN_EMPTY) || entry.value.as_bool().is_none() {
            return;
        }
        let left = self.reader().contents(at, View::Stored);
        if left.is_empty() {
            *entry = Entry::default();
            self.log_dropped(at, left);
        }
    }

    /// Logs what a container that was just written has left out: the drops after the first `earlier`, and its holes.
    pub(super) fn log_drops_inside(&mut self, at: Loc, earlier: usize, given: Option<&Value>) {
        let field = &self.plan[at.field];
        let Some(log) = self.log.as_mut().filter(|_| field.normalization != Normalization::None) else { return };
        let dropped: Dropped = log.dropped.drain(earlier..).collect();
        if field.kind == Kind::List {
            self.log_changes(at, self.changes_of_list(at, &dropped, given));
        } else if !dropped.is_empty() {
            self.log_changes(at, [self.change_of_keys(at, &dropped)]);
        }
    }

    fn changes_of_list(&self, list: Loc, dropped: &Dropped, given: Option<&Value>) -> Vec<Change> {
        let is_hole = |row: Loc| {
            let item = &self.plan[row.field];
            let can_be_hole = item.kind != Kind::Object && !item.is(Is::REQUIRED | Is::COMPUTED);
            can_be_hole && self.tree.cell(row).entry.is_absent() && !dropped.contains_key(&row)
        };
        let nesting = given.and_then(Value::as_list).filter(|given| self.flattens(list, given)).map(|given| &given[..]);
        let items = |is_kept: &dyn Fn(Loc) -> bool, nesting: Option<&[Value]>| {
            let value = |row: Loc| dropped.get(&row).cloned().unwrap_or_else(|| self.reader().value(row, View::Stored));
            let mut items = self.tree.children(list).map(|row| is_kept(row).then(|| value(row)));
            match nesting {
                Some(given) => nested_like(given, &mut items),
                None => Value::List(items.flatten().collect()),
            }
        };
        let is_no_hole = |row| !is_hole(row);
        let mut changes = Vec::new();
        if self.tree.children(list).any(is_hole) {
            changes.push(Change {
                lossy: false,
                ..lossy("drop_holes", items(&|_| true, nesting), items(&is_no_hole, nesting))
            });
        }
        if nesting.is_some() {
            changes.push(lossy("flatten", items(&is_no_hole, nesting), items(&is_no_hole, None)));
        }
        if !dropped.is_empty() {
            let kept = items(&|row| !is_hole(row) && !dropped.contains_key(&row), None);
            changes.push(lossy("drop_empty_items", items(&is_no_hole, None), kept));
        }
        changes
    }

    fn change_of_keys(&self, at: Loc, dropped: &Dropped) -> Change {
        let after = self.reader().contents(at, View::Stored);
        let kept = after.as_map().into_iter().flatten().map(|(key, value)| (key.clone(), value));
        let before = kept.chain(dropped.iter().map(|(inner, value)| (self.tree.key(*inner), value))).collect();
        lossy("drop_empty_keys", Value::Map(before), after)
    }
}

/// The items that are there, nested as `given` was before it was flattened into them.
fn nested_like(given: &[Value], items: &mut dyn Iterator<Item = Option<Value>>) -> Value {
    let mut nested = Vec::new();
    for item in given {
        match item.as_list() {
            Some(inner) => nested.push(nested_like(inner, items)),
            None => nested.extend(items.next().flatten()),
        }
    }
    nested.into()
}

fn lossy(code: &str, before: Value, after: Value) -> Change {
    Change { path: Path::root(), code: code.into(), before, after, lossy: true }
}

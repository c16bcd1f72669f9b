//! Reporting what normalization has left out of a container, in a one-shot check. The cells stay where they are.

use foldhash::HashMap;

use crate::engine::{Engine, Loc, View};
use crate::form::plan::Is;
use crate::input::{Change, Normalization};
use crate::value::{Kind, Path, Value};

/// The empty values that a lax container has dropped.
type Dropped = HashMap<Loc, Value>;

impl Engine<'_> {
    /// `since` is where the container's own drops start among those noted, and `entered` is what it was given.
    pub(super) fn report_drops(&mut self, at: Loc, since: usize, entered: Option<&Value>) {
        let field = &self.plan[at.field];
        if self.state.is_live || field.normalization == Normalization::None {
            return;
        }
        let dropped: Dropped = self.state.cleaning.dropped.drain(since..).collect();
        let changes = match field.kind {
            Kind::List => self.changes_of_list(at, &dropped, entered),
            _ if dropped.is_empty() => return,
            _ => vec![self.change_of_keys(at, &dropped)],
        };
        changes.into_iter().for_each(|change| self.report_change(at, change));
    }

    fn changes_of_list(&self, list: Loc, dropped: &Dropped, entered: Option<&Value>) -> Vec<Change> {
        let is_hole = |row: Loc| {
            let item = &self.plan[row.field];
            self.cell(row).entry.best().is_absent()
                && item.kind != Kind::Object
                && !item.is.intersects(Is::REQUIRED | Is::COMPUTED)
                && !dropped.contains_key(&row)
        };
        let items = |keep: &dyn Fn(Loc) -> bool| -> Vec<Option<Value>> {
            let value = |row: Loc| dropped.get(&row).cloned().unwrap_or_else(|| self.gather(row, View::Stored));
            self.children(list).map(|row| keep(row).then(|| value(row))).collect()
        };
        let nesting = entered.and_then(Value::as_list).filter(|entered| self.flattens(list, entered));
        let nesting = nesting.map(|entered| &entered[..]);
        let whole = || items(&|row| !is_hole(row));
        let mut changes = Vec::new();
        if self.children(list).any(is_hole) {
            changes.push(change("drop_holes", false, nested(items(&|_| true), nesting), nested(whole(), nesting)));
        }
        if nesting.is_some() {
            changes.push(change("flatten", true, nested(whole(), nesting), nested(whole(), None)));
        }
        if !dropped.is_empty() {
            let kept = items(&|row| !is_hole(row) && !dropped.contains_key(&row));
            changes.push(change("drop_empty_items", true, nested(whole(), None), nested(kept, None)));
        }
        changes
    }

    fn change_of_keys(&self, at: Loc, dropped: &Dropped) -> Change {
        let after = self.contents(at, View::Stored);
        let key = |inner: &Loc| match self.plan[at.field].kind {
            Kind::Map => self.key_of(inner.frame),
            _ => self.plan[inner.field].key.clone(),
        };
        let kept = after.as_map().into_iter().flatten().map(|(key, value)| (key.clone(), value));
        let before = kept.chain(dropped.iter().map(|(inner, value)| (key(inner), value))).collect();
        change("drop_empty_keys", true, Value::Map(before), after)
    }
}

/// The items that are there, grouped as `entered` was before it was flattened into them.
fn nested(items: Vec<Option<Value>>, entered: Option<&[Value]>) -> Value {
    let mut items = items.into_iter();
    let Some(entered) = entered else { return Value::List(items.flatten().collect()) };
    let regrouped = |outer: &Value| match outer.as_list() {
        Some(inner) => Some(Value::List(items.by_ref().take(inner.len()).flatten().collect())),
        None => items.next().flatten(),
    };
    Value::List(entered.iter().filter_map(regrouped).collect())
}

fn change(code: &str, lossy: bool, before: Value, after: Value) -> Change {
    Change { path: Path::root(), code: code.into(), before, after, lossy }
}

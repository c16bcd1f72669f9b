//! Transactions, undo, redo and reset.

use mannerly::Value;

use super::write::Written;
use super::{Entry, ROOT, Values, Writer};
use crate::description::Shape;

#[derive(Default)]
pub(crate) struct History {
    /// What the current edit has replaced.
    open: Step,
    undo: Vec<Step>,
    redo: Vec<Step>,
    typing_in: Option<usize>,
    /// The container, if the current edit is one `set` of it.
    set_whole: Option<usize>,
    /// The nodes from this one on were made by the current edit.
    pub(super) first_new: usize,
}

type Step = Vec<(usize, Was)>;

enum Was {
    Entry(Entry),
    Rows(Vec<usize>),
}

fn is_same_place((a, was_a): &(usize, Was), (b, was_b): &(usize, Was)) -> bool {
    a == b && std::mem::discriminant(was_a) == std::mem::discriminant(was_b)
}

impl Values<'_> {
    pub(super) fn replace_entry(&mut self, node: usize, entry: Entry) {
        let old = std::mem::replace(&mut self.nodes[node].entry, entry);
        self.note((node, Was::Entry(old)));
    }

    pub(super) fn replace_rows(&mut self, list: usize, rows: Vec<usize>) {
        let old = std::mem::replace(&mut self.nodes[list].children, rows);
        self.note((list, Was::Rows(old)));
    }

    fn note(&mut self, change: (usize, Was)) {
        if !self.history.open.iter().any(|known| is_same_place(known, &change)) {
            self.history.open.push(change);
        }
    }

    /// Makes all of `edit`, or nothing of it.
    pub(crate) fn transact(&mut self, writer: Writer, edit: impl FnOnce(&mut Self) -> Written) -> Written {
        let before = self.nodes.clone();
        self.history.first_new = before.len();
        if let Err(refusal) = edit(self) {
            (self.nodes, self.history.open) = (before, Vec::new());
            return Err(refusal);
        }
        let mut step = self.close(writer);
        // A new row is taken back as a whole.
        step.retain(|(node, _)| *node < before.len());
        let set_whole = self.history.set_whole.take();
        if writer == Writer::Host {
            self.protect(&step);
        } else if let Some(container) = set_whole.filter(|_| !step.is_empty()) {
            self.add_step_of_container(container, step);
        } else if !step.is_empty() {
            self.add_step(step);
        }
        Ok(())
    }

    pub(crate) fn set_alone(&mut self, path: &str, value: &Value) -> Written {
        self.set(path, value, Writer::Person)?;
        self.history.set_whole = self.find(path).filter(|node| !self.spec(*node).is_leaf());
        Ok(())
    }

    fn close(&mut self, writer: Writer) -> Step {
        let step = std::mem::take(&mut self.history.open);
        for (node, was) in &step {
            let is_changed = !matches!(was, Was::Entry(old) if old.means_the_same(&self.nodes[*node].entry));
            let is_changed = is_changed && self.is_live(*node);
            for outer in self.ancestry(*node).collect::<Vec<_>>() {
                self.nodes[outer].was_written |= writer == Writer::Person;
                self.nodes[outer].has_host_error &= !is_changed;
            }
        }
        for node in 0..self.nodes.len() {
            self.nodes[node].has_host_error = self.nodes[node].has_host_error && self.is_live(node);
        }
        step
    }

    fn add_step(&mut self, step: Step) {
        let last = step[step.len() - 1].0;
        let only_opens = |(node, was): &(usize, Was)| {
            matches!(was, Was::Entry(_)) && self.ancestry(last).any(|outer| outer == *node)
        };
        let typed = Some(last).filter(|last| self.spec(*last).is_leaf() && step.iter().all(only_opens));
        let history = &mut self.history;
        history.redo.clear();
        if step.len() > 1 || typed.is_none() || typed != history.typing_in {
            history.undo.push(step);
            history.undo.drain(..history.undo.len().saturating_sub(self.form.limits.undo_steps));
        }
        history.typing_in = typed;
    }

    fn add_step_of_container(&mut self, container: usize, mut step: Step) {
        let history = &mut self.history;
        if history.typing_in.replace(container) == Some(container) {
            let earlier = history.undo.pop().unwrap();
            step.retain(|change| !earlier.iter().any(|known| is_same_place(known, change)));
            step.extend(earlier);
        }
        history.redo.clear();
        history.undo.push(step);
        history.undo.drain(..history.undo.len().saturating_sub(self.form.limits.undo_steps));
    }

    /// Forgets whatever would take back a write of the host's, and the edits in rows that then cannot return.
    fn protect(&mut self, written: &Step) {
        let is_written = |change: &(usize, Was)| written.iter().any(|write| is_same_place(write, change));
        self.forget(is_written);
        let lost: Vec<bool> =
            (0..self.nodes.len()).map(|node| !self.ancestry(node).all(|outer| self.can_return(outer))).collect();
        self.forget(|(node, _)| lost[*node]);
        let is_intact = |typed: &usize| !lost[*typed] && written.iter().all(|(node, _)| node != typed);
        self.history.typing_in = self.history.typing_in.filter(is_intact).filter(|typed| self.spec(*typed).is_leaf());
    }

    fn forget(&mut self, is_void: impl Fn(&(usize, Was)) -> bool) {
        for steps in [&mut self.history.undo, &mut self.history.redo] {
            steps.iter_mut().for_each(|step| step.retain(|change| !is_void(change)));
            steps.retain(|step| !step.is_empty());
        }
    }

    fn can_return(&self, node: usize) -> bool {
        let Some(parent) = self.nodes[node].parent.map(|parent| &self.nodes[parent]) else { return true };
        let mut changes = self.history.undo.iter().chain(&self.history.redo).flatten();
        parent.children.contains(&node)
            || parent.initial_children.contains(&node)
            || changes.any(|(_, was)| matches!(was, Was::Rows(rows) if rows.contains(&node)))
    }

    pub(crate) fn undo(&mut self) -> bool {
        let Some(step) = self.history.undo.pop() else { return false };
        let inverse = self.restore(step);
        self.history.redo.push(inverse);
        true
    }

    pub(crate) fn redo(&mut self) -> bool {
        let Some(step) = self.history.redo.pop() else { return false };
        let inverse = self.restore(step);
        self.history.undo.push(inverse);
        true
    }

    fn restore(&mut self, step: Step) -> Step {
        for (node, was) in step {
            match was {
                Was::Entry(entry) => self.replace_entry(node, entry),
                Was::Rows(rows) => self.replace_rows(node, rows),
            }
        }
        self.history.typing_in = None;
        self.close(Writer::Person)
    }

    pub(crate) fn reset(&mut self) {
        for node in &mut self.nodes {
            node.entry = node.initial.clone();
            if self.form.specs[node.spec].shape != Shape::Object {
                node.children = node.initial_children.clone();
            }
            (node.is_touched, node.was_written, node.has_host_error) = (false, false, false);
        }
        self.history = History::default();
        assert!(!self.is_dirty(ROOT));
    }
}

//! What has changed since the driver, a draft or a model last looked.

use super::SCRATCH;
use super::tree::{Flags, Life, Loc, Mode, Tree};
use crate::plan::{FieldId, Is};
use crate::value::Value;

#[derive(Default)]
pub(super) struct Outbox {
    /// The fields whose state may have changed. Each has [`Flags::CHANGED`], and so stands once.
    changed: Vec<Loc>,
    /// The fields of rows that were removed, each with its watcher.
    removed: Vec<(Loc, u32)>,
    revision: u64,
    model: Option<Box<HandedModel>>,
}

/// The model that was last handed out.
#[derive(Default)]
pub(super) struct HandedModel {
    pub(super) value: Value,
    /// The top-level fields that have changed since. Each has [`Flags::STALE`], and so stands once.
    pub(super) stale: Vec<Loc>,
}

impl Outbox {
    /// Notes that the field's state may have changed. Inside a map, the state is the map's.
    #[inline(always)]
    pub(super) fn mark_changed(&mut self, tree: &mut Tree, at: Loc) {
        if tree.mode == Mode::Live && !tree.cell(at).flags.contains(Flags::CHANGED) {
            self.list_change(tree, at);
        }
    }

    fn list_change(&mut self, tree: &mut Tree, at: Loc) {
        let field = &tree.plan[at.field];
        if tree.frame(at.frame).life == Life::Shadow {
            return;
        }
        if field.is(Is::INTERNAL) {
            let map = tree.seen_from(at.frame, field.details.shown_as);
            return self.mark_changed(tree, map);
        }
        tree.cell_mut(at).flags.insert(Flags::CHANGED);
        self.changed.push(at);
    }

    pub(super) fn mark_all_changed(&mut self, tree: &mut Tree, outermost: Loc) {
        for at in tree.descendants(outermost) {
            self.mark_changed(tree, at);
        }
    }

    pub(super) fn mark_removed(&mut self, tree: &mut Tree, at: Loc) {
        let cell = tree.cell_mut(at);
        cell.flags.remove(Flags::CHANGED);
        self.removed.push((at, std::mem::take(&mut cell.watcher)));
    }

    #[inline(always)]
    pub(super) fn take_change(&mut self, tree: &mut Tree) -> Option<(Loc, u32)> {
        while let Some(at) = self.changed.pop() {
            let life = tree.frame(at.frame).life;
            if life != Life::Free {
                let cell = tree.cell_mut(at);
                cell.flags.remove(Flags::CHANGED);
                if life == Life::InPlay {
                    return Some((at, cell.watcher));
                }
            }
        }
        self.changed.shrink_to(SCRATCH);
        None
    }

    #[inline]
    pub(super) fn take_removal(&mut self) -> Option<(Loc, u32)> {
        let removal = self.removed.pop()?;
        if self.removed.is_empty() {
            self.removed = Vec::new();
        }
        Some(removal)
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// Notes a change that a draft would keep.
    #[inline]
    pub(super) fn revise(&mut self) {
        self.revision += 1;
    }

    /// Sets `touched` or `edited` on the field and on those around it.
    #[inline(always)]
    pub(super) fn raise_flag(&mut self, tree: &mut Tree, at: Loc, flag: Flags) {
        let mut next = Some(at);
        while let Some(at) = next.filter(|at| !tree.cell(*at).flags.contains(flag)) {
            tree.cell_mut(at).flags |= flag;
            self.mark_changed(tree, at);
            self.revise();
            next = tree.holder(at);
        }
    }

    /// Notes that the model which was last handed out has an old value for the field.
    #[inline]
    pub(super) fn outdate_model(&mut self, tree: &mut Tree, at: Loc) {
        let Some(model) = &mut self.model else { return };
        let is_top_level =
            |at: &Loc| tree.plan[at.field].parent == Some(FieldId::ROOT) && !tree.plan[at.field].is(Is::ROW);
        let top = tree.ancestry(at).find(is_top_level).unwrap_or(Loc::ROOT);
        let flags = &mut tree.cell_mut(top).flags;
        if !flags.contains(Flags::STALE) {
            flags.insert(Flags::STALE);
            model.stale.push(top);
        }
    }

    pub(super) fn take_model(&mut self, tree: &mut Tree) -> HandedModel {
        let model = self.model.take().map(|model| *model).unwrap_or_default();
        for at in &model.stale {
            tree.cell_mut(*at).flags.remove(Flags::STALE);
        }
        model
    }

    pub(super) fn keep_model(&mut self, value: Value) {
        self.model = Some(Box::new(HandedModel { value, stale: Vec::new() }));
    }
}

//! What each field adds to the container around it. A container keeps counts, so an edit never visits its siblings.

use super::{Cell, Entry, Flags, Loc, Shares};
use crate::engine::Engine;
use crate::form::plan::{Body, Extent, FieldPlan, Is};
use crate::input::Normalization;
use crate::message::Issue;
use crate::rule::Visibility;
use crate::value::{Kind, Value};

impl Engine<'_> {
    /// Brings the field's shares up to date, and those of the containers around it.
    #[inline]
    pub(in crate::engine) fn refresh(&mut self, at: Loc) {
        let mut next = Some(at);
        while let Some(at) = next {
            next = self.reshare(at);
        }
    }

    /// Brings the field's own shares up to date. If they changed, gives the parent, which is then out of date.
    pub(in crate::engine) fn reshare(&mut self, at: Loc) -> Option<Loc> {
        let field = &self.plan[at.field];
        if field.is.contains(Is::AWAITED_BY_STEP) {
            self.recount_doubts(at);
        }
        let new = match &field.body {
            _ if !self.frame(at.frame).is_live => self.shadow_shares(at),
            Body::Object(_) if at == Loc::ROOT && self.is_ordinary_root() => {
                self.found(at, self.cell(at)) | self.group(at).tally.any() & Shares::INHERITED
            }
            Body::Object(_) | Body::Rows(_) => self.container_shares(at, field),
            _ => self.leaf_shares(at, field),
        };
        self.publish_shares(at, field, new)
    }

    /// Whether the form's object holds its fields and no more, and always has. It is never absent.
    #[inline]
    fn is_ordinary_root(&self) -> bool {
        let root = self.cell(Loc::ROOT);
        !root.flags.intersects(Flags::CLOSED | Flags::ABSENT)
            && more_than_fields(&root.entry).or(more_than_fields(&root.initial)).is_none()
    }

    /// Like [`Self::refresh`], where only what rules have found on the field has changed.
    pub(in crate::engine) fn refresh_findings(&mut self, at: Loc) {
        let mut next = Some(at).filter(|at| self.frame(at.frame).is_live);
        while let Some(at) = next {
            let (field, cell) = (&self.plan[at.field], self.cell(at));
            let inside = if field.is_container() { self.group(at).tally.any() } else { Shares::empty() };
            next = self.publish_shares(
                at,
                field,
                (cell.shares - Shares::FOUND) | (inside & Shares::FOUND) | self.found(at, cell),
            );
        }
    }

    #[inline(always)]
    fn publish_shares(&mut self, at: Loc, field: &FieldPlan, new: Shares) -> Option<Loc> {
        let old = std::mem::replace(&mut self.cell_mut(at).shares, new);
        if old == new {
            return None;
        }
        // The form's own subscribers hear of every step.
        field.parent?;
        self.mark_changed(at);
        if field.is.contains(Is::STEP_MEMBER)
            && let Some(step) = field.more.step
        {
            self.state.steps[step].replace(old, new);
        }
        let parent = self.parent(at)?;
        let tally = &mut self.group_mut(parent).tally;
        let before = tally.any();
        tally.replace(old, new);
        let is_affected = tally.any() != before;
        // Rows that come or go are announced once for the whole edit, not once each.
        if field.is.contains(Is::ROW)
            && (old ^ new).intersects(Shares::KEPT | Shares::AS_GIVEN)
            && !self.state.is_moving_rows
        {
            self.announce_length(parent);
        }
        is_affected.then_some(parent)
    }

    /// Schedules the readers of a list's length, if that has changed.
    pub(in crate::engine) fn announce_length(&mut self, list: Loc) {
        let counts = [Shares::KEPT, Shares::AS_GIVEN].map(|share| self.group(list).tally.count(share) as u32);
        if std::mem::replace(&mut self.rows_mut(list).announced, counts) != counts {
            self.notify_readers(list, Extent::Length);
        }
    }

    #[inline]
    fn leaf_shares(&self, at: Loc, field: &FieldPlan) -> Shares {
        let cell = self.cell(at);
        let (value, is_computed) = (cell.entry.best(), field.is.contains(Is::COMPUTED));
        let is_dirty = self.state.is_live
            && !is_computed
            && (value != cell.initial.best() || cell.entry.is_faulty() != cell.initial.is_faulty());
        let mut shares = self.common_shares(at, field) | Shares::DIRTY.when(is_dirty);
        if !cell.is_active() {
            return shares;
        }
        if is_computed {
            shares |= Shares::AWAITED.when(cell.flags.contains(Flags::AWAITED))
                | Shares::LOST.when(cell.flags.contains(Flags::LOST));
        }
        // The form's own object is never absent, so it has no use for the rest.
        if !field.is.intersects(Is::NESTED | Is::ROW) {
            return shares;
        }
        // An object must not pass as absent only because a computed value in it has not come.
        if !value.is_blank() || cell.entry.is_faulty() || shares.intersects(Shares::AWAITED | Shares::LOST) {
            let is_default = is_computed || field.is.contains(Is::DEFAULTED) && *value == field.more.traits.default;
            return shares | Shares::FILLED | Shares::KEPT | Shares::CUSTOM.when(!is_default);
        }
        let is_required = field.is.contains(Is::REQUIRED);
        let is_kept = match value.is_absent() {
            true => field.parent.is_some_and(|list| {
                self.plan[list].kind == Kind::List && self.plan[list].normalization == Normalization::None
            }),
            false => !field.is.contains(Is::DROPPED_WHEN_BLANK),
        };
        shares | Shares::MISSING.when(is_required) | Shares::KEPT.when(is_kept || is_required)
    }

    #[inline(never)]
    fn container_shares(&mut self, at: Loc, field: &FieldPlan) -> Shares {
        let (cell, group) = (self.cell(at), self.group(at));
        let (entry, inside) = (&cell.entry, group.tally.any());
        let is_given = !entry.best().is_absent();
        let holds_more = more_than_fields(entry).is_some();
        let is_closed = holds_more && entry.value.as_map().is_none();
        let (is_absent, is_custom, is_dirty) = if field.kind == Kind::Object {
            let has_blanks_only = !holds_more && !inside.contains(Shares::FILLED);
            let is_custom = holds_more || inside.contains(Shares::CUSTOM);
            let is_absent = match field.is.contains(Is::ROW) {
                _ if has_blanks_only && field.is.contains(Is::DROPPED_WHEN_EMPTY) => true,
                true => false,
                false => self.is_unfilled_object(at) && !(is_given && self.is_required(at)),
            };
            (is_absent, is_custom, more_than_fields(entry) != more_than_fields(&cell.initial))
        } else {
            let is_empty = !holds_more && !inside.contains(Shares::KEPT);
            let is_absent =
                is_empty && field.parent.is_some() && (!is_given || field.is.contains(Is::DROPPED_WHEN_EMPTY));
            let is_default = is_empty && field.is.contains(Is::DEFAULTED) && field.more.traits.default.is_empty();
            let is_rearranged = group.rows.as_ref().is_some_and(|rows| rows.is_rearranged);
            (is_absent, !is_default, is_rearranged || !entry.holds_the_same(&cell.initial))
        };
        let is_missing = is_absent || field.kind == Kind::List && !holds_more && !inside.contains(Shares::KEPT);
        let present = Shares::FILLED | Shares::KEPT | Shares::CUSTOM.when(is_custom);
        let presence = present.when(!is_absent) | Shares::MISSING.when(is_missing && field.is.contains(Is::REQUIRED));
        let shares = self.common_shares(at, field)
            | inside & Shares::INHERITED
            | Shares::DIRTY.when(is_dirty && self.state.is_live)
            | presence.when(cell.is_active());
        // In a live instance, a required object's required fields report in its place.
        let defers = is_absent
            && self.state.is_live
            && inside.contains(Shares::MISSING)
            && !field.is.contains(Is::ROW)
            && self.is_required(at);
        self.set_presence(at, is_absent, field.kind == Kind::Object && (is_closed || is_absent && !defers));
        shares
    }

    /// Whether it has only blanks, or lacks a required field and has only defaults.
    fn is_unfilled_object(&self, at: Loc) -> bool {
        let inside = self.group(at).tally.any();
        more_than_fields(&self.cell(at).entry).is_none()
            && (!inside.contains(Shares::FILLED)
                || inside.contains(Shares::MISSING) && !inside.contains(Shares::CUSTOM))
    }

    /// Whether the field is an object that was given with nothing of its own in it.
    pub(super) fn is_there_only_if_required(&self, at: Loc) -> bool {
        let field = &self.plan[at.field];
        field.kind == Kind::Object
            && !field.is.contains(Is::ROW)
            && !self.cell(at).entry.best().is_absent()
            && self.is_unfilled_object(at)
    }

    fn set_presence(&mut self, at: Loc, is_absent: bool, is_closed: bool) {
        let flags = &mut self.cell_mut(at).flags;
        let before = *flags;
        flags.set(Flags::ABSENT, is_absent);
        flags.set(Flags::CLOSED, is_closed);
        let flipped = before ^ *flags;
        if !flipped.is_empty() {
            self.notify_readers(at, Extent::Length);
        }
        if flipped.contains(Flags::CLOSED) {
            self.descendants(at).into_iter().for_each(|inner| self.schedule(inner.frame, self.plan[inner.field].own));
        }
    }

    #[inline(always)]
    fn found(&self, at: Loc, cell: &Cell) -> Shares {
        let counted =
            cell.findings.iter().enumerate().fold(0, |bits, (bit, count)| bits | u16::from(*count > 0) << bit);
        let is_hosts = cell.flags.contains(Flags::HOST_ISSUES) && cell.is_active();
        Shares::from_bits_retain(counted) | if is_hosts { self.found_by_host(at) } else { Shares::empty() }
    }

    #[cold]
    fn found_by_host(&self, at: Loc) -> Shares {
        Shares::NOTED
            | Shares::INVALID
                .when(self.state.host_issues.get(&at).is_some_and(|issues| issues.iter().any(Issue::is_error)))
    }

    #[inline(always)]
    fn common_shares(&self, at: Loc, field: &FieldPlan) -> Shares {
        let cell = self.cell(at);
        let mut shares = self.found(at, cell);
        if !cell.is_active() {
            shares |= Shares::INACTIVE | Shares::HIDDEN.when(cell.visibility == Visibility::Hidden);
            shares |= Shares::AS_GIVEN.when(self.is_disabled_row_of_hosts(at, field));
        }
        if field.is.contains(Is::GATED) { shares | self.undecided(at) } else { shares }
    }

    /// What the conditions on the field itself leave open.
    pub(super) fn undecided(&self, at: Loc) -> Shares {
        let statuses = self.plan[at.field].more.gates.iter().map(|(gate, _)| self.gate(at.frame, *gate).status);
        statuses.map(Shares::of_condition).collect()
    }

    fn is_disabled_row_of_hosts(&self, at: Loc, field: &FieldPlan) -> bool {
        let cell = self.cell(at);
        field.is.contains(Is::ROW)
            && cell.visibility == Visibility::Disabled
            && self.frame(at.frame).is_initial
            && (!cell.initial.value.is_absent() || field.kind == Kind::Object && !cell.initial.is_faulty())
    }

    /// Whether the field is required now.
    pub(in crate::engine) fn is_required(&self, at: Loc) -> bool {
        let field = &self.plan[at.field];
        field.is.contains(Is::REQUIRED)
            || field.more.required_gate.is_some_and(|gate| self.gate(at.frame, gate).holds == Some(true))
    }
}

/// What a container holds that the fields inside do not show: null, a value of the wrong type, or undeclared keys.
#[inline]
fn more_than_fields(entry: &Entry) -> Option<&Value> {
    Some(entry.best()).filter(|value| entry.is_faulty() || !matches!(value, Value::Absent | Value::Bool(_)))
}

//! Working out a field's facts from its cell, its gates and its tally. The settler keeps them, and the recount
//! compares them.

use super::{Reader, View};
use crate::engine::steps::OpenAspects;
use crate::engine::tree::{Cell, Facts, Flags, Life, Loc, Mode};
use crate::plan::{FieldPlan, Is};
use crate::spec::Visibility;
use crate::value::{Kind, List, Map, Value};

/// What a container holds, as far as the one around it cares.
struct Holding {
    is_absent: bool,
    is_custom: bool,
    is_dirty: bool,
}

impl Reader<'_> {
    /// The facts that the field has now and, for a container, its [`Flags::PRESENCE`] if that needs working out.
    #[inline(always)]
    pub(in crate::engine) fn facts(&self, at: Loc) -> (Facts, Option<Flags>) {
        let field = &self.plan[at.field];
        if !self.tree.frame(at.frame).is_in_play() {
            (self.facts_out_of_play(at), None)
        } else if !field.is_container() {
            (self.facts_of_leaf(at, field), None)
        } else if at == Loc::ROOT && field.kind == Kind::Object && self.tree.cell(at).is_ordinary_root() {
            (self.tree.cell(at).found() | self.tree.tally(at).any() & Facts::INHERITED, None)
        } else {
            let (facts, presence) = self.facts_of_container(at, field);
            (facts, Some(presence))
        }
    }

    #[inline(always)]
    fn facts_of_leaf(&self, at: Loc, field: &FieldPlan) -> Facts {
        let cell = self.tree.cell(at);
        let is_computed = field.is(Is::COMPUTED);
        let is_dirty = self.tree.mode == Mode::Live && !is_computed && !cell.entry.holds_the_same(&cell.initial);
        let mut facts = self.common_facts(at, field, cell) | Facts::DIRTY.when(is_dirty);
        if field.is(Is::SECTION) {
            // It shows nothing of its own, so a step or a section around it is shown only for what is in it.
            return facts | Facts::HIDDEN | Facts::INACTIVE;
        }
        if !cell.is_active() {
            return facts;
        }
        if is_computed {
            facts |= Facts::VALUE_PENDING.when(cell.flags.contains(Flags::VALUE_PENDING))
                | Facts::VALUE_FAILED.when(cell.flags.contains(Flags::VALUE_FAILED));
        }
        // The form's own object is never absent, so it has no use for the rest.
        if !field.is(Is::NESTED | Is::ROW) {
            return facts;
        }
        let value = &cell.entry.value;
        // An object must not pass as absent only because a computed value in it has not come.
        if !field.is_blank(value) || cell.entry.is_faulty() || facts.open_value().is_some() {
            let is_default = is_computed || self.is_default(at, value);
            return facts | Facts::FILLED | Facts::KEPT | Facts::CUSTOM.when(!is_default);
        }
        let is_required = field.is(Is::REQUIRED);
        let is_kept = !value.is_absent() && !field.is(Is::DROPPED_WHEN_BLANK);
        facts | Facts::MISSING.when(is_required) | Facts::KEPT.when(is_kept || is_required)
    }

    #[inline(never)]
    fn facts_of_container(&self, at: Loc, field: &FieldPlan) -> (Facts, Flags) {
        let cell = self.tree.cell(at);
        let inside = self.tree.tally(at).any();
        let is_object = field.kind == Kind::Object;
        let is_live = self.tree.mode == Mode::Live;
        let Holding { is_absent, is_custom, is_dirty } =
            if is_object { self.holding_of_object(at, field, inside) } else { self.holding_of_rows(at, field, inside) };
        let holds_more = cell.entry.beyond_fields().is_some();
        let is_missing = is_absent || field.kind == Kind::List && !holds_more && !inside.contains(Facts::KEPT);
        let present = Facts::FILLED | Facts::KEPT | Facts::CUSTOM.when(is_custom);
        let presence = present.when(!is_absent) | Facts::MISSING.when(is_missing && field.is(Is::REQUIRED));
        let facts = self.common_facts(at, field, cell)
            | inside & Facts::INHERITED
            | Facts::DIRTY.when(is_dirty && is_live)
            | presence.when(cell.is_active());
        // In a live instance, a required object's required fields report in its place.
        let defers =
            is_absent && is_live && inside.contains(Facts::MISSING) && !field.is(Is::ROW) && self.is_required(at);
        let is_null_or_mistyped = holds_more && cell.entry.value.as_map().is_none();
        let mut flags = Flags::empty();
        flags.set(Flags::ABSENT, is_absent);
        flags.set(Flags::CLOSED, is_object && (is_null_or_mistyped || is_absent && !defers));
        (facts, flags)
    }

    fn holding_of_object(&self, at: Loc, field: &FieldPlan, inside: Facts) -> Holding {
        let Cell { entry, initial, .. } = self.tree.cell(at);
        let holds_more = entry.beyond_fields().is_some();
        let is_absent = if field.is(Is::DROPPED_WHEN_EMPTY) && !holds_more && !inside.contains(Facts::FILLED) {
            true
        } else {
            !field.is(Is::ROW) && self.is_unfilled_object(at) && (entry.is_absent() || !self.is_required(at))
        };
        Holding {
            is_absent,
            is_custom: if holds_more { !self.is_default(at, &entry.value) } else { inside.contains(Facts::CUSTOM) },
            is_dirty: entry.beyond_fields() != initial.beyond_fields(),
        }
    }

    fn holding_of_rows(&self, at: Loc, field: &FieldPlan, inside: Facts) -> Holding {
        let Cell { entry, initial, .. } = self.tree.cell(at);
        let is_empty = entry.beyond_fields().is_none() && !inside.contains(Facts::KEPT);
        Holding {
            is_absent: is_empty && field.parent.is_some() && (entry.is_absent() || field.is(Is::DROPPED_WHEN_EMPTY)),
            is_custom: !self.has_default_rows(at, field),
            is_dirty: self.tree.rows(at).is_some_and(|rows| rows.is_rearranged) || !entry.holds_the_same(initial),
        }
    }

    fn has_default_rows(&self, at: Loc, field: &FieldPlan) -> bool {
        let Some(default) = self.tree.defaults().and_then(|defaults| defaults.of(at.field)) else { return false };
        let entry = &self.tree.cell(at).entry;
        if entry.beyond_fields().is_some() {
            return default.given.contains(&entry.value);
        }
        let tally = self.tree.tally(at);
        let empty: Value = if field.kind == Kind::List { List::default().into() } else { Map::default().into() };
        let is_compared = field.item().is_some_and(|row| self.plan[row].is(Is::IN_COMPARED_ROWS))
            && tally.count(Facts::FILLED) <= default.most_rows;
        tally.count(Facts::KEPT) == 0 && default.given.contains(&empty)
            || is_compared && default.given.contains(&self.value(at, View::Written))
    }

    #[inline]
    fn is_default(&self, at: Loc, value: &Value) -> bool {
        self.tree.defaults().is_some_and(|defaults| defaults.give(at.field, value))
    }

    /// Whether it has only blanks, or lacks a required field and has only defaults.
    pub(in crate::engine) fn is_unfilled_object(&self, at: Loc) -> bool {
        let inside = self.tree.tally(at).any();
        self.tree.cell(at).entry.beyond_fields().is_none()
            && (!inside.contains(Facts::FILLED) || inside.contains(Facts::MISSING) && !inside.contains(Facts::CUSTOM))
    }

    #[inline(always)]
    fn common_facts(&self, at: Loc, field: &FieldPlan, cell: &Cell) -> Facts {
        let mut facts = cell.found();
        if !cell.is_active() {
            let is_as_given = field.is(Is::ROW) && cell.visibility == Visibility::Disabled && self.was_given(at);
            facts |= Facts::INACTIVE
                | Facts::HIDDEN.when(cell.visibility == Visibility::Hidden)
                | Facts::AS_GIVEN.when(is_as_given);
        }
        if field.is(Is::GATED) { facts | self.open_conditions(at) } else { facts }
    }

    /// A shadow tells its list only that a condition in it is open, since others may depend on that. A removed row
    /// tells nothing.
    #[cold]
    fn facts_out_of_play(&self, at: Loc) -> Facts {
        let is_shadow = self.tree.frame(at.frame).life == Life::Shadow;
        let is_read = is_shadow && (!self.plan[at.field].is(Is::ROW) || self.is_in_disabled_container(at));
        let inside = if self.plan[at.field].is_container() { self.tree.tally(at).any() } else { Facts::empty() };
        ((inside | self.open_conditions(at)) & (Facts::CONDITION_PENDING | Facts::CONDITION_FAILED)).when(is_read)
    }

    /// What the conditions on the field itself leave open.
    pub(in crate::engine) fn open_conditions(&self, at: Loc) -> Facts {
        let gates = self.plan[at.field].details.gates.iter();
        gates.map(|(gate, _)| Facts::of_condition(self.tree.gate(at.frame, *gate).open)).collect()
    }

    /// What is open about a field that steps other than its own wait for.
    pub(in crate::engine) fn open_aspects(&self, at: Loc) -> OpenAspects {
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let life = self.tree.frame(at.frame).life;
        let is_read = life == Life::InPlay || life == Life::Shadow && self.is_in_disabled_container(at);
        // An object that was given with nothing of its own in it is there only if it is required.
        let may_be_there = life == Life::InPlay
            && cell.is_active()
            && field.kind == Kind::Object
            && !field.is(Is::ROW | Is::REQUIRED)
            && !cell.entry.is_absent()
            && self.is_unfilled_object(at);
        let required_gate = field.details.required_gate.filter(|_| may_be_there);
        [
            self.open_conditions(at).open_condition().filter(|_| is_read),
            required_gate.and_then(|gate| self.tree.gate(at.frame, gate).open),
        ]
    }

    /// Whether the row is one of the host's, and was not blank.
    pub(in crate::engine) fn was_given(&self, row: Loc) -> bool {
        let field = &self.plan[row.field];
        let initial = &self.tree.cell(row).initial;
        let is_blank = initial.value.is_absent() || initial.value.is_blank() && field.is(Is::DROPPED_WHEN_BLANK);
        self.tree.frame(row.frame).is_hosts() && (!is_blank || field.kind == Kind::Object && !initial.is_faulty())
    }

    pub(in crate::engine) fn is_in_disabled_container(&self, at: Loc) -> bool {
        self.tree.parent(at).is_some_and(|outer| self.tree.cell(outer).visibility == Visibility::Disabled)
    }

    /// Whether the field is required now.
    pub(in crate::engine) fn is_required(&self, at: Loc) -> bool {
        let field = &self.plan[at.field];
        let holds = |gate| self.tree.gate(at.frame, gate).holds == Some(true);
        field.is(Is::REQUIRED) || field.details.required_gate.is_some_and(holds)
    }
}

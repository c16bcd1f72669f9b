//! Putting the cells of a field together into one value, as each kind of reader must see it.

use crate::engine::storage::{Flags, FrameId, Shares};
use crate::engine::{Engine, Loc};
use crate::form::plan::{Body, Extent, FieldPlan, Input, Is};
use crate::message::Issue;
use crate::predicate::Status;
use crate::rule::Visibility;
use crate::shape::UnknownFields;
use crate::value::{Kind, Map, Text, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    /// For checks and validators: what is inactive is absent, and what is faulty stands as entered.
    Checked,
    /// For computed fields and options: what is inactive or faulty is absent.
    Functions,
    /// For conditions: what is hidden or faulty is absent, and what is disabled is as the host gave it.
    Conditions,
    /// As checked, then renamed and run through `after`.
    Submitted,
    Initial,
    /// All that is held, whatever its visibility.
    Stored,
    /// As stored, without passwords.
    Model,
    /// As stored, in the client's converters.
    Client,
    /// What the client could send to get what is stored.
    Entered,
}

/// What `after` normalizers have raised, or why one gave no value.
pub(super) type Raised = Vec<(Loc, Result<Issue, String>)>;

impl View {
    fn is_for_rules(self) -> bool {
        matches!(self, Self::Checked | Self::Functions | Self::Conditions | Self::Submitted)
    }
}

impl Engine<'_> {
    /// Whether a computed value that a rule would read is pending or has failed.
    #[inline]
    pub(in crate::engine) fn unsettled(&self, at: Loc, extent: Extent) -> Status {
        if extent == Extent::Whole { self.cell(at).shares.status_of_values() } else { Status::Valid }
    }

    #[inline]
    pub(in crate::engine) fn read_input(&mut self, frame: FrameId, input: &Input, view: View) -> Value {
        if input.ranges {
            let rows = self.frames_around(frame, self.plan[input.field].template);
            let in_play: Vec<_> = rows.into_iter().filter(|row| self.cell(self.row(*row)).is_active()).collect();
            return Value::List(
                in_play
                    .into_iter()
                    .map(|row| self.read_input(row, &Input { ranges: false, ..input.clone() }, view))
                    .collect(),
            );
        }
        let value = self.read(self.seen_from(frame, input.field), input.extent, view);
        if input.within.is_root() { value } else { value.get(&input.within).clone() }
    }

    /// The field's value, or for a rule that reads only a list's length, a list that is as long.
    #[inline]
    pub(in crate::engine) fn read(&mut self, at: Loc, extent: Extent, view: View) -> Value {
        let cell = self.cell(at);
        if extent != Extent::Length
            || self.plan[at.field].kind != Kind::List
            || !cell.is_active()
            || cell.entry.value.as_bool().is_none()
            || cell.flags.contains(Flags::ABSENT)
        {
            return self.gather(at, view);
        }
        let tally = &self.group(at).tally;
        let as_given = if view == View::Conditions { tally.count(Shares::AS_GIVEN) } else { 0 };
        let length = tally.count(Shares::KEPT) + as_given;
        let outline = self.rows_mut(at).outline.get_or_insert_default();
        outline.items_mut().resize(length, Value::Null);
        outline.clone().into()
    }

    #[inline]
    pub(in crate::engine) fn gather(&self, at: Loc, view: View) -> Value {
        self.gather_raising(at, view, &mut Raised::new())
    }

    #[inline(always)]
    pub(super) fn gather_raising(&self, at: Loc, view: View, raised: &mut Raised) -> Value {
        let (field, cell) = (&self.plan[at.field], self.cell(at));
        let is_plain =
            cell.is_active() && cell.entry.notes.is_none() && !field.is_container() && !field.is.contains(Is::RESHAPED);
        if is_plain && view.is_for_rules() && (view != View::Submitted || !cell.entry.value.is_blank()) {
            return cell.entry.value.clone();
        }
        self.gather_in_full(at, field, view, raised)
    }

    #[inline(never)]
    fn gather_in_full(&self, at: Loc, field: &FieldPlan, view: View, raised: &mut Raised) -> Value {
        let cell = self.cell(at);
        match (view, cell.visibility) {
            (View::Conditions, Visibility::Disabled) => return self.gather(at, View::Initial),
            (_, Visibility::Disabled | Visibility::Hidden) if view.is_for_rules() => return Value::Absent,
            (View::Model, _) if field.is.contains(Is::SECRET) && (!field.is_container() || cell.entry.is_faulty()) => {
                return Value::Absent;
            }
            // In a one-shot check the host has given nothing but what only it may set.
            (View::Initial, _) if !self.state.is_live => {
                return if field.is.contains(Is::READONLY) {
                    self.gather(at, View::Stored)
                } else {
                    self.defaults(field)
                };
            }
            _ => {}
        }
        let entry = if view == View::Initial { &cell.initial } else { &cell.entry };
        let value = match view {
            View::Functions | View::Conditions | View::Initial if entry.is_faulty() => Value::Absent,
            _ if entry.is_faulty() || entry.value.is_null() => entry.best().clone(),
            _ if field.is_container() && view.is_for_rules() && cell.flags.contains(Flags::ABSENT) => Value::Absent,
            _ if field.is_container() => {
                let contents = self.contents_raising(at, view, raised);
                let is_there = view.is_for_rules()
                    || !entry.value.is_absent()
                    || field.kind == Kind::Object && field.is.contains(Is::ROW);
                if is_there || !contents.is_empty() { contents } else { Value::Absent }
            }
            View::Submitted if entry.value.is_blank() && field.is.contains(Is::DROPPED_WHEN_BLANK) => Value::Absent,
            View::Submitted => {
                entry.notes.as_ref().and_then(|notes| notes.submitted.clone()).unwrap_or(entry.value.clone())
            }
            View::Client => self.encoded(at, &entry.value),
            View::Entered => self.as_entered(at),
            _ => entry.value.clone(),
        };
        let Some(after) = field.more.traits.after.as_ref().filter(|_| view == View::Submitted) else { return value };
        let mut issues = Vec::new();
        let result = after.apply(value, &mut issues);
        raised.extend(issues.into_iter().map(|issue| (at, Ok(issue))));
        result.unwrap_or_else(|cause| {
            raised.push((at, Err(cause)));
            Value::Absent
        })
    }

    /// What is inside a container, whether or not the container counts as present.
    pub(in crate::engine) fn contents(&self, at: Loc, view: View) -> Value {
        self.contents_raising(at, view, &mut Raised::new())
    }

    fn contents_raising(&self, at: Loc, view: View, raised: &mut Raised) -> Value {
        let field = &self.plan[at.field];
        if let Body::Object(members) = &field.body {
            return self.members(at, &members.sorted, view, raised).into();
        }
        let rows = self
            .group(at)
            .rows
            .as_ref()
            .map_or(&[][..], |rows| if view == View::Initial { &rows.initial } else { &rows.order });
        let rows = rows.iter().map(|row| self.row(*row)).filter(|row| {
            let cell = self.cell(*row);
            !view.is_for_rules()
                || cell.shares.contains(Shares::KEPT)
                || view == View::Conditions && cell.shares.contains(Shares::AS_GIVEN)
        });
        if field.kind == Kind::List {
            let is_hole = |value: &Value| {
                value.is_absent()
                    && matches!(view, View::Submitted | View::Initial)
                    && field.normalization != crate::Normalization::None
            };
            return Value::List(
                rows.map(|row| self.gather_raising(row, view, raised)).filter(|value| !is_hole(value)).collect(),
            );
        }
        let renames = if view == View::Submitted { &field.more.traits.rename_keys[..] } else { &[] };
        let renamed = |key: Text| renames.iter().find(|(from, _)| *from == key).map_or(key, |(_, to)| to.clone());
        Value::Map(rows.map(|row| (renamed(self.key_of(row.frame)), self.gather_raising(row, view, raised))).collect())
    }

    fn members(&self, object: Loc, sorted: &[crate::form::plan::FieldId], view: View, raised: &mut Raised) -> Map {
        let (mut entries, mut is_sorted) = (Vec::with_capacity(sorted.len()), true);
        for id in sorted {
            let (member, value) = (&self.plan[*id], self.gather_raising(object.beside(*id), view, raised));
            let is_dropped = view.is_for_rules()
                && view != View::Submitted
                && value.is_blank()
                && member.is.contains(Is::DROPPED_WHEN_BLANK);
            if !value.is_absent() && !is_dropped {
                let renamed = if view == View::Submitted && member.is.contains(Is::RESHAPED) {
                    member.more.traits.rename.as_ref()
                } else {
                    None
                };
                is_sorted &= renamed.is_none();
                entries.push((renamed.unwrap_or(&member.key).clone(), value));
            }
        }
        let (field, cell) = (&self.plan[object.field], self.cell(object));
        let entry = if view == View::Initial { &cell.initial } else { &cell.entry };
        match entry.value.as_map().filter(|_| field.more.unknown_fields == UnknownFields::Keep || !view.is_for_rules())
        {
            None if is_sorted => Map::from_sorted(entries),
            undeclared => undeclared
                .into_iter()
                .flatten()
                .map(|(key, value)| (key.clone(), value.clone()))
                .chain(entries)
                .collect(),
        }
    }

    fn defaults(&self, field: &FieldPlan) -> Value {
        if field.is.contains(Is::DEFAULTED) {
            return field.more.traits.default.clone();
        }
        let inside: Map = field
            .members()
            .iter()
            .map(|member| (self.plan[*member].key.clone(), self.defaults(&self.plan[*member])))
            .collect();
        if inside.is_empty() { Value::Absent } else { inside.into() }
    }
}

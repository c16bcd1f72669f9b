//! Spreading a value over the cells of a field and of those inside it.

use foldhash::HashMap;

use super::Mode;
use crate::Error;
use crate::engine::storage::{Entry, FrameId, Label, Notes};
use crate::engine::{Engine, Loc, View};
use crate::form::plan::{Body, Is};
use crate::input::{Normalization, flattened};
use crate::predicate::mistyped;
use crate::shape::UnknownFields;
use crate::value::{Kind, Map, Text, Value};

/// The entry of a container that is there, with an object's undeclared keys.
pub(super) fn given(undeclared: Map) -> Entry {
    Entry::of(if undeclared.is_empty() { true.into() } else { undeclared.into() })
}

impl Engine<'_> {
    #[inline]
    pub(super) fn write(&mut self, at: Loc, sent: Value, mode: Mode) -> Result<(), Error> {
        let field = &self.plan[at.field];
        let is_barred = field.is.contains(Is::READONLY) && !mode.contains(Mode::AS_HOST);
        if field.is.contains(Is::COMPUTED)
            || is_barred && (sent.is_absent() || mode.contains(Mode::PAST_READONLY))
            || sent.is_absent() && mode.contains(Mode::MERGED)
        {
            return Ok(());
        }
        if field.is_container() {
            return self.write_container(at, sent, mode);
        }
        let entry = self.intake(at, sent, mode);
        if self.frame(at.frame).is_fresh && !is_barred {
            self.cell_mut(at).entry = entry;
            return Ok(());
        }
        self.put(at, entry, mode)
    }

    fn write_container(&mut self, at: Loc, sent: Value, mut mode: Mode) -> Result<(), Error> {
        let (field, mut notes) = (&self.plan[at.field], Notes::default());
        let converters = &self.state.client.converters;
        let whole = mode
            .contains(Mode::CONVERTED)
            .then(|| converters.decode_whole(|| self.path_by_index(at), &sent, || self.gather(at, View::Stored)));
        let decoded = whole.flatten().inspect(|_| mode -= Mode::CONVERTED | Mode::MERGED).unwrap_or(Ok(sent.clone()));
        let contents = decoded.and_then(|value| {
            let value = self.clean(at, &mut notes, |cleaner| cleaner.apply_own_rules(value, field.kind));
            // What stands in for an absent or null value is the form's own, and not in the client's terms.
            mode.set(Mode::CONVERTED, mode.contains(Mode::CONVERTED) && !value.is_absent() && !value.is_null());
            let value = self.prepare(at, value, &mut notes, mode);
            let is_allowed =
                value.is_absent() || value.is_null() && field.more.traits.nullable || field.kind.read(&value).is_some();
            if is_allowed { Ok(value) } else { Err(mistyped(field.kind, &value)) }
        });
        if matches!(contents, Ok(Value::Null))
            && !mode.contains(Mode::AS_HOST)
            && let Some(readonly) = self.readonly_value_inside(at)
        {
            return if mode.contains(Mode::PAST_READONLY) { Ok(()) } else { Err(self.readonly(readonly)) };
        }
        let dropped = self.state.cleaning.dropped.len();
        let mut entry = match &contents {
            Ok(Value::Map(entries)) if field.kind == Kind::Object => self.write_object(at, entries, mode)?,
            Ok(Value::Map(entries)) => self.write_map(at, entries, mode)?,
            Ok(Value::List(items)) => self.write_list(at, items, mode)?,
            other => {
                self.clear_inside(at, mode - Mode::MERGED)?;
                other.clone().map_or_else(|issue| Entry::faulty(sent, issue), Entry::of)
            }
        };
        self.report_drops(at, dropped, contents.as_ref().ok());
        if field.is.contains(Is::DROPPED_WHEN_EMPTY) && entry.value.as_bool().is_some() && !self.state.is_live {
            let left = self.contents(at, View::Stored);
            if left.is_empty() {
                entry = Entry::default();
                self.report_dropped(at, left);
            }
        }
        if !entry.is_faulty() && (!notes.issues.is_empty() || notes.failure.is_some()) {
            entry.notes = Some(Box::new(notes));
        }
        self.put(at, entry, mode)
    }

    fn clear_inside(&mut self, at: Loc, mode: Mode) -> Result<(), Error> {
        match &self.plan[at.field].body {
            Body::Object(members) => {
                members.fields.iter().try_for_each(|member| self.write(at.beside(*member), Value::Absent, mode))
            }
            _ => self.splice(at, 0..self.order(at).len(), Vec::new(), mode),
        }
    }

    fn write_object(&mut self, at: Loc, entries: &Map, mode: Mode) -> Result<Entry, Error> {
        let field = &self.plan[at.field];
        for member in field.members() {
            self.write(at.beside(*member), entries.get(&self.plan[*member].key).clone(), mode)?;
        }
        let earlier = self.cell(at).entry.value.as_map().filter(|_| mode.contains(Mode::MERGED));
        let are_kept = field.more.unknown_fields != UnknownFields::Drop && !mode.contains(Mode::PAST_UNDECLARED);
        let undeclared =
            are_kept.then_some(entries).into_iter().flatten().filter(|(key, _)| field.member(key).is_none());
        Ok(given(earlier.into_iter().flatten().chain(undeclared).map(|(key, value)| (key.clone(), value)).collect()))
    }

    /// Rows keep their ids by position.
    fn write_list(&mut self, at: Loc, items: &[Value], mode: Mode) -> Result<Entry, Error> {
        let is_flattened = self.flattens(at, items);
        let items: Vec<_> = match is_flattened {
            true => flattened(items).collect(),
            false => items.iter().enumerate().map(|(index, item)| ((index, None), item)).collect(),
        };
        self.require_room(at, items.len())?;
        let (old, mut added) = (self.order(at).to_vec(), Vec::new());
        for (index, ((outer, inner), item)) in items.iter().enumerate() {
            match old.get(index) {
                Some(row) => self.write(self.row(*row), (*item).clone(), mode)?,
                None => {
                    let label = (is_flattened && !self.state.is_live).then_some(Label::Entered(*outer, *inner));
                    added.push(self.create_row(at, None, label, (*item).clone(), mode)?);
                }
            }
        }
        self.splice(at, old.len().min(items.len())..old.len(), added, mode)?;
        Ok(Entry::of(true.into()))
    }

    pub(super) fn flattens(&self, list: Loc, items: &[Value]) -> bool {
        let field = &self.plan[list.field];
        let has_lists = matches!(field.body, Body::Rows(item) if self.plan[item].kind == Kind::List);
        field.normalization == Normalization::Lax && !has_lists && items.iter().any(|item| item.as_list().is_some())
    }

    /// A map's entries are rows too, found again by their keys.
    fn write_map(&mut self, at: Loc, entries: &Map, mode: Mode) -> Result<Entry, Error> {
        self.require_room(at, entries.len())?;
        // A key that returns gets its initial row again, so that the map can be clean.
        let initial = self.group(at).rows.iter().flat_map(|rows| &rows.initial);
        let old: HashMap<Text, FrameId> = initial.chain(self.order(at)).map(|row| (self.key_of(*row), *row)).collect();
        let mut rows = Vec::new();
        for (key, value) in entries {
            rows.push(match old.get(key) {
                Some(row) => self.write(self.row(*row), value.clone(), mode - Mode::MERGED).map(|()| *row)?,
                None => self.create_row(at, None, Some(Label::Key(key.clone())), value.clone(), mode)?,
            });
        }
        self.splice(at, 0..self.order(at).len(), rows, mode)?;
        Ok(Entry::of(true.into()))
    }

    /// The key of a map's row.
    pub(in crate::engine) fn key_of(&self, row: FrameId) -> Text {
        if let Some(Label::Key(key)) = self.frame(row).label.as_deref() { key.clone() } else { Text::default() }
    }

    /// Giving a field a value opens the containers around it, whatever they held.
    #[inline]
    pub(super) fn open_containers_around(&mut self, mut at: Loc, mode: Mode) -> Result<(), Error> {
        while let Some(outer) = self.parent(at) {
            let entry = &self.cell(outer).entry;
            let is_open = entry.notes.is_none() && entry.is_given();
            if !is_open && !self.is_ungiven_object(outer) || mode.contains(Mode::AS_HOST) {
                self.open_container(outer, mode)?;
            }
            at = outer;
        }
        Ok(())
    }

    /// Such an object is there only through its fields, so typing in one and clearing it does not meet `required`.
    fn is_ungiven_object(&self, at: Loc) -> bool {
        let (field, cell) = (&self.plan[at.field], self.cell(at));
        let is_absent = |entry: &Entry| entry.notes.is_none() && entry.value.is_absent();
        field.kind == Kind::Object && !field.is.contains(Is::ROW) && is_absent(&cell.entry) && is_absent(&cell.initial)
    }

    #[cold]
    fn open_container(&mut self, at: Loc, mode: Mode) -> Result<(), Error> {
        let opened = |entry: &Entry| given(entry.value.as_map().cloned().unwrap_or_default());
        if mode.contains(Mode::AS_HOST) {
            self.state.journal.partly_hosts.push((at, opened(&self.cell(at).initial)));
        }
        self.put(at, opened(&self.cell(at).entry), mode)
    }
}

//! Spreading a value over the cells of an object, a list or a map.

use foldhash::HashMap;

use super::{How, Omitted, Source, Writer};
use crate::Error;
use crate::engine::read::View;
use crate::engine::tree::{Entry, FrameId, Label, Loc, Notes};
use crate::expr::mistyped;
use crate::input::{Normalization, flattened};
use crate::message::Issue;
use crate::plan::Is;
use crate::spec::UnknownFields;
use crate::value::{Kind, Map, Path, Text, Value};

impl Writer<'_> {
    pub(super) fn write_container(&mut self, at: Loc, sent: Value, mut how: How) -> Result<(), Error> {
        let omitted = how.omitted;
        let mut notes = Notes::default();
        let contents =
            self.decode_whole(at, &sent, &mut how).and_then(|value| self.contents(at, value, &mut notes, how));
        let is_absent = matches!(contents, Ok(Value::Absent));
        match omitted {
            Omitted::Defaulted if is_absent && self.plan[at.field].is(Is::DEFAULTED) => {
                let declared = self.declared_default(at);
                let log = self.log.take();
                let contents = self.contents(at, declared.clone(), &mut notes, how.unconverted());
                let result = self.write_contents(at, declared, contents, notes, how.unconverted());
                self.log = log;
                result
            }
            Omitted::KeepsDefault if is_absent && !notes.says_more_than_entered() => Ok(()),
            _ => self.write_contents(at, sent, contents, notes, how),
        }
    }

    /// Applies a codec that is meant for the container as a whole, and says in `how` what that leaves to do inside.
    fn decode_whole(&self, at: Loc, sent: &Value, how: &mut How) -> Result<Value, Issue> {
        let mut value = sent.clone();
        let converters = &self.session.client.converters;
        let previous = || self.reader().value(at, View::Stored);
        if how.is_converted
            && let Some(decoded) = converters.decode_whole(|| self.tree.path_for_codecs(at), sent, previous)
        {
            *how = how.replacing().unconverted();
            value = decoded?;
        }
        // What stands in for an absent or null value is the form's own, and not in the client's terms.
        how.is_converted &= !value.is_absent() && !value.is_null();
        Ok(value)
    }

    /// The container's own cleaning. The fields inside are cleaned as they are written.
    fn contents(&mut self, at: Loc, value: Value, notes: &mut Notes, how: How) -> Result<Value, Issue> {
        let field = &self.plan[at.field];
        let value = self.clean(at, notes, |cleaner| cleaner.apply_own_rules(value, field.kind));
        let value = self.prepare(at, value, notes, how);
        let is_allowed = value.is_absent() || value.is_null() && field.details.spec.nullable;
        if is_allowed || field.kind.read(&value).is_some() { Ok(value) } else { Err(mistyped(field.kind, &value)) }
    }

    fn write_contents(
        &mut self,
        at: Loc,
        sent: Value,
        contents: Result<Value, Issue>,
        notes: Notes,
        how: How,
    ) -> Result<(), Error> {
        if matches!(contents, Ok(Value::Null))
            && !how.may_set_readonly()
            && let Some(readonly) = self.readonly_value_inside(at)
        {
            return if how.passes_over_readonly() { Ok(()) } else { Err(self.readonly(readonly)) };
        }
        let earlier_drops = self.count_of_drops();
        let mut entry = match &contents {
            Ok(Value::Map(entries)) if self.plan[at.field].kind == Kind::Object => {
                self.write_object(at, entries, how)?
            }
            Ok(Value::Map(entries)) => self.write_map(at, entries, how)?,
            Ok(Value::List(items)) => self.write_list(at, items, how)?,
            Ok(absent_or_null) => self.clear_inside(at, how).map(|()| Entry::of(absent_or_null.clone()))?,
            Err(issue) => self.clear_inside(at, how).map(|()| Entry::faulty(sent, issue.clone()))?,
        };
        self.log_drops_inside(at, earlier_drops, contents.as_ref().ok());
        self.log_if_emptied(at, &mut entry);
        if !entry.is_faulty() && notes.says_more_than_entered() {
            entry.notes = Some(Box::new(notes));
        }
        self.put(at, entry, how)
    }

    fn clear_inside(&mut self, at: Loc, how: How) -> Result<(), Error> {
        let field = &self.plan[at.field];
        for member in field.members() {
            self.write(at.beside(*member), Value::Absent, how.replacing())?;
        }
        if field.item().is_some() {
            self.splice(at, 0..self.tree.order(at).len(), &[], how)?;
        }
        Ok(())
    }

    fn write_object(&mut self, at: Loc, entries: &Map, how: How) -> Result<Entry, Error> {
        let field = &self.plan[at.field];
        let mut declared = 0;
        for member in field.members() {
            let value = entries.get(&self.plan[*member].key);
            declared += usize::from(!value.is_absent());
            self.write(at.beside(*member), value.clone(), how)?;
        }
        let has_undeclared = entries.len() > declared;
        let are_kept = field.details.unknown_fields != UnknownFields::Drop && how.source != Source::Overlay;
        if has_undeclared && !are_kept {
            self.log_dropped_key();
        }
        let earlier = self.tree.cell(at).entry.value.as_map().filter(|_| how.keeps_omitted());
        let added = Some(entries).filter(|_| has_undeclared && are_kept);
        if earlier.is_none() && added.is_none() {
            return Ok(Entry::GIVEN);
        }
        let added = added.into_iter().flatten().filter(|(key, _)| field.member(key).is_none());
        Ok(Entry::given(earlier.into_iter().flatten().chain(added).map(|(key, value)| (key.clone(), value)).collect()))
    }

    /// Rows keep their ids by position.
    fn write_list(&mut self, at: Loc, items: &[Value], how: How) -> Result<Entry, Error> {
        let items: Vec<(Option<Path>, &Value)> = if self.flattens(at, items) {
            // Whoever sent the list finds its issues by the positions that they sent. Nobody sees the host's.
            let is_sent = matches!(how.source, Source::Person | Source::Record);
            flattened(items).into_iter().map(|(position, item)| (is_sent.then_some(position), item)).collect()
        } else {
            items.iter().map(|item| (None, item)).collect()
        };
        let count = items.len();
        self.require_room(at, count)?;
        let old = self.tree.order(at).to_vec();
        let mut added = Vec::new();
        for (index, (position, item)) in items.into_iter().enumerate() {
            if let Some(&row) = old.get(index) {
                self.tree.set_entered_position(row, position);
                self.write(self.tree.row(row), item.clone(), how)?;
            } else {
                let row = self.new_row(at, None)?;
                self.tree.set_entered_position(row, position);
                self.fill_row(row, item.clone(), how)?;
                added.push(row);
            }
        }
        self.splice(at, old.len().min(count)..old.len(), &added, how)?;
        Ok(Entry::GIVEN)
    }

    /// Whether a lax list has lists among these items, where it declares none.
    pub(super) fn flattens(&self, list: Loc, items: &[Value]) -> bool {
        let field = &self.plan[list.field];
        let item = field.item().map(|item| &self.plan[item]);
        let declares_lists = item.is_some_and(|item| item.kind == Kind::List || item.is(Is::MULTIPLE));
        field.normalization == Normalization::Lax
            && !declares_lists
            && items.iter().any(|item| item.as_list().is_some())
    }

    /// A map's entries are rows too, found again by their keys.
    fn write_map(&mut self, at: Loc, entries: &Map, how: How) -> Result<Entry, Error> {
        self.require_room(at, entries.len())?;
        // A key that returns gets its initial row again, so that the map can be clean.
        let known = self.tree.initial_rows(at).iter().chain(self.tree.order(at));
        let known: HashMap<Text, FrameId> = known.map(|row| (self.tree.key_of(*row), *row)).collect();
        let mut rows = Vec::new();
        for (key, value) in entries {
            if let Some(&row) = known.get(key) {
                self.write(self.tree.row(row), value.clone(), how.replacing())?;
                rows.push(row);
            } else {
                let row = self.new_row(at, None)?;
                self.tree.frame_mut(row).label = Some(Box::new(Label::Key(key.clone())));
                self.fill_row(row, value.clone(), how)?;
                rows.push(row);
            }
        }
        self.splice(at, 0..self.tree.order(at).len(), &rows, how)?;
        Ok(Entry::GIVEN)
    }

    /// Giving a field a value opens the containers around it, whatever they held.
    #[inline(always)]
    pub(super) fn open_containers_around(&mut self, mut at: Loc, how: How) -> Result<(), Error> {
        while let Some(outer) = self.tree.parent(at) {
            let entry = &self.tree.cell(outer).entry;
            let is_open = entry.notes.is_none() && entry.is_given();
            if how.source == Source::Host || !is_open && !self.is_ungiven_object(outer) {
                self.open_container(outer, how)?;
            }
            at = outer;
        }
        Ok(())
    }

    /// Such an object is there only through its fields, so typing in one and clearing it does not meet `required`.
    fn is_ungiven_object(&self, at: Loc) -> bool {
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let is_ungiven = |entry: &Entry| entry.notes.is_none() && entry.value.is_absent();
        field.kind == Kind::Object && !field.is(Is::ROW) && is_ungiven(&cell.entry) && is_ungiven(&cell.initial)
    }

    #[cold]
    fn open_container(&mut self, at: Loc, how: How) -> Result<(), Error> {
        let cell = self.tree.cell(at);
        if how.source == Source::Host {
            self.journal.partly_hosts.push((at, Entry::given(cell.initial.undeclared())));
        }
        self.put(at, Entry::given(cell.entry.undeclared()), how)
    }
}

//! From what was sent to an entry: decoding, normalization, normalizers, null, the type, and the default.

use super::{How, Omitted, Source, Writer};
use crate::Error;
use crate::engine::tree::{Entry, Loc, Notes};
use crate::expr::mistyped;
use crate::input::{Cleaner, Converters, is_blank, is_tidy};
use crate::message::Issue;
use crate::plan::{Body, FieldPlan, Is};
use crate::spec::Choice;
use crate::value::{Kind, Value};

impl Writer<'_> {
    /// Whether the value is text that would come through as it is.
    #[inline(always)]
    pub(super) fn is_clean(&self, at: Loc, sent: &Value) -> bool {
        !self.has_codecs() && needs_no_cleaning(&self.plan[at.field], sent)
    }

    #[inline]
    pub(super) fn has_codecs(&self) -> bool {
        matches!(self.session.client.converters, Converters::Group(_))
    }

    /// The entry for a field with none declared inside, or `None` if the field is to keep its default.
    #[inline(never)]
    pub(super) fn intake(&mut self, at: Loc, sent: Value, how: How) -> Result<Option<Entry>, Error> {
        let most = self.plan.limits.rows;
        if self.plan[at.field].each(&sent).len() > most.max(1) {
            return Err(Error::limit(format_args!("`{}`", self.tree.path_by_id(at)), most, "items"));
        }
        let entry = self.clean_entry(at, sent, how);
        if !entry.is_absent() {
            return Ok(Some(entry));
        }
        Ok(match how.omitted {
            Omitted::Defaulted if self.plan[at.field].is(Is::DEFAULTED) => Some(self.default_entry(at, entry)),
            Omitted::KeepsDefault if !entry.has_raised() && !self.tree.cell(at).entry.is_absent() => None,
            _ => Some(entry),
        })
    }

    /// What normalizers have raised on the way to `absent` stays.
    fn default_entry(&mut self, at: Loc, absent: Entry) -> Entry {
        let declared = self.declared_default(at);
        let log = self.log.take();
        let mut entry = self.clean_entry(at, declared, How::OPENING);
        self.log = log;
        if entry.is_faulty() {
            return entry;
        }
        let mut notes = entry.notes.take().unwrap_or_default();
        if let Some(earlier) = absent.notes {
            notes.issues.splice(0..0, earlier.issues);
            notes.failure = earlier.failure.or(notes.failure);
        }
        // Nobody has entered it.
        notes.entered = Value::Absent;
        entry.notes = notes.says_more_than_entered().then_some(notes);
        entry
    }

    pub(super) fn declared_default(&self, at: Loc) -> Value {
        let default = self.tree.defaults().and_then(|defaults| defaults.of(at.field));
        default.map(|default| default.declared.clone()).unwrap_or_default()
    }

    fn clean_entry(&mut self, at: Loc, sent: Value, how: How) -> Entry {
        let field = &self.plan[at.field];
        let how = if self.is_hosts_text(at, &sent, how) { how.unconverted() } else { how };
        let mut notes = Notes { is_converted: how.is_converted, ..Notes::default() };
        let value = match self.clean_value(at, &sent, &mut notes, how) {
            Ok(value) => value,
            Err(issue) => return Entry::faulty(sent, issue),
        };
        // Where changes are reported, what was entered is needed only to place issues and to spell a pick.
        let needs_entered = self.log.is_none() || field.kind.is_untyped() || field.details.options_rule.is_some();
        // What a client says of a file beside its id counts for nothing.
        let needs_entered = needs_entered && !field.is(Is::FILE);
        let differs = needs_entered && !sent.is_absent() && !value.is_identical(&sent);
        if !differs && !notes.says_more_than_entered() {
            return Entry::of(value);
        }
        Entry { value, notes: Some(Box::new(Notes { entered: sent, ..notes })) }
    }

    /// Whether a client has sent the host's own value back. Read as typed text, it would lose its blanks.
    fn is_hosts_text(&self, at: Loc, sent: &Value, how: How) -> bool {
        matches!(self.session.client.converters, Converters::Text(_))
            && how.source != Source::Record
            && sent.is_identical(&self.tree.cell(at).initial.value)
    }

    fn clean_value(&mut self, at: Loc, sent: &Value, notes: &mut Notes, how: How) -> Result<Value, Issue> {
        let field = &self.plan[at.field];
        if field.is(Is::FILE) {
            return self.clean_files(at, sent, how);
        }
        if field.is(Is::MULTIPLE) {
            return self.clean_set(at, sent, notes, how);
        }
        let mut value = if how.is_converted { self.decode(at, sent, how)? } else { sent.clone() };
        notes.decoded = value.clone();
        // Each alternative cleans the value in its own way.
        let is_cleaned_later =
            field.kind == Kind::OneOf && (field.is(Is::SECRET) || !value.as_str().is_some_and(is_blank));
        if !is_cleaned_later {
            value = self.clean(at, notes, |cleaner| cleaner.clean(value, field.kind));
        }
        value = self.prepare(at, value, notes, how);
        if value.is_absent() || value.is_null() && field.details.spec.nullable {
            return Ok(value);
        }
        let typed = match &field.body {
            Body::Alternatives(plans) => self.choose_alternative(at, plans, &value, notes, how)?,
            _ => field.kind.read(&value).ok_or_else(|| mistyped(field.kind, &value))?,
        };
        let spelt = field
            .fixed_options()
            .and_then(|choices| Choice::spelling(choices, field.normalization, &notes.decoded, &typed));
        Ok(spelt.cloned().unwrap_or(typed))
    }

    fn decode(&self, at: Loc, sent: &Value, how: How) -> Result<Value, Issue> {
        let cell = self.tree.cell(at);
        let path = || self.tree.path_for_codecs(at);
        let decoded = self.session.client.converters.decode(self.plan[at.field].kind, path, sent, &cell.entry.value)?;
        // Blank text is absent, but the host's own `""` is shown as blank text too, and must come back as itself.
        let is_hosts_blank = how.source != Source::Record && cell.initial.value.as_str() == Some("");
        Ok(if is_hosts_blank && decoded.is_absent() && !sent.is_absent() { "".into() } else { decoded })
    }

    /// Runs normalization, and logs its changes.
    pub(super) fn clean(&mut self, at: Loc, notes: &mut Notes, run: impl FnOnce(&mut Cleaner<'_>) -> Value) -> Value {
        let field = &self.plan[at.field];
        let mut cleaner = Cleaner {
            mode: field.normalization,
            // A rule for a whole object would be handed the password in it.
            own_rules: if field.is(Is::SECRET) { &[] } else { &self.plan.normalization_rules },
            changes: self.log.is_some().then(Vec::new),
            fault: None,
        };
        let value = run(&mut cleaner);
        notes.failure = cleaner.fault.map(Into::into).or(notes.failure.take());
        self.log_changes(at, cleaner.changes.into_iter().flatten());
        value
    }

    /// Applies the field's `before` and `null_as`, and a lax container's dropping of what is empty.
    pub(super) fn prepare(&mut self, at: Loc, value: Value, notes: &mut Notes, how: How) -> Value {
        let field = &self.plan[at.field];
        let spec = &field.details.spec;
        let value = self.run_before(at, value, notes);
        if value.is_null() && !spec.null_as.is_absent() {
            return spec.null_as.clone();
        }
        // Where what is omitted stays, `{}` does not make an object empty.
        let omits_all = how.keeps_omitted() && field.kind == Kind::Object && value.as_map().is_some();
        if omits_all { value } else { self.unless_dropped(at, value) }
    }

    pub(super) fn run_before(&self, at: Loc, value: Value, notes: &mut Notes) -> Value {
        let before = &self.plan[at.field].details.spec.before;
        if before.is_empty() {
            return value;
        }
        match self.reader().normalized(before, value.clone(), &mut notes.issues) {
            Ok(normalized) if !normalized.nests_past(self.plan.limits.depth) => return normalized,
            Ok(_) => notes.failure = Some("a normalizer's result nests too deep".into()),
            Err(cause) => notes.failure = Some(cause.into()),
        }
        value
    }

    /// Absent in place of an empty value that a lax container drops.
    pub(super) fn unless_dropped(&mut self, at: Loc, value: Value) -> Value {
        if self.plan[at.field].is(Is::DROPPED_WHEN_EMPTY) && value.is_empty() && !value.is_absent() {
            self.log_dropped(at, value);
            return Value::Absent;
        }
        value
    }
}

#[inline(always)]
pub(super) fn needs_no_cleaning(field: &FieldPlan, value: &Value) -> bool {
    field.is(Is::PLAIN_TEXT) && value.as_str().is_some_and(is_tidy)
}

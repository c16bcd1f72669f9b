//! From what was sent to an entry: decoding, normalization, normalizers, null and the type.

use super::{Mode, Record};
use crate::engine::storage::{Entry, Notes};
use crate::engine::{Engine, Loc, State, View};
use crate::form::plan::{Body, FieldPlan, Is, Plan};
use crate::input::{Change, Cleaner, Converters, is_tidy};
use crate::message::Issue;
use crate::predicate::{found, mistyped};
use crate::value::{Kind, Value};

impl Engine<'_> {
    /// The entry for a field with none declared inside.
    #[inline]
    pub(super) fn intake(&mut self, at: Loc, sent: Value, mode: Mode) -> Entry {
        if self.is_clean(at, &sent) { Entry::of(sent) } else { self.intake_in_full(at, sent, mode) }
    }

    /// Whether the value is text that would come through as it is.
    #[inline(always)]
    pub(super) fn is_clean(&self, at: Loc, sent: &Value) -> bool {
        let has_no_codecs = !matches!(self.state.client.converters, Converters::Group(_));
        has_no_codecs && self.plan[at.field].is.contains(Is::PLAIN_TEXT) && sent.as_str().is_some_and(is_tidy)
    }

    #[inline(never)]
    fn intake_in_full(&mut self, at: Loc, sent: Value, mode: Mode) -> Entry {
        let field = &self.plan[at.field];
        let mut notes = Notes { is_converted: mode.contains(Mode::CONVERTED), ..Notes::default() };
        let decoded = match notes.is_converted {
            true => self.state.client.converters.decode(
                field.kind,
                || self.path_by_index(at),
                &sent,
                &self.cell(at).entry.value,
            ),
            false => Ok(sent.clone()),
        };
        let mut is_default = false;
        let clean = decoded.and_then(|value| {
            notes.decoded = value.clone();
            // Each alternative cleans the value in its own way.
            let is_cleaned_later = field.kind == Kind::OneOf
                && (field.is.contains(Is::SECRET) || value.as_str().is_none_or(|text| !text.trim().is_empty()));
            let value = if is_cleaned_later {
                value
            } else {
                self.clean(at, &mut notes, |cleaner| cleaner.clean(value, field.kind))
            };
            let mut value = self.prepare(at, value, &mut notes, mode - Mode::WITH_DEFAULTS);
            if value.is_absent() && mode.contains(Mode::WITH_DEFAULTS) && field.is.contains(Is::DEFAULTED) {
                (value, is_default) = (field.more.traits.default.clone(), true);
                notes.decoded = value.clone();
            }
            match &field.body {
                _ if value.is_absent() || value.is_null() && field.more.traits.nullable => Ok(value),
                Body::Alternatives(plans) => self.first_alternative(at, plans, &value, &mut notes, mode),
                _ => field.kind.read(&value).ok_or_else(|| mistyped(field.kind, &value)),
            }
        });
        let is_plain = notes.issues.is_empty() && notes.failure.is_none() && notes.submitted.is_none();
        // A one-shot check needs what was entered only to place the issues inside a value.
        let is_entered_kept = self.state.is_live || matches!(field.kind, Kind::Any | Kind::OneOf);
        // What a default has replaced would not give the default if it were sent again.
        let sent = if is_default { Value::Absent } else { sent };
        match clean {
            Err(issue) => Entry::faulty(sent, issue),
            Ok(value) if is_plain && (!is_entered_kept || sent.is_absent() || value.is_identical(&sent)) => {
                Entry::of(value)
            }
            Ok(value) => Entry { value, notes: Some(Box::new(Notes { entered: sent, ..notes })) },
        }
    }

    /// Runs normalization, and keeps its changes for a one-shot check's report.
    pub(super) fn clean(&mut self, at: Loc, notes: &mut Notes, run: impl FnOnce(&mut Cleaner<'_>) -> Value) -> Value {
        let (field, changes) = (&self.plan[at.field], (!self.state.is_live).then(Vec::new));
        let mut cleaner = Cleaner {
            mode: field.normalization,
            // A rule for a whole object would be handed the password in it.
            own_rules: if field.is.contains(Is::SECRET) { &[] } else { &self.plan.normalization_rules },
            changes,
            fault: None,
        };
        let value = run(&mut cleaner);
        notes.failure = cleaner.fault.map(Into::into);
        cleaner.changes.into_iter().flatten().for_each(|change| self.report_change(at, change));
        value
    }

    pub(super) fn report_change(&mut self, at: Loc, mut change: Change) {
        change.path = self.path_by_index(at).join(&change.path);
        if self.plan[at.field].is.contains(Is::SECRET) {
            (change.before, change.after) = (Value::Absent, Value::Absent);
        }
        self.state.cleaning.changes.push(change);
    }

    /// Applies the field's `before`, `null_as` and `default`, and a lax container's dropping of what is empty.
    pub(super) fn prepare(&mut self, at: Loc, mut value: Value, notes: &mut Notes, mode: Mode) -> Value {
        let FieldPlan { is, kind, more, .. } = &self.plan[at.field];
        if let Some(normalizer) = &more.traits.before {
            match normalizer.apply(value.clone(), &mut notes.issues) {
                Ok(normalized) if !normalized.nests_past(self.plan.limits.depth) => value = normalized,
                Ok(_) => notes.failure = Some("a normalizer's result nests too deep".into()),
                Err(cause) => notes.failure = Some(cause.into()),
            }
        }
        // Where what is omitted stays, `{}` does not make an object empty.
        let omits_all = mode.contains(Mode::MERGED) && *kind == Kind::Object && value.as_map().is_some();
        if value.is_null() && !more.traits.null_as.is_absent() {
            value = more.traits.null_as.clone();
        } else if is.contains(Is::DROPPED_WHEN_EMPTY) && value.is_empty() && !value.is_absent() && !omits_all {
            self.report_dropped(at, std::mem::take(&mut value));
        }
        if value.is_absent() && mode.contains(Mode::WITH_DEFAULTS) { more.traits.default.clone() } else { value }
    }

    pub(super) fn report_dropped(&mut self, at: Loc, value: Value) {
        if !self.state.is_live {
            self.state.cleaning.dropped.push((at, value));
        }
    }

    fn first_alternative(
        &mut self,
        at: Loc,
        plans: &[std::sync::Arc<Plan>],
        value: &Value,
        notes: &mut Notes,
        mode: Mode,
    ) -> Result<Value, Issue> {
        let mut client = self.state.client.clone();
        // A group's patterns start at the form's root, and have been applied to the field as a whole.
        if !mode.contains(Mode::CONVERTED) || matches!(client.converters, Converters::Group(_)) {
            client.converters = Converters::Json;
        }
        for plan in plans {
            let mut state = State::new(client.clone(), false);
            let mut engine = Engine { plan, state: &mut state, now: None };
            if engine.load(Record::Value(value.clone())).is_err() {
                continue;
            }
            match engine.conclude() {
                Ok(valid) => {
                    notes.failure = None;
                    notes.issues.extend(valid.warnings().iter().map(|(path, issue)| issue.clone().inside(path)));
                    if !self.state.is_live {
                        valid.changes().iter().for_each(|change| self.report_change(at, change.clone()));
                    }
                    let clean = engine.gather(Loc::ROOT, View::Checked);
                    notes.submitted = Some(valid.value().clone()).filter(|submitted| !submitted.is_identical(&clean));
                    return Ok(clean);
                }
                Err(report) => {
                    notes.failure = notes.failure.take().or(report.failures().first().map(|(_, cause)| cause.into()))
                }
            }
        }
        match notes.failure {
            Some(_) => Ok(value.clone()),
            None if value.is_null() => Err(mistyped(Kind::OneOf, value)),
            None => Err(Issue::new("one_of").with_param("actual", found(std::slice::from_ref(value)))),
        }
    }
}

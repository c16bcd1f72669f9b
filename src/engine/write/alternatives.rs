//! Choosing the alternative of a `one_of`. Each is a form of its own, and gets a one-shot check of the value.

use std::sync::Arc;

use super::{How, Writer};
use crate::engine::read::View;
use crate::engine::tree::{Loc, Mode, Notes};
use crate::engine::{Engine, Record, Report, Session, State, Valid};
use crate::expr::{found, mistyped};
use crate::input::{Converters, is_blank};
use crate::message::Issue;
use crate::plan::Plan;
use crate::value::{Kind, Value};

struct Passed {
    valid: Valid,
    clean: Value,
    /// Whether it has passed by dropping a key, or the whole value.
    loses_data: bool,
}

impl Writer<'_> {
    /// The clean value by the first alternative that passes and loses nothing, or else by the first that passes.
    pub(super) fn choose_alternative(
        &mut self,
        at: Loc,
        alternatives: &[Arc<Plan>],
        value: &Value,
        notes: &mut Notes,
        how: How,
    ) -> Result<Value, Issue> {
        let mut chosen = None;
        for plan in alternatives {
            match self.try_alternative(plan, value, how) {
                Ok(passed) if !passed.loses_data => {
                    chosen = Some(passed);
                    break;
                }
                Ok(passed) => chosen = chosen.or(Some(passed)),
                Err(report) => {
                    let cause = report.as_ref().and_then(|report| report.failures().first());
                    notes.failure = notes.failure.take().or(cause.map(|(_, cause)| cause.into()));
                }
            }
        }
        let Some(Passed { valid, clean, loses_data }) = chosen else {
            return match notes.failure {
                Some(_) => Ok(value.clone()),
                None if value.is_null() => Err(mistyped(Kind::OneOf, value)),
                None => Err(Issue::new("one_of").with_param("actual", found(std::slice::from_ref(value)))),
            };
        };
        notes.failure = None;
        notes.issues.extend(valid.warnings().iter().map(|(path, issue)| issue.clone().inside(path)));
        self.log_changes(at, valid.changes().iter().cloned());
        if loses_data {
            self.log_dropped_key();
        }
        let submitted = Some(valid.value().clone()).filter(|submitted| !submitted.is_identical(&clean));
        let clean = self.unless_dropped(at, clean);
        notes.submitted = submitted.filter(|_| !clean.is_absent());
        Ok(clean)
    }

    /// The error is `None` for a value that is past a limit.
    fn try_alternative(&self, plan: &Arc<Plan>, value: &Value, how: How) -> Result<Passed, Option<Report>> {
        let mut client = self.session.client.clone();
        // A group's patterns start at the form's root, and have been applied to the field as a whole.
        if !how.is_converted || matches!(client.converters, Converters::Group(_)) {
            client.converters = Converters::Json;
        }
        let mut state = State::new(plan, Session::new(client, self.session.clock.as_deref().cloned()), Mode::OneShot);
        let mut engine = Engine { plan, host: self.host, state: &mut state, now: None };
        engine.load_record(Record::Value(value.clone())).map_err(|_| None)?;
        let inspector = engine.inspector();
        let valid = inspector.conclude()?;
        let clean = inspector.reader().value(Loc::ROOT, View::Checked);
        let drops_undeclared = state.cleaning_log.is_some_and(|log| log.has_dropped_a_key);
        Ok(Passed { valid, loses_data: drops_undeclared || lacks_an_answer(&clean, value), clean })
    }
}

/// Whether `clean` has nothing where `sent` has an answer, as for a field that is hidden.
fn lacks_an_answer(clean: &Value, sent: &Value) -> bool {
    match (clean, sent) {
        (Value::Absent, _) => is_answer(sent),
        (Value::Map(clean), Value::Map(sent)) => sent.iter().any(|(key, sent)| lacks_an_answer(clean.get(key), sent)),
        // Where rows were dropped, the rest cannot be paired.
        (Value::List(clean), Value::List(sent)) if clean.len() == sent.len() => {
            clean.iter().zip(sent).any(|(clean, sent)| lacks_an_answer(clean, sent))
        }
        _ => false,
    }
}

fn is_answer(value: &Value) -> bool {
    match value {
        Value::Text(text) => !is_blank(text),
        Value::List(items) => items.iter().any(is_answer),
        Value::Map(entries) => entries.iter().any(|(_, inner)| is_answer(inner)),
        other => !other.is_empty(),
    }
}

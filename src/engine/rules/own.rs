//! A field's own checks, in their stages.

use smallvec::smallvec;

use super::{Finding, Said, withhold};
use crate::engine::storage::{Flags, FrameId, RuleLoc, Shares};
use crate::engine::{Engine, Loc, View};
use crate::form::plan::{Extent, FieldId, FieldPlan, Is};
use crate::message::{Issue, Severity};
use crate::predicate::{Evaluation, Inquiry, Predicate, Status, found};
use crate::shape::{Choice, Options, UnknownFields};
use crate::value::{Kind, Path, Text, Value};

impl Engine<'_> {
    #[inline]
    pub(super) fn check_own(&mut self, frame: FrameId, id: FieldId, inquiry: &mut Inquiry, repeats: bool) -> Said {
        let (at, field) = (Loc { frame, field: id }, &self.plan[id]);
        let cell = self.cell(at);
        let is_closed = |outer: Loc| self.cell(outer).flags.contains(Flags::CLOSED);
        let is_closed_in = if field.is.contains(Is::NESTED) {
            self.ancestry(at).skip(1).any(is_closed)
        } else {
            at != Loc::ROOT && is_closed(Loc::ROOT)
        };
        if !cell.is_active() || is_closed_in {
            return Said::Nothing;
        }
        let mut issues = Vec::new();
        let mut evaluation = Evaluation { inquiry, issues: &mut issues, repeats };
        let is_ordinary = cell.entry.notes.is_none()
            && !field.is.intersects(Is::COMPUTED | Is::WITH_OPTIONS)
            && !field.is_container();
        let status = match &field.check {
            // Most edits leave a value that can only meet its check.
            Some(check) if is_ordinary && !cell.entry.value.is_empty() => {
                evaluation.run(check, std::slice::from_ref(&cell.entry.value), true)
            }
            _ => self.run_stages(at, field, &mut evaluation),
        };
        if status == Status::Valid && issues.is_empty() {
            return Said::Nothing;
        }
        // A list's length tells nothing of what is in it.
        if field.is.contains(Is::SECRET)
            && (self.own_extent(field) == Extent::Whole || self.cell(at).entry.notes.is_some())
        {
            withhold(&mut issues, &self.passwords(at));
        }
        Said::Findings(smallvec![Finding { field: id, status, issues }])
    }

    fn run_stages(&mut self, at: Loc, field: &FieldPlan, evaluation: &mut Evaluation<'_>) -> Status {
        let cell = self.cell(at);
        if let Some(notes) = &cell.entry.notes {
            evaluation.issues.extend_from_slice(&notes.issues);
            if notes.issues.iter().any(Issue::is_error) {
                return Status::Invalid;
            }
            if let Some(cause) = &notes.failure {
                return evaluation.fault(cause);
            }
        }
        let extent = self.own_extent(field);
        match self.unsettled(at, extent) {
            Status::Pending => return Status::Pending,
            Status::Failed => return evaluation.unavailable(),
            _ => {}
        }
        let is_blank =
            if field.is_container() { cell.flags.contains(Flags::ABSENT) } else { cell.entry.value.is_blank() };
        let is_null = cell.entry.value.is_null();
        let is_empty_list = match field.kind {
            Kind::List => !is_null && self.group(at).tally.count(Shares::KEPT) == 0,
            _ => cell.entry.value.as_list().is_some_and(|items| items.is_empty()),
        };
        let mut status = Status::Valid;
        if (is_blank || is_empty_list) && !(field.kind == Kind::Object && field.is.contains(Is::ROW)) {
            match field
                .more
                .required_gate
                .map(|gate| self.gate(at.frame, gate).status)
                .filter(|_| !field.is.contains(Is::REQUIRED))
            {
                Some(Status::Pending) => status = Status::Pending,
                Some(Status::Failed) => status = evaluation.unavailable(),
                // Its required fields report in its place.
                _ if field.kind == Kind::Object && !cell.flags.contains(Flags::CLOSED) => return Status::Valid,
                _ if self.is_required(at) => {
                    evaluation.issues.push(Issue::new("required"));
                    self.check_options(at, None, evaluation);
                    return Status::Invalid;
                }
                _ => {}
            }
        }
        let (picked, check) = if is_blank || is_null {
            (None, &field.more.check_when_blank)
        } else {
            (Some(&cell.entry.value), &field.check)
        };
        status = status.max(self.check_options(at, picked, evaluation));
        status = status.max(self.check_keys(at, field, evaluation));
        status.max(check.as_ref().map_or(Status::Valid, |check| self.run_check(at, check, extent, status, evaluation)))
    }

    /// Options and `check` are one `and`, so what has failed so far holds back the slow parts.
    fn run_check(
        &mut self,
        at: Loc,
        check: &Predicate,
        extent: Extent,
        so_far: Status,
        evaluation: &mut Evaluation<'_>,
    ) -> Status {
        let value = self.read(at, extent, View::Checked);
        let earlier = evaluation.issues.len();
        let status = evaluation.run(check, &[value], so_far != Status::Invalid);
        self.reposition(at, &mut evaluation.issues[earlier..]);
        if status == Status::Pending && so_far == Status::Invalid { Status::Invalid } else { status }
    }

    fn own_extent(&self, field: &FieldPlan) -> Extent {
        field.readers.iter().find(|reader| reader.rule == field.own).map_or(Extent::Whole, |reader| reader.extent)
    }

    /// With nothing picked, options that could not be loaded are only a warning.
    fn check_options(&self, at: Loc, picked: Option<&Value>, evaluation: &mut Evaluation<'_>) -> Status {
        match (self.options(at), picked) {
            (Some(Ok(choices)), Some(picked)) if !choices.iter().any(|choice| choice.value == *picked) => {
                let expected = Value::List(choices.iter().map(|choice| &choice.value).collect());
                evaluation.issues.push(
                    Issue::new("element_of")
                        .with_param("expected", expected)
                        .with_param("actual", found(std::slice::from_ref(picked))),
                );
                Status::Invalid
            }
            (Some(Err(Status::Failed)), None) => {
                evaluation.issues.push(Issue::unavailable().with_severity(Severity::Warning));
                Status::Valid
            }
            (Some(Err(Status::Failed)), Some(_)) => evaluation.unavailable(),
            (Some(Err(status)), _) => status,
            _ => Status::Valid,
        }
    }

    /// The field's options, or why it has none just now.
    pub(in crate::engine) fn options(&self, at: Loc) -> Option<Result<std::sync::Arc<[Choice]>, Status>> {
        let field = &self.plan[at.field];
        match field.more.traits.options.as_ref()? {
            Options::Fixed(choices) => Some(Ok(choices.clone())),
            Options::From(..) => {
                match &self.rule_state(RuleLoc { frame: at.frame, rule: field.more.options_rule? })?.said {
                    Said::Options(options) => Some(options.clone()),
                    _ => None,
                }
            }
        }
    }

    /// Reports an object's undeclared keys where it rejects them, and any key that a renamed one would overwrite.
    fn check_keys(&self, at: Loc, field: &FieldPlan, evaluation: &mut Evaluation<'_>) -> Status {
        let refused: Vec<Text> = match (field.kind, self.cell(at).entry.value.as_map()) {
            (Kind::Object, Some(undeclared)) => {
                let is_taken = |key: &Text| {
                    field.members().iter().any(|member| self.plan[*member].more.traits.rename.as_ref() == Some(key))
                };
                undeclared
                    .iter()
                    .map(|(key, _)| key.clone())
                    .filter(|key| field.more.unknown_fields == UnknownFields::Reject || is_taken(key))
                    .collect()
            }
            (Kind::Map, _) if !field.more.traits.rename_keys.is_empty() => {
                let (renames, keys) = (
                    &field.more.traits.rename_keys,
                    self.order(at).iter().map(|row| self.key_of(*row)).collect::<Vec<_>>(),
                );
                let collides = |(from, to): &&(Text, Text)| {
                    keys.contains(from) && keys.contains(to) && renames.iter().all(|(renamed, _)| renamed != to)
                };
                renames.iter().filter(collides).map(|(_, to)| to.clone()).collect()
            }
            _ => return Status::Valid,
        };
        evaluation.issues.extend(refused.iter().map(|key| Issue::new("unknown_field").inside(&Path::root().key(key))));
        if refused.is_empty() { Status::Valid } else { Status::Invalid }
    }
}

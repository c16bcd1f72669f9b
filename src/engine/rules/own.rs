//! A field's own checks, in their stages: how it was entered, `required`, its files, options and keys, and its `check`.

use smallvec::smallvec;

use super::RuleView;
use super::secrets::withhold;
use crate::engine::read::View;
use crate::engine::tree::{Facts, Flags, Loc, RuleResult};
use crate::expr::{Asking, Evaluation, Expr, Finding, Inquiry, Purpose, Status};
use crate::message::Issue;
use crate::plan::{Extent, FieldId, FieldPlan, Is};
use crate::spec::UnknownFields;
use crate::value::{Kind, Path, Text};

impl RuleView<'_> {
    #[inline]
    pub(in crate::engine) fn check_own(&self, id: FieldId, inquiry: &mut Inquiry) -> RuleResult {
        let at = Loc { frame: self.frame, field: id };
        let field = &self.plan[id];
        let cell = self.tree.cell(at);
        if !cell.is_active() || self.is_closed_in(at, field) {
            return RuleResult::Nothing;
        }
        let whole = field.check.as_ref().unwrap_or(&self.logic.expr);
        let mut evaluation = Evaluation::new(whole, Purpose::Validate, self.reader.host, self, inquiry);
        let is_ordinary =
            cell.entry.notes.is_none() && !field.is(Is::COMPUTED | Is::WITH_OPTIONS | Is::FILE | Is::CONTAINER);
        let status = match &field.check {
            // Most edits leave a value that can only meet its check.
            Some(check) if is_ordinary && !cell.entry.value.is_empty() => {
                evaluation.test(check, std::slice::from_ref(&cell.entry.value), Asking::Allowed).status()
            }
            _ => self.run_stages(at, field, &mut evaluation),
        };
        let mut issues = evaluation.issues;
        if status == Status::Valid && issues.is_empty() {
            return RuleResult::Nothing;
        }
        // A list's length tells nothing of what is in it.
        if field.is(Is::SECRET) && (own_extent(field) == Extent::Whole || cell.entry.notes.is_some()) {
            withhold(&mut issues, &self.reader.passwords(at));
        }
        RuleResult::Findings(smallvec![Finding { field: id, status, issues }])
    }

    #[inline]
    fn is_closed_in(&self, at: Loc, field: &FieldPlan) -> bool {
        let is_closed = |outer: Loc| self.tree.cell(outer).flags.contains(Flags::CLOSED);
        if field.is(Is::NESTED) {
            self.tree.ancestry(at).skip(1).any(is_closed)
        } else {
            at != Loc::ROOT && is_closed(Loc::ROOT)
        }
    }

    fn run_stages(&self, at: Loc, field: &FieldPlan, evaluation: &mut Evaluation<'_>) -> Status {
        let cell = self.tree.cell(at);
        if let Some(notes) = &cell.entry.notes {
            evaluation.issues.extend_from_slice(&notes.issues);
            if notes.issues.iter().any(Issue::is_error) {
                return Status::Invalid;
            }
            if let Some(cause) = &notes.failure {
                return evaluation.fault(cause).status();
            }
        }
        if let Some(open) = cell.facts.open_value().filter(|_| own_extent(field) == Extent::Whole) {
            return evaluation.undecided(open).status();
        }
        let is_blank =
            if field.is_container() { cell.flags.contains(Flags::ABSENT) } else { field.is_blank(&cell.entry.value) };
        let is_null = cell.entry.value.is_null();
        let is_empty_list = match field.kind {
            Kind::List => !is_null && self.tree.tally(at).count(Facts::KEPT) == 0,
            _ => cell.entry.value.as_list().is_some_and(|items| items.is_empty()),
        };
        let mut status = Status::Valid;
        if (is_blank || is_empty_list) && !(field.kind == Kind::Object && field.is(Is::ROW)) {
            let gate = field.details.required_gate.filter(|_| !field.is(Is::REQUIRED));
            match gate.and_then(|gate| self.tree.gate(at.frame, gate).open) {
                Some(open) => status = evaluation.undecided(open).status(),
                // Its required fields report in its place.
                None if field.kind == Kind::Object && !cell.flags.contains(Flags::CLOSED) => return Status::Valid,
                None if self.reader.is_required(at) => {
                    evaluation.issues.push(Issue::new("required"));
                    self.check_options(at, &[], evaluation);
                    return Status::Invalid;
                }
                None => {}
            }
        }
        let has_value = !is_blank && !is_null;
        if field.is(Is::FILE) {
            // The host's checks may read the content, so they wait for this.
            let stored = self.check_uploads(at, field, evaluation);
            if stored != Status::Valid {
                return status.max(stored);
            }
        }
        if field.is(Is::WITH_OPTIONS) {
            status = status.max(self.check_options(at, field.each(&self.reader.spelt(at)), evaluation));
        }
        status = status.max(self.check_keys(at, field, evaluation));
        let check = if has_value { &field.check } else { &field.details.check_when_blank };
        check.as_ref().map_or(status, |check| status.max(self.run_check(at, check, status, evaluation)))
    }

    /// Options and `check` are one `and`, so what has failed so far holds back the slow parts.
    fn run_check(&self, at: Loc, check: &Expr, so_far: Status, evaluation: &mut Evaluation<'_>) -> Status {
        let value = self.reader.extent(at, own_extent(&self.plan[at.field]), View::Checked);
        let earlier = evaluation.issues.len();
        let asking = if so_far == Status::Invalid { Asking::Withheld } else { Asking::Allowed };
        let status = evaluation.test(check, &[value], asking).status();
        let issues = &mut evaluation.issues[earlier..];
        if self.plan[at.field].is(Is::MULTIPLE) {
            // A set has no rows for an issue to be on.
            issues.iter_mut().for_each(|issue| issue.set_within(Path::root()));
        } else {
            self.reader.reposition(at, issues);
        }
        status
    }

    /// Whether the person's files are in the store, and were uploaded for this field.
    fn check_uploads(&self, at: Loc, field: &FieldPlan, evaluation: &mut Evaluation<'_>) -> Status {
        let uploads = self.reader.uploads(at);
        let Some(stored) = field.details.stored_files.as_ref().filter(|_| !uploads.is_empty()) else {
            return Status::Valid;
        };
        evaluation.test(stored, &[field.path.as_str().into(), uploads.into()], Asking::Allowed).status()
    }

    /// Reports an object's undeclared keys where it rejects them, and any key that a renamed one would overwrite.
    fn check_keys(&self, at: Loc, field: &FieldPlan, evaluation: &mut Evaluation<'_>) -> Status {
        let refused = match field.kind {
            Kind::Object => self.refused_undeclared_keys(at, field),
            Kind::Map if !field.details.spec.rename_keys.is_empty() => self.colliding_keys(at, field),
            _ => return Status::Valid,
        };
        evaluation.issues.extend(refused.iter().map(|key| Issue::new("unknown_field").inside(&Path::root().key(key))));
        if refused.is_empty() { Status::Valid } else { Status::Invalid }
    }

    fn refused_undeclared_keys(&self, object: Loc, field: &FieldPlan) -> Vec<Text> {
        let Some(undeclared) = self.tree.cell(object).entry.value.as_map() else { return Vec::new() };
        let renames = || field.members().iter().filter_map(|member| self.plan[*member].details.spec.rename.as_ref());
        let is_refused =
            |key: &&Text| field.details.unknown_fields == UnknownFields::Reject || renames().any(|taken| taken == *key);
        undeclared.iter().map(|(key, _)| key).filter(is_refused).cloned().collect()
    }

    fn colliding_keys(&self, map: Loc, field: &FieldPlan) -> Vec<Text> {
        let renames = &field.details.spec.rename_keys;
        let keys: Vec<Text> = self.tree.order(map).iter().map(|row| self.tree.key_of(*row)).collect();
        let collides = |(from, to): &&(Text, Text)| {
            keys.contains(from) && keys.contains(to) && renames.iter().all(|(renamed, _)| renamed != to)
        };
        renames.iter().filter(collides).map(|(_, to)| to.clone()).collect()
    }
}

fn own_extent(field: &FieldPlan) -> Extent {
    field.readers.iter().find(|reader| reader.rule == field.own_rule).map_or(Extent::Whole, |reader| reader.extent)
}

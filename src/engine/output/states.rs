//! The state of a field and of a form, as subscribers see it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Serialize;

use super::Inspector;
use super::issues::Rules;
use crate::engine::read::View;
use crate::engine::tree::{Facts, Flags, Loc, RuleLoc, RuleResult};
use crate::expr::Status;
use crate::message::{DisplayText, Issue};
use crate::plan::{Is, TextPlan};
use crate::spec::{Choice, Effect, Search, Visibility};
use crate::value::{Kind, Path, Text, Value};

/// The state of one field. Its label and type are in its [`FieldInfo`](crate::FieldInfo), and
/// [`Instance::message`](crate::Instance::message) words its issues.
#[derive(Clone, Debug, Eq)]
#[non_exhaustive]
pub struct FieldState {
    /// That of the current value. An object's, a list's or a section's covers everything inside.
    pub status: Status,
    /// Whether the field is in play.
    pub visibility: Visibility,
    /// The field's own violations and warnings, in the order of declaration.
    pub issues: Vec<Issue>,
    /// Whether it is required now.
    pub required: bool,
    /// Whether it was left, or the form submitted.
    pub touched: bool,
    /// Whether a person ever changed it.
    pub edited: bool,
    /// Whether its clean value differs from the initial one.
    pub dirty: bool,
    /// The clean value in the client's converters. Absent on objects, lists and passwords, and while it is faulty.
    pub value: Value,
    /// What was entered, where that differs from `value`, and otherwise absent. An object or a list has it only if
    /// the fields inside cannot show it: null, `[]`, a value of the wrong type, or `{}` for a required object that
    /// the person has given and the host had not.
    pub entered: Value,
    /// Whether it is a required object that the host gave and the person has unset whole, which the fields inside
    /// cannot show.
    pub cleared: bool,
    /// Why it has its visibility: text for people, or a message id.
    pub reason: Option<Text>,
    /// The choices that it offers now, if it has any. Dependent options are `None` while they load. Those of a
    /// search are the picks that it has verified.
    pub options: Option<Arc<[Choice]>>,
    /// Its label, if that quotes answers.
    pub label: Option<DisplayText>,
    /// Its hint, if that quotes answers.
    pub hint: Option<DisplayText>,
    /// The text of a note, if that quotes answers.
    pub text: Option<DisplayText>,
    /// Where a long list of fixed options is left out: those that are picked and have a label.
    pub(crate) picked: Option<Arc<[Choice]>>,
}

/// Whether a reader wants the options that never change, or has them from the form's description.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FixedOptions {
    #[default]
    Given,
    #[cfg_attr(not(feature = "protocol"), allow(dead_code, reason = "only a connection can be lean"))]
    LeftOut,
}

/// The state of a whole form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormState {
    /// That of all fields and conditions together.
    pub status: Status,
    /// Whether any field is dirty.
    pub dirty: bool,
    /// Whether a submit is running.
    pub submitting: bool,
    /// The issues that belong to no field.
    pub issues: Vec<Issue>,
    /// The steps in their order, if the form has any.
    pub steps: Vec<StepState>,
    /// Its title, if that quotes answers.
    pub title: Option<DisplayText>,
}

/// The state of one step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StepState {
    /// The step's name.
    pub name: Text,
    /// That of its fields, and of the conditions that bear on them.
    pub status: Status,
    /// Hidden when all its fields are, and disabled when all are inactive.
    pub visibility: Visibility,
    /// Its title, if that quotes answers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<DisplayText>,
}

/// An instance at one moment. Its paths name rows by id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The form's state.
    pub form: FormState,
    /// The state of every declared field and row. [`Form::fields`](crate::Form::fields) has their declared order.
    pub fields: BTreeMap<Path, FieldState>,
    /// Each list's row ids, in order.
    pub rows: BTreeMap<Path, Vec<u32>>,
}

/// Values count as equal only if they are written the same, since a client shows `1.5` and `1.50` differently.
impl PartialEq for FieldState {
    fn eq(&self, other: &Self) -> bool {
        let plain =
            |state: &Self| (state.status, state.visibility, state.required, state.touched, state.edited, state.dirty);
        plain(self) == plain(other)
            && self.cleared == other.cleared
            && self.value.is_identical(&other.value)
            && self.entered.is_identical(&other.entered)
            && (&self.issues, &self.reason, &self.picked) == (&other.issues, &other.reason, &other.picked)
            && (&self.label, &self.hint, &self.text) == (&other.label, &other.hint, &other.text)
            && match (&self.options, &other.options) {
                (Some(these), Some(those)) => Arc::ptr_eq(these, those) || these == those,
                (these, those) => these.is_none() && those.is_none(),
            }
    }
}

impl Inspector<'_> {
    #[inline]
    pub(crate) fn status(&self, at: Loc) -> Status {
        if at == Loc::ROOT { self.form_status() } else { self.facts(at).status() }
    }

    /// A section has those of its fields.
    #[inline]
    fn facts(&self, at: Loc) -> Facts {
        if self.plan[at.field].is(Is::SECTION) { self.tree.tally(at).any() } else { self.tree.cell(at).facts }
    }

    pub(crate) fn visibility(&self, at: Loc) -> Visibility {
        let field = &self.plan[at.field];
        if field.is(Is::SECTION) {
            return self.tree.tally(at).visibility_of_all(field.details.section_size);
        }
        self.tree.cell(at).visibility
    }

    pub(crate) fn choices(&self, at: Loc) -> Option<Arc<[Choice]>> {
        self.reader().options(at)?.ok().cloned()
    }

    pub(super) fn form_status(&self) -> Status {
        let of_work = if self.is_settled() { Status::Valid } else { Status::Pending };
        self.tree.cell(Loc::ROOT).facts.status_with_conditions().max(of_work)
    }

    pub(crate) fn form_state(&self) -> FormState {
        FormState {
            status: self.form_status(),
            dirty: self.tree.cell(Loc::ROOT).facts.contains(Facts::DIRTY),
            submitting: self.session.is_submitting,
            issues: self.own_issues(Loc::ROOT, Rules::All),
            steps: (0..self.plan.steps.len()).map(|step| self.step_state(step)).collect(),
            title: self.quoting_text(self.plan.title.as_ref(), Loc::ROOT),
        }
    }

    pub(crate) fn field_state(&self, at: Loc, fixed_options: FixedOptions) -> FieldState {
        let reader = self.reader();
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let is_shown = !field.is(Is::SECRET) && !matches!(field.kind, Kind::Object | Kind::List);
        let value = if is_shown && !cell.entry.is_faulty() { reader.value(at, View::Client) } else { Value::Absent };
        let entered = reader.entered(at);
        let is_same_text = is_shown
            && !entered.is_absent()
            && !cell.entry.is_faulty()
            && serde_json::to_value(&entered).ok() == serde_json::to_value(&value).ok();
        let omits_options = fixed_options == FixedOptions::LeftOut && field.details.options_rule.is_none();
        let texts = field.details.texts.as_deref();
        FieldState {
            status: self.status(at),
            visibility: self.visibility(at),
            issues: if field.kind == Kind::Map { self.issues_within(at) } else { self.own_issues(at, Rules::All) },
            required: reader.is_required(at),
            touched: cell.flags.contains(Flags::TOUCHED),
            edited: cell.flags.contains(Flags::EDITED),
            dirty: self.facts(at).contains(Facts::DIRTY),
            entered: if is_same_text { Value::Absent } else { entered },
            cleared: reader.is_cleared_by_person(at),
            value,
            reason: self.reason(at),
            options: self.choices(at).filter(|_| !omits_options).map(|choices| self.converted(at, choices)),
            label: texts.and_then(|texts| self.quoting_text(texts.label.as_ref(), at)),
            hint: texts.and_then(|texts| self.quoting_text(texts.hint.as_ref(), at)),
            text: texts.and_then(|texts| self.quoting_text(texts.text.as_ref(), at)),
            picked: if omits_options { self.picked_of_many(at) } else { None },
        }
    }

    /// The text with its answers filled in, if it takes any.
    pub(super) fn quoting_text(&self, text: Option<&TextPlan>, at: Loc) -> Option<DisplayText> {
        let TextPlan { passage, quotes } = text.filter(|text| !text.quotes.is_empty())?;
        let answer = |index: usize, _: &str| match self
            .tree
            .rule_state(RuleLoc { frame: at.frame, rule: quotes[index] })
            .map(|state| &state.result)
        {
            Some(RuleResult::Quote(quote)) => quote.0.clone(),
            _ => Value::Absent,
        };
        Some(self.plan.messages.fill(passage, answer, &self.session.client.locale))
    }

    fn picked_of_many(&self, at: Loc) -> Option<Arc<[Choice]>> {
        let field = &self.plan[at.field];
        let choices = field.fixed_options().filter(|choices| choices.len() > Search::MOST_FOUND)?;
        let picked = Choice::of_picks(choices, field.each(&self.tree.cell(at).entry.value)).into_iter().flatten();
        let labelled: Arc<[Choice]> = picked.filter(|choice| choice.label.is_some()).cloned().collect();
        (!labelled.is_empty()).then(|| self.converted(at, labelled))
    }

    /// The reason of the condition that decides the field's visibility.
    fn reason(&self, at: Loc) -> Option<Text> {
        let visibility = self.tree.cell(at).visibility;
        // A field is normal because of a `show` or an `enable` of its own, not because nothing hides it.
        let is_normal = visibility == Visibility::Normal;
        let around = self.tree.holders(at).take(if is_normal { 1 } else { usize::MAX });
        let mut deciding = around.flat_map(|outer| self.tree.imposed(outer)).filter(|(_, effect, imposed)| {
            *imposed == visibility && (!is_normal || matches!(effect, Effect::Show | Effect::Enable))
        });
        deciding.find_map(|(gate, ..)| self.plan[gate].reason.clone())
    }

    pub(crate) fn converted(&self, at: Loc, choices: Arc<[Choice]>) -> Arc<[Choice]> {
        self.plan[at.field].converted(choices, &self.session.client.converters, || self.tree.path_for_codecs(at))
    }

    /// The root, and the fields that clients see: all but those inside maps.
    pub(crate) fn shown_fields(&self) -> impl Iterator<Item = Loc> {
        self.tree.descendants(Loc::ROOT).into_iter().filter(|at| !self.plan[at.field].is(Is::INTERNAL))
    }

    pub(crate) fn is_list(&self, at: Loc) -> bool {
        self.plan[at.field].kind == Kind::List
    }

    pub(crate) fn row_ids(&self, list: Loc) -> Vec<u32> {
        self.tree.order(list).iter().map(|row| self.tree.frame(*row).id).collect()
    }

    /// Changes whenever a list's rows do, so that a reader need not compare ten thousand ids after each keystroke.
    pub(crate) fn rows_version(&self, list: Loc) -> u64 {
        self.tree.rows(list).map_or(0, |rows| rows.version)
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot { form: self.form_state(), ..Snapshot::default() };
        for at in self.shown_fields() {
            let path = self.tree.path_by_id(at);
            snapshot.rows.extend(self.is_list(at).then(|| (path.clone(), self.row_ids(at))));
            snapshot.fields.extend((at != Loc::ROOT).then(|| (path, self.field_state(at, FixedOptions::Given))));
        }
        snapshot
    }
}

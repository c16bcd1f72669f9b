//! What a form declares, for a user interface of the host's own.

use std::fmt;

use super::Form;
use crate::description::Description;
use crate::input::Client;
use crate::message::Locale;
use crate::plan::{FieldPlan, Is, Plan, StepPlan, TextPlan};
use crate::value::Kind;

/// What is declared of one field. What changes as a person types is in its [`FieldState`](crate::FieldState).
#[derive(Clone, Copy)]
pub struct FieldInfo<'a>(&'a FieldPlan);

/// What is declared of one step. Its status and visibility are in its [`StepState`](crate::StepState).
#[derive(Clone, Copy)]
pub struct StepInfo<'a> {
    plan: &'a Plan,
    step: &'a StepPlan,
}

/// # Drawing a form
/// Titles, labels and hints may be message ids: [`Instance::text`](crate::Instance::text) gives their text.
/// [`describe`](Self::describe) has all that a user interface needs, worded for one locale.
impl Form {
    /// The tree of fields with their texts and controls, for one locale. Its options are as the `json` converters
    /// take them; [`Instance::describe`](crate::Instance::describe) follows an instance's own.
    pub fn describe(&self, locale: &Locale) -> Description {
        Description::of(&self.plan, &Client { locale: locale.clone(), ..Client::default() })
    }

    /// The form's heading, if it has one.
    pub fn title(&self) -> Option<&str> {
        self.plan.title.as_ref().map(TextPlan::as_written)
    }

    /// Every field in the order of declaration, each before those inside it. A list's rows stand once, as `guests.+`.
    /// A field of type `any`, `map` or `one_of` is one field. Notes and sections are among them.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder()
    ///     .field("name", Field::string().label("Your name"))
    ///     .field("age", Field::integer())
    ///     .build()?;
    /// let instance = form.instantiate(Model::new())?;
    /// let prompts: Vec<_> = form.fields().map(|field| instance.text(field.label().unwrap_or(field.path()))).collect();
    /// assert_eq!(prompts, ["Your name", "age"]);
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    pub fn fields(&self) -> impl Iterator<Item = FieldInfo<'_>> {
        self.plan.fields.iter().skip(1).filter(|field| !field.is(Is::INTERNAL)).map(FieldInfo)
    }

    /// The one of the [`fields`](Self::fields) at `path`, which may name a row by any index, any id or `+`.
    pub fn field(&self, path: impl AsRef<str>) -> Option<FieldInfo<'_>> {
        self.plan.field_at(path.as_ref()).map(|id| FieldInfo(&self.plan[id]))
    }

    /// The steps in their order, if the form has any.
    pub fn steps(&self) -> impl Iterator<Item = StepInfo<'_>> {
        self.plan.steps.iter().map(|step| StepInfo { plan: &self.plan, step })
    }
}

impl<'a> FieldInfo<'a> {
    /// Its path, with `+` for each row.
    pub fn path(&self) -> &'a str {
        self.0.path.as_str()
    }

    /// Its type, or the built-in one that its named type refines. If it is `multiple`, that of one pick or file.
    pub fn kind(&self) -> Kind {
        self.0.kind_of_one()
    }

    /// Its name for people, if it was given one.
    pub fn label(&self) -> Option<&'a str> {
        self.0.details.texts.as_ref()?.label.as_ref().map(TextPlan::as_written)
    }

    /// The help that stands beside it, if it has any.
    pub fn hint(&self) -> Option<&'a str> {
        self.0.details.texts.as_ref()?.hint.as_ref().map(TextPlan::as_written)
    }

    /// Whether a person cannot set it: it is readonly, inside a field that is, or computed.
    pub fn is_readonly(&self) -> bool {
        self.0.is(Is::READONLY | Is::COMPUTED)
    }
}

impl<'a> StepInfo<'a> {
    /// Its name, as [`Instance::submit_step`](crate::Instance::submit_step) takes it.
    pub fn name(&self) -> &'a str {
        &self.step.name
    }

    /// Its heading, if it has one.
    pub fn title(&self) -> Option<&'a str> {
        self.step.title.as_ref().map(TextPlan::as_written)
    }

    /// The fields that it names, without those inside them.
    pub fn fields(&self) -> impl Iterator<Item = FieldInfo<'a>> + use<'a> {
        let plan = self.plan;
        self.step.named.iter().map(move |field| FieldInfo(&plan[*field]))
    }
}

impl fmt::Debug for FieldInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FieldInfo").field("path", &self.path()).field("kind", &self.kind()).finish_non_exhaustive()
    }
}

impl fmt::Debug for StepInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepInfo").field("name", &self.name()).finish_non_exhaustive()
    }
}

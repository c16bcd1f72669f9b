//! All that one page is rendered from, and which of its steps it shows.

use super::spot::words;
use crate::description::{Description, FieldDescription};
use crate::message::{DisplayText, Locale, Messages};
use crate::spec::Choice;
use crate::value::{Kind, Value};
use crate::web::address::Address;
use crate::web::controls::is_lost_by_posts;
use crate::web::live_form::Settings;
use crate::web::view::{IssueView, View};

pub(in crate::web) struct Scene<'a> {
    pub(in crate::web) description: &'a Description,
    pub(in crate::web) messages: &'a Messages,
    pub(in crate::web) message_bytes: usize,
    pub(in crate::web) settings: &'a Settings,
    pub(in crate::web) address: &'a Address,
    pub(in crate::web) locale: &'a Locale,
    /// That of the person's order of shuffled options.
    pub(in crate::web) seed: u32,
    pub(in crate::web) view: &'a View,
    /// The form before any edit but those of its rows.
    pub(in crate::web) initial: &'a View,
    pub(in crate::web) showing: &'a Showing,
}

/// What a POST has led to. The default is a fresh page.
#[derive(Default)]
pub(in crate::web) struct Showing {
    pub(in crate::web) is_posted: bool,
    /// The step that is wanted, which may turn out to be hidden.
    pub(in crate::web) step: usize,
    /// Whether the review is shown in place of that step.
    pub(in crate::web) is_review: bool,
    /// Whether the person has come from the review to change an answer, so that Next leads back there.
    pub(in crate::web) returns_to_review: bool,
    /// The field whose control gets the focus.
    pub(in crate::web) focus: Option<String>,
    pub(in crate::web) found: Option<Found>,
    pub(in crate::web) errors: Vec<IssueView>,
    /// Whether the POST came from a page of another shape.
    pub(in crate::web) has_form_changed: bool,
    /// Why a part of the POST was not taken.
    pub(in crate::web) refusal: Option<String>,
    /// The handler's reply, once the form is accepted.
    pub(in crate::web) done: Option<serde_json::Value>,
}

/// The result of a search that was posted.
pub(in crate::web) struct Found {
    pub(in crate::web) path: String,
    pub(in crate::web) query: String,
    /// `None` if it failed.
    pub(in crate::web) options: Option<Vec<Choice>>,
}

impl Scene<'_> {
    pub(super) fn phrase(&self, id: &str) -> String {
        self.phrase_with(id, &[])
    }

    pub(super) fn phrase_with(&self, id: &str, params: &[(&str, Value)]) -> String {
        self.messages.phrase(&format!("page-{id}"), params, self.locale)
    }

    pub(super) fn title(&self) -> DisplayText {
        let name = &self.description.name;
        answered(&self.description.title, &self.view.form.title).unwrap_or_else(|| {
            DisplayText::new(if name.is_empty() { self.phrase("title") } else { words(name) }, false)
        })
    }

    pub(super) fn step_title(&self, at: usize) -> DisplayText {
        let step = &self.description.steps[at];
        let state = self.view.form.steps.get(at).map_or(&None, |state| &state.title);
        answered(&step.title, state).unwrap_or_else(|| DisplayText::new(words(&step.name), false))
    }

    pub(super) fn language(&self) -> String {
        if self.messages.speaks(self.locale) { self.locale.to_string() } else { Locale::default().to_string() }
    }

    pub(super) fn step(&self) -> usize {
        let visible = self.view.visible_steps();
        visible.iter().find(|step| **step >= self.showing.step).or(visible.last()).copied().unwrap_or(0)
    }

    pub(super) fn is_on_last_step(&self) -> bool {
        self.view.visible_steps().last().is_none_or(|last| *last == self.step())
    }

    /// Whether the button submits.
    pub(super) fn is_at_end(&self) -> bool {
        if self.description.review { self.showing.is_review } else { self.is_on_last_step() }
    }

    /// A POST does not bring a password back, so the page that submits asks again for those of earlier ones.
    pub(super) fn is_put_off(&self, field: &FieldDescription) -> bool {
        let is_earlier =
            || self.showing.is_review || self.description.step_of(field).is_some_and(|step| step < self.step());
        self.showing.is_posted && is_lost_by_posts(field) && self.is_at_end() && is_earlier()
    }

    pub(super) fn put_off_fields(&self) -> impl Iterator<Item = &FieldDescription> {
        self.description.all_fields().filter(|field| self.is_put_off(field))
    }

    /// Those of `fields` that stand where they are declared: no step has taken them, and they are not put off.
    pub(super) fn own_fields<'f>(&self, fields: &'f [FieldDescription]) -> impl Iterator<Item = &'f FieldDescription> {
        fields.iter().filter(|field| !self.is_taken(field) && !self.is_put_off(field))
    }

    /// Whether a step names the field, or all the fields of this section.
    pub(super) fn is_taken(&self, field: &FieldDescription) -> bool {
        match self.description.step_of(field) {
            Some(step) => self.description.steps[step].fields.contains(&field.path),
            None => field.kind == Kind::Section && field.fields.iter().all(|inner| self.is_taken(inner)),
        }
    }
}

/// A declared text, with its answers if a state has it with them.
pub(super) fn answered(declared: &Option<DisplayText>, state: &Option<String>) -> Option<DisplayText> {
    let declared = declared.as_ref()?;
    Some(state.as_ref().map_or_else(|| declared.clone(), |text| DisplayText::new(text.clone(), declared.is_markdown())))
}

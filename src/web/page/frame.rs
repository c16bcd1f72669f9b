//! What stands around the fields: notices, the error summary, steps and buttons.

use std::collections::BTreeMap;

use maud::{Markup, html};
use serde_json::json;

use super::field::{element_id, words};
use super::icon::{self, icon};
use crate::message::Locale;
use crate::plan::{Body, FieldId, Is, Plan, TemplateId};
use crate::value::{Path, Segment};
use crate::web::address::Address;
use crate::web::live_form::Settings;
use crate::web::posted::{Carried, Recovery};
use crate::web::view::{IssueView, View};

/// Everything that one page is rendered from.
pub(in crate::web) struct Scene<'a> {
    pub(in crate::web) plan: &'a Plan,
    pub(in crate::web) settings: &'a Settings,
    pub(in crate::web) address: &'a Address,
    pub(in crate::web) locale: &'a Locale,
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
    pub(in crate::web) errors: Vec<IssueView>,
    /// Whether the POST came from a page of another shape.
    pub(in crate::web) has_form_changed: bool,
    /// Why a part of the POST was not taken.
    pub(in crate::web) refusal: Option<String>,
    /// The handler's reply, once the form is accepted.
    pub(in crate::web) done: Option<serde_json::Value>,
}

impl Scene<'_> {
    pub(super) fn phrase(&self, id: &str) -> String {
        self.plan.messages.phrase(&format!("page-{id}"), &[], self.locale)
    }

    pub(super) fn text(&self, id_or_text: &str) -> String {
        self.plan.messages.text(id_or_text, self.locale)
    }

    pub(super) fn title(&self) -> String {
        match &self.plan.title {
            Some(title) => self.text(title),
            None if self.plan.name.is_empty() => self.phrase("title"),
            None => words(&self.plan.name),
        }
    }

    pub(super) fn language(&self) -> String {
        if self.plan.messages.speaks(self.locale) { self.locale.to_string() } else { Locale::default().to_string() }
    }

    pub(super) fn form(&self) -> Markup {
        if self.showing.done.is_some() {
            return html! { div.mannerly lang=(self.language()) { (self.done()) } };
        }
        html! {
            div.mannerly lang=(self.language()) data-mannerly=(self.configuration()) {
                div.mannerly-notices role="status" {
                    @for name in ["offline", "unknown", "unsaved", "expired", "unloaded", "outdated"] {
                        p data-notice=(name) hidden { (self.phrase(name)) }
                    }
                    @if self.showing.has_form_changed { p data-notice="changed" { (self.phrase("changed")) } }
                    p data-notice="refused" hidden[self.showing.refusal.is_none()] {
                        (self.showing.refusal.as_deref().unwrap_or_default())
                    }
                }
                form method="post" novalidate {
                    // Enter presses a form's first button, which must not be one that removes a row.
                    button.mannerly-unseen name="#action" value="forward" data-action="forward" tabindex="-1"
                        aria-hidden="true" {}
                    input type="hidden" name="#state" value=(json!(Carried::of(self.plan, self.view, self.step())));
                    (self.progress())
                    (self.summary())
                    (self.steps())
                    (self.actions())
                }
                (self.done())
                div.mannerly-unseen data-announcer aria-live="polite" {}
                @if self.settings.explains { (self.explain_panel()) }
            }
        }
    }

    /// A POST does not bring a password back, so a form that goes step by step asks for it on the last.
    pub(super) fn is_put_off(&self, id: FieldId) -> bool {
        let field = &self.plan[id];
        let is_earlier = field.details.step.is_some_and(|step| step < self.step());
        let is_whole_secret = field.is(Is::SECRET) && !matches!(field.body, Body::Object(_));
        self.showing.is_posted
            && is_whole_secret
            && field.template == TemplateId::ROOT
            && is_earlier
            && self.is_on_last()
    }

    fn step(&self) -> usize {
        let visible = self.view.visible_steps();
        visible.iter().find(|step| **step >= self.showing.step).or(visible.last()).copied().unwrap_or(0)
    }

    fn is_on_last(&self) -> bool {
        self.view.visible_steps().last().is_none_or(|last| *last == self.step())
    }

    fn step_title(&self, at: usize) -> String {
        let step = &self.plan.steps[at].step;
        step.title.as_ref().map_or_else(|| words(&step.name), |title| self.text(title))
    }

    fn configuration(&self) -> serde_json::Value {
        let phrases = [("passed", "passed"), ("unsent", "unsent"), ("remove", "removed")]
            .into_iter()
            .chain([("up", "moved-up"), ("down", "moved-down")]);
        json!({
            "socket": self.address.socket(),
            "shape": self.plan.shape,
            "locale": self.locale.to_string(),
            "messageBytes": self.plan.limits.message_bytes,
            "draft": self.settings.keeps_drafts(),
            "start": self.showing.is_posted.then(|| Recovery::of(self.plan, self.view)),
            "phrases": phrases.map(|(name, id)| (name, self.phrase(id))).collect::<BTreeMap<_, _>>(),
        })
    }

    fn progress(&self) -> Markup {
        let (visible, current) = (self.view.visible_steps(), self.step());
        html! {
            @if !self.plan.steps.is_empty() {
                ol.mannerly-progress data-progress aria-label=(self.phrase("progress")) {
                    @for at in 0..self.plan.steps.len() {
                        li hidden[!visible.contains(&at)] data-passed[at < current]
                            aria-current=[(at == current).then_some("step")] { span { (self.step_title(at)) } }
                    }
                }
            }
        }
    }

    fn summary(&self) -> Markup {
        let errors = &self.showing.errors;
        html! {
            div.mannerly-summary data-summary role="group" aria-labelledby="mannerly:summary" tabindex="-1"
                hidden[errors.is_empty()] autofocus[!errors.is_empty()] {
                h2 id="mannerly:summary" { (self.phrase("summary")) }
                ul {
                    @for error in errors {
                        @let path = self.view.field_at(&error.path);
                        li {
                            @if self.view.fields.get(path.as_str()).is_some_and(|field| !field.is_hidden()) {
                                a href={ "#" (element_id(&path)) } data-path=(path) {
                                    (self.name(&path)) ": " (error.message)
                                }
                            } @else { (error.message) }
                        }
                    }
                }
            }
        }
    }

    /// A field's name with those of the groups around it, as in `Guest 2, Age`.
    fn name(&self, path: &Path) -> String {
        let (mut id, mut outer, mut names) = (FieldId::ROOT, Path::root(), Vec::new());
        for segment in Path::split(path.as_str()).map_while(Result::ok) {
            match (segment, &self.plan[id].body) {
                (Segment::Row(row), Body::Rows(item)) => {
                    let number = self.view.rows_of(&outer).iter().position(|other| *other == row).unwrap_or(0) + 1;
                    (id, outer) = (*item, outer.row(row));
                    names = vec![format!("{} {number}", self.label(&self.plan[id]))];
                }
                (Segment::Key(key), _) => {
                    (id, outer) = (self.plan[id].member(&key).unwrap_or(id), outer.key(&key));
                    names.push(self.label(&self.plan[id]));
                }
                _ => break,
            }
        }
        names.join(", ")
    }

    fn steps(&self) -> Markup {
        let placed = |id: FieldId| self.field(id, &self.plan[id].path, None);
        html! {
            @for (at, step) in self.plan.steps.iter().enumerate() {
                section.mannerly-stack data-step=(step.step.name) hidden[at != self.step()] {
                    h2 tabindex="-1" { (self.step_title(at)) }
                    @for id in step.fields.iter().filter(|id| !self.is_put_off(**id)) { (placed(*id)) }
                }
            }
            div.mannerly-stack data-last hidden[!self.is_on_last()] {
                @for id in self.plan.subtree(FieldId::ROOT).filter(|id| self.is_put_off(*id)) { (placed(id)) }
                (self.members(FieldId::ROOT, &Path::root()))
            }
        }
    }

    fn actions(&self) -> Markup {
        let is_on_first = self.view.visible_steps().first().is_none_or(|first| *first == self.step());
        let has_dependents = !self.plan.gates.is_empty()
            || self.plan.fields.iter().any(|field| field.details.options_rule.or(field.details.compute_rule).is_some());
        html! {
            div.mannerly-actions {
                button name="#action" value="back" data-action="back" hidden[is_on_first] { (self.phrase("back")) }
                button.mannerly-primary name="#action" value="forward" data-action="forward" {
                    span data-label="next" hidden[self.is_on_last()] { (self.phrase("next")) }
                    span data-label="submit" hidden[!self.is_on_last()] { (self.phrase("submit")) }
                }
                @if has_dependents { noscript { button name="#action" value="refresh" { (self.phrase("refresh")) } } }
                div.mannerly-tools data-when="live" hidden {
                    @for (action, outline) in [("undo", icon::UNDO), ("redo", icon::REDO)] {
                        @let name = self.phrase(action);
                        button type="button" data-action=(action) aria-label=(name) title=(name) { (icon(outline)) }
                    }
                }
            }
        }
    }

    fn done(&self) -> Markup {
        let reply = self.showing.done.as_ref();
        html! {
            div.mannerly-done data-done tabindex="-1" hidden[reply.is_none()] autofocus[reply.is_some()] {
                (icon(icon::DONE))
                h2 { (self.phrase("done")) }
                p { (reply.and_then(|reply| reply.as_str()).map_or_else(|| self.phrase("received"), str::to_owned)) }
            }
        }
    }

    fn explain_panel(&self) -> Markup {
        html! {
            section.mannerly-explain data-explain data-when="live" aria-labelledby="mannerly:explain" hidden {
                h2 id="mannerly:explain" { (self.phrase("explain")) }
                label.mannerly-label for="mannerly:explained" { (self.phrase("explain-field")) }
                select id="mannerly:explained" {}
                div data-explanation lang="en" {}
            }
        }
    }
}

//! What stands around the fields: notices, the error summary, steps and buttons.

use std::collections::BTreeMap;

use maud::{Markup, PreEscaped, html};
use serde_json::json;

use super::Scene;
use super::icon::{self, icon};
use super::parts::SLOT;
use super::spot::{element_id, joined, markup};
use crate::spec::{Search, Widget};
use crate::web::posted::{Carried, Recovery};

/// The script's phrases, each with its id.
const PHRASES: [(&str, &str); 17] = [
    ("passed", "passed"),
    ("unsent", "unsent"),
    ("remove", "removed"),
    ("up", "moved-up"),
    ("down", "moved-down"),
    ("yes", "yes"),
    ("no", "no"),
    ("change", "change"),
    ("unanswered", "unanswered"),
    ("searching", "searching"),
    ("searchFailed", "search-failed"),
    ("searchNone", "search-none"),
    ("uploading", "uploading"),
    ("uploaded", "uploaded"),
    ("uploadAgain", "upload-again"),
    ("cancel", "cancel"),
    ("removeItem", "remove"),
];

/// A number of each plural category of the common languages. The script takes the phrase whose category fits.
const SAMPLE_COUNTS: [usize; 6] = [1, 2, 3, 5, 11, 100];

impl Scene<'_> {
    /// The form, with a mark in place of the fields of each step.
    pub(super) fn frame(&self) -> Markup {
        let has_files = self.description.all_fields().any(|field| field.widget == Widget::File);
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
                form method="post" enctype=[has_files.then_some("multipart/form-data")] novalidate {
                    // Enter presses a form's first button, which must not be one that removes a row.
                    button.mannerly-unseen name="#action" value="forward" data-action="forward" tabindex="-1"
                        aria-hidden="true" {}
                    input type="hidden" name="#state" value=(json!(Carried::of(self, self.step())));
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

    fn configuration(&self) -> serde_json::Value {
        let counted = |id: &str| SAMPLE_COUNTS.map(|count| (count, self.phrase_with(id, &[("count", count.into())])));
        let mut phrases: BTreeMap<_, _> = PHRASES.iter().map(|(name, id)| (*name, self.phrase(id))).collect();
        phrases.insert("searchMore", self.phrase_with("search-more", &[("count", Search::MOST_FOUND.into())]));
        json!({
            "socket": self.address.socket(),
            "shape": self.description.shape,
            "locale": self.locale.to_string(),
            "messageBytes": self.message_bytes,
            "draft": self.settings.keeps_drafts(),
            "start": self.showing.is_posted.then(|| Recovery::of(self.description, self.view)),
            "phrases": phrases,
            "counts": { "left": counted("count-left"), "over": counted("count-over"), "found": counted("search-found") },
        })
    }

    fn progress(&self) -> Markup {
        let (visible, is_review) = (self.view.visible_steps(), self.showing.is_review);
        let current = if is_review { usize::MAX } else { self.step() };
        html! {
            @if !self.description.steps.is_empty() {
                ol.mannerly-progress data-progress aria-label=(self.phrase("progress")) {
                    @for at in 0..self.description.steps.len() {
                        li hidden[!visible.contains(&at)] data-passed[at < current]
                            aria-current=[(at == current).then_some("step")] { span { (self.step_title(at).to_plain()) } }
                    }
                    @if self.description.review {
                        li aria-current=[is_review.then_some("step")] { span { (self.phrase("review")) } }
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
                        @let message = error.message().to_plain();
                        @let field = self.description.field(&path);
                        li {
                            @if field.is_some_and(|field| field.widget == Widget::Hidden) {
                                (joined(&self.name(&path), ":", &message))
                            } @else if field.is_some() && self.view.fields.get(path.as_str()).is_some_and(|field| !field.is_hidden()) {
                                a href={ "#" (element_id(&path)) } data-path=(path) { (joined(&self.name(&path), ":", &message)) }
                            } @else { (message) }
                        }
                    }
                }
            }
        }
    }

    fn steps(&self) -> Markup {
        let is_review = self.showing.is_review;
        html! {
            @for (at, step) in self.description.steps.iter().enumerate() {
                section.mannerly-stack data-step=(step.name) hidden[at != self.step() || is_review] {
                    h2 tabindex="-1" { (markup(&self.step_title(at))) }
                    (PreEscaped(SLOT))
                }
            }
            div.mannerly-stack data-last hidden[!self.is_on_last_step() || is_review] { (PreEscaped(SLOT)) }
            @if self.description.review { (self.review()) }
        }
    }

    fn actions(&self) -> Markup {
        let is_on_first =
            self.view.visible_steps().first().is_none_or(|first| *first == self.step()) && !self.showing.is_review;
        html! {
            div.mannerly-actions {
                button name="#action" value="back" data-action="back" hidden[is_on_first] { (self.phrase("back")) }
                button.mannerly-primary name="#action" value="forward" data-action="forward" {
                    span data-label="next" hidden[self.is_at_end()] { (self.phrase("next")) }
                    span data-label="submit" hidden[!self.is_at_end()] { (self.phrase("submit")) }
                }
                @if self.description.dynamic && !self.showing.is_review { noscript { button name="#action" value="refresh" { (self.phrase("refresh")) } } }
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

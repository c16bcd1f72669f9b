//! The server-rendered page. It works alone by POST, and its script brings the same elements to life.

mod control;
mod datetime;
mod field;
mod frame;
mod icon;
mod widget;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(super) use self::datetime::{OFFSET_PREFIX, joined_datetime};
pub(super) use self::frame::{Scene, Showing};
pub(super) use self::widget::Widget;
use super::assets;

/// The parts of a form's page, for a [`layout`](super::LiveForm::layout) of the host's own.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    language: String,
    head: String,
    form: String,
}

impl Page {
    pub(super) fn new(scene: &Scene<'_>) -> Self {
        let head = html! {
            link rel="stylesheet" href=(assets::STYLE.url(scene.address));
            @for url in &scene.settings.stylesheets { link rel="stylesheet" href=(url); }
            script type="module" src=(assets::PAGE.url(scene.address)) {}
        };
        Self { title: scene.title(), language: scene.language(), head: head.0, form: scene.form().0 }
    }

    /// The form's title, as plain text that still needs escaping.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The language of the page's phrases, for `<html lang>`.
    pub fn language(&self) -> &str {
        &self.language
    }

    /// HTML for the document's `head`: the stylesheets and the script.
    pub fn head(&self) -> &str {
        &self.head
    }

    /// The HTML of the form alone, with no heading. A document can hold one.
    pub fn form(&self) -> &str {
        &self.form
    }

    pub(super) fn document(&self) -> Markup {
        html! {
            (DOCTYPE)
            html.mannerly-page lang=(self.language) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) }
                    link rel="icon" href="data:,";
                    (PreEscaped(&self.head))
                }
                body { main { h1 { (self.title) } (PreEscaped(&self.form)) } }
            }
        }
    }
}

//! The server-rendered page. It works alone by POST, and its script brings the same elements to life.

mod choices;
mod control;
mod datetime;
mod field;
mod files;
mod frame;
mod icon;
mod parts;
mod review;
mod rows;
mod scene;
mod spot;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub(super) use self::choices::QUERY_PREFIX;
pub(super) use self::datetime::{OFFSET_PREFIX, joined_datetime};
use self::parts::{Part, SLOT, Slot};
pub(super) use self::scene::{Found, Scene, Showing};
use super::assets;

/// The parts of a form's page, for a [`layout`](super::LiveForm::layout) of the host's own.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    heading: String,
    has_live_title: bool,
    language: String,
    head: String,
    /// The form without its fields, with a [`SLOT`] for each of `slots`.
    frame: String,
    slots: Vec<Slot>,
    form: String,
}

impl Page {
    pub(super) fn new(scene: &Scene<'_>) -> Self {
        let head = html! {
            link rel="stylesheet" href=(assets::STYLE.url(scene.address));
            @for url in &scene.settings.stylesheets { link rel="stylesheet" href=(url); }
            script type="module" src=(assets::PAGE.url(scene.address)) {}
        };
        let title = scene.title();
        let mut page = Self {
            title: title.to_plain(),
            heading: title.to_html(),
            has_live_title: scene.view.form.title.is_some(),
            language: scene.language(),
            head: head.0,
            frame: scene.frame().0,
            slots: scene.slots(),
            form: String::new(),
        };
        page.form = page.form_with(|_| String::new());
        page
    }

    /// The form's title, as plain text that still needs escaping. If it quotes answers, the script keeps an element
    /// with the attribute `data-mannerly-title` up to date.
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

    /// The HTML of one field, note or section with all that is in it, to place by [`form_with`](Self::form_with).
    /// It is empty if the page does not show that, and for a field in a row or a grid.
    pub fn field(&self, path: &str) -> &str {
        let mut parts = self.slots.iter().flat_map(|slot| &slot.parts).flat_map(Part::with_all_inside);
        parts.find(|part| part.path == path && part.is_movable).map_or("", |part| &part.html)
    }

    /// Like [`form`](Self::form), with the fields as you place them. `arrange` gives the HTML for each step by its name,
    /// and for the fields in no step by `None`. The fields that you leave out follow yours.
    ///
    /// ```
    /// # fn example(page: mannerly::web::Page) -> String {
    /// page.form_with(|step| match step {
    ///     None => format!("<div class=columns>{}{}</div>", page.field("first_name"), page.field("last_name")),
    ///     Some(_) => String::new(),
    /// })
    /// # }
    /// ```
    pub fn form_with(&self, mut arrange: impl FnMut(Option<&str>) -> String) -> String {
        let arranged: Vec<String> = self.slots.iter().map(|slot| arrange(slot.step.as_deref())).collect();
        let placed = arranged.concat();
        let mut pieces = self.frame.split(SLOT);
        let mut form = pieces.next().unwrap_or_default().to_owned();
        for ((slot, arranged), piece) in self.slots.iter().zip(arranged).zip(pieces) {
            form.push_str(&arranged);
            for part in &slot.parts {
                part.add_unless_placed(&placed, &mut form);
            }
            form.push_str(piece);
        }
        form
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
                body {
                    main {
                        h1 data-mannerly-title[self.has_live_title] { (PreEscaped(&self.heading)) }
                        (PreEscaped(&self.form))
                    }
                }
            }
        }
    }
}

//! The last page, which lists the answers. `review.js` makes the same list from the live controls.

use maud::{Markup, html};

use super::Scene;
use super::choices::{label_of, picked};
use super::field::member_path;
use super::files::name_of;
use super::spot::{Spot, markup};
use crate::description::FieldDescription;
use crate::spec::Widget;
use crate::value::{Kind, Path};
use crate::web::controls::Holds;

impl Scene<'_> {
    pub(super) fn review(&self) -> Markup {
        let is_shown = self.showing.is_review;
        html! {
            section.mannerly-stack data-review hidden[!is_shown] {
                h2 tabindex="-1" autofocus[is_shown && self.showing.errors.is_empty()] { (self.phrase("review")) }
                div.mannerly-answers data-answers { @if is_shown { (self.answers_by_step()) } }
                @for field in self.put_off_fields() { (self.field(field, &field.path, None)) }
            }
        }
    }

    /// The fields in no step stand on the last, and so under its title.
    fn answers_by_step(&self) -> Markup {
        let visible = self.view.visible_steps();
        let loose =
            || html! { @for field in self.own_fields(&self.description.fields) { (self.answers(field, &field.path)) } };
        let listed = |title: Option<Markup>, answers: Markup| {
            html! {
                @if !answers.0.is_empty() { @if let Some(title) = title { h3 { (title) } } dl { (answers) } }
            }
        };
        html! {
            @for step in &visible {
                @let named = self.description.steps[*step].fields.iter().filter_map(|path| self.description.field(path));
                @let answers = html! {
                    @for field in named { (self.answers(field, &field.path)) }
                    @if visible.last() == Some(step) { (loose()) }
                };
                (listed(Some(markup(&self.step_title(*step))), answers))
            }
            @if visible.is_empty() { (listed(None, loose())) }
        }
    }

    fn answers(&self, field: &FieldDescription, path: &Path) -> Markup {
        let spot = self.spot(field, path, None);
        let is_submitted = !spot.state.is_hidden() && !spot.state.is_disabled();
        let rows = self.view.rows_of(path);
        html! {
            @if !is_submitted || matches!(field.widget, Widget::Hidden | Widget::Note) || self.is_put_off(field) {
            } @else if matches!(field.kind, Kind::Object | Kind::Section) {
                @for inner in self.own_fields(&field.fields) { (self.answers(inner, &member_path(field, path, inner))) }
            } @else if let Some(item) = field.items.as_ref().filter(|_| !rows.is_empty()) {
                @for id in rows { (self.answers(item, &path.row(*id))) }
            } @else {
                (self.answer(&spot))
            }
        }
    }

    fn answer(&self, spot: &Spot<'_>) -> Markup {
        let (name, text) = (self.name(spot.path), self.text_of_answer(spot));
        html! {
            div {
                dt { (name) }
                dd data-unanswered[text.is_empty()] { @if text.is_empty() { (self.phrase("unanswered")) } @else { (text) } }
                @if !spot.field.readonly {
                    dd { button.mannerly-link name="#action" value={ "change " (spot.path) } {
                        (self.phrase("change")) span.mannerly-unseen { " " (name) }
                    } }
                }
            }
        }
    }

    fn text_of_answer(&self, spot: &Spot<'_>) -> String {
        let text = match Holds::of(spot.field) {
            Holds::Text => self.shown_text(spot),
            Holds::Tick => self.phrase(if spot.state.content().to_plain() == "true" { "yes" } else { "no" }),
            Holds::Pick | Holds::Picks => picked(spot).iter().map(label_of).collect::<Vec<_>>().join("\n"),
            Holds::Files => spot.each().iter().map(name_of).collect::<Vec<_>>().join("\n"),
            Holds::Nothing => String::new(),
        };
        if text.is_empty()
            || !matches!(spot.field.widget, Widget::Input | Widget::TextArea | Widget::Slider | Widget::Select)
        {
            return text;
        }
        let prefix = spot.field.prefix.as_deref().unwrap_or_default();
        let gap = if prefix.ends_with(char::is_alphabetic) { " " } else { "" };
        let suffix = spot.field.suffix.as_ref().map(|suffix| format!(" {suffix}")).unwrap_or_default();
        format!("{prefix}{gap}{text}{suffix}")
    }
}

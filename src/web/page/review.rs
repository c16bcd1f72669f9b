//! The last page, which lists the answers. `review.js` makes the same list from the live controls.

use maud::{Markup, html};

use super::choices::{label_of, picked};
use super::field::member_path;
use super::files::name_of;
use super::spot::{Spot, joined, markup};
use super::{Scene, datetime};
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
                @if self.put_off_fields().next().is_some() { p.mannerly-hint { (self.phrase("again")) } }
                @for field in self.put_off_fields() { (self.field(field, &field.path, None)) }
            }
        }
    }

    /// The fields in no step stand on the last, and so under its title.
    fn answers_by_step(&self) -> Markup {
        let visible = self.view.visible_steps();
        let loose = || html! { @for field in self.own_fields(&self.description.fields) { (self.answers(field, &field.path, "")) } };
        let listed = |title: Option<Markup>, answers: Markup| {
            html! {
                @if !answers.0.is_empty() { @if let Some(title) = title { h3 { (title) } } dl { (answers) } }
            }
        };
        html! {
            @for step in &visible {
                @let named = self.description.steps[*step].fields.iter().filter_map(|path| self.description.field(path));
                @let answers = html! {
                    @for field in named { (self.answers(field, &field.path, "")) }
                    @if visible.last() == Some(step) { (loose()) }
                };
                (listed(Some(markup(&self.step_title(*step))), answers))
            }
            @if visible.is_empty() { (listed(None, loose())) }
        }
    }

    /// `groups` are the labels of the sections and lists around the field that its own name leaves out.
    fn answers(&self, field: &FieldDescription, path: &Path, groups: &str) -> Markup {
        let spot = self.spot(field, path, None);
        let is_submitted = !spot.state.is_hidden() && !spot.state.is_disabled();
        let rows = self.view.rows_of(path);
        let own = if names_answers(field) { self.label(field, path).to_plain() } else { String::new() };
        let inner_groups = joined(groups, ",", &own);
        html! {
            @if !is_submitted || matches!(field.widget, Widget::Hidden | Widget::Note) || self.is_put_off(field) {
            } @else if matches!(field.kind, Kind::Object | Kind::Section) {
                @for inner in self.own_fields(&field.fields) { (self.answers(inner, &member_path(field, path, inner), &inner_groups)) }
            } @else if let Some(item) = field.items.as_ref().filter(|_| !rows.is_empty()) {
                @for id in rows { (self.answers(item, &path.row(*id), &inner_groups)) }
            } @else {
                (self.answer(&spot, groups))
            }
        }
    }

    fn answer(&self, spot: &Spot<'_>, groups: &str) -> Markup {
        let (name, text) = (joined(groups, ",", &self.name(spot.path)), self.text_of_answer(spot));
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
            Holds::Text if matches!(spot.field.kind, Kind::Date | Kind::DateTime) => {
                datetime::for_people(&self.shown_text(spot), self.locale)
            }
            Holds::Text => self.shown_text(spot),
            Holds::Tick => self.phrase(if spot.state.content().to_plain() == "true" { "yes" } else { "no" }),
            Holds::Pick | Holds::Picks => picked(spot).iter().map(label_of).collect::<Vec<_>>().join("\n"),
            Holds::Files => spot.each().iter().map(name_of).collect::<Vec<_>>().join("\n"),
            Holds::Nothing => String::new(),
        };
        let has_affixes = matches!(Holds::of(spot.field), Holds::Text)
            || matches!(spot.field.widget, Widget::Select | Widget::Combobox);
        if text.is_empty() || !has_affixes {
            return text;
        }
        let prefix = spot.field.prefix.as_deref().unwrap_or_default();
        let gap = if prefix.ends_with(char::is_alphabetic) { " " } else { "" };
        let suffix = spot.field.suffix.as_ref().map(|suffix| format!(" {suffix}")).unwrap_or_default();
        format!("{prefix}{gap}{text}{suffix}")
    }
}

/// Whether the group's label tells its answers from those of another.
pub(super) fn names_answers(group: &FieldDescription) -> bool {
    group.kind == Kind::Section && group.label.is_some() || group.items.as_ref().is_some_and(|row| row.label.is_none())
}

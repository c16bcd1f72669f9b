//! A field with its label, a group, a grid and a note.

use maud::{Markup, html};

use super::Scene;
use super::choices::label_of;
use super::review::names_answers;
use super::rows::fitted;
use super::scene::answered;
use super::spot::{RowPlace, Spot, markup};
use crate::description::FieldDescription;
use crate::spec::Widget;
use crate::value::{Kind, Path};
use crate::web::controls::Holds;

impl Scene<'_> {
    pub(super) fn field(&self, field: &FieldDescription, path: &Path, row: Option<RowPlace>) -> Markup {
        let spot = self.spot(field, path, row);
        match (field.widget, &field.items) {
            (Widget::Hidden, _) => html! { div.mannerly-unseen { (self.name_alone(&spot)) } },
            (Widget::Note, _) => note(&spot),
            (Widget::Table, Some(item)) => self.group(&spot, "mannerly-list", self.table(&spot, item)),
            (Widget::Table, None) if !field.fields.iter().any(|line| self.is_taken(line)) => {
                self.group(&spot, "mannerly-grid", self.grid(&spot))
            }
            (_, Some(item)) => self.group(&spot, "mannerly-list", self.rows(&spot, item)),
            _ if field.kind == Kind::Section => self.group(&spot, "mannerly-section", self.members(&spot)),
            _ if field.kind == Kind::Object => self.group(&spot, "mannerly-object", self.members(&spot)),
            _ => self.leaf(&spot),
        }
    }

    /// For a field with no control here: the script names its errors by this.
    fn name_alone(&self, spot: &Spot<'_>) -> Markup {
        html! {
            div id=(spot.id) data-field=(spot.path) { span hidden { (self.caption(spot)) } (self.remarks(spot)) }
        }
    }

    fn members(&self, group: &Spot<'_>) -> Markup {
        html! {
            div.mannerly-stack {
                @for field in self.own_fields(&group.field.fields) {
                    (self.field(field, &member_path(group.field, group.path, field), None))
                }
            }
        }
    }

    fn leaf(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        let is_tick = Holds::of(field) == Holds::Tick && spot.row.is_none();
        let has_several_inputs = matches!(field.widget, Widget::Radio | Widget::Rating | Widget::Checkboxes)
            || field.widget == Widget::Combobox && field.multiple;
        html! {
            div.mannerly-field.mannerly-tick[is_tick] id=(spot.id) data-field=(spot.path) data-row[spot.row.is_some()]
                data-widget=(field.widget.name()) data-required[spot.is_required()] data-demanded[field.required]
                hidden[spot.state.is_hidden()] {
                @if is_tick { (self.control(spot)) }
                @if has_several_inputs {
                    span.mannerly-label { (self.caption(spot)) }
                } @else {
                    label.mannerly-label for=(spot.part("input")) { (self.caption(spot)) }
                }
                (self.hint(spot))
                @if !is_tick { (self.control(spot)) }
                span.mannerly-pending id=(spot.part("pending")) hidden { (self.phrase("pending")) }
                (self.remarks(spot))
                (self.row_tools(spot))
            }
        }
    }

    fn group(&self, spot: &Spot<'_>, class: &str, inside: Markup) -> Markup {
        let field = spot.field;
        if !field.fields.is_empty() && field.fields.iter().all(|inner| self.is_taken(inner)) {
            return self.name_alone(spot);
        }
        let is_untitled = field.kind == Kind::Section && field.label.is_none();
        html! {
            fieldset class={ "mannerly-group " (class) } id=(spot.id) data-field=(spot.path)
                data-row[spot.row.is_some()] data-required[spot.is_required()]
                data-demanded[field.required] data-names-answers[names_answers(field)] aria-describedby=(spot.described_by())
                hidden[spot.state.is_hidden()] disabled[spot.state.is_disabled()] {
                legend.mannerly-label hidden[is_untitled] { (self.caption(spot)) }
                (self.hint(spot))
                (inside)
                (self.remarks(spot))
                (self.row_tools(spot))
            }
        }
    }

    /// An object whose fields share their options, with a line for each field and a column for each option.
    fn grid(&self, grid: &Spot<'_>) -> Markup {
        let columns =
            grid.field.fields.first().map(|first| self.in_order(first, first.options.to_vec())).unwrap_or_default();
        let column_id = |at: usize| grid.part(&format!("column-{at}"));
        let widths = columns.iter().map(|choice| longest_word(&label_of(choice)).div_ceil(2) + 1);
        let rems = 9 + widths.max().unwrap_or(0).max(3) * columns.len();
        let table = html! {
            table.mannerly-table aria-labelledby=(grid.part("label")) {
                thead { tr { td {} @for (at, choice) in columns.iter().enumerate() {
                    th scope="col" id=(column_id(at)) { (label_of(choice)) }
                } } }
                tbody { @for field in &grid.field.fields {
                    @let path = grid.path.key(&field.key);
                    @let line = self.spot(field, &path, None);
                    tr id=(line.id) data-field=(path) data-widget=(field.widget.name()) data-required[line.is_required()]
                        data-demanded[field.required] hidden[line.state.is_hidden()] {
                        th scope="row" { span.mannerly-label { (self.caption(&line)) } (self.hint(&line)) (self.remarks(&line)) }
                        @for (at, choice) in columns.iter().enumerate() {
                            td { (self.cell_of_grid(&line, choice, &column_id(at), at == 0)) }
                        }
                    }
                } }
            }
        };
        fitted(table, rems)
    }
}

fn longest_word(text: &str) -> usize {
    text.split_whitespace().map(|word| word.chars().count()).max().unwrap_or(0)
}

fn note(spot: &Spot<'_>) -> Markup {
    html! {
        div.mannerly-note.mannerly-prose id=(spot.id) data-field=(spot.path) hidden[spot.state.is_hidden()] {
            @if let Some(text) = answered(&spot.field.text, &spot.state.text) { (markup(&text)) }
        }
    }
}

/// A section adds nothing to the paths of its fields.
pub(super) fn member_path(group: &FieldDescription, path: &Path, member: &FieldDescription) -> Path {
    if group.kind == Kind::Section { path.sibling(&group.key, &member.key) } else { path.key(&member.key) }
}

//! The rows of a list, one after another or as a table.

use maud::{Markup, html};

use super::Scene;
use super::icon::{self, icon};
use super::spot::{RowPlace, Spot, markup};
use crate::description::FieldDescription;
use crate::spec::Widget;
use crate::value::{Kind, Path};

impl Scene<'_> {
    pub(super) fn rows(&self, list: &Spot<'_>, item: &FieldDescription) -> Markup {
        let row = |path: &Path, place| self.field(item, path, Some(place));
        html! {
            div.mannerly-stack.mannerly-rows id=(list.part("rows")) { (self.each_row(list, &row)) }
            (self.means_to_add(list, item, &row))
        }
    }

    pub(super) fn table(&self, list: &Spot<'_>, item: &FieldDescription) -> Markup {
        let row = |path: &Path, place| self.table_row(&self.spot(item, path, Some(place)));
        let table = html! {
            table.mannerly-table aria-labelledby=(list.part("label")) {
                thead { tr {
                    td {}
                    @for column in columns(item) {
                        @if column.widget == Widget::Note { td {} } @else {
                            th scope="col" data-required[column.required] {
                                span.mannerly-label {
                                    (markup(&self.label(column, &column.path)))
                                    span.mannerly-mark aria-hidden="true" { "*" }
                                }
                            }
                        }
                    }
                    td {}
                } }
                tbody id=(list.part("rows")) { (self.each_row(list, &row)) }
            }
        };
        html! {
            (fitted(table, 9 + columns(item).map(rems_of_column).sum::<usize>()))
            (self.means_to_add(list, item, &row))
        }
    }

    fn table_row(&self, row: &Spot<'_>) -> Markup {
        html! {
            tr id=(row.id) data-field=(row.path) data-row hidden[row.state.is_hidden()] {
                th scope="row" { (self.caption(row)) }
                @for (at, cell) in columns(row.field).enumerate() {
                    td {
                        (self.field(cell, &row.path.key(&cell.key), None))
                        @if at == 0 { (self.remarks(row)) }
                    }
                }
                td { (self.row_tools(row)) }
            }
        }
    }

    fn each_row(&self, list: &Spot<'_>, row: &dyn Fn(&Path, RowPlace) -> Markup) -> Markup {
        let ids = self.view.rows_of(list.path);
        html! {
            @for (position, id) in ids.iter().enumerate() {
                (row(&list.path.row(*id), RowPlace { position, count: ids.len(), is_fixed: list.field.readonly }))
            }
        }
    }

    fn means_to_add(
        &self,
        list: &Spot<'_>,
        item: &FieldDescription,
        row: &dyn Fn(&Path, RowPlace) -> Markup,
    ) -> Markup {
        let is_fixed = list.field.readonly;
        html! {
            template id=(list.part("template")) { (row(&list.path.then('+'), RowPlace { position: 0, count: 1, is_fixed })) }
            @if !is_fixed {
                button.mannerly-small id=(list.part("add")) name="#action" value={ "add " (list.path) }
                    data-action="add" data-path=(list.path) aria-describedby=(list.part("label")) autofocus[list.has_focus] {
                    (icon(icon::ADD))
                    @match &item.label {
                        Some(label) => (self.phrase_with("add-item", &[("item", label.to_plain().trim().into())])),
                        None => (self.phrase("add")),
                    }
                }
            }
        }
    }

    pub(super) fn row_tools(&self, spot: &Spot<'_>) -> Markup {
        let Some(RowPlace { position, count, is_fixed: false }) = spot.row else { return html! {} };
        let tools = [
            ("up", icon::UP, position > 0),
            ("down", icon::DOWN, position + 1 < count),
            ("remove", icon::REMOVE, true),
        ];
        html! {
            div.mannerly-tools {
                @for (action, outline, is_usable) in tools {
                    @let name = self.phrase(action);
                    button id=(spot.part(action)) name="#action" value={ (action) " " (spot.path) }
                        data-action=(action) data-path=(spot.path) aria-label=(name) title=(name)
                        aria-describedby=(spot.part("label")) aria-disabled=[(!is_usable).then_some("true")] {
                        (icon(outline))
                    }
                }
            }
        }
    }
}

fn columns(row: &FieldDescription) -> impl Iterator<Item = &FieldDescription> {
    row.fields.iter().filter(|cell| cell.widget != Widget::Hidden)
}

/// The stylesheet shows the table as cards unless it has this much room.
pub(super) fn fitted(table: Markup, rems: usize) -> Markup {
    html! { div.mannerly-fit data-rems=(rems.next_multiple_of(8).clamp(32, 72)) { (table) } }
}

fn rems_of_column(cell: &FieldDescription) -> usize {
    let affixes: usize = cell.prefix.iter().chain(&cell.suffix).map(|affix| 2 + affix.chars().count() / 2).sum();
    let control = match (cell.widget, cell.kind) {
        (Widget::Checkbox | Widget::Switch, _) => 5,
        (Widget::Input, Kind::Date) => 10,
        (Widget::Input, Kind::DateTime) => 15,
        (Widget::Input, kind) if kind.is_number() => cell.width.map_or(5, |width| 2 + usize::from(width) / 2),
        (Widget::Input | Widget::Select, _) => 7,
        _ => 14,
    };
    affixes + control
}

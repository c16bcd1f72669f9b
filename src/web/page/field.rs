//! A field with its label and notes, a group, and a list with its rows.

use std::sync::LazyLock;

use maud::{Markup, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::icon::{self, icon};
use super::{Scene, Widget, widget};
use crate::plan::{Body, FieldId, FieldPlan, Is};
use crate::value::{Kind, Path, Value};
use crate::web::view::FieldView;

/// The script finds `.+` in the ids of a row's template, and `:` starts the name of a part.
const NOT_IN_IDS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'+').remove(b'@').remove(b'_').remove(b'-');

/// A field in one place of the page.
pub(super) struct Spot<'a> {
    pub(super) field: &'a FieldPlan,
    pub(super) path: &'a Path,
    pub(super) state: &'a FieldView,
    /// A row's position from 0, and the number of its list's rows.
    row: Option<(usize, usize)>,
    id: String,
}

pub(super) fn element_id(path: &Path) -> String {
    format!("mannerly-{}", utf8_percent_encode(path.as_str(), NOT_IN_IDS))
}

impl Spot<'_> {
    pub(super) fn part(&self, name: &str) -> String {
        format!("{}:{name}", self.id)
    }

    pub(super) fn described_by(&self) -> String {
        let hint = self.field.details.spec.hint.as_ref().map(|_| "hint");
        hint.into_iter().chain(["reason", "issues"]).map(|name| self.part(name)).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn is_required(&self) -> bool {
        self.state.required || widget::is_demanded(self.field)
    }

    pub(super) fn is_readonly(&self) -> bool {
        self.field.is(Is::READONLY | Is::COMPUTED)
    }

    pub(super) fn is_invalid(&self) -> bool {
        self.state.shown_issues().any(|issue| issue.is_error() && !issue.is_unavailable())
    }
}

impl Scene<'_> {
    pub(super) fn field(&self, id: FieldId, path: &Path, row: Option<(usize, usize)>) -> Markup {
        static STATELESS: LazyLock<FieldView> = LazyLock::new(FieldView::default);
        let field = &self.plan[id];
        let state = self.view.fields.get(path.as_str()).unwrap_or(&STATELESS);
        let spot = Spot { field, path, state, row, id: element_id(path) };
        match &field.body {
            Body::Object(_) => self.group(&spot, "mannerly-object", self.members(id, path)),
            Body::Rows(item) if field.kind == Kind::List => self.group(&spot, "mannerly-list", self.rows(&spot, *item)),
            _ => self.leaf(&spot),
        }
    }

    /// The fields of an object, but for those that a step has taken.
    pub(super) fn members(&self, object: FieldId, path: &Path) -> Markup {
        let members = self.plan[object].members().iter().filter(|id| !self.plan[**id].is(Is::STEP_MEMBER));
        html! {
            div.mannerly-stack {
                @for id in members.filter(|id| !self.is_put_off(**id)) {
                    (self.field(*id, &path.key(&self.plan[*id].key), None))
                }
            }
        }
    }

    /// A field's label, or else its key as words.
    pub(super) fn label(&self, field: &FieldPlan) -> String {
        match &field.details.spec.label {
            Some(label) => self.text(label),
            None if field.is(Is::ROW) => self.phrase("row"),
            None => words(&field.key),
        }
    }

    /// For a box that starts with no answer, the JSON that says so. Unticking goes back to that, since it then looks
    /// as it did.
    pub(super) fn blank(&self, spot: &Spot<'_>) -> Option<&'static str> {
        let id = self.plan[spot.field.template].fields[spot.field.slot as usize];
        let default = self.plan.defaults.get().and_then(|defaults| defaults.of(id));
        let initial = match self.initial.fields.get(spot.path.as_str()) {
            Some(state) => state.content(),
            // It is in a new row.
            None => default.map_or(&Value::Absent, |default| &default.effective),
        };
        match initial {
            Value::Null => Some("null"),
            Value::Absent => Some(r#""""#),
            _ => None,
        }
    }

    fn leaf(&self, spot: &Spot<'_>) -> Markup {
        let widget = Widget::of(spot.field);
        let is_tick = widget == Widget::Checkbox && spot.row.is_none();
        html! {
            div.mannerly-field.mannerly-tick[is_tick] id=(spot.id) data-field=(spot.path) data-row[spot.row.is_some()]
                data-required[spot.is_required()] data-demanded[widget::is_demanded(spot.field)]
                hidden[spot.state.is_hidden()] {
                @if is_tick { (self.control(spot, widget)) }
                @if widget == Widget::Radios {
                    span.mannerly-label { (self.caption(spot)) }
                } @else {
                    label.mannerly-label for=(spot.part("input")) { (self.caption(spot)) }
                }
                (self.hint(spot))
                @if !is_tick { (self.control(spot, widget)) }
                span.mannerly-pending id=(spot.part("pending")) hidden { (self.phrase("pending")) }
                (self.notes(spot))
                (self.row_tools(spot))
            }
        }
    }

    fn group(&self, spot: &Spot<'_>, class: &str, inside: Markup) -> Markup {
        let is_taken = |id: &FieldId| self.plan[*id].is(Is::STEP_MEMBER);
        if !spot.field.members().is_empty() && spot.field.members().iter().all(is_taken) {
            return html! { div id=(spot.id) data-field=(spot.path) { (self.notes(spot)) } };
        }
        html! {
            fieldset class={ "mannerly-group " (class) } id=(spot.id) data-field=(spot.path)
                data-row[spot.row.is_some()] data-required[spot.is_required()]
                data-demanded[widget::is_demanded(spot.field)] aria-describedby=(spot.described_by())
                hidden[spot.state.is_hidden()] disabled[spot.state.is_disabled()] {
                legend.mannerly-label { (self.caption(spot)) }
                (self.hint(spot))
                (inside)
                (self.notes(spot))
                (self.row_tools(spot))
            }
        }
    }

    fn rows(&self, list: &Spot<'_>, item: FieldId) -> Markup {
        let ids = self.view.rows_of(list.path);
        html! {
            div.mannerly-stack.mannerly-rows id=(list.part("rows")) {
                @for (at, id) in ids.iter().enumerate() {
                    (self.field(item, &list.path.row(*id), Some((at, ids.len()))))
                }
            }
            template id=(list.part("template")) { (self.field(item, &list.path.then('+'), Some((0, 1)))) }
            @if !list.is_readonly() {
                button.mannerly-small id=(list.part("add")) name="#action" value={ "add " (list.path) }
                    data-action="add" data-path=(list.path) aria-describedby=(list.part("label")) {
                    (icon(icon::ADD))
                    @if let Some(label) = &self.plan[item].details.spec.label {
                        (self.plan.messages.phrase("page-add-item", &[("item", self.text(label).into())], self.locale))
                    } @else { (self.phrase("add")) }
                }
            }
        }
    }

    fn row_tools(&self, spot: &Spot<'_>) -> Markup {
        let is_fixed = spot.field.parent.is_some_and(|list| self.plan[list].is(Is::READONLY));
        let Some((at, count)) = spot.row.filter(|_| !is_fixed) else { return html! {} };
        let tools = [("up", icon::UP, at > 0), ("down", icon::DOWN, at + 1 < count), ("remove", icon::REMOVE, true)];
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

    fn caption(&self, spot: &Spot<'_>) -> Markup {
        html! {
            span id=(spot.part("label")) {
                (self.label(spot.field))
                @if let Some((at, _)) = spot.row { " " span data-number { (at + 1) } }
            }
            span.mannerly-mark aria-hidden="true" { "*" }
        }
    }

    fn hint(&self, spot: &Spot<'_>) -> Markup {
        html! {
            @if let Some(hint) = &spot.field.details.spec.hint {
                p.mannerly-hint id=(spot.part("hint")) { (self.text(hint)) }
            }
        }
    }

    fn notes(&self, spot: &Spot<'_>) -> Markup {
        html! {
            div.mannerly-notes {
                p id=(spot.part("reason")) { (spot.state.reason.as_deref().unwrap_or_default()) }
                div id=(spot.part("issues")) data-issues=(spot.path) {
                    @for issue in spot.state.shown_issues() {
                        p data-severity=(if issue.is_unavailable() { "unavailable" } else { &issue.severity }) {
                            @if let Some(within) = &issue.within { (within) ": " }
                            (issue.message)
                        }
                    }
                }
                button.mannerly-small id=(spot.part("retry")) name="#action" value="refresh" data-action="retry"
                    aria-describedby=(spot.part("label"))
                    hidden[!spot.state.shown_issues().any(|issue| issue.is_unavailable())] { (self.phrase("retry")) }
            }
        }
    }
}

/// `first_name` and `firstName` as `First name`.
pub(super) fn words(key: &str) -> String {
    let mut words = String::new();
    let mut letters = key.chars().peekable();
    let mut follows_lowercase = false;
    while let Some(letter) = letters.next() {
        match letter {
            '_' | '-' => words.push(' '),
            _ if words.is_empty() => words.extend(letter.to_uppercase()),
            _ if letter.is_uppercase() && follows_lowercase => {
                words.push(' ');
                let starts_word = letters.peek().is_some_and(|next| next.is_lowercase());
                if starts_word { words.extend(letter.to_lowercase()) } else { words.push(letter) }
            }
            _ => words.push(letter),
        }
        follows_lowercase = letter.is_lowercase();
    }
    if words.trim().is_empty() { format!("“{key}”") } else { words.trim().to_owned() }
}

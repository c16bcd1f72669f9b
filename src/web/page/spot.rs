//! A field in one place of the page, and what is said about it there.

use std::sync::LazyLock;

use maud::{Markup, PreEscaped, html};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::Scene;
use super::scene::answered;
use crate::description::FieldDescription;
use crate::message::DisplayText;
use crate::value::{Path, Segment, Value};
use crate::web::controls;
use crate::web::view::FieldView;

/// The script finds `.+` in the ids of a row's template, and `:` starts the name of a part.
const NOT_IN_IDS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'+').remove(b'@').remove(b'_').remove(b'-');

pub(super) struct Spot<'a> {
    pub(super) field: &'a FieldDescription,
    pub(super) path: &'a Path,
    pub(super) state: &'a FieldView,
    pub(super) row: Option<RowPlace>,
    pub(super) id: String,
    pub(super) has_focus: bool,
}

#[derive(Clone, Copy)]
pub(super) struct RowPlace {
    /// From 0.
    pub(super) position: usize,
    pub(super) count: usize,
    pub(super) is_fixed: bool,
}

pub(super) fn element_id(path: &Path) -> String {
    format!("mannerly-{}", utf8_percent_encode(path.as_str(), NOT_IN_IDS))
}

pub(super) fn markup(text: &DisplayText) -> Markup {
    if text.is_markdown() {
        PreEscaped(text.to_html())
    } else {
        html! { (text.as_str()) }
    }
}

impl Spot<'_> {
    pub(super) fn part(&self, name: &str) -> String {
        format!("{}:{name}", self.id)
    }

    pub(super) fn described_by(&self) -> String {
        self.described_by_with([])
    }

    /// `more` has the names of other parts, each with whether it is there.
    pub(super) fn described_by_with<const N: usize>(&self, more: [(&str, bool); N]) -> String {
        let parts =
            [("hint", self.field.hint.is_some())].into_iter().chain(more).chain([("reason", true), ("issues", true)]);
        parts.filter(|(_, is_there)| *is_there).map(|(name, _)| self.part(name)).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn is_required(&self) -> bool {
        self.state.required || self.field.required
    }

    /// For a control that has no `readonly` attribute.
    pub(super) fn is_locked(&self) -> bool {
        self.field.readonly || self.state.is_disabled()
    }

    /// The value of `aria-invalid`.
    pub(super) fn invalid(&self) -> Option<&'static str> {
        self.state.shown_issues().any(|issue| issue.is_error() && !issue.is_unavailable()).then_some("true")
    }

    /// Its picks or its files.
    pub(super) fn each(&self) -> &[Value] {
        controls::each(self.field, self.state.content())
    }
}

impl Scene<'_> {
    pub(super) fn spot<'s>(&'s self, field: &'s FieldDescription, path: &'s Path, row: Option<RowPlace>) -> Spot<'s> {
        static STATELESS: LazyLock<FieldView> = LazyLock::new(FieldView::default);
        let state = self.view.fields.get(path.as_str()).unwrap_or(&STATELESS);
        let has_focus = self.showing.errors.is_empty() && self.showing.focus.as_deref() == Some(path.as_str());
        Spot { field, path, state, row, id: element_id(path), has_focus }
    }

    /// A field's label, or else its key as words.
    pub(super) fn label(&self, field: &FieldDescription, path: &Path) -> DisplayText {
        let state = self.view.fields.get(path.as_str()).map_or(&None, |state| &state.label);
        let is_row = field.key.is_empty() && field.path.as_str().ends_with('+');
        let unlabelled = || DisplayText::new(if is_row { self.phrase("row") } else { words(&field.key) }, false);
        answered(&field.label, state).unwrap_or_else(unlabelled)
    }

    /// A field's name with those of the objects and the row around it, as in `Guest 2, Age`.
    pub(super) fn name(&self, path: &Path) -> String {
        let mut names = Vec::new();
        let mut inner = Path::root();
        for segment in Path::split(path.as_str()).map_while(Result::ok) {
            let mut number = String::new();
            inner = match segment {
                Segment::Key(key) => inner.key(&key),
                Segment::Row(id) => {
                    let position = self.view.rows_of(&inner).iter().position(|other| *other == id).unwrap_or(0);
                    number = format!(" {}", position + 1);
                    names.clear();
                    inner.row(id)
                }
                Segment::OneLevel | Segment::AnyLevels => break,
            };
            names.extend(self.description.field(&inner).map(|field| self.label(field, &inner).to_plain() + &number));
        }
        names.into_iter().reduce(|outer, own| joined(&outer, ",", &own)).unwrap_or_default()
    }

    /// The JSON that a control with nothing ticked stands for, where `""` is no value.
    pub(super) fn blank(&self, spot: &Spot<'_>) -> String {
        // A field that has no initial state is in a new row.
        let initial = self.initial.fields.get(spot.path.as_str()).map_or(&spot.field.default, FieldView::content);
        match controls::blank(spot.field, initial) {
            Value::Absent => r#""""#.into(),
            blank => blank.to_plain(),
        }
    }

    pub(super) fn caption(&self, spot: &Spot<'_>) -> Markup {
        html! {
            span id=(spot.part("label")) {
                span data-text { (markup(&self.label(spot.field, spot.path))) }
                @if let Some(row) = spot.row { " " span data-number { (row.position + 1) } }
            }
            span.mannerly-mark aria-hidden="true" { "*" }
        }
    }

    pub(super) fn hint(&self, spot: &Spot<'_>) -> Markup {
        html! {
            @match answered(&spot.field.hint, &spot.state.hint) {
                Some(hint) if hint.is_markdown() => div.mannerly-hint.mannerly-prose id=(spot.part("hint")) { (markup(&hint)) },
                Some(hint) => p.mannerly-hint id=(spot.part("hint")) { (markup(&hint)) },
                None => {},
            }
        }
    }

    /// The reason for its visibility, its issues, and a button to retry.
    pub(super) fn remarks(&self, spot: &Spot<'_>) -> Markup {
        html! {
            div.mannerly-notes {
                p id=(spot.part("reason")) { (spot.state.reason.as_deref().unwrap_or_default()) }
                div id=(spot.part("issues")) data-issues=(spot.path) {
                    @for issue in spot.state.shown_issues() {
                        @let message = issue.message();
                        p data-severity=(if issue.is_unavailable() { "unavailable" } else { &issue.severity }) {
                            @if let Some(within) = &issue.within { (within) ": " }
                            @if message.is_markdown() { span { (markup(&message)) } } @else { (markup(&message)) }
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

/// With the mark between them, unless the first ends in one of its own, as a question does.
pub(super) fn joined(first: &str, mark: &str, second: &str) -> String {
    if first.is_empty() || second.is_empty() {
        return [first, second].concat();
    }
    format!("{first}{} {second}", if first.ends_with(['?', '!', ':', '？', '！', '：']) { "" } else { mark })
}

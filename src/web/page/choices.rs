//! The controls to pick from.

use foldhash::HashSet;
use maud::{Markup, html};

use super::control::described_by;
use super::spot::Spot;
use super::{Found, Scene};
use crate::description::{FieldDescription, OptionSource};
use crate::spec::{Choice, Search, Widget};
use crate::value::Value;
use crate::web::order;

/// Before a field's path, it names the control that holds a query.
pub(in crate::web) const QUERY_PREFIX: &str = "#query.";

/// Without scripts, a combobox lists this many options, and has a button to search more.
const MOST_LISTED: usize = 500;

const MOST_IN_A_LINE: usize = 4;

/// One option as a control has it.
struct Entry {
    choice: Choice,
    text: String,
    is_picked: bool,
    /// It is not offered, and stands only for as long as it is picked.
    is_stray: bool,
}

impl Scene<'_> {
    pub(super) fn choices(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        let entries = self.entries(spot, self.offered(spot));
        let is_rating = field.widget == Widget::Rating;
        let is_stacked = !is_rating && (field.multiple || entries.len() > MOST_IN_A_LINE);
        let first_exclusive =
            entries.iter().position(|entry| entry.choice.exclusive).filter(|at| *at > 0 && is_stacked);
        let blank_entry = Entry { choice: "".into(), text: String::new(), is_picked: false, is_stray: false };
        html! {
            div.mannerly-choices.mannerly-rating[is_rating].mannerly-stacked[is_stacked] id=(spot.part("input"))
                role=(if field.multiple { "group" } else { "radiogroup" }) aria-labelledby=(spot.part("label"))
                aria-describedby=(spot.described_by()) aria-required=[(!field.multiple).then(|| spot.is_required())]
                data-source=(source(field)) data-shuffle=[self.seed_of(field)] data-or=[is_stacked.then(|| self.phrase("or"))] {
                template { (self.choice(spot, &blank_entry, None, false)) }
                @for (at, entry) in entries.iter().enumerate() {
                    @if first_exclusive == Some(at) { span.mannerly-or { (self.phrase("or")) } }
                    (self.choice(spot, entry, None, at == 0))
                }
            }
        }
    }

    pub(super) fn cell_of_grid(&self, line: &Spot<'_>, choice: &Choice, column_id: &str, is_first: bool) -> Markup {
        let text = choice.value.to_plain();
        let is_picked = line.each().iter().any(|pick| pick.to_plain() == text);
        let entry = Entry { choice: choice.clone(), text, is_picked, is_stray: false };
        self.choice(line, &entry, Some(format!("{} {column_id}", line.part("label"))), is_first)
    }

    fn choice(&self, spot: &Spot<'_>, entry: &Entry, labelled_by: Option<String>, is_first: bool) -> Markup {
        let multiple = spot.field.multiple;
        html! {
            label data-stray[entry.is_stray] {
                input type=(if multiple { "checkbox" } else { "radio" }) name=(spot.path) value=(entry.text)
                    checked[entry.is_picked] aria-labelledby=[labelled_by] aria-describedby=(spot.part("issues"))
                    aria-invalid=[spot.invalid()] disabled[spot.is_locked()] autofocus[is_first && spot.has_focus]
                    data-readonly[spot.field.readonly] data-json[entry.choice.value.as_str().is_none()]
                    data-pick[multiple] data-exclusive[multiple && entry.choice.exclusive]
                    data-blank=[multiple.then(|| self.blank(spot))];
                span { (label_of(&entry.choice)) }
            }
        }
    }

    pub(super) fn select(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        html! {
            select id=(spot.part("input")) name=(spot.path) multiple[field.multiple] autocomplete=[&field.autocomplete]
                aria-describedby=(described_by(spot)) aria-required=(spot.is_required()) aria-invalid=[spot.invalid()]
                disabled[spot.is_locked()] autofocus[spot.has_focus] data-readonly[field.readonly] data-width=[field.width]
                data-source=(source(field)) data-shuffle=[self.seed_of(field)] data-blank=[field.multiple.then(|| self.blank(spot))] {
                @if !field.multiple {
                    option value="" { @match field.placeholder.as_ref().filter(|_| field.widget == Widget::Select) {
                        Some(placeholder) => (placeholder),
                        None => (self.phrase("choose")),
                    } }
                }
                @for entry in self.entries(spot, self.offered(spot)) {
                    option value=(entry.text) selected[entry.is_picked] data-json[entry.choice.value.as_str().is_none()]
                        data-stray[entry.is_stray] data-exclusive[entry.choice.exclusive] { (label_of(&entry.choice)) }
                }
            }
        }
    }

    /// A select or boxes, with a button to search if they cannot list all. The script puts a combobox in front of them.
    pub(super) fn combobox(&self, spot: &Spot<'_>) -> Markup {
        let found = self.found(spot);
        html! {
            div.mannerly-combobox data-placeholder=[&spot.field.placeholder] data-width=[spot.field.width] {
                @if !self.lists_all(spot) && !spot.field.readonly {
                    div.mannerly-search {
                        input type="search" name={ (QUERY_PREFIX) (spot.path) } value=[found.map(|found| &found.query)]
                            placeholder=[&spot.field.placeholder] autocomplete="off" disabled[spot.is_locked()]
                            aria-labelledby={ (spot.part("search")) " " (spot.part("label")) };
                        button id=(spot.part("search")) name="#action" value={ "search " (spot.path) }
                            aria-describedby=(spot.part("label")) disabled[spot.is_locked()] { (self.phrase("search")) }
                        @if let Some(found) = found { p.mannerly-hint role="status" { (self.outcome(found)) } }
                    }
                }
                @if spot.field.multiple { (self.choices(spot)) } @else { (self.select(spot)) }
            }
        }
    }

    fn outcome(&self, found: &Found) -> String {
        match found.options.as_ref().map(Vec::len) {
            None => self.phrase("search-failed"),
            Some(0) => self.phrase("search-none"),
            Some(count @ Search::MOST_FOUND) => self.phrase_with("search-more", &[("count", count.into())]),
            Some(count) => self.phrase_with("search-found", &[("count", count.into())]),
        }
    }

    fn found(&self, spot: &Spot<'_>) -> Option<&Found> {
        self.showing.found.as_ref().filter(|found| found.path == spot.path.as_str())
    }

    fn lists_all(&self, spot: &Spot<'_>) -> bool {
        match spot.field.option_source {
            _ if spot.field.widget != Widget::Combobox => true,
            Some(OptionSource::Fixed) => spot.field.options.len() <= MOST_LISTED,
            Some(OptionSource::State) => spot.state.options.len() <= MOST_LISTED,
            Some(OptionSource::Search) | None => false,
        }
    }

    fn offered(&self, spot: &Spot<'_>) -> Vec<Choice> {
        if !self.lists_all(spot) {
            return self.found(spot).and_then(|found| found.options.clone()).unwrap_or_default();
        }
        let offered = match spot.field.option_source {
            Some(OptionSource::Fixed) => spot.field.options.to_vec(),
            _ => spot.state.options.iter().map(|option| option.to_choice()).collect(),
        };
        self.in_order(spot.field, offered)
    }

    pub(super) fn in_order(&self, field: &FieldDescription, mut choices: Vec<Choice>) -> Vec<Choice> {
        if let Some(seed) = self.seed_of(field) {
            order::shuffle(&mut choices, &seed);
        }
        choices
    }

    fn seed_of(&self, field: &FieldDescription) -> Option<String> {
        field.shuffle.then(|| format!("{}{}", self.seed, field.key))
    }

    /// What is offered, and then each pick that is not.
    fn entries(&self, spot: &Spot<'_>, offered: Vec<Choice>) -> Vec<Entry> {
        let picks: HashSet<String> = spot.each().iter().map(Value::to_plain).collect();
        let entry = |choice: Choice, is_stray| {
            let text = choice.value.to_plain();
            Entry { is_picked: picks.contains(&text), choice, text, is_stray }
        };
        let mut entries: Vec<Entry> = offered.into_iter().map(|choice| entry(choice, false)).collect();
        let listed: HashSet<String> =
            entries.iter().filter(|entry| entry.is_picked).map(|entry| entry.text.clone()).collect();
        let strays = picked(spot).into_iter().filter(|pick| !listed.contains(&pick.value.to_plain()));
        entries.extend(strays.map(|choice| entry(choice, true)));
        entries
    }
}

/// The field's picks, each with its label if that is known.
pub(super) fn picked(spot: &Spot<'_>) -> Vec<Choice> {
    let current: Vec<Choice> = spot.state.options.iter().map(|option| option.to_choice()).collect();
    let known =
        Choice::of_picks(&current, spot.each()).into_iter().zip(Choice::of_picks(&spot.field.options, spot.each()));
    known
        .zip(spot.each())
        .map(|((current, declared), pick)| current.or(declared).cloned().unwrap_or_else(|| pick.into()))
        .collect()
}

pub(super) fn label_of(choice: &Choice) -> String {
    choice.label.as_ref().map_or_else(|| choice.value.to_plain(), ToString::to_string)
}

fn source(field: &FieldDescription) -> &'static str {
    if field.option_source == Some(OptionSource::Fixed) { "fixed" } else { "state" }
}

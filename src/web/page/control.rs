//! The controls to type in and to tick.

use maud::{Markup, html};

use super::spot::Spot;
use super::{OFFSET_PREFIX, Scene, datetime};
use crate::description::FieldDescription;
use crate::expr::Unit;
use crate::message::grouped;
use crate::spec::Widget;
use crate::value::Kind;
use crate::web::controls::{Holds, reads_json};

/// Few people reach a longer limit on one line, so its count shows only as they come near.
const LONGEST_ALWAYS_COUNTED: usize = 60;

impl Scene<'_> {
    pub(super) fn control(&self, spot: &Spot<'_>) -> Markup {
        match spot.field.widget {
            Widget::Input | Widget::Slider => html! { (self.affixed(spot, self.line(spot))) (self.count(spot)) },
            Widget::TextArea => html! { (self.affixed(spot, self.lines(spot))) (self.count(spot)) },
            Widget::Checkbox | Widget::Switch => self.tick(spot),
            Widget::Radio | Widget::Rating | Widget::Checkboxes => self.choices(spot),
            Widget::Select => self.affixed(spot, self.select(spot)),
            Widget::Combobox => self.affixed(spot, self.combobox(spot)),
            Widget::File => self.files(spot),
            Widget::Group | Widget::Rows | Widget::Table | Widget::Note | Widget::Hidden => html! {},
        }
    }

    /// The text of a control to type in. A total is only read, so it has the locale's grouping.
    pub(super) fn shown_text(&self, spot: &Spot<'_>) -> String {
        let text = Holds::Text.text(spot.state.content());
        if is_total(spot.field) { grouped(&text.replace(',', "."), self.locale) } else { text }
    }

    fn line(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        let text = self.shown_text(spot);
        let (text, offset) = if field.kind == Kind::DateTime { datetime::split(&text) } else { (&*text, "") };
        let has_seconds = matches!(field.kind, Kind::Time | Kind::DateTime) && text.matches(':').count() > 1;
        let is_verbatim = field.autocomplete.as_deref() == Some("username") || field.input_mode.is_some();
        let may_be_negative = field.kind.is_number() && field.min.is_none_or(|min| min.as_f64() < 0.0);
        html! {
            input type=(input_type(field.kind)) id=(spot.part("input")) name=(spot.path) value=(text)
                inputmode=[field.input_mode] autocomplete=[&field.autocomplete] placeholder=[&field.placeholder]
                size=[field.width] autocapitalize=[is_verbatim.then_some("none")] spellcheck=[is_verbatim.then_some("false")]
                step=[(has_seconds && !text.ends_with(":00")).then_some("1")]
                aria-describedby=(described_by(spot)) aria-required=(spot.is_required()) aria-invalid=[spot.invalid()]
                readonly[field.readonly] disabled[spot.state.is_disabled()] autofocus[spot.has_focus]
                data-json[reads_json(field)] data-signed[may_be_negative] data-computed[field.computed]
                data-grouped=[is_total(field).then_some(self.locale)] data-range=[range(field)];
            @if field.kind == Kind::DateTime {
                select name={ (OFFSET_PREFIX) (spot.path) } data-when="static" aria-label=(self.phrase("offset"))
                    aria-describedby=(spot.part("label")) disabled[spot.is_locked()] {
                    (datetime::offset_options(offset))
                }
            }
        }
    }

    fn lines(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        html! {
            textarea id=(spot.part("input")) name=(spot.path) rows="4" cols=[field.width] dir="auto"
                autocomplete=[&field.autocomplete] placeholder=[&field.placeholder] aria-describedby=(described_by(spot))
                aria-required=(spot.is_required()) aria-invalid=[spot.invalid()] readonly[field.readonly]
                disabled[spot.state.is_disabled()] autofocus[spot.has_focus] data-json[reads_json(field)]
            // A parser drops the first line break.
            { "\n" (self.shown_text(spot)) }
        }
    }

    fn tick(&self, spot: &Spot<'_>) -> Markup {
        let is_switch = spot.field.widget == Widget::Switch;
        html! {
            input type="checkbox" role=[is_switch.then_some("switch")] id=(spot.part("input")) name=(spot.path) value="true"
                checked[spot.state.content().to_plain() == "true"] aria-describedby=(spot.described_by())
                aria-required=(spot.is_required()) aria-invalid=[spot.invalid()] disabled[spot.is_locked()]
                autofocus[spot.has_focus] data-readonly[spot.field.readonly]
                data-blank=[Some(self.blank(spot)).filter(|blank| blank != "false")];
        }
    }

    fn affixed(&self, spot: &Spot<'_>, control: Markup) -> Markup {
        let FieldDescription { prefix, suffix, .. } = spot.field;
        if prefix.is_none() && suffix.is_none() {
            return control;
        }
        html! {
            div.mannerly-affixed {
                @if let Some(prefix) = prefix { span.mannerly-affix id=(spot.part("prefix")) { (prefix) } }
                (control)
                @if let Some(suffix) = suffix { span.mannerly-affix id=(spot.part("suffix")) { (suffix) } }
            }
        }
    }

    /// It stops no typing, so that a long text can be pasted and then cut.
    fn count(&self, spot: &Spot<'_>) -> Markup {
        let Some(most) = counted_limit(spot.field) else { return html! {} };
        let is_quiet = spot.field.widget == Widget::Input && most > LONGEST_ALWAYS_COUNTED;
        let unit = match spot.field.length_unit {
            Unit::Chars => Some("chars"),
            Unit::Utf16 => Some("utf16"),
            Unit::Graphemes | Unit::Bytes => None,
        };
        html! {
            p.mannerly-count id=(spot.part("count")) data-most=(most) data-unit=[unit] data-quiet[is_quiet] hidden[is_quiet] {
                (self.phrase_with("count-limit", &[("count", most.into())]))
            }
        }
    }
}

pub(super) fn described_by(spot: &Spot<'_>) -> String {
    let field = spot.field;
    let is_counted = counted_limit(field).is_some();
    spot.described_by_with([
        ("prefix", field.prefix.is_some()),
        ("suffix", field.suffix.is_some()),
        ("count", is_counted),
    ])
}

fn counted_limit(field: &FieldDescription) -> Option<usize> {
    let is_typed_text = matches!(field.kind, Kind::String | Kind::Text) && Holds::of(field) == Holds::Text;
    field.max_length.filter(|_| is_typed_text && !field.readonly && field.length_unit != Unit::Bytes)
}

/// An integer may be a year.
fn is_total(field: &FieldDescription) -> bool {
    field.computed && matches!(field.kind, Kind::Decimal | Kind::Number)
}

/// The least, the most and the step of a slider. The script adds it, since a browser's cannot be left unanswered.
fn range(field: &FieldDescription) -> Option<String> {
    let (min, max) = field.min.zip(field.max).filter(|_| field.widget == Widget::Slider)?;
    let step = match max.as_f64() - min.as_f64() {
        span if field.kind == Kind::Integer || span > 10.0 => "1",
        span if span > 1.0 => "0.1",
        _ => "0.01",
    };
    Some(format!("{min} {max} {}", field.multiple_of.map_or(step.into(), |step| step.to_string())))
}

/// Numbers are text inputs, because `type=number` hides what it cannot read and knows only one locale's marks.
fn input_type(kind: Kind) -> &'static str {
    match kind {
        Kind::Password => "password",
        Kind::Date => "date",
        Kind::Time => "time",
        Kind::DateTime => "datetime-local",
        Kind::String | Kind::Text | Kind::Boolean | Kind::Integer | Kind::Number | Kind::Decimal => "text",
        Kind::Any | Kind::OneOf | Kind::Object | Kind::List | Kind::Map | Kind::File | Kind::Note | Kind::Section => {
            "text"
        }
    }
}

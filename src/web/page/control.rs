//! The inputs, selects and text areas.

use maud::{Markup, html};

use super::field::Spot;
use super::{OFFSET_PREFIX, Scene, Widget, datetime, widget};
use crate::input::Conventions;
use crate::plan::{Is, TemplateId};
use crate::spec::Options;
use crate::value::Kind;
use crate::web::view::OptionView;

impl Scene<'_> {
    pub(super) fn control(&self, spot: &Spot<'_>, widget: Widget) -> Markup {
        let (id, described_by) = (spot.part("input"), spot.described_by());
        let (text, required) = (widget.text(spot.state.content()), spot.is_required().to_string());
        let invalid = spot.is_invalid().then_some("true");
        let (is_readonly, is_disabled) = (spot.is_readonly(), spot.state.is_disabled());
        // These have no `readonly` attribute.
        let is_locked = is_readonly || is_disabled;
        match widget {
            Widget::Line => self.line(spot, &text),
            Widget::Lines => html! {
                textarea id=(id) name=(spot.path) rows="4" dir="auto" aria-describedby=(described_by)
                    aria-required=(required) aria-invalid=[invalid] readonly[is_readonly] disabled[is_disabled]
                    data-json[Widget::reads_json(spot.field)]
                // A parser drops the first line break.
                { "\n" (text) }
            },
            Widget::Checkbox => html! {
                input type="checkbox" id=(id) name=(spot.path) value="true" checked[text == "true"]
                    aria-describedby=(described_by) aria-required=(required) aria-invalid=[invalid]
                    disabled[is_locked] data-readonly[is_readonly] data-blank=[self.blank(spot)];
            },
            Widget::Radios => html! {
                div.mannerly-choices id=(id) role="radiogroup" aria-labelledby=(spot.part("label"))
                    aria-describedby=(described_by) aria-required=(required) {
                    @for choice in self.choices(spot) {
                        @let value = choice.value.to_plain();
                        label {
                            input type="radio" name=(spot.path) value=(value) checked[value == text]
                                aria-describedby=(spot.part("issues")) aria-invalid=[invalid] disabled[is_locked]
                                data-readonly[is_readonly] data-json[choice.value.as_str().is_none()];
                            (choice.label.as_ref().unwrap_or(&value))
                        }
                    }
                }
            },
            Widget::Select => {
                let mut choices = self.choices(spot);
                if !text.is_empty() && choices.iter().all(|choice| choice.value.to_plain() != text) {
                    choices.push(OptionView { value: spot.state.content().clone(), label: None });
                }
                html! {
                    select id=(id) name=(spot.path) aria-describedby=(described_by) aria-required=(required)
                        aria-invalid=[invalid] disabled[is_locked] data-readonly[is_readonly] {
                        option value="" { (self.phrase("choose")) }
                        @for choice in choices {
                            @let value = choice.value.to_plain();
                            option value=(value) selected[value == text] data-json[choice.value.as_str().is_none()] {
                                (choice.label.as_ref().unwrap_or(&value))
                            }
                        }
                    }
                }
            }
        }
    }

    fn line(&self, spot: &Spot<'_>, text: &str) -> Markup {
        let field = spot.field;
        let (text, offset) = if field.kind == Kind::DateTime { datetime::split(text) } else { (text, "") };
        let has_seconds = matches!(field.kind, Kind::Time | Kind::DateTime) && text.matches(':').count() > 1;
        let autocomplete = self.autocomplete(spot);
        let is_verbatim = autocomplete == Some("username") || widget::input_mode(field).is_some();
        html! {
            input type=(widget::input_type(field)) id=(spot.part("input")) name=(spot.path) value=(text)
                inputmode=[widget::input_mode(field)] autocomplete=[autocomplete]
                autocapitalize=[is_verbatim.then_some("none")] spellcheck=[is_verbatim.then_some("false")]
                step=[(has_seconds && !text.ends_with(":00")).then_some("1")]
                aria-describedby=(spot.described_by()) aria-required=(spot.is_required())
                aria-invalid=[spot.is_invalid().then_some("true")]
                readonly[spot.is_readonly()] disabled[spot.state.is_disabled()]
                data-json[Widget::reads_json(field)] data-signed[widget::may_be_negative(field)]
                data-computed[field.is(Is::COMPUTED)];
            @if field.kind == Kind::DateTime {
                select name={ (OFFSET_PREFIX) (spot.path) } data-when="static" aria-label=(self.phrase("offset"))
                    aria-describedby=(spot.part("label")) disabled[spot.is_readonly() || spot.state.is_disabled()] {
                    (datetime::offset_options(offset))
                }
            }
        }
    }

    fn autocomplete(&self, spot: &Spot<'_>) -> Option<&'static str> {
        // A row is about someone or something else.
        let guess = widget::autocomplete(spot.field).filter(|_| spot.field.template == TemplateId::ROOT);
        let passwords = || self.plan.fields.iter().filter(|field| field.kind == Kind::Password).count();
        guess.or_else(|| (spot.field.kind == Kind::Password && passwords() > 1).then_some("new-password"))
    }

    /// Fixed choices come from the form, because a row's template has no state.
    fn choices(&self, spot: &Spot<'_>) -> Vec<OptionView> {
        let answer = |value: &str, phrase| OptionView { value: value.into(), label: Some(self.phrase(phrase)) };
        match &spot.field.details.spec.options {
            None => vec![answer("true", "yes"), answer("false", "no")],
            Some(Options::From(..)) => spot.state.options.clone(),
            Some(Options::Fixed(choices)) => {
                let conventions = Conventions::of(self.locale);
                let offered = choices.iter().map(|choice| OptionView {
                    value: conventions.write(spot.field.kind, &choice.value),
                    label: match &choice.label {
                        Some(label) => Some(self.text(label)),
                        None => choice.value.is_null().then(|| self.phrase("none")),
                    },
                });
                offered.collect()
            }
        }
    }
}

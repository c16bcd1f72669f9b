//! From a plan to its description.

use std::sync::Arc;

#[cfg(feature = "protocol")]
use super::Html;
use super::{Description, FieldDescription, OptionSource, StepDescription, controls};
use crate::expr::Builtin;
use crate::input::Client;
use crate::message::DisplayText;
use crate::plan::{FieldId, FieldPlan, Is, Plan, Role, StepPlan, TextPlan};
use crate::spec::{Choice, Widget};
use crate::value::{Kind, Text, Value};

struct Describer<'a> {
    plan: &'a Plan,
    client: &'a Client,
}

impl Description {
    pub(crate) fn of(plan: &Plan, client: &Client) -> Self {
        let describer = Describer { plan, client };
        let root = describer.field(FieldId::ROOT);
        let title = describer.text(plan.title.as_ref());
        let changes_others =
            |role| matches!(role, Role::Condition(_) | Role::Options(_) | Role::Compute(_) | Role::Quote(_));
        Self {
            name: plan.name.clone(),
            #[cfg(feature = "protocol")]
            html: Html::of([("title", &title)]),
            title,
            shape: plan.shape.clone(),
            fields: if root.kind == Kind::Object { root.fields } else { vec![root] },
            steps: plan.steps.iter().map(|step| describer.step(step)).collect(),
            review: plan.has_review,
            dynamic: plan.rules.iter().any(|rule| changes_others(rule.role)),
        }
    }
}

impl Describer<'_> {
    fn step(&self, step: &StepPlan) -> StepDescription {
        let title = self.text(step.title.as_ref());
        StepDescription {
            name: step.name.clone(),
            #[cfg(feature = "protocol")]
            html: Html::of([("title", &title)]),
            title,
            fields: step.named.iter().map(|field| self.plan[*field].path.clone()).collect(),
        }
    }

    fn field(&self, id: FieldId) -> FieldDescription {
        let field = &self.plan[id];
        let spec = &field.details.spec;
        let texts = field.details.texts.as_deref();
        let label = texts.and_then(|texts| self.text(texts.label.as_ref()));
        let hint = texts.and_then(|texts| self.text(texts.hint.as_ref()));
        let text = texts.and_then(|texts| self.text(texts.text.as_ref()));
        let widget = controls::widget(self.plan, field);
        let options = self.options(field, widget);
        let (min, max) = field.bounds();
        let longest = field.longest();
        FieldDescription {
            key: field.key.clone(),
            path: field.path.clone(),
            kind: field.kind_of_one(),
            multiple: field.is(Is::MULTIPLE),
            widget,
            #[cfg(feature = "protocol")]
            html: Html::of([("label", &label), ("hint", &hint), ("text", &text)]),
            label,
            hint,
            text,
            step: field.details.step.map(|step| self.plan.steps[step].name.clone()),
            required: field.is(Is::REQUIRED) || field.is_demanded(),
            readonly: field.is(Is::READONLY | Is::COMPUTED),
            computed: field.is(Is::COMPUTED),
            secret: field.is(Is::SECRET),
            default: self.default(id),
            option_source: match field.details.options_rule {
                Some(_) if field.has_search() => Some(OptionSource::Search),
                Some(_) => Some(OptionSource::State),
                None => options.is_some().then_some(OptionSource::Fixed),
            },
            options: options.unwrap_or_default(),
            shuffle: spec.look.shuffle,
            placeholder: spec.look.placeholder.as_ref().map(|text| self.worded(text)),
            prefix: spec.look.prefix.as_ref().map(|text| self.worded(text)),
            suffix: spec.look.suffix.as_ref().map(|text| self.worded(text)),
            width: spec.look.width,
            autocomplete: controls::autocomplete(self.plan, field),
            input_mode: controls::input_mode(field),
            min,
            max,
            multiple_of: field.builtins().into_iter().find_map(|builtin| match builtin {
                Builtin::MultipleOf(step) => step.as_number(),
                _ => None,
            }),
            max_length: longest.map(|length| length.bound),
            length_unit: longest.map(|length| length.unit).unwrap_or_default(),
            accept: spec.file.accept.clone(),
            max_bytes: field.is(Is::FILE).then(|| spec.file.max_bytes()),
            fields: field.details.layout.iter().map(|inner| self.field(*inner)).collect(),
            items: field.item().filter(|_| field.kind == Kind::List).map(|row| Box::new(self.field(row))),
        }
    }

    fn text(&self, text: Option<&TextPlan>) -> Option<DisplayText> {
        Some(self.plan.messages.fill(&text?.passage, |_, _| Value::Absent, &self.client.locale))
    }

    fn worded(&self, id_or_text: &str) -> String {
        self.plan.messages.text(id_or_text, &self.client.locale)
    }

    fn phrase(&self, id: &str) -> Text {
        self.plan.messages.phrase(id, &[], &self.client.locale).into()
    }

    fn default(&self, id: FieldId) -> Value {
        let field = &self.plan[id];
        let default = self.plan.defaults.get().and_then(|defaults| defaults.of(id));
        let Some(default) = default.filter(|_| field.is_one_answer() && !field.is(Is::SECRET)) else {
            return Value::Absent;
        };
        let (converters, path) = (&self.client.converters, || field.path.clone());
        if field.is(Is::MULTIPLE) {
            converters.encode_set(field.kind_of_one(), path, default.effective.clone())
        } else {
            converters.encode(field.kind, path, default.effective.clone())
        }
    }

    fn options(&self, field: &FieldPlan, widget: Widget) -> Option<Arc<[Choice]>> {
        let choices = match field.fixed_options() {
            Some(fixed) => self.labelled(fixed),
            None if field.is(Is::WITH_OPTIONS) => return None,
            None if widget == Widget::Rating => field.scale()?.map(Choice::from).collect(),
            None if matches!(widget, Widget::Radio | Widget::Select) => [(true, "page-yes"), (false, "page-no")]
                .map(|(value, id)| Choice::labelled(value, self.phrase(id)))
                .into(),
            None => return None,
        };
        Some(field.converted(choices, &self.client.converters, || field.path.clone()))
    }

    /// A long list that needs no wording stays shared.
    fn labelled(&self, choices: &Arc<[Choice]>) -> Arc<[Choice]> {
        if !self.plan.messages.has_own() && !choices.iter().any(|choice| choice.value.is_null()) {
            return choices.clone();
        }
        let label = |choice: &Choice| match &choice.label {
            Some(label) => Some(self.worded(label).into()),
            None => choice.value.is_null().then(|| self.phrase("page-none")),
        };
        choices.iter().map(|choice| Choice { label: label(choice), ..choice.clone() }).collect()
    }
}

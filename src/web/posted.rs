//! What a page without scripts sends, and what it has to carry from one POST to the next.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::page::{OFFSET_PREFIX, Widget, joined_datetime};
use super::view::View;
use crate::Error;
use crate::plan::{Body, FieldId, FieldPlan, Is, Plan};
use crate::spec::Options;
use crate::value::{Kind, Path, Value};

/// The page's hidden control. It is the client's word like any other, so it grants nothing.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Carried {
    shape: Option<String>,
    step: usize,
    /// Whether the button said Next.
    has_next: bool,
    rows: BTreeMap<String, Vec<u32>>,
    touched: Vec<String>,
    /// A browser does not send a disabled control.
    disabled: BTreeMap<String, String>,
    /// The page's boxes and passwords, which a changed form cannot tell from its own fields.
    boxes: BTreeSet<String>,
    passwords: BTreeSet<String>,
    /// The dependent options that are not text, where the field's type cannot tell that.
    options: BTreeMap<String, Vec<Value>>,
}

/// The part of an `open` that brings back what was entered.
#[derive(Default, Serialize)]
pub(super) struct Recovery {
    fields: BTreeMap<Path, Value>,
    unset: Vec<Path>,
    touched: Vec<String>,
    rows: BTreeMap<String, Vec<u32>>,
}

pub(super) struct Posted {
    controls: HashMap<String, String>,
    carried: Carried,
}

pub(super) enum Action<'a> {
    Forward,
    Back,
    Refresh,
    /// A verb, and the path of a list or a row.
    Rows(&'a str, &'a str),
}

impl Carried {
    pub(super) fn of(plan: &Plan, view: &View, step: usize) -> Self {
        let Editable { leaves, rows } = Editable::of(plan, view);
        let disabled = leaves.iter().filter_map(|(field, path)| {
            let state = view.fields.get(path.as_str()).filter(|state| state.is_disabled())?;
            Some((path.to_string(), Widget::of(field).text(state.content())))
        });
        let options =
            leaves.iter().filter(|(field, _)| Widget::reads_json(field) && field.details.options_rule.is_some());
        let options = options.filter_map(|(_, path)| {
            let values = view.fields.get(path.as_str())?.options.iter().map(|option| &option.value);
            Some((path.to_string(), values.filter(|value| value.as_str().is_none()).cloned().collect()))
        });
        let paths = |wanted: fn(&FieldPlan) -> bool| {
            leaves.iter().filter(|(field, _)| wanted(field)).map(|(_, path)| path.to_string()).collect()
        };
        Self {
            boxes: paths(|field| Widget::of(field) == Widget::Checkbox),
            passwords: paths(|field| field.is(Is::SECRET)),
            shape: Some(plan.shape.clone()),
            step,
            has_next: view.visible_steps().last().is_some_and(|last| *last > step),
            rows,
            touched: touched(view),
            disabled: disabled.collect(),
            options: options.collect(),
        }
    }
}

impl Recovery {
    /// What lets a socket go on from a page that a POST gave.
    pub(super) fn of(plan: &Plan, view: &View) -> Self {
        let Editable { leaves, rows } = Editable::of(plan, view);
        let shown = leaves.into_iter().filter(|(field, _)| !field.is(Is::SECRET));
        let edits = shown.filter_map(|(_, path)| Some((view.fields.get(path.as_str())?.content().clone(), path)));
        Self::new(rows, edits, touched(view))
    }

    fn new(rows: BTreeMap<String, Vec<u32>>, edits: impl Iterator<Item = (Value, Path)>, touched: Vec<String>) -> Self {
        let (unset, set): (Vec<_>, Vec<_>) = edits.partition(|(value, _)| value.is_absent());
        let fields = set.into_iter().map(|(value, path)| (path, value)).collect();
        Self { rows, fields, unset: unset.into_iter().map(|(_, path)| path).collect(), touched }
    }
}

fn touched(view: &View) -> Vec<String> {
    view.fields.iter().filter(|(_, state)| state.touched).map(|(path, _)| path.clone()).collect()
}

impl Posted {
    pub(super) fn read(body: &[u8]) -> Result<Self, Error> {
        let mut controls: HashMap<String, String> = url::form_urlencoded::parse(body).into_owned().collect();
        let carried = controls.remove("#state").map_or(Ok(Carried::default()), |state| serde_json::from_str(&state));
        let carried = carried.map_err(|error| Error::bad_request(format!("`#state` is malformed: {error}")))?;
        Ok(Self { controls, carried })
    }

    pub(super) fn step(&self) -> usize {
        self.carried.step
    }

    pub(super) fn has_next(&self) -> bool {
        self.carried.has_next
    }

    pub(super) fn is_of_another_form(&self, plan: &Plan) -> bool {
        self.carried.shape.as_ref().is_some_and(|shape| *shape != plan.shape)
    }

    pub(super) fn action(&self) -> Action<'_> {
        match self.controls.get("#action").map_or("forward", String::as_str) {
            "forward" => Action::Forward,
            "back" => Action::Back,
            other => other.split_once(' ').map_or(Action::Refresh, |(verb, path)| Action::Rows(verb, path)),
        }
    }

    /// The page's rows and nothing else, if it has any lists.
    pub(super) fn rows(&self) -> Option<Recovery> {
        (!self.carried.rows.is_empty()).then(|| Recovery { rows: self.carried.rows.clone(), ..Recovery::default() })
    }

    /// The edits on top of `initial`: the form as the host gives it, with the page's rows at their defaults.
    pub(super) fn recovery(&self, plan: &Plan, initial: &View) -> Recovery {
        let Editable { leaves, rows } = Editable::of(plan, initial);
        let edits = leaves.into_iter().filter(|(field, path)| self.has_control_for(plan, field, path.as_str()));
        let edits = edits.filter_map(|(field, path)| {
            Some((self.edit(field, &path, initial.fields.get(path.as_str())?.content())?, path))
        });
        Recovery::new(rows, edits, self.carried.touched.clone())
    }

    /// On the page of an earlier form, a box that it lacked was not unticked, and a password must stay one.
    fn has_control_for(&self, plan: &Plan, field: &FieldPlan, path: &str) -> bool {
        let Carried { boxes, passwords, disabled, .. } = &self.carried;
        !self.is_of_another_form(plan)
            || (self.controls.contains_key(path) || disabled.contains_key(path) || boxes.contains(path))
                && (field.is(Is::SECRET) || !passwords.contains(path))
    }

    /// Nothing where the control still shows the host's value, which text may not hold exactly.
    fn edit(&self, field: &FieldPlan, path: &Path, initial: &Value) -> Option<Value> {
        let widget = Widget::of(field);
        let shown = widget.text(initial);
        let control = |name: &str| self.controls.get(name).map(String::as_str);
        let text = match control(path.as_str()).or(self.carried.disabled.get(path.as_str()).map(String::as_str)) {
            Some(local) if field.kind == Kind::DateTime && widget == Widget::Line => {
                joined_datetime(local, control(&format!("{OFFSET_PREFIX}{path}")), &shown)
            }
            Some(text) => text.replace("\r\n", "\n"),
            None if widget == Widget::Checkbox && shown == "true" => "false".into(),
            None => return None,
        };
        // An input drops line breaks.
        let is_as_shown = text == shown || widget == Widget::Line && text == shown.replace(['\r', '\n'], "");
        let mut offered = self.carried.options.get(path.as_str()).into_iter().flatten();
        match text {
            _ if is_as_shown => None,
            _ if text.is_empty() => Some(Value::Absent),
            _ => {
                let picked = offered.find(|value| widget.text(value) == text).cloned();
                Some(picked.or_else(|| typed(field, widget, &text)).unwrap_or_else(|| text.into()))
            }
        }
    }
}

/// The value that text stands for, where the `text` converters cannot tell from the field's type.
fn typed(field: &FieldPlan, widget: Widget, text: &str) -> Option<Value> {
    match &field.details.spec.options {
        Some(Options::Fixed(choices)) => {
            let untyped = choices.iter().map(|choice| &choice.value);
            untyped
                .filter(|value| value.is_null() || Widget::reads_json(field))
                .find(|value| widget.text(value) == text)
                .cloned()
        }
        _ if Widget::reads_json(field) && text.trim_start().starts_with(['{', '[']) => Value::from_json(text).ok(),
        _ => None,
    }
}

/// The fields that a person can set, by their paths, and the rows of the lists around them.
#[derive(Default)]
struct Editable<'a> {
    leaves: Vec<(&'a FieldPlan, Path)>,
    rows: BTreeMap<String, Vec<u32>>,
}

impl<'a> Editable<'a> {
    fn of(plan: &'a Plan, view: &View) -> Self {
        let (mut editable, mut waiting) = (Self::default(), vec![(FieldId::ROOT, Path::root())]);
        while let Some((id, path)) = waiting.pop() {
            let field = &plan[id];
            match &field.body {
                _ if field.is(Is::READONLY | Is::COMPUTED) => {}
                Body::Object(members) => {
                    waiting.extend(members.fields.iter().map(|id| (*id, path.key(&plan[*id].key))))
                }
                Body::Rows(item) if field.kind == Kind::List => {
                    let ids = view.rows_of(&path);
                    waiting.extend(ids.iter().map(|row| (*item, path.row(*row))));
                    editable.rows.insert(path.to_string(), ids.to_vec());
                }
                _ => editable.leaves.push((field, path)),
            }
        }
        editable
    }
}

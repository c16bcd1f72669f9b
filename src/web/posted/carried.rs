//! What a page without scripts has to carry from one POST to the next.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::description::{Description, FieldDescription, OptionSource};
use crate::spec::Widget;
use crate::value::{Kind, Path, Value};
use crate::web::controls::{Holds, each, reads_json};
use crate::web::page::Scene;
use crate::web::view::View;

/// The page's hidden control. It is the client's word like any other, so it grants nothing.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::web) struct Carried {
    pub(super) shape: Option<String>,
    pub(in crate::web) step: usize,
    /// Whether a later step was there when the button was pressed.
    pub(in crate::web) has_next: bool,
    pub(in crate::web) is_review: bool,
    pub(in crate::web) returns_to_review: bool,
    /// For a browser that keeps no cookie.
    pub(in crate::web) seed: Option<u32>,
    pub(super) rows: BTreeMap<String, Vec<u32>>,
    pub(super) touched: Vec<String>,
    /// A browser does not send a disabled control.
    pub(super) disabled: BTreeMap<String, String>,
    pub(super) disabled_sets: BTreeMap<String, Vec<String>>,
    /// The page's boxes and passwords, which a changed form cannot tell from its own fields.
    pub(super) boxes: BTreeSet<String>,
    pub(super) passwords: BTreeSet<String>,
    /// The dependent options that are not text, where the field's type cannot tell that.
    pub(super) options: BTreeMap<String, Vec<Value>>,
    /// The files of each field where they are not the host's. A picker cannot be filled in.
    pub(super) files: BTreeMap<String, Vec<Value>>,
    /// The search whose results the page shows, as its path and its query.
    pub(super) search: Option<(String, String)>,
}

/// The part of an `open` that brings back what was entered.
#[derive(Default, Serialize)]
pub(in crate::web) struct Recovery {
    fields: BTreeMap<Path, Value>,
    unset: Vec<Path>,
    touched: Vec<String>,
    rows: BTreeMap<String, Vec<u32>>,
}

/// The fields that a person can set, by their paths, and the rows of the lists around them.
#[derive(Default)]
pub(super) struct Editable<'a> {
    pub(super) leaves: Vec<(&'a FieldDescription, Path)>,
    pub(super) rows: BTreeMap<String, Vec<u32>>,
}

impl Carried {
    pub(in crate::web) fn of(scene: &Scene<'_>, step: usize) -> Self {
        let Scene { description, view, showing, .. } = scene;
        let Editable { leaves, rows } = Editable::of(description, view);
        let mut carried = Self {
            shape: Some(description.shape.clone()),
            step,
            has_next: view.visible_steps().last().is_some_and(|last| *last > step),
            is_review: showing.is_review,
            returns_to_review: showing.returns_to_review,
            seed: description.all_fields().any(|field| field.shuffle).then_some(scene.seed),
            rows,
            touched: touched(view),
            search: showing.found.as_ref().map(|found| (found.path.clone(), found.query.clone())),
            ..Self::default()
        };
        for (field, path) in leaves {
            carried.add(field, path.to_string(), scene);
        }
        carried
    }

    fn add(&mut self, field: &FieldDescription, path: String, scene: &Scene<'_>) {
        let Some(state) = scene.view.fields.get(&path) else { return };
        let holds = Holds::of(field);
        let items = || each(field, state.content());
        match holds {
            Holds::Files if state.dirty => drop(self.files.insert(path.clone(), items().to_vec())),
            Holds::Picks if state.is_disabled() => {
                self.disabled_sets.insert(path.clone(), items().iter().map(Value::to_plain).collect());
            }
            Holds::Text | Holds::Tick | Holds::Pick if state.is_disabled() => {
                self.disabled.insert(path.clone(), holds.text(state.content()));
            }
            _ => {}
        }
        if reads_json(field) && matches!(field.option_source, Some(OptionSource::State | OptionSource::Search)) {
            let found = scene
                .showing
                .found
                .iter()
                .filter(|found| found.path == path)
                .flat_map(|found| found.options.iter().flatten());
            let values = state.options.iter().map(|option| &option.value).chain(found.map(|choice| &choice.value));
            self.options.insert(path.clone(), values.filter(|value| value.as_str().is_none()).cloned().collect());
        }
        if field.secret {
            self.passwords.insert(path.clone());
        }
        if matches!(holds, Holds::Tick | Holds::Picks) {
            self.boxes.insert(path);
        }
    }
}

impl Recovery {
    /// What lets a socket go on from a page that a POST gave.
    pub(in crate::web) fn of(description: &Description, view: &View) -> Self {
        let Editable { leaves, rows } = Editable::of(description, view);
        let shown = leaves.into_iter().filter(|(field, _)| !field.secret);
        let edits = shown.filter_map(|(_, path)| Some((view.fields.get(path.as_str())?.content().clone(), path)));
        Self::new(rows, edits, touched(view))
    }

    pub(super) fn new(
        rows: BTreeMap<String, Vec<u32>>,
        edits: impl Iterator<Item = (Value, Path)>,
        touched: Vec<String>,
    ) -> Self {
        let (unset, set): (Vec<_>, Vec<_>) = edits.partition(|(value, _)| value.is_absent());
        let fields = set.into_iter().map(|(value, path)| (path, value)).collect();
        Self { rows, fields, unset: unset.into_iter().map(|(_, path)| path).collect(), touched }
    }
}

fn touched(view: &View) -> Vec<String> {
    view.fields.iter().filter(|(_, state)| state.touched).map(|(path, _)| path.clone()).collect()
}

impl<'a> Editable<'a> {
    pub(super) fn of(description: &'a Description, view: &View) -> Self {
        let mut editable = Self::default();
        editable.add_members(&description.fields, &Path::root(), view);
        editable
    }

    fn add_members(&mut self, members: &'a [FieldDescription], object: &Path, view: &View) {
        for member in members {
            if member.kind == Kind::Section {
                self.add_members(&member.fields, object, view);
            } else {
                self.add(member, object.key(&member.key), view);
            }
        }
    }

    fn add(&mut self, field: &'a FieldDescription, path: Path, view: &View) {
        match &field.items {
            _ if field.readonly || matches!(field.widget, Widget::Hidden | Widget::Note) => {}
            Some(item) => {
                for row in view.rows_of(&path) {
                    self.add(item, path.row(*row), view);
                }
                self.rows.insert(path.to_string(), view.rows_of(&path).to_vec());
            }
            None if field.kind == Kind::Object => self.add_members(&field.fields, &path, view),
            None => self.leaves.push((field, path)),
        }
    }
}

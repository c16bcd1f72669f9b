//! What a page without scripts sends.

mod carried;

use std::collections::{BTreeSet, HashMap};

use self::carried::Editable;
pub(super) use self::carried::{Carried, Recovery};
use super::controls::{Holds, blank, each, reads_json};
use super::page::{OFFSET_PREFIX, QUERY_PREFIX, joined_datetime};
use super::view::{IssueView, View};
use crate::Error;
use crate::description::{Description, FieldDescription};
use crate::spec::Widget;
use crate::value::{Kind, Value};

#[derive(Default)]
pub(super) struct Posted {
    /// By name, in the order that they came.
    controls: HashMap<String, Vec<String>>,
    pub(super) carried: Carried,
    /// The files that came with it and are in the store now, by their fields.
    pub(super) uploads: HashMap<String, Vec<Value>>,
    /// Why others were not taken.
    pub(super) refused_uploads: Vec<IssueView>,
}

pub(super) enum Action<'a> {
    Forward,
    Back,
    Refresh,
    /// From the review to this field.
    Change(&'a str),
    /// With the path and the query.
    Search(&'a str, &'a str),
    /// Takes the file at this position out of the field.
    RemoveFile(&'a str, usize),
    /// A verb, and the path of a list or a row.
    Rows(&'a str, &'a str),
}

impl Posted {
    pub(super) fn of(controls: impl IntoIterator<Item = (String, String)>) -> Result<Self, Error> {
        let mut posted = Self::default();
        for (name, text) in controls {
            posted.controls.entry(name).or_default().push(text);
        }
        if let Some(state) = posted.control("#state") {
            let carried = serde_json::from_str(state);
            posted.carried = carried.map_err(|error| Error::bad_request(format!("`#state` is malformed: {error}")))?;
        }
        Ok(posted)
    }

    #[cfg(feature = "files")]
    pub(super) fn with_refused_uploads(self, refused_uploads: Vec<IssueView>) -> Self {
        Self { refused_uploads, ..self }
    }

    pub(super) fn is_of_another_form(&self, description: &Description) -> bool {
        self.carried.shape.as_ref().is_some_and(|shape| *shape != description.shape)
    }

    pub(super) fn action(&self) -> Action<'_> {
        let action = self.control("#action").unwrap_or("forward");
        match action.split_once(' ') {
            // Enter presses that button, also in a box for a query.
            None if action == "forward" => {
                self.new_query().map_or(Action::Forward, |(path, query)| Action::Search(path, query))
            }
            None if action == "back" => Action::Back,
            None => Action::Refresh,
            Some(("change", path)) => Action::Change(path),
            Some(("search", path)) => {
                Action::Search(path, self.control(&format!("{QUERY_PREFIX}{path}")).unwrap_or_default())
            }
            Some(("unfile", rest)) => {
                let file = rest.split_once(' ').and_then(|(at, path)| Some(Action::RemoveFile(path, at.parse().ok()?)));
                file.unwrap_or(Action::Refresh)
            }
            Some((verb, path)) => Action::Rows(verb, path),
        }
    }

    /// The page's rows and nothing else, if it has any lists.
    pub(super) fn rows(&self) -> Option<Recovery> {
        (!self.carried.rows.is_empty())
            .then(|| Recovery::new(self.carried.rows.clone(), std::iter::empty(), Vec::new()))
    }

    /// The edits on top of `initial`: the form as the host gives it, with the page's rows at their defaults.
    pub(super) fn recovery(&self, description: &Description, initial: &View) -> Recovery {
        let Editable { leaves, rows } = Editable::of(description, initial);
        let edits = leaves.into_iter().filter(|(field, path)| self.has_control_for(description, field, path.as_str()));
        let edits = edits.filter_map(|(field, path)| {
            Some((self.edit(field, path.as_str(), initial.fields.get(path.as_str())?.content())?, path))
        });
        Recovery::new(rows, edits, self.carried.touched.clone())
    }

    fn control(&self, name: &str) -> Option<&str> {
        self.controls.get(name)?.last().map(String::as_str)
    }

    fn new_query(&self) -> Option<(&str, &str)> {
        let queries =
            self.controls.keys().filter_map(|name| Some((name.strip_prefix(QUERY_PREFIX)?, self.control(name)?)));
        let shown = self.carried.search.as_ref().map(|(path, query)| (path.as_str(), query.as_str()));
        queries.filter(|search| !search.1.trim().is_empty() && Some(*search) != shown).min()
    }

    /// On the page of an earlier form, a box that it lacked was not unticked, and a password must stay one.
    fn has_control_for(&self, description: &Description, field: &FieldDescription, path: &str) -> bool {
        let Carried { boxes, passwords, disabled, .. } = &self.carried;
        let is_there = self.controls.contains_key(path) || disabled.contains_key(path) || boxes.contains(path);
        !self.is_of_another_form(description)
            || Holds::of(field) == Holds::Files
            || is_there && (field.secret || !passwords.contains(path))
    }

    /// Nothing where the control still shows the host's value, which text may not hold exactly.
    fn edit(&self, field: &FieldDescription, path: &str, initial: &Value) -> Option<Value> {
        match Holds::of(field) {
            Holds::Text | Holds::Tick | Holds::Pick => self.edit_of_one(field, path, initial),
            Holds::Picks => self.edit_of_set(field, path, initial),
            Holds::Files => self.edit_of_files(field, path, initial),
            Holds::Nothing => None,
        }
    }

    fn edit_of_one(&self, field: &FieldDescription, path: &str, initial: &Value) -> Option<Value> {
        let holds = Holds::of(field);
        let shown = holds.text(initial);
        let is_line = matches!(field.widget, Widget::Input | Widget::Slider);
        let text = match self.control(path).or(self.carried.disabled.get(path).map(String::as_str)) {
            Some(local) if field.kind == Kind::DateTime && is_line => {
                joined_datetime(local, self.control(&format!("{OFFSET_PREFIX}{path}")), &shown)
            }
            Some(text) => text.replace("\r\n", "\n"),
            None if holds == Holds::Tick && shown == "true" => "false".into(),
            None => return None,
        };
        // An input drops line breaks.
        if text == shown || is_line && text == shown.replace(['\r', '\n'], "") {
            return None;
        }
        Some(if text.is_empty() { Value::Absent } else { self.value_of(field, path, &text) })
    }

    fn edit_of_set(&self, field: &FieldDescription, path: &str, initial: &Value) -> Option<Value> {
        let texts = self.controls.get(path).or(self.carried.disabled_sets.get(path)).map_or(&[][..], Vec::as_slice);
        let shown: BTreeSet<String> = each(field, initial).iter().map(Value::to_plain).collect();
        if texts.iter().cloned().collect::<BTreeSet<_>>() == shown {
            return None;
        }
        let picks = Value::List(texts.iter().map(|text| self.value_of(field, path, text)).collect());
        Some(if texts.is_empty() { blank(field, initial) } else { picks })
    }

    fn edit_of_files(&self, field: &FieldDescription, path: &str, initial: &Value) -> Option<Value> {
        let hosts = each(field, initial);
        let mut files = self.carried.files.get(path).map_or(hosts, Vec::as_slice).to_vec();
        if let Action::RemoveFile(of, at) = self.action()
            && of == path
            && at < files.len()
        {
            files.remove(at);
        }
        files.extend(self.uploads.get(path).into_iter().flatten().cloned());
        match files.last() {
            _ if files == hosts => None,
            None => Some(blank(field, initial)),
            Some(_) if field.multiple => Some(files.into()),
            Some(last) => Some(last.clone()),
        }
    }

    /// The value that text stands for. Mostly that is left to the `text` converters, which go by the field's type.
    fn value_of(&self, field: &FieldDescription, path: &str, text: &str) -> Value {
        if !reads_json(field) && text != "null" {
            return text.into();
        }
        let mut offered = self
            .carried
            .options
            .get(path)
            .into_iter()
            .flatten()
            .chain(field.options.iter().map(|choice| &choice.value));
        let is_json = Holds::of(field) == Holds::Text && reads_json(field) && text.trim_start().starts_with(['{', '[']);
        let typed =
            if is_json { Value::from_json(text).ok() } else { offered.find(|value| value.to_plain() == text).cloned() };
        typed.unwrap_or_else(|| text.into())
    }
}

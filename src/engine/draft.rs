//! Drafts: their format, writing one from a state, and laying one over the initial values.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::read::View;
use super::tree::{Facts, Flags, Loc, Tree};
use super::{Engine, Inspector, Recovery};
use crate::Error;
use crate::input::Client;
use crate::plan::Is;
use crate::value::{Kind, Path, Segment, Value};

/// What a person has entered so far: values, row ids and flags, and never a password.
///
/// [`Instance::draft`](crate::Instance::draft) makes one and [`Setup::draft`](crate::Setup::draft) resumes it. It
/// holds only what differs from the host's initial values, so untouched fields follow the host. If the form has
/// changed meanwhile, all that still fits is restored and validated afresh. Every later release opens it.
#[derive(Clone, PartialEq, Eq)]
pub struct Draft(Box<Version1>);

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Version1 {
    version: u32,
    form: String,
    /// The values are as they were entered, so these say how to read them.
    locale: String,
    converters: String,
    rows: BTreeMap<String, Vec<u32>>,
    values: BTreeMap<String, Value>,
    /// The type of each container and set among the values, to tell when a field has changed its shape.
    containers: BTreeMap<String, String>,
    unset: Vec<String>,
    touched: Vec<String>,
    edited: Vec<String>,
}

impl Draft {
    pub(crate) fn is_of(&self, form: &str) -> bool {
        self.0.form == form
    }

    /// The draft as JSON text, with the version of its format.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.0).unwrap_or_default()
    }

    /// Reads what [`to_json`](Self::to_json) wrote, in this release or an earlier one.
    ///
    /// # Errors
    /// If the text is not a draft, or is of a later release's format.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        // serde's message may quote what the person entered.
        let corrupt = |error: serde_json::Error| {
            Error::bad_request(format!("the draft is corrupt at line {}, column {}", error.line(), error.column()))
        };
        match serde_json::from_str::<Header>(json).map_err(corrupt)?.version {
            1 => serde_json::from_str(json).map(Self).map_err(corrupt),
            later => {
                Err(Error::bad_request(format!("the draft is of version {later}, and this release reads version 1")))
            }
        }
    }
}

/// Leaves out what was entered.
impl fmt::Debug for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Draft")
            .field("form", &self.0.form)
            .field("fields", &self.0.values.keys())
            .finish_non_exhaustive()
    }
}

/// What a draft keeps of one field.
enum Kept {
    Nothing,
    Unset,
    Value(Value),
    Rows(Vec<u32>),
}

impl Inspector<'_> {
    pub(crate) fn draft(&self) -> Draft {
        let Client { locale, converters } = &self.session.client;
        let mut draft = Version1 {
            version: 1,
            form: self.plan.name.to_string(),
            locale: locale.to_string(),
            converters: converters.name().into(),
            ..Version1::default()
        };
        for at in self.shown_fields() {
            let field = &self.plan[at.field];
            let path = self.tree.path_by_id(at).to_string();
            for (flag, paths) in [(Flags::TOUCHED, &mut draft.touched), (Flags::EDITED, &mut draft.edited)] {
                if self.tree.cell(at).flags.contains(flag) && at != Loc::ROOT {
                    paths.push(path.clone());
                }
            }
            match self.kept_in_draft(at) {
                Kept::Nothing => {}
                Kept::Unset | Kept::Value(Value::Absent) => draft.unset.push(path),
                Kept::Rows(ids) => drop(draft.rows.insert(path, ids)),
                Kept::Value(value) => {
                    if field.is_container() || field.is(Is::MULTIPLE) {
                        draft.containers.insert(path.clone(), field.kind.name().into());
                    }
                    draft.values.insert(path, value);
                }
            }
        }
        Draft(Box::new(draft))
    }

    fn kept_in_draft(&self, at: Loc) -> Kept {
        let field = &self.plan[at.field];
        let cell = self.tree.cell(at);
        let entry = &cell.entry;
        let differs = self.is_persons(at) || !entry.is_identical(&cell.initial);
        match field.kind {
            _ if field.is(Is::READONLY | Is::COMPUTED | Is::VALUELESS) => Kept::Nothing,
            _ if entry.is_faulty() && differs => Kept::Value(self.entered_without_secrets(at)),
            Kind::Object | Kind::List if entry.value.is_null() && differs => Kept::Value(Value::Null),
            Kind::Object if differs && entry.is_given() => Kept::Value(entry.undeclared().into()),
            Kind::Object if entry.is_absent() && !cell.initial.is_absent() => Kept::Unset,
            Kind::Object => Kept::Nothing,
            Kind::List if !differs && !self.tree.rows(at).is_some_and(|rows| rows.is_rearranged) => Kept::Nothing,
            Kind::List if !self.tree.order(at).is_empty() => Kept::Rows(self.row_ids(at)),
            Kind::Map if !differs && !self.has_edited_entries(at) => Kept::Nothing,
            Kind::Map | Kind::List => Kept::Value(self.entered_without_secrets(at)),
            _ if differs && !field.is(Is::SECRET) => Kept::Value(self.reader().value(at, View::Entered)),
            _ => Kept::Nothing,
        }
    }

    /// An edit that was undone leaves its flag, and writing the map back would open a null or mistyped object around it.
    fn has_edited_entries(&self, map: Loc) -> bool {
        let cell = self.tree.cell(map);
        let is_closed =
            |outer: Loc| !self.tree.cell(outer).entry.is_absent() && !self.tree.cell(outer).entry.is_given();
        let is_undone = !cell.facts.contains(Facts::DIRTY) && self.tree.ancestry(map).skip(1).any(is_closed);
        cell.flags.contains(Flags::EDITED) && !is_undone
    }

    /// Whether the field is kept even if it is as it began. Nothing in a row of the person's comes from the host,
    /// and a default may have changed since.
    fn is_persons(&self, at: Loc) -> bool {
        // Writing a default back would give an object that nobody has given.
        let is_ungiven = |outer: Loc| !self.plan[outer.field].is(Is::ROW) && self.tree.cell(outer).entry.is_absent();
        // Nor should it go through the host's normalizers twice.
        let is_cleaned_again = !self.plan[at.field].is_container() && self.plan.has_own_cleaning(at.field);
        self.tree.ancestry(at).any(|outer| !self.tree.frame(outer.frame).is_hosts())
            && !self.tree.ancestry(at).skip(1).any(is_ungiven)
            && !is_cleaned_again
    }

    fn entered_without_secrets(&self, at: Loc) -> Value {
        let field = &self.plan[at.field];
        let entry = &self.tree.cell(at).entry;
        let inner = || self.tree.children(at).map(|inner| (inner, self.entered_without_secrets(inner)));
        match field.kind {
            _ if !field.is(Is::SECRET) => self.reader().value(at, View::Entered),
            _ if field.is_container() && entry.best().is_null() => Value::Null,
            // What was sent in place of a container may be the password that belongs inside it.
            _ if !field.is_container() || entry.is_faulty() || entry.value.is_absent() => Value::Absent,
            Kind::List => Value::List(inner().map(|(_, value)| value).filter(|value| !value.is_absent()).collect()),
            Kind::Map => Value::Map(inner().map(|(row, value)| (self.tree.key_of(row.frame), value)).collect()),
            _ => Value::Map(inner().map(|(member, value)| (self.plan[member.field].key.clone(), value)).collect()),
        }
    }
}

impl Engine<'_> {
    pub(crate) fn resume(&mut self, draft: &Draft) -> Result<(), Error> {
        self.resume_where(draft, |_, _| true)
    }

    /// Resumes a draft that has come late: only where nothing was edited meanwhile, and `newer` says nothing.
    /// A list or a map is taken whole or not at all, since its rows' ids may mean other rows by now.
    pub(crate) fn resume_beneath(&mut self, draft: &Draft, newer: &Recovery) -> Result<(), Error> {
        self.resume_where(draft, |tree, path| {
            let mut unit = Path::root();
            for segment in Path::split(path) {
                let has_rows = tree.locate(unit.as_str()).is_ok_and(|at| tree.plan[at.field].members().is_empty());
                match segment {
                    Ok(Segment::Key(key)) if !has_rows => unit = unit.key(&key),
                    _ => break,
                }
            }
            newer.values.get(&unit).is_absent()
                && !newer.fields.contains_key(unit.as_str())
                && !newer.rows.contains_key(unit.as_str())
                && !newer.unset.iter().any(|unset| unset == unit.as_str())
                && tree.locate(unit.as_str()).is_ok_and(|at| !tree.cell(at).flags.contains(Flags::EDITED))
        })
    }

    fn resume_where(&mut self, Draft(draft): &Draft, is_wanted: impl Fn(&Tree, &str) -> bool) -> Result<(), Error> {
        if draft.form != *self.plan.name {
            return Err(Error::bad_request(format!(
                "the draft is of the form `{}`, not of `{}`",
                draft.form, self.plan.name
            )));
        }
        let Version1 {
            mut rows, values: mut fields, containers, mut unset, touched, edited, locale, converters, ..
        } = (**draft).clone();
        rows.retain(|path, _| is_wanted(&self.state.tree, path));
        fields.retain(|path, _| is_wanted(&self.state.tree, path));
        unset.retain(|path| is_wanted(&self.state.tree, path));
        let author =
            Client::new(locale.parse().unwrap_or_default(), &converters, &self.plan.converters).unwrap_or_default();
        let client = std::mem::replace(&mut self.state.session.client, author);
        self.salvage(Recovery {
            rows,
            values: Value::Absent,
            fields,
            containers: Some(containers),
            unset,
            touched,
            edited,
        });
        let author = std::mem::replace(&mut self.state.session.client, client);
        let Client { locale, converters } = &self.state.session.client;
        self.state.session.has_had_other_client |=
            author.locale != *locale || author.converters.name() != converters.name();
        Ok(())
    }
}

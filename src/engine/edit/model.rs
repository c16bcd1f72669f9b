//! Handing out the model, and taking a whole new one at the cost of its differences.

use super::Mode;
use crate::Error;
use crate::engine::storage::Flags;
use crate::engine::{Engine, Loc, View};
use crate::form::plan::{FieldId, Is};
use crate::value::{Kind, Value};

impl Engine<'_> {
    /// The model, which shares with the last one each top-level field that has not changed since.
    pub(crate) fn model(&mut self) -> Value {
        let (last, stale) = self.state.model.take().map(|kept| *kept).unwrap_or_default();
        stale.iter().for_each(|at| self.cell_mut(*at).flags.remove(Flags::STALE));
        let mut model = match last {
            Value::Map(mut map) if !stale.contains(&Loc::ROOT) => {
                stale.iter().for_each(|at| map.set(self.plan[at.field].key.clone(), self.gather(*at, View::Model)));
                map.into()
            }
            _ => self.contents(Loc::ROOT, View::Model),
        };
        if let Value::Map(map) = &mut model {
            map.prepare_for_edits();
        }
        self.state.model = Some(Box::new((model.clone(), Vec::new())));
        model
    }

    #[inline]
    pub(in crate::engine) fn outdate_model(&mut self, at: Loc) {
        if self.state.model.is_none() {
            return;
        }
        let is_top_level =
            |at: &Loc| self.plan[at.field].parent == Some(FieldId::ROOT) && !self.plan[at.field].is.contains(Is::ROW);
        let top = self.ancestry(at).find(is_top_level).unwrap_or(Loc::ROOT);
        let flags = &mut self.cell_mut(top).flags;
        if !flags.contains(Flags::STALE) {
            flags.insert(Flags::STALE);
            self.state.model.iter_mut().for_each(|kept| kept.1.push(top));
        }
    }

    /// Writes what differs between the current model and `new`. Part of a transaction.
    pub(crate) fn set_model(&mut self, new: &Value) -> Result<(), Error> {
        let old = self.model();
        self.write_differences(Loc::ROOT, &old, new)
    }

    fn write_differences(&mut self, at: Loc, old: &Value, new: &Value) -> Result<(), Error> {
        let (field, mode) = (&self.plan[at.field], Mode::empty());
        match (field.kind, old, new) {
            (Kind::Object, Value::Map(old), Value::Map(new)) => {
                let keys = old.differing_keys(new);
                if keys.iter().any(|key| field.member(key).is_none()) {
                    let undeclared = keys.iter().filter(|key| field.member(key).is_none());
                    self.write_undeclared(at, undeclared.map(|key| ((*key).clone(), new.get(key).clone())).collect())?;
                }
                // No field is left to show that the object is there.
                if new.is_empty() && !old.is_empty() && self.cell(at).entry.best().is_absent() {
                    self.put(at, super::write::given(new.clone()), mode)?;
                }
                let declared = keys.into_iter().filter_map(|key| Some((at.beside(field.member(key)?), key)));
                declared
                    .into_iter()
                    .try_for_each(|(member, key)| self.write_differences(member, old.get(key), new.get(key)))
            }
            _ if old.is_identical(new) => Ok(()),
            (Kind::List, Value::List(old), Value::List(new)) if !field.is.contains(Is::READONLY) => {
                self.require_room(at, new.len())?;
                let (rows, mut added) = (self.order(at).to_vec(), Vec::new());
                // A model has no passwords, so where rows may have changed places, none must go to another row.
                let differing = || old.iter().zip(new).filter(|(old, new)| !old.is_identical(new));
                let may_have_moved =
                    field.is.contains(Is::SECRET) && (old.len() != new.len() || differing().count() > 1);
                for (row, (old, new)) in rows.iter().zip(old.iter().zip(new)) {
                    if may_have_moved && !old.is_identical(new) {
                        self.require_bounded(self.row(*row), new)?;
                        self.write(self.row(*row), new.clone(), mode)?;
                    } else {
                        self.write_differences(self.row(*row), old, new)?;
                    }
                }
                for item in new.iter().skip(rows.len()) {
                    self.require_bounded(at, &Value::from([item]))?;
                    added.push(self.create_row(at, None, None, item.clone(), mode)?);
                }
                self.splice(at, rows.len().min(new.len())..rows.len(), added, mode)
            }
            _ => {
                self.require_bounded(at, new)?;
                if !new.is_absent() {
                    self.open_containers_around(at, mode)?;
                }
                self.write(at, new.clone(), mode)
            }
        }
    }

    fn write_undeclared(&mut self, object: Loc, changed: Vec<(crate::Text, Value)>) -> Result<(), Error> {
        if self.plan[object.field].more.unknown_fields == crate::UnknownFields::Drop {
            return Ok(());
        }
        let mut kept = self.cell(object).entry.value.as_map().cloned().unwrap_or_default();
        changed.into_iter().for_each(|(key, value)| kept.set(key, value));
        self.require_bounded(object, &kept.clone().into())?;
        self.open_containers_around(object, Mode::empty())?;
        self.put(object, super::write::given(kept), Mode::empty())
    }
}

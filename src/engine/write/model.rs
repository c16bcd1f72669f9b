//! Taking a whole new model, at the cost of its differences.

use super::{How, Writer};
use crate::Error;
use crate::engine::tree::{Entry, Loc};
use crate::plan::Is;
use crate::spec::UnknownFields;
use crate::value::{Kind, Map, Value};

impl Writer<'_> {
    /// `old` is the field's value in the current model.
    pub(in crate::engine) fn write_differences(&mut self, at: Loc, old: &Value, new: &Value) -> Result<(), Error> {
        let field = &self.plan[at.field];
        match (field.kind, old, new) {
            (Kind::Object, Value::Map(old), Value::Map(new)) => self.write_differing_keys(at, old, new),
            _ if old.is_identical(new) => Ok(()),
            (Kind::List, Value::List(old), Value::List(new)) if !field.is(Is::READONLY) => {
                self.write_differing_rows(at, old, new)
            }
            _ => self.write_within(at, new.clone(), How::PERSON),
        }
    }

    fn write_differing_keys(&mut self, object: Loc, old: &Map, new: &Map) -> Result<(), Error> {
        let field = &self.plan[object.field];
        let keys = old.differing_keys(new);
        let undeclared: Vec<_> = keys.iter().filter(|key| field.member(key).is_none()).collect();
        if !undeclared.is_empty() && field.details.unknown_fields != UnknownFields::Drop {
            let mut kept = self.tree.cell(object).entry.undeclared();
            for key in undeclared {
                kept.set((*key).clone(), new.get(key).clone());
            }
            self.put_undeclared(object, kept, How::PERSON)?;
        }
        // No field is left to show that the object is there.
        if new.is_empty() && !old.is_empty() && self.tree.cell(object).entry.is_absent() {
            self.put(object, Entry::GIVEN, How::PERSON)?;
        }
        for key in keys {
            if let Some(member) = field.member(key) {
                self.write_differences(object.beside(member), old.get(key), new.get(key))?;
            }
        }
        Ok(())
    }

    fn write_differing_rows(&mut self, list: Loc, old: &[Value], new: &[Value]) -> Result<(), Error> {
        self.require_room(list, new.len())?;
        let rows = self.tree.order(list).to_vec();
        // A model has no passwords, so where rows may have changed places, none must go to another row.
        let differing = old.iter().zip(new).filter(|(old, new)| !old.is_identical(new));
        let may_have_moved = self.plan[list.field].is(Is::SECRET) && (old.len() != new.len() || differing.count() > 1);
        for (row, (old, new)) in rows.iter().zip(old.iter().zip(new)) {
            let row = self.tree.row(*row);
            if may_have_moved && !old.is_identical(new) {
                self.require_bounded(row, new)?;
                self.write(row, new.clone(), How::PERSON)?;
            } else {
                self.write_differences(row, old, new)?;
            }
        }
        let mut added = Vec::new();
        for item in new.iter().skip(rows.len()) {
            self.require_bounded(list, &Value::from([item]))?;
            let row = self.new_row(list, None)?;
            self.fill_row(row, item.clone(), How::PERSON)?;
            added.push(row);
        }
        self.rearrange(list, rows.len().min(new.len())..rows.len(), &added)
    }
}

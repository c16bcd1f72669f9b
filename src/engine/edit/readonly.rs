//! What a person may not change, nor take away.

use super::Mode;
use crate::engine::{Engine, Loc, View};
use crate::form::plan::{Body, FieldId, Is};
use crate::value::{Kind, Map, Value};
use crate::{Error, ErrorKind};

impl Engine<'_> {
    #[inline]
    pub(super) fn require_writable(&self, at: Loc, mode: Mode) -> Result<(), Error> {
        let is = self.plan[at.field].is;
        if is.contains(Is::COMPUTED) || is.contains(Is::READONLY) && !mode.contains(Mode::AS_HOST) {
            return Err(self.readonly(at));
        }
        Ok(())
    }

    #[cold]
    pub(super) fn readonly(&self, at: Loc) -> Error {
        Error::new(ErrorKind::Readonly, format!("`{}` is readonly", self.path_by_id(at)))
    }

    /// A value of the host's that null in place of the object would leave out.
    pub(super) fn readonly_value_inside(&self, object: Loc) -> Option<Loc> {
        if self.frame(object.frame).is_fresh || self.cell(object).initial.value.is_null() {
            return None;
        }
        self.plan[object.field].members().iter().map(|member| object.beside(*member)).find_map(|member| {
            let field = &self.plan[member.field];
            if !field.is.contains(Is::READONLY) {
                return (field.kind == Kind::Object).then(|| self.readonly_value_inside(member)).flatten();
            }
            let initial = self.gather(member, View::Initial);
            let is_default = initial.is_absent() || initial == self.completed(member.field, self.default_for(member));
            (!is_default || self.cell(member).initial.is_faulty()).then_some(member)
        })
    }

    /// The field's part of the default of an object around it, or else its own.
    fn default_for(&self, at: Loc) -> &Value {
        let field = &self.plan[at.field];
        let object = self.parent(at).filter(|_| !field.is.contains(Is::ROW));
        let part = object.and_then(|object| self.default_for(object).as_map()).map(|members| members.get(&field.key));
        part.filter(|part| !part.is_absent()).unwrap_or(&field.more.traits.default)
    }

    /// The value as the field's type, with defaults wherever it gives nothing.
    fn completed(&self, id: FieldId, value: &Value) -> Value {
        let field = &self.plan[id];
        let value = if value.is_absent() { &field.more.traits.default } else { value };
        match (&field.body, value) {
            (Body::Object(_), Value::Absent | Value::Map(_)) => {
                let given = value.as_map().cloned().unwrap_or_default();
                let members = field.members().iter().map(|member| {
                    let key = &self.plan[*member].key;
                    (key.clone(), self.completed(*member, given.get(key)))
                });
                let all: Map = given.iter().map(|(key, inner)| (key.clone(), inner.clone())).chain(members).collect();
                if all.is_empty() && value.is_absent() { Value::Absent } else { all.into() }
            }
            (Body::Rows(item), Value::List(items)) => {
                Value::List(items.iter().map(|inner| self.completed(*item, inner)).collect())
            }
            (Body::Rows(item), Value::Map(entries)) => {
                Value::Map(entries.iter().map(|(key, inner)| (key.clone(), self.completed(*item, inner))).collect())
            }
            _ => field.kind.read(value).unwrap_or_else(|| value.clone()),
        }
    }
}

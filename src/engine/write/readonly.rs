//! What a person may not change, nor take away.

use super::{How, Writer};
use crate::engine::read::View;
use crate::engine::tree::{Entry, Life, Loc};
use crate::plan::Is;
use crate::{Error, ErrorKind};

impl Writer<'_> {
    #[inline]
    pub(super) fn require_writable(&self, at: Loc, how: How) -> Result<(), Error> {
        let field = &self.plan[at.field];
        if field.is(Is::VALUELESS) {
            return self.tree.require_value(at);
        }
        if field.is(Is::COMPUTED) || field.is(Is::READONLY) && !how.may_set_readonly() {
            return Err(self.readonly(at));
        }
        Ok(())
    }

    /// A person may send a readonly field's own value back, as part of an object.
    #[cold]
    pub(super) fn require_unchanged(&self, at: Loc, entry: &Entry) -> Result<(), Error> {
        let held = &self.tree.cell(at).entry;
        let is_only_given = self.plan[at.field].is_container() && entry.value.as_bool().is_some() && held.is_absent();
        if is_only_given || held.holds_the_same(entry) { Ok(()) } else { Err(self.readonly(at)) }
    }

    #[cold]
    pub(super) fn readonly(&self, at: Loc) -> Error {
        Error::new(ErrorKind::Readonly, format!("`{}` is readonly", self.tree.path_by_id(at)))
    }

    /// A value of the host's that null in place of the object would leave out. A default is none.
    pub(super) fn readonly_value_inside(&self, object: Loc) -> Option<Loc> {
        if self.tree.frame(object.frame).life == Life::New || self.tree.cell(object).initial.value.is_null() {
            return None;
        }
        self.plan[object.field].members().iter().map(|member| object.beside(*member)).find_map(|member| {
            if !self.plan[member.field].is(Is::READONLY) {
                return self.readonly_value_inside(member);
            }
            // Only the host writes to it, so what it holds is what the host gave.
            let given = self.reader().value(member, View::Written);
            let is_default = self.tree.defaults().is_some_and(|defaults| defaults.give(member.field, &given));
            (!given.is_absent() && !is_default).then_some(member)
        })
    }
}

//! Each field's own check: its named type, the types that match it, and what it declares.

use std::sync::Arc;

use super::{Built, Compiler};
use crate::BuildError;
use crate::form::plan::{Body, Extent, FieldId, Is};
use crate::predicate::{Predicate, Test};
use crate::shape::NamedType;
use crate::value::{Kind, Path, Text, Value};

impl Compiler {
    pub(super) fn compile_checks(&mut self, matches: &[(Text, NamedType)]) -> Built {
        let mut matched = vec![Vec::new(); self.plan.fields.len()];
        for (pattern, named_type) in matches {
            let place = Path::root().key("matches").key(pattern);
            let pattern = Arc::new(self.reachable_pattern(pattern, &place)?);
            let (check, mut exposed) = (named_type.verified()?, None);
            self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
                let depends_on_data = self.depends_on_data(field, &pattern, progress);
                if depends_on_data {
                    matched[field.0 as usize].push(Test::Matching(pattern.clone(), progress, check.clone()).into());
                } else if pattern.accepts(progress, !self.plan[field].is_container()) {
                    matched[field.0 as usize].push(check.clone());
                } else {
                    return true;
                }
                if named_type.kind() == Kind::Password && self.plan[field].kind != Kind::Password {
                    exposed.get_or_insert(field);
                }
                !depends_on_data
            });
            if let Some(field) = exposed {
                let path = &self.plan[field].path;
                let cause =
                    format!("a match only checks, so `{path}` would not be secret; declare the password as a field");
                return Err(BuildError::new(place, cause));
            }
        }
        self.plan
            .subtree(FieldId::ROOT)
            .zip(matched)
            .try_for_each(|(field, matched)| self.compile_check(field, matched))
    }

    fn compile_check(&mut self, id: FieldId, matched: Vec<Predicate>) -> Built {
        let field = &mut self.plan[id];
        let (kind, is_secret, place) = (field.kind, field.is.contains(Is::SECRET), field.more.place.key("check"));
        let mut parts: Vec<Predicate> =
            field.more.traits.named_type.iter().map(NamedType::verified).collect::<Built<_>>()?;
        parts.extend(matched);
        for check in std::mem::take(&mut field.more.traits.checks) {
            let typed = self.typed(&check, 1, kind, is_secret, &place)?;
            parts.push(self.typed_inside(typed, id));
        }
        let check = conjunction(parts);
        let (demanding, skipped): (Vec<_>, Vec<_>) =
            check.iter().flat_map(Predicate::conjuncts).cloned().partition(Predicate::demands_a_value);
        let extent = match kind {
            _ if check.as_ref().is_some_and(|check| self.extent(id, check) == Extent::Whole) => Extent::Whole,
            // Its renamed keys may collide.
            Kind::Map => Extent::Order,
            Kind::List | Kind::Object => Extent::Length,
            _ => Extent::Whole,
        };
        let (own, is_slow) = (self.plan[id].own, check.as_ref().is_some_and(Predicate::is_slow));
        self.add_reader(id, own, extent);
        self.plan[own].is_slow = is_slow;
        self.plan.has_slow_rules |= is_slow;
        let field = &mut self.plan[id];
        field.is.set(Is::DROPPED_WHEN_BLANK, !skipped.is_empty() || field.is.contains(Is::WITH_OPTIONS));
        field.more.check_when_blank = conjunction(demanding);
        if !field.is_container() && !field.is.intersects(Is::COMPUTED | Is::WITH_OPTIONS) {
            let builtins = || check.as_ref().map_or(Some(Vec::new()), Predicate::plain_builtins).map(Arc::from);
            field.shortcut =
                self.shortcuts.entry(check.as_ref().map(Predicate::address)).or_insert_with(builtins).clone();
        }
        field.check = check;
        Ok(())
    }

    /// Reads what is inside the predicate's arguments as the types of the fields inside a container.
    pub(super) fn typed_inside(&self, predicate: Predicate, field: FieldId) -> Predicate {
        if self.plan[field].is_container() {
            predicate.map_expected(&|value| self.read_as(field, value))
        } else {
            predicate
        }
    }

    fn read_as(&self, id: FieldId, value: &Value) -> Value {
        let field = &self.plan[id];
        let inner = |key: &str| if let Body::Rows(item) = field.body { Some(item) } else { field.member(key) };
        let read = |key: &str, value: &Value| inner(key).map_or(value.clone(), |inner| self.read_as(inner, value));
        match value {
            Value::List(items) => Value::List(items.iter().map(|item| read("", item)).collect()),
            Value::Map(entries) => {
                Value::Map(entries.iter().map(|(key, value)| (key.clone(), read(key, value))).collect())
            }
            scalar => field.kind.read(scalar).unwrap_or(scalar.clone()),
        }
    }

    /// How much of the field the predicate needs.
    pub(super) fn extent(&self, field: FieldId, predicate: &Predicate) -> Extent {
        if self.plan[field].kind == Kind::List && predicate.reads_only_length() {
            Extent::Length
        } else {
            Extent::Whole
        }
    }
}

fn conjunction(mut parts: Vec<Predicate>) -> Option<Predicate> {
    if parts.len() > 1 { Some(Predicate::all(parts)) } else { parts.pop() }
}

//! Each field's own check: its named type, the types that match it, and what it declares.

use std::sync::Arc;

use super::totals::Scope;
use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Builtin, Expr, Op};
use crate::plan::{Extent, FieldId, Input, Is, Reading};
use crate::spec::TypeSpec;
use crate::value::{Family, Kind, Path, Pattern, Text};

impl Compiler<'_> {
    pub(super) fn compile_checks(&mut self, matches: &[(Text, TypeSpec)]) -> Built {
        let mut matched = vec![Vec::new(); self.plan.fields.len()];
        for (pattern, named_type) in matches {
            self.apply_match(pattern, named_type, &mut matched)?;
        }
        for (field, matched) in self.plan.subtree(FieldId::ROOT).zip(matched) {
            self.compile_check(field, matched)?;
        }
        Ok(())
    }

    /// Adds the type to the checks of each field that the pattern matches, or may match inside.
    fn apply_match(&mut self, pattern: &str, named_type: &TypeSpec, matched: &mut [Vec<Expr>]) -> Built {
        let place = Path::root().key("matches").key(pattern);
        let pattern = Arc::new(self.reachable_pattern(pattern, &place)?);
        let check = self.named_type(named_type)?;
        let mut exposed = None;
        self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
            // What the store says of a file is no input to check.
            if self.plan[field].is(Is::FILE) {
                return false;
            }
            let depends_on_data = self.depends_on_data(field, &pattern, progress);
            if depends_on_data {
                matched[field.0 as usize].push(Expr::new(Op::Matching(pattern.clone(), progress), [check.clone()]));
            } else if pattern.accepts(progress, !self.plan[field].is_container()) {
                matched[field.0 as usize].push(check.clone());
            } else {
                return true;
            }
            if named_type.kind == Kind::Password && self.plan[field].kind != Kind::Password {
                exposed.get_or_insert(field);
            }
            !depends_on_data
        });
        let Some(field) = exposed else { return Ok(()) };
        let path = &self.plan[field].path;
        let cause = format!("a match only checks, so `{path}` would not be secret; declare the password as a field");
        Err(BuildError::new(place, cause))
    }

    fn compile_check(&mut self, id: FieldId, matched: Vec<Expr>) -> Built {
        let place = self.plan[id].details.place.key("check");
        let mut parts = Vec::new();
        if let Some(named_type) = self.plan[id].details.spec.named_type.clone() {
            let check = self.named_type(&named_type)?;
            parts.push(if self.plan[id].is(Is::MULTIPLE) { for_each_item(check) } else { check });
        }
        parts.extend(matched);
        let whole = Input::new(id, Extent::Whole);
        let own_rows = vec![self.plan[id].template];
        let scope = Scope { home: id, own_rows, reading: Reading::Validator, place: &place };
        for check in std::mem::take(&mut self.plan[id].details.spec.checks) {
            let typed = self.fit_predicate(&check, std::slice::from_ref(&whole), &place)?;
            parts.push(self.lower_unique(&typed, &whole, &scope));
        }
        let check = conjunction(parts);
        let own_rule = self.plan[id].own_rule;
        self.add_reader(id, own_rule, self.own_extent(id, check.as_ref()));
        if let Some(check) = &check {
            self.plan[own_rule].logic.expr = check.clone();
            self.plan[own_rule].is_slow = check.is_slow();
            self.plan.has_slow_rules |= check.is_slow();
            self.add_readers(own_rule, id);
        }
        let conjuncts = check.iter().flat_map(conjuncts).cloned();
        let (demanding, skipped): (Vec<_>, Vec<_>) = conjuncts.partition(demands_a_value);
        let field = &mut self.plan[id];
        field.marks.set(
            Is::DROPPED_WHEN_BLANK,
            !field.is(Is::MULTIPLE) && (!skipped.is_empty() || field.is(Is::WITH_OPTIONS)),
        );
        field.details.check_when_blank = conjunction(demanding);
        if !field.is_container() && !field.is(Is::COMPUTED | Is::WITH_OPTIONS) {
            let builtins = || check.as_ref().map_or(Some(Vec::new()), plain_builtins).map(Arc::from);
            field.shortcut = self.shortcuts.entry(check.as_ref().map(Expr::address)).or_insert_with(builtins).clone();
        }
        field.check = check;
        Ok(())
    }

    /// How much of the field its own checks need.
    fn own_extent(&self, field: FieldId, check: Option<&Expr>) -> Extent {
        if check.is_some_and(|check| self.extent(field, check) == Extent::Whole) {
            return Extent::Whole;
        }
        match self.plan[field].kind.family() {
            // Its renamed keys may collide.
            Family::Map => Extent::Order,
            Family::List | Family::Object => Extent::Length,
            Family::Text | Family::Boolean | Family::Number | Family::Moment(_) => Extent::Whole,
            Family::Untyped | Family::Valueless => Extent::Whole,
        }
    }
}

fn for_each_item(check: Expr) -> Expr {
    let items = Arc::new(Pattern::each_item());
    Expr::new(Op::Matching(items.clone(), items.start()), [check])
}

fn conjunction(mut parts: Vec<Expr>) -> Option<Expr> {
    if parts.len() > 1 { Some(Expr::joined(Op::And, parts)) } else { parts.pop() }
}

/// The parts that stand directly in a field's `check`.
fn conjuncts(check: &Expr) -> &[Expr] {
    if matches!(check.op(), Op::And) { check.args() } else { std::slice::from_ref(check) }
}

/// Whether the predicate asks for a value, and so runs on a blank optional field too.
fn demands_a_value(predicate: &Expr) -> bool {
    let op = predicate.undeferred().op();
    matches!(op, Op::Builtin(Builtin::Checked | Builtin::Truthy | Builtin::NotEmpty | Builtin::NotNull))
}

/// The built-ins that one value which is not empty must pass, if the predicate is no more than an `and` of them.
fn plain_builtins(predicate: &Expr) -> Option<Vec<Builtin>> {
    let bare = predicate.bare();
    match bare.op() {
        Op::Builtin(builtin) if builtin.compares_several() => None,
        Op::Builtin(Builtin::NotEmpty | Builtin::NotNull) => Some(Vec::new()),
        Op::Builtin(builtin) => Some(vec![builtin.clone()]),
        Op::And => Some(bare.args().iter().map(plain_builtins).collect::<Option<Vec<_>>>()?.concat()),
        _ => None,
    }
}

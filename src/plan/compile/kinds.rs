//! Settling each field's kind, and reading its defaults and options as that.

use super::types::Checked;
use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Expr, Mistake, Op};
use crate::input::is_tidy;
use crate::plan::{FieldId, Is};
use crate::spec::Options;
use crate::value::{Kind, Value};

impl Compiler<'_> {
    pub(super) fn settle_kinds(&mut self) -> Built {
        // First, since an expression's literals are compared with the options.
        for field in self.plan.subtree(FieldId::ROOT) {
            if !self.plan[field].details.spec.infers_kind {
                self.read_options(field)?;
            }
        }
        for field in self.computed_in_order() {
            self.settle_computed_kind(field)?;
        }
        for field in self.plan.subtree(FieldId::ROOT) {
            self.read_declared_values(field)?;
            self.mark_plain_text(field);
        }
        Ok(())
    }

    /// Each after the computed fields that it reads. Those in a cycle are left out, and ranking refuses them.
    fn computed_in_order(&self) -> Vec<FieldId> {
        let computed: Vec<FieldId> =
            self.plan.subtree(FieldId::ROOT).filter(|id| self.plan[*id].is(Is::COMPUTED)).collect();
        let mut readers = vec![Vec::new(); self.plan.fields.len()];
        let mut unsettled_inputs = vec![0; self.plan.fields.len()];
        for &field in &computed {
            for input in self.computed_inputs(field) {
                readers[input.0 as usize].push(field);
                unsettled_inputs[field.0 as usize] += 1;
            }
        }
        let mut order: Vec<FieldId> = computed.into_iter().filter(|id| unsettled_inputs[id.0 as usize] == 0).collect();
        let mut next = 0;
        while let Some(&settled) = order.get(next) {
            next += 1;
            for &reader in &readers[settled.0 as usize] {
                unsettled_inputs[reader.0 as usize] -= 1;
                if unsettled_inputs[reader.0 as usize] == 0 {
                    order.push(reader);
                }
            }
        }
        order
    }

    /// A path that names nothing is refused later, with its place.
    fn computed_inputs(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        let paths = self.plan[field].details.spec.compute.iter().flat_map(Expr::nodes).filter_map(Expr::as_path);
        paths.filter_map(|path| self.declared(path)).filter(|input| self.plan[*input].is(Is::COMPUTED))
    }

    fn settle_computed_kind(&mut self, id: FieldId) -> Built {
        let details = &self.plan[id].details;
        let mut is_inexact = self.computed_inputs(id).any(|input| self.plan[input].is(Is::INEXACT));
        if let Some(source) = details.spec.compute.as_ref().filter(|compute| matches!(compute.op(), Op::Source(_))) {
            let result = self.check_types(source, &details.place.key("compute"))?.result;
            is_inexact |= result.is_inexact;
            if details.spec.infers_kind {
                self.plan[id].kind = result.kind_of_field();
                self.read_options(id)?;
            }
        }
        self.plan[id].marks.set(Is::INEXACT, is_inexact);
        Ok(())
    }

    fn read_declared_values(&mut self, id: FieldId) -> Built {
        let field = &self.plan[id];
        let null_as = self.read_declared(id, "null_as", &field.details.spec.null_as)?;
        let default = match &field.details.spec.default {
            None => None,
            Some(default) => Some(match default.as_literal() {
                Some(value) => Expr::literal(self.read_declared(id, "default", value)?),
                None => self.check_default_from(id, default)?,
            }),
        };
        // With no field to read, the clock is what an expression is there for.
        let is_expression = default.as_ref().is_some_and(|default| default.as_literal().is_none());
        self.plan.defaults_read_clock |= is_expression;
        self.plan.reads_clock |= is_expression;
        let field = &mut self.plan[id];
        field.details.spec.null_as = null_as;
        field.details.spec.default = default;
        Ok(())
    }

    fn read_options(&mut self, id: FieldId) -> Built {
        let field = &mut self.plan[id];
        let kind = field.kind_of_one();
        if let Some(Options::Fixed(choices)) = &mut field.details.spec.options {
            let typed = choices.iter().map(|choice| choice.read_as(kind)).collect::<Result<_, _>>();
            *choices = typed.map_err(|cause| BuildError::new(field.details.place.key("options"), cause))?;
        }
        Ok(())
    }

    fn read_declared(&self, id: FieldId, key: &str, value: &Value) -> Built<Value> {
        let field = &self.plan[id];
        if value.is_absent() || value.is_null() && field.details.spec.nullable {
            return Ok(value.clone());
        }
        let refuse = |cause: String| BuildError::new(field.details.place.key(key), cause);
        let kind = field.kind_of_one();
        let read = |one: &Value| {
            kind.read(one).ok_or_else(|| refuse(format!("{one} is not of the field's type, {}", kind.name())))
        };
        match value {
            _ if !field.is(Is::MULTIPLE) => read(value),
            Value::List(picks) => picks.iter().map(read).collect::<Built<_>>().map(Value::List),
            _ => Err(refuse(format!("the field is `multiple`, so this must be a list, as in [{value}]"))),
        }
    }

    fn check_default_from(&self, id: FieldId, source: &Expr) -> Built<Expr> {
        let place = self.plan[id].details.place.key("default_from");
        let checked: Checked = self.check_types(source, &place)?;
        if let Some(read) = checked.expr.nodes().find(|node| matches!(node.op(), Op::Field(_) | Op::OverRows(_))) {
            let cause = "`default_from` reads no field; use `compute` for a value that follows others";
            return Err(Mistake::of(read, cause).refusal(&source.to_string(), &place));
        }
        self.require_fit(&checked, id, &place)?;
        Ok(checked.expr)
    }

    fn mark_plain_text(&mut self, id: FieldId) {
        let field = &self.plan[id];
        let mut spellings = field.fixed_options().into_iter().flat_map(|choices| choices.iter());
        let has_untidy_option = spellings.any(|choice| choice.value.as_str().is_some_and(|text| !is_tidy(text)));
        let takes_text = field.kind.is_text() || field.kind == Kind::Any && !field.is(Is::MULTIPLE);
        if takes_text && !self.plan.has_own_cleaning(id) && !has_untidy_option {
            self.plan[id].marks |= Is::PLAIN_TEXT;
        }
    }
}

//! Computed fields, and the answers that texts quote.

use super::RuleView;
use crate::engine::tree::{Entry, Quote, RuleResult};
use crate::expr::{Inquiry, Loss, Open, mistyped};
use crate::plan::{FieldId, Is};
use crate::value::{Kind, Number, Value};

impl RuleView<'_> {
    pub(in crate::engine) fn quote(&self, inquiry: &mut Inquiry) -> RuleResult {
        match self.evaluation(inquiry).quoted(&self.logic.expr) {
            Value::Absent => RuleResult::Nothing,
            answer => RuleResult::Quote(Quote(answer)),
        }
    }

    pub(in crate::engine) fn compute(&self, id: FieldId, inquiry: &mut Inquiry) -> Result<Entry, Open> {
        let field = &self.plan[id];
        if self.logic.expr.is_slow() && !self.tree.cell(self.at(id)).is_active() {
            return Ok(Entry::default());
        }
        let mut evaluation = self.evaluation(inquiry);
        let value = evaluation.value(&self.logic.expr)?;
        Ok(match evaluation.loss {
            Loss::None => typed(&value, field.kind),
            Loss::Places if field.is(Is::INEXACT) => typed(&value, field.kind),
            Loss::Places | Loss::Overflow => Entry::overflowed(),
        })
    }
}

fn typed(value: &Value, kind: Kind) -> Entry {
    match kind.read(value) {
        Some(typed) => Entry::of(typed),
        None if value.is_absent() || value.is_null() => Entry::default(),
        None if kind == Kind::Integer && value.as_number().is_some_and(Number::is_whole) => Entry::overflowed(),
        None => Entry::faulty(Value::Absent, mistyped(kind, value)),
    }
}

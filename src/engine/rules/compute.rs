//! Computed fields and dependent options.

use std::sync::Arc;

use super::RuleView;
use crate::engine::tree::{Entry, RuleResult};
use crate::expr::{Inquiry, Loss, Open, mistyped};
use crate::plan::{FieldId, Is};
use crate::spec::Choice;
use crate::value::{Kind, Number, Value};

impl RuleView<'_> {
    pub(in crate::engine) fn load_options(&self, field: FieldId, inquiry: &mut Inquiry) -> RuleResult {
        if !self.tree.cell(self.at(field)).is_active() {
            return RuleResult::Nothing;
        }
        let mut evaluation = self.evaluation(inquiry);
        let answer = evaluation.value(&self.logic.expr);
        RuleResult::Options(answer.and_then(|answer| {
            choices(&answer, self.plan[field].kind).ok_or_else(|| {
                evaluation.fault(&format!("`{}` gave no list of options of the field's type", self.logic.description));
                Open::Failed
            })
        }))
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

fn choices(answer: &Value, kind: Kind) -> Option<Arc<[Choice]>> {
    match answer {
        Value::Absent | Value::Null => Some(Arc::default()),
        Value::List(items) => items.iter().map(|item| Choice::from_answer(item).read_as(kind).ok()).collect(),
        _ => None,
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

//! Labels, hints, notes, titles and messages. Each answer that a text quotes is an expression.

use std::sync::Arc;

use super::totals::Scope;
use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Expr, Op, Prose, Wording};
use crate::message::Passage;
use crate::plan::{FieldId, Reading, Role, TemplateId, TextPlan, Texts};
use crate::value::Path;

impl Compiler<'_> {
    pub(super) fn compile_texts(&mut self, field: FieldId) -> Built {
        let details = &mut self.plan[field].details;
        let [label, hint, text] = [details.spec.label.take(), details.spec.hint.take(), details.spec.text.take()];
        if label.is_none() && hint.is_none() && text.is_none() {
            return Ok(());
        }
        let place = details.place.clone();
        let texts = Texts {
            label: self.compile_text(label, field, &place.key("label"))?,
            hint: self.compile_text(hint, field, &place.key("hint"))?,
            text: self.compile_text(text, field, &place.key("text"))?,
        };
        self.plan[field].details.texts = Some(Box::new(texts));
        Ok(())
    }

    pub(super) fn compile_text(
        &mut self,
        prose: Option<Prose>,
        field: FieldId,
        place: &Path,
    ) -> Built<Option<TextPlan>> {
        let Some(prose) = prose else { return Ok(None) };
        let passage = passage(&prose, place)?;
        let template = self.plan[field].template;
        let mut quotes = Vec::new();
        for (name, source) in &prose.quotes {
            let place = place.key("with").key(name);
            let compiled = self.compile_quote(source, field, template, Reading::Function, &place)?;
            let rule = self.add_function(field, Role::Quote(field), source, compiled, &place);
            self.plan[template].validators.push(rule);
            quotes.push(rule);
        }
        Ok(Some(TextPlan { passage, quotes }))
    }

    /// Gives each message of a validator the answers that it quotes. They come last, so that they have no say in where
    /// the validator runs or reports.
    pub(super) fn compile_messages(
        &mut self,
        rule: &Expr,
        home: FieldId,
        template: TemplateId,
        place: &Path,
    ) -> Built<Expr> {
        if !rule.ops().any(|op| matches!(op, Op::Message(Wording::Prose(_)))) {
            return Ok(rule.clone());
        }
        let rule = rule.try_map_args(|arg| self.compile_messages(arg, home, template, place))?;
        let Op::Message(Wording::Prose(prose)) = rule.op() else { return Ok(rule) };
        let place = place.key("message");
        let mut args = vec![rule.args()[0].clone()];
        for (name, source) in &prose.quotes {
            args.push(self.compile_quote(source, home, template, Reading::Validator, &place.key("with").key(name))?);
        }
        Ok(Expr::new(Op::Message(Wording::Passage(passage(prose, &place)?)), args))
    }

    fn compile_quote(
        &mut self,
        source: &Expr,
        home: FieldId,
        template: TemplateId,
        reading: Reading,
        place: &Path,
    ) -> Built<Expr> {
        let checked = self.check_types(source, place)?;
        self.require_quotable(&checked, place)?;
        self.lower_value(&checked.expr, &Scope { home, own_rows: vec![template], reading, place })
    }
}

fn passage(prose: &Prose, place: &Path) -> Built<Arc<Passage>> {
    let Prose { text, is_pattern, is_markdown, quotes } = prose;
    if !is_pattern {
        return Ok(Arc::new(Passage::literal(text.clone(), *is_markdown)));
    }
    let names = quotes.iter().map(|(name, _)| name.clone()).collect();
    let passage = Passage::of_pattern(text.clone(), *is_markdown, names);
    passage.map(Arc::new).map_err(|cause| BuildError::new(place.key("text"), cause))
}

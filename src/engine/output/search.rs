//! What a search of a field's options needs from the instance.

use std::sync::Arc;

use super::Inspector;
use crate::engine::rules::RuleView;
use crate::engine::tree::{Loc, RuleLoc};
use crate::expr::{Expr, Open};
use crate::spec::Choice;
use crate::value::Value;

pub(crate) enum SearchSource {
    Listed(Arc<[Choice]>),
    /// The field's lookup, with the values that it depends on.
    Lookup(Expr, Vec<Value>),
}

impl Inspector<'_> {
    /// Where the field's options are to be searched, or why that is not known. An inactive field has none.
    pub(crate) fn search_source(&self, at: Loc) -> Result<SearchSource, Open> {
        let field = &self.plan[at.field];
        if !self.tree.cell(at).is_active() {
            return Ok(SearchSource::Listed(Arc::default()));
        }
        let Some(rule) = field.details.options_rule.filter(|_| field.has_search()) else {
            return Ok(SearchSource::Listed(self.reader().options(at).transpose()?.cloned().unwrap_or_default()));
        };
        let values = RuleView::new(self.reader(), RuleLoc { frame: at.frame, rule }).search_inputs()?;
        Ok(SearchSource::Lookup(self.plan[rule].logic.expr.clone(), values))
    }
}

//! A field's options, its picks as those spell them, and its uploads.

use std::borrow::Cow;
use std::sync::Arc;

use super::Reader;
use crate::engine::tree::{Entry, Loc, RuleLoc, RuleResult};
use crate::expr::Open;
use crate::plan::{FieldPlan, Is};
use crate::spec::Choice;
use crate::value::Value;

impl<'a> Reader<'a> {
    /// The field's options, or why it has none just now. Those of a search are the picks that it has verified.
    pub(in crate::engine) fn options(&self, at: Loc) -> Option<Result<&'a Arc<[Choice]>, Open>> {
        let field = &self.plan[at.field];
        let Some(rule) = field.details.options_rule else { return field.fixed_options().map(Ok) };
        match &self.tree.rule_state(RuleLoc { frame: at.frame, rule })?.result {
            RuleResult::Options(options) => Some(options.as_ref().map_err(|open| *open)),
            _ => None,
        }
    }

    /// A leaf's clean value, as its options spell it.
    pub(in crate::engine) fn spelt(&self, at: Loc) -> Cow<'a, Value> {
        let field = &self.plan[at.field];
        let choices = field.is(Is::RESHAPED).then(|| self.options(at)?.ok()).flatten();
        spelt_by(choices, field, &self.tree.cell(at).entry)
    }

    /// The ids of the files that a person has put in the field. The host's own need no proof.
    pub(in crate::engine) fn uploads(&self, at: Loc) -> Vec<Value> {
        let field = &self.plan[at.field];
        if !field.is(Is::FILE) || field.is(Is::READONLY) {
            return Vec::new();
        }
        let is_hosts =
            |file: &&Value| self.tree.hosts_files.as_ref().is_some_and(|hosts| hosts.find(at.field, file).is_some());
        field
            .each(&self.tree.cell(at).entry.value)
            .iter()
            .filter(|file| !is_hosts(file))
            .map(|file| file.get("id").clone())
            .collect()
    }
}

/// The entry's value as a lookup's options spell it. Fixed options have had their say as it came in.
pub(in crate::engine) fn spelt_by<'v>(
    choices: Option<&'v Arc<[Choice]>>,
    field: &FieldPlan,
    entry: &'v Entry,
) -> Cow<'v, Value> {
    let Some(choices) = choices.filter(|_| field.fixed_options().is_none()) else { return Cow::Borrowed(&entry.value) };
    match &entry.value {
        // A search has no order of its own, so the picks keep theirs.
        Value::List(picks) if field.is(Is::MULTIPLE) && field.has_search() => {
            let spelt = |pick| Choice::spelling(choices, field.normalization, pick, pick).unwrap_or(pick).clone();
            Cow::Owned(Value::List(picks.iter().map(spelt).collect()))
        }
        Value::List(picks) if field.is(Is::MULTIPLE) => {
            Cow::Owned(Choice::arranged(choices, field.normalization, picks.iter().map(|pick| (pick, pick))).into())
        }
        pick => Cow::Borrowed(Choice::spelling(choices, field.normalization, entry.entered(), pick).unwrap_or(pick)),
    }
}

//! Loading a field's options, and checking its picks against them.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::RuleView;
use crate::engine::tree::{Entry, Loc, RuleResult};
use crate::expr::{Evaluation, Inquiry, Open, Status, found};
use crate::input::is_tidy;
use crate::message::{Issue, Severity};
use crate::plan::{FieldId, FieldPlan, Is};
use crate::spec::{Choice, Search, Visibility};
use crate::value::{Kind, Value};

impl RuleView<'_> {
    pub(in crate::engine) fn load_options(&self, id: FieldId, inquiry: &mut Inquiry) -> RuleResult {
        let field = &self.plan[id];
        let cell = self.tree.cell(self.at(id));
        if let Some(fixed) = field.fixed_options() {
            return RuleResult::Options(self.offered(field, fixed));
        }
        // A disabled pick still needs its label.
        let is_wanted = cell.is_active() || field.has_search() && cell.visibility == Visibility::Disabled;
        if !is_wanted {
            return RuleResult::Nothing;
        }
        let mut evaluation = self.evaluation(inquiry);
        let options = if field.has_search() {
            self.verified(field, &cell.entry, &mut evaluation)
        } else {
            evaluation.value(&self.logic.expr).and_then(|answer| self.read_answer(&answer, field, &mut evaluation))
        };
        RuleResult::Options(options)
    }

    /// The values that a search is given beside its query.
    pub(in crate::engine) fn search_inputs(&self) -> Result<Vec<Value>, Open> {
        self.evaluation(&mut Inquiry::default()).inputs(self.logic.expr.args())
    }

    /// The fixed options whose conditions hold.
    fn offered(&self, field: &FieldPlan, fixed: &[Choice]) -> Result<Arc<[Choice]>, Open> {
        let gates =
            field.details.option_gates.iter().map(|(position, id)| (*position, self.tree.gate(self.frame, *id)));
        if let Some(open) = gates.clone().filter_map(|(_, gate)| gate.open).max() {
            return Err(open);
        }
        let withheld: HashSet<usize> = gates.filter(|(_, gate)| gate.holds != Some(true)).map(|(at, _)| at).collect();
        Ok(fixed
            .iter()
            .enumerate()
            .filter(|(at, _)| !withheld.contains(at))
            .map(|(_, choice)| choice.clone())
            .collect())
    }

    /// The options that a search has for the picks, in the order of the picks.
    fn verified(
        &self,
        field: &FieldPlan,
        entry: &Entry,
        evaluation: &mut Evaluation<'_>,
    ) -> Result<Arc<[Choice]>, Open> {
        let mut picks = field.each(&entry.value).to_vec();
        picks.retain(|pick| field.kind_of_one().read(pick).is_some());
        if picks.is_empty() {
            return Ok(Arc::default());
        }
        // Cleaning may have changed how an option is spelt.
        let entered = entry.notes.iter().flat_map(|notes| field.each(&notes.decoded));
        let is_untidy = |pick: &&Value| pick.as_str().is_some_and(|text| !is_tidy(text) && !text.is_empty());
        picks.extend(entered.filter(|pick| field.kind_of_one().is_text() && is_untidy(pick)).cloned());
        let mut seen = HashSet::default();
        picks.retain(|pick| seen.insert(pick.clone()));
        let values = evaluation.inputs(self.logic.expr.args())?;
        let answer = evaluation.look_up(&self.logic.expr, &[Search::for_picks(picks.clone(), values)])?;
        let choices = self.read_answer(&answer, field, evaluation)?;
        let by_value: HashMap<&Value, &Choice> = choices.iter().map(|choice| (&choice.value, choice)).collect();
        let cleans_alike = |pick| by_value.get(Choice::spelling(&choices, field.normalization, pick, pick)?);
        let mut seen = HashSet::default();
        let known = picks.iter().filter_map(|pick| by_value.get(pick).or_else(|| cleans_alike(pick)));
        Ok(known.filter(|choice| seen.insert(&choice.value)).map(|choice| (*choice).clone()).collect())
    }

    fn read_answer(
        &self,
        answer: &Value,
        field: &FieldPlan,
        evaluation: &mut Evaluation<'_>,
    ) -> Result<Arc<[Choice]>, Open> {
        choices_in(answer, field.kind_of_one()).ok_or_else(|| {
            evaluation.fault(&format!("`{}` gave no list of options of the field's type", self.logic.description));
            Open::Failed
        })
    }

    /// With nothing picked, options that could not be loaded are only a warning.
    pub(super) fn check_options(&self, at: Loc, picks: &[Value], evaluation: &mut Evaluation<'_>) -> Status {
        let issues = match self.reader.options(at) {
            None => return Status::Valid,
            Some(Ok(choices)) => misfits(&self.plan[at.field], choices, picks),
            Some(Err(Open::Failed)) if picks.is_empty() => vec![Issue::unavailable().with_severity(Severity::Warning)],
            Some(Err(open)) => return evaluation.undecided(open).status(),
        };
        let status = if issues.iter().any(Issue::is_error) { Status::Invalid } else { Status::Valid };
        evaluation.issues.extend(issues);
        status
    }

    /// The label of each pick, or else the pick as text.
    pub(super) fn labels(&self, at: Loc, value: &Value) -> Result<Value, Open> {
        let field = &self.plan[at.field];
        let choices = match field.fixed_options() {
            Some(fixed) => fixed,
            None => self.reader.options(at).transpose()?.map_or(&[][..], |choices| choices),
        };
        let locale = &self.reader.session.client.locale;
        let picks = field.each(value);
        let labels = picks.iter().zip(Choice::of_picks(choices, picks)).map(|(pick, choice)| {
            let label = choice.and_then(|choice| choice.label.as_ref());
            Value::from(label.map_or_else(|| pick.to_plain(), |label| self.plan.messages.text(label, locale)))
        });
        let mut labels: Vec<Value> = labels.collect();
        Ok(if field.is(Is::MULTIPLE) { labels.into() } else { labels.pop().unwrap_or_default() })
    }
}

/// The options in a lookup's answer, unless it is no list of the kind.
pub(crate) fn choices_in(answer: &Value, kind: Kind) -> Option<Arc<[Choice]>> {
    match answer {
        Value::Absent | Value::Null => Some(Arc::default()),
        Value::List(items) => items.iter().map(|item| Choice::from_answer(item).read_as(kind).ok()).collect(),
        _ => None,
    }
}

fn misfits(field: &FieldPlan, choices: &[Choice], picks: &[Value]) -> Vec<Issue> {
    let picked = Choice::of_picks(choices, picks);
    let mut issues = Vec::new();
    if let Some(stray) = picked.iter().position(Option::is_none) {
        let expected = (!field.has_search()).then(|| Value::List(choices.iter().map(|choice| &choice.value).collect()));
        issues.push(
            Issue::new("element_of")
                .with_param("expected", expected)
                .with_param("actual", found(&picks[stray..=stray])),
        );
    }
    if let Some(exclusive) = picked.iter().flatten().find(|choice| choice.exclusive).filter(|_| picks.len() > 1) {
        issues.push(Issue::new("exclusive").with_param("actual", &exclusive.value));
    }
    issues
}

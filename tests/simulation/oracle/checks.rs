//! Each field's issues: its own stages, the form's validators and the host's errors.

use mannerly::{Issue, Severity, Text, Value};

use super::{Knowing, Oracle, Truth, View};
use crate::description::{Bound, Options, Shape, Test, Validator};
use crate::model::Entry;

/// What is compared of an issue.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mark {
    pub(crate) code: Text,
    /// From a function of the host's. It tells which value the verdict is about.
    pub(crate) answer: Option<u64>,
    pub(crate) is_warning: bool,
    /// The key of a map's entry.
    pub(crate) within: Option<Text>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Finding {
    /// Covers everything inside.
    pub(crate) truth: Truth,
    pub(crate) marks: Vec<Mark>,
}

type Reports = Vec<(usize, Finding)>;

impl Mark {
    pub(crate) fn new(code: &str) -> Self {
        Self { code: code.into(), answer: None, is_warning: false, within: None }
    }

    pub(crate) fn of(issue: &Issue) -> Self {
        Self {
            code: issue.code().into(),
            answer: issue.param("answer").as_number().and_then(|number| number.as_i64()).map(|answer| answer as u64),
            is_warning: issue.severity() == Severity::Warning,
            within: issue.within().map(|path| path.as_str().into()),
        }
    }
}

impl Oracle<'_> {
    /// A finding for each node, by all rules or by those that a submit of `step` heeds.
    pub(crate) fn judge(&self, knowing: Knowing, step: Option<usize>) -> Vec<Finding> {
        let values = self.values;
        let (mut findings, order) = (vec![Finding::default(); values.nodes.len()], self.instances.concat());
        for node in order.iter().filter(|node| !self.awaits_later(**node, step)) {
            let Finding { truth, marks } = &mut findings[*node];
            *truth = self.own(*node, knowing, marks);
        }
        for (node, report) in
            values.form.validators.iter().flat_map(|validator| self.validate(validator, knowing, step))
        {
            findings[node].truth = findings[node].truth.max(report.truth);
            findings[node].marks.extend(report.marks);
        }
        for node in order.iter().filter(|node| values.nodes[**node].has_host_error && self.is_active(**node)) {
            findings[*node].truth = Truth::No;
            findings[*node].marks.push(Mark::new("refused"));
        }
        for node in order.into_iter().rev() {
            let Some(parent) = values.nodes[node].parent else { continue };
            findings[parent].truth = findings[parent].truth.max(findings[node].truth);
        }
        for entry in self.instances.iter().flatten().filter(|node| values.spec(**node).is_in_map) {
            let marks = std::mem::take(&mut findings[*entry].marks).into_iter();
            let within = marks.map(|mark| Mark { within: Some(values.key(*entry).into()), ..mark });
            findings[values.nodes[*entry].parent.unwrap()].marks.extend(within);
        }
        findings
    }

    fn own(&self, node: usize, knowing: Knowing, marks: &mut Vec<Mark>) -> Truth {
        let (spec, entry) = (self.values.spec(node), &self.values.nodes[node].entry);
        if !self.is_active(node) || self.values.ancestry(node).skip(1).any(|outer| self.is_closed(outer)) {
            return Truth::Yes;
        }
        if let Entry::Mistyped(value) = entry {
            marks.push(Mark::new(if value.is_null() { "null" } else { "type" }));
            return Truth::No;
        }
        let reads_contents = spec.shape != Shape::List && !spec.checks.is_empty()
            || spec.is_leaf()
            || spec.checks.iter().any(Test::reads_contents);
        if reads_contents && !self.is_known(node) {
            return Truth::Open;
        }
        let required = |knowing| match &spec.required_if {
            _ if spec.required => Truth::Yes,
            Some(bound) => self.holds_for(node, bound, knowing),
            None => Truth::No,
        };
        if !self.is_wanting(node) {
            return self.last_stage(node, knowing, marks);
        }
        match required(knowing) {
            // The last stage may show its issues meanwhile, and need not.
            Truth::Open if knowing == Knowing::Nothing => {
                Truth::Open.max(self.last_stage(node, knowing, &mut Vec::new()))
            }
            Truth::Open => Truth::Open.max(self.last_stage(node, knowing, marks)),
            _ if self.defers(node) => Truth::Yes,
            Truth::No => self.last_stage(node, knowing, marks),
            Truth::Yes => {
                if !self.moment.is_calm && required(Knowing::Nothing) == Truth::Open {
                    self.last_stage(node, knowing, marks);
                }
                marks.push(Mark::new("required"));
                Truth::No
            }
        }
    }

    /// Options and checks, most of which a blank or null field skips.
    fn last_stage(&self, node: usize, knowing: Knowing, marks: &mut Vec<Mark>) -> Truth {
        let (spec, entry) = (self.values.spec(node), &self.values.nodes[node].entry);
        let (is_skipped, value) = (self.is_absent(node) || *entry == Entry::Null, self.read(node, View::Check));
        let offered = self.offered(node, Some(&value).filter(|_| !is_skipped), knowing, marks);
        let checks: Vec<_> = spec.checks.iter().filter(|test| !is_skipped || matches!(test, Test::NotEmpty)).collect();
        let knowing = if offered == Truth::No { Knowing::Nothing } else { knowing };
        offered.max(self.and(&checks, &value, knowing, marks))
    }

    fn offered(&self, node: usize, pick: Option<&Value>, knowing: Knowing, marks: &mut Vec<Mark>) -> Truth {
        match (&self.values.spec(node).options, &self.facts[node].options, pick) {
            (Some(Options::From(..)), None, None) => self.excusable(knowing),
            (Some(Options::From(..)), None, Some(_)) => Truth::Open,
            (_, Some(choices), Some(pick)) if !choices.contains(pick) => {
                marks.push(Mark::new("element_of"));
                Truth::No
            }
            _ => Truth::Yes,
        }
    }

    fn validate(&self, validator: &Validator, knowing: Knowing, step: Option<usize>) -> Reports {
        let fields = [validator.bound.inputs(), validator.report_on.clone()].concat();
        let (rows, mut all) = (self.values.form.innermost(&fields), Reports::new());
        let form = self.values.form;
        let home = (0..form.specs.len()).rfind(|outer| fields.iter().all(|field| form.contains(*outer, *field)));
        // It runs in each innermost row, and then wherever a list on the way to those has no active one.
        for row in rows
            .last()
            .into_iter()
            .chain([&0])
            .chain(rows.iter().rev().skip(1).rev())
            .flat_map(|item| &self.instances[*item])
        {
            let list = self.list_below(*row, rows);
            let has_active_row = |list: usize| self.values.nodes[list].children.iter().any(|row| self.is_active(*row));
            if list.is_some_and(|list| has_active_row(list) && !self.is_beneath_null(list)) {
                continue;
            }
            if self.is_beneath_null(*row) || self.reads_later(&self.inputs_in_reach(*row, &validator.bound), step) {
                continue;
            }
            let homes = [home.unwrap(), self.values.nodes[*row].spec];
            let Some((truth, reports)) = self.branch(&homes, *row, list, &validator.bound, knowing) else { continue };
            let named = validator.report_on.iter().filter(|field| self.reaches(*row, **field));
            let named = named.map(|field| self.one(*row, *field));
            let active: Vec<usize> = named.filter(|node| self.is_active(*node)).collect();
            if active.is_empty() {
                all.extend(reports);
            } else {
                let marks: Vec<Mark> = reports.into_iter().flat_map(|(_, report)| report.marks).collect();
                all.extend(active.into_iter().map(|node| (node, Finding { truth, marks: marks.clone() })));
            }
        }
        all
    }

    fn inputs_in_reach(&self, row: usize, bound: &Bound) -> Vec<usize> {
        match bound {
            Bound::Are(inputs, _) if inputs.iter().all(|input| self.reaches(row, *input)) => inputs.clone(),
            Bound::Are(..) => Vec::new(),
            Bound::Any(parts) | Bound::All(parts) => {
                parts.iter().flat_map(|part| self.inputs_in_reach(row, part)).collect()
            }
        }
    }

    /// `None` for a branch that is ignored because of an inactive input.
    fn branch(
        &self,
        homes: &[usize],
        row: usize,
        list: Option<usize>,
        bound: &Bound,
        knowing: Knowing,
    ) -> Option<(Truth, Reports)> {
        let branches = match bound {
            Bound::Any(branches) | Bound::All(branches) => branches,
            Bound::Are(inputs, _) if !inputs.iter().all(|input| self.reaches(row, *input)) => {
                return self.is_active(list?).then(|| (Truth::Yes, Reports::new()));
            }
            Bound::Are(inputs, test) => {
                let nodes: Vec<usize> = inputs.iter().map(|input| self.one(row, *input)).collect();
                nodes.iter().all(|node| self.is_active(*node)).then_some(())?;
                let is_mistyped = |node: &usize| {
                    self.values.nodes[*node].entry.is_mistyped()
                        && !self.is_out_of_sight(homes, *node)
                        && !self.is_beneath_null(*node)
                };
                let mut marks = Vec::new();
                let truth = match nodes.iter().any(is_mistyped) {
                    true => Truth::Yes,
                    false => self.apply(homes, &nodes, test, View::Check, knowing, &mut marks),
                };
                let reports = nodes.into_iter().map(|node| (node, Finding { truth, marks: marks.clone() }));
                return Some((truth, reports.filter(|_| truth != Truth::Yes || !marks.is_empty()).collect()));
            }
        };
        let (truths, reports): (Vec<Truth>, Vec<Reports>) =
            branches.iter().filter_map(|branch| self.branch(homes, row, list, branch, knowing)).unzip();
        let reports = reports.into_iter().flatten();
        if matches!(bound, Bound::All(_)) {
            return Some((truths.into_iter().max()?, reports.collect()));
        }
        Some(match truths.into_iter().min()? {
            Truth::Yes => (Truth::Yes, Reports::new()),
            Truth::No => (Truth::No, reports.collect()),
            truth => (truth, reports.map(|(node, _)| (node, Finding { truth, marks: Vec::new() })).collect()),
        })
    }
}

//! What must hold between an instance and the oracle after every step.

use mannerly::{FieldState, Instance, Issue, Model, Path, Snapshot, Status, SubmitError, Value, Visibility};
use tokio::time::Instant;

use crate::description::Shape;
use crate::model::{Entry, ROOT, Values};
use crate::oracle::{Finding, Knowing, Mark, Moment, Oracle, Truth, View};
use crate::schedule::{Stage, is_settled};

/// A submit that has ended in this step.
pub(crate) struct Submitted {
    pub(crate) step: Option<usize>,
    pub(crate) began: Instant,
    pub(crate) result: Result<Value, SubmitError>,
}

struct Comparison<'a> {
    oracle: Oracle<'a>,
    shown: &'a Snapshot,
    moment: Moment,
    is_settled: bool,
    /// What must be shown, and what may be.
    least: Vec<Finding>,
    most: Vec<Finding>,
}

/// `before` is the state one change earlier, if there was only one.
pub(crate) fn state(
    stage: &Stage,
    instance: &Instance,
    values: &Values<'_>,
    shown: &Snapshot,
    before: Option<&Snapshot>,
    submitted: Option<&Submitted>,
) {
    let (mut desk, is_settled) = (stage.service.desk(), is_settled(instance));
    let (calls, has_failures) = (desk.open(), !instance.failures().is_empty());
    assert!(desk.has_failed || !has_failures, "a failure stands, though no call has failed since the last retry");
    let accepted = submitted.filter(|submitted| submitted.step.is_none() && submitted.result.is_ok());
    let moment = Moment {
        is_calm: is_settled && !has_failures,
        claims_valid: accepted.is_some() || shown.form.status == Status::Valid,
        has_failures,
        submitted_at: accepted.map(|submitted| submitted.began),
    };
    let fields = values.fields();
    assert_eq!(shown.fields.len(), fields.len(), "the fields are {:?}", shown.fields.keys());
    let oracle = Oracle::new(values, &desk, moment, shown);
    if oracle.is_unsure {
        return;
    }
    let most = oracle.judge(Knowing::Released, None);
    let least = if moment.is_calm { Vec::new() } else { oracle.judge(Knowing::Nothing, None) };
    let comparison = Comparison { oracle, shown, moment, is_settled, least, most };
    for node in fields {
        comparison.field(node);
        before.into_iter().for_each(|before| comparison.keeps_visibility(node, before));
    }
    comparison.form();
    submitted.into_iter().for_each(|submitted| comparison.submit(submitted, before.is_some()));

    let questions = if calls.is_empty() { Vec::new() } else { comparison.oracle.questions() };
    assert!(calls.iter().all(|call| questions.contains(call)), "a call runs that no current value needs");
    assert!(desk.may_repeat || distinct(&calls).len() == calls.len(), "the same call runs twice");
    assert!(calls.len() <= values.form.limits.running_checks, "{} calls run at once", calls.len());
    let tasks = tokio::runtime::Handle::current().metrics().num_alive_tasks();
    assert!(tasks <= if is_settled { 0 } else { calls.len() + 1 }, "{tasks} tasks for {} calls", calls.len());
    assert!(is_settled || tasks > 0, "work is outstanding, and no task will do it");
}

pub(crate) fn model(values: &Values<'_>, shown: &Snapshot, model: &Model) {
    let leaf = |node: usize| match values.spec(node).compute {
        Some(_) => shown.fields[&values.nodes[node].path].value.clone(),
        None => values.nodes[node].entry.held(),
    };
    assert_eq!(*model.get(""), values.stored(ROOT, &leaf), "the model");
}

pub(crate) fn submitted_fields(values: &Values<'_>, step: Option<usize>) -> Vec<usize> {
    let find = |spec: &usize| values.find(&values.form.specs[*spec].pattern).unwrap();
    step.map_or(vec![ROOT], |step| values.form.steps[step].iter().map(find).collect())
}

/// An issue that several rules raise counts once.
fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

impl Comparison<'_> {
    fn field(&self, node: usize) {
        let (values, facts) = (self.oracle.values, &self.oracle.facts[node]);
        let (model, spec, path) = (&values.nodes[node], values.spec(node), &values.nodes[node].path);
        let state = self.shown.fields.get(path).unwrap_or_else(|| panic!("`{path}` is missing"));
        let value = match spec.shape {
            Shape::Object | Shape::List => Value::Absent,
            _ if model.entry.is_mistyped() => Value::Absent,
            _ => values.stored(node, &|leaf| self.oracle.value(leaf)),
        };
        assert_eq!(state.value, value, "the value of `{path}`");
        let entered = match &model.entry {
            Entry::Mistyped(entered) => entered,
            Entry::Scalar { entered, clean } if entered != clean => entered,
            _ => &Value::Absent,
        };
        assert!(!spec.is_leaf() || state.entered == *entered, "`{path}` was entered as {entered:?}: {state:?}");
        if spec.shape == Shape::List {
            let ids: Vec<u32> = model.children.iter().map(|row| values.nodes[*row].id).collect();
            assert_eq!(self.shown.rows[path], ids, "the rows of `{path}`");
        }
        assert_eq!(state.visibility, facts.visibility, "the visibility of `{path}`");
        assert_eq!(state.required, facts.required, "whether `{path}` is required");
        assert_eq!(state.touched, model.is_touched, "whether `{path}` is touched");
        assert_eq!(state.dirty, values.is_dirty(node), "whether `{path}` is dirty");
        assert!(state.dirty <= state.edited && state.edited <= model.was_written, "`{path}` edited: {state:?}");
        let options = state.options.as_ref().map(|choices| choices.iter().map(|each| each.value.clone()).collect());
        assert_eq!(options, facts.options, "the options of `{path}`");
        self.status(&[node], state.status, path.as_str());
        self.issues(node, &state.issues);
    }

    fn status(&self, nodes: &[usize], status: Status, name: &str) {
        let truth = |findings: &[Finding]| nodes.iter().map(|node| findings[*node].truth).max().unwrap();
        let most = truth(&self.most);
        let least = if self.moment.is_calm { most } else { truth(&self.least) };
        let is_possible = match status {
            Status::Valid => most == Truth::Yes && least != Truth::No,
            Status::Invalid => most == Truth::No && least != Truth::Yes,
            Status::Pending => least == Truth::Open && !self.is_settled,
            Status::Failed => least == Truth::Open && self.moment.has_failures,
        };
        assert!(is_possible, "`{name}` is {status:?}; that it passes is {least:?} at least, and {most:?} at most");
    }

    fn issues(&self, node: usize, issues: &[Issue]) {
        let (path, most) = (&self.oracle.values.nodes[node].path, &self.most[node].marks);
        let marks = distinct(issues.iter().map(Mark::of));
        if self.moment.is_calm {
            return assert_eq!(marks, distinct(most.iter().cloned()), "the issues of `{path}`");
        }
        let is_earned = |mark: &Mark| most.contains(mark) || &*mark.code == "unavailable" && self.moment.has_failures;
        assert!(marks.iter().all(is_earned), "`{path}` shows {marks:?}, and its value earns only {most:?}");
        let least = &self.least[node].marks;
        assert!(least.iter().all(|mark| marks.contains(mark)), "`{path}` shows {marks:?}, and needs {least:?}");
    }

    /// While its conditions are unresolved, a field keeps its last visibility.
    fn keeps_visibility(&self, node: usize, before: &Snapshot) {
        let values = self.oracle.values;
        let was = |node: usize| before.fields.get(&values.nodes[node].path).map(|state| state.visibility);
        let is_unchanged = |node: usize| was(node).is_none_or(|was| was == self.oracle.facts[node].visibility);
        if self.oracle.facts[node].awaits_every_condition && values.ancestry(node).skip(1).all(is_unchanged) {
            assert!(is_unchanged(node), "`{}` changed its visibility with no verdict", values.nodes[node].path);
        }
    }

    fn form(&self) {
        let (values, form) = (self.oracle.values, &self.shown.form);
        assert_eq!(form.dirty, values.is_dirty(ROOT), "whether the form is dirty");
        assert!(self.is_settled || form.status >= Status::Pending, "the form is {:?} with work to do", form.status);
        self.summary(&[ROOT], form.status, "the form");
        assert_eq!(form.steps.len(), values.form.steps.len());
        for (number, step) in form.steps.iter().enumerate() {
            let fields = submitted_fields(values, Some(number));
            let least = fields.iter().map(|node| self.oracle.facts[*node].visibility).min();
            assert_eq!(step.visibility, least.unwrap_or(Visibility::Hidden), "the visibility of step {number}");
            self.summary(&fields, step.status, "a step");
        }
    }

    /// The status of the form or of a step is that of its fields, unless a condition is pending or has failed.
    fn summary(&self, nodes: &[usize], status: Status, name: &str) {
        let values = self.oracle.values;
        let inside = nodes.iter().flat_map(|node| values.subtree(*node));
        let states: Vec<&FieldState> = inside.filter_map(|at| self.shown.fields.get(&values.nodes[at].path)).collect();
        let of_fields = states.iter().map(|state| state.status).max().unwrap();
        let is_from_conditions = match status {
            Status::Pending => !self.is_settled,
            Status::Failed => self.moment.has_failures,
            _ => false,
        };
        assert!(status == of_fields || status > of_fields && is_from_conditions, "{name} is {status:?}");
    }

    fn submit(&self, submitted: &Submitted, has_just_ended: bool) {
        let fields = submitted_fields(self.oracle.values, submitted.step);
        let status = submitted.step.map_or(self.shown.form.status, |step| self.shown.form.steps[step].status);
        let truth = |knowing| {
            let findings = self.oracle.judge(knowing, submitted.step);
            fields.iter().map(|node| findings[*node].truth).max().unwrap()
        };
        match &submitted.result {
            // A step does not wait for the rest of the form, whose later answers may change it.
            Ok(_) if submitted.step.is_some() && !has_just_ended => {}
            Ok(_) if submitted.step.is_some() => {
                assert_eq!(truth(Knowing::Released), Truth::Yes, "whether the accepted step passes");
                assert_ne!(truth(Knowing::Nothing), Truth::No, "whether the accepted step passes at once");
            }
            Ok(value) => {
                self.status(&fields, Status::Valid, "what was submitted");
                assert!(self.is_settled && status == Status::Valid, "a submit was accepted too early");
                assert_eq!(*value, self.oracle.read(ROOT, View::Submit), "the submitted value");
            }
            Err(SubmitError::Refused(report)) if submitted.step.is_none() => {
                assert!(self.is_settled && report.status() == status, "{report:?} when the form is {status:?}");
                assert!(report.issues().iter().any(|(_, issue)| !Mark::of(issue).is_warning), "{report:?}");
                if self.moment.is_calm {
                    let listed = |(path, issue): &(Path, Issue)| (path.clone(), Mark::of(issue));
                    assert_eq!(distinct(report.issues().iter().map(listed)), self.report(), "the report");
                }
            }
            Err(SubmitError::Refused(report)) => {
                assert!(matches!(report.status(), Status::Invalid | Status::Failed), "{report:?}");
                if self.moment.is_calm && has_just_ended {
                    assert_eq!(truth(Knowing::Released), Truth::No, "whether the refused step passes: {report:?}");
                }
            }
            Err(other) => panic!("a submit ended with {other:?}"),
        }
    }

    fn report(&self) -> Vec<(Path, Mark)> {
        let values = self.oracle.values;
        distinct(values.fields().into_iter().flat_map(|node| {
            self.most[node].marks.iter().map(move |mark| {
                let path = mark.within.iter().fold(values.path_by_index(node), |path, key| path.key(key));
                (path, Mark { within: None, ..mark.clone() })
            })
        }))
    }
}

//! One schedule: each action is done to the instance and to the model, and then the two are compared.

use std::time::Duration;

use futures::FutureExt;
use futures::future::BoxFuture;
use mannerly::{Error, ErrorKind, Form, Instance, Issue, Model, Snapshot, SubmitError, Value};
use tokio::time::Instant;

use crate::actions::{Action, Change, Chooser};
use crate::compare::{self, Submitted};
use crate::description::Description;
use crate::model::{ROOT, Values, Writer};
use crate::service::{DEBOUNCE, Desk, Service};
use crate::streams::Readers;
use crate::{generate, translate};

/// A random form, and the service behind its slow rules.
pub(crate) struct Stage {
    pub(crate) description: Description,
    pub(crate) form: Form,
    pub(crate) service: Service,
}

pub(crate) struct Schedule<'a> {
    pub(crate) stage: &'a Stage,
    pub(crate) initial: Value,
    pub(crate) instance: Instance,
    pub(crate) values: Values<'a>,
    pub(crate) shown: Snapshot,
    pub(crate) readers: Readers,
    pub(crate) chooser: Chooser,
    pub(crate) log: &'a mut Vec<Action>,
    submit: Option<Submitting>,
    pub(crate) totals: Totals,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) steps: u64,
    pub(crate) accepted: u64,
}

struct Submitting {
    step: Option<usize>,
    began: Instant,
    result: BoxFuture<'static, Result<Value, SubmitError>>,
}

impl Stage {
    pub(crate) fn new(seed: u64) -> Self {
        let (description, service) = (generate::form(seed), Service::default());
        Self { form: translate::form(&description, &service), description, service }
    }

    /// Answers every call, with no look at the states between, until `is_done`.
    pub(crate) async fn answer_until(&self, mut is_done: impl FnMut() -> bool) {
        let mut has_waited = false;
        for _ in 0..10_000 {
            if is_done() {
                return;
            }
            let_tasks_run().await;
            let open = self.service.desk().open().len();
            (0..open).for_each(|_| self.service.desk().end_call(0, false));
            if open == 0 && std::mem::replace(&mut has_waited, true) {
                tokio::time::advance(DEBOUNCE).await;
            }
        }
        panic!("something stays pending for ever");
    }
}

/// Runs the tasks that are ready, and those that they start.
pub(crate) async fn let_tasks_run() {
    let metrics = tokio::runtime::Handle::current().metrics();
    for _ in 0..3 {
        if metrics.num_alive_tasks() > 0 {
            tokio::task::yield_now().await;
        }
    }
}

pub(crate) fn is_settled(instance: &Instance) -> bool {
    instance.settled().now_or_never().is_some()
}

impl<'a> Schedule<'a> {
    pub(crate) fn open(stage: &'a Stage, seed: u64, log: &'a mut Vec<Action>) -> Self {
        *stage.service.desk() = Desk::default();
        let mut chooser = Chooser::new(seed);
        let initial = generate::value(&mut chooser.rng, &stage.description, 0, chooser.odds * 2);
        let initial = if initial.as_map().is_some() { initial } else { Model::new().get("").clone() };
        log.push(Action::Open(initial.clone()));
        let instance = stage.form.instantiate(Model::from(initial.clone())).unwrap();
        let (values, readers) = (Values::new(&stage.description, &initial), Readers::new(&instance));
        let (shown, totals) = (Snapshot::default(), Totals::default());
        Self { stage, initial, instance, values, shown, readers, chooser, log, submit: None, totals }
    }

    pub(crate) async fn run(mut self, most_steps: u64) -> Totals {
        self.observe(false).await;
        for _ in 0..self.chooser.rng.u64(1..=most_steps) {
            let has_calls = !self.stage.service.desk().open().is_empty();
            let action = self.chooser.action(&self.values, has_calls);
            self.step(action).await;
        }
        self.finish().await
    }

    pub(crate) fn is_submitting(&self) -> bool {
        self.submit.is_some()
    }

    pub(crate) async fn step(&mut self, action: Action) {
        self.log.push(action.clone());
        self.totals.steps += 1;
        match &action {
            Action::Wait { milliseconds } => tokio::time::advance(Duration::from_millis(*milliseconds)).await,
            Action::Drain => self.stage.answer_until(|| is_settled(&self.instance)).await,
            other => self.act(other),
        }
        self.observe(!matches!(action, Action::Drain | Action::Race(_))).await;
    }

    fn act(&mut self, action: &Action) {
        let Self { instance, values, stage, .. } = self;
        match action {
            Action::Edit(change) => {
                let result = match change {
                    Change::Set(path, value) => instance.set(path, value),
                    Change::Insert(list, index, value) => instance.insert_row(list, *index, value).map(drop),
                    Change::Remove(row) => instance.remove_row(row),
                    Change::Move(row, to) => instance.move_row(row, *to),
                };
                self.mirror(result, Writer::Person, |values| match change {
                    Change::Set(path, value) => values.set_alone(path.as_str(), value),
                    other => other.apply(values),
                });
            }
            Action::Batch(changes) => {
                let result = instance.batch(changes.iter().map(Change::to_edit));
                self.mirror(result, Writer::Person, |values| changes.iter().try_for_each(|each| each.apply(values)));
            }
            Action::SetModel(path, value) => {
                let old = instance.model();
                compare::model(values, &self.shown, &old);
                let Ok(new) = old.with(path, value) else { return };
                let result = instance.set_model(&new);
                self.mirror(result, Writer::Person, |values| values.set_differences(ROOT, old.get(""), new.get("")));
            }
            Action::HostSet(path, value) => {
                let result = instance.host_set(path, value);
                self.mirror(result, Writer::Host, |values| values.set(path.as_str(), value, Writer::Host));
            }
            Action::HostError(path) => {
                instance.set_errors([(path, Issue::new("refused"))]).unwrap();
                let node = values.find(path.as_str()).unwrap();
                values.nodes[node].has_host_error = true;
            }
            Action::Touch(path) => {
                instance.touch(path).unwrap();
                values.touch(values.find(path.as_str()).unwrap());
            }
            Action::Undo => assert_eq!(instance.undo(), values.undo(), "whether there was a step to undo"),
            Action::Redo => assert_eq!(instance.redo(), values.redo(), "whether there was a step to redo"),
            Action::Reset => {
                instance.reset();
                values.reset();
                self.submit.take().into_iter().for_each(|submit| assert_aborted(submit.result, ErrorKind::Cancelled));
            }
            Action::Retry => {
                stage.service.desk().has_failed = false;
                instance.retry();
            }
            Action::Invalidate(path) => {
                if path.is_root() {
                    stage.service.desk().begin_era();
                }
                stage.service.desk().may_repeat = !path.is_root();
                instance.invalidate(path).unwrap();
            }
            Action::Submit { step } => self.begin_submit(*step),
            Action::DropSubmit => self.submit = None,
            Action::Answer { which, fails } => stage.service.desk().end_call(*which, *fails),
            Action::Race(action) => {
                stage.service.desk().end_call(0, false);
                self.act(action);
            }
            Action::Open(_) | Action::Wait { .. } | Action::Drain => unreachable!("`step` does these"),
        }
    }

    /// Makes the same edit to the model, which must accept or refuse it as the instance did.
    fn mirror(
        &mut self,
        result: Result<(), Error>,
        writer: Writer,
        edit: impl FnOnce(&mut Values<'a>) -> Result<(), ErrorKind>,
    ) {
        assert_eq!(result.as_ref().map_err(Error::kind).copied(), self.values.transact(writer, edit), "{result:?}");
        assert!(result.is_ok() || self.instance.snapshot() == self.shown, "a refused edit changed the state");
    }

    fn begin_submit(&mut self, step: Option<usize>) {
        let result = match step {
            Some(step) => self.instance.submit_step(&step.to_string()).map(|end| end.map(|()| Value::Absent)).boxed(),
            None => self.instance.submit().map(|end| end.map(|valid| valid.value().clone())).boxed(),
        };
        if self.submit.is_some() {
            return assert_aborted(result, ErrorKind::Busy);
        }
        self.values.begin_submit(&compare::submitted_fields(&self.values, step));
        self.stage.service.desk().has_failed = false;
        self.submit = Some(Submitting { step, began: Instant::now(), result });
    }

    async fn observe(&mut self, is_one_change: bool) {
        let_tasks_run().await;
        let submitted = self.submit.as_mut().and_then(|Submitting { step, began, result }| {
            Some(Submitted { step: *step, began: *began, result: result.now_or_never()? })
        });
        if let Some(Submitted { step, result, .. }) = &submitted {
            self.totals.accepted += u64::from(step.is_none() && result.is_ok());
            self.submit = None;
        }
        let before = std::mem::replace(&mut self.shown, self.instance.snapshot());
        assert_eq!(self.shown.form.submitting, self.submit.is_some(), "whether a submit is running");
        assert!(self.submit.is_none() || !is_settled(&self.instance), "a submit waits for nothing");
        let before = Some(&before).filter(|_| is_one_change);
        compare::state(self.stage, &self.instance, &self.values, &self.shown, before, submitted.as_ref());
        self.readers.read_some(&mut self.chooser.rng, &self.instance, &self.shown);
    }
}

fn assert_aborted(submit: BoxFuture<'static, Result<Value, SubmitError>>, kind: ErrorKind) {
    let result = submit.now_or_never();
    assert!(matches!(&result, Some(Err(SubmitError::Aborted(error))) if error.kind() == kind), "{result:?}");
}

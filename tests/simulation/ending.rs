//! The end of a schedule: the settled state against a resumed draft, a fresh instance and a one-shot check.

use futures::FutureExt;
use mannerly::{Draft, Instance, Model, Setup, Snapshot, Status, SubmitError, Valid, Value, Visibility};

use crate::actions::Action;
use crate::compare;
use crate::description::Shape;
use crate::model::{Entry, ROOT, Values, Writer};
use crate::schedule::{Schedule, Stage, Totals, is_settled, let_tasks_run};

impl Schedule<'_> {
    pub(crate) async fn finish(mut self) -> Totals {
        let ending = self.chooser.rng.u32(..8);
        // Some instances are dropped with their work in flight.
        if ending == 0 {
            self.step(Action::DropSubmit).await;
        } else {
            self.settle().await;
            compare::model(&self.values, &self.shown, &self.instance.model());
        }
        match ending {
            0 => {}
            1..4 => self.resume_draft().await,
            _ => self.start_afresh().await,
        }
        self.readers.read_all(&self.shown);
        drop(self.instance);
        self.readers.assert_ended();
        let_tasks_run().await;
        assert_eq!(tokio::runtime::Handle::current().metrics().num_alive_tasks(), 0, "tasks are left over");
        assert!(self.stage.service.desk().open().is_empty(), "calls are left over");
        self.totals
    }

    /// Leaves nothing pending and nothing failed, and no error of the host's.
    async fn settle(&mut self) {
        if self.is_submitting() {
            self.step(Action::Drain).await;
        }
        self.step(Action::Submit { step: None }).await;
        if self.is_submitting() {
            self.step(Action::Drain).await;
        }
    }

    async fn resume_draft(&self) {
        // The draft is laid over the host's first values.
        if self.log.iter().any(|action| matches!(action, Action::HostSet(..))) {
            return;
        }
        let draft = Draft::from_json(&self.instance.draft().to_json()).unwrap();
        let resumed = open(self.stage, Setup::new(self.initial.clone()).draft(draft.clone())).await.snapshot();
        assert_eq!(resumed.rows, self.shown.rows, "the rows resumed from {}", draft.to_json());
        for (path, state) in &self.shown.fields {
            assert_eq!(resumed.fields.get(path), Some(state), "`{path}` resumed from {}", draft.to_json());
        }
        assert_eq!(resumed, self.shown);
    }

    async fn start_afresh(&self) {
        let stored = |values: &Values<'_>| values.stored(ROOT, &|leaf| values.nodes[leaf].entry.held());
        let given = stored(&self.values);
        let values = Values::new(self.values.form, &given);
        let fresh = open(self.stage, Model::from(given.clone()).into()).await;
        let shown = fresh.snapshot();
        compare::state(self.stage, &fresh, &values, &shown, None, None);

        // Conditions read a disabled field as the host gave it.
        let is_disabled = self.shown.fields.values().any(|state| state.visibility == Visibility::Disabled);
        // Defaults fill what was cleared.
        if stored(&values) != given || entries(&values) != entries(&self.values) {
            return;
        }
        if !is_disabled && !self.gains_a_required_object(&values) {
            assert_eq!(judged(&values, &shown), judged(&self.values, &self.shown), "a fresh instance differs");
        }
        if !is_disabled {
            self.check_once(&given, &fresh, &values).await;
        } else if let Some((entered, values)) = self.enter(&given, &values).await {
            self.check_once(&given, &entered, &values).await;
        }
    }

    /// An instance as a one-shot check sees `given`: the host gave the defaults and the readonly fields, and a person
    /// the rest. `None` if no person could, as with a readonly value in a row of their own.
    async fn enter<'a>(&self, given: &Value, wanted: &Values<'a>) -> Option<(Instance, Values<'a>)> {
        let nothing = Model::new();
        let mut values = Values::new(wanted.form, nothing.get(""));
        let instance = self.stage.form.instantiate(nothing).unwrap();
        let is_hosts = |node: &usize| {
            let (spec, outer) = (wanted.spec(*node), wanted.spec(wanted.nodes[*node].parent.unwrap()));
            spec.readonly && !outer.readonly && spec.rows.is_empty() && spec.compute.is_none()
        };
        for node in wanted.fields().into_iter().filter(is_hosts) {
            let (path, value) =
                (&wanted.nodes[node].path, wanted.stored(node, &|leaf| wanted.nodes[leaf].entry.held()));
            let held = &values.nodes[values.find(path.as_str()).unwrap()].entry;
            // A default is there already, and gives no object around it.
            if wanted.spec(node).is_leaf() && held.means_the_same(&wanted.nodes[node].entry) {
                continue;
            }
            instance.host_set(path, &value).unwrap();
            values.transact(Writer::Host, |values| values.set(path.as_str(), &value, Writer::Host)).unwrap();
        }
        let written = values.transact(Writer::Person, |values| values.set("", given, Writer::Person));
        assert_eq!(instance.set("", given).map_err(|error| error.kind()), written, "entering {given:?}");
        if written.is_err() || entries(&values) != entries(wanted) {
            return None;
        }
        self.stage.answer_until(|| is_settled(&instance)).await;
        let_tasks_run().await;
        compare::state(self.stage, &instance, &values, &instance.snapshot(), None, None);
        Some((instance, values))
    }

    /// An object that holds only defaults is present once it is written out, if it is required.
    fn gains_a_required_object(&self, fresh: &Values<'_>) -> bool {
        self.values.fields().into_iter().zip(fresh.fields()).any(|(live, written)| {
            self.values.spec(live).shape == Shape::Object
                && self.shown.fields[&self.values.nodes[live].path].required
                && self.values.nodes[live].entry != fresh.nodes[written].entry
        })
    }

    async fn check_once(&self, given: &Value, fresh: &Instance, values: &Values<'_>) {
        let shown = fresh.snapshot();
        let live = complete(self.stage, fresh.submit()).await;
        let once = complete(self.stage, self.stage.form.check(given).into_future()).await;
        let has_required_object = |values: &Values<'_>| {
            let is_object = |node: &usize| values.spec(*node).shape == Shape::Object;
            values.fields().into_iter().filter(is_object).any(|at| shown.fields[&values.nodes[at].path].required)
        };
        match (live, once) {
            (Ok(live), Ok(once)) => assert_eq!(accepted(&live), accepted(&once), "a one-shot check differs"),
            // Only in a live instance do required fields report in place of their absent object.
            (Err(SubmitError::Refused(_)), Err(_)) if has_required_object(values) => {}
            (Err(SubmitError::Refused(live)), Err(once)) => {
                assert_eq!((live.status(), live.issues()), (once.status(), once.issues()), "a one-shot check differs");
            }
            (live, once) => panic!("a submit gives {live:?}, and a one-shot check {once:?}"),
        }
    }
}

fn entries(values: &Values<'_>) -> Vec<(Value, bool)> {
    values.subtree(ROOT).into_iter().skip(1).map(|node| as_given(values, node)).collect()
}

/// With whether a list or a map is there, which the stored value does not show inside a null or mistyped object.
fn as_given(values: &Values<'_>, node: usize) -> (Value, bool) {
    let entry = &values.nodes[node].entry;
    (entry.held(), *entry == Entry::Container && values.spec(node).shape != Shape::Object)
}

async fn open(stage: &Stage, setup: Setup) -> Instance {
    let instance = stage.form.instantiate(setup).unwrap();
    stage.answer_until(|| is_settled(&instance)).await;
    let_tasks_run().await;
    instance
}

async fn complete<F: Future + Unpin>(stage: &Stage, mut future: F) -> F::Output {
    let mut output = None;
    let is_done = || {
        output = (&mut future).now_or_never();
        output.is_some()
    };
    stage.answer_until(is_done).await;
    output.unwrap()
}

fn accepted(valid: &Valid) -> impl PartialEq + std::fmt::Debug {
    (valid.value(), valid.warnings())
}

/// What rules have made of each field, whatever its row's id and its flags.
fn judged<'a>(values: &Values<'_>, shown: &'a Snapshot) -> (Status, Vec<impl PartialEq + std::fmt::Debug + use<'a>>) {
    let states = values.fields().into_iter().map(|node| &shown.fields[&values.nodes[node].path]);
    let parts = states.map(|at| (at.status, at.visibility, &at.issues, at.required, &at.value, &at.options));
    (shown.form.status, parts.collect())
}

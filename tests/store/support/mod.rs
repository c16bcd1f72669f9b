#[cfg(feature = "protocol")]
mod client;
mod flaky;
#[cfg(feature = "redis")]
mod redis;
mod upstream;

use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{DraftStore, Drafts, VerdictStore, Verdicts};
use mannerly::{Autosave, Instance, Setup};

#[cfg(feature = "protocol")]
pub(crate) use self::client::Client;
pub(crate) use self::flaky::{Flaky, Health};
#[cfg(feature = "redis")]
pub(crate) use self::redis::Redis;
pub(crate) use self::upstream::Upstream;

pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) trait Store: VerdictStore + DraftStore + Clone {
    /// What one server would have. A busy machine must not pass for a store that is down.
    fn verdicts(&self) -> Verdicts {
        Verdicts::new(self.clone()).timeout(PATIENCE)
    }

    fn drafts(&self) -> Drafts {
        Drafts::new(self.clone()).timeout(PATIENCE)
    }
}

impl<S: VerdictStore + DraftStore + Clone> Store for S {}

pub(crate) async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let started = tokio::time::Instant::now();
    while !holds().await {
        assert!(started.elapsed() < PATIENCE, "it never happened that {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

pub(crate) fn name_form(check: Predicate) -> Form {
    Form::builder().field("name", Field::string().check(check)).build().unwrap()
}

pub(crate) fn asking(form: &Form, verdicts: &Verdicts, name: &str) -> Instance {
    form.instantiate(Setup::new(serde_json::json!({ "name": name })).verdicts(verdicts.clone())).unwrap()
}

pub(crate) async fn ask(form: &Form, verdicts: &Verdicts, name: &str) -> Status {
    asking(form, verdicts, name).settled().await.status
}

pub(crate) fn letter() -> Form {
    let form = Form::builder().name("letter").field("to", Field::string()).field("text", Field::string());
    form.field("pin", Field::password()).field("copies", Field::list(Field::string())).build().unwrap()
}

pub(crate) async fn open(drafts: &Drafts, token: Option<&str>) -> (Instance, Autosave) {
    drafts.open(&letter(), Model::new(), token).await.unwrap()
}

pub(crate) async fn saved(autosave: &Autosave) {
    eventually("the draft was saved", async || autosave.is_saved()).await;
}

pub(crate) fn values(instance: &Instance) -> serde_json::Value {
    serde_json::to_value(instance.model().get("")).unwrap()
}

use std::sync::{Arc, Mutex};
use std::time::Duration;

pub use futures::{FutureExt, StreamExt};
pub use mannerly::Status::{Failed, Invalid, Pending, Valid};
pub use mannerly::Visibility::{Disabled, Hidden, Normal};
pub use mannerly::prelude::*;
pub use mannerly::{Edit, ErrorKind, FieldState, FormBuilder, Instance, Report, Setup, SubmitError};
pub use serde_json::json;

pub fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// Lets this much time pass, and whatever is due then run.
pub async fn pass(milliseconds: u64) {
    tokio::time::sleep(ms(milliseconds)).await;
    for _ in 0..8 {
        tokio::task::yield_now().await;
    }
}

pub fn fields<const N: usize>(fields: [(&str, Field); N]) -> FormBuilder {
    fields.into_iter().fold(Form::builder(), |form, (key, field)| form.field(key, field))
}

pub fn open(form: FormBuilder) -> Instance {
    open_with(form, json!({}))
}

pub fn open_with(form: FormBuilder, setup: impl Into<Setup>) -> Instance {
    form.build().unwrap().instantiate(setup).unwrap()
}

pub fn refusal(form: FormBuilder) -> String {
    form.build().unwrap_err().to_string()
}

pub fn aborted<T: std::fmt::Debug>(result: Result<T, SubmitError>) -> ErrorKind {
    let Err(SubmitError::Aborted(error)) = result else { panic!("{result:?} was not aborted") };
    error.kind()
}

pub fn to_json(value: &impl serde::Serialize) -> serde_json::Value {
    serde_json::to_value(value).unwrap()
}

pub fn listed(report: &Report) -> Vec<String> {
    report.issues().iter().map(|(path, issue)| format!("{path}:{}", issue.code())).collect()
}

/// The value of a one-shot check, or its issues as `path:code`.
pub fn verdict(form: &Form, record: serde_json::Value) -> serde_json::Value {
    let describe = |result: Result<mannerly::Valid, Report>| {
        result.map_or_else(|report| json!(listed(&report)), |valid| to_json(valid.value()))
    };
    let from_text = describe(form.check_json(&record.to_string()).now());
    assert_eq!(from_text, describe(form.check(record).now()), "text and value are read alike");
    from_text
}

pub trait Look {
    fn state(&self, path: &str) -> FieldState;
    fn codes(&self, path: &str) -> Vec<String>;
    fn now(&self, path: &str) -> Status;
    fn put(&self, path: &str, value: impl Into<Value>);
    /// The submitted value, or the issues as `path:code`.
    async fn submitted(&self) -> serde_json::Value;
}

impl Look for Instance {
    fn state(&self, path: &str) -> FieldState {
        self.field(path).unwrap().current().unwrap()
    }

    fn codes(&self, path: &str) -> Vec<String> {
        self.state(path).issues.iter().map(|issue| issue.code().to_owned()).collect()
    }

    fn now(&self, path: &str) -> Status {
        self.status(path).unwrap().current().unwrap()
    }

    fn put(&self, path: &str, value: impl Into<Value>) {
        self.set(path, value).unwrap();
    }

    async fn submitted(&self) -> serde_json::Value {
        match self.submit().await {
            Ok(valid) => to_json(valid.value()),
            Err(SubmitError::Refused(report)) => json!(listed(&report)),
            Err(other) => panic!("{other}"),
        }
    }
}

#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn add(&self, entry: impl ToString) {
        self.0.lock().unwrap().push(entry.to_string());
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// An immediate predicate that passes everything, and logs `name` each time it runs.
    pub fn spy(&self, name: &'static str) -> Predicate {
        let log = self.clone();
        predicate(name, move |_: Value| {
            log.add(name);
            true
        })
    }
}

/// A slow service that answers after 100 ms. It refuses what starts with `taken`, fails on `down`, and panics on `bug`.
#[derive(Clone, Default)]
pub struct Service {
    pub calls: Log,
    pub cancelled: Log,
}

struct InFlight(Option<String>, Log);

impl Drop for InFlight {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(|value| self.1.add(value));
    }
}

impl Service {
    pub fn call(&self, value: String) -> impl Future<Output = std::io::Result<String>> + use<> {
        self.calls.add(&value);
        let mut in_flight = InFlight(Some(value.clone()), self.cancelled.clone());
        async move {
            tokio::time::sleep(ms(100)).await;
            in_flight.0.take();
            drop(in_flight);
            assert_ne!(value, "bug", "the service has a bug");
            if value == "down" { Err(std::io::Error::other("no route")) } else { Ok(value) }
        }
    }

    pub fn free(&self) -> Predicate {
        let service = self.clone();
        predicate_async("free", move |name: String| {
            service.call(name).map(|name| name.map(|name| !name.starts_with("taken")))
        })
    }
}

pub const NONE: [&str; 0] = [];

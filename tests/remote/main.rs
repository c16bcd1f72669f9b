//! `Remote` against real services on loopback.

mod failures;
mod options;
mod refusals;
mod requests;
mod service;
mod verdicts;

use mannerly::prelude::*;

async fn status(predicate: impl Into<Predicate>, value: impl Into<Value>) -> Status {
    predicate.into().test([value]).await.status()
}

/// The report on one field `a` with this check and value.
async fn report(check: impl Into<Predicate>, value: &str) -> mannerly::Report {
    let form = Form::builder().field("a", Field::string().check(check)).build().unwrap();
    form.check(serde_json::json!({ "a": value })).await.unwrap_err()
}

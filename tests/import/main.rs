//! JSON Schema import.

mod agreement;
#[cfg(feature = "schemars")]
mod derive;
mod differences;
mod generate;
mod refusals;
mod translation;

use mannerly::Form;
use mannerly::definition::Loader;
use serde_json::{Value as Json, json};

const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";

#[track_caller]
fn import(schema: impl ToString) -> String {
    let schema = schema.to_string();
    Loader::new().import(&schema).unwrap_or_else(|error| panic!("{error}\n{schema}"))
}

#[track_caller]
fn form(schema: impl ToString) -> Form {
    Loader::new().parse(&import(schema)).unwrap().build().unwrap()
}

/// A form whose one field, `x`, has this schema.
#[track_caller]
fn form_of_x(schema: Json) -> Form {
    form(json!({ "properties": { "x": schema } }))
}

/// Each as `path: code`.
fn issues(form: &Form, record: Json) -> Vec<String> {
    let Err(report) = form.check(record).now() else { return Vec::new() };
    assert!(!report.issues().is_empty(), "{report}");
    report.issues().iter().map(|(path, issue)| format!("{path}: {}", issue.code())).collect()
}

#[track_caller]
fn submitted(form: &Form, record: Json) -> Json {
    serde_json::to_value(form.check(record).now().unwrap().value()).unwrap()
}

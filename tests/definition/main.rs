//! Definition files and data files, as people write them.

mod expression_mistakes;
mod expressions;
mod fields;
mod files;
mod host;
mod limits;
mod normalization;
mod page_keys;
mod policies;
mod predicates;
mod records;
mod refusals;
mod rules;
mod types;

use mannerly::definition::{LoadError, Loader};
use mannerly::{Form, Report, Valid};
use serde_json::Value as Json;

/// `version: 1` goes on a line of its own before `text`.
fn load(loader: &Loader, text: &str) -> Result<Form, LoadError> {
    loader.parse(&format!("version: 1\n{text}"))?.build()
}

#[track_caller]
fn form(text: &str) -> Form {
    load(&Loader::new(), text).unwrap_or_else(|error| panic!("{error}\nin {text}"))
}

/// A form with one field, `a`.
#[track_caller]
fn field(specification: &str) -> Form {
    form(&format!("fields: {{ a: {specification} }}"))
}

/// The line that `mannerly check --json` would print.
fn line(result: Result<Valid, Report>) -> Json {
    result.map_or_else(serde_json::to_value, serde_json::to_value).unwrap()
}

fn checked(form: &Form, record: Json) -> Json {
    line(form.check(record).now())
}

/// Each issue's path and code, as in `a required, b.0 type`.
fn summary(line: &Json) -> String {
    let issue = |issue: &Json| format!("{} {}", issue["path"].as_str().unwrap(), issue["code"].as_str().unwrap());
    line["issues"].as_array().unwrap().iter().map(issue).collect::<Vec<_>>().join(", ")
}

fn issues(form: &Form, record: Json) -> String {
    summary(&checked(form, record))
}

#[track_caller]
fn value(form: &Form, record: Json) -> Json {
    let line = checked(form, record);
    assert_eq!(line["status"], "valid", "{line}");
    line["value"].clone()
}

#[track_caller]
fn assert_refused(text: &str, place: &str, words: &str) {
    let Err(error) = load(&Loader::new(), text) else { panic!("not refused: {text}") };
    assert!(error.place() == place && error.cause().contains(words) && error.line().is_some(), "{error}\nin {text}");
}

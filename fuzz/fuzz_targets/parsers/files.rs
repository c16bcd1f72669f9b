//! Definitions, records and schemas. They are read from memory, so none can name a file.

use mannerly::definition::{Format, Records};
use mannerly::{Form, Model, Value};
use serde_json::json;

use crate::{FORM, block_on, loader};

pub fn definition(text: &str) {
    match loader().parse(text).and_then(|definition| definition.build()) {
        Ok(form) => exercise(&form),
        Err(error) => drop(error.to_string()),
    }
}

pub fn import(schema: &str) {
    match loader().import(schema) {
        Ok(text) => exercise(&loader().parse(&text).and_then(|read| read.build()).expect("an imported form loads")),
        Err(error) => drop(error.to_string()),
    }
}

pub fn record(bytes: &[u8]) {
    for format in [Format::Json, Format::JsonLines, Format::Yaml] {
        for record in Records::new(bytes, format, FORM.limits()).flatten() {
            drop(FORM.check(record.value).now().map_err(|report| report.to_string()));
        }
    }
    if let Ok(json) = str::from_utf8(bytes) {
        drop(FORM.check_json(json).now());
    }
}

/// Gives values of each type to whatever fields the form has.
fn exercise(form: &Form) {
    let samples = [json!(" a "), json!(7), json!(null), json!([{ "a": 1, "b": "2" }, 1]), json!({ "a": { "b": [] } })];
    block_on(async {
        drop(form.check(json!({})).await.map_err(|report| report.to_string()));
        let Ok(instance) = form.instantiate(Model::new()) else { return };
        for (turn, key) in
            ["a", "b", "c", "a.a", "a.0.a", "b.b", "c.0", "a", "b", "c", "a", "b"].into_iter().enumerate()
        {
            drop(instance.set(key, samples[turn % samples.len()].clone()));
            drop((instance.insert_row(key, 0, Value::Absent), instance.explain(key)));
        }
        drop(instance.submit().await.map_err(|error| error.to_string()));
        drop(form.check(instance.model().get("")).converters("text").await);
        while instance.undo() {}
        instance.reset();
    });
}

//! Short texts: paths, patterns, locales and what people type.

use mannerly::prelude::*;
use mannerly::{Codec, Locale, Path};
use serde_json::json;

use crate::{FORM, block_on};

pub fn path(text: &str) {
    if let Ok(path) = text.parse::<Path>() {
        assert_eq!(path.as_str().parse().as_ref(), Ok(&path), "a path reads back as itself");
    }
    let escaped = Path::root().key(text).key(text);
    assert_eq!(Value::from(json!({ text: { text: 1 } })).get(&escaped), &Value::from(1), "any text can be a key");

    let record = json!({ "rows": [{ "name": "a" }, { "tags": ["b"] }], "extra": { "a": [1, { "b": 2 }] } });
    if let Ok(model) = Model::from(Value::from(record.clone())).with(text, json!({ "a": 7 })) {
        assert_eq!(model.get(text).get("a"), &Value::from(7), "what was put at a path is found there");
    }
    let row = Field::object([("name", Field::string()), ("tags", Field::list(Field::string()))]);
    let declared = Form::builder().field("rows", Field::list(row)).field("extra", Field::any());
    let builders = [
        Form::builder().validators([is(text, not_empty())]),
        declared.clone().validators([is(text, not_empty())]),
        declared.clone().conditions([when(is("extra", truthy())).hide([text])]),
        declared.clone().converters("own", [(text, Codec::table([(1, 2)]).decodes(1, 2).encodes(2, 1))]),
        declared.refine(text, Field::required),
    ];
    for form in builders.into_iter().filter_map(|builder| builder.build().ok()) {
        drop(form.check(record.clone()).now());
        drop(form.check(record.clone()).converters("own").now());
    }
    block_on(async {
        let instance = FORM.instantiate(Model::from(Value::from(record))).expect("the record fits");
        drop((instance.field(text), instance.explain(text), instance.touch(text), instance.set(text, "1")));
        drop((instance.insert_row(text, 0, Value::Absent), instance.move_row(text, 1), instance.remove_row(text)));
    });
}

/// A locale on the first line, and then the text.
pub fn text(input: &str) {
    const KINDS: [fn() -> Field; 9] = [
        Field::string,
        Field::text,
        Field::boolean,
        Field::integer,
        Field::number,
        Field::decimal,
        Field::date,
        Field::time,
        Field::datetime,
    ];
    static FORMS: std::sync::LazyLock<[Form; 9]> =
        std::sync::LazyLock::new(|| KINDS.map(|kind| Form::builder().field("x", kind()).build().expect("one field")));

    let (tag, text) = input.split_once('\n').unwrap_or(("en", input));
    let locale: Locale = tag.parse().unwrap_or_default();
    for form in &*FORMS {
        match form.check(json!({ "x": text })).converters("text").locale(locale.clone()).now() {
            Ok(valid) => {
                let written = serde_json::to_string(valid.value()).expect("a value is JSON");
                let again = form.check_json(&written).now().expect("a submitted value is valid");
                assert_eq!(again.value(), valid.value(), "a submitted value is clean");
            }
            Err(report) => drop(report.to_string()),
        }
    }
}

//! Rust code that a definition names, and Rust rules added to one.

use mannerly::definition::Loader;
use mannerly::prelude::*;
use mannerly::{Codec, Messages, Normalizer};
use serde_json::json;

use crate::{checked, issues, line, load, value};

fn loader() -> Loader {
    let text = |value: &Value| value.as_str().map(|text| text.chars().rev().collect::<String>().into());
    Loader::new()
        .predicate("even", predicate("even", |number: i64| number % 2 == 0))
        .normalizer("or_zero", Normalizer::new(|value, _| if value.is_absent() { 0.into() } else { value }))
        .codec("reversed", Codec::new(move |sent, _| text(sent), text))
        .lookup("double", lookup("double", |number: i64| number * 2))
        .lookup("up_to", lookup("up_to", |most: i64| Vec::from_iter(0..=most)))
}

#[test]
fn use_names_what_the_host_registered() {
    let text = "
codecs: { back: { use: reversed, in: [[ab, ba]], out: [[ba, ab]] } }
converters: { mirror: { word: back } }
fields:
  n: { type: integer, before: { use: or_zero }, check: { use: even } }
  twice: { compute: { use: double, from: [n] } }
  pick: { type: integer, options: { use: up_to, from: [n] } }
  word:";
    let form = load(&loader(), text).unwrap();
    assert_eq!(value(&form, json!({})), json!({ "n": 0, "twice": 0 }));
    assert_eq!(value(&form, json!({ "n": 2, "pick": 2 })), json!({ "n": 2, "twice": 4, "pick": 2 }));
    assert_eq!(issues(&form, json!({ "n": 3, "pick": 4 })), "n even, pick element_of");
    assert_eq!(line(form.check(json!({ "word": "evil" })).converters("mirror").now())["value"]["word"], "live");
}

#[test]
fn an_unregistered_name_is_refused_with_the_nearest_of_its_kind() {
    let cases = [
        ("fields: { a: { check: { use: evn } } }", "predicate `evn`; the nearest known name is `even`"),
        ("fields: { a: { after: [{ use: even }] } }", "normalizer `even`; the nearest known name is `or_zero`"),
        ("fields: { a: { options: { use: upto, from: [] } } }", "lookup `upto`; the nearest known name is `up_to`"),
        ("codecs: { c: { use: reverse } }", "codec `reverse`; the nearest known name is `reversed`"),
    ];
    for (text, cause) in cases {
        assert_eq!(load(&loader(), text).unwrap_err().cause(), format!("the host has registered no {cause}"));
    }
}

#[test]
fn the_host_adds_rules_and_its_own_faults_have_no_line() {
    let text = "version: 1\nfields: { a: , b: }\nvalidators: [{ is: a, check: not_empty }]";
    let definition = Loader::new().parse(text).unwrap();
    let stricter =
        definition.clone().with(|builder| builder.refine("b", Field::required).validators([is("a", email())]));
    assert_eq!(issues(&stricter.build().unwrap(), json!({ "a": "x" })), "a email, b required");

    let error = definition.with(|builder| builder.validators([is("c", email())])).build().unwrap_err();
    assert_eq!((error.place(), error.line()), ("validators.1", None));
}

#[test]
fn a_definitions_messages_are_added_to_the_hosts() {
    let loader = Loader::new().messages(Messages::new().with("en", "required = Host\nemail = Host").unwrap());
    let form =
        load(&loader, "messages: { en: email = File }\nfields: { a: { required: true, check: email } }").unwrap();
    assert_eq!(checked(&form, json!({}))["issues"][0]["message"], "Host");
    assert_eq!(checked(&form, json!({ "a": "x" }))["issues"][0]["message"], "File");
}

//! What a draft holds, and the format that every release must go on reading.

use mannerly::prelude::*;
use mannerly::{Codec, Draft, Instance, Setup, Snapshot};
use serde_json::json;

use crate::support::values;

/// Never change this file: drafts like it are in people's stores.
const VERSION_1: &str = include_str!("fixtures/draft-v1.json");

fn booking() -> Form {
    let guest = Field::object([
        ("name", Field::string().required()),
        ("age", Field::integer().default(30)),
        ("seat", Field::string().readonly()),
        ("bags", Field::list(Field::decimal())),
    ]);
    let address = Field::object([("city", Field::string().default("Bern")), ("zip", Field::integer())]);
    Form::builder()
        .name("booking")
        .field("title", Field::string())
        .field("note", Field::string())
        .field("price", Field::decimal())
        .field("day", Field::date())
        .field("paid", Field::boolean())
        .field("a.b", Field::any())
        .field("address", address.nullable())
        .field("guests", Field::list(guest))
        .field("rooms", Field::map(Field::object([("beds", Field::integer()), ("keys", Field::list(Field::string()))])))
        .converters(
            "panel",
            [("paid", Codec::table([("ON", true), ("OFF", false)]).decodes("ON", true).encodes(false, "OFF"))],
        )
        .build()
        .unwrap()
}

fn host() -> Setup {
    let guests = json!([{ "name": "Ada", "seat": "1A", "bags": ["1.5"] }, { "name": "Bob", "seat": "1B" }]);
    Setup::new(
        json!({ "title": "Trip", "note": "From the host", "guests": guests, "rooms": { "attic": { "beds": 1 } } }),
    )
}

fn in_german() -> Setup {
    host().locale("de".parse().unwrap()).converters("text")
}

fn resumed(instance: &Instance, setup: Setup) -> Instance {
    instance.form().instantiate(setup.draft(Draft::from_json(&instance.draft().to_json()).unwrap())).unwrap()
}

fn fill(instance: &Instance) {
    instance.set("price", "1.234,50").unwrap();
    instance.set("day", "31.12.2026").unwrap();
    instance.set("address.zip", "soon").unwrap();
    instance.set("rooms", json!({ "east.wing": { "beds": "2", "keys": ["k1"] } })).unwrap();
    instance.unset("note").unwrap();
    instance.insert_row("guests", 0, json!({ "name": " Eve ", "bags": ["0,5", "7"] })).unwrap();
    instance.remove_row("guests.@0").unwrap();
    instance.move_row("guests.@2.bags.1", 0).unwrap();
    instance.touch("guests.@2.name").unwrap();
}

#[test]
fn a_draft_of_version_1_opens() {
    let instance = booking().instantiate(host().draft(Draft::from_json(VERSION_1).unwrap())).unwrap();
    let expected = json!({
        "title": "Trip",
        "price": "1234.50",
        "day": "2026-12-31",
        "address": { "city": "Bern", "zip": "soon" },
        "guests": [{ "name": "Eve", "age": 30, "bags": ["7", "0.5"] }, { "name": "Bob", "age": 30, "seat": "1B" }],
        "rooms": { "east.wing": { "beds": 2, "keys": ["k1"] } },
    });
    assert_eq!(values(&instance), expected);
    let Snapshot { fields, rows, .. } = instance.snapshot();
    assert_eq!(rows.values().collect::<Vec<_>>(), [&[2, 1][..], &[], &[1, 0]]);
    let name = &fields["guests.@2.name"];
    assert_eq!((name.touched, name.entered.as_str()), (true, Some(" Eve ")));
    assert_eq!(fields["address.zip"].status, Status::Invalid);
}

#[test]
fn a_resumed_instance_is_as_it_was() {
    let instance = booking().instantiate(in_german()).unwrap();
    fill(&instance);
    assert_eq!(resumed(&instance, in_german()).snapshot(), instance.snapshot());
}

#[test]
fn values_keep_their_meaning_across_locales_and_converters() {
    let instance = booking().instantiate(in_german()).unwrap();
    instance.set("price", "1,234").unwrap();
    instance.set("day", "1.2.2026").unwrap();
    instance.set("paid", "yes").unwrap();
    let meant = values(&instance);
    let american = || host().locale("en-US".parse().unwrap()).converters("text");
    let twice = resumed(&resumed(&instance, american()), in_german());
    assert_eq!(values(&twice), meant);
    instance.set_locale("en-US".parse().unwrap());
    assert_eq!(values(&resumed(&instance, american())), meant);
    for group in ["panel", "json"] {
        instance.set_converters(group).unwrap();
        assert_eq!(values(&resumed(&instance, in_german())), meant, "{group}");
    }
}

#[test]
fn untouched_fields_follow_the_host() {
    let instance = booking().instantiate(host()).unwrap();
    instance.set("note", "Mine").unwrap();
    let later = resumed(&instance, Setup::new(json!({ "title": "Voyage", "note": "Theirs" })));
    assert_eq!(values(&later), json!({ "title": "Voyage", "note": "Mine", "address": { "city": "Bern" } }));
}

#[test]
fn no_shape_of_form_puts_a_password_in_a_draft() {
    let login = || Field::object([("user", Field::string()), ("pin", Field::password())]);
    let entry = json!({ "user": "ada", "pin": "hunter2" });
    let shapes = [
        (Field::password(), json!("hunter2")),
        (login(), entry.clone()),
        (Field::list(login()), json!([entry])),
        (Field::list(Field::password()), json!(["hunter2"])),
        (Field::map(login()), json!({ "home": entry })),
        (Field::map(Field::list(Field::password())), json!({ "home": ["hunter2"] })),
        (Field::one_of([Field::integer(), login()]), entry),
    ];
    for (field, value) in shapes {
        let instance = Form::builder().field("a", field).build().unwrap().instantiate(Model::new()).unwrap();
        for sent in [json!([[value]]), json!("hunter2"), value] {
            instance.set("a", sent).unwrap();
            let draft = instance.draft();
            assert!(!format!("{} {draft:?}", draft.to_json()).contains("hunter2"), "{}", draft.to_json());
        }
    }
}

#[test]
fn a_map_with_passwords_keeps_the_rest() {
    let login = Field::object([("user", Field::string()), ("pin", Field::password())]);
    let form = Form::builder().field("logins", Field::map(login)).build().unwrap();
    let instance = form.instantiate(Model::new()).unwrap();
    instance.set("logins", json!({ "home": { "user": "ada", "pin": "hunter2" } })).unwrap();
    assert_eq!(values(&resumed(&instance, Setup::default())), json!({ "logins": { "home": { "user": "ada" } } }));
}

#[test]
fn what_is_no_draft_of_this_form_is_refused_without_quoting_it() {
    for text in ["", "[]", "{}", r#"{"version":1,"form":["Lovelace"]}"#, &VERSION_1[..VERSION_1.len() / 2]] {
        let refusal = Draft::from_json(text).unwrap_err().to_string();
        assert!(refusal.contains("corrupt at line") && !refusal.contains("Lovelace"), "{refusal}");
    }
    assert!(Draft::from_json(r#"{"version":2}"#).unwrap_err().to_string().contains("version 2"));
    let refusal = crate::support::letter().instantiate(Setup::default().draft(Draft::from_json(VERSION_1).unwrap()));
    assert!(refusal.unwrap_err().to_string().contains("`booking`"));
}

#[test]
fn any_run_of_edits_survives_a_draft() {
    let samples = json!([
        null, "", " x ", "1,5", 7, true, [], {}, ["2", "x"], [{ "name": "N", "bags": ["1"] }], { "city": "Chur" },
        { "zip": "1" }, { "name": "M" }, { "den": { "beds": "3", "keys": ["k"] } }, { "attic": {} }, { "den": 5 },
    ]);
    let (form, samples) = (booking(), samples.as_array().unwrap());
    for seed in 0..300 {
        let (mut random, setup) = (fastrand::Rng::with_seed(seed), if seed % 2 == 0 { host() } else { in_german() });
        let instance = form.instantiate(setup.clone()).unwrap();
        for _ in 0..12 {
            let paths: Vec<_> = instance.snapshot().fields.into_keys().collect();
            let (path, value) = (random.choice(&paths).unwrap(), random.choice(samples).unwrap().clone());
            // Many of these are refused, which changes nothing.
            let _ = match random.u8(..9) {
                0 => instance.unset(path),
                1 => instance.touch(path),
                2 => instance.insert_row(path, 0, value).map(drop),
                3 => instance.remove_row(path),
                4 => instance.move_row(path, 0),
                5 if instance.undo() => Ok(()),
                _ => instance.set(path, value),
            };
            let later = resumed(&instance, setup.clone());
            let case = format!("seed {seed}: {}", instance.draft().to_json());
            assert_eq!(values(&later), values(&instance), "{case}");
            assert_eq!(later.snapshot().rows, instance.snapshot().rows, "{case}");
            for ((path, is), was) in later.snapshot().fields.iter().zip(instance.snapshot().fields.values()) {
                assert_eq!((&is.value, is.touched), (&was.value, was.touched), "{path}, {case}");
            }
        }
    }
}

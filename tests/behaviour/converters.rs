use mannerly::Codec;

use crate::support::*;

fn switch() -> Codec {
    Codec::table([("ON", true), ("OFF", false)]).decodes("ON", true).encodes(false, "OFF")
}

#[test]
fn the_most_specific_pattern_wins_inside_any_values_too() {
    let digit = Codec::table([(1, true), (0, false)]).decodes(1, true).encodes(true, 1);
    let form = fields([("lights", Field::any())]).converters("panel", [("#", switch()), ("lights.+.main", digit)]);
    let form = open_with(form, Setup::default().converters("panel"));
    let sent = json!({ "hall": { "main": 1, "spot": "OFF" } });
    form.put("lights", sent.clone());
    assert_eq!(
        (to_json(&form.state("lights").value), to_json(form.model().get("lights.hall"))),
        (sent, json!({ "main": true, "spot": false }))
    );
    form.put("lights", json!({ "hall": { "main": "ON" } }));
    assert_eq!(
        (form.codes("lights"), form.state("lights").issues[0].within().unwrap().as_str()),
        (vec!["parse".into()], "hall.main")
    );
}

#[test]
fn a_codec_of_the_hosts_sees_the_previous_value() {
    let number = |value: &Value| value.as_number().and_then(|number| number.as_i64());
    let nudge =
        Codec::new(move |sent, previous| Some((number(sent)? + number(previous).unwrap_or(0)).into()), |_| None)
            .decodes(1, 1)
            .encodes(1, 1);
    let form = open_with(
        fields([("volume", Field::integer())]).converters("knob", [("volume", nudge)]),
        Setup::new(json!({ "volume": 10 })).converters("knob"),
    );
    form.put("volume", -3);
    assert_eq!(form.state("volume").value, 7.into());
}

#[test]
fn changing_locale_or_converters_keeps_the_meaning_of_what_was_entered() {
    let form = fields([("price", Field::decimal()), ("day", Field::date())]);
    let form = open_with(form, Setup::default().converters("text").locale("de".parse().unwrap()));
    form.batch([Edit::set("price", "1.234,5"), Edit::set("day", "31.02.2026")]).unwrap();
    assert_eq!(
        (form.state("price").value, form.codes("day"), form.state("day").entered),
        ("1234,5".into(), vec!["parse".into()], "31.02.2026".into())
    );
    form.set_locale("en".parse().unwrap());
    assert_eq!(form.state("price").value, "1234.5".into());
    form.set_converters("json").unwrap();
    assert_eq!(form.state("price").value, 1234.5.into());
    assert!(form.set_converters("txet").unwrap_err().to_string().contains("`text`"));
}

#[test]
fn a_codec_whose_examples_do_not_hold_is_refused() {
    let refused = |codec| refusal(fields([("a", Field::any())]).converters("g", [("a", codec)]));
    assert_eq!(
        refused(switch().decodes("OFF", true)),
        r#"converters.g.a: the `in` example "OFF" gives false, not true"#
    );
    assert!(refused(Codec::number(0, "", "%").decodes("1%", 1).encodes(1, "1%")).contains("does not decode"));
    assert!(refused(Codec::table([(1, 1)])).contains("needs an `in` example"));
}

#[test]
fn entered_text_that_would_now_read_otherwise_is_not_offered_back() {
    let form = fields([("ambiguous", Field::number()), ("clear", Field::number())]).build().unwrap();
    let switched = form.instantiate(typing_in("de")).unwrap();
    switched.batch([Edit::set("ambiguous", "1,234"), Edit::set("clear", "0,50")]).unwrap();
    let resumed = form.instantiate(typing_in("en").draft(switched.draft())).unwrap();
    switched.set_locale("en".parse().unwrap());
    for instance in [switched, resumed] {
        let shown = |path| (instance.state(path).value, instance.state(path).entered);
        assert_eq!(shown("ambiguous"), ("1.234".into(), Value::Absent));
        assert_eq!(shown("clear"), ("0.5".into(), "0,50".into()));
    }
}

#[tokio::test]
async fn a_number_in_an_alternative_is_written_as_it_is_read() {
    let priced = Field::object([("prices", Field::list(Field::decimal()))]);
    for (alternative, typed, clean) in [
        (Field::decimal(), json!("1,234"), json!("1.234")),
        (Field::number(), json!("1,234"), json!(1.234)),
        (priced, json!({ "prices": ["1,234"] }), json!({ "prices": ["1.234"] })),
    ] {
        let form = fields([("x", Field::one_of([alternative, Field::string()]))]);
        let form = open_with(form, Setup::default().converters("text").locale("de".parse().unwrap()));
        form.put("x", typed.clone());
        assert_eq!((to_json(&form.state("x").value), form.submitted().await), (typed, json!({ "x": clean })));
    }
}

fn typing_in(tag: &str) -> Setup {
    Setup::default().converters("text").locale(tag.parse().unwrap())
}

fn stored(instance: &Instance) -> mannerly::Draft {
    mannerly::Draft::from_json(&instance.draft().to_json()).unwrap()
}

#[test]
fn a_stored_draft_keeps_numbers_that_nobody_typed() {
    let either = Field::one_of([Field::decimal(), Field::string()]).default("1.250");
    let row = Field::object([("price", Field::decimal().default("1.250")), ("either", either)]);
    let form = fields([("rows", Field::list(row)), ("exact", Field::decimal()), ("float", Field::number())]);
    let form = form.build().unwrap();
    for setup in [typing_in("de"), typing_in("en"), Setup::default()] {
        let instance = form.instantiate(setup.clone()).unwrap();
        instance.insert_row("rows", 0, json!({})).unwrap();
        let decimal = Value::Number(mannerly::Number::decimal("1.250").unwrap());
        instance.batch([Edit::set("exact", &decimal), Edit::set("float", &decimal)]).unwrap();
        assert_eq!(form.instantiate(setup.draft(stored(&instance))).unwrap().model(), instance.model());
    }
}

#[test]
fn a_normalizer_runs_once_on_a_value_however_often_it_is_resumed() {
    let hundredfold =
        |value: Value, _: &mut _| value.as_number().map_or(value, |euros| (euros.as_f64() * 100.0).into());
    let cents = Field::integer().before(mannerly::Normalizer::new(hundredfold));
    let form = fields([("a", cents.clone()), ("rows", Field::list(cents.default(5)))]).build().unwrap();
    let mut instance = form.instantiate(typing_in("de")).unwrap();
    instance.put("a", "2.000");
    instance.insert_row("rows", 0, Value::Absent).unwrap();
    for setup in [typing_in("en"), Setup::default(), typing_in("de")] {
        instance = form.instantiate(setup.draft(stored(&instance))).unwrap();
        assert_eq!(to_json(&instance.model()), json!({ "a": 200_000, "rows": [500] }));
    }
}

#[test]
fn a_number_in_an_alternative_survives_a_change_of_locale() {
    let either = || Field::one_of([Field::number(), Field::string()]);
    let form = fields([("x", either()), ("map", Field::map(either()))]).build().unwrap();
    let mut instance = form.instantiate(typing_in("en")).unwrap();
    instance.batch([Edit::set("x", "1.250"), Edit::set("map", json!({ "k": "1.250" }))]).unwrap();
    for _ in 0..2 {
        instance = form.instantiate(typing_in("de").draft(stored(&instance))).unwrap();
        assert_eq!((instance.state("x").value, instance.state("x").entered), ("1,25".into(), Value::Absent));
        assert_eq!(to_json(&instance.model()), json!({ "x": 1.25, "map": { "k": 1.25 } }));
    }
}

#[test]
fn a_choice_among_alternatives_can_be_sent_back() {
    let form = fields([("x", Field::one_of([Field::string(), Field::number()]).options([1.5]))]);
    let form = open_with(form, typing_in("de"));
    let choice = form.state("x").options.unwrap()[0].value.clone();
    form.put("x", &choice);
    assert_eq!((form.now("x"), form.state("x").value), (Valid, choice));
}

#[test]
fn the_hosts_spelling_is_not_offered_to_a_client_that_reads_it_otherwise() {
    let setup = Setup::new(json!({ "price": "1.250" })).converters("text").locale("de".parse().unwrap());
    let price = open_with(fields([("price", Field::decimal())]), setup).state("price");
    assert_eq!((price.value, price.entered), ("1,250".into(), Value::Absent));
}

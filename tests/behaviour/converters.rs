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
    let typing_in = |tag: &str| Setup::default().converters("text").locale(tag.parse().unwrap());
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

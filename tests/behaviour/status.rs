use crate::support::*;

#[test]
fn the_first_two_stages_each_end_with_one_issue() {
    let form =
        open(fields([("n", Field::integer().required().options([2, 4]).check(at_least(2)).check(multiple_of(2)))]));
    for (value, codes) in [
        (json!("1"), &["type"][..]),
        (json!(null), &["null"]),
        (json!(1), &["element_of", "at_least", "multiple_of"]),
        (json!(2.0), &[]),
    ] {
        form.put("n", value);
        assert_eq!(form.codes("n"), codes);
    }
    form.unset("n").unwrap();
    assert_eq!(form.codes("n"), ["required"]);
}

#[tokio::test]
async fn a_blank_optional_field_skips_its_checks_but_not_a_demand_for_a_value() {
    let form = open(fields([
        ("mail", Field::string().check(email())),
        ("note", Field::string()),
        ("age", Field::integer().nullable().check(at_least(1))),
        ("terms", Field::boolean().check(checked().message("Accept the terms"))),
    ]));
    form.batch([Edit::set("mail", ""), Edit::set("note", ""), Edit::set("age", Value::Null)]).unwrap();
    assert_eq!(form.submitted().await, json!(["terms:checked"]));
    form.put("terms", true);
    assert_eq!(form.submitted().await, json!({ "note": "", "age": null, "terms": true }));
}

#[test]
fn validators_run_on_absent_values_but_not_on_faulty_ones() {
    let numbers = || fields([("low", Field::integer()), ("high", Field::integer())]);
    let form = open(numbers().validators([is("low", not_null()), are(["low", "high"], ascending())]));
    assert_eq!(form.codes("low"), ["not_null"]);
    form.batch([Edit::set("low", 2), Edit::set("high", 1)]).unwrap();
    assert_eq!([form.codes("low"), form.codes("high")], [["ascending"]; 2]);
    form.put("low", "two");
    assert_eq!((form.codes("low"), form.now("high")), (vec!["type".into()], Valid));
}

#[test]
fn report_on_falls_back_to_the_inputs_while_its_fields_are_inactive() {
    let form = open(
        Form::builder().validators([are(["a", "b"], all_equal()).report_on("summary")]).conditions([when(is(
            "quiet",
            checked(),
        ))
        .hide(["summary"])]),
    );
    form.put("a", 1);
    assert_eq!(["a", "b", "summary"].map(|path| form.now(path)), [Valid, Valid, Invalid]);
    form.put("quiet", true);
    assert_eq!(["a", "b", "summary"].map(|path| form.now(path)), [Invalid, Invalid, Valid]);
}

#[test]
fn an_edit_runs_only_the_rules_that_read_it_and_only_if_the_clean_value_changed() {
    let log = Log::default();
    let form = open_with(
        fields([
            ("a", Field::string().check(log.spy("a"))),
            ("b", Field::string().check(log.spy("b"))),
            ("c", Field::string()),
        ])
        .validators([are(["a", "c"], log.spy("a and c"))])
        .conditions([when(is("b", log.spy("when b"))).show(["c"])]),
        json!({ "a": "1", "b": "1" }),
    );
    log.take();
    form.put("a", "2");
    assert_eq!(log.take(), ["a", "a and c"]);
    form.put("a", " 2 ");
    form.batch([Edit::set("b", "9"), Edit::set("b", "1")]).unwrap();
    form.touch("a").unwrap();
    form.set_locale("de".parse().unwrap());
    assert_eq!(log.take(), NONE);
    form.set_model(&form.model().with("b", "2").unwrap()).unwrap();
    assert_eq!(log.take(), ["when b", "b"]);
    assert_eq!((form.state("a").value, form.state("a").entered), ("2".into(), " 2 ".into()));
}

#[test]
fn touched_edited_and_dirty_are_separate_and_reset_clears_them() {
    let form = open_with(
        fields([("name", Field::string()), ("kind", Field::string().default("person"))]),
        json!({ "name": "Ada" }),
    );
    let flags = |path| (form.state(path).touched, form.state(path).edited, form.state(path).dirty);
    form.touch("kind").unwrap();
    form.put("name", "Ada ");
    assert_eq!([flags("kind"), flags("name")], [(true, false, false), (false, true, false)]);
    form.unset("kind").unwrap();
    assert_eq!((form.state("kind").value, form.snapshot().form.dirty), (Value::Absent, true));
    form.reset();
    assert_eq!([flags("kind"), flags("name")], [(false, false, false); 2]);
    assert_eq!(to_json(&form.model()), json!({ "name": "Ada", "kind": "person" }));
}

#[test]
fn a_refused_batch_changes_nothing() {
    let form = open_with(
        fields([
            ("name", Field::string()),
            ("plan", Field::string().readonly()),
            ("tags", Field::list(Field::string())),
        ]),
        json!({ "plan": "free" }),
    );
    let before = form.snapshot();
    let refused = form.batch([Edit::set("name", "x"), Edit::insert_row("tags", 0, "a"), Edit::set("plan", "gold")]);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Readonly);
    assert_eq!(
        form.set("nmae", 1).unwrap_err().to_string(),
        "the form has no field `nmae`; the nearest known name is `name`"
    );
    assert_eq!((form.snapshot(), form.undo()), (before, false));
    assert_eq!(form.insert_row("tags", 0, "a").unwrap().as_str(), "tags.@0");
    form.host_set("plan", "gold").unwrap();
    assert_eq!((form.state("plan").value, form.state("plan").dirty), ("gold".into(), false));
}

#[tokio::test]
async fn sets_compose_and_need_no_field_declarations() {
    let address: mannerly::ValidatorSet = vec![is("city", not_empty())];
    let under = |prefix| address.iter().map(move |validator| validator.clone().under(prefix));
    let form = open(Form::builder().validators(under("home")).validators(under("stops.+")));
    form.put("stops", json!([{ "city": "Oslo" }, {}]));
    assert_eq!(form.submitted().await, json!(["home.city:not_empty", "stops.1.city:not_empty"]));
    form.batch([Edit::set("home.city", "Rome"), Edit::remove_row("stops.1"), Edit::set("bio", "hi")]).unwrap();
    assert_eq!(
        form.submitted().await,
        json!({ "home": { "city": "Rome" }, "stops": [{ "city": "Oslo" }], "bio": "hi" })
    );
    let typo = refusal(fields([("city", Field::string())]).validators([is("cty", email())]));
    assert_eq!(typo, "validators.0: `cty` is not a declared field; the nearest known name is `city`");
}

#[test]
fn an_immediate_predicate_that_panics_fails_its_field_and_no_more() {
    let form = open(fields([("n", Field::integer().check(not(predicate("ratio", |n: i64| 10 / n > 1))))]));
    form.put("n", 0);
    assert_eq!((form.now("n"), form.codes("n")), (Failed, vec!["unavailable".into()]));
    assert!(form.failures()[0].1.contains("`ratio` panicked"));
    form.put("n", 20);
    assert_eq!((form.now("n"), form.failures().len()), (Valid, 0));
}

#[test]
fn the_host_can_withdraw_its_errors() {
    let form = open(fields([("a", Field::string()), ("box", Field::object([("b", Field::string())]))]));
    form.set_errors([("a", Issue::new("taken")), ("box.b", Issue::new("taken"))]).unwrap();
    form.clear_errors("box").unwrap();
    assert_eq!((form.now("a"), form.now("box")), (Invalid, Valid));
    form.clear_errors("").unwrap();
    assert_eq!(form.now(""), Valid);
    assert_eq!(form.clear_errors("c").unwrap_err().kind(), ErrorKind::UnknownPath);
}

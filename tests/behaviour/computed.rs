use crate::support::*;

fn order() -> FormBuilder {
    let line = Field::object([
        ("price", Field::decimal()),
        ("count", Field::integer().default(1)),
        ("is_gift", Field::boolean()),
        ("amount", Field::decimal().compute(Compute::product(["lines.+.price", "lines.+.count"]))),
    ]);
    fields([
        ("total", Field::decimal().compute(Compute::sum(["lines.+.amount", "tip"])).check(at_most(1000))),
        ("lines", Field::list(line)),
        ("tip", Field::number()),
        ("rows", Field::integer().compute(Compute::count("lines"))),
        ("approver", Field::string()),
    ])
    .conditions([
        when(is("lines.+.is_gift", checked())).hide(["lines.+.price"]),
        when(is("total", greater_than(100))).show(["approver"]),
    ])
}

#[test]
fn computed_fields_are_exact_and_change_in_the_same_update_as_their_inputs() {
    let form = open_with(order(), json!({ "lines": [{ "price": "0.10", "count": 3 }, {}], "tip": 0.2 }));
    let shown = |path| form.state(path).value.to_string();
    assert_eq!(["total", "rows", "lines.1.amount"].map(shown), ["0.50", "2", "absent"]);
    let mut changes = form.changes();
    changes.next().now_or_never();
    form.put("lines.1.price", 2000);
    let update = changes.next().now_or_never().flatten().unwrap();
    let changed: Vec<_> = update.fields.iter().map(|(path, _)| path.as_str()).collect();
    assert_eq!(changed, ["total", "lines", "approver", "lines.@1", "lines.@1.price", "lines.@1.amount"]);
    assert_eq!((form.codes("total"), form.state("approver").visibility), (vec!["at_most".into()], Normal));
    form.put("lines.1.is_gift", true);
    assert_eq!(shown("total"), "0.50");
    form.remove_row("lines.0").unwrap();
    assert_eq!(["total", "rows"].map(shown), ["0.2", "1"]);
    assert_eq!(
        [form.set("total", 1), form.host_set("total", 1)].map(|refused| refused.unwrap_err().kind()),
        [ErrorKind::Readonly; 2]
    );
}

#[test]
fn an_overflow_is_an_issue_that_leaves_no_trace_once_mended() {
    let form =
        open_with(order(), json!({ "lines": [{ "price": "0.01" }, { "price": "79228162514264337593543950335" }] }));
    assert_eq!((form.codes("total"), form.now("lines")), (vec!["overflow".into()], Valid));
    form.put("lines.1.count", 2);
    assert_eq!([form.codes("total"), form.codes("lines.1.amount")], [["overflow"]; 2]);
    form.put("lines.1.price", 1);
    assert_eq!(form.state("total").value.to_string(), "2.01");
}

#[test]
fn a_function_gets_a_list_for_a_path_that_ranges_over_rows() {
    let joined =
        Field::string().compute(Compute::with(["names.+"], lookup("join", |names: Vec<String>| names.join(","))));
    let form = open_with(
        fields([("names", Field::list(Field::string())), ("all", joined)]),
        json!({ "names": ["a", "b"], "all": "forged" }),
    );
    form.move_row("names.0", 1).unwrap();
    assert_eq!(form.state("all").value, "b,a".into());
}

#[test]
fn a_cycle_is_refused_with_its_members() {
    let sum = |path| Field::decimal().compute(Compute::sum([path]));
    assert!(refusal(fields([("a", sum("b")), ("b", sum("a")), ("c", sum("a"))])).ends_with("through `a`, `b`"));
    assert!(refusal(fields([("a", sum("b")), ("b", Field::string())])).contains("works on numbers"));
}

#[tokio::test(start_paused = true)]
async fn an_async_value_holds_all_that_reads_it_and_the_submit() {
    let service = Service::default();
    let rate = lookup_async("rate", move |zone: String| service.call(zone).map(|zone| zone.map(|zone| zone.len())));
    let form = open(
        fields([
            ("zone", Field::string()),
            ("postage", Field::decimal().compute(Compute::with(["zone"], rate.debounce(ms(50))))),
            ("total", Field::decimal().compute(Compute::sum(["postage"]))),
            ("budget", Field::decimal().default(9)),
        ])
        .validators([are(["total", "budget"], ascending())]),
    );
    let statuses = || ["postage", "total", "budget"].map(|path| form.now(path));
    assert_eq!(statuses(), [Valid; 3]);
    form.put("zone", "north");
    assert_eq!((statuses(), form.state("total").value), ([Pending; 3], Value::Absent));
    assert_eq!(form.submitted().await, json!({ "zone": "north", "postage": "5", "total": "5", "budget": "9" }));
    form.put("zone", "down");
    form.settled().await;
    assert_eq!(statuses(), [Failed; 3]);
}

#[tokio::test(start_paused = true)]
async fn dependent_options_are_cached_and_cancelled_and_keep_a_stale_pick() {
    let service = Service::default();
    let asked = service.clone();
    let cities = lookup_async("cities", move |country: String| {
        asked.call(country).map(|country| country.map(|country| [Choice::labelled(format!("{country} 1"), "First")]))
    });
    let form = open(fields([
        ("country", Field::string()),
        ("city", Field::string().options_from(["country"], cities.debounce(ms(50)))),
    ]));
    let mut options = form.options("city").unwrap().map(|options| options.map(|choices| to_json(&&*choices)));
    assert_eq!(options.next().await, Some(Some(json!([]))));
    form.batch([Edit::set("country", "NO"), Edit::set("city", "NO 1")]).unwrap();
    assert_eq!((options.next().await, form.now("city")), (Some(None), Pending));
    assert_eq!(
        (options.next().await, form.now("city")),
        (Some(Some(json!([{ "value": "NO 1", "label": "First" }]))), Valid)
    );
    form.put("country", "DK");
    pass(60).await;
    form.put("country", "SE");
    form.settled().await;
    assert_eq!(
        (form.state("city").value, form.codes("city"), service.cancelled.take()),
        ("NO 1".into(), vec!["element_of".into()], vec!["DK".into()])
    );
    form.put("country", "NO");
    assert_eq!((form.now("city"), service.calls.take().len()), (Valid, 3));
    form.put("country", "down");
    assert_eq!(form.submitted().await, json!(["city:unavailable"]));
}

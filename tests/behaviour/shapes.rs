use mannerly::{NamedType, UnknownFields};

use crate::support::*;

fn address() -> Field {
    Field::object([
        ("street", Field::string().required()),
        ("flat", Field::string()),
        ("country", Field::string().default("NO")),
    ])
}

#[test]
fn an_optional_object_is_absent_until_it_holds_something_of_its_own() {
    let form = fields([("to", address())]).build().unwrap();
    for blank in [json!({}), json!({ "to": {} }), json!({ "to": { "street": "", "country": "NO" } })] {
        assert_eq!(verdict(&form, blank), json!({}));
    }
    assert_eq!(verdict(&form, json!({ "to": { "country": "SE" } })), json!(["to.street:required"]));
    assert_eq!(verdict(&form, json!({ "to": { "street": "A" } })), json!({ "to": { "street": "A", "country": "NO" } }));
    let live = form.instantiate(Model::new()).unwrap();
    for (flat, status) in [("2", Invalid), ("", Valid)] {
        live.put("to.flat", flat);
        assert_eq!([live.now("to.street"), live.now("to"), live.now("")], [status; 3]);
    }
}

#[tokio::test]
async fn a_required_object_reports_on_itself_or_live_through_its_required_fields() {
    let form = fields([("to", address().required()), ("extras", Field::object([("a", Field::string())]).required())])
        .build()
        .unwrap();
    assert_eq!(verdict(&form, json!({})), json!(["to:required", "extras:required"]));
    assert_eq!(verdict(&form, json!({ "to": {}, "extras": {} })), json!(["to.street:required"]));
    assert_eq!(
        form.instantiate(Model::new()).unwrap().submitted().await,
        json!(["to.street:required", "extras:required"])
    );
}

#[test]
fn a_container_is_checked_whatever_is_wrong_inside_and_a_row_is_never_absent() {
    let form = fields([("stops", Field::list(address()).check(unique()))]).build().unwrap();
    assert_eq!(
        verdict(&form, json!({ "stops": [{}, {}, 5, null] })),
        json!(["stops:unique", "stops.0.street:required", "stops.1.street:required", "stops.2:type", "stops.3:null"])
    );
    assert_eq!(verdict(&form, json!({ "stops": "none" })), json!(["stops:type"]));
    assert_eq!(verdict(&fields([("a", Field::string().required())]).build().unwrap(), json!([])), json!([":type"]));
}

#[test]
fn scalars_are_read_as_their_type_and_so_are_arguments() {
    let form = fields([
        ("price", Field::decimal().check(at_least("0.10"))),
        ("count", Field::integer()),
        ("day", Field::date().check(between("2026-01-01", "2026-12-31"))),
        ("at", Field::time().options(["09:00"])),
        ("due", Field::datetime().check(less_than("2026-01-01T00:00:00Z"))),
    ]);
    let form = form.build().unwrap();
    let good = json!({ "price": "0.100", "count": 2.0, "day": "2026-12-31", "at": "09:00:00", "due": "2026-01-01T00:59:00+01:00" });
    assert_eq!(
        verdict(&form, good),
        json!({ "price": "0.100", "count": 2, "day": "2026-12-31", "at": "09:00:00", "due": "2026-01-01T00:59:00+01:00" })
    );
    let bad = json!({ "price": 0.09, "count": u64::MAX, "day": "2026-06-01T00:00Z", "at": "9", "due": "2025-12-31T23:59:00-01:00" });
    assert_eq!(verdict(&form, bad), json!(["price:at_least", "count:type", "day:type", "at:type", "due:less_than"]));
}

#[test]
fn keys_are_renamed_kept_or_rejected_and_never_collide() {
    let form = |policy| {
        let prices = Field::map(Field::number()).rename_keys([("EUR", "eur")]);
        fields([("mail", Field::string().rename("email")), ("prices", prices)]).unknown_fields(policy).build().unwrap()
    };
    let record = json!({ "mail": "a", "prices": { "EUR": 1 }, "x.y": 2 });
    assert_eq!(verdict(&form(UnknownFields::Drop), record.clone()), json!({ "email": "a", "prices": { "eur": 1 } }));
    assert_eq!(
        verdict(&form(UnknownFields::Keep), record.clone()),
        json!({ "email": "a", "prices": { "eur": 1 }, "x.y": 2 })
    );
    assert_eq!(verdict(&form(UnknownFields::Reject), record), json!([r"x\.y:unknown_field"]));
    let colliding = json!({ "email": "b", "prices": { "EUR": 1, "eur": 2 } });
    assert_eq!(
        verdict(&form(UnknownFields::Keep), colliding),
        json!(["email:unknown_field", "prices.eur:unknown_field"])
    );
    assert!(refusal(fields([("a", Field::string()), ("b", Field::string().rename("a"))])).contains("submitted as `a`"));
}

#[test]
fn a_map_is_one_field_whose_issues_say_where_within() {
    let form = open(fields([("prices", Field::map(Field::number().check(at_least(0))))]));
    form.put("prices", json!({ "a": 1, "b": -1 }));
    let state = form.state("prices");
    assert_eq!(
        (state.status, state.issues[0].within().unwrap().as_str(), to_json(&state.value)),
        (Invalid, "b", json!({ "a": 1, "b": -1 }))
    );
    assert_eq!((form.snapshot().fields.len(), form.set("prices.b", 1).is_err()), (1, true));
    form.put("prices", json!({ "a": 1 }));
    assert_eq!(form.now(""), Valid);
}

#[test]
fn the_first_alternative_that_passes_gives_the_value() {
    let point = Field::object([("x", Field::integer().required().rename("left"))]).required();
    let form = Form::builder()
        .root(Field::list(Field::one_of([Field::decimal(), Field::string().check(email()), point])))
        .build()
        .unwrap();
    assert_eq!(verdict(&form, json!([1.5, " a@b ", { "x": 1 }])), json!(["1.5", "a@b", { "left": 1 }]));
    assert_eq!(verdict(&form, json!(["a", {}, null])), json!(["0:one_of", "1:one_of", "2:null"]));
    assert!(
        refusal(fields([("a", Field::one_of([Field::string().check(Service::default().free())]))]))
            .contains("immediate")
    );
}

fn percent() -> NamedType {
    NamedType::new("percent", Kind::Integer, between(0, 100)).good([0]).bad([101])
}

#[test]
fn a_named_type_is_checked_after_its_parent_wherever_a_pattern_matches() {
    let tens = percent().refined("tens", multiple_of(10)).good([10]).bad([5]);
    let form = fields([
        ("level", Field::of(tens)),
        ("rooms", Field::any()),
        ("log", Field::list(Field::object([("damp", Field::number())]))),
    ]);
    let form = form.matching("#.damp", percent()).matching("rooms.#.lamps.#", percent()).build().unwrap();
    let record = json!({ "level": 105, "rooms": { "a": [{ "damp": 200, "lamps": [1, [-1]] }], "damp": "x" }, "log": [{ "damp": 5 }, { "damp": 0.5 }] });
    assert_eq!(
        verdict(&form, record),
        json!([
            "level:between",
            "rooms.a.0.damp:between",
            "rooms.damp:type",
            "rooms.a.0.lamps.1.0:between",
            "log.1.damp:type"
        ])
    );
}

#[test]
fn a_type_whose_examples_do_not_hold_is_refused_with_the_example() {
    let refused = |named_type| refusal(fields([("a", Field::of(named_type))]));
    assert_eq!(refused(percent().good([-3])), "types.percent.good: the good example -3 does not pass `percent`");
    assert_eq!(refused(percent().bad([77])), "types.percent.bad: the bad example 77 passes `percent`");
    assert!(refused(percent().bad(["x"])).contains("\"x\" fails the parent"));
    assert!(refused(NamedType::new("t", Kind::Any, truthy()).good([1])).contains("needs a `bad` example"));
}

#[test]
fn json_numbers_keep_all_their_digits() {
    let form =
        fields([("note", Field::any()), ("count", Field::integer()), ("price", Field::decimal())]).build().unwrap();
    let json = r#"{"note":["1.5\"2.5",-7,0.5,-0,1e2],"count":9223372036854775806.0,"price":12345678901234567.89}"#;
    let clean = json!({ "note": ["1.5\"2.5", -7, 0.5, 0, 100], "count": 9223372036854775806i64, "price": "12345678901234567.89" });
    assert_eq!(to_json(form.check_json(json).now().unwrap().value()), clean);
    let too_fine = form.check_json(r#"{"price":0.123456789012345678901234567890123}"#).now().unwrap_err();
    assert_eq!(too_fine.refusal().unwrap().kind(), ErrorKind::Limit);
}

#[test]
fn arguments_are_read_as_the_types_inside_a_container() {
    let stay = Field::object([("from", Field::date())]).check(equal_to(json!({ "from": "2020-01-01" })));
    let form = fields([("stay", stay), ("rates", Field::list(Field::decimal()))])
        .validators([is("rates", not_equal_to(["1.5"]))]);
    assert_eq!(
        verdict(&form.build().unwrap(), json!({ "stay": { "from": "2020-01-01" }, "rates": ["1.50"] })),
        json!(["rates:not_equal_to"])
    );
}

#[test]
fn what_an_alternative_does_afterwards_is_not_checked_again() {
    let shouted = Field::string().after(mannerly::Normalizer::uppercase());
    let form = fields([("a", Field::one_of([shouted]).check(equal_to("x")))]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "a": "x" })), json!({ "a": "X" }));
}

#[test]
fn a_container_says_what_was_entered_where_its_fields_cannot() {
    let login = Field::object([("pw", Field::password())]).nullable();
    let form = open(fields([("tags", Field::list(Field::string()).nullable()), ("login", login)]));
    for (path, sent, entered) in [
        ("tags", json!([]), json!([]).into()),
        ("tags", json!(["a"]), Value::Absent),
        ("tags", json!(null), Value::Null),
        ("tags", json!("a"), "a".into()),
        ("login", json!(null), Value::Null),
        ("login", json!("secret"), Value::Absent),
    ] {
        form.put(path, sent);
        assert_eq!(form.state(path).entered, entered);
    }
    form.unset("tags").unwrap();
    assert_eq!(form.state("tags").entered, Value::Absent);
}

#[tokio::test]
async fn null_cannot_take_a_readonly_value_out_of_an_object() {
    let customer = Field::object([("id", Field::integer().readonly()), ("name", Field::string())]).nullable();
    let form = fields([("order", Field::object([("customer", customer)]).nullable())]).build().unwrap();
    let given = json!({ "order": { "customer": { "id": 1 } } });
    let order = form.instantiate(given.clone()).unwrap();
    for path in ["order", "order.customer"] {
        let refusal = order.set(path, Value::Null).unwrap_err();
        assert_eq!((refusal.kind(), &*refusal.to_string()), (ErrorKind::Readonly, "`order.customer.id` is readonly"));
    }
    assert_eq!(order.submitted().await, given);

    let without_id = form.instantiate(json!({ "order": { "customer": { "name": "Ada" } } })).unwrap();
    without_id.put("order.customer", Value::Null);
    let resumed = form.instantiate(Setup::new(given.clone()).draft(without_id.draft())).unwrap();
    assert_eq!(resumed.submitted().await, given);
    assert_eq!(without_id.submitted().await, json!({ "order": { "customer": null } }));
}

#[test]
fn typing_in_a_required_object_and_clearing_it_does_not_give_it() {
    let contact = Field::object([("phone", Field::string()), ("fax", Field::string())]).required();
    let form = fields([("modern", Field::boolean().default(true)), ("contact", contact)]);
    let form = open(form.conditions([when(is("modern", checked())).hide(["contact.fax"])]));
    form.put("contact.fax", "1");
    assert_eq!(form.codes("contact"), ["required"]);
    for cleared in [Value::from(""), Value::Absent] {
        form.put("contact.phone", "1");
        assert_eq!(form.now("contact"), Valid);
        form.put("contact.phone", cleared);
        assert_eq!(form.codes("contact"), ["required"]);
    }
    form.set_model(&form.model().with("contact", json!({})).unwrap()).unwrap();
    assert_eq!(form.now("contact"), Valid);
}

#[tokio::test]
async fn a_readonly_default_does_not_keep_null_out() {
    let row = Field::object([("kind", Field::string().readonly().default("plain"))]).nullable();
    let form = open(fields([("rows", Field::list(row))]));
    form.put("rows", json!([null, {}]));
    form.put("rows.1", Value::Null);
    assert_eq!(form.submitted().await, json!({ "rows": [null, null] }));
}

#[test]
fn a_required_object_shows_that_it_was_given() {
    let form = open(fields([("contact", Field::object([("phone", Field::string())]).required())]));
    form.put("contact.phone", "1");
    assert_eq!(form.state("contact").entered, Value::Absent);
    form.put("contact", json!({ "phone": "" }));
    assert_eq!((form.now("contact"), to_json(&form.state("contact").entered)), (Valid, json!({})));
}

#[test]
fn a_required_object_of_the_hosts_shows_that_it_was_cleared() {
    let contact = Field::object([("phone", Field::string())]).required();
    let form = open_with(fields([("contact", contact)]), json!({ "contact": { "phone": "1" } }));
    let shown = || (form.state("contact").cleared, form.now("contact"));
    form.unset("contact.phone").unwrap();
    assert_eq!(shown(), (false, Valid));
    form.unset("contact").unwrap();
    assert_eq!(shown(), (true, Invalid));
    form.put("contact.phone", "2");
    assert_eq!(shown(), (false, Valid));
}

#[test]
fn null_tells_a_readonly_container_of_the_hosts_from_its_default() {
    let pair = || Field::object([("k", Field::string()), ("n", Field::decimal().default(1))]);
    for (inner, of_host) in [
        (Field::list(Field::string()).default(json!([])), json!(["a"])),
        (Field::list(pair()).default(json!([{ "k": "a" }])), json!([])),
        (Field::map(Field::integer()).default(json!({ "k": 1 })), json!({ "k": 2 })),
        (pair().default(json!({ "k": "a" })), json!({ "k": "b" })),
        (pair(), json!({ "n": 2 })),
        (Field::object([("a", pair()), ("b", Field::object([("k", Field::string())]))]), json!({ "b": { "k": "a" } })),
        (pair().unknown_fields(mannerly::UnknownFields::Keep), json!({ "id": 7 })),
        (Field::integer(), json!("mistyped")),
    ] {
        let form = fields([("o", Field::object([("m", inner.readonly())]).nullable())]);
        assert!(open(form.clone()).set("o", Value::Null).is_ok(), "{of_host}");
        let refusal = open_with(form, json!({ "o": { "m": of_host } })).set("o", Value::Null).unwrap_err();
        assert_eq!(refusal.to_string(), "`o.m` is readonly");
    }
    let object = Field::object([("m", Field::string().readonly())]).default(json!({ "m": "a" })).nullable();
    assert!(open(fields([("o", object)])).set("o", Value::Null).is_ok());
}

use crate::support::*;

fn guests(name: Predicate) -> FormBuilder {
    let guest = Field::object([
        ("id", Field::integer().readonly()),
        ("name", Field::string().check(name)),
        ("age", Field::integer().default(30)),
        ("guardian", Field::string().required()),
    ]);
    let minor = || when(is("guests.+.age", less_than(18)));
    fields([("guests", Field::list(guest).check(length_at_most(3))), ("crib", Field::boolean())])
        .conditions([minor().show(["guests.+.guardian"]), minor().show(["crib"])])
}

fn ids(form: &Instance, list: &str) -> Vec<u32> {
    form.snapshot().rows[list].clone()
}

#[tokio::test(start_paused = true)]
async fn checks_flags_and_streams_move_with_their_row_and_no_rule_runs_again() {
    let (service, log) = (Service::default(), Log::default());
    let form = open_with(
        guests(log.spy("spy").and(service.free())),
        json!({ "guests": [{ "name": "ann" }, { "name": "taken" }] }),
    );
    let mut second = form.status("guests.1.name").unwrap();
    form.touch("guests.1.name").unwrap();
    pass(50).await;
    log.take();
    form.move_row("guests.1", 0).unwrap();
    form.settled().await;
    assert_eq!(
        (ids(&form, "guests"), log.take().len(), service.calls.take().len(), service.cancelled.take().len()),
        (vec![1, 0], 0, 2, 0)
    );
    assert_eq!((second.next().await, form.state("guests.0.name").touched), (Some(Invalid), true));
    assert_eq!((form.state("guests").dirty, form.state("guests.0").dirty), (true, false));
    assert_eq!(form.submitted().await, json!(["guests.0.name:free"]));
    form.remove_row("guests.@1").unwrap();
    assert_eq!((second.next().await, second.current(), form.now("guests")), (None, None, Valid));
}

#[test]
fn ids_are_kept_by_position_never_reused_and_restored_by_a_reset() {
    let form = open_with(guests(truthy()), json!({ "guests": [{ "id": 7 }, { "id": 8 }] }));
    form.put("guests", json!([{ "name": "a" }]));
    form.put("guests", json!([{ "name": "a", "id": 7 }, { "name": "b" }]));
    assert_eq!(ids(&form, "guests"), [0, 2]);
    assert_eq!(to_json(form.model().get("guests")), json!([{ "id": 7, "name": "a" }, { "name": "b", "age": 30 }]));
    assert_eq!(form.set("guests", json!([{ "id": 8 }])).unwrap_err().kind(), ErrorKind::Readonly);
    assert_eq!(form.insert_row("guests", 0, json!({ "id": 8 })).unwrap_err().kind(), ErrorKind::Readonly);
    form.reset();
    assert_eq!(form.insert_row("guests", 2, Value::Absent).unwrap().as_str(), "guests.@3");
    assert_eq!((ids(&form, "guests"), form.state("guests.@1.id").value), (vec![0, 1, 3], 8.into()));
    for refused in [
        form.set("guests.3.name", "x"),
        form.remove_row("guests.@2"),
        form.move_row("guests.0", 3),
        form.remove_row("crib"),
    ] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::UnknownPath);
    }
}

#[test]
fn a_condition_acts_within_its_row_or_for_any_row() {
    let form = open_with(guests(truthy()), json!({ "guests": [{}, { "age": 9 }, { "age": 2 }] }));
    assert_eq!(
        ["guests.0.guardian", "guests.1.guardian", "crib"].map(|path| form.state(path).visibility),
        [Hidden, Normal, Normal]
    );
    form.remove_row("guests.2").unwrap();
    assert_eq!(form.state("crib").visibility, Normal);
    form.put("guests.1.age", 18);
    assert_eq!(form.state("crib").visibility, Hidden);
}

#[tokio::test]
async fn rules_in_nested_lists_pair_each_row_with_those_around_it() {
    let team = Field::object([("cap", Field::integer()), ("bids", Field::list(Field::integer()).required())]);
    let form =
        open(fields([("teams", Field::list(team))]).validators([are(["teams.+.bids.+", "teams.+.cap"], ascending())]));
    form.put("teams", json!([{ "cap": 5, "bids": [1, 6, 7] }, { "cap": 9, "bids": [6] }, { "bids": [] }]));
    assert_eq!(
        form.submitted().await,
        json!([
            "teams.0.cap:ascending",
            "teams.0.bids.1:ascending",
            "teams.0.bids.2:ascending",
            "teams.2.bids:required"
        ])
    );
    form.batch([Edit::remove_row("teams.2"), Edit::set("teams.@0.cap", 7)]).unwrap();
    assert_eq!(form.now(""), Valid);
    let unrelated = Form::builder().validators([are(["a.+", "b.+"], all_equal())]);
    assert!(refusal(unrelated).contains("rows of two lists"));
}

#[test]
fn a_length_rule_follows_the_rows_that_would_be_submitted() {
    let form = open(fields([("mails", Field::list(Field::string().check(email())).check(length_at_least(2)))]));
    form.put("mails", ["a@b", ""]);
    assert_eq!(form.state("mails").issues[0].to_string(), "Must have at least 2 entries");
    form.put("mails.1", "c@d");
    assert_eq!(form.now("mails"), Valid);
}

pub fn guests_and_terms() -> FormBuilder {
    let guest = Field::object([("age", Field::integer()), ("pets", Field::list(Field::string()))]);
    fields([("terms", Field::boolean()), ("lock", Field::boolean()), ("guests", Field::list(guest))])
}

#[test]
fn a_validator_holds_its_other_fields_to_account_with_no_rows() {
    let adult = || is("guests.+.age", at_least(18));
    for validator in [
        all([is("terms", checked()), adult()]),
        all([is("terms", checked()), is("guests.+.pets.+", not_empty())]),
        is("terms", checked()).report_on("guests.+.age"),
    ] {
        let form = guests_and_terms().validators([validator]).build().unwrap();
        assert_eq!(verdict(&form, json!({ "terms": false })), json!(["terms:checked"]));
        assert_eq!(verdict(&form, json!({ "terms": true })), json!({ "terms": true }));
        let live = form.instantiate(json!({ "guests": [{ "age": 30 }] })).unwrap();
        assert_eq!(live.now(""), Invalid);
        live.remove_row("guests.0").unwrap();
        assert_eq!(live.codes("terms"), ["checked"]);
    }
}

#[test]
fn a_validator_has_no_objection_to_an_empty_list_and_ignores_a_hidden_one() {
    let form = guests_and_terms()
        .validators([any([is("terms", checked()), is("guests.+.age", at_least(18))])])
        .conditions([when(is("lock", checked())).hide(["guests"])]);
    let form = open(form);
    assert_eq!(form.now("terms"), Valid);
    form.put("lock", true);
    assert_eq!(form.now("terms"), Invalid);
    form.insert_row("guests", 0, json!({ "age": 30 })).unwrap();
    assert_eq!(form.now("terms"), Invalid);
}

#[test]
fn a_condition_holds_through_its_other_branch_with_no_rows() {
    let needs_care = || any([is("terms", checked()), is("guests.+.age", less_than(18))]);
    let form = guests_and_terms()
        .field("note", Field::string().required_if(needs_care()))
        .field("carer", Field::string())
        .conditions([when(needs_care()).show(["carer"])]);
    let form = open(form);
    let seen = || (form.state("carer").visibility, form.state("note").required);
    assert_eq!(seen(), (Hidden, false));
    form.put("terms", true);
    assert_eq!(seen(), (Normal, true));
    let why = form.explain("carer").unwrap();
    assert_eq!((why.rules[0].outcome, why.rules[0].inputs.len()), (Valid, 1));
}

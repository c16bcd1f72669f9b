use crate::disabled_lists::guest_list;
use crate::support::*;

async fn step_issues(wizard: &Instance, step: &str) -> Vec<String> {
    match wizard.submit_step(step).await {
        Ok(()) => Vec::new(),
        Err(SubmitError::Refused(report)) => listed(&report),
        Err(other) => panic!("{other}"),
    }
}

#[tokio::test(start_paused = true)]
async fn a_step_has_its_own_state_and_submit() {
    let service = Service::default();
    let form = open(
        fields([
            ("name", Field::string().required()),
            ("user", Field::string().check(service.free())),
            ("vat", Field::string().required()),
        ])
        .conditions([when(is("name", equal_to("Acme"))).show(["vat"])])
        .steps([Step::new("who", ["name"]), Step::new("account", ["user"]), Step::new("tax", ["vat"])]),
    );
    let steps = || form.snapshot().form.steps.iter().map(|step| (step.status, step.visibility)).collect::<Vec<_>>();
    form.put("user", "taken");
    assert_eq!(steps(), [(Invalid, Normal), (Pending, Normal), (Valid, Hidden)]);
    form.put("name", "Acme");
    assert!(matches!(form.submit_step("who").now_or_never(), Some(Ok(()))));
    assert_eq!(["name", "user", "vat"].map(|path| form.state(path).touched), [true, false, false]);
    let Err(SubmitError::Refused(report)) = form.submit_step("account").await else { panic!("it was not refused") };
    assert_eq!(
        (listed(&report), aborted(form.submit_step("nope").await)),
        (vec!["user:free".into()], ErrorKind::UnknownPath)
    );
    assert!(
        refusal(Form::builder().steps([Step::new("a", ["x"]), Step::new("b", ["x"])])).contains("in a step already")
    );
}

#[tokio::test(start_paused = true)]
async fn a_step_waits_for_a_slow_condition_that_reaches_it_through_another_field() {
    let service = Service::default();
    let form = fields([
        ("name", Field::string()),
        ("perk", Field::string().default("gold")),
        ("card", Field::string().required()),
        ("note", Field::string()),
    ])
    .conditions([when(is("name", service.free())).show(["perk"]), when(is("perk", truthy())).show(["card"])])
    .steps([Step::new("who", ["name", "perk"]), Step::new("pay", ["card"]), Step::new("more", ["note"])]);
    let form = form.build().unwrap();
    for (name, issue, status) in [("ada", "card:required", Invalid), ("down", "perk:unavailable", Failed)] {
        let wizard = form.instantiate(json!({ "name": name })).unwrap();
        let statuses = || wizard.snapshot().form.steps.iter().map(|step| step.status).collect::<Vec<_>>();
        assert_eq!(statuses(), [Pending, Pending, Valid]);
        assert!(matches!(wizard.submit_step("more").now_or_never(), Some(Ok(()))));
        let Err(SubmitError::Refused(report)) = wizard.submit_step("pay").await else { panic!("it was accepted") };
        assert_eq!((listed(&report), statuses()[1]), (vec![issue.to_owned()], status));
    }
}

#[tokio::test(start_paused = true)]
async fn a_step_is_not_refused_for_a_condition_that_does_not_bear_on_it() {
    let service = Service::default();
    let row = Field::object([("used", Field::string()), ("other", Field::string())]);
    let form =
        fields([("a", Field::string()), ("b", Field::string()), ("rows", Field::list(row)), ("z", Field::string())])
            .conditions([
                when(is("a", service.free())).show(["rows.+.used"]),
                when(is("b", service.free())).show(["rows.+.other"]),
                when(is("rows.+.used", truthy())).show(["z"]),
            ])
            .steps([Step::new("first", ["a", "b", "rows"]), Step::new("second", ["z"])]);
    let wizard = open_with(form, json!({ "a": "ada", "b": "down", "rows": [{ "used": "x" }] }));
    assert_eq!(wizard.settled().await.steps.iter().map(|step| step.status).collect::<Vec<_>>(), [Failed, Valid]);
    assert!(wizard.submit_step("second").await.is_ok());
}

#[tokio::test(start_paused = true)]
async fn a_step_waits_to_hear_whether_an_object_that_it_reads_is_required() {
    let object = Field::object([("note", Field::string())]).required_if(is("a", Service::default().free()));
    let form = fields([("a", Field::string()), ("o", object), ("z", Field::string().required())])
        .conditions([when(is("o", not_null())).show(["z"])])
        .steps([Step::new("first", ["a", "o"]), Step::new("second", ["z"])]);
    let wizard = open_with(form, json!({ "a": "ada", "o": {} }));
    assert_eq!(step_issues(&wizard, "second").await, ["z:required"]);
    wizard.put("a", "taken");
    assert_eq!(step_issues(&wizard, "second").await, NONE);
    wizard.put("a", "ada");
    wizard.put("a", "down");
    assert_eq!(step_issues(&wizard, "second").await, ["o:unavailable"]);
    assert_eq!(wizard.submitted().await, json!(["o:unavailable"]));
    wizard.batch([Edit::set("o.note", "filled"), Edit::set("z", "too")]).unwrap();
    assert_eq!(step_issues(&wizard, "second").await, NONE);
}

#[tokio::test(start_paused = true)]
async fn a_step_waits_for_a_condition_in_a_row_for_as_long_as_the_row_counts() {
    let form =
        guest_list(&Service::default()).steps([Step::new("who", ["lock", "guests"]), Step::new("pay", ["ticket"])]);
    let open = |name| open_with(form.clone(), json!({ "lock": true, "guests": [{ "name": name, "vip": true }] }));

    let wizard = open("ada");
    wizard.remove_row("guests.0").unwrap();
    assert_eq!(wizard.snapshot().form.steps[1].status, Pending);
    assert_eq!(step_issues(&wizard, "pay").await, ["ticket:required"]);

    let wizard = open("down");
    assert_eq!(step_issues(&wizard, "pay").await, ["guests.0.vip:unavailable"]);
    wizard.remove_row("guests.0").unwrap();
    assert_eq!(step_issues(&wizard, "pay").await, ["guests:unavailable"]);
    wizard.put("lock", false);
    assert_eq!(wizard.snapshot().form.steps[1].status, Valid);
}

#[tokio::test(start_paused = true)]
async fn a_rule_that_reads_a_later_step_refuses_only_that_step() {
    let builder = fields([("mail", Field::string().check(email())), ("phone", Field::string())]);
    let builder = builder.validators([any([is("mail", not_empty()), is("phone", not_empty())])]);
    let form = open(builder.steps([Step::new("one", ["mail"]), Step::new("two", ["phone"])]));
    assert!(form.submit_step("one").await.is_ok());
    assert!(form.submit_step("two").await.is_err() && form.submit().await.is_err());
    form.put("mail", "no address");
    assert!(form.submit_step("one").await.is_err());
}

use crate::support::*;

fn signup(service: &Service) -> Instance {
    open(fields([
        ("user", Field::string().required().check(service.free().debounce(ms(60_000)))),
        ("age", Field::integer()),
    ]))
}

fn aborted<T: std::fmt::Debug>(result: Result<T, SubmitError>) -> ErrorKind {
    let Err(SubmitError::Aborted(error)) = result else { panic!("{result:?} was not aborted") };
    error.kind()
}

#[tokio::test(start_paused = true)]
async fn a_submit_skips_the_debounce_and_checks_an_edit_made_while_it_waits() {
    #[derive(Debug, PartialEq, serde::Deserialize)]
    struct Signup {
        user: String,
        age: Option<u8>,
    }
    let (service, started) = (Service::default(), tokio::time::Instant::now());
    let form = signup(&service);
    form.put("user", "ann");
    let submit = form.submit();
    assert!(form.snapshot().form.submitting && form.state("age").touched);
    assert_eq!(aborted(form.submit().await), ErrorKind::Busy);
    pass(50).await;
    form.put("user", "bob");
    assert_eq!(submit.await.unwrap().deserialize(), Ok(Signup { user: "bob".into(), age: None }));
    assert_eq!((started.elapsed(), form.snapshot().form.submitting), (ms(150), false));
}

#[tokio::test]
async fn the_value_is_taken_when_the_submit_ends_not_when_it_is_polled() {
    let form = open(fields([("age", Field::integer().check(at_least(18)))]));
    form.put("age", 18);
    let submit = form.submit();
    form.put("age", 3);
    assert_eq!(submit.await.unwrap().value().get("age"), &18.into());
}

#[tokio::test(start_paused = true)]
async fn a_reset_cancels_a_submit_and_so_does_dropping_it() {
    let form = signup(&Service::default());
    form.put("user", "ann");
    drop(form.submit());
    assert!(!form.snapshot().form.submitting);
    let submit = form.submit();
    form.reset();
    assert_eq!((aborted(submit.await), form.snapshot().form.submitting), (ErrorKind::Cancelled, false));
}

#[tokio::test(start_paused = true)]
async fn a_submit_tries_a_failed_check_once_more() {
    let service = Service::default();
    let form = signup(&service);
    form.put("user", "down");
    form.settled().await;
    let Err(SubmitError::Refused(report)) = form.submit().await else { panic!("it was not refused") };
    assert_eq!((report.status(), report.failures()[0].1.as_str(), service.calls.take().len()), (Failed, "no route", 2));
    assert!(!report.to_string().contains("no route") && !to_json(&report).to_string().contains("no route"));
}

#[tokio::test]
async fn the_hosts_errors_stay_until_the_value_changes_or_a_submit_starts() {
    let form = open_with(fields([("mail", Field::string()), ("bio", Field::string())]), json!({ "mail": "a@b" }));
    let refuse = || form.set_errors([("mail", Issue::new("duplicate"))]).unwrap();
    refuse();
    form.touch("mail").unwrap();
    form.batch([Edit::set("bio", "x"), Edit::set("mail", "a@b ")]).unwrap();
    assert_eq!((form.codes("mail"), form.now("")), (vec!["duplicate".into()], Invalid));
    form.put("mail", "c@d");
    assert_eq!(form.now(""), Valid);
    refuse();
    assert!(form.submit().await.is_ok());
    assert!(form.set_errors([("bio", Issue::new("x")), ("nope", Issue::new("x"))]).is_err());
    assert_eq!(form.now(""), Valid);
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
async fn a_one_shot_check_waits_for_slow_rules_unless_told_not_to() {
    let form = signup(&Service::default()).form().clone();
    assert!(form.check(json!({ "user": "ann" })).await.is_ok());
    for (name, status) in [("taken", Invalid), ("down", Failed)] {
        assert_eq!(form.check(json!({ "user": name })).await.unwrap_err().status(), status);
    }
    assert_eq!(form.check(json!({ "user": "ann" })).now().unwrap_err().status(), Pending);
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
    assert!(matches!(wizard.submit_step("second").await, Err(SubmitError::Refused(_))));
}

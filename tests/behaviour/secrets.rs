use crate::support::*;

const SECRET: &str = " hunter  22 ";

#[tokio::test]
async fn a_password_is_submitted_untouched_and_only_the_empty_one_is_blank() {
    let form = fields([("pw", Field::password().required())]).normalize(mannerly::Normalization::Lax);
    let form = open_with(form, Setup::default().converters("text"));
    for (entered, submitted) in
        [(SECRET, json!({ "pw": SECRET })), (" ", json!({ "pw": " " })), ("", json!(["pw:required"]))]
    {
        form.put("pw", entered);
        assert_eq!(form.submitted().await, submitted);
    }
}

#[test]
fn a_form_that_would_leak_a_password_is_refused() {
    let shared = Service::default().free().cache(Cache::shared());
    assert!(
        refusal(fields([("pw", Field::password().check(shared.clone()))])).contains("share the verdicts on a password")
    );
    let login = || fields([("login", Field::object([("pw", Field::password())]))]);
    assert!(refusal(login().validators([is("login", shared)])).contains("password"));
    let copy = Field::string().compute(Compute::with(["login.pw"], lookup("copy", |secret: String| secret)));
    assert!(refusal(login().field("copy", copy)).contains("password"));
}

#[test]
fn a_services_text_is_dropped_where_it_quotes_the_password() {
    let said = |quotes: bool| {
        let leaked = predicate("leaked", move |secret: String| {
            Issue::new("leaked").with_text(if quotes { secret } else { "Seen in a breach".into() })
        });
        let form = open(fields([("pw", Field::password().check(leaked))]));
        form.put("pw", SECRET);
        form.state("pw").issues[0].to_string()
    };
    assert_eq!([said(true), said(false)], ["This value is not valid", "Seen in a breach"]);
}

#[test]
fn a_password_given_in_place_of_its_container_is_not_quoted() {
    for container in
        [Field::list(Field::password()), Field::map(Field::password()), Field::object([("pw", Field::password())])]
    {
        let form = open(fields([("a", container)]));
        form.put("a", SECRET);
        assert_eq!(form.codes("a"), ["type"]);
        assert!(!format!("{:?}", form.snapshot()).contains("hunter"));
    }
}

#[tokio::test]
async fn a_new_model_gives_no_row_anothers_password() {
    let user = Field::object([("name", Field::string()), ("pw", Field::password())]);
    let (ann, bob) = (json!({ "name": "ann", "pw": "A" }), json!({ "name": "bob", "pw": "B" }));
    let named = |name: &str| json!({ "name": name });
    for (names, submitted) in [
        (vec!["bob"], json!([named("bob")])),
        (vec!["bob", "ann"], json!([named("bob"), named("ann")])),
        (vec!["ann", "bob", "cy"], json!([ann, bob, named("cy")])),
        (vec!["ann", "rob"], json!([ann, { "name": "rob", "pw": "B" }])),
    ] {
        let form = open(fields([("users", Field::list(user.clone()))]));
        form.put("users", json!([ann, bob]));
        let users: Vec<_> = names.into_iter().map(named).collect();
        form.set_model(&form.model().with("users", json!(users)).unwrap()).unwrap();
        assert_eq!(form.submitted().await["users"], submitted);
    }
}

#[test]
fn no_normalization_reaches_a_password_through_what_is_around_it() {
    let emptying = mannerly::NormalizationRule::new("emptying", Kind::Map, |_| json!({}).into());
    let login = Field::object([("pw", Field::password()), ("either", Field::one_of([Field::password()]))]);
    let form = fields([("login", login)]).normalization_rule(emptying).build().unwrap();
    let record = json!({ "login": { "pw": SECRET, "either": "  " } });
    assert_eq!(verdict(&form, record.clone()), record);
}

#[test]
fn neither_a_failures_cause_nor_a_setup_shows_a_password() {
    let quoting = predicate("quoting", |secret: String| -> bool { panic!("cannot check {secret:?}") });
    let form = fields([("pw", Field::password().check(quoting))]).build().unwrap();
    for secret in [SECRET, "a \"quoted\" one"] {
        let report = form.check(json!({ "pw": secret })).now().unwrap_err();
        assert_eq!(report.failures()[0].1, "withheld, as it quotes a password");
    }
    assert!(!format!("{:?}", Setup::new(json!({ "pw": SECRET }))).contains("hunter"));
}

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

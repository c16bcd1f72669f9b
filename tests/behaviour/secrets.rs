use tracing_subscriber::fmt::format::FmtSpan;

use crate::support::*;

const SECRET: &str = " hunter  22 ";

impl std::io::Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.add(String::from_utf8_lossy(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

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

#[tokio::test(start_paused = true)]
async fn a_password_is_in_no_state_report_model_draft_explanation_or_trace() {
    let traces = Log::default();
    let writer = traces.clone();
    let subscriber =
        tracing_subscriber::fmt().with_ansi(false).with_span_events(FmtSpan::CLOSE).with_writer(move || writer.clone());
    let _tracing = tracing::subscriber::set_default(subscriber.finish());
    let echoing = predicate_async("leaked", |secret: String| std::future::ready(Err::<bool, _>(secret)));
    let login =
        Field::object([("pw", Field::password().check(email()).check(length_of(1))), ("again", Field::password())]);
    let form = fields([
        ("logins", Field::list(login)),
        ("keys", Field::map(Field::password())),
        ("user", Field::string().check(Service::default().free())),
    ])
    .validators([
        is("logins.+.again", echoing),
        is("logins.+.pw", not(truthy())),
        are(["logins.+.pw", "user"], all_equal()),
    ]);
    let record = json!({ "logins": [{ "pw": SECRET, "again": SECRET }, null], "keys": { "a": SECRET, "b": [SECRET] }, "user": "ann" });
    let form = open(form.normalize(mannerly::Normalization::Lax));
    form.put("", record.clone());
    let (refused, report) = (form.submit().await.unwrap_err(), form.form().check(record).await.unwrap_err());
    let explained = ["logins", "logins.0.pw", "keys", "user"].map(|path| form.explain(path).unwrap());
    let traces = traces.take().concat();
    let said = format!(
        "{:?} {refused} {refused:?} {} {:?} {} {explained:?} {traces}",
        form.snapshot(),
        to_json(&report),
        form.model(),
        form.draft().to_json()
    );
    assert!(!said.contains("hunter"), "{said}");
    assert!(form.state("logins.0.pw").issues.iter().all(|issue| issue.param("actual").is_absent()));
    assert!(
        traces.contains(r#"slow_call{path=user predicate=free outcome="valid" elapsed_ms=100}"#)
            && !traces.contains(" ann")
            && !traces.contains("\"ann"),
        "{traces}"
    );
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

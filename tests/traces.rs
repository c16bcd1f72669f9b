//! tracing decides once for each process whether a span is wanted, so this test has a process to itself.

#[allow(dead_code, unused_imports, reason = "this test needs only some of it")]
#[path = "behaviour/support.rs"]
mod support;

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

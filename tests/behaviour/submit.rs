use crate::support::*;

fn signup(service: &Service) -> Instance {
    open(fields([
        ("user", Field::string().required().check(service.free().debounce(ms(60_000)))),
        ("age", Field::integer()),
    ]))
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
async fn a_one_shot_check_waits_for_slow_rules_unless_told_not_to() {
    let form = signup(&Service::default()).form().clone();
    assert!(form.check(json!({ "user": "ann" })).await.is_ok());
    for (name, status) in [("taken", Invalid), ("down", Failed)] {
        assert_eq!(form.check(json!({ "user": name })).await.unwrap_err().status(), status);
    }
    assert_eq!(form.check(json!({ "user": "ann" })).now().unwrap_err().status(), Pending);
}

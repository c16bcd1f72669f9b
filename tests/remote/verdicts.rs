//! What an answer means.

use mannerly::prelude::*;
use mannerly::{Locale, Messages, Remote};

use crate::service::{Service, answer, verdict};
use crate::status;

async fn issue(check: impl FnOnce(Predicate) -> Predicate, body: &str) -> Issue {
    let service = Service::answering([answer("200 OK", body)]);
    check(Remote::post(&service.url).into()).test(["bob"]).await.issues()[0].clone()
}

#[tokio::test]
async fn the_service_may_give_a_code_and_a_message() {
    let plain = issue(|check| check, r#"{"valid": false, "message": null, "more": 1}"#).await;
    assert_eq!((plain.code(), plain.param("actual").as_str()), ("remote", Some("bob")));

    let worded = issue(|check| check, r#"{"valid": false, "code": "taken", "message": "Try bob2"}"#).await;
    assert_eq!((worded.code(), worded.to_string().as_str()), ("taken", "Try bob2"));
}

#[tokio::test]
async fn the_services_message_is_text_and_the_rules_own_wins() {
    let messages = Messages::new().with("en", "hint = From the catalog").unwrap();
    let body = r#"{"valid": false, "message": "hint"}"#;
    assert_eq!(messages.render(&issue(|check| check, body).await, &Locale::default()), "hint");
    let own = issue(|check| check.message("hint"), body).await;
    assert_eq!(messages.render(&own, &Locale::default()), "From the catalog");
}

#[tokio::test]
async fn listed_statuses_decide_and_any_other_fails() {
    let service =
        Service::start(|call, _| answer(&format!("{} X", &call.request["GET /".len()..]), r#"{"valid":true}"#));
    let get = Remote::get(format!("{}/{{0}}", service.url));
    let existing = get.clone().valid_status([404, 410]).invalid_status([200]);
    for (code, wanted) in [(404, Status::Valid), (410, Status::Valid), (200, Status::Invalid), (403, Status::Failed)] {
        assert_eq!(status(existing.clone(), code).await, wanted, "{code}");
    }
    assert_eq!(status(get.clone().valid_status([404]), 200).await, Status::Failed);
    assert_eq!(status(get.invalid_status([409]), 200).await, Status::Valid);
}

#[tokio::test]
async fn any_other_answer_is_a_failure_that_is_not_tried_again() {
    let bodies =
        ["", "<html>", "true", "{}", r#"{"valid": "true"}"#, r#"{"valid": 1}"#, r#"{"valid": false, "code": 4}"#];
    let twice = r#"{"valid": false, "valid": true}"#;
    let of_200 = bodies.into_iter().chain([twice]).map(|body| answer("200 OK", body));
    let others = ["201 Created", "400 Bad", "404 Not Found", "302 Found\r\nLocation: /elsewhere"];
    for reply in of_200.chain(others.map(|status| answer(status, r#"{"valid": true}"#))) {
        let service = Service::answering([reply.clone(), verdict(true)]);
        assert_eq!(
            status(Predicate::from(Remote::post(&service.url)).retries(2), "a").await,
            Status::Failed,
            "{reply}"
        );
        assert_eq!(service.calls().len(), 1, "{reply}");
    }
}

#[tokio::test]
async fn a_code_or_message_that_quotes_a_password_is_dropped() {
    let service =
        Service::answering([answer("200 OK", r#"{"valid": false, "code": "weak:hunter2", "message": "Not hunter2"}"#)]);
    let form = Form::builder().field("pw", Field::password().check(Remote::post(&service.url))).build().unwrap();
    let report = form.check(serde_json::json!({ "pw": "hunter2" })).await.unwrap_err();
    assert_eq!(
        (report.issues()[0].1.code(), report.to_string().as_str()),
        ("remote", "1. pw: This value was not accepted")
    );
}

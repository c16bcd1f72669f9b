//! Which failures are tried again, and what their causes say.

use std::time::Duration;

use mannerly::Remote;
use mannerly::prelude::*;

use crate::service::{HANG_UP, SILENCE, Service, answer, verdict};
use crate::{report, status};

fn retrying(service: &Service, retries: u32) -> Predicate {
    Predicate::from(Remote::post(&service.url)).retries(retries)
}

async fn cause(remote: Remote, value: &str) -> String {
    let report = report(remote, value).await;
    assert_eq!(report.status(), Status::Failed);
    report.failures()[0].1.to_string()
}

#[tokio::test]
async fn broken_connections_429_and_5xx_are_tried_again() {
    for failure in [HANG_UP.to_owned(), answer("429 Slow Down", ""), answer("500 Oops", ""), answer("503 Down", "")] {
        let service = Service::answering([failure.clone(), failure.clone(), verdict(true)]);
        assert_eq!(status(retrying(&service, 0), "a").await, Status::Failed, "{failure}");
        assert_eq!(service.calls().len(), 1);
        assert_eq!(status(retrying(&service, 5), "a").await, Status::Valid, "{failure}");
        assert_eq!(service.calls().len(), 3);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_silent_service_times_out_on_each_try() {
    let service = Service::answering([SILENCE]);
    assert_eq!(status(retrying(&service, 1).timeout(Duration::from_secs(1)), "a").await, Status::Failed);
    service.wait_for(2, 2);
}

#[tokio::test]
async fn a_retry_after_past_the_timeout_ends_the_tries() {
    let past = "Sun, 06 Nov 1994 08:49:37 GMT";
    let cases = [("0", 2), (past, 2), ("soon", 2), ("3600", 1), ("Fri, 31 Dec 9999 23:59:59 GMT", 1)];
    for (wait, calls) in cases {
        let service = Service::answering([answer(&format!("429 Slow Down\r\nRetry-After: {wait}"), ""), verdict(true)]);
        let wanted = if calls == 2 { Status::Valid } else { Status::Failed };
        assert_eq!((status(retrying(&service, 3), "a").await, service.calls().len()), (wanted, calls), "{wait}");
    }
}

#[tokio::test]
async fn an_answer_past_the_limit_fails_before_its_end() {
    let announced = "HTTP/1.1 200 OK\r\nContent-Length: 9000000000\r\n\r\n".to_owned();
    let unfinished =
        format!("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n100001\r\n{}", " ".repeat(0x10_0001));
    for reply in [announced, unfinished] {
        let cause = cause(Remote::post(&Service::answering([reply]).url), "a").await;
        assert!(cause.ends_with("is past the limit of 1048576 bytes"), "{cause}");
    }
    let remote = Remote::post(&Service::answering([verdict(true)]).url);
    assert_eq!(status(remote.clone().answer_bytes(15), "a").await, Status::Valid);
    assert_eq!(status(remote.answer_bytes(14), "a").await, Status::Failed);
}

#[tokio::test]
async fn a_cause_names_the_origin_but_no_value_or_key() {
    let echo = r#"{"valid": "private"}"#;
    for reply in [HANG_UP.to_owned(), answer("500 private", echo), answer("200 OK", echo), answer("200 OK", "private")]
    {
        let service = Service::answering([reply]);
        let cause = cause(Remote::get(format!("{}/{{0}}?key=private", service.url)), "private").await;
        assert!(cause.contains(&service.url) && !cause.contains("private"), "{cause}");
    }
}

#[tokio::test]
async fn https_never_falls_back_to_plain_text() {
    let service = Service::answering([verdict(true)]);
    assert_eq!(status(Remote::post(service.url.replace("http", "https")), "a").await, Status::Failed);
    assert_eq!(service.calls().len(), 0);
}

#[test]
fn debug_output_holds_no_key() {
    let remote = Remote::get("https://me:private@example.org/private/{0}?key=private").header("X-Key", "private");
    let shown = format!("{remote:?} {:?}", Field::string().check(remote.clone()));
    assert!(shown.contains("https://example.org") && shown.contains("X-Key") && !shown.contains("private"), "{shown}");
}

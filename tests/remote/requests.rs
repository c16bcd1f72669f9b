//! What goes over the wire.

use mannerly::Remote;
use mannerly::prelude::*;

use crate::service::{SILENCE, Service, answer, verdict};
use crate::status;

#[tokio::test]
async fn posts_the_values_as_json_with_the_headers() {
    let service = Service::answering([verdict(true)]);
    let remote = Remote::post(format!("{}/free?v=1", service.url)).header("X-Key", "k1");
    let values = [Value::from("a\"é"), Value::Absent, Value::Null, 1.5.into(), [true].into()];
    assert_eq!(Predicate::from(remote).test(values).await.status(), Status::Valid);

    let call = &service.calls()[0];
    assert_eq!(call.request, "POST /free?v=1");
    assert_eq!(call.body, r#"{"values":["a\"é",null,null,1.5,[true]]}"#);
    for header in ["content-type: application/json", "x-key: k1"] {
        assert!(call.headers.iter().any(|sent| sent == header), "{header} is not in {:?}", call.headers);
    }
}

#[tokio::test]
async fn a_value_fills_only_its_own_place() {
    let service = Service::answering([verdict(true)]);
    let remote = Predicate::from(Remote::get(format!("{}/users/{{0}}/x?q={{1}}&again={{0}}#top", service.url)));
    let cases = [
        (["a/b", "c&d=e"], "/users/a%2Fb/x?q=c%26d%3De&again=a%2Fb"),
        (["../up", ".."], "/users/..%2Fup/x?q=..&again=..%2Fup"),
        (["%2e%2e", ""], "/users/%252e%252e/x?q=&again=%252e%252e"),
        (["{1}?#", "a b+\r\n"], "/users/%7B1%7D%3F%23/x?q=a%20b%2B%0D%0A&again=%7B1%7D%3F%23"),
        (["é\\;", "-._~"], "/users/%C3%A9%5C%3B/x?q=-._~&again=%C3%A9%5C%3B"),
    ];
    for (values, target) in cases {
        assert_eq!(remote.test(values).await.status(), Status::Valid);
        let call = service.calls().pop().unwrap();
        assert_eq!((call.request, call.body), (format!("GET {target}"), String::new()));
    }
    remote.test([Value::from(7), Value::Null]).await;
    assert_eq!(service.calls().pop().unwrap().request, "GET /users/7/x?q=&again=7");
}

#[tokio::test]
async fn a_value_that_cannot_fill_its_segment_is_invalid_without_a_call() {
    let service = Service::answering([verdict(true)]);
    let remote = Remote::get(format!("{}/users/{{0}}", service.url));
    for value in [".".into(), "..".into(), "".into(), Value::Absent, Value::Null, "x".repeat(70_000).into()] {
        assert_eq!(status(remote.clone(), value).await, Status::Invalid);
    }
    assert_eq!(service.calls().len(), 0);
}

#[tokio::test]
async fn calls_use_their_connection_again() {
    let service = Service::answering([verdict(true), answer("409 Conflict", "taken"), verdict(false)]);
    let remote = Remote::post(&service.url).invalid_status([409]);
    for _ in 0..10 {
        status(remote.clone(), "a").await;
    }
    // A call may start just before the last one's connection is back in the pool.
    assert!(service.calls().iter().all(|call| call.connection < 5), "{:?}", service.calls());
}

#[tokio::test(flavor = "multi_thread")]
async fn dropping_a_call_closes_its_connection() {
    let service = Service::answering([SILENCE]);
    let predicate = Predicate::from(Remote::post(&service.url)).timeout(std::time::Duration::from_secs(600));
    let call = tokio::spawn(status(predicate.clone(), "a"));
    service.wait_for(1, 0);
    call.abort();
    service.wait_for(1, 1);
    assert!(call.await.unwrap_err().is_cancelled());
}

//! Dependent options.

use mannerly::Remote;
use mannerly::prelude::*;
use serde_json::json;

use crate::service::{Service, answer};

async fn codes(remote: &Remote, record: serde_json::Value) -> Vec<String> {
    let city = Field::string().options_from(["country"], remote.clone());
    let form = Form::builder().field("country", Field::string()).field("city", city).build().unwrap();
    let report = form.check(record).await.err();
    report.iter().flat_map(|report| report.issues()).map(|(_, issue)| issue.code().to_owned()).collect()
}

#[tokio::test]
async fn the_service_lists_values_and_labelled_ones() {
    let service =
        Service::answering([answer("200 OK", r#"{"options": ["Oslo", {"value": "BGO", "label": "Bergen"}]}"#)]);
    let remote = Remote::post(&service.url);
    for (city, wanted) in [("Oslo", &[][..]), ("BGO", &[]), ("Bergen", &["element_of"])] {
        assert_eq!(codes(&remote, json!({ "country": "NO", "city": city })).await, wanted, "{city}");
    }
    assert_eq!(service.calls()[0].body, r#"{"values":["NO"]}"#);
}

#[tokio::test]
async fn with_nothing_to_ask_about_there_is_no_call_and_no_option() {
    let service = Service::answering([answer("200 OK", r#"{"options": ["Oslo"]}"#)]);
    let (post, get) = (Remote::post(&service.url), Remote::get(format!("{}/{{0}}", service.url)));
    assert_eq!(codes(&post, json!({ "city": "Oslo" })).await, ["element_of"]);
    assert_eq!(codes(&post, json!({ "country": "", "city": "Oslo" })).await, ["element_of"]);
    assert_eq!(codes(&get, json!({ "country": "..", "city": "Oslo" })).await, ["element_of"]);
    assert_eq!(service.calls().len(), 0);
}

#[tokio::test]
async fn an_answer_without_a_list_is_a_failure() {
    for reply in [answer("200 OK", r#"["Oslo"]"#), answer("200 OK", r#"{"options": "Oslo"}"#), answer("404 No", "")] {
        let remote = Remote::post(&Service::answering([reply]).url);
        assert_eq!(codes(&remote, json!({ "country": "NO", "city": "Oslo" })).await, ["unavailable"]);
    }
}

#[tokio::test]
async fn a_search_posts_its_query_and_a_pick_is_resolved() {
    let service = Service::answering([answer("200 OK", r#"{"options": [{"value": "BGO", "label": "Bergen"}]}"#)]);
    let city = Field::string().options_by_search(["country"], Remote::post(&service.url));
    let form = Form::builder().field("country", Field::string()).field("city", city).build().unwrap();
    let found = form.instantiate(json!({})).unwrap().search("city", "be").await.unwrap();
    assert_eq!(found, [Choice::labelled("BGO", "Bergen")]);
    assert!(form.check(json!({ "country": "NO", "city": "BGO" })).await.is_ok());
    assert!(form.check(json!({ "country": "NO", "city": "OSL" })).await.is_err());
    let bodies: Vec<_> = service.calls().iter().map(|call| call.body.clone()).collect();
    assert_eq!(bodies[..2], [r#"{"query":"be","values":[null]}"#, r#"{"resolve":["BGO"],"values":["NO"]}"#]);
}

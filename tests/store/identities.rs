//! What keeps one question's verdict from another's.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{MemoryStore, Verdicts};
use mannerly::{BuildError, Cache, Moment, Number};
use serde_json::json;

use crate::support::{Store, Upstream, ask, name_form};

fn longer_than(least: usize) -> Predicate {
    predicate_async("long", move |name: String| async move { Ok::<_, Infallible>(name.len() > least) })
        .cache(Cache::shared())
}

fn pair(a: Predicate, b: Predicate) -> Result<Form, BuildError> {
    Form::builder().field("a", Field::string().check(a)).field("b", Field::string().check(b)).build()
}

fn counting() -> (Predicate, Arc<AtomicUsize>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let count = move |_: Value| std::future::ready(Ok::<_, Infallible>(counter.fetch_add(1, SeqCst) < usize::MAX));
    (predicate_async("counted", count).cache(Cache::shared()), calls)
}

#[tokio::test]
async fn parameters_keep_predicates_apart() {
    let verdicts = MemoryStore::default().verdicts();
    let form = |least: usize| name_form(longer_than(least).param("least", least as i64));
    assert_eq!(ask(&form(1), &verdicts, "ada").await, Status::Valid);
    assert_eq!(ask(&form(5), &verdicts, "ada").await, Status::Invalid);
}

#[tokio::test]
async fn the_process_store_keeps_lookalikes_apart() {
    assert_eq!(ask(&name_form(longer_than(1)), &Verdicts::local(), "ada").await, Status::Valid);
    assert_eq!(ask(&name_form(longer_than(5)), &Verdicts::local(), "ada").await, Status::Invalid);
}

#[tokio::test]
async fn debounced_lookalikes_do_not_mix() {
    let verdicts = MemoryStore::default().verdicts();
    let form = |least| {
        let long = predicate("long", move |name: String| name.len() > least);
        name_form(long.debounce(Duration::from_millis(1)).cache(Cache::shared()))
    };
    assert_eq!(ask(&form(1), &verdicts, "ada").await, Status::Valid);
    assert_eq!(ask(&form(5), &verdicts, "ada").await, Status::Invalid);
}

#[test]
fn lookalikes_in_one_form_are_refused() {
    let refusal = pair(longer_than(1), longer_than(5)).unwrap_err();
    assert_eq!(refusal.place(), "fields.b");
    assert!(refusal.cause().contains("two shared predicates are called `long`"), "{refusal}");

    let yes = predicate_async("same", |_: String| async { Ok::<_, Infallible>(true) });
    let no = predicate_async("same", |_: String| async { Ok::<_, Infallible>(false) });
    assert!(pair(yes.clone(), no.clone()).is_ok());
    assert!(pair(yes.cache(Cache::shared()), no.cache(Cache::shared())).is_err());
}

#[test]
fn what_is_surely_one_predicate_may_stand_twice() {
    async fn is_free(_: String) -> Result<bool, Infallible> {
        Ok(true)
    }
    let (long, free) = (longer_than(1), || predicate_async("free", is_free).cache(Cache::shared()));
    pair(long.clone(), long.retries(2).message("Too short")).unwrap();
    pair(free(), free()).unwrap();
    pair(longer_than(1).param("least", 1), longer_than(5).param("least", 5)).unwrap();
}

#[tokio::test]
async fn values_of_different_types_or_shapes_do_not_mix() {
    let ((counted, calls), verdicts) = (counting(), MemoryStore::default().verdicts());
    let form = Form::builder().field("a", Field::any().check(counted)).build().unwrap();
    let plain =
        json!([1, "1", true, "true", "2026-12-31", [1], [[1]], ["a", "b"], ["ab"], { "a": "b" }, [[1], 2], [[1, 2]]]);
    let typed = [Value::Number(Number::decimal("1").unwrap()), Value::Moment(Moment::parse("2026-12-31").unwrap())];
    let all: Vec<Value> = plain.as_array().unwrap().iter().cloned().map(Value::from).chain(typed).collect();
    for value in all.iter().chain(&all) {
        let record = Model::new().with("a", value.clone()).unwrap();
        form.check(record.get("").clone()).verdicts(verdicts.clone()).await.unwrap();
    }
    assert_eq!(calls.load(SeqCst), all.len());
}

#[tokio::test]
async fn an_invalidation_reads_its_values_as_the_fields_types() {
    let ((counted, calls), verdicts) = (counting(), MemoryStore::default().verdicts());
    let form = Form::builder().field("day", Field::date()).field("price", Field::decimal());
    let form = form.validators([are(["day", "price"], counted)]).build().unwrap();
    let check = || form.check(json!({ "day": "2026-12-31", "price": "1.50" })).verdicts(verdicts.clone());
    check().await.unwrap();
    verdicts.invalidate(&form, "", ["2026-12-31", "1.50"]).await.unwrap();
    check().await.unwrap();
    assert_eq!(calls.load(SeqCst), 2);
    form.check(json!({ "day": "2026-12-31", "price": "1.5" })).verdicts(verdicts.clone()).await.unwrap();
    assert_eq!(calls.load(SeqCst), 3, "another spelling is another question");
}

#[test]
fn sharing_on_a_password_is_refused_wherever_it_is_read() {
    let shared = || Upstream::default().predicate().cache(Cache::shared());
    let base = || Form::builder().field("name", Field::string()).field("pin", Field::password());
    let login = || Field::object([("pin", Field::password())]);
    let forms = [
        Form::builder().field("pin", Field::password().check(not(shared()))),
        Form::builder().field("login", login().check(shared())),
        Form::builder().field("logins", Field::list(login()).check(shared())),
        base().validators([are(["name", "pin"], shared())]),
        base().conditions([when(is("pin", shared())).hide(["name"])]),
        base().field("more", Field::string().required_if(is("pin", shared()))),
    ];
    for form in forms {
        let refusal = form.build().unwrap_err();
        assert!(refusal.cause().contains("share the verdicts on a password"), "{refusal}");
    }
    base().validators([is("name", shared())]).build().unwrap();
}

#[cfg(feature = "tower")]
#[tokio::test]
async fn services_of_one_type_are_refused_or_kept_apart() {
    let service = |answer: bool| {
        let service = tower::service_fn(move |_: String| async move { Ok::<_, Infallible>(answer) });
        Predicate::from_service("served", service).cache(Cache::shared())
    };
    assert!(pair(service(true), service(false)).is_err());
    assert_eq!(ask(&name_form(service(true)), &Verdicts::local(), "ada").await, Status::Valid);
    assert_eq!(ask(&name_form(service(false)), &Verdicts::local(), "ada").await, Status::Invalid);

    let other = tower::service_fn(|_: String| std::future::ready(Ok::<_, Infallible>(false)));
    let form = pair(service(true), Predicate::from_service("served", other).cache(Cache::shared())).unwrap();
    let report =
        form.check(json!({ "a": "x", "b": "x" })).verdicts(MemoryStore::default().verdicts()).await.unwrap_err();
    assert_eq!(report.issues().iter().map(|(path, _)| path.as_str()).collect::<Vec<_>>(), ["b"]);
}

//! The concurrency limit, the circuit breaker and services.

use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::{MemoryStore, Verdicts};
use mannerly::{Cache, CircuitBreaker, ConcurrencyLimit, Instance};
use tokio::time::{Instant, sleep};

use crate::support::{Store, Upstream, name_form};

const PAUSE: Duration = Duration::from_secs(5);

fn asking(form: &Form, name: &str) -> Instance {
    crate::support::asking(form, &Verdicts::local(), name)
}

async fn ask(form: &Form, name: &str) -> Status {
    asking(form, name).settled().await.status
}

/// A form whose breaker has just opened, after two calls.
async fn tripped(upstream: &Upstream, wrap: impl Fn(Predicate) -> Predicate) -> Form {
    let form = name_form(wrap(upstream.predicate().circuit_breaker(CircuitBreaker::new(2, PAUSE))));
    upstream.sicken(true);
    for _ in 0..2 {
        assert_eq!(ask(&form, "ada").await, Status::Failed);
    }
    form
}

#[tokio::test(start_paused = true)]
async fn a_limit_holds_across_instances_and_forms() {
    let (upstream, limit) = (Upstream::default(), ConcurrencyLimit::new(3));
    let forms = [(); 2].map(|()| name_form(upstream.predicate().concurrency_limit(limit.clone())));
    upstream.hold(true);
    let mut askers: Vec<_> = forms.iter().cycle().take(10).map(|form| asking(form, "ada")).collect();
    sleep(PAUSE).await;
    assert_eq!(upstream.calls(), 3);

    // One that runs frees its place, and one that waits never calls.
    askers.pop();
    askers.remove(0);
    sleep(PAUSE).await;
    assert_eq!(upstream.calls(), 4);
    upstream.hold(false);
    for instance in askers {
        assert_eq!(instance.settled().await.status, Status::Valid);
    }
    assert_eq!(upstream.calls(), 9);
}

#[tokio::test(start_paused = true)]
async fn the_wait_for_a_place_is_not_part_of_the_timeout() {
    let slow = predicate_async("slow", async |_: String| {
        sleep(PAUSE).await;
        std::io::Result::Ok(true)
    });
    let form = name_form(slow.timeout(PAUSE * 2).concurrency_limit(ConcurrencyLimit::new(1)));
    for instance in [(); 5].map(|()| asking(&form, "ada")) {
        assert_eq!(instance.settled().await.status, Status::Valid);
    }
}

#[tokio::test(start_paused = true)]
async fn an_open_breaker_fails_a_field_within_the_edit() {
    let upstream = Upstream::default();
    let form = tripped(&upstream, |check| check.debounce(Duration::from_secs(1))).await;
    let instance = form.instantiate(Model::new()).unwrap();
    instance.set("name", "bob").unwrap();
    assert_eq!(instance.snapshot().form.status, Status::Failed);
    assert!(instance.submit().await.is_err());
    assert_eq!(instance.failures()[0].1, "the circuit breaker is open");
    assert_eq!(upstream.calls(), 2);
}

#[tokio::test(start_paused = true)]
async fn one_probe_goes_through_and_decides() {
    let upstream = Upstream::default();
    let form = tripped(&upstream, |check| check).await;
    sleep(PAUSE).await;
    for _ in 0..3 {
        assert_eq!(ask(&form, "ada").await, Status::Failed);
    }
    assert_eq!(upstream.calls(), 3);

    sleep(PAUSE).await;
    upstream.sicken(false);
    upstream.hold(true);
    let probe = asking(&form, "ada");
    upstream.runs(1).await;
    assert_eq!(ask(&form, "bob").await, Status::Failed);
    upstream.hold(false);
    assert_eq!(probe.settled().await.status, Status::Valid);
    assert_eq!(ask(&form, "bob").await, Status::Valid);
}

#[tokio::test(start_paused = true)]
async fn a_cancelled_probe_makes_way_for_another() {
    let upstream = Upstream::default();
    let form = tripped(&upstream, |check| check).await;
    sleep(PAUSE).await;
    upstream.sicken(false);
    upstream.hold(true);
    let probe = asking(&form, "ada");
    upstream.runs(1).await;
    drop(probe);
    upstream.runs(0).await;
    upstream.hold(false);
    assert_eq!(ask(&form, "bob").await, Status::Valid);
}

#[tokio::test(start_paused = true)]
async fn a_value_that_takes_no_call_tells_a_breaker_nothing() {
    let down = predicate_async("down", |_: String| async { Err::<bool, _>("down") });
    let form = Form::builder().validators([is("name", down.circuit_breaker(CircuitBreaker::new(2, PAUSE)))]);
    let form = form.build().unwrap();
    for cause in ["down", "down", "the circuit breaker is open"] {
        let instance = form.instantiate(Model::new()).unwrap();
        assert_eq!(instance.settled().await.status, Status::Invalid);
        instance.set("name", "ada").unwrap();
        instance.settled().await;
        assert_eq!(instance.failures()[0].1, cause);
    }
}

#[tokio::test(start_paused = true)]
async fn only_failures_in_a_row_open_a_breaker() {
    let upstream = Upstream::default();
    let form = name_form(upstream.predicate().circuit_breaker(CircuitBreaker::new(2, PAUSE)));
    for is_sick in [true, false, true, false, false, true] {
        upstream.sicken(is_sick);
        assert_eq!(ask(&form, "admin").await, if is_sick { Status::Failed } else { Status::Invalid });
    }
    assert_eq!(upstream.calls(), 6);
}

#[tokio::test(start_paused = true)]
async fn an_open_breaker_keeps_nobody_queueing_but_serves_shared_verdicts() {
    let (upstream, other, verdicts) = (Upstream::default(), Upstream::default(), MemoryStore::default().verdicts());
    let limit = ConcurrencyLimit::new(1);
    let check = upstream.predicate().circuit_breaker(CircuitBreaker::new(1, PAUSE)).cache(Cache::shared());
    let form = name_form(check.concurrency_limit(limit.clone()));
    let ask = async |name| crate::support::ask(&form, &verdicts, name).await;
    ask("ada").await;
    upstream.sicken(true);
    ask("bob").await;
    other.hold(true);
    let _hanging = asking(&name_form(other.predicate().concurrency_limit(limit)), "x");
    other.runs(1).await;

    let started = Instant::now();
    assert_eq!((ask("ada").await, ask("eve").await), (Status::Valid, Status::Failed));
    assert_eq!(started.elapsed(), Duration::ZERO);
}

#[cfg(feature = "tower")]
#[tokio::test(start_paused = true)]
async fn a_service_is_a_predicate() {
    let service = tower::service_fn(async |name: String| match name.as_str() {
        "error" => Err("no database"),
        name => Ok(name != "admin"),
    });
    let form = name_form(Predicate::from_service("free", service));
    for (name, status) in [("ada", Status::Valid), ("admin", Status::Invalid), ("error", Status::Failed)] {
        assert_eq!(ask(&form, name).await, status);
    }
}

#[cfg(feature = "tower")]
#[tokio::test(start_paused = true)]
async fn a_service_that_is_never_ready_times_out_without_a_call() {
    use std::task::{Context, Poll};

    #[derive(Clone)]
    struct Busy;

    impl tower::Service<String> for Busy {
        type Response = bool;
        type Error = std::io::Error;
        type Future = std::future::Ready<std::io::Result<bool>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<std::io::Result<()>> {
            Poll::Pending
        }

        fn call(&mut self, _: String) -> Self::Future {
            std::future::ready(Ok(true))
        }
    }

    assert_eq!(ask(&name_form(Predicate::from_service("busy", Busy)), "ada").await, Status::Failed);
}

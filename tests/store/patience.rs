//! Askers of one shared verdict keep their own timeouts and retries, whoever asks first.

use std::time::Duration;

use mannerly::prelude::*;
use mannerly::store::MemoryStore;
use mannerly::{Cache, Instance};
use tokio::time::{Instant, sleep};

use crate::support::{Store, Upstream, ask, asking, name_form};

const SECOND: Duration = Duration::from_secs(1);

fn form(upstream: &Upstream, timeout: Duration, retries: u32) -> Form {
    name_form(upstream.predicate().cache(Cache::shared()).timeout(timeout).retries(retries))
}

async fn status(instance: &Instance) -> Status {
    instance.settled().await.status
}

#[tokio::test(start_paused = true)]
async fn a_short_timeout_that_comes_first_does_not_cut_a_long_one() {
    let upstream = Upstream::default();
    let verdicts = MemoryStore::default().verdicts();
    upstream.hold(true);
    let hasty = asking(&form(&upstream, SECOND, 0), &verdicts, "ada");
    upstream.runs(1).await;
    let patient = asking(&form(&upstream, 10 * SECOND, 0), &verdicts, "ada");
    sleep(5 * SECOND).await;
    upstream.hold(false);
    assert_eq!([status(&hasty).await, status(&patient).await], [Status::Failed, Status::Valid]);
}

#[tokio::test(start_paused = true)]
async fn a_long_timeout_that_comes_first_does_not_stretch_a_short_one() {
    let upstream = Upstream::default();
    let verdicts = MemoryStore::default().verdicts();
    let hasty = form(&upstream, SECOND, 0);
    upstream.hold(true);
    let patient = asking(&form(&upstream, 10 * SECOND, 0), &verdicts, "ada");
    upstream.runs(1).await;
    let asked = Instant::now();
    assert_eq!(ask(&hasty, &verdicts, "ada").await, Status::Failed);
    assert_eq!(asked.elapsed(), SECOND);

    upstream.hold(false);
    assert_eq!(status(&patient).await, Status::Valid);
    let calls = upstream.calls();
    assert_eq!(ask(&hasty, &verdicts, "ada").await, Status::Valid);
    assert_eq!(upstream.calls(), calls, "the stored verdict serves both");
}

#[tokio::test(start_paused = true)]
async fn only_who_has_retries_gets_them() {
    for order in [[0, 1], [1, 0]] {
        let upstream = Upstream::default();
        let verdicts = MemoryStore::default().verdicts();
        upstream.hold(true);
        let mut askers = Vec::new();
        for retries in order {
            askers.push((retries, asking(&form(&upstream, SECOND, retries), &verdicts, "ada")));
            sleep(SECOND / 100).await;
        }
        // Past the end of both first tries.
        sleep(SECOND + SECOND / 2).await;
        upstream.hold(false);
        for (retries, asker) in askers {
            let expected = if retries == 0 { Status::Failed } else { Status::Valid };
            assert_eq!(status(&asker).await, expected, "{retries} of {order:?}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn an_invalidation_restarts_the_calls_of_every_timeout() {
    let upstream = Upstream::default();
    let verdicts = MemoryStore::default().verdicts();
    let forms = [10, 20].map(|seconds| form(&upstream, seconds * SECOND, 0));
    upstream.hold(true);
    let askers = forms.each_ref().map(|form| asking(form, &verdicts, "ada"));
    upstream.runs(2).await;
    upstream.take_every_name();
    verdicts.invalidate(&forms[0], "", ["ada"]).await.unwrap();
    upstream.hold(false);
    assert_eq!([status(&askers[0]).await, status(&askers[1]).await], [Status::Invalid; 2]);
}

//! The heap of a live instance, by a counting allocator. It has a binary of its own, since counting slows allocation.

mod common;

use std::alloc::System;
use std::time::Duration;

use futures::{FutureExt, StreamExt};
use mannerly::prelude::*;
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn heap() -> f64 {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated as f64 - stats.bytes_deallocated as f64
}

fn main() {
    const FIELDS: usize = 30;
    const INSTANCES: usize = 1000;
    let (form, model) = (common::form(FIELDS), common::model(FIELDS));
    let open = || {
        let instance = form.instantiate(model.clone()).unwrap();
        let mut streams: Vec<_> = (0..FIELDS).map(|index| instance.status(common::name(index)).unwrap()).collect();
        for stream in &mut streams {
            assert_eq!(stream.next().now_or_never(), Some(Some(Status::Valid)));
            assert_eq!(stream.next().now_or_never(), None);
        }
        (instance, streams)
    };
    drop(open());
    let before = heap();
    let mut live: Vec<_> = (0..INSTANCES).map(|_| open()).collect();
    println!("instance: F({FIELDS}) with {FIELDS} subscribers  {:.0} bytes", (heap() - before) / INSTANCES as f64);
    for (instance, streams) in &mut live {
        for (index, stream) in streams.iter_mut().enumerate() {
            for (value, status) in [("BAD!", Status::Invalid), (&format!("typed {index}"), Status::Valid)] {
                instance.set(common::name(index), value).unwrap();
                assert_eq!(stream.next().now_or_never(), Some(Some(status)));
            }
        }
    }
    println!(
        "instance: after every field was edited, with its undo history  {:.0} bytes",
        (heap() - before) / INSTANCES as f64
    );
    drop(live);
    tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(churn());
}

/// Creates and drops instances with a call in flight and a debounce running.
async fn churn() {
    const BATCH: usize = 1000;
    const BATCHES: usize = 100;
    let never = || predicate_async("never", |_: String| std::future::pending::<std::io::Result<bool>>());
    let form = Form::builder()
        .field("running", Field::string().check(never()))
        .field("waiting", Field::string().check(never().debounce(Duration::from_secs(60))))
        .build()
        .unwrap();
    let tasks = || tokio::runtime::Handle::current().metrics().num_alive_tasks();
    let mut after_first = None;
    for _ in 0..BATCHES {
        let instances: Vec<_> = (0..BATCH).map(|_| form.instantiate(Model::new()).unwrap()).collect();
        for instance in &instances {
            ["running", "waiting"].into_iter().for_each(|path| instance.set(path, "x").unwrap());
        }
        tokio::time::sleep(Duration::from_millis(1)).await;
        assert_eq!(tasks(), 2 * BATCH);
        drop(instances);
        while tasks() > 0 {
            tokio::task::yield_now().await;
        }
        after_first.get_or_insert_with(heap);
    }
    println!(
        "churn: {} instances dropped with work in flight  {} tasks left, heap grew {:.0} bytes",
        BATCH * BATCHES,
        tasks(),
        heap() - after_first.unwrap()
    );
}

//! How many calls reach a slow service. They are counted on a paused clock.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use mannerly::prelude::*;
use tokio::time::sleep;

pub fn run() {
    tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap().block_on(async {
        println!(
            "remote calls: type a name, add a letter, delete it, edit another field, submit  {}",
            one_person().await
        );
        println!("remote calls: 1,000 instances ask one shared question  {}", a_crowd().await);
    });
}

fn form(cache: Cache) -> (Form, Arc<AtomicUsize>) {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let free = predicate_async("free", move |_: String| {
        counter.fetch_add(1, Ordering::Relaxed);
        async {
            sleep(Duration::from_millis(50)).await;
            std::io::Result::Ok(true)
        }
    });
    let username = Field::string().required().check(free.debounce(Duration::from_millis(100)).cache(cache));
    (Form::builder().field("username", username).field("bio", Field::string()).build().unwrap(), calls)
}

async fn one_person() -> usize {
    let (form, calls) = form(Cache::per_instance());
    let instance = form.instantiate(Model::new()).unwrap();
    for length in 1..=5 {
        instance.set("username", &"alice"[..length]).unwrap();
        sleep(Duration::from_millis(30)).await;
    }
    for (path, value) in [("username", "alicex"), ("username", "alice"), ("bio", "hello")] {
        assert_eq!(instance.settled().await.status, Status::Valid);
        instance.set(path, value).unwrap();
    }
    assert_eq!(instance.submit().await.unwrap().value().get("username").as_str(), Some("alice"));
    calls.load(Ordering::Relaxed)
}

async fn a_crowd() -> usize {
    let (form, calls) = form(Cache::shared());
    let instances: Vec<_> = (0..1000).map(|_| form.instantiate(Model::new()).unwrap()).collect();
    instances.iter().for_each(|instance| instance.set("username", "alice").unwrap());
    for instance in &instances {
        assert_eq!(instance.settled().await.status, Status::Valid);
    }
    calls.load(Ordering::Relaxed)
}

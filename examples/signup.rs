//! Types into a form whose username is checked over HTTP, and prints what happens when:
//! `cargo run --example signup --features http`.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use axum::extract::State;
use axum::routing::post;
use axum::{Json, Router};
use futures::{StreamExt, stream};
use mannerly::prelude::*;
use mannerly::{BoxError, Instance, Remote};
use serde_json::json;
use tokio::time::sleep;

const DEBOUNCE: Duration = Duration::from_millis(200);
const SERVICE_DELAY: Duration = Duration::from_millis(400);
const KEY_GAP: Duration = Duration::from_millis(60);

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let calls = Arc::new(Calls::default());
    let free = Predicate::from(Remote::post(start_service(calls.clone()).await?)).debounce(DEBOUNCE);
    let form = Form::builder()
        .field("username", Field::string().required().check(length_at_least(3).and(free.message("That name is taken"))))
        .field("kind", Field::string().options(["person", "company"]).default("person"))
        .field("vat", Field::string().required())
        .conditions([when(is("kind", equal_to("company"))).show(["vat"])])
        .build()?;
    let instance = form.instantiate(Model::new())?;
    let watching = tokio::spawn(watch(&instance)?);

    let mut person = Person { instance, name: String::new(), names_to_check: 0 };
    person.press("bob").await?;
    person.instance.settled().await;
    person.press("by").await?;
    // Long enough for the call to start, and not for it to end.
    sleep(DEBOUNCE + SERVICE_DELAY / 4).await;
    person.press("7").await?;
    person.instance.settled().await;
    person.press("x\u{8}").await?;
    for (path, value) in [("kind", "company"), ("vat", "NO 974 760 673")] {
        person.set(path, value).await?;
    }
    note("submit", person.instance.submit().await?.value());

    let (made, cancelled) = (calls.made.load(Ordering::Relaxed), calls.cancelled.load(Ordering::Relaxed));
    let asked = person.names_to_check;
    drop(person);
    watching.await?;
    println!("\n{asked} names to check: {made} calls made, {cancelled} of them cancelled, {} saved", asked - made);
    Ok(())
}

fn note(who: &str, what: impl std::fmt::Display) {
    static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);
    println!("{:>5} ms  {who:<9} {what}", STARTED.elapsed().as_millis());
}

/// Prints each field's status and visibility until the instance is dropped.
fn watch(instance: &Instance) -> Result<impl Future<Output = ()> + use<>, BoxError> {
    let mut streams = Vec::new();
    for path in ["username", "kind", "vat"] {
        streams.push(instance.status(path)?.map(move |status| (path, format!("is {status}"))).boxed());
        streams.push(instance.visibility(path)?.map(move |visibility| (path, format!("is {visibility}"))).boxed());
    }
    Ok(stream::select_all(streams).for_each(|(path, state)| async move { note(path, state) }))
}

struct Person {
    instance: Instance,
    name: String,
    names_to_check: usize,
}

impl Person {
    /// Presses these keys in the username field, where `\u{8}` is backspace.
    async fn press(&mut self, keys: &str) -> Result<(), BoxError> {
        for key in keys.chars() {
            match key {
                '\u{8}' => drop(self.name.pop()),
                letter => self.name.push(letter),
            }
            self.names_to_check += usize::from(self.name.len() >= 3);
            self.set("username", &self.name).await?;
        }
        Ok(())
    }

    async fn set(&self, path: &str, value: &str) -> Result<(), BoxError> {
        sleep(KEY_GAP).await;
        note("types", format!("{path} = {value:?}"));
        Ok(self.instance.set(path, value)?)
    }
}

#[derive(Default)]
struct Calls {
    made: AtomicUsize,
    cancelled: AtomicUsize,
}

/// A call that the service is working on. axum drops it unanswered when the caller hangs up.
struct Unanswered(Option<(Arc<Calls>, String)>);

impl Drop for Unanswered {
    fn drop(&mut self) {
        if let Some((calls, name)) = self.0.take() {
            calls.cancelled.fetch_add(1, Ordering::Relaxed);
            note("service", format!("the call for {name} was cancelled"));
        }
    }
}

/// Starts a slow service on loopback, for which `bob` is taken, and gives its URL.
async fn start_service(calls: Arc<Calls>) -> Result<String, BoxError> {
    async fn is_free(
        State(calls): State<Arc<Calls>>,
        Json(request): Json<serde_json::Value>,
    ) -> Json<serde_json::Value> {
        let name = &request["values"][0];
        calls.made.fetch_add(1, Ordering::Relaxed);
        note("service", format!("is asked about {name}"));
        let mut unanswered = Unanswered(Some((calls, name.to_string())));
        sleep(SERVICE_DELAY).await;
        unanswered.0 = None;
        note("service", format!("says that {name} is {}", if name == "bob" { "taken" } else { "free" }));
        Json(json!({ "valid": name != "bob" }))
    }
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}/free", listener.local_addr()?);
    tokio::spawn(axum::serve(listener, Router::new().route("/free", post(is_free)).with_state(calls)).into_future());
    Ok(url)
}

//! A slow check, debounced, with its status as a stream: `cargo run --example quickstart`.

use std::time::Duration;

use futures::StreamExt;
use mannerly::prelude::*;

async fn is_free(name: String) -> std::io::Result<bool> {
    tokio::time::sleep(Duration::from_millis(50)).await; // a database, say
    Ok(name != "admin")
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let free = predicate_async("free", is_free).debounce(Duration::from_millis(300));
    let form = Form::builder()
        .field("username", Field::string().required().check(length_at_least(3).and(free)))
        .field("company", Field::boolean())
        .field("vat", Field::string().required())
        .conditions([when(is("company", checked())).show(["vat"])])
        .build()?;

    let instance = form.instantiate(Model::new())?;
    let mut username = instance.status("username")?;
    assert_eq!(username.next().await, Some(Status::Invalid));

    instance.set("username", "admin")?; // superseded within its debounce: no call
    instance.set("username", " alice ")?;
    assert_eq!(username.next().await, Some(Status::Pending));
    assert_eq!(username.next().await, Some(Status::Valid));

    println!("{}", instance.submit().await?.value()); // {"username":"alice"}
    Ok(())
}

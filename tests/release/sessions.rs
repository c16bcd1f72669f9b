//! The sessions that drafts come from. `write.rs` compiles this against the release, so it uses only that API.

use std::collections::BTreeMap;

use mannerly::definition::Loader;
use mannerly::prelude::*;
use mannerly::protocol::Connection;
use mannerly::{Codec, Draft, Normalizer, Setup};
use serde::Deserialize;
use serde_json::{Value as Json, json};

/// The tenant that the draft in Redis belongs to.
pub(crate) const SCOPE: &str = "acme";

/// What the host gave, and what a person then did.
#[derive(Deserialize)]
pub(crate) struct Session {
    host: Json,
    locale: Option<String>,
    converters: Option<String>,
    pub(crate) requests: Vec<Json>,
}

pub(crate) fn sessions() -> BTreeMap<String, Session> {
    serde_json::from_str(include_str!("drafts/sessions.json")).unwrap()
}

pub(crate) fn form() -> Form {
    let loader = Loader::new()
        .normalizer("shout", Normalizer::uppercase())
        .predicate("not_reserved", predicate("not_reserved", |title: String| title != "ADMIN"))
        .codec("switch", Codec::table([("ON", true), ("OFF", false)]))
        .lookup("slug", lookup("slug", |title: String| title.to_lowercase()))
        .lookup("depots", lookup("depots", |country: String| [format!("{country}-1"), format!("{country}-2")]));
    loader.load("tests/release/drafts/trip.yaml").unwrap().build().unwrap()
}

impl Session {
    pub(crate) fn setup(&self) -> Setup {
        let locale = self.locale.as_deref().unwrap_or("en").parse().unwrap();
        Setup::new(self.host.clone()).locale(locale).converters(self.converters.as_deref().unwrap_or("json"))
    }

    /// The protocol's `state` once `draft` is open: for the same client, and for one that converts nothing.
    pub(crate) async fn resumed(&self, draft: &str) -> Json {
        let mut states = json!({});
        for (client, setup) in [("same", self.setup()), ("plain", Setup::new(self.host.clone()))] {
            let mut connection = Connection::new(form(), setup.draft(Draft::from_json(draft).unwrap()));
            states[client] = converse(&mut connection, &[]).await;
        }
        states
    }
}

/// Opens the connection, sends the requests, and gives the state that it settles in.
pub(crate) async fn converse(connection: &mut Connection, requests: &[Json]) -> Json {
    let mut requests = [&[json!({ "op": "open" })], requests, &[json!({ "op": "settle" })]].concat();
    for (index, request) in requests.iter_mut().enumerate() {
        request["id"] = json!(index + 1);
        connection.receive(&request.to_string()).await;
    }
    loop {
        let message: Json = serde_json::from_str(&connection.next().await).unwrap();
        assert_ne!(message["type"], "error", "{message}");
        if message["id"] == requests.len() {
            return message;
        }
    }
}

use mannerly::protocol::Connection;
use serde_json::{Value as Json, json};

/// The far end of a connection.
pub(crate) struct Client {
    pub(crate) connection: Connection,
    /// The answer to `open`.
    pub(crate) state: Json,
    last_id: u64,
}

impl Client {
    pub(crate) async fn open(connection: Connection, mut open: Json) -> Self {
        let mut client = Self { connection, state: Json::Null, last_id: 0 };
        open["op"] = "open".into();
        client.state = client.ask(open).await;
        client
    }

    pub(crate) fn token(&self) -> String {
        self.state["draft"].as_str().unwrap().into()
    }

    pub(crate) async fn send(&mut self, mut request: Json) {
        self.last_id += 1;
        request["id"] = self.last_id.into();
        self.connection.receive(&request.to_string()).await;
    }

    pub(crate) async fn ask(&mut self, request: Json) -> Json {
        self.send(request).await;
        let id = self.last_id;
        self.until(|message| message["id"] == id).await
    }

    /// Gives the update that acknowledges it.
    pub(crate) async fn set(&mut self, path: &str, value: &str) -> Json {
        self.send(json!({ "op": "set", "path": path, "value": value })).await;
        let id = self.last_id;
        self.until(|message| message["ack"] == id).await
    }

    pub(crate) async fn saved(&mut self) {
        self.until(|message| message["form"]["saved"] == true).await;
    }

    async fn until(&mut self, is_wanted: impl Fn(&Json) -> bool) -> Json {
        loop {
            let text = tokio::time::timeout(super::PATIENCE, self.connection.next()).await.expect("no message came");
            let message = serde_json::from_str(&text).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }
}

use std::net::SocketAddr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use futures::{SinkExt, StreamExt};
use mannerly::prelude::*;
use mannerly::web::{Accepted, LiveForm};
use serde_json::{Value as Json, json};
use tokio::net::{TcpListener, TcpStream};
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::{Error, Message};
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

pub(crate) type Headers<'a> = &'a [(&'static str, &'a str)];

/// How long a test waits for what must happen.
pub(crate) async fn soon<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(60), future).await.expect("it never happened")
}

pub(crate) fn form() -> Form {
    let guest = Field::object([("id", Field::integer().readonly()), ("name", Field::string())]);
    let form = Form::builder().field("name", Field::string().required()).field("password", Field::password());
    form.field("plan", Field::string().readonly()).field("guests", Field::list(guest)).build().unwrap()
}

#[derive(Clone, Default)]
pub(crate) struct Received(Arc<Mutex<Vec<Json>>>);

impl Received {
    /// A form whose handler notes each submission here.
    pub(crate) fn from(&self, form: Form) -> LiveForm {
        let received = self.0.clone();
        LiveForm::new(form, move |valid, ()| {
            received.lock().unwrap().push(json!(valid.value()));
            async { Ok(Accepted::new()) }
        })
    }

    pub(crate) fn all(&self) -> Vec<Json> {
        self.0.lock().unwrap().clone()
    }
}

pub(crate) fn live(form: Form) -> LiveForm {
    Received::default().from(form)
}

pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    prefix: &'static str,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) headers: reqwest::header::HeaderMap,
    pub(crate) text: String,
}

impl Server {
    pub(crate) async fn of(live: LiveForm) -> Self {
        Self::start(Router::new().nest("/form", live.into_router()), "/form").await
    }

    /// Requests go to `prefix` and what follows it.
    pub(crate) async fn start(app: Router, prefix: &'static str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        tokio::spawn(axum::serve(listener, app).into_future());
        Self { address, prefix }
    }

    pub(crate) async fn get(&self, rest: &str, headers: Headers<'_>) -> Reply {
        send(client().get(format!("http://{}{}{rest}", self.address, self.prefix)), headers).await
    }

    pub(crate) async fn post(&self, controls: &[(&str, &str)], headers: Headers<'_>) -> Reply {
        send(client().post(format!("http://{}{}", self.address, self.prefix)).form(controls), headers).await
    }

    pub(crate) async fn post_body(&self, rest: &str, body: impl Into<reqwest::Body>, headers: Headers<'_>) -> Reply {
        send(client().post(format!("http://{}{}{rest}", self.address, self.prefix)).body(body), headers).await
    }

    /// The socket, or the status that refused it.
    pub(crate) async fn dial(&self, headers: Headers<'_>) -> Result<Socket, u16> {
        let mut request = format!("ws://{}{}/ws", self.address, self.prefix).into_client_request().unwrap();
        for (name, value) in headers {
            request.headers_mut().insert(*name, value.parse().unwrap());
        }
        match soon(tokio_tungstenite::connect_async(request)).await {
            Ok((stream, _)) => Ok(Socket { stream, id: 0 }),
            Err(Error::Http(response)) => Err(response.status().as_u16()),
            Err(other) => panic!("{other}"),
        }
    }

    pub(crate) async fn open(&self) -> Socket {
        let mut socket = self.dial(&[]).await.unwrap();
        assert_eq!(socket.ask(json!({ "op": "open" })).await["type"], "state");
        socket
    }

    /// Waits until a socket is let in again.
    pub(crate) async fn frees_a_seat(&self) {
        soon(async {
            while self.dial(&[]).await.is_err() {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
        })
        .await;
    }
}

fn client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().redirect(reqwest::redirect::Policy::none()).build().unwrap()
}

async fn send(request: reqwest::RequestBuilder, headers: Headers<'_>) -> Reply {
    let headers = headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()));
    let response = soon(request.headers(headers.collect()).send()).await.unwrap();
    let (status, headers) = (response.status().as_u16(), response.headers().clone());
    Reply { status, headers, text: response.text().await.unwrap() }
}

pub(crate) struct Socket {
    pub(crate) stream: WebSocketStream<MaybeTlsStream<TcpStream>>,
    id: u64,
}

impl Socket {
    pub(crate) async fn send(&mut self, mut request: Json) {
        self.id += 1;
        request["id"] = self.id.into();
        self.stream.send(Message::text(request.to_string())).await.unwrap();
    }

    pub(crate) async fn set(&mut self, path: &str, value: &str) {
        self.send(json!({ "op": "set", "path": path, "value": value })).await;
    }

    pub(crate) async fn ask(&mut self, request: Json) -> Json {
        self.send(request).await;
        self.answer().await
    }

    /// The next message that is not an update.
    pub(crate) async fn answer(&mut self) -> Json {
        loop {
            if let Message::Text(text) = soon(self.stream.next()).await.unwrap().unwrap() {
                let message: Json = serde_json::from_str(&text).unwrap();
                if message["type"] != "update" {
                    return message;
                }
            }
        }
    }

    pub(crate) async fn close_code(&mut self) -> u16 {
        loop {
            if let Message::Close(frame) = soon(self.stream.next()).await.unwrap().unwrap() {
                return frame.unwrap().code.into();
            }
        }
    }
}

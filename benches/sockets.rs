//! Open WebSockets on F(30), beside a bare axum echo server. Each server is a process of its own with one thread,
//! measured through Linux's `/proc`. It needs a limit of more than 10,000 open files.

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract::WebSocketUpgrade;
use axum::routing::get;
use axum::serve::ListenerExt;
use futures::future::join_all;
use futures::{SinkExt, StreamExt};
use mannerly::Setup;
use mannerly::web::{Accepted, Guards, LiveForm};
use tokio::net::{TcpListener, TcpStream};
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::WebSocketConfig;
use tokio_tungstenite::{MaybeTlsStream, WebSocketStream};

const FIELDS: usize = 30;
const SOCKETS: usize = 10_000;
const TYPISTS: usize = 100;
const ROUNDS: usize = 50;
const ROUND: Duration = Duration::from_millis(100);
/// As mannerly sets it, so that the echo server is not held back by a buffer of 128 KiB.
const READ_BUFFER: usize = 1024;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    match std::env::var("SERVE_AS") {
        Ok(role) => serve(&role).await,
        Err(_) => measure().await,
    }
}

async fn serve(role: &str) {
    let echo = |upgrade: WebSocketUpgrade| async {
        upgrade.read_buffer_size(READ_BUFFER).write_buffer_size(0).on_upgrade(|mut socket| async move {
            while let Some(Ok(message)) = socket.recv().await
                && socket.send(message).await.is_ok()
            {}
        })
    };
    let mut guards = Guards::default();
    // A hundred sockets stand in for a crowd here, so each is far past the rate that one person is allowed.
    (guards.messages_per_second, guards.ping_interval) = (u32::MAX, Duration::from_secs(3600));
    let form = LiveForm::new(common::form(FIELDS), |_, ()| async { Ok(Accepted::new()) }).guards(guards);
    let form = form.setup(|()| async { Ok::<_, ()>(Setup::new(common::model(FIELDS))) });
    let app = if role == "echo" { Router::new().route("/ws", get(echo)) } else { form.into_router() };
    let tasks = || async { tokio::runtime::Handle::current().metrics().num_alive_tasks().to_string() };
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    println!("{}", listener.local_addr().unwrap());
    axum::serve(listener.tap_io(|stream| stream.set_nodelay(true).unwrap()), app.route("/tasks", get(tasks)))
        .await
        .unwrap();
}

async fn measure() {
    let servers = ["form", "echo"].map(Server::start);
    let mut resident = Vec::new();
    for server in &servers {
        drop(server.connect(TYPISTS).await);
        let before = server.resident_bytes();
        let sockets = server.connect(SOCKETS).await;
        resident.push((server.resident_bytes() - before) / SOCKETS as f64 / 1000.0);
        drop(sockets);
        server.wait_until_idle().await;
    }
    println!("sockets: {SOCKETS} open  {:.1} KB resident each, echo {:.1} KB", resident[0], resident[1]);

    let (form, mut after_each) = (&servers[0], Vec::new());
    for _ in 0..3 {
        drop(form.connect(SOCKETS).await);
        form.wait_until_idle().await;
        after_each.push(format!("{:.1}", form.resident_bytes() / 1e6));
    }
    println!("sockets: {SOCKETS} opened and closed, three times  no task left, resident {} MB", after_each.join(", "));

    let mut crowds = [servers[0].connect(TYPISTS).await, servers[1].connect(TYPISTS).await];
    let mut best = [(0.0, f64::INFINITY); 2];
    for _ in 0..ROUNDS {
        for ((server, crowd), (rate, cost)) in servers.iter().zip(&mut crowds).zip(&mut best) {
            let (started, busy) = (Instant::now(), server.busy_nanoseconds());
            let trips: u64 =
                join_all(crowd.iter_mut().map(|typist| typist.type_until(started + ROUND))).await.iter().sum();
            *rate = f64::max(*rate, trips as f64 / started.elapsed().as_secs_f64());
            *cost = f64::min(*cost, (server.busy_nanoseconds() - busy) / trips as f64 / 1000.0);
        }
    }
    let [(rate, cost), (echo_rate, echo_cost)] = best;
    println!(
        "sockets: round trips  {rate:.0} a second, echo {echo_rate:.0}  {:.0}% of the echo's rate",
        100.0 * rate / echo_rate
    );
    println!("sockets: the server's processor time for one  {cost:.1} µs, echo {echo_cost:.1} µs");
}

struct Server {
    process: Child,
    address: String,
    is_echo: bool,
}

impl Server {
    fn start(role: &str) -> Self {
        let program = std::env::current_exe().unwrap();
        let mut process = Command::new(program).env("SERVE_AS", role).stdout(Stdio::piped()).spawn().unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, address, is_echo: role == "echo" }
    }

    async fn connect(&self, count: usize) -> Vec<Typist> {
        let mut typists = Vec::new();
        for _ in 0..count {
            let config = WebSocketConfig::default().read_buffer_size(READ_BUFFER);
            let connecting =
                tokio_tungstenite::connect_async_with_config(format!("ws://{}/ws", self.address), Some(config), true);
            let (socket, _) = connecting.await.expect("a socket; is `ulimit -n` above 10,000?");
            let mut typist = Typist { socket, id: 0, is_echoed: self.is_echo };
            typist.ask(r#""op":"open""#, r#""f29":{"status":"valid""#).await;
            typists.push(typist);
        }
        typists
    }

    async fn wait_until_idle(&self) {
        let started = Instant::now();
        let client = reqwest::Client::builder().no_proxy().build().unwrap();
        // The one task is that of this request.
        while client.get(format!("http://{}/tasks", self.address)).send().await.unwrap().text().await.unwrap() != "1" {
            assert!(started.elapsed() < Duration::from_secs(60), "tasks were left behind");
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }

    fn resident_bytes(&self) -> f64 {
        self.figure("status", "VmRSS:") * 1024.0
    }

    fn busy_nanoseconds(&self) -> f64 {
        self.figure("schedstat", "")
    }

    fn figure(&self, file: &str, label: &str) -> f64 {
        let text = std::fs::read_to_string(format!("/proc/{}/{file}", self.process.id())).unwrap();
        text.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok()).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

struct Typist {
    socket: WebSocketStream<MaybeTlsStream<TcpStream>>,
    id: usize,
    is_echoed: bool,
}

impl Typist {
    /// Sets a field to `BAD!`, then back, then moves on by 7. Gives the number of round trips.
    async fn type_until(&mut self, end: Instant) -> u64 {
        let mut trips = 0;
        while Instant::now() < end {
            let field = self.id / 2 * 7 % FIELDS;
            for (value, status) in [("BAD!".to_owned(), "invalid"), (common::initial_value(field), "valid")] {
                self.ask(
                    &format!(r#""op":"set","path":"f{field}","value":"{value}""#),
                    &format!(r#""f{field}":{{"status":"{status}""#),
                )
                .await;
                trips += 1;
            }
        }
        trips
    }

    async fn ask(&mut self, request: &str, expected: &str) {
        self.id += 1;
        self.socket.send(Message::text(format!(r#"{{"id":{},{request}}}"#, self.id))).await.unwrap();
        let answer = self.socket.next().await.unwrap().unwrap().into_text().unwrap();
        assert!(answer.contains(if self.is_echoed { request } else { expected }), "{answer}");
    }
}

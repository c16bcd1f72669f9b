//! An HTTP service on loopback that records its calls and answers with whatever bytes a test gives it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// How many calls came before it.
    pub(crate) number: usize,
    /// How many connections were opened before its own.
    pub(crate) connection: usize,
    /// The method and the target, as in `GET /users/ada`.
    pub(crate) request: String,
    pub(crate) headers: Vec<String>,
    pub(crate) body: String,
}

#[derive(Default)]
struct Log {
    calls: Vec<Call>,
    closed: usize,
}

#[derive(Clone)]
pub(crate) struct Service {
    pub(crate) url: String,
    log: Arc<(Mutex<Log>, Condvar)>,
}

type Script = dyn Fn(&Call, &Service) -> String + Send + Sync;

/// In place of an answer, closes the connection.
pub(crate) const HANG_UP: &str = "hang up";
/// In place of an answer, leaves the caller waiting.
pub(crate) const SILENCE: &str = "";

/// A whole answer. Headers may follow the status, each after `\r\n`.
pub(crate) fn answer(status: &str, body: &str) -> String {
    format!("HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
}

pub(crate) fn verdict(is_valid: bool) -> String {
    answer("200 OK", &format!(r#"{{"valid": {is_valid}}}"#))
}

impl Service {
    pub(crate) fn start(script: impl Fn(&Call, &Self) -> String + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let service = Self { url: format!("http://{}", listener.local_addr().unwrap()), log: Arc::default() };
        let (serving, script) = (service.clone(), Arc::new(script));
        thread::spawn(move || {
            for (connection, stream) in listener.incoming().flatten().enumerate() {
                let (service, script) = (serving.clone(), script.clone());
                thread::spawn(move || {
                    service.serve(connection, &stream, &*script);
                    service.record(|log| log.closed += 1);
                });
            }
        });
        service
    }

    /// Gives these answers in turn, and the last from then on.
    pub(crate) fn answering(answers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let answers: Vec<String> = answers.into_iter().map(Into::into).collect();
        Self::start(move |call, _| answers[call.number.min(answers.len() - 1)].clone())
    }

    pub(crate) fn calls(&self) -> Vec<Call> {
        self.log.0.lock().unwrap().calls.clone()
    }

    /// Blocks until so many calls have come and so many connections have closed.
    pub(crate) fn wait_for(&self, calls: usize, closed: usize) {
        let (log, changed) = &*self.log;
        let is_short = |log: &mut Log| log.calls.len() < calls || log.closed < closed;
        let timed_out = changed.wait_timeout_while(log.lock().unwrap(), Duration::from_secs(60), is_short).unwrap().1;
        assert!(!timed_out.timed_out(), "no {calls} calls and {closed} closed connections");
    }

    fn record<T>(&self, change: impl FnOnce(&mut Log) -> T) -> T {
        let result = change(&mut self.log.0.lock().unwrap());
        self.log.1.notify_all();
        result
    }

    fn serve(&self, connection: usize, mut stream: &TcpStream, script: &Script) -> Option<()> {
        let mut reader = BufReader::new(stream);
        loop {
            // A TLS handshake is no request.
            reader.fill_buf().ok()?.first().filter(|first| first.is_ascii_uppercase())?;
            let mut head = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
            let request = head.next()?.strip_suffix(" HTTP/1.1")?.to_owned();
            let headers: Vec<String> = head.collect();
            let length = headers.iter().find_map(|header| header.strip_prefix("content-length: ")?.parse().ok());
            let mut body = String::new();
            reader.by_ref().take(length.unwrap_or(0)).read_to_string(&mut body).ok()?;
            let call = self.record(|log| {
                let call = Call { number: log.calls.len(), connection, request, headers, body };
                log.calls.push(call.clone());
                call
            });
            let answer = Some(script(&call, self)).filter(|answer| answer != HANG_UP)?;
            stream.write_all(answer.as_bytes()).ok()?;
        }
    }
}

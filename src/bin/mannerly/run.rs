//! `mannerly run`: one instance, which speaks the protocol on standard input and output.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use clap::Args;
use mannerly::protocol::Connection;
use mannerly::{Model, Setup};
use tokio::sync::mpsc;

use crate::clock::Clock;
use crate::exit::{Ended, Exit};
use crate::files::{load_form, load_model};

const LINES_AHEAD: usize = 16;
const BYTE_ORDER_MARK: char = '\u{FEFF}';

const EXAMPLE: &str = r#"Each line is one JSON message, for example:
  {"id": 1, "op": "open"}
  {"id": 2, "op": "set", "path": "username", "value": "ada"}
  {"id": 3, "op": "submit"}

At the end of input it answers what is outstanding and exits 0."#;

/// Run one live instance of a form over standard input and output
#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub(crate) struct Arguments {
    /// The definition, in JSON or YAML
    form: PathBuf,
    /// The host's values, in JSON or YAML; they may set readonly fields
    #[arg(long, value_name = "FILE")]
    initial: Option<PathBuf>,
    #[command(flatten)]
    clock: Clock,
}

enum Line {
    Request(String),
    TooLong,
    NotText,
}

pub(crate) async fn run(arguments: Arguments) -> Ended {
    let form = load_form(&arguments.form)?;
    let mut initial = Model::new();
    if let Some(file) = &arguments.initial {
        initial = load_model(file, form.limits())?;
        let trial = form.check(initial.get("").clone()).now();
        if let Some(refusal) = trial.as_ref().err().and_then(|report| report.refusal()) {
            return Err(format!("{}: {refusal}", file.display()).into());
        }
    }
    let mut lines = lines(form.limits().message_bytes);
    let mut connection = Connection::new(form, Setup::new(initial).clock(arguments.clock.reader())).explain(true);
    let ended = converse(&mut connection, &mut lines).await;
    connection.close().await;
    ended
}

async fn converse(connection: &mut Connection, lines: &mut mpsc::Receiver<io::Result<Line>>) -> Ended {
    let mut has_input = true;
    while has_input || !connection.is_idle() {
        let line = tokio::select! {
            biased;
            message = connection.next() => match io::stdout().write_all((message + "\n").as_bytes()) {
                Ok(()) => continue,
                failed => return Exit::Success.after(failed),
            },
            line = lines.recv(), if has_input => line,
        };
        match line.transpose().map_err(|error| format!("cannot read standard input: {error}"))? {
            Some(Line::Request(request)) if request.trim().is_empty() => {}
            Some(Line::Request(request)) => connection.receive(&request).await,
            Some(Line::TooLong) => connection.receive_too_long(),
            Some(Line::NotText) => connection.receive_not_text(),
            None => has_input = false,
        }
    }
    Ok(Exit::Success)
}

/// The thread is not tokio's, so that waiting for standard input never holds up the exit.
fn lines(most_bytes: usize) -> mpsc::Receiver<io::Result<Line>> {
    let (sender, receiver) = mpsc::channel(LINES_AHEAD);
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        let mut lines = std::iter::from_fn(|| read_line(&mut input, most_bytes).transpose());
        lines.try_for_each(|line| sender.blocking_send(line).ok())
    });
    receiver
}

/// Passes over the rest of a line that is too long, without keeping it.
fn read_line(input: &mut impl BufRead, most_bytes: usize) -> io::Result<Option<Line>> {
    let mut bytes = Vec::new();
    if input.by_ref().take(most_bytes as u64 + "\r\n".len() as u64).read_until(b'\n', &mut bytes)? == 0 {
        return Ok(None);
    }
    let is_whole = bytes.pop_if(|last| *last == b'\n').is_some();
    bytes.pop_if(|last| *last == b'\r');
    if bytes.len() > most_bytes {
        if !is_whole {
            input.skip_until(b'\n')?;
        }
        return Ok(Some(Line::TooLong));
    }
    let request = str::from_utf8(&bytes).map(|text| text.trim_start_matches(BYTE_ORDER_MARK).to_owned());
    Ok(Some(request.map_or(Line::NotText, Line::Request)))
}

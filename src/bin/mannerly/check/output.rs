//! What `check` prints: results on standard output, and what kept it from checking on standard error.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget};
use mannerly::{Report, Status};
use serde_json::json;

use super::Checked;
use crate::exit::{Exit, complain, printable};

const BUFFER_BYTES: usize = 64 << 10;
/// A shorter run shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Output {
    is_json: bool,
    buffer: Vec<u8>,
    progress: ProgressBar,
    /// How many records have come to each end.
    counts: BTreeMap<Exit, usize>,
    is_bar_due: bool,
}

impl Output {
    pub(super) fn new(is_json: bool, progress: ProgressBar) -> Self {
        Self { is_json, buffer: Vec::new(), progress, counts: BTreeMap::new(), is_bar_due: true }
    }

    pub(super) fn exit(&self) -> Exit {
        self.counts.keys().copied().max().unwrap_or(Exit::Success)
    }

    pub(super) fn definition_alone(&mut self, file: &Path) -> io::Result<()> {
        if !self.is_json {
            writeln!(self.buffer, "{}: the definition is valid", file.display())?;
        }
        self.flush()
    }

    pub(super) fn record(&mut self, checked: &Checked) -> io::Result<()> {
        let place = fmt::from_fn(|f| match checked.line {
            Some(line) => write!(f, "{}, line {line}", printable(&checked.file)),
            None => f.write_str(&printable(&checked.file)),
        });
        let exit = match &checked.content {
            Ok(Ok(_)) => Exit::Success,
            Ok(Err(report)) if report.refusal().is_none() && report.status() == Status::Invalid => Exit::Invalid,
            Ok(Err(report)) if report.refusal().is_none() => Exit::Unchecked,
            _ => Exit::Refused,
        };
        *self.counts.entry(exit).or_default() += 1;
        match &checked.content {
            Ok(Ok(valid)) if self.is_json => self.json(valid)?,
            Ok(Ok(valid)) if valid.warnings().is_empty() => {}
            Ok(Ok(valid)) => self.text(&place, exit, &valid.display_warnings())?,
            Ok(Err(report)) => self.report(&place, exit, report)?,
            Err(refusal) => self.unreadable(refusal)?,
        }
        if self.is_bar_due && self.progress.elapsed() > PATIENCE {
            self.is_bar_due = false;
            // This target draws only on a terminal.
            self.progress.set_draw_target(ProgressDrawTarget::stderr());
        }
        if self.buffer.len() > BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        if self.buffer.is_empty() {
            return Ok(());
        }
        self.progress.suspend(|| io::stdout().write_all(&self.buffer))?;
        self.buffer.clear();
        Ok(())
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        if self.counts.is_empty() {
            return self.complain("there are no records");
        }
        if !self.is_json {
            let counts: Vec<_> = self.counts.iter().map(|(exit, count)| format!("{count} {}", word(*exit))).collect();
            writeln!(self.buffer, "{}", counts.join(", "))?;
        }
        self.flush()
    }

    fn report(&mut self, place: &dyn fmt::Display, exit: Exit, report: &Report) -> io::Result<()> {
        if self.is_json {
            self.json(report)?;
        } else if report.refusal().is_none() {
            self.text(place, exit, report)?;
        }
        if let Some(refusal) = report.refusal() {
            self.complain(format_args!("{place}: {refusal}"))?;
        }
        report.failures().iter().try_for_each(|(path, cause)| match path.is_root() {
            true => self.complain(format_args!("{place}: {cause}")),
            false => self.complain(format_args!("{place}: {path}: {cause}")),
        })
    }

    /// It still has its line of JSON, so that the lines keep matching the records.
    fn unreadable(&mut self, refusal: &str) -> io::Result<()> {
        if self.is_json {
            let issue =
                json!({ "path": "", "code": "unreadable", "message": refusal, "params": {}, "severity": "error" });
            self.json(&json!({ "status": Status::Invalid, "issues": [issue], "changes": [] }))?;
        }
        self.complain(refusal)
    }

    fn json(&mut self, line: &impl serde::Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.buffer, line)?;
        writeln!(self.buffer)
    }

    fn text(&mut self, place: &dyn fmt::Display, exit: Exit, issues: &dyn fmt::Display) -> io::Result<()> {
        writeln!(self.buffer, "{place}: {}\n{issues}\n", word(exit))
    }

    /// After what came before it, in case both streams go to one place.
    fn complain(&mut self, message: impl fmt::Display) -> io::Result<()> {
        self.flush()?;
        self.progress.suspend(|| complain(message));
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        self.progress.finish_and_clear();
    }
}

fn word(exit: Exit) -> &'static str {
    match exit {
        Exit::Success => "valid",
        Exit::Invalid => "invalid",
        Exit::Unchecked => "could not be checked",
        Exit::Refused => "unreadable",
    }
}

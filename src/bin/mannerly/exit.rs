//! How a command ends, and what it tells people on the way.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

use mannerly::BoxError;

/// Where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Success,
    Unchecked,
    Invalid,
    Refused,
}

/// An error is printed, and exits as [`Exit::Refused`].
pub(crate) type Ended = Result<Exit, BoxError>;

impl Exit {
    /// Ends as `self` if all was written, or if the reader has gone, as `head` does.
    pub(crate) fn after(self, written: io::Result<()>) -> Ended {
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write to standard output: {error}").into())
            }
            _ => Ok(self),
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(match exit {
            Exit::Success => 0,
            Exit::Invalid => 1,
            Exit::Refused => 2,
            Exit::Unchecked => 3,
        })
    }
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn complain(message: impl fmt::Display) {
    let line = format!("mannerly: {}\n", printable(&message.to_string()));
    drop(io::stderr().write_all(line.as_bytes()));
}

/// Spells out control characters, so that a file's text cannot steer the terminal.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() && letter != '\n' { shown.extend(letter.escape_default()) } else { shown.push(letter) }
    }
    shown
}

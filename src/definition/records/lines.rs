//! Lines of a bounded length, with any line ends.

use std::io::{self, BufRead, ErrorKind};

use crate::Error;
use crate::definition::source::{self, Position, SourceError};

/// Gives each line with its number. One that is too long or not UTF-8 is an error, and the next ones follow.
pub(super) struct Lines<R> {
    /// None after the end, or after a failure to read.
    reader: Option<R>,
    most_bytes: usize,
    number: usize,
    is_after_return: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(reader: R, most_bytes: usize) -> Self {
        Self { reader: Some(reader), most_bytes, number: 0, is_after_return: false }
    }

    /// The next line, cut off one byte past the limit.
    fn read(&mut self, mut reader: R) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        loop {
            let buffer = match reader.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok([]) => return Ok(line),
                filled => filled?,
            };
            if std::mem::take(&mut self.is_after_return) && buffer[0] == b'\n' {
                reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..length.min(self.most_bytes.saturating_add(1) - line.len())]);
            self.is_after_return = buffer.get(length) == Some(&b'\r');
            reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                self.reader = Some(reader);
                return Ok(line);
            }
        }
    }

    fn text(&self, line: Vec<u8>) -> Result<String, SourceError> {
        let at = |column| Position { line: self.number, column };
        if line.len() > self.most_bytes {
            return Err(at(1).refuse(Error::limit("the line", self.most_bytes, "bytes")));
        }
        String::from_utf8(line).map_err(|error| {
            let before = error.as_bytes().utf8_chunks().next().map_or(0, |chunk| chunk.valid().chars().count());
            at(before + 1).refuse(source::unknown_encoding())
        })
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = Result<(usize, String), SourceError>;

    fn next(&mut self) -> Option<Self::Item> {
        let reader = self.reader.take()?;
        self.number += 1;
        let line = self.read(reader).map_err(source::unreadable);
        Some(line.and_then(|line| Ok((self.number, self.text(line)?))))
    }
}

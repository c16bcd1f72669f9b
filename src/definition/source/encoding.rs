//! From a file's bytes to UTF-8, with no byte guessed at or replaced.

use std::io::{self, ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::{Position, SourceError, SourceLimits};
use crate::Error;

const CHUNK_BYTES: usize = 8 * 1024;
/// Enough to tell the encodings apart.
const HEAD_BYTES: u64 = 4;

/// Gives UTF-8 or UTF-16 as UTF-8, without a byte-order mark and with every line end as `\n`.
///
/// At a byte of another encoding, once all before it was read, it fails with an [`ErrorKind::InvalidData`] that holds
/// a [`SourceError`].
pub(crate) fn decode(reader: impl Read) -> impl Read {
    Decoding {
        reader,
        decoder: None,
        ready: io::Cursor::default(),
        position: Position::START,
        is_after_return: false,
        end: None,
    }
}

/// Decodes all of `reader`, and stops as soon as the text is past the size limit.
pub(crate) fn read_text(reader: impl Read, limits: SourceLimits) -> Result<String, SourceError> {
    let mut bytes = Vec::new();
    decode(reader).take((limits.bytes as u64).saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    limits.check_size(bytes.len())?;
    String::from_utf8(bytes).map_err(|error| Error::bad_request(error).into())
}

/// The first bytes, which tell the encoding.
pub(crate) fn read_head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

pub(crate) fn is_utf8(head: &[u8]) -> bool {
    decoder_for(head).is_some_and(|decoder| decoder.encoding() == UTF_8)
}

/// The refusal that [`decode`] has put in the error, or else the system's own.
pub(crate) fn unreadable(error: io::Error) -> SourceError {
    error.downcast().unwrap_or_else(|other| Error::bad_request(other).into())
}

pub(crate) fn unknown_encoding() -> Error {
    Error::bad_request("this is neither UTF-8 nor UTF-16 text; save the file as UTF-8")
}

struct Decoding<R> {
    reader: R,
    /// Chosen by the first bytes.
    decoder: Option<Decoder>,
    ready: io::Cursor<Vec<u8>>,
    /// Of the next character to decode.
    position: Position,
    is_after_return: bool,
    /// What comes once `ready` is used up, if not more text.
    end: Option<Result<(), SourceError>>,
}

impl<R: Read> Read for Decoding<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.ready.read(buffer)?;
            match &self.end {
                _ if length > 0 || buffer.is_empty() => return Ok(length),
                Some(Ok(())) => return Ok(0),
                Some(Err(refusal)) => return Err(io::Error::new(ErrorKind::InvalidData, refusal.clone())),
                None => self.refill()?,
            }
        }
    }
}

impl<R: Read> Decoding<R> {
    fn refill(&mut self) -> io::Result<()> {
        let mut bytes = Vec::new();
        let decoder = if let Some(decoder) = &mut self.decoder {
            bytes.resize(CHUNK_BYTES, 0);
            let length = self.reader.read(&mut bytes)?;
            bytes.truncate(length);
            decoder
        } else {
            bytes = read_head(&mut self.reader)?;
            let Some(decoder) = decoder_for(&bytes) else {
                self.end = Some(Err(Error::bad_request("the file is in UTF-32; save it as UTF-8").into()));
                return Ok(());
            };
            self.decoder.insert(decoder)
        };
        // A byte becomes at most three, and the decoder holds back at most one character.
        let mut text = String::with_capacity(3 * (bytes.len() + 8));
        let (result, _) = decoder.decode_to_string_without_replacement(&bytes, &mut text, bytes.is_empty());
        // No JSON or YAML has a NUL, but binary files and wider encodings do.
        let (text, has_nul) = text.split_once('\0').map_or((&*text, false), |(before, _)| (before, true));
        self.ready = io::Cursor::new(self.with_line_feeds(text).into_bytes());
        if has_nul || result != DecoderResult::InputEmpty {
            self.end = Some(Err(self.position.refuse(unknown_encoding())));
        } else if bytes.is_empty() {
            self.end = Some(Ok(()));
        }
        Ok(())
    }

    fn with_line_feeds(&mut self, text: &str) -> String {
        let mut lines = String::with_capacity(text.len());
        for letter in text.chars() {
            match (std::mem::replace(&mut self.is_after_return, letter == '\r'), letter) {
                (true, '\n') => {}
                (_, '\r' | '\n') => {
                    lines.push('\n');
                    self.position = Position { line: self.position.line + 1, column: 1 };
                }
                _ => {
                    lines.push(letter);
                    self.position.column += 1;
                }
            }
        }
        lines
    }
}

/// None for UTF-32. With no byte-order mark, the zero bytes of a first ASCII character tell, as YAML specifies.
fn decoder_for(head: &[u8]) -> Option<Decoder> {
    let encoding = match head {
        [0, 0, _, _] | [_, 0, 0, 0] | [0xFF, 0xFE, 0, 0] => return None,
        [0xFE, 0xFF, ..] | [0, _, ..] => UTF_16BE,
        [0xFF, 0xFE, ..] | [_, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    Some(encoding.new_decoder_with_bom_removal())
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMITS: SourceLimits = SourceLimits { bytes: 100_000, depth: 8 };

    /// Gives a byte at a time, so that every character and line end is cut in two.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.by_ref().take(1).read(buffer)
        }
    }

    fn read(bytes: &[u8]) -> Result<String, String> {
        let text = read_text(bytes, LIMITS);
        assert_eq!(text, read_text(Trickle(bytes), LIMITS));
        text.map_err(|error| error.to_string())
    }

    #[test]
    fn reads_each_encoding_with_any_line_ends() {
        for mark in ["", "\u{FEFF}"] {
            for times in [0, 1, 900] {
                let text = mark.to_owned() + &"a: é\r\nb: 🚀\r\rc: 日本\n".repeat(times);
                let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
                for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                    assert_eq!(read(&bytes), Ok("a: é\nb: 🚀\n\nc: 日本\n".repeat(times)));
                }
            }
        }
    }

    #[test]
    fn refuses_other_encodings_with_advice() {
        let latin1 = "line 2, column 7: this is neither UTF-8 nor UTF-16 text; save the file as UTF-8";
        assert_eq!(read(b"a: 1\r\nb: caf\xE9\n").unwrap_err(), latin1);
        for cut_short in [&b"a: \xC3"[..], b"a\0:\0 ", b"a\0\x00\xD8a\0", b"a: 1\0b"] {
            assert!(read(cut_short).unwrap_err().ends_with("as UTF-8"));
        }
        for text in ["a: 1", "\u{FEFF}a: 1"] {
            for bytes in [u32::to_le_bytes, u32::to_be_bytes] {
                let utf32: Vec<u8> = text.chars().map(u32::from).flat_map(bytes).collect();
                assert_eq!(read(&utf32).unwrap_err(), "the file is in UTF-32; save it as UTF-8");
            }
        }
    }

    #[test]
    fn the_lines_before_a_bad_byte_are_read() {
        let mut lines = io::BufRead::lines(io::BufReader::new(decode(&b"{}\r[]\r\"\xE9\""[..])));
        assert_eq!([lines.next().unwrap().unwrap(), lines.next().unwrap().unwrap()], ["{}", "[]"]);
        assert_eq!(lines.next().unwrap().unwrap_err().kind(), ErrorKind::InvalidData);
    }

    #[test]
    fn endless_input_meets_the_limit() {
        let error = read_text(io::repeat(b' '), LIMITS).unwrap_err();
        assert_eq!(error.to_string(), "the size is past the limit of 100000 bytes");
    }
}

//! Data files.

use std::io::{self, Read};

use mannerly::Limits;
use mannerly::definition::{Format, Records};

/// Each record with its line, or its error. A record may have 30 bytes and 3 levels.
fn read(reader: impl Read + Send + 'static, format: Format) -> impl Iterator<Item = String> {
    let mut limits = Limits::default();
    (limits.message_bytes, limits.depth) = (30, 3);
    Records::new(reader, format, limits)
        .map(|read| read.map_or_else(|error| error.to_string(), |record| format!("{} {}", record.line, record.value)))
}

fn all(bytes: &[u8], format: Format) -> Vec<String> {
    read(io::Cursor::new(bytes.to_vec()), format).collect()
}

#[test]
fn the_extension_gives_the_format_in_any_case() {
    let formats = ["a.json", "a.b.JSONL", "a.ndjson", "a.Yaml", "a.yml"].map(|name| Format::of(name).unwrap());
    assert_eq!(formats, [Format::Json, Format::JsonLines, Format::JsonLines, Format::Yaml, Format::Yaml]);
    assert_eq!(["a.csv", "json", "-"].map(Format::of), [None; 3]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_records() {
    let cases = [
        (Format::JsonLines, "[\"é\"]\n\n  \n7", vec![r#"1 ["é"]"#, "4 7"]),
        (Format::Yaml, "- é\n---\n# no\n7\n---\n", vec![r#"1 ["é"]"#, "4 7"]),
        (Format::Json, "\n[\n\"é\"]\n", vec![r#"2 ["é"]"#]),
    ];
    for (format, text, wanted) in cases {
        for text in ["\n", "\r\n", "\r"].map(|end| text.replace('\n', end)) {
            for text in [format!("\u{FEFF}{text}"), text] {
                let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
                for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                    assert_eq!(all(&bytes, format), wanted, "{bytes:?}");
                }
            }
        }
    }
}

#[test]
fn a_broken_line_is_named_and_the_rest_follow() {
    let long = format!("\"{}\"", "x".repeat(20_000));
    let lines =
        [b"1", &b"{broken"[..], b"\"caf\xE9\"", long.as_bytes(), b"[[[[1]]]]", br#"{"k":1,"k":2}"#, b"\0", b"2"];
    let wanted = [
        "1 1",
        "line 2, column 2: not valid JSON: key must be a string",
        "line 3, column 5: this is neither UTF-8 nor UTF-16 text; save the file as UTF-8",
        "line 4, column 1: the line is past the limit of 30 bytes",
        "line 5, column 4: nesting is past the limit of 3 levels",
        "line 6, column 8: the key `k` stands twice",
        "line 7, column 1: not valid JSON: expected value",
        "8 2",
    ];
    assert_eq!(all(&lines.join(&b'\n'), Format::JsonLines), wanted);
}

#[test]
fn lines_come_as_they_are_read_and_other_formats_stop_at_their_limit() {
    let endless = || b"1\n2\n".chain(io::repeat(b' '));
    assert_eq!(read(endless(), Format::JsonLines).take(2).collect::<Vec<_>>(), ["1 1", "2 2"]);
    assert_eq!(read(endless(), Format::Json).collect::<Vec<_>>(), ["the size is past the limit of 30 bytes"]);
}

#[test]
fn only_json_lines_may_be_empty() {
    assert_eq!(all(b"", Format::JsonLines), [""; 0]);
    assert_eq!(all(b"# nothing", Format::Yaml), ["the file is empty"]);
    assert!(all(b"", Format::Json)[0].contains("not valid JSON"));
}

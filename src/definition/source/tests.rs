use serde_json::json;

use super::*;
use crate::value::Value;

type Parse = fn(&str, SourceLimits) -> Result<Node, SourceError>;

const BOTH: [Parse; 2] = [parse_json, parse_yaml];
const LIMITS: SourceLimits = SourceLimits { bytes: 1 << 20, depth: 64 };

fn yaml(text: &str) -> Value {
    parse_yaml(text, LIMITS).unwrap().to_value()
}

#[track_caller]
fn refusal(parse: Parse, text: &str) -> String {
    parse(text, LIMITS).unwrap_err().to_string()
}

/// Every key and scalar, in order, with its line and column.
fn places(node: &Node) -> Vec<String> {
    let place = |text: &str, at: Position| format!("{text}@{}:{}", at.line, at.column);
    let of_entry = |entry: &Entry| [vec![place(&entry.key, entry.position)], places(&entry.value)].concat();
    match &node.content {
        Content::Scalar(value) => vec![place(&value.to_plain(), node.position)],
        Content::Sequence(items) => items.iter().flat_map(places).collect(),
        Content::Mapping(entries) => entries.iter().flat_map(of_entry).collect(),
    }
}

#[test]
fn keeps_order_and_positions() {
    for parse in BOTH {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = "\u{FEFF}{\"z\": [1.5, [], null],\n \"é\\\"\": \"]\\\\\", \"a\": {\"b\": true}}";
            let node = parse(&text.replace('\n', line_end), LIMITS).unwrap();
            assert_eq!(places(&node).join(" "), r#"z@1:2 1.5@1:8 null@1:17 é"@2:2 ]\@2:9 a@2:16 b@2:22 true@2:27"#);
            assert_eq!(node.to_value(), json!({"z": [1.5, [], null], "é\"": "]\\", "a": {"b": true}}).into());
        }
    }
}

#[test]
fn numbers_keep_their_digits() {
    for parse in BOTH {
        for text in ["0.1", "-0", "18446744073709551615", "18446744073709551617", "0.1234567890123456789012345"] {
            assert_eq!(parse(text, LIMITS).unwrap().to_value().to_plain(), text);
        }
        assert_eq!(parse("1.5e300", LIMITS).unwrap().to_value(), 1.5e300.into());
        for text in ["[1e-999]", "[0.123456789012345678901234567890123]"] {
            assert!(refusal(parse, text).starts_with("line 1, column 2: a number is past the limit of 28 digits"));
        }
    }
}

#[test]
fn json_is_strict() {
    assert_eq!(refusal(parse_json, "{\r\"é\": [1,]}"), "line 2, column 9: not valid JSON: trailing comma");
    for text in ["", "{a: 1}", "[1] 2", "// c\n1", "01", "'a'", "NaN", "\"\\ud800\"", "[1", "1e999"] {
        assert!(refusal(parse_json, text).contains("not valid JSON"), "{text}");
    }
}

#[test]
fn yaml_has_the_core_schema() {
    let text = "[NO, on, 2026-12-31, 1_000, 12:30, '1', ! 2, !!str 3, !!int '4', ~, True, 0x1F, 0o17, 007, +1e3, .5]";
    let expected =
        json!(["NO", "on", "2026-12-31", "1_000", "12:30", "1", "2", "3", 4, null, true, 31, 15, 7, 1000, 0.5]);
    assert_eq!(yaml(text), expected.into());
    assert_eq!(yaml("-.inf"), f64::NEG_INFINITY.into());
    assert_eq!(yaml("007: a\ntrue:\n1e999: |\n  5\n"), json!({"007": "a", "true": null, "1e999": "5\n"}).into());
}

#[test]
fn yaml_faults_name_their_place_and_cause() {
    for (text, expected) in [
        ("a: 1\nb: c: d", "line 2, column 5: not valid YAML"),
        ("a: 1\0b: 2", "line 1, column 5: not valid YAML: a NUL"),
        ("a: !env X", "the tag `!env` is not supported"),
        ("a: !!int x", "does not fit its tag `!!int`"),
        ("[a]: 1", "line 1, column 1: a key must be text"),
        ("&a [*a]", "line 1, column 5: an alias must come after"),
        ("<<: 1", "`<<` takes a mapping"),
        ("<<: {}\n<<: {}", "the key `<<` stands twice"),
        ("a\n---\nb", "line 3, column 1: a second document"),
        ("# nothing\n", "the file is empty"),
    ] {
        let refusal = refusal(parse_yaml, text);
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[test]
fn a_key_that_stands_twice_is_refused_by_name() {
    for parse in BOTH {
        assert_eq!(refusal(parse, "[{\"a\": 1,\n \"\\u0061\": 2}]"), "line 2, column 2: the key `a` stands twice");
    }
    assert!(refusal(parse_yaml, "1: a\n'1': b").ends_with("the key `1` stands twice"));
}

#[test]
fn own_keys_win_a_merge_and_then_the_earlier_source() {
    let text = "- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {w: 3, <<: [*a, *b], x: 3, '<<': *a}";
    assert_eq!(yaml(text).get("2"), &json!({"w": 3, "x": 3, "y": 1, "z": 2, "<<": {"x": 1, "y": 1}}).into());
    assert_eq!(places(&parse_yaml("{c: 1, <<: {b: 2}, a: 3}", LIMITS).unwrap())[2], "b@1:13");
}

#[test]
fn each_document_has_its_own_limits_and_an_error_ends_the_stream() {
    let read = |text: &str| -> Vec<String> {
        let documents = yaml_documents(text, SourceLimits { bytes: 20, depth: 2 });
        documents
            .map(|read| read.map_or_else(|error| error.cause.to_string(), |node| node.to_value().to_string()))
            .collect()
    };
    assert_eq!(read(&"---\na: 12345\n---\n".repeat(9)), ["{\"a\":12345}"; 9]);
    assert_eq!(read("1\n---\na: 日本日本日本日本\n---\n3"), ["1", "the size is past the limit of 20 bytes"]);
    assert!(read("&a 1\n---\n*a")[1].contains("anchor"));
}

#[test]
fn size_and_nesting_are_limited() {
    let nested = |levels| "[".repeat(levels) + &"]".repeat(levels);
    for parse in BOTH {
        assert!(parse(&nested(64), LIMITS).is_ok());
        for levels in [65, 100_000] {
            assert!(refusal(parse, &nested(levels)).ends_with("nesting is past the limit of 64 levels"));
        }
        let error = parse(&nested(100_000), SourceLimits { depth: usize::MAX, ..LIMITS }).unwrap_err();
        assert_eq!(error.cause, Error::limit("nesting", MAX_DEPTH, "levels"));
        assert_eq!(refusal(parse, &" ".repeat(LIMITS.bytes + 1)), "the size is past the limit of 1048576 bytes");
    }
    assert!(refusal(parse_yaml, &"- ".repeat(100_000)).ends_with("64 levels"));
    assert!(refusal(parse_yaml, &format!("- &a {}\n- [[*a]]", nested(62))).ends_with("64 levels"));
}

#[test]
fn aliases_that_multiply_are_refused() {
    for level in ["[*@, *@, *@, *@]", "{a: *@, b: *@, <<: [*@, *@]}"] {
        let line = |n: usize| format!("- &n{} {}\n", n + 1, level.replace('@', &format!("n{n}")));
        let text = "- &n0 {}\n".to_owned() + &(0..20).map(line).collect::<String>();
        assert!(refusal(parse_yaml, &text).ends_with("aliases expand to is past the limit of 1048576 bytes"));
    }
}

#[test]
fn garbage_never_panics_and_json_agrees_with_serde_json() {
    let pieces: Vec<&str> =
        "[~]~{~}~,~:~: ~\"~\"a\"~'~\\~ ~\n~\r~\t~- ~? ~1~.5~e~é~🚀~null~&a ~*a~<<~!~!!~#~|~>~---~...~%~\u{85}"
            .split('~')
            .collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..30_000 {
        let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let ours = parse_json(&text, LIMITS).ok().map(|node| node.to_value());
        assert_eq!(ours, serde_json::from_str::<Value>(&text).ok(), "{text:?}");
        assert!(yaml_documents(&text, LIMITS).take(20).count() < 20, "{text:?}");
    }
}

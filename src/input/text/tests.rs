use super::*;
use crate::value::{Moment, Number};

const LOCALES: [&str; 24] = [
    "en", "en-US", "en-GB", "en-IN", "en-ZA", "de", "de-CH", "fr", "es", "es-MX", "pt-BR", "ru", "sv", "fi", "hu",
    "ja", "ko", "zh-Hant", "ar", "ar-EG", "fa", "bn", "th", "tlh",
];
const PARSE: &str = "parse";
const AMBIGUOUS: &str = "ambiguous";

fn conventions(tag: &str) -> Conventions {
    Conventions::of(&tag.parse().unwrap())
}

/// Each case is a locale, what was typed, and the value in plain notation or why there is none.
#[track_caller]
fn assert_reads(kind: Kind, cases: &[(&str, &str, &str)]) {
    for &(tag, typed, expected) in cases {
        let read = match conventions(tag).read(kind, &typed.into()) {
            Ok(value) => {
                assert!(kind.read(&value).is_some_and(|held| held.is_identical(&value)), "{typed:?} is no {kind:?}");
                value.to_plain()
            }
            Err(issue) => {
                assert_eq!((issue.code(), issue.param("actual")), (PARSE, &typed.into()));
                assert_eq!(issue.param("expected"), &kind.name().into());
                let message = crate::Messages::new().render(&issue, &Locale::default());
                if message.contains(AMBIGUOUS) { AMBIGUOUS } else { PARSE }.to_owned()
            }
        };
        assert_eq!(read, expected, "{typed:?} in {tag}");
    }
}

#[track_caller]
fn assert_refuses(kind: Kind, typed: &[&str]) {
    for tag in ["en", "de"] {
        assert_reads(kind, &typed.iter().map(|typed| (tag, *typed, PARSE)).collect::<Vec<_>>());
    }
}

#[test]
fn blank_text_is_absent_and_other_values_pass_through() {
    let de = conventions("de");
    for kind in Kind::ALL {
        assert_eq!(de.read(kind, &"".into()), Ok(Value::Absent));
        let blank = Value::from(" \u{A0}\u{200F}\n");
        assert_eq!(de.read(kind, &blank), Ok(if kind == Kind::Password { blank } else { Value::Absent }));
        for value in [Value::Absent, Value::Null, 1.5.into(), true.into(), ["1"].into()] {
            assert_eq!(de.read(kind, &value), Ok(value));
        }
    }
    for kind in [Kind::String, Kind::Text, Kind::Password, Kind::Any, Kind::OneOf, Kind::List, Kind::Object] {
        assert_eq!(de.read(kind, &" 00７7 ".into()), Ok(" 00７7 ".into()));
        assert_eq!(de.write(kind, &1.5.into()), 1.5.into());
    }
}

#[test]
fn reads_booleans() {
    assert_reads(Kind::Boolean, &[("en", " Yes", "true"), ("ja", "ＯＮ", "true"), ("en", "oFF", "false")]);
    assert_refuses(Kind::Boolean, &["2", "y", "maybe"]);
}

#[test]
fn the_locale_decides_only_what_could_be_grouping() {
    let cases = [
        ("en", "1,234", "1234"),
        ("de", "1,234", "1.234"),
        ("en", "1.234", "1.234"),
        ("de", "1.234", "1234"),
        ("de-CH", "1.234", "1.234"),
        ("es-MX", "1,234", "1234"),
        ("ar-EG", "1.234", "1.234"),
        ("en", "0,125", "0.125"),
        ("en", "1234,567", "1234.567"),
        ("en", "1 234,567", "1234.567"),
        ("de", "2.10", "2.10"),
        ("en", "1.234,56", "1234.56"),
        ("de", "1,234,567", "1234567"),
        ("de", "1.234e2", "123.4"),
    ];
    assert_reads(Kind::Decimal, &cases);
}

#[test]
fn reads_numbers_of_any_script_and_grouping() {
    let cases = [
        ("fr", "−1\u{202F}234\u{A0}567,5", "-1234567.5"),
        ("de-CH", "1’234.50", "1234.50"),
        ("hi", "१२,३४,५६७.८", "1234567.8"),
        ("ar", "\u{061C}-١٬٢٣٤٫٥٦٧", "-1234.567"),
        ("ja", "－１，２３４．５", "-1234.5"),
        ("en", "𝟡𝟘", "90"),
        ("en", "+.5", "0.5"),
        ("en", "5.", "5"),
    ];
    assert_reads(Kind::Decimal, &cases);
    let wrong = ["1,23,4", "12 34", "1,234 567", "1.2.3", "0 123", "1,234.5,6", "--1", "-", ".", "e3", "1e", "½", "2²"];
    assert_refuses(Kind::Decimal, &wrong);
    assert_refuses(Kind::Number, &["NaN", "inf", "0x10", "12 kg"]);
}

#[test]
fn no_digit_is_lost() {
    let whole = [("en", "1E3", "1000"), ("en", "7.0", "7"), ("en", "-9223372036854775808", "-9223372036854775808")];
    assert_reads(Kind::Integer, &whole);
    assert_refuses(Kind::Integer, &["1.5", "9223372036854775808", "1e19", "1.00000000000000000000000000000001"]);
    assert_reads(Kind::Number, &[("en", "9007199254740993", "9007199254740993"), ("en", "0.10000000000000001", "0.1")]);
    assert_refuses(Kind::Number, &["1e999", "1e-999", "0.12345678901234567890123", "123456789012345678901234567"]);
    assert_refuses(Kind::Decimal, &["1e29", "0.12345678901234567890123456789"]);
    assert_reads(Kind::Decimal, &[("en", &format!("{}1", "0".repeat(100_000)), "1")]);
}

#[test]
fn reads_dates_year_first_or_in_the_order_of_the_locale() {
    let cases = [
        ("de", "2026/1/5", "2026-01-05"),
        ("ja", "２０２６年1月5日", "2026-01-05"),
        ("ko", "2026. 1. 5.", "2026-01-05"),
        ("hr", "5. 1. 2026.", "2026-01-05"),
        ("bg", "5.01.2026 г.", "2026-01-05"),
        ("ar-EG", "٥\u{200F}/١\u{200F}/٢٠٢٦", "2026-01-05"),
        ("en-US", "03/04/2026", "2026-03-04"),
        ("en-GB", "03/04/2026", "2026-04-03"),
        ("en-US", "31/12/2026", PARSE),
        ("en", "31/12/2026", "2026-12-31"),
        ("en", "12/31/2026", "2026-12-31"),
        ("en", "4/04/2026", "2026-04-04"),
        ("en", "03/04/2026", AMBIGUOUS),
        ("sv", "03/04/2026", AMBIGUOUS),
    ];
    assert_reads(Kind::Date, &cases);
    assert_refuses(Kind::Date, &["31.02.2026", "31.12.26", "26-12-31", "2026-12", "2026-12-31T10:00Z", "10:00"]);
}

#[test]
fn reads_times() {
    let cases = [
        ("en", "9:05", "09:05"),
        ("en", "12:05\u{202F}AM", "00:05"),
        ("en", "9 p.m.", "21:00"),
        ("fi", "9.05.30,25", "09:05:30.25"),
        ("fr", "9 h 05", "09:05"),
        ("ja", "9時5分", "09:05"),
    ];
    assert_reads(Kind::Time, &cases);
    assert_refuses(Kind::Time, &["9", "9:5", "24:00", "9:60", "13:00 pm", "9:05Z", "2026-12-31"]);
}

#[test]
fn an_instant_needs_its_offset() {
    let cases = [
        ("en", " 2026-12-31t14:30:00.5z ", "2026-12-31T14:30:00.5Z"),
        ("de", "5.1.2026, 9:05 +0100", "2026-01-05T09:05+01:00"),
        ("en-US", "1/5/2026 9:05 PM GMT−5", "2026-01-05T21:05-05:00"),
        ("en", "2026-01-05 9:05 +530", "2026-01-05T09:05+05:30"),
        ("en", "1/5/2026 9:05 UTC", AMBIGUOUS),
    ];
    assert_reads(Kind::DateTime, &cases);
    assert_refuses(Kind::DateTime, &["2026-12-31T14:30", "2026-12-31", "2026-12-31T14:30+99:00"]);
}

#[test]
fn writes_the_local_mark_and_no_grouping() {
    assert_eq!(conventions("de").write(Kind::Number, &(-1234.5).into()), "-1234,5".into());
    assert_eq!(conventions("en").write(Kind::Number, &1234.5.into()), "1234.5".into());
    assert_eq!(conventions("de").write(Kind::Boolean, &true.into()), "true".into());
    assert_eq!(conventions("de").write(Kind::Date, &Value::Null), Value::Null);
}

#[test]
fn what_is_written_reads_back_the_same() {
    let mut random = fastrand::Rng::with_seed(1);
    for tag in LOCALES {
        let conventions = conventions(tag);
        for _ in 0..200 {
            let integer = random.i64(..) >> random.u32(0..64);
            let float = Some(f64::from_bits(random.u64(..))).filter(|float| float.is_finite()).unwrap_or(0.5);
            let date = format!("{:04}-{:02}-{:02}", random.u32(1..9999), random.u32(1..=12), random.u32(1..=28));
            let time = format!("{:02}:{:02}:{:02}", random.u32(..24), random.u32(..60), random.u32(..60));
            let moment = |text: &str| Value::from(Moment::parse(text).unwrap());
            for (kind, value) in [
                (Kind::Boolean, random.bool().into()),
                (Kind::Integer, integer.into()),
                (Kind::Number, float.into()),
                (Kind::Number, (f64::from(random.i32(-999_999..999_999)) / 1000.0).into()),
                (Kind::Decimal, Number::from_decimal(rust_decimal::Decimal::new(integer, random.u32(..=28))).into()),
                (Kind::Date, moment(&date)),
                (Kind::Time, moment(&time)),
                (Kind::DateTime, moment(&format!("{date}T{time}-03:30"))),
            ] {
                let written = conventions.write(kind, &value);
                assert!(written.as_str().is_some());
                let read = conventions.read(kind, &written).unwrap();
                assert_eq!((read.to_plain(), &read), (value.to_plain(), &value), "{written} in {tag}");
            }
        }
    }
}

#[test]
fn garbage_gives_a_value_of_the_kind_or_an_issue() {
    let letters: Vec<char> = "00112299..,,' -+−eE:/TZhpm٫٬٣９年月日時\u{200F}\0".chars().collect();
    let mut random = fastrand::Rng::with_seed(2);
    for tag in LOCALES {
        let conventions = conventions(tag);
        for _ in 0..400 {
            let length = random.usize(..14);
            let letter =
                |_| if random.u8(..20) == 0 { random.char(..) } else { letters[random.usize(..letters.len())] };
            let typed = Value::from((0..length).map(letter).collect::<String>());
            for kind in Kind::ALL {
                match conventions.read(kind, &typed) {
                    Ok(value) => assert!(value.is_absent() || value == typed || kind.read(&value).is_some()),
                    Err(issue) => assert_eq!(issue.code(), PARSE),
                }
            }
        }
    }
}

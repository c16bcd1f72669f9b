use mannerly::Messages;

use crate::support::*;

fn render(messages: &Messages, issue: &Issue, locale: &str) -> String {
    messages.render(issue, &locale.parse().unwrap())
}

#[test]
fn built_in_messages_have_plurals_and_no_isolation_marks() {
    let short = |length, locale| render(&Messages::new(), &length_at_least(length).test_now([""]).issues()[0], locale);
    assert_eq!(
        [short(1, "en"), short(2, "en-GB")],
        ["Must have at least 1 character", "Must have at least 2 characters"]
    );
    let exactly = |length| render(&Messages::new(), &length_of(length).test_now([""]).issues()[0], "ru");
    let nouns = [1, 2, 5, 21].map(|length| exactly(length).rsplit(' ').next().unwrap().to_owned());
    assert_eq!(nouns, ["символ", "символа", "символов", "символ"]);
    let texts = ["en", "de", "es", "fr", "ja", "ru"].map(|locale| short(3, locale));
    assert_eq!(std::collections::HashSet::from(texts.clone()).len(), 6);
    assert!(texts.iter().all(|text| text.contains('3') && !text.contains(['\u{2068}', '\u{2069}'])));
}

#[test]
fn an_id_is_looked_up_in_the_locale_its_language_then_english_and_is_else_the_text() {
    let messages = Messages::new()
        .with("en", "a = en\nb = en\nc = en")
        .unwrap()
        .with("ja", "a = ja\nb = ja")
        .unwrap()
        .with("ja-JP", "a = JP")
        .unwrap();
    let said =
        ["a", "b", "c", "d {x}", "required"].map(|id| render(&messages, &Issue::new("x").with_message(id), "ja-JP"));
    assert_eq!(said, ["JP", "ja", "en", "d {x}", "required"]);
}

#[test]
fn the_host_overrides_a_built_in_message_in_one_language() {
    let messages = Messages::new().with("en", "at_least = { $actual } is under { $expected }").unwrap();
    let issue = at_least(1e300).test_now([1]).issues()[0].clone();
    assert!(render(&messages, &issue, "nl").starts_with("1 is under 1000000"));
    assert_eq!(render(&messages, &issue, "de"), render(&Messages::new(), &issue, "de"));
    assert!(Messages::new().with("en", "ok = 1\nbroken").unwrap_err().to_string().starts_with("messages.en: line 2"));
}

#[test]
fn a_report_is_an_error_with_numbered_localized_text() {
    let form =
        fields([("age", Field::integer().check(between(1, 9))), ("name", Field::text().check(email().warning()))])
            .build()
            .unwrap();
    let check = || form.check(json!({ "age": 0, "name": "a\u{1b}b" }));
    let error: Box<dyn std::error::Error> = check().now().unwrap_err().into();
    let text = "1. age: Must be between 1 and 9\n   expected: 1 … 9\n   found: 0\n2. name (warning): Must be an email address\n   found: \"a\\u001bb\"";
    assert_eq!(error.to_string(), text);
    assert!(check().locale("de".parse().unwrap()).now().unwrap_err().to_string().contains("erwartet"));
}

#[test]
fn fractions_are_numbers_to_fluent_and_take_the_locales_decimal_mark() {
    let messages = Messages::new().with("en", "at_most = { NUMBER($expected, minimumFractionDigits: 2) }").unwrap();
    let issue = |bound: Value| at_most(bound).test_now([9]).issues()[0].clone();
    assert_eq!(render(&messages, &issue(1.5.into()), "en"), "1.50");
    assert!(render(&messages, &issue(mannerly::Number::decimal("1.50").into()), "de").contains(" 1,50 "));
}

#[test]
fn a_catalog_cannot_nest_without_bound() {
    for level in ["{ $a ->\n *[x] ) ", "{\nF(\n", "{ \"}\" }{"] {
        assert!(
            Messages::new()
                .with("en", &format!("m = {}", level.repeat(20_000)))
                .unwrap_err()
                .to_string()
                .contains("limit of 100")
        );
    }
    assert!(Messages::new().with("en", &format!("m = {}1{}", "{".repeat(100), "}".repeat(100))).is_ok());
}

#[test]
fn catalogs_are_sought_by_icus_fallback_then_the_bare_language_then_english() {
    let cases: [(&str, &[&str], &str); 12] = [
        ("es-MX", &["es", "es-419"], "es-419"),
        ("es-ES", &["es", "es-419"], "es"),
        ("pt-AO", &["pt", "pt-PT"], "pt-PT"),
        ("en-AU", &["en-001"], "en-001"),
        ("nb-NO", &["no"], "no"),
        ("zh-TW", &["zh", "zh-Hans", "zh-Hant"], "zh-Hant"),
        ("zh-CN", &["zh-Hans", "zh-Hant"], "zh-Hans"),
        ("zh-Hans-CN", &["zh", "zh-Hans"], "zh-Hans"),
        ("zh-TW", &["zh"], "zh"),
        ("de-CH-1996", &["de", "de-CH"], "de-CH"),
        ("klingon-US", &["klingon"], "klingon"),
        ("und-Latn-US", &["de"], "en"),
    ];
    for (locale, catalogs, nearest) in cases {
        let mut messages = Messages::new();
        for tag in catalogs.iter().chain(&["en"]) {
            messages = messages.with(tag, &format!("source = {tag}")).unwrap();
        }
        assert_eq!(messages.text("source", &locale.parse().unwrap()), nearest, "{locale} among {catalogs:?}");
    }
}

#[test]
fn only_a_check_that_could_not_be_made_is_worded_as_one() {
    let broken = predicate("broken", |_: Value| -> bool { panic!("a bug") });
    let failed = broken.test_now([1]).issues()[0].clone();
    let verdict = Issue::new("unavailable");
    let reworded = Messages::new().with("en", "unavailable = Our service is down").unwrap();
    assert_eq!(render(&Messages::new(), &failed, "en"), "This could not be checked. Try again");
    assert_eq!(render(&reworded, &failed, "en"), "Our service is down");
    assert_eq!(render(&Messages::new(), &verdict, "en"), "This value is not valid");
    assert_eq!(render(&reworded, &verdict, "en"), "This value is not valid");
}

#[test]
fn a_foreign_code_gets_our_wording_only_where_that_makes_sense() {
    let said = |code: &str| render(&Messages::new(), &Issue::new(code), "en");
    for code in ["at_least", "between", "type", "length_at_most", "page-done", "report-found"] {
        assert_eq!(said(code), "This value is not valid", "{code}");
    }
    assert_eq!([said("email"), said("parse")], ["Must be an email address", "This value could not be read"]);
    let own = Messages::new().with("en", "page-count = Too many pages").unwrap();
    assert_eq!(render(&own, &Issue::new("page-count"), "en"), "Too many pages");
}

//! Past a limit comes a refusal with its figure.

use mannerly::Limits;
use mannerly::definition::Loader;

use crate::{form, load};

#[track_caller]
fn assert_past(limits: Limits, text: &str, figure: usize) {
    let error = load(&Loader::new().limits(limits), text).unwrap_err();
    assert!(error.cause().contains(&format!("limit of {figure} ")), "{error}");
}

fn nested(open: &str, inner: &str, close: &str, levels: usize) -> String {
    format!("fields: {{ a: {}{inner}{} }}", open.repeat(levels), close.repeat(levels))
}

#[test]
fn nesting_of_fields_predicates_and_values() {
    let objects = |levels| nested("{ type: object, fields: { a: ", "{}", " } }", levels);
    let lists = |levels| nested("{ type: list, items: ", "{}", " }", levels);
    let within = |key: &str, open: &str, close: &str, levels| {
        nested(
            &format!("{{ type: any, {key}: {}", open.repeat(levels)),
            "empty",
            &format!("{} }}", close.repeat(levels)),
            1,
        )
    };
    for text in [objects(60), lists(63), within("check", "{ not: ", " }", 64), within("default", "[", "]", 60)] {
        form(&text);
    }
    for levels in [65, 100, 10_000] {
        for text in [
            objects(levels),
            lists(levels),
            within("check", "{ not: ", " }", levels),
            within("default", "[", "]", levels),
        ] {
            assert_past(Limits::default(), &text, 64);
        }
    }
}

#[test]
fn aliases_that_multiply() {
    let level = |level: usize| format!("  l{level}: &l{level} [{}]\n", format!("*l{}, ", level - 1).repeat(9));
    let text = format!("fields:\n  l0: &l0 [x]\n{}", (1..30).map(level).collect::<String>());
    assert_past(Limits::default(), &text, 32 << 20);
}

#[test]
fn a_long_chain_of_types() {
    let child = |n: usize| {
        format!("  t{n}: {{ extends: t{}, check: {{ not_equal_to: {n} }}, good: [-1], bad: [{n}] }}\n", n + 1)
    };
    let text = format!(
        "types:\n{}  t5000: {{ check: truthy, good: [1], bad: [0] }}",
        (1..5000).map(child).collect::<String>()
    );
    assert_past(Limits::default(), &text, 64);
}

#[test]
fn the_hosts_limits_hold_for_the_text_and_pass_to_the_form() {
    let mut limits = Limits::default();
    (limits.definition_bytes, limits.fields) = (100, 2);
    assert_past(limits, &format!("fields: {{}} # {}", "x".repeat(100)), 100);
    assert_past(limits, "fields: { a: , b: , c: }", 2);
    assert_eq!(load(&Loader::new().limits(limits), "fields: { a: , b: }").unwrap().limits(), limits);
}

//! A bad definition names its place, its cause and the nearest known name.

use mannerly::definition::Loader;

use crate::{assert_refused, load};

#[track_caller]
fn assert_field_refused(field: &str, place: &str, words: &str) {
    assert_refused(&format!("fields: {{ a: {field}, other: {{}} }}"), &format!("fields.a{place}"), words);
}

#[test]
fn a_refusal_points_at_the_word() {
    let refusal = |text| load(&Loader::new(), text).unwrap_err().to_string();
    assert_eq!(
        refusal("fields:\n  größe: { check: [email, { at_lest: 1 }] }"),
        "line 3, column 29: fields.größe.check.1.at_lest: unknown predicate `at_lest`; the nearest known name is `at_least`"
    );
    assert_eq!(
        refusal("fields: { min: , max: }\nvalidators:\n  - check: all_equal\n    are: [min, mx]"),
        "line 5, column 16: validators.0: `mx` is not a declared field; the nearest known name is `max`"
    );
    assert_eq!(
        refusal("fields:\n  a.b:\n    type: date\n    check:\n      - not_null\n      - at_least: 7"),
        r"line 7, column 9: fields.a\.b.check: `at_least` needs an ISO 8601 value of the field's type, not 7"
    );
    assert_eq!(refusal("fields:\n  a:\n  a:"), "line 4, column 3: the key `a` stands twice");
}

#[test]
fn the_version_is_one() {
    let cause = |text| Loader::new().parse(text).unwrap_err().to_string();
    assert!(cause("fields: {}").contains("`version` is missing"));
    assert!(cause("version: 2\nnew_key: 1").contains("version: expected 1"));
    assert!(cause("verison: 1").contains("nearest known name is `version`"));
    assert!(cause("[1]").contains("expected a mapping, found a list"));
    assert!(cause("").contains("empty"));
}

#[test]
fn an_unknown_key_or_name_anywhere_gets_the_nearest() {
    let top = [
        ("feilds: {}", "feilds", "`fields`"),
        ("fields: {}\nnormalize: lacks", "normalize", "`lax`"),
        ("fields: {}\nunknown_fields: rejekt", "unknown_fields", "`reject`"),
        ("fields: {}\nvalidators: [{ iz: a }]", "validators.0.iz", "`is`"),
        ("fields: {}\nconditions: [{ wen: {} }]", "conditions.0.wen", "`when`"),
        ("fields: {}\nsteps: [{ name: s, titel: S }]", "steps.0.titel", "`title`"),
        ("fields: { name: }\nsteps: [{ name: s, fields: [nme] }]", "steps.0.fields", "`name`"),
        ("fields: { name: }\nmatches: { nme: string }", "matches.nme", "`name`"),
        ("fields: { name: }\nmatches: { name: txt }", "matches.name", "`text`"),
        (
            "fields: { a: , name: }\nconditions: [{ when: { is: a, check: empty }, hide: [nme] }]",
            "conditions.0.hide",
            "`name`",
        ),
        ("types: { t: { god: [] } }", "types.t.god", "`good`"),
        ("codecs: { c: { number: { sufix: x } } }", "codecs.c.number.sufix", "`suffix`"),
        ("messages: { en: { fil: x } }", "messages.en.fil", "`file`"),
    ];
    top.into_iter().for_each(|(text, place, nearest)| assert_refused(text, place, &format!("name is {nearest}")));
    let inside = [
        ("{ requird: true }", ".requird", "`required`"),
        ("{ type: intger }", ".type", "`integer`"),
        ("{ before: [lowercse] }", ".before.0", "`lowercase`"),
        ("{ check: emial }", ".check", "`email`"),
        ("{ check: { email: true, mesage: x } }", ".check.mesage", "`message`"),
        ("{ check: { email: true, severity: warn } }", ".check.severity", "`warning`"),
        ("{ check: { email: true, cache: { ttl: 1 } } }", ".check.cache.ttl", "`ttl_ms`"),
        ("{ check: { length_of: 1, unit: byte } }", ".check.unit", "`bytes`"),
        ("{ check: { number_set: naturel } }", ".check.number_set", "`natural`"),
        ("{ check: { type_of: [nul] } }", ".check.type_of.0", "`null`"),
        ("{ check: { remote: { uri: x } } }", ".check.remote.uri", "`url`"),
        ("{ options: [{ value: x, lable: X }] }", ".options.0.lable", "`label`"),
        ("{ compute: { summ: [] } }", ".compute.summ", "`sum`"),
        ("{ compute: { count: othr } }", ".compute", "`other`"),
        ("{ required_if: { is: othr, check: empty } }", ".required_if", "`other`"),
    ];
    inside
        .into_iter()
        .for_each(|(field, place, nearest)| assert_field_refused(field, place, &format!("name is {nearest}")));
}

#[test]
fn a_field_must_fit_its_type() {
    let cases = [
        ("integer", "", "expected a mapping"),
        ("{ required: yes }", ".required", r#"`true` or `false`, found "yes""#),
        ("{ label: 2026 }", ".label", "quotes"),
        ("{ fields: {} }", ".fields", "needs `type: object`"),
        ("{ type: list }", "", "`items` is missing"),
        ("{ type: map, items: {} }", ".items", "needs `type: list`"),
        ("{ type: one_of, alternatives: [] }", ".alternatives", "needs an alternative"),
        ("{ type: one_of, alternatives: [{ type: date, default: 1 }] }", ".alternatives.0.default", "date"),
        (
            "{ type: one_of, alternatives: [{ check: { email: true, debounce_ms: 1 } }] }",
            ".alternatives.0",
            "immediate",
        ),
        ("{ type: password, check: { email: true, debounce_ms: 1, cache: { shared: true } } }", ".check", "share"),
        ("{ options: [1] }", ".options", "the option 1"),
        ("{ options: { from: other } }", ".options", "`remote`, `use`"),
        ("{ compute: { sum: [other] } }", ".compute", "works on numbers"),
        ("{ compute: { count: other, retries: 1 } }", ".compute.retries", "only with `use`"),
        ("{ compute: { sum: [a] } }", "", "cycle"),
    ];
    cases.into_iter().for_each(|(field, place, words)| assert_field_refused(field, place, words));
    assert_refused("fields: { a: { rename: b }, b: }", "fields.b", "submitted as `b`");
    assert_refused("name: empty", "", "`fields` is missing");
    assert_refused("type: string", "type", "at the top level");
}

#[test]
fn a_predicate_must_have_a_sound_argument() {
    let cases = [
        ("length_of", "", "needs an argument"),
        ("7", "", "expected a predicate"),
        ("{ message: x }", "", "needs a predicate"),
        ("{ email: true, url: true }", ".url", "two predicates"),
        ("{ email: false }", ".email", "takes no argument"),
        ("{ email: true, unit: bytes }", ".unit", "for lengths"),
        ("{ length_of: -1 }", ".length_of", "0 or more"),
        ("{ length_of: 1.5 }", ".length_of", "whole number"),
        ("{ between: [1] }", ".between", "two items"),
        ("{ element_of: x }", ".element_of", "expected a list"),
        ("{ or: [] }", ".or", "needs a predicate"),
        ("{ regexp: '(' }", ".regexp", "unclosed group"),
        ("{ schema: { type: 7 } }", ".schema", "cannot use its schema"),
        ("{ not: { email: true, severity: warning } }", "", "warning cannot stand"),
        ("{ email: true, timeout_ms: 0 }", ".timeout_ms", "1 or more"),
        ("{ email: true, retries: 99999999999 }", ".retries", "too large"),
        ("{ email: true, circuit_breaker: { failures: 1 } }", ".circuit_breaker", "`pause_ms` is missing"),
        ("{ remote: 'http://localhost' }", ".remote", "{ url: … }"),
        ("{ remote: { url: nowhere } }", ".remote", "`nowhere`"),
        ("{ remote: { url: 'http://localhost', method: PUT } }", ".remote.method", "`GET` or `POST`"),
        ("{ remote: { url: 'http://localhost/{1}', method: GET } }", "", "placeholder {1}"),
        (
            "{ remote: { url: 'http://localhost', headers: { K: { env: NEVER_SET_7 } } } }",
            ".remote.headers.K.env",
            "`NEVER_SET_7` is not set",
        ),
    ];
    for (check, place, words) in cases {
        assert_field_refused(&format!("{{ check: {check} }}"), &format!(".check{place}"), words);
    }
}

#[test]
fn a_comparison_of_one_value_with_nothing_is_refused() {
    for check in ["all_equal", "all_distinct", "ascending", "{ not: all_equal }", "{ ascending: true, debounce_ms: 5 }"]
    {
        assert_field_refused(&format!("{{ type: integer, check: {check} }}"), ".check", "would pass any one integer");
        let rows = "fields: { a: { type: list, items: { type: date } } }";
        let text = format!("{rows}\nvalidators: [{{ are: [a.+], check: {check} }}]");
        assert_refused(&text, "validators.0.check", "one row at a time");
    }
    let named = "types: { t: { extends: string, check: [all_equal, email], good: [a@b], bad: [a] } }\nfields: {}";
    assert_refused(named, "types.t.check", "would pass any one string");
}

#[test]
fn a_rule_must_be_whole() {
    let cases = [
        ("validators: [{ is: a }]", "validators.0", "`check` is missing"),
        ("validators: [{ check: email }]", "validators.0", "`is`, `are`, `any`, `all`"),
        ("validators: [{ is: a, are: [a], check: email }]", "validators.0.are", "beside `is`"),
        ("validators: [{ any: [], check: email }]", "validators.0.check", "in each binding"),
        ("validators: { is: a }", "validators", "expected a list"),
        ("conditions: [{ when: { is: a, check: empty } }]", "conditions.0", "needs a field"),
        ("conditions: [{ when: { is: a, check: empty }, hide: a }]", "fields.a", "cycle"),
        ("messages: { en: \"ok = Fine\\n= broken\" }", "messages.en", "line 2"),
        ("messages: { en: { file: en.ftl } }", "messages.en.file", "loaded from a file"),
    ];
    for (text, place, words) in cases {
        assert_refused(&format!("fields: {{ a: }}\n{text}"), place, words);
    }
}

#[test]
fn what_would_load_and_not_be_honoured_is_refused() {
    let cases = [
        ("{ type: password, after: lowercase }", ".after", "cannot have `after`"),
        ("{ type: one_of, after: lowercase, alternatives: [{ type: password }] }", "", "may be a password"),
        ("{ type: one_of, before: lowercase, alternatives: [{ type: password }] }", "", "may be a password"),
        ("{ type: list, items: { rename: b } }", ".items.rename", "only a field of an object"),
        ("{ type: map, values: { rename: b } }", ".values.rename", "only a field of an object"),
        ("{ type: one_of, alternatives: [{ rename: b }] }", ".alternatives.0.rename", "only a field of an object"),
        ("{ type: one_of, alternatives: [{ default: b }] }", ".alternatives.0", "on the `one_of` field"),
        ("{ type: one_of, alternatives: [{}, { readonly: true }] }", ".alternatives.1", "only as a whole"),
        (
            "{ type: one_of, alternatives: [{ type: object, fields: { id: { readonly: true } } }] }",
            ".alternatives.0",
            "only as a whole",
        ),
    ];
    for (field, place, words) in cases {
        assert_field_refused(field, place, words);
    }
    let warning = "{ is: a, check: { email: true, severity: warning } }";
    for branch in [warning.to_owned(), format!("{{ all: [{warning}] }}")] {
        let text = format!("fields: {{ a: , b: }}\nvalidators: [{{ any: [{branch}, {{ is: b, check: email }}] }}]");
        assert_refused(&text, "validators.0", "always hold");
    }
}

#[test]
fn a_match_cannot_make_a_password() {
    let form = |pattern: &str, name: &str| {
        let types = "types: { long: { extends: password, check: { length_at_least: 2 }, good: [ab], bad: [a] } }";
        let fields = "fields: { plain: , free: { type: any }, keys: { type: map, values: }, pw: { type: password } }";
        format!("{types}\n{fields}\nmatches: {{ {pattern}: {name} }}")
    };
    for name in ["password", "long"] {
        for pattern in ["plain", "free.#.key", "keys.+", "keys.db"] {
            let refusal = load(&Loader::new(), &form(pattern, name)).unwrap_err().to_string();
            assert!(refusal.contains("would not be secret"), "{pattern}: {refusal}");
        }
    }
    let declared = load(&Loader::new(), &form("pw", "long")).unwrap();
    assert_eq!(declared.check_json(r#"{"pw":"a"}"#).now().unwrap_err().issues()[0].1.code(), "length_at_least");
}

//! Numbers in messages are written as the person would type them.

use mannerly::{Messages, Number};

use crate::support::*;

fn decimal(digits: &str) -> Value {
    Number::decimal(digits).unwrap().into()
}

/// `pattern` from an English catalog, with `value` as `$n`.
fn written(pattern: &str, value: impl Into<Value>, locale: &str) -> String {
    let messages = Messages::new().with("en", &format!("m = {pattern}")).unwrap();
    messages.render(&Issue::new("m").with_param("n", value), &locale.parse().unwrap())
}

#[test]
fn a_bound_has_the_persons_mark_and_not_the_catalogs() {
    let issue = at_most(1.125).test_now([2]).issues()[0].clone();
    let cases = [("de", "1,125"), ("de-CH", "1.125"), ("es", "1,125"), ("es-MX", "1.125"), ("nl", "1,125")];
    for (locale, bound) in cases {
        let text = Messages::new().render(&issue, &locale.parse().unwrap());
        assert!(text.contains(bound), "{locale}: {text}");
    }
}

#[test]
fn what_is_written_reads_back_as_the_same_number() {
    let locales = "en en-ZA en-IN en-DE de de-CH de-AT de-LI fr fr-CH fr-CA es es-MX es-419 it-CH pt-BR nl sv ru ja \
                   ar ar-EG ar-MA ar-DZ fa ps ur-IN he bn mr my ks sd ckb tr xx und";
    let decimals = ["1.125", "-1.125", "1125", "100.500", "0.001", "1234567.125", "1.1250000000000000000000001"];
    let mut numbers: Vec<_> = decimals.map(|digits| (Field::decimal(), decimal(digits))).into();
    numbers.extend([1.125, 0.1 + 0.2, 1e-9, 1e21].map(|float| (Field::number(), float.into())));
    numbers.push((Field::integer(), i64::MIN.into()));
    for (field, number) in numbers {
        let form = fields([("n", field)]).build().unwrap();
        for locale in locales.split_whitespace() {
            for pattern in ["{ $n }", "{ NUMBER($n) }", "{ NUMBER($n, minimumFractionDigits: 0) }"] {
                let text = written(pattern, number.clone(), locale);
                let check = form.check(json!({ "n": text })).locale(locale.parse().unwrap()).converters("text");
                assert_eq!(check.now().unwrap().value().get("n"), &number, "{text} in {locale}");
            }
        }
    }
}

#[test]
fn numbers_in_a_list_take_the_mark_and_stay_apart() {
    assert_eq!(written("{ $n }", [1.125, 2.0], "de"), "1,125; 2");
    assert_eq!(written("{ $n }", [1.125, 2.0], "de-CH"), "1.125, 2");
    assert_eq!(written("{ $n }", [1, 2], "de"), "1, 2");
    assert_eq!(written("{ $n }", ["v1.2", "a,b"], "de"), "v1.2, a,b");
}

#[test]
fn number_pads_a_fraction_and_never_ends_with_a_mark() {
    let padded =
        |digits: &str, locale| written(&format!("{{ NUMBER($n, minimumFractionDigits: {digits}) }}"), 5, locale);
    assert_eq!([padded("0", "en"), padded("0", "de"), padded("2", "de")], ["5", "5", "5,00"]);
    assert_eq!(padded("99999999999999999", "en"), format!("5.{}", "0".repeat(100)));
}

#[test]
fn a_literal_in_a_label_takes_the_persons_mark() {
    let messages = Messages::new().with("de", "hint = Bis { 1.125 } kg").unwrap();
    let hints = ["de", "de-CH"].map(|locale| messages.text("hint", &locale.parse().unwrap()));
    assert_eq!(hints, ["Bis 1,125 kg", "Bis 1.125 kg"]);
}

//! Mistakes that do not stop a form from being built.

use crate::support::*;

fn places(form: FormBuilder) -> Vec<String> {
    form.build().unwrap().warnings().iter().map(|warning| warning.place().to_owned()).collect()
}

#[test]
fn a_value_that_is_no_option_is_a_warning() {
    let size = || Field::string().options(["small", "large"]);
    let hides = |value| [when(is("size", equal_to(value))).hide(["note"])];
    assert_eq!(places(fields([("size", size().default("smal"))])), ["fields.size.default"]);
    assert_eq!(
        places(fields([("size", size()), ("note", Field::text())]).conditions(hides("big"))),
        ["conditions.0.when.check"]
    );
    assert_eq!(
        places(fields([("size", size().default("small")), ("note", Field::text())]).conditions(hides("large"))),
        NONE
    );
}

#[test]
fn a_closure_that_takes_more_values_than_it_gets_is_a_warning() {
    let of_three = predicate("ordered", |(a, b, c): (i64, i64, i64)| a < b && b < c);
    let form = fields([("a", Field::integer()), ("b", Field::integer())]).validators([are(["a", "b"], of_three)]);
    assert_eq!(places(form), ["validators.0.check"]);
}

#[test]
fn an_unknown_fluent_function_is_a_warning() {
    let messages = mannerly::Messages::new().with("de", "late = { DATUM($expected) }").unwrap();
    assert_eq!(places(fields([]).messages(messages)), ["messages.de"]);
}

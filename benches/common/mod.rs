//! The form that every workload uses.

use mannerly::prelude::*;

pub const PATTERN: &str = "^[a-z0-9 ]+$";

pub fn name(index: usize) -> String {
    format!("f{index}")
}

pub fn initial_value(index: usize) -> String {
    format!("value {index}")
}

pub fn field_check() -> Predicate {
    not_empty().and(length_at_most(64)).and(regexp(PATTERN))
}

/// F(n): `n` string fields with three checks each. In every ten, the second must differ from the first, and the
/// third is hidden while the first is `hide`.
pub fn form(fields: usize) -> Form {
    let check = field_check();
    let declared =
        (0..fields).fold(Form::builder(), |form, index| form.field(name(index), Field::string().check(check.clone())));
    let tenths = || (0..fields).step_by(10);
    declared
        .validators(
            tenths().map(|index| are([name(index), name(index + 1)], all_distinct()).report_on(name(index + 1))),
        )
        .conditions(tenths().map(|index| when(is(name(index), equal_to("hide"))).hide([name(index + 2)])))
        .build()
        .expect("F(n) is a valid form")
}

pub fn model(fields: usize) -> Model {
    Value::Map((0..fields).map(|index| (name(index), initial_value(index))).collect()).into()
}

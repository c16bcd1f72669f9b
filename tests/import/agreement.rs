//! Imported forms beside the jsonschema crate, on generated schemas and records.

use mannerly::{Form, Model, Value};
use serde_json::Value as Json;

use crate::generate::Generator;
use crate::{form, import};

const RECORDS: usize = 40;

/// `MANNERLY_SCHEMAS=20000` makes a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("MANNERLY_SCHEMAS").map_or(120, |count| count.parse().unwrap())
}

struct Case<'a> {
    form: &'a Form,
    judge: &'a jsonschema::Validator,
    record: Json,
    /// What the form made of the record, if it took it.
    submitted: Option<Json>,
}

fn for_each_case(is_untidy: bool, mut holds: impl FnMut(&Case<'_>) -> bool) {
    for seed in seeds() {
        let mut generator = Generator::new(seed, is_untidy);
        let schema = generator.schema();
        let (form, judge) =
            (form(&schema), jsonschema::options().should_validate_formats(true).build(&schema).unwrap());
        let unasserted = jsonschema::validator_for(&schema).unwrap();
        for _ in 0..RECORDS {
            let record = generator.record(&schema, &schema, 0);
            let submitted = form.check(record.clone()).now().ok().map(|valid| json(valid.value()));
            // Draft 2020-12 asserts no format that is kept inside a `schema` check.
            let hinges_on_a_format = |value: &Json| judge.is_valid(value) != unasserted.is_valid(value);
            if !hinges_on_a_format(&record) && !submitted.as_ref().is_some_and(hinges_on_a_format) {
                let case = Case { form: &form, judge: &judge, record, submitted };
                let (record, submitted) = (&case.record, &case.submitted);
                assert!(holds(&case), "seed {seed}: {record} gave {submitted:?}\n{schema}\n{}", import(&schema));
            }
        }
    }
}

fn json(value: &Value) -> Json {
    serde_json::to_value(value).unwrap()
}

/// Whether the form gives the record a required container that it lacks.
fn is_filled_in(case: &Case<'_>) -> bool {
    let instance = case.form.instantiate(Model::from(Value::from(case.record.clone()))).unwrap();
    json(instance.model().get("")) != case.record
}

/// Whether `after` is `before` with only the cleaning and the defaults that the manual lists.
fn is_cleaned(before: &Json, after: &Json) -> bool {
    fn may_go(value: &Json) -> bool {
        value.as_str().is_some_and(|text| text.trim().is_empty()) || value.is_object()
    }
    fn are_cleaned(before: &[Json], after: &[Json]) -> bool {
        let Some((first, rest)) = before.split_first() else { return after.is_empty() };
        after.split_first().is_some_and(|(kept, others)| is_cleaned(first, kept) && are_cleaned(rest, others))
            || first.is_string() && may_go(first) && are_cleaned(rest, after)
    }
    match (before, after) {
        (Json::String(before), Json::String(after)) => before.split_whitespace().eq(after.split_whitespace()),
        (Json::Array(before), Json::Array(after)) => are_cleaned(before, after),
        (Json::Object(before), Json::Object(after)) => {
            before.iter().all(|(key, value)| after.get(key).map_or(may_go(value), |kept| is_cleaned(value, kept)))
        }
        _ => before == after,
    }
}

#[tokio::test]
async fn a_form_and_its_schema_agree_on_tidy_records() {
    let (mut valid, mut invalid, mut filled_in) = (0, 0, 0);
    for_each_case(false, |case| {
        let is_valid = case.judge.is_valid(&case.record);
        if case.submitted.as_ref() == is_valid.then_some(&case.record) {
            *(if is_valid { &mut valid } else { &mut invalid }) += 1;
            return true;
        }
        filled_in += 1;
        is_filled_in(case) && case.submitted.as_ref().is_none_or(|value| case.judge.is_valid(value))
    });
    println!("{valid} valid, {invalid} invalid, {filled_in} filled in");
    assert!(valid > 5 * filled_in && invalid > valid / 10 && valid > invalid / 10);
}

#[test]
fn whatever_a_form_submits_satisfies_its_schema() {
    let (mut accepted, mut changed) = (0, 0);
    for_each_case(true, |case| {
        let Some(value) = &case.submitted else { return true };
        accepted += 1;
        changed += usize::from(*value != case.record);
        case.judge.is_valid(value) && is_cleaned(&case.record, value)
    });
    println!("{accepted} accepted, {changed} of them cleaned");
    assert!(changed > accepted / 20);
}

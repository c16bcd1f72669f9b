//! What callers lean on without naming it: conversions, comparisons and auto traits.

use std::collections::{BTreeMap, HashMap};

use mannerly::{Map, Moment, Number, Path, Text};

use crate::support::*;

#[test]
fn maps_and_json_convert_to_values() {
    let json = json!({ "a": "1", "b": "2" });
    let expected = Value::from(json.clone());
    assert_eq!(Value::from(&json), expected);
    assert_eq!(Value::from(HashMap::from([("b".to_owned(), "2"), ("a".to_owned(), "1")])), expected);
    assert_eq!(Value::from(BTreeMap::from([("a", Some("1")), ("b", Some("2")), ("c", None)])), expected);
}

#[test]
fn a_value_converts_to_json_as_it_serializes() {
    let day = Moment::parse("2026-12-31").unwrap();
    assert_eq!(Value::from(day.clone()).as_moment(), Some(&day));
    let value = Value::from([Value::Absent, day.into(), Number::decimal("1.50").into(), 7.into(), f64::NAN.into()]);
    assert_eq!(serde_json::Value::from(value), json!([null, "2026-12-31", "1.50", 7, null]));
}

#[test]
fn paths_and_texts_compare_with_strings() {
    let path = Path::root().key("guests").index(0);
    assert!(path == "guests.0" && &path == "guests.0" && path != "guests");
    let text = Text::from("Ada");
    assert!(text == "Ada" && text != "ada");
    assert_eq!(String::from(text), "Ada");
}

#[test]
fn values_line_up_in_columns() {
    assert_eq!(format!("{:>7}|{:<5}|{:>3}", Value::Absent, Value::from("a"), Value::from(1)), " absent|\"a\"  |  1");
}

#[test]
fn small_and_edited_large_maps_iterate_alike() {
    for size in [3, 100] {
        let map: Map = (1..size).map(|number| (format!("k{number:03}"), number)).collect();
        let model = Model::from(Value::from(map)).with("k000", 0).unwrap();
        let mut entries = model.get("").as_map().unwrap().iter();
        for number in 0..size {
            assert_eq!(entries.len(), size - number);
            assert_eq!(entries.next().unwrap().1, &Value::from(number));
        }
        assert_eq!((entries.len(), entries.next()), (0, None));
    }
}

#[test]
fn a_predicate_may_answer_with_a_result() {
    let even = predicate("even", |number: i64| if number % 2 == 0 { Ok(()) } else { Err(Issue::new("odd")) });
    assert_eq!(even.test_now([2]).status(), Valid);
    assert_eq!(even.test_now([3]).issues(), [Issue::new("odd")]);
}

/// Losing one of these would break callers with no change to any signature, so the compiler guards them.
const _: () = {
    use mannerly::*;

    const fn shared<T: Send + Sync + Unpin + 'static>() {}
    const fn error<T: std::error::Error + Clone + Send + Sync + 'static>() {}

    shared::<(Form, FormBuilder, Field, Predicate, Lookup, Binding, Condition, Codec, Normalizer, Messages)>();
    shared::<(Instance, Setup, Edit, Draft, Autosave, Submit, Changes, Watch<FieldState>, Check<'static>)>();
    shared::<(Value, Model, MapIter<'static>, Issue, Snapshot, Update, Explanation, mannerly::Valid, Failure)>();
    shared::<(store::Drafts, store::Verdicts, store::MemoryStore)>();
    error::<Error>();
    error::<BuildError>();
    error::<Report>();
    error::<SubmitError>();
};

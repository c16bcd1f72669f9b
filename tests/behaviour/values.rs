use std::collections::BTreeMap;

use mannerly::{Moment, Number, Path};
use serde::{Deserialize, Serialize};

use crate::support::*;

#[test]
fn absent_null_and_a_value_differ_and_nothing_is_coerced() {
    let distinct = [
        Value::Absent,
        Value::Null,
        0.into(),
        false.into(),
        "".into(),
        "0".into(),
        "0077".into(),
        "77".into(),
        77.into(),
    ];
    for (i, a) in distinct.iter().enumerate() {
        assert_eq!(distinct.iter().position(|b| a == b), Some(i));
    }
    assert_eq!(Value::from(1), Value::from(1.0));
    assert_eq!(Value::from(0.1), Number::decimal("0.10").into());
    assert_ne!(Value::from(9_007_199_254_740_993i64), Value::from(9_007_199_254_740_992.0));
}

#[test]
fn an_edit_leaves_the_old_model_as_it_was() {
    let wide = (0..100).fold(Model::new(), |model, key| model.with(format!("k{key}"), key).unwrap());
    let edited = wide.with("k7", Value::Absent).unwrap().with("deep.er", [1, 2]).unwrap().with("deep.er.1", 5).unwrap();
    assert_eq!((wide.get("k7"), edited.get("k7")), (&7.into(), &Value::Absent));
    assert_eq!(to_json(edited.get("deep")), json!({ "er": [1, 5] }));
    assert_eq!(edited.with("deep.er.2", 0).unwrap_err().kind(), ErrorKind::UnknownPath);
    assert_eq!(edited.with("k1.inside", 0).unwrap_err().kind(), ErrorKind::UnknownPath);
}

#[test]
fn any_serde_type_goes_in_and_comes_back() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Payment {
        Cash,
        Card { last_digits: u16 },
        Split(u8, u8),
        Voucher(String),
    }
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Order {
        note: Option<String>,
        payments: Vec<Option<Payment>>,
        by_floor: BTreeMap<i32, f32>,
        serial: u64,
    }
    let payments =
        [Payment::Cash, Payment::Card { last_digits: 7 }, Payment::Split(1, 2), Payment::Voucher("x".into())];
    let order = Order {
        note: None,
        payments: payments.into_iter().map(Some).chain([None]).collect(),
        by_floor: [(-1, 0.1)].into(),
        serial: u64::MAX,
    };
    let model = Model::from_serde(&order).unwrap();
    assert!(model.get("note").is_absent() && model.get("payments.4").is_null());
    assert_eq!(model.deserialize::<Order>().unwrap(), order);
    let error = model.with("payments.1.Card.last_digits", "hunter2").unwrap().deserialize::<Order>().unwrap_err();
    assert_eq!(error.to_string(), "payments.1.Card.last_digits: expected u16");
}

#[test]
fn moments_are_read_strictly_and_instants_compare_across_offsets() {
    for text in
        ["2026-02-30", "2026-1-5", "20261231", "24:00", "2026-12-31T10:00", "2026-12-31T10:00Z[UTC]", "٢٠٢٦-12-31"]
    {
        assert!(Moment::parse(text).is_none(), "{text}");
    }
    assert_eq!(Moment::parse("2026-12-31T23:30:00-01:00").unwrap(), Moment::parse("2027-01-01T00:30Z").unwrap());
    assert_eq!(Moment::parse("2026-12-31").partial_cmp(&Moment::parse("10:00")), None);
}

#[test]
fn paths_print_and_parse_back() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let key = |random: &mut fastrand::Rng| {
            (0..random.usize(..4)).filter_map(|_| random.choice(r"a0_.+#@\é".chars().collect::<Vec<_>>())).collect()
        };
        let keys: Vec<String> = (0..random.usize(..4)).map(|_| key(&mut random)).collect();
        let path = keys.iter().fold(Path::root(), |path, key| path.key(key));
        let nested = keys.iter().rev().fold(json!(1), |inner, key| json!({ key: inner }));
        assert_eq!(Value::from(nested).get(&path), &1.into(), "{keys:?}");
        for path in [path.row(random.u32(..)), path.index(random.usize(..)), path] {
            assert_eq!(path.to_string().parse::<Path>().as_ref(), Ok(&path));
        }
    }
    for bad in ["a\\", "a.\\b", "a.@x", "a.+", "#", "a.@99999999999"] {
        assert!(bad.parse::<Path>().is_err(), "{bad}");
    }
}

#[test]
fn instants_reach_both_ends_of_the_calendar() {
    let [first, last] =
        ["0000-01-01T00:00+23:59", "9999-12-31T23:59:59-01:00"].map(|text| Moment::parse(text).unwrap());
    assert!(first < last && Moment::parse("2026-01-01T00:00+24:00").is_none());
}

#[test]
fn none_is_absent_in_a_struct_with_a_flattened_field_and_null_in_a_map() {
    #[derive(serde::Serialize)]
    struct Inner {
        inner: Option<u8>,
    }
    #[derive(serde::Serialize)]
    struct Outer {
        outer: Option<u8>,
        map: std::collections::BTreeMap<&'static str, Option<u8>>,
        #[serde(flatten)]
        rest: Inner,
    }
    let outer = Outer { outer: None, map: [("key", None)].into(), rest: Inner { inner: None } };
    assert_eq!(to_json(&Model::from_serde(&outer).unwrap()), json!({ "map": { "key": null } }));
}

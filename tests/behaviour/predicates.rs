use mannerly::{Moment, Number, async_trait};

use crate::support::*;

#[track_caller]
fn splits(predicate: Predicate, code: &str, good: serde_json::Value, bad: serde_json::Value) {
    let values = |all: serde_json::Value| {
        let absent_or = |value: &Value| if value.as_str() == Some("ABSENT") { Value::Absent } else { value.clone() };
        Value::from(all).as_list().unwrap().iter().map(absent_or).collect::<Vec<_>>()
    };
    for value in values(good) {
        assert_eq!(predicate.test_now([&value]).status(), Valid, "{predicate} on {value}");
    }
    for value in values(bad) {
        assert_eq!(
            predicate.test_now([&value]).issues().first().map(Issue::code),
            Some(code),
            "{predicate} on {value}"
        );
    }
}

#[test]
fn presence() {
    let (falsy_values, others) = (json!(["ABSENT", null, false, 0, ""]), json!([true, 1, "0", [], {}]));
    splits(truthy(), "truthy", others.clone(), falsy_values.clone());
    splits(falsy(), "falsy", falsy_values, others);
    let (empty_values, others) = (json!(["ABSENT", null, "", [], {}]), json!([0, false, " ", [null]]));
    splits(empty(), "empty", empty_values.clone(), others.clone());
    splits(not_empty(), "not_empty", others, empty_values);
    splits(checked(), "checked", json!([true]), json!([1, "true", "ABSENT", false]));
    splits(unchecked(), "unchecked", json!([false]), json!([0, "ABSENT", null]));
    splits(not_null(), "not_null", json!(["", 0]), json!(["ABSENT", null]));
}

#[test]
fn equality_and_order() {
    splits(equal_to(1), "equal_to", json!([1, 1.0]), json!(["1", true, "ABSENT"]));
    splits(not_equal_to("a"), "not_equal_to", json!(["A", "ABSENT"]), json!(["a"]));
    splits(element_of([1, 2]), "element_of", json!([2]), json!([3, "2"]));
    splits(type_of([Kind::Integer, Kind::List]), "type_of", json!([1.0, []]), json!([1.5, "1", null]));
    splits(less_than(3), "less_than", json!([2.99]), json!([3, "2", null, "ABSENT"]));
    splits(at_most(3), "at_most", json!([3]), json!([3.01]));
    splits(greater_than(3), "greater_than", json!([4]), json!([3, [4]]));
    splits(at_least(3), "at_least", json!([3]), json!([2, true]));
    splits(between(1, 2), "between", json!([1, 2]), json!([0.99, 2.01]));
    let noon = less_than(Moment::parse("12:00"));
    assert_eq!(
        [Moment::parse("11:59:59"), Moment::parse("2020-01-01")].map(|moment| noon.test_now([moment]).status()),
        [Valid, Invalid]
    );
}

#[test]
fn numbers() {
    splits(multiple_of(0.01), "multiple_of", json!([0, 19.99, -3000000.17, 1e300]), json!([0.015, 1e-300, "1"]));
    splits(multiple_of(Number::decimal("2.50")), "multiple_of", json!([5, 7.5, 1e20]), json!([1, 2.51]));
    splits(multiple_of(100), "multiple_of", json!([300]), json!([250, 10]));
    splits(numeric(), "numeric", json!([1, "-1.5", "007"]), json!(["1e3", "", ".", "1,5", "NaN", true]));
    let sets = [
        (NumberSet::Natural, "....x."),
        (NumberSet::NonNegativeInteger, "..x.x."),
        (NumberSet::NegativeInteger, "x....."),
        (NumberSet::NonPositiveInteger, "x.x..."),
        (NumberSet::Integer, "x.x.x."),
        (NumberSet::PositiveFraction, "...x.."),
        (NumberSet::NegativeFraction, ".x...."),
        (NumberSet::Fraction, ".x.x.."),
        (NumberSet::Real, "xxxxx."),
    ];
    for (set, members) in sets {
        let holds =
            [-1.0, -0.5, 0.0, 0.5, 1.0, f64::NAN].map(|number| number_set(set).test_now([number]).status() == Valid);
        assert_eq!(String::from_iter(holds.map(|holds| if holds { 'x' } else { '.' })), members, "{set:?}");
    }
}

#[test]
fn lengths_count_in_the_chosen_unit() {
    let astronaut = "\u{1F469}\u{200D}\u{1F680}";
    for (unit, length) in [(Unit::Graphemes, 1), (Unit::Chars, 3), (Unit::Utf16, 5), (Unit::Bytes, 11)] {
        splits(length_of(length).unit(unit), "length_of", json!([astronaut]), json!([""]));
    }
    splits(
        length_at_least(2),
        "length_at_least",
        json!(["ab", [1, 2], { "a": 1, "b": 2 }]),
        json!(["\r\n", 22, null, "ABSENT"]),
    );
    splits(length_at_most(1), "length_at_most", json!(["", astronaut]), json!(["ab", 1]));
}

#[test]
fn formats_and_collections() {
    splits(regexp("b+"), "regexp", json!(["abc"]), json!(["ac", 1]));
    splits(
        email(),
        "email",
        json!(["a@b", "o'neil+x@a-b.example", "jürgen@bücher.de", "用户@例子.广告"]),
        json!(["a", "@b", "a@", "a b@c", "a@b..c", "a@-b", "a@b@c", "a@b\n"]),
    );
    splits(
        url(),
        "url",
        json!(["https://a.example/x?y#z", "HTTP://[::1]:80"]),
        json!(["a.example", "ftp://a", "https://", "http:a", "http://a b", "javascript:x"]),
    );
    splits(unique(), "unique", json!([[], [1, "1"]]), json!([[1, 2, 1.0], [{ "a": 1 }, { "a": 1 }], "ab"]));
    splits(required_keys(["a"]), "required_keys", json!([{ "a": null }]), json!([{}, []]));
    splits(allowed_keys(["a"]), "allowed_keys", json!([{}]), json!([{ "b": 1 }]));
}

#[test]
fn several_values() {
    let status = |predicate: Predicate, values: [Option<i32>; 3]| predicate.test_now(values).status();
    assert_eq!([status(all_equal(), [Some(1); 3]), status(all_equal(), [Some(1), None, Some(1)])], [Valid, Invalid]);
    assert_eq!(
        [status(all_distinct(), [None, None, Some(1)]), status(all_distinct(), [Some(1), None, Some(1)])],
        [Valid, Invalid]
    );
    assert_eq!(
        [status(ascending(), [Some(1), None, Some(1)]), status(ascending(), [Some(2), None, Some(1)])],
        [Valid, Invalid]
    );
}

#[test]
fn combinators_pass_on_their_parts_issues_unless_they_have_a_message() {
    let said = |predicate: Predicate| {
        predicate.test_now(["x"]).issues().iter().map(|issue| format!("{} {issue}", issue.code())).collect::<Vec<_>>()
    };
    assert_eq!(said(email().and(numeric())), ["email Must be an email address", "numeric Must be a number"]);
    assert_eq!(said(email().or(numeric())).len(), 2);
    assert_eq!(said(email().or(truthy())), NONE);
    assert_eq!(said(email().and(numeric()).message("No")), ["and No"]);
    assert_eq!(said(email().or(numeric()).message("No")), ["or No"]);
    assert_eq!(said(not(truthy()).message("No")), ["not No"]);
    let quoting =
        length_of(3).message_with(|issue, values| format!("{} is not {} long", values[0], issue.param("expected")));
    assert_eq!(said(quoting), ["length_of \"x\" is not 3 long"]);
}

#[test]
fn a_closure_takes_typed_values_and_names_its_arguments() {
    let divisible = |by: i64| predicate("divisible", move |number: i64| number % by == 0).param("expected", by);
    let outcome = divisible(3).test_now([4]);
    assert_eq!(to_json(&outcome.issues()[0].params().collect::<Vec<_>>()), json!([["expected", 3], ["actual", 4]]));
    assert_eq!(divisible(3).test_now(["3"]).status(), Invalid);
    assert_eq!(predicate("unset", |text: Option<String>| text.is_none()).test_now([Value::Absent]).status(), Valid);
}

#[tokio::test(start_paused = true)]
async fn a_stateful_async_predicate_works_alone() {
    struct Stock(u32);
    #[async_trait]
    impl AsyncPredicate for Stock {
        fn name(&self) -> &str {
            "stock"
        }
        async fn test(&self, values: &[Value]) -> Result<Verdict, Failure> {
            Ok(if values[0].deserialize::<u32>()? <= self.0 {
                true.into()
            } else {
                Issue::new("short").with_param("left", self.0).into()
            })
        }
    }
    let stock = Predicate::from_async(Stock(2));
    assert_eq!(stock.test([3]).await.issues()[0].param("left"), &2.into());
    assert_eq!(
        [stock.test([2]).await.status(), stock.test(["x"]).await.status(), stock.test_now([2]).status()],
        [Valid, Failed, Pending]
    );
}

#[test]
fn bad_arguments_are_refused_with_their_place() {
    let refused = |field: Field| refusal(fields([("a", field)]));
    assert!(refused(Field::string().check(regexp("("))).starts_with("fields.a.check: `regexp` cannot use"));
    assert!(refused(Field::date().check(at_least(5))).contains("ISO 8601"));
    assert!(refused(Field::integer().check(between(2, 1))).contains("lower end first"));
    assert!(refused(Field::number().check(multiple_of(0))).contains("above 0"));
    assert!(refused(Field::string().check(not(email().warning()))).contains("warning"));
    assert!(refused(Field::string().check(email().warning().or(url()))).contains("warning"));
    assert!(refused(Field::integer().default("1")).starts_with("fields.a.default"));
}

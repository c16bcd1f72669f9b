use mannerly::Limits;

use crate::support::*;

fn nested(depth: usize) -> Value {
    (0..depth).fold(Value::Null, |inner, _| [inner].into())
}

#[test]
fn each_limit_is_named_with_its_figure_and_changes_nothing() {
    let mut limits = Limits::default();
    (limits.rows, limits.fields) = (3, 10);
    let form =
        open(fields([("grid", Field::list(Field::list(Field::integer()))), ("free", Field::any())]).limits(limits));
    form.put("grid", json!([[1, 2, 3], [1, 2, 3]]));
    form.put("free", nested(63));
    let before = form.snapshot();
    let refusals = [
        form.insert_row("grid.0", 0, 1).map(drop),
        form.insert_row("grid", 0, Value::Absent).map(drop),
        form.set("free", nested(64)),
    ];
    let messages = refusals.map(|refused| {
        Some(refused.unwrap_err()).filter(|error| error.kind() == ErrorKind::Limit).unwrap().to_string()
    });
    assert_eq!(
        messages,
        [
            "`grid.0` is past the limit of 3 rows",
            "the form is past the limit of 10 fields",
            "nesting is past the limit of 64 levels"
        ]
    );
    assert_eq!(form.snapshot(), before);
    form.remove_row("grid.1").unwrap();
    form.insert_row("grid", 0, [7, 8, 9]).unwrap();
    assert_eq!(form.form().instantiate(json!({ "grid": [[], [], [], []] })).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_record_that_cannot_be_read_is_a_refusal() {
    let form = fields([("a", Field::any())]).build().unwrap();
    let refusal = |json: &str| form.check_json(json).now().unwrap_err().refusal().unwrap().to_string();
    assert_eq!(refusal(&format!("{{\"a\":{}", "[".repeat(100_000))), "nesting is past the limit of 64 levels");
    assert_eq!(
        refusal(&format!("{{\"a\":\"{}\"}}", "x".repeat(1 << 20))),
        "the record is past the limit of 1048576 bytes"
    );
    for twice in [r#"{"a":1,"a":1}"#, r#"{"a":{"a":1,"a":1}}"#, r#"{"b":{"a":1,"a":1}}"#] {
        assert!(refusal(twice).contains("the key `a` stands twice"));
    }
    assert!(refusal("{} x").contains("line 1 column 4"));
}

#[test]
fn a_form_that_nests_too_deep_is_refused() {
    assert!(
        refusal(fields([("a", (0..70).fold(Field::any(), |item, _| Field::list(item)))]))
            .contains("limit of 64 levels")
    );
    assert!(
        refusal(fields([("a", Field::any().check((0..100_000).fold(truthy(), |inner, _| not(inner))))]))
            .contains("limit of 128 levels")
    );
}

#[test]
fn a_long_key_above_many_places_is_refused() {
    let form = fields([("a", Field::any())]).build().unwrap();
    let record = |places| json!({ "a": { "k".repeat(100_000): vec![" x"; places] } }).to_string();
    assert!(form.check_json(&record(10)).now().is_ok());
    assert!(form.check_json(&record(1000)).now().unwrap_err().to_string().contains("limit of 33554432 bytes"));
}

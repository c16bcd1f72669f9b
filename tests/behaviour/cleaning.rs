use mannerly::{Normalization, NormalizationRule, Normalizer};

use crate::support::*;

/// The clean value, and each change as `path:code`.
fn cleaned(mode: Normalization, field: Field, value: impl Into<Value>) -> (serde_json::Value, Vec<String>) {
    let form = fields([("a", field)]).normalize(mode).build().unwrap();
    let valid = form.check(Model::new().with("a", value).unwrap()).now().unwrap();
    assert!(valid.changes().iter().all(|change| mode == Normalization::Lax || !change.lossy));
    (
        to_json(valid.value().get("a")),
        valid.changes().iter().map(|change| format!("{}:{}", change.path, change.code)).collect(),
    )
}

#[track_caller]
fn expect((value, changes): (serde_json::Value, Vec<String>), clean: serde_json::Value, codes: &[&str]) {
    assert_eq!(value, clean);
    assert_eq!(changes, codes);
}

#[test]
fn strict_tidies_and_loses_nothing() {
    let strict = |field, value: Value| cleaned(Normalization::Strict, field, value);
    expect(strict(Field::string(), "\u{a0}a \t b\n".into()), json!("a b"), &["a:trim", "a:collapse_whitespace"]);
    expect(strict(Field::text(), "a  b\r\nc\rd".into()), json!("a  b\nc\nd"), &["a:line_ends"]);
    expect(strict(Field::number(), (-0.0).into()), json!(0), &["a:negative_zero"]);
    expect(
        strict(Field::list(Field::number()), [1.0, f64::NAN].into()),
        json!([1]),
        &["a.1:non_finite", "a:drop_holes"],
    );
    expect(strict(Field::any(), json!([[" x"], null, "", {}]).into()), json!([["x"], null, "", {}]), &["a.0.0:trim"]);
    expect(cleaned(Normalization::None, Field::string(), " a "), json!(" a "), &[]);
    expect(cleaned(Normalization::Lax, Field::string().normalize(Normalization::None), " a "), json!(" a "), &[]);
}

#[test]
fn lax_drops_what_is_empty_inner_values_first() {
    let lax = |field, value: serde_json::Value| cleaned(Normalization::Lax, field, value);
    expect(lax(Field::string(), json!(" ")), json!(null), &["a:trim", "a:empty_to_absent"]);
    expect(lax(Field::date(), json!("2026-02-30")), json!(null), &["a:invalid_date"]);
    expect(
        lax(Field::any(), json!([[1], { "k": [] }, ""])),
        json!([1]),
        &["a.1:drop_empty_keys", "a.2:empty_to_absent", "a:drop_holes", "a:flatten", "a:drop_empty_items"],
    );
    expect(
        lax(Field::list(Field::integer()), json!([[1, 2], null, 3])),
        json!([1, 2, 3]),
        &["a:flatten", "a:drop_empty_items"],
    );
    expect(lax(Field::list(Field::list(Field::integer())), json!([[1], []])), json!([[1]]), &["a:drop_empty_items"]);
    let point = || Field::object([("x", Field::integer()), ("y", Field::integer())]);
    expect(
        lax(Field::list(point()), json!([{ "x": null }, { "y": 0 }])),
        json!([{ "y": 0 }]),
        &["a.0:drop_empty_keys", "a:drop_empty_items"],
    );
    expect(lax(Field::map(Field::integer()), json!({ "k": null, "l": 1 })), json!({ "l": 1 }), &["a:drop_empty_keys"]);
}

#[test]
fn issues_keep_the_positions_as_entered_and_a_required_hole_stays() {
    let form = |item: Field| fields([("a", Field::list(item))]).normalize(Normalization::Lax).build().unwrap();
    assert_eq!(
        verdict(&form(Field::integer()), json!({ "a": [null, [1, "x"], "y"] })),
        json!(["a.1.1:type", "a.2:type"])
    );
    assert_eq!(verdict(&form(Field::string().required()), json!({ "a": ["", "x"] })), json!(["a.0:required"]));
}

fn random_value(random: &mut fastrand::Rng, depth: u8) -> Value {
    match random.u8(..if depth == 0 { 4 } else { 6 }) {
        0 => random.choice([Value::Absent, Value::Null, true.into()]).unwrap(),
        1 => random.choice([-0.0, 1.5, f64::NAN, f64::INFINITY]).into(),
        2 | 3 => (0..random.usize(..6))
            .filter_map(|_| random.choice(['a', ' ', '\t', '\r', '\n', '\u{a0}', '\u{3000}']))
            .collect::<String>()
            .into(),
        4 => Value::List((0..random.usize(..4)).map(|_| random_value(random, depth - 1)).collect()),
        _ => Value::Map((0..random.usize(..4)).map(|key| (key.to_string(), random_value(random, depth - 1))).collect()),
    }
}

#[test]
fn normalizing_twice_equals_normalizing_once_in_strict() {
    let (mut random, mut changed) = (fastrand::Rng::with_seed(5), 0);
    for item in [Field::any(), Field::text(), Field::string(), Field::number()] {
        let form = Form::builder().root(Field::list(item.nullable())).build().unwrap();
        for _ in 0..1500 {
            let Ok(once) = form.check([random_value(&mut random, 3)]).now() else { continue };
            let twice = form.check(once.value()).now().unwrap();
            assert_eq!((twice.value(), twice.changes()), (once.value(), &[][..]));
            changed += usize::from(!once.changes().is_empty());
        }
    }
    assert!(changed > 1000, "only {changed} values needed cleaning");
}

#[test]
fn a_lossy_rule_of_the_hosts_runs_only_in_lax() {
    let rounding = NormalizationRule::new("round", Kind::Number, |value| {
        value.as_number().map(|number| number.as_f64().round()).into()
    })
    .lossy();
    for (mode, clean) in [(Normalization::Strict, json!([1.4])), (Normalization::Lax, json!([1]))] {
        let form = fields([("a", Field::any())]).normalize(mode).normalization_rule(rounding.clone()).build().unwrap();
        assert_eq!(verdict(&form, json!({ "a": [1.4] }))["a"], clean);
    }
}

#[test]
fn normalizers_chain_see_absent_values_and_raise_issues() {
    let country = Normalizer::new(|value, issues| match value.as_str() {
        None if value.is_absent() => "unknown".into(),
        Some("N/A") => Value::Absent,
        Some("XX") => {
            issues.push(Issue::new("placeholder"));
            value
        }
        Some("BUG") => panic!("a bug"),
        _ => value,
    });
    let before = Normalizer::null_to_absent().then(Normalizer::uppercase()).then(country);
    let form = fields([(
        "c",
        Field::string().before(before).after(Normalizer::lowercase()).after(Normalizer::nfc()).check(regexp("^[A-Zu]")),
    )])
    .build()
    .unwrap();
    let results = [
        (json!(null), json!({ "c": "unknown" })),
        (json!("n/a"), json!({})),
        (json!("xx"), json!(["c:placeholder"])),
        (json!("bug"), json!(["c:unavailable"])),
        (json!("e\u{301}"), json!({ "c": "é" })),
    ];
    for (entered, result) in results {
        assert_eq!(verdict(&form, json!({ "c": entered })), result);
    }
    assert_eq!(verdict(&form, json!({})), json!({ "c": "unknown" }));
}

#[tokio::test]
async fn a_required_object_that_lax_has_emptied_is_missing_when_live_too() {
    let object = Field::object([("text", Field::string()), ("list", Field::list(Field::string()))]).required();
    let form = || fields([("o", object.clone())]).normalize(Normalization::Lax);
    for (key, empty) in [("text", json!("")), ("list", json!([]))] {
        assert_eq!(verdict(&form().build().unwrap(), json!({ "o": { key: empty } })), json!(["o:required"]));
        let live = open(form());
        live.put(&format!("o.{key}"), empty);
        assert_eq!(live.submitted().await, json!(["o:required"]));
        live.put("o.text", "x");
        assert_eq!(live.submitted().await, json!({ "o": { "text": "x" } }));
    }
}

#[test]
fn each_change_to_a_list_starts_where_the_last_ended() {
    let form = fields([("a", Field::list(Field::string()))]).normalize(Normalization::Lax).build().unwrap();
    let valid = form.check(json!({ "a": [["x", ""], "", [], null, " y"] })).now().unwrap();
    let changes = valid.changes().iter().filter(|change| change.path.as_str() == "a");
    let changes: Vec<_> = changes.map(|change| json!([change.code, change.before, change.after])).collect();
    assert_eq!(
        changes,
        [
            json!(["drop_holes", [["x", null], null, [], null, "y"], [["x"], [], null, "y"]]),
            json!(["flatten", [["x"], [], null, "y"], ["x", null, "y"]]),
            json!(["drop_empty_items", ["x", null, "y"], ["x", "y"]]),
        ]
    );
}

#[test]
fn a_default_that_replaces_a_dropped_value_is_what_the_field_shows() {
    let form = fields([("size", Field::string().default("M"))]).normalize(mannerly::Normalization::Lax);
    let state = open_with(form, json!({ "size": "" })).state("size");
    assert_eq!((state.value, state.entered), ("M".into(), Value::Absent));
}

#[tokio::test]
async fn a_lax_row_keeps_its_defaults_and_its_rows_when_it_is_inserted_or_resumed() {
    let row = Field::object([("size", Field::string().default("M")), ("tags", Field::list(Field::string()))]);
    let form = fields([("order", Field::object([("rows", Field::list(row))]))]).normalize(mannerly::Normalization::Lax);
    let form = open(form);
    form.insert_row("order.rows", 0, json!({})).unwrap();
    form.insert_row("order.rows.0.tags", 0, "new").unwrap();
    let resumed = form.form().instantiate(Setup::new(json!({})).draft(form.draft())).unwrap();
    assert_eq!(resumed.submitted().await, json!({ "order": { "rows": [{ "size": "M", "tags": ["new"] }] } }));
}

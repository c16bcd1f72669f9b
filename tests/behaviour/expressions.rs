//! Expressions in a live instance.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, UNIX_EPOCH};

use crate::support::*;

fn lines(more: Field) -> Field {
    Field::list(Field::object([("cost", Field::decimal()), ("x", more)]))
}

fn column(form: &Instance) -> serde_json::Value {
    to_json(&form.model())["lines"].as_array().unwrap().iter().map(|row| row["x"].clone()).collect()
}

#[test]
fn a_row_reads_its_own_cell_and_the_total_through_edits_and_undo() {
    let share = Field::computed("round(lines.+.cost / sum(lines.+.cost), 2)");
    let form = open_with(fields([("lines", lines(share))]), json!({ "lines": [{ "cost": 1 }, { "cost": 3 }] }));
    assert_eq!(column(&form), json!(["0.25", "0.75"]));
    form.insert_row("lines", 0, json!({ "cost": 4 })).unwrap();
    assert_eq!(column(&form), json!(["0.50", "0.13", "0.38"]));
    form.remove_row("lines.2").unwrap();
    assert_eq!(column(&form), json!(["0.80", "0.20"]));
    assert!(form.undo() && form.undo());
    assert_eq!(column(&form), json!(["0.25", "0.75"]));
}

#[test]
fn a_position_follows_moves_and_removals() {
    let builder = fields([("lines", lines(Field::computed("position(lines.+)")))]);
    let form = open_with(builder, json!({ "lines": [{ "cost": 1 }, { "cost": 2 }, { "cost": 3 }] }));
    form.move_row("lines.@2", 0).unwrap();
    assert_eq!(form.state("lines.@2.x").value, 1.into());
    form.remove_row("lines.@0").unwrap();
    assert_eq!(column(&form), json!(["1", "2"]));
}

#[test]
fn an_assert_over_rows_reports_on_their_cells_or_else_on_the_list() {
    let form = open(fields([("lines", lines(Field::string()))]).validators([expr("sum(lines.+.cost) == 100")]));
    assert_eq!(form.codes("lines"), ["assert"]);
    form.put("lines", json!([{ "cost": 60 }, { "cost": 30 }]));
    assert_eq!((form.codes("lines").len(), form.now("lines.0.cost"), form.now("lines.1.cost")), (0, Invalid, Invalid));
    form.put("lines.1.cost", 40);
    assert_eq!(form.now(""), Valid);
}

#[test]
fn a_column_is_unique_among_active_rows() {
    let builder = fields([("lines", lines(Field::string()))]).validators([is("lines.+.x", unique())]);
    let builder = builder.conditions([when(expr("lines.+.cost == 0")).hide(["lines.+.x"])]);
    let form = open_with(builder, json!({ "lines": [{ "x": "a" }, { "x": "b" }, { "x": "a" }, {}, {}] }));
    let statuses = || [0, 1, 2, 3].map(|row| form.now(&format!("lines.{row}.x")));
    assert_eq!(statuses(), [Invalid, Valid, Invalid, Valid]);
    form.put("lines.0.x", "b");
    assert_eq!(statuses(), [Invalid, Invalid, Valid, Valid]);
    form.put("lines.1.cost", 0);
    assert_eq!(form.now(""), Valid);
}

#[test]
fn only_the_rules_that_read_a_changed_value_run() {
    let log = Log::default();
    let builder = fields([
        ("lines", lines(Field::string().check(log.spy("cell")))),
        ("most", Field::computed("max(lines.+.cost)").check(log.spy("most"))),
        ("other", Field::string()),
    ]);
    let form = open_with(builder, json!({ "lines": [{ "cost": 1, "x": "a" }, { "cost": 5, "x": "b" }] }));
    log.take();
    form.put("other", "x");
    form.put("lines.0.cost", 2);
    assert_eq!(log.take(), NONE);
    form.put("lines.0.cost", 6);
    assert_eq!(log.take(), ["most"]);
}

#[tokio::test(start_paused = true)]
async fn the_clock_is_read_on_opening_and_at_each_submit() {
    let days = Arc::new(AtomicU64::new(0));
    let read = days.clone();
    let setup = Setup::default().clock(move || UNIX_EPOCH + Duration::from_secs(read.load(Ordering::Relaxed) * 86_400));
    let form =
        open_with(fields([("day", Field::date().default_from("today()"))]).validators([expr("day >= today()")]), setup);
    assert_eq!(form.submitted().await, json!({ "day": "1970-01-01" }));
    days.store(1, Ordering::Relaxed);
    assert_eq!(form.now("day"), Valid);
    assert_eq!(form.submitted().await, json!(["day:assert"]));
}

#[tokio::test(start_paused = true)]
async fn an_expression_waits_for_a_slow_value_unless_it_is_decided_without() {
    let service = Service::default();
    let slow = lookup_async("echo", move |code: String| service.call(code));
    let form = open(fields([
        ("code", Field::string()),
        ("sure", Field::boolean()),
        ("echo", Field::string().compute(Compute::with(["code"], slow))),
        ("x", Field::computed("sure or echo == 'a'")),
    ]));
    form.put("code", "a");
    assert_eq!(form.now("x"), Pending);
    form.put("sure", true);
    assert_eq!(form.state("x").value, true.into());
    form.batch([Edit::unset("sure"), Edit::set("code", "down")]).unwrap();
    form.settled().await;
    assert_eq!(form.now("x"), Failed);
}

#[tokio::test(start_paused = true)]
async fn a_slow_binding_is_not_asked_beside_an_expression_with_no_value() {
    let service = Service::default();
    let shown = Field::string().visible_if(all([expr("amount > 100"), is("code", service.free())]));
    let form = open(fields([("amount", Field::integer()), ("code", Field::string()), ("reason", shown)]));
    form.put("code", "k");
    form.settled().await;
    assert_eq!(service.calls.take(), NONE);
    form.put("amount", 101);
    form.settled().await;
    assert_eq!(form.state("reason").visibility, Normal);
}

#[test]
fn explain_shows_an_expression_with_its_inputs() {
    let builder = fields([
        ("rate", Field::decimal()),
        ("lines", lines(Field::string())),
        ("tax", Field::computed("sum(lines.+.cost) * rate")),
    ]);
    let form = open_with(builder, json!({ "rate": "0.5", "lines": [{ "cost": "2" }, { "cost": "4" }] }));
    let rule = &to_json(&form.explain("tax").unwrap())["rules"][0];
    assert_eq!((&rule["kind"], &rule["rule"]), (&json!("compute"), &json!("sum(lines.+.cost) * rate")));
    let inputs = json!([
        { "path": "rate", "value": "0.5", "withheld": false },
        { "path": "lines.+.cost", "value": ["2", "4"], "withheld": false },
    ]);
    assert_eq!(rule["inputs"], inputs);
}

#[test]
fn a_label_is_in_the_locale_of_the_client() {
    let messages = mannerly::Messages::new().with("en", "small = Small").unwrap().with("de", "small = Klein").unwrap();
    let size = Field::string().options([Choice::labelled("s", "small")]).default("s");
    let form = open(fields([("size", size), ("x", Field::computed("label(size)"))]).messages(messages));
    assert_eq!(form.state("x").value, "Small".into());
    form.set_locale("de".parse().unwrap());
    assert_eq!(form.state("x").value, "Klein".into());
}

#[test]
fn the_builder_gives_the_column_of_a_mistake() {
    let error = fields([("age", Field::integer())]).validators([expr("1 < agee")]).build().unwrap_err();
    assert_eq!((error.place(), error.column()), ("validators.0.assert", Some(5)));
}

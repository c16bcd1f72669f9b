//! The right values for what the simulation has found.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures::{FutureExt, StreamExt};
use mannerly::prelude::*;
use mannerly::{Edit, ErrorKind, FieldState, FormBuilder, Instance, Setup, Status};
use serde_json::json;

fn open(form: FormBuilder, initial: serde_json::Value) -> Instance {
    form.build().unwrap().instantiate(initial).unwrap()
}

fn state(instance: &Instance, path: &str) -> FieldState {
    instance.field(path).unwrap().current().unwrap()
}

fn resumed(instance: &Instance, initial: serde_json::Value) -> Instance {
    instance.form().instantiate(Setup::new(initial).draft(instance.draft())).unwrap()
}

fn tags() -> FormBuilder {
    Form::builder().field("tags", Field::list(Field::string())).field("name", Field::string())
}

#[test]
fn an_empty_list_set_to_true_is_dirty() {
    let instance = open(tags(), json!({ "tags": [] }));
    instance.set("tags", true).unwrap();
    assert!(state(&instance, "tags").dirty);
}

#[test]
fn a_map_that_gets_its_key_back_is_clean() {
    let instance = open(Form::builder().field("stock", Field::map(Field::integer())), json!({ "stock": { "x": 1 } }));
    instance.set("stock", json!({})).unwrap();
    instance.set("stock", json!({ "x": 1 })).unwrap();
    assert!(!state(&instance, "stock").dirty);
}

#[test]
fn a_row_that_returns_unchanged_is_no_update() {
    let instance = open(tags(), json!({ "tags": ["a"] }));
    let mut changes = instance.changes();
    assert!(changes.next().now_or_never().is_some());
    instance.remove_row("tags.0").unwrap();
    instance.reset();
    assert_eq!(changes.next().now_or_never(), None);
}

#[test]
fn typing_does_not_join_the_batch_before_it() {
    let instance = open(tags(), json!({ "tags": ["a"] }));
    instance.batch([Edit::remove_row("tags.0"), Edit::set("name", "A")]).unwrap();
    let after_batch = instance.model();
    instance.set("name", "Al").unwrap();
    assert!(instance.undo());
    assert_eq!(instance.model(), after_batch);
}

#[test]
fn clearing_an_inner_list_shortens_the_outer_one() {
    let grid = Field::list(Field::list(Field::integer())).check(length_at_least(2));
    let instance = open(Form::builder().field("grid", grid), json!({ "grid": [[1], [2]] }));
    instance.unset("grid.0").unwrap();
    assert_eq!(state(&instance, "grid").status, Status::Invalid);
}

#[test]
fn a_condition_on_a_length_counts_the_disabled_rows_of_the_host() {
    let form = tags()
        .field("locked", Field::boolean())
        .conditions([when(is("locked", checked())).disable(["tags.+"]), when(is("tags", length_of(2))).show(["name"])]);
    let instance = open(form, json!({ "tags": ["a", "b"], "locked": true }));
    assert_eq!(state(&instance, "name").visibility, Visibility::Normal);
    instance.remove_row("tags.0").unwrap();
    assert_eq!(state(&instance, "name").visibility, Visibility::Hidden);
}

#[test]
fn a_draft_keeps_an_object_cleared() {
    let form = Form::builder().field("address", Field::object([("city", Field::string())]).nullable().required());
    for initial in [json!({ "address": null }), json!({ "address": {} })] {
        let instance = open(form.clone(), initial.clone());
        instance.unset("address").unwrap();
        assert_eq!(state(&resumed(&instance, initial), "address").issues[0].code(), "required");
    }
}

#[tokio::test(start_paused = true)]
async fn a_failed_computed_field_does_not_make_its_object_absent() {
    let rate = lookup_async("rate", |_: String| async { Err::<i64, _>("the service is down") });
    let shipping = Field::object([("cost", Field::integer().compute(Compute::with(["name"], rate)))]);
    let instance = open(tags().field("shipping", shipping), json!({ "name": "a" }));
    assert_eq!(state(&instance, "shipping.cost").status, Status::Pending);
    assert!(instance.submit().await.is_err());
    assert_eq!(state(&instance, "shipping.cost").status, Status::Failed);
}

#[tokio::test(start_paused = true)]
async fn invalidating_an_empty_list_forgets_the_verdicts_of_its_rows() {
    let is_free = Arc::new(AtomicBool::new(true));
    let database = is_free.clone();
    let free = predicate_async("free", move |_: String| {
        std::future::ready(Ok::<_, Infallible>(database.load(Ordering::Relaxed)))
    });
    let instance =
        open(Form::builder().field("tags", Field::list(Field::string().check(free))), json!({ "tags": ["a"] }));
    instance.settled().await;
    instance.remove_row("tags.0").unwrap();
    is_free.store(false, Ordering::Relaxed);
    instance.invalidate("tags").unwrap();
    instance.undo();
    assert_eq!(instance.settled().await.status, Status::Invalid);
}

#[test]
fn a_move_sends_the_issues_that_it_reorders_outside_the_list() {
    let form = tags().validators([is("tags.+", length_at_most(1)).report_on("name")]);
    let instance = open(form, json!({ "tags": ["ab", "abc"] }));
    let mut changes = instance.changes();
    assert!(changes.next().now_or_never().is_some());
    instance.move_row("tags.0", 1).unwrap();
    let update = changes.next().now_or_never().unwrap().unwrap();
    let name = update.fields.into_iter().find(|(path, _)| path.as_str() == "name").unwrap().1.unwrap();
    assert_eq!(*name.issues[0].param("actual"), Value::from(3));
}

#[test]
fn an_edit_in_a_row_that_the_host_removed_is_no_step_to_undo() {
    let instance = open(tags(), json!({ "tags": ["a"] }));
    instance.set("name", "Al").unwrap();
    instance.set("tags.0", "b").unwrap();
    instance.host_set("tags", json!([])).unwrap();
    assert!(instance.undo());
    assert_eq!(state(&instance, "name").value, Value::Absent);
}

#[test]
fn a_readonly_object_refuses_true() {
    let order = Field::object([("customer", Field::object([("id", Field::integer())]).readonly())]);
    let instance = open(Form::builder().field("order", order), json!({ "order": { "customer": { "id": 1 } } }));
    assert_eq!(instance.set("order", json!({ "customer": true })).unwrap_err().kind(), ErrorKind::Readonly);
}

#[test]
fn a_draft_does_not_give_an_object_that_holds_only_defaults() {
    let address = Field::object([("city", Field::string().required()), ("country", Field::string().default("NO"))]);
    let guest = Field::object([("address", address.required().check(required_keys(["city"])))]);
    let instance = open(Form::builder().field("guests", Field::list(guest)), json!({}));
    instance.insert_row("guests", 0, json!({})).unwrap();
    assert_eq!(state(&resumed(&instance, json!({})), "guests.0.address").issues, []);
}

#[test]
fn removing_a_row_gives_the_null_object_around_it_as_any_edit_does() {
    let guest = Field::object([("tags", Field::list(Field::string()).default(["new"]))]);
    let instance = open(Form::builder().field("guest", guest), json!({ "guest": null }));
    instance.remove_row("guest.tags.0").unwrap();
    assert_eq!(*instance.model().get("guest"), Value::from(json!({ "tags": [] })));
}

#[test]
fn a_step_that_the_host_made_void_takes_no_room_in_the_history() {
    let mut limits = mannerly::Limits::default();
    limits.undo_steps = 3;
    let form = ["a", "b", "c", "d"].into_iter().fold(Form::builder(), |form, key| form.field(key, Field::string()));
    let instance = open(form.limits(limits), json!({}));
    ["a", "b", "c"].into_iter().for_each(|key| instance.set(key, "mine").unwrap());
    instance.host_set("b", "the host's").unwrap();
    instance.set("d", "mine").unwrap();
    assert_eq!(std::iter::repeat_with(|| instance.undo()).take_while(|undone| *undone).count(), 3);
}

#[test]
fn clearing_a_hidden_row_as_the_host_shortens_its_disabled_list() {
    let form = tags().field("locked", Field::boolean()).conditions([
        when(is("locked", checked())).disable(["tags"]).hide(["tags.+"]),
        when(is("tags", length_of(1))).show(["name"]),
    ]);
    let instance = open(form, json!({ "tags": ["a", "b"], "locked": true }));
    instance.host_set("tags.0", Value::Absent).unwrap();
    assert_eq!(state(&instance, "name").visibility, Visibility::Normal);
}

#[test]
fn another_spelling_of_a_dependent_pick_keeps_the_hosts_error() {
    let city = Field::string().options_from(["country"], lookup("cities", |_: Value| ["Oslo"]));
    let instance =
        open(Form::builder().field("country", Field::string()).field("city", city), json!({ "city": "Oslo" }));
    instance.set_errors([("city", Issue::new("closed"))]).unwrap();
    instance.set("city", " Oslo ").unwrap();
    assert_eq!(state(&instance, "city").status, Status::Invalid);
}

#[tokio::test(start_paused = true)]
async fn a_rule_waits_for_a_pending_value_once_its_object_is_there() {
    let rate = lookup_async("rate", |_: Value| std::future::pending::<Result<i64, Infallible>>());
    let parcel = Field::object([
        ("weight", Field::integer().required()),
        ("postage", Field::integer().compute(Compute::with(["parcel.weight"], rate))),
    ]);
    let total = Field::integer().compute(Compute::sum(["parcel.postage"]));
    let instance = open(Form::builder().field("parcel", parcel).field("total", total), json!({}));
    assert_eq!(state(&instance, "total").status, Status::Valid);
    instance.set("parcel.weight", 2).unwrap();
    assert_eq!(state(&instance, "total").status, Status::Pending);
}

#[test]
fn a_default_whose_rows_are_all_left_out_does_not_fill_its_object() {
    let tags = Field::list(Field::string().check(length_at_most(9))).default([""]);
    let guest = Field::object([("name", Field::string().required()), ("tags", tags)]);
    let instance = open(Form::builder().field("guest", guest), json!({}));
    assert_eq!(state(&instance, "guest").status, Status::Valid);
}

#[test]
fn a_validator_reads_a_blank_in_a_mistyped_row_the_same_whenever_it_runs() {
    let row = Field::object([("code", Field::string().readonly())]);
    let is_given = predicate("given", |code: Value| !code.is_absent());
    let form = Form::builder().field("rows", Field::list(row)).field("name", Field::string());
    let rule = all([is("rows.+.code", is_given), is("name", length_at_most(9))]);
    let instance = open(form.validators([rule]), json!({ "rows": [{ "code": "" }], "name": "A" }));
    instance.set("rows.0", true).unwrap();
    let before = state(&instance, "rows.0.code").status;
    instance.set("name", "Al").unwrap();
    assert_eq!(state(&instance, "rows.0.code").status, before);
}

#[tokio::test]
async fn a_readonly_blank_gives_its_disabled_object_in_a_one_shot_check_too() {
    let account = Field::object([("code", Field::string().readonly().check(length_at_most(9)))]);
    let is_given = predicate("given", |account: Value| !account.is_absent());
    let form = Form::builder()
        .field("locked", Field::boolean())
        .field("account", account)
        .field("reason", Field::string().required_if(is("account", is_given)))
        .conditions([when(is("locked", checked())).disable(["account"])]);
    let record = json!({ "locked": true, "account": { "code": "" } });
    let instance = open(form, record.clone());
    assert!(instance.submit().await.is_err());
    assert!(instance.form().check(record).await.is_err());
}

#[test]
fn an_undone_edit_of_a_map_beneath_a_mistyped_object_leaves_no_trace_in_a_draft() {
    let counts = Field::list(Field::map(Field::integer())).default(json!([{ "x": 0 }]));
    let host = json!({ "stock": true });
    let instance = open(Form::builder().field("stock", Field::object([("counts", counts)])), host.clone());
    instance.set("stock.counts.0", json!({})).unwrap();
    instance.undo();
    assert_eq!(state(&resumed(&instance, host), "stock"), state(&instance, "stock"));
}

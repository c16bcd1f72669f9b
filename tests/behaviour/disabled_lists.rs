//! Conditions read a disabled list as the host gave it, whatever a person does to its rows.

use crate::rows::guests_and_terms;
use crate::support::*;

/// The service decides whether a guest can be a VIP, and any VIP needs a ticket.
pub fn guest_list(service: &Service) -> FormBuilder {
    let guest = Field::object([("name", Field::string()), ("vip", Field::boolean())]);
    fields([("lock", Field::boolean()), ("guests", Field::list(guest)), ("ticket", Field::string().required())])
        .conditions([
            when(is("lock", checked())).disable(["guests"]),
            when(is("guests.+.name", service.free().cache(mannerly::Cache::off()))).show(["guests.+.vip"]),
            when(is("guests.+.vip", checked())).show(["ticket"]),
        ])
}

#[tokio::test(start_paused = true)]
async fn removing_the_rows_of_a_disabled_list_changes_no_condition() {
    let service = Service::default();
    for test in [is("guests.+.age", less_than(18)), is("guests.+.pets.+", not(service.free()))] {
        let form = guests_and_terms()
            .field("carer", Field::string().required())
            .conditions([when(is("lock", checked())).disable(["guests"]), when(test).show(["carer"])]);
        let form = open_with(form, json!({ "lock": true, "guests": [{ "age": 7, "pets": ["cat", "taken"] }] }));
        form.remove_row("guests.0").unwrap();
        assert_eq!(form.submitted().await, json!(["carer:required"]));
        form.put("lock", false);
        assert_eq!(form.submitted().await, json!({ "lock": false, "guests": [] }));
    }
}

#[test]
fn a_default_row_inside_a_row_of_the_persons_has_no_effect_while_disabled() {
    let guest = Field::object([("pets", Field::list(Field::string()).default(["cat"]))]);
    let form = fields([("lock", Field::boolean()), ("guests", Field::list(guest)), ("bowl", Field::string())])
        .conditions([
            when(is("lock", checked())).disable(["guests"]),
            when(is("guests.+.pets.+", truthy())).show(["bowl"]),
        ]);
    let form = open_with(form, json!({ "lock": true }));
    form.insert_row("guests", 0, json!({})).unwrap();
    assert_eq!(form.state("bowl").visibility, Hidden);
}

#[test]
fn a_check_reads_the_rows_of_a_disabled_list_that_only_the_host_can_give() {
    let form = fields([
        ("lock", Field::boolean()),
        ("ages", Field::list(Field::integer()).readonly()),
        ("carer", Field::string().required_if(is("ages.+", less_than(18)))),
    ]);
    let form = form.conditions([when(is("lock", checked())).disable(["ages"])]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "lock": true, "ages": [7] })), json!(["carer:required"]));
}

#[tokio::test(start_paused = true)]
async fn a_row_that_was_removed_from_a_disabled_list_keeps_its_own_conditions() {
    let service = Service::default();
    let guest = Field::object([("name", Field::string()), ("vip", Field::boolean())]);
    let form =
        fields([("lock", Field::boolean()), ("guests", Field::list(guest)), ("ticket", Field::string().required())])
            .conditions([
                when(is("lock", checked())).disable(["guests"]),
                when(is("guests.+.name", service.free().cache(mannerly::Cache::off()))).show(["guests.+.vip"]),
                when(is("guests.+.vip", checked())).hide(["ticket"]),
            ]);
    for (name, expected) in [
        ("ada", json!({ "lock": true })),
        ("taken", json!(["ticket:required"])),
        ("down", json!(["guests:unavailable", "ticket:required"])),
    ] {
        let form = open_with(form.clone(), json!({ "lock": true, "guests": [{ "name": name, "vip": true }] }));
        form.remove_row("guests.0").unwrap();
        assert_eq!(form.submitted().await, expected);
    }
}

#[tokio::test(start_paused = true)]
async fn the_removed_rows_of_a_disabled_list_are_asked_about_side_by_side() {
    let service = Service::default();
    let form = fields([("names", Field::list(Field::string())), ("lock", Field::boolean()), ("note", Field::string())])
        .conditions([
            when(is("lock", checked())).disable(["names"]),
            when(is("names.+", service.free())).hide(["note"]),
        ]);
    let form = open_with(form, json!({ "names": ["taken 1", "taken 2", "taken 3"] }));
    form.put("names", json!([]));
    pass(10).await;
    assert_eq!(service.calls.take(), NONE);
    form.put("lock", true);
    pass(10).await;
    assert_eq!(service.calls.take().len(), 3);
}

#[tokio::test(start_paused = true)]
async fn a_row_keeps_its_call_and_its_verdict_as_it_leaves_a_disabled_list_and_returns() {
    let service = Service::default();
    let form = open_with(guest_list(&service), json!({ "lock": true, "guests": [{ "name": "ada", "vip": true }] }));
    pass(10).await;
    form.remove_row("guests.0").unwrap();
    form.settled().await;
    for edit in [Instance::undo, Instance::redo, |form: &Instance| (form.reset(), true).1] {
        assert!(edit(&form));
        assert_eq!((form.state("ticket").visibility, form.snapshot().form.status), (Normal, Invalid));
        pass(200).await;
    }
    assert_eq!((service.calls.take(), service.cancelled.take()), (vec!["ada".to_owned()], vec![]));
}

#[tokio::test(start_paused = true)]
async fn a_row_of_the_persons_takes_its_call_with_it() {
    let service = Service::default();
    let form = open(guest_list(&service));
    form.put("guests", json!([{ "name": "ada" }]));
    pass(10).await;
    form.batch([Edit::set("lock", true), Edit::set("guests", json!([]))]).unwrap();
    pass(10).await;
    assert_eq!((service.cancelled.take(), form.snapshot().form.status), (vec!["ada".to_owned()], Valid));
}

#[tokio::test(start_paused = true)]
async fn a_removed_row_is_explained_only_while_its_list_is_disabled() {
    let form = open_with(guest_list(&Service::default()), json!({ "guests": [{ "name": "ada", "vip": true }] }));
    let conditions = || form.explain("ticket").unwrap().rules.iter().filter(|rule| rule.kind == "show").count();
    form.remove_row("guests.0").unwrap();
    assert_eq!(conditions(), 0);
    form.put("lock", true);
    assert_eq!(conditions(), 1);
}

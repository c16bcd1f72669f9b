use mannerly::Limits;

use crate::support::*;

fn form() -> FormBuilder {
    fields([
        ("a", Field::string()),
        ("b", Field::string()),
        ("rows", Field::list(Field::object([("id", Field::integer().readonly()), ("name", Field::string())]))),
    ])
}

#[test]
fn consecutive_sets_of_one_field_are_one_step_and_an_edit_ends_redo() {
    let form = open(form());
    for (path, value) in [("a", "1"), ("a", "12"), ("b", "x"), ("a", "123")] {
        form.put(path, value);
    }
    for model in [json!({ "a": "12", "b": "x" }), json!({ "a": "12" }), json!({})] {
        assert!(form.undo());
        assert_eq!(to_json(&form.model()), model);
    }
    assert!(!form.undo() && !form.snapshot().form.dirty && form.redo());
    form.put("a", "9");
    assert!(!form.redo() && form.undo());
    assert_eq!(form.state("a").value, "12".into());
}

#[test]
fn row_operations_are_undone_with_their_ids_and_readonly_values() {
    let form = open_with(form(), json!({ "rows": [{ "id": 7 }, { "id": 8 }] }));
    let seen = || (form.snapshot().rows["rows"].clone(), form.model());
    let edits = [
        Edit::insert_row("rows", 1, json!({ "name": "new" })),
        Edit::set("rows.@2.name", "newer"),
        Edit::move_row("rows.0", 2),
        Edit::remove_row("rows.@1"),
        Edit::unset("rows"),
    ];
    let mut states = vec![seen()];
    for edit in edits {
        form.batch([edit]).unwrap();
        states.push(seen());
    }
    for state in states.iter().rev().skip(1) {
        assert_eq!((form.undo(), &seen()), (true, state));
    }
    for state in &states[1..] {
        assert_eq!((form.redo(), &seen()), (true, state));
    }
}

#[test]
fn undo_never_takes_back_a_write_of_the_hosts() {
    let form = open(form());
    form.batch([Edit::set("a", "mine"), Edit::set("b", "mine")]).unwrap();
    form.host_set("a", "the host's").unwrap();
    while form.undo() {}
    assert_eq!(to_json(&form.model()), json!({ "a": "the host's" }));
}

#[tokio::test(start_paused = true)]
async fn undo_reuses_remembered_verdicts() {
    let service = Service::default();
    let form = open_with(
        fields([("names", Field::list(Field::string().check(service.free())))]),
        json!({ "names": ["taken"] }),
    );
    form.settled().await;
    form.remove_row("names.0").unwrap();
    form.undo();
    assert_eq!((form.now("names.@0"), service.calls.take().len()), (Invalid, 1));
}

#[test]
fn the_history_is_bounded() {
    let mut limits = Limits::default();
    limits.undo_steps = 3;
    let form = open(form().limits(limits));
    (0..10).for_each(|step| form.put(["a", "b"][step % 2], step.to_string()));
    assert_eq!(std::iter::repeat_with(|| form.undo()).take_while(|undone| *undone).count(), 3);
}

#[test]
fn a_hosts_write_does_not_adopt_the_keys_that_a_person_has_set_beside_it() {
    for (persons, hosts, initial) in [
        ("note", "token", json!({ "token": "T" })),
        ("note", "name", json!({ "name": "T" })),
        ("name.first", "name.title", json!({ "name": { "title": "T" } })),
    ] {
        let form = open(Form::builder().validators([is("name", not_empty())]));
        form.put(persons, "typed");
        form.host_set(hosts, "T").unwrap();
        assert_eq!((form.model().get(persons), form.snapshot().form.dirty), (&"typed".into(), true));
        form.reset();
        assert_eq!(to_json(&form.model()), initial);
    }
}

#[test]
fn consecutive_sets_of_a_list_or_a_map_are_one_step() {
    let form = fields([("tags", Field::list(Field::string())), ("stock", Field::map(Field::integer()))]);
    let form = open_with(form, json!({ "tags": ["old"] }));
    for tags in [json!(["a", "b"]), json!([]), json!(["c"])] {
        form.put("tags", tags);
    }
    for stock in [json!({ "x": 1 }), json!({ "y": 2 })] {
        form.put("stock", stock);
    }
    assert_eq!((form.undo(), to_json(&form.model())), (true, json!({ "tags": ["c"] })));
    assert_eq!((form.undo(), to_json(&form.model())), (true, json!({ "tags": ["old"] })));
    assert_eq!((form.undo(), &form.snapshot().rows["tags"]), (false, &vec![0]));
    assert_eq!((form.redo(), to_json(&form.model())), (true, json!({ "tags": ["c"] })));
}

#[test]
fn a_step_that_sets_keep_joining_stays_within_the_bound() {
    let mut limits = mannerly::Limits::default();
    limits.fields = 10;
    let form = open(fields([("tags", Field::list(Field::integer()))]).limits(limits));
    (0..100).for_each(|tag| form.put("tags", [tag]));
    while form.undo() {}
    assert!(form.model().get("tags.0").as_number().and_then(|tag| tag.as_i64()) > Some(70));
}

//! Drawing a form from what it declares.

use mannerly::Messages;

use crate::support::*;

fn booking() -> Form {
    let guest = Field::object([("name", Field::string().label("Name").hint("As in the passport"))]);
    fields([
        ("room", Field::object([("number", Field::integer())]).readonly()),
        ("guests", Field::list(guest)),
        ("extras", Field::map(Field::object([("price", Field::decimal())]))),
        ("count", Field::integer().compute(Compute::count("guests"))),
    ])
    .title("Booking")
    .steps([Step::new("who", ["guests", "count"]).title("Who comes?"), Step::new("more", ["extras"])])
    .build()
    .unwrap()
}

#[test]
fn fields_come_in_the_order_of_declaration() {
    let form = booking();
    assert_eq!(form.title(), Some("Booking"));
    assert_eq!(
        form.fields().map(|field| (field.path(), field.kind(), field.is_readonly())).collect::<Vec<_>>(),
        [
            ("room", Kind::Object, true),
            ("room.number", Kind::Integer, true),
            ("guests", Kind::List, false),
            ("guests.+", Kind::Object, false),
            ("guests.+.name", Kind::String, false),
            ("extras", Kind::Map, false),
            ("count", Kind::Integer, true),
        ]
    );
}

#[test]
fn a_field_is_found_by_any_name_of_its_row() {
    let form = booking();
    for path in ["guests.+.name", "guests.3.name", "guests.@7.name"] {
        let field = form.field(path).unwrap();
        assert_eq!((field.label(), field.hint()), (Some("Name"), Some("As in the passport")));
    }
    for path in ["", "nobody", "guests.name", "guests.#", "guests.@x", "count.0", "extras.0", "extras.+.price", "+"] {
        assert!(form.field(path).is_none(), "{path}");
    }
}

#[test]
fn steps_have_their_titles_and_fields() {
    let form = booking();
    let steps: Vec<_> = form
        .steps()
        .map(|step| (step.name(), step.title(), step.fields().map(|field| field.path()).collect::<Vec<_>>()))
        .collect();
    assert_eq!(steps, [("who", Some("Who comes?"), vec!["guests", "count"]), ("more", None, vec!["extras"])]);
}

#[test]
fn labels_and_issues_read_in_the_locale_in_force() {
    let messages = Messages::new().with("nl", "name = Naam\nrequired = Vul in\nshort = Kort").unwrap();
    let name = Field::string().required().check(length_at_least(2).message("short").warning());
    let form = fields([("name", name)]).messages(messages).build().unwrap();
    let instance = form.instantiate(Model::new()).unwrap();
    instance.set_locale("nl".parse().unwrap());
    assert_eq!([instance.text("name"), instance.text("As it is")], ["Naam", "As it is"]);

    let report = form.check(json!({})).locale(instance.locale()).now().unwrap_err();
    assert_eq!(report.message(&report.issues()[0].1), "Vul in");
    let valid = form.check(json!({ "name": "A" })).locale(instance.locale()).now().unwrap();
    assert_eq!(valid.message(&valid.warnings()[0].1), "Kort");
    assert!(valid.display_warnings().to_string().starts_with("1. name (warning): Kort\n"));
}

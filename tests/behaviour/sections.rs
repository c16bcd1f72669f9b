//! Sections and notes, which have states and no values.

use crate::support::*;

fn billing() -> FormBuilder {
    let members = [("why", Field::note("For the **invoice**")), ("vat", Field::string().required())];
    fields([("firm", Field::boolean()), ("billing", Field::section(members).visible_if(expr("firm")))])
}

#[tokio::test(start_paused = true)]
async fn a_section_covers_its_members_and_adds_nothing_to_the_data() {
    let form = open(billing());
    let visibilities = || ["billing", "why", "vat"].map(|path| form.state(path).visibility);
    assert_eq!((visibilities(), form.submitted().await), ([Hidden; 3], json!({})));
    form.put("firm", true);
    assert_eq!((visibilities(), form.now("billing")), ([Normal; 3], Invalid));
    assert_eq!(form.submitted().await, json!(["vat:required"]));
    form.put("vat", "NO1");
    assert_eq!((form.now("billing"), form.state("billing").value), (Valid, Value::Absent));
    assert_eq!(form.submitted().await, json!({ "firm": true, "vat": "NO1" }));
}

#[test]
fn neither_can_be_set_and_their_names_are_undeclared_keys() {
    let form = open(billing());
    for path in ["billing", "why", "billing.vat"] {
        assert_eq!(form.set(path, "x").unwrap_err().kind(), ErrorKind::UnknownPath, "{path}");
    }
    let undeclared = verdict(form.form(), json!({ "other": 1 })).to_string();
    for name in ["billing", "why"] {
        assert_eq!(verdict(form.form(), json!({ name: 1 })).to_string(), undeclared.replace("other", name));
    }
}

#[tokio::test(start_paused = true)]
async fn they_stand_in_rows_and_conditions_and_steps_name_them() {
    let papers = Field::section([("visa", Field::string().required())]);
    let guest = Field::object([("abroad", Field::boolean()), ("papers", papers), ("tip", Field::note("Ask"))]);
    let form = fields([("guests", Field::list(guest))]);
    let form = open(form.conditions([when(is("guests.+.abroad", checked())).show(["guests.+.papers"])]));
    form.put("guests", json!([{ "abroad": true }, { "abroad": false, "visa": "x" }]));
    assert_eq!([0, 1].map(|row| form.state(&format!("guests.{row}.papers")).visibility), [Normal, Hidden]);
    assert_eq!(form.submitted().await, json!(["guests.0.visa:required"]));

    let form = open_with(billing().steps([Step::new("pay", ["billing"])]), json!({ "firm": true }));
    assert!(form.submit_step("pay").await.is_err());
    form.put("vat", "NO1");
    assert!(form.submit_step("pay").await.is_ok());
}

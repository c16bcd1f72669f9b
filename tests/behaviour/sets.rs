//! Sets of options, and options that follow other answers.

use crate::support::*;

fn diet() -> Field {
    Field::string().options([Choice::from("nuts"), "milk".into(), "eggs".into(), Choice::from("none").exclusive()])
}

fn offered(form: &Instance, path: &str) -> Vec<Value> {
    form.state(path).options.iter().flat_map(|options| options.iter().map(|option| option.value.clone())).collect()
}

#[test]
fn a_set_is_cleaned_into_its_options_order_and_judged_whole() {
    let form = fields([("diet", diet().multiple().check(length_at_least(2)))]).build().unwrap();
    let judge = |diet| verdict(&form, json!({ "diet": diet }));
    assert_eq!(judge(json!(["eggs", " nuts ", "eggs"])), json!({ "diet": ["nuts", "eggs"] }));
    assert_eq!(judge(json!([])), json!({ "diet": [] }));
    assert_eq!(judge(json!(["eggs", "eggs"])), json!(["diet:length_at_least"]));
    assert_eq!(judge(json!(["soy", "fish"])), json!(["diet:element_of"]));
    assert_eq!(judge(json!(["none", "eggs"])), json!(["diet:exclusive"]));
    assert_eq!(judge(json!({ "nuts": true })), json!(["diet:type"]));

    let form = fields([("diet", diet().multiple().required())]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "diet": [] })), json!(["diet:required"]));
    assert_eq!(verdict(&form, json!({ "diet": ["none", "none"] })), json!({ "diet": ["none"] }));
}

#[test]
fn each_pick_is_cleaned_and_typed_as_a_lone_one_is() {
    let lax = diet().multiple().normalize(mannerly::Normalization::Lax).after(mannerly::Normalizer::uppercase());
    let form = fields([("diet", lax)]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "diet": [["milk"], null, "nuts"] })), json!({ "diet": ["NUTS", "MILK"] }));
}

#[test]
fn a_set_equals_its_picks_in_any_order() {
    let set = diet().multiple().check(equal_to(["milk", "nuts"]));
    let form = fields([("diet", set)]).validators([expr("diet == ['milk', 'nuts']")]).build().unwrap();
    assert_eq!(verdict(&form, json!({ "diet": ["nuts", "milk"] })), json!({ "diet": ["nuts", "milk"] }));
    assert!(refusal(fields([("diet", diet().multiple())]).validators([expr("diet == ['silk']")])).contains("`milk`"));
}

#[test]
fn a_conditional_option_needs_a_value_of_its_own() {
    let twice = Field::string().options(["a", "a"]).option_visible_if("a", expr("true"));
    assert!(refusal(fields([("pick", twice)])).contains("stands twice"));
}

#[test]
fn a_lax_list_does_not_flatten_its_sets() {
    let form = fields([("diets", Field::list(diet().multiple()).normalize(mannerly::Normalization::Lax))]);
    let record = json!({ "diets": [["nuts", "milk"], ["eggs"]] });
    assert_eq!(verdict(&form.build().unwrap(), record.clone()), record);
}

#[test]
fn a_set_has_no_rows_and_the_same_picks_in_another_order_are_no_change() {
    let form = open_with(fields([("diet", diet().multiple())]), json!({ "diet": ["nuts", "milk"] }));
    assert_eq!(form.set("diet.0", "eggs").unwrap_err().kind(), ErrorKind::UnknownPath);
    form.put("diet", ["milk", "nuts"]);
    assert!(!form.state("diet").dirty);
}

#[tokio::test(start_paused = true)]
async fn picks_of_numbers_come_as_text_and_last_through_undo_and_a_draft() {
    let sizes = fields([("sizes", Field::integer().options([1, 2, 3]).multiple())]);
    let form = open_with(sizes, Setup::new(json!({})).converters("text"));
    form.put("sizes", ["3", "1"]);
    assert!(form.undo() && form.redo());
    assert_eq!(form.submitted().await, json!({ "sizes": [1, 3] }));
    let resumed = form.form().instantiate(Setup::new(json!({})).draft(form.draft())).unwrap();
    assert_eq!(resumed.submitted().await, json!({ "sizes": [1, 3] }));
}

#[tokio::test(start_paused = true)]
async fn a_draft_of_one_pick_becomes_a_set_and_a_mistyped_set_stays_mistyped() {
    let resumed = async |was: Field| {
        let earlier = open(fields([("diet", was)]));
        earlier.put("diet", "milk");
        open_with(fields([("diet", diet().multiple())]), Setup::new(json!({})).draft(earlier.draft())).submitted().await
    };
    assert_eq!(resumed(diet()).await, json!({ "diet": ["milk"] }));
    assert_eq!(resumed(diet().multiple()).await, json!(["diet:type"]));
}

#[tokio::test(start_paused = true)]
async fn an_option_is_offered_while_its_condition_holds_and_a_dropped_pick_stays() {
    let main =
        diet().option_visible_if("nuts", expr("'nuts' in diet")).option_visible_if("milk", expr("'milk' in diet"));
    let form = open(fields([("diet", diet().multiple()), ("main", main)]));
    assert_eq!(offered(&form, "main"), ["eggs", "none"].map(Value::from));
    form.batch([Edit::set("diet", ["milk"]), Edit::set("main", "milk")]).unwrap();
    assert_eq!((form.now("main"), offered(&form, "main").len()), (Valid, 3));
    form.put("diet", ["nuts"]);
    assert_eq!((form.codes("main"), form.state("main").value), (vec!["element_of".into()], "milk".into()));
    let explained = to_json(&form.explain("main").unwrap().rules);
    let conditions: Vec<_> = explained.as_array().unwrap().iter().filter(|rule| rule["kind"] == "option").collect();
    assert_eq!(conditions.iter().map(|rule| &rule["outcome"]).collect::<Vec<_>>(), ["valid", "invalid"]);
    assert_eq!(verdict(form.form(), json!({ "diet": ["nuts"], "main": "milk" })), json!(["main:element_of"]));
}

#[tokio::test(start_paused = true)]
async fn a_pick_is_pending_while_the_condition_of_its_option_is() {
    let plan = Field::string().options(["free", "pro"]).option_visible_if("pro", is("user", Service::default().free()));
    let form = open(fields([("user", Field::string()), ("plan", plan)]));
    form.batch([Edit::set("user", "taken"), Edit::set("plan", "pro")]).unwrap();
    assert_eq!(form.now("plan"), Pending);
    assert_eq!(form.submitted().await, json!(["plan:element_of"]));
    form.put("user", "down");
    form.settled().await;
    assert_eq!(form.now("plan"), Failed);
}

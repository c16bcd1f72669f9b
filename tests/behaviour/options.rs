//! Each option that is offered can be picked, and is asked for once.

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn a_pick_is_submitted_as_its_option_is_spelt() {
    let offered = ["10\u{A0}kg", "trailing ", "two  spaces"];
    let dependent = Field::string().options_from(["key"], lookup("offered", move |_: Value| offered));
    let form =
        open(fields([("key", Field::string()), ("fixed", Field::string().options(offered)), ("dependent", dependent)]));
    for option in offered {
        form.batch([Edit::set("fixed", option), Edit::set("dependent", option)]).unwrap();
        assert_eq!(form.submitted().await, json!({ "fixed": option, "dependent": option }));
    }
}

#[tokio::test(start_paused = true)]
async fn rows_that_ask_the_same_share_one_call() {
    let service = Service::default();
    let asked = service.clone();
    let cities = lookup_async("cities", move |country: String| asked.call(country).map(|city| city.map(|city| [city])));
    let row = Field::object([
        ("country", Field::string()),
        ("city", Field::string().options_from(["rows.+.country"], cities)),
    ]);
    let form = open_with(fields([("rows", Field::list(row))]), json!({ "rows": vec![json!({ "country": "a" }); 20] }));
    pass(50).await;
    form.remove_row("rows.0").unwrap();
    form.settled().await;
    assert_eq!((service.calls.take(), service.cancelled.take().len()), (vec!["a".to_owned()], 0));
    assert_eq!(form.state("rows.18.city").options.unwrap()[0].value, "a".into());
}

//! The page without scripts.

use std::convert::Infallible;

use mannerly::Setup;
use mannerly::prelude::*;
use serde_json::{Value as Json, json};

use crate::support::{Received, Server, form};

async fn serve(form: Form, initial: Json) -> (Server, Received) {
    let received = Received::default();
    let setup = move |()| std::future::ready(Ok::<_, Infallible>(Setup::new(initial.clone())));
    (Server::of(received.from(form).setup(setup)).await, received)
}

#[tokio::test]
async fn a_post_never_sets_a_readonly_field() {
    let guests = json!([{ "id": 7, "name": "Ann" }, { "id": 8, "name": "Bob" }]);
    let (server, received) = serve(form(), json!({ "plan": "free", "guests": guests })).await;
    let state = json!({ "rows": { "guests": [1, 5] }, "disabled": { "plan": "gold" } }).to_string();
    let controls = [
        ("#state", state.as_str()),
        ("name", "Ada"),
        ("plan", "gold"),
        ("admin", "true"),
        ("guests.@1.id", "7"),
        ("guests.@5.id", "9"),
        ("guests.@5.name", "Cy"),
    ];
    assert_eq!(server.post(&controls, &[]).await.status, 200);
    let guests = json!([{ "id": 8, "name": "Bob" }, { "name": "Cy" }]);
    assert_eq!(received.all(), [json!({ "name": "Ada", "plan": "free", "guests": guests })]);
}

#[tokio::test]
async fn a_post_never_changes_a_readonly_list_or_a_computed_field() {
    let form = Form::builder()
        .field("prices", Field::list(Field::integer()).readonly())
        .field("total", Field::integer().compute(Compute::sum(["prices.+"])));
    let (server, received) = serve(form.build().unwrap(), json!({ "prices": [2, 3] })).await;
    assert!(!server.get("", &[]).await.text.contains(r#"data-action="remove""#));
    for action in ["add prices", "remove prices.@0", "down prices.@0"] {
        assert!(server.post(&[("#action", action)], &[]).await.text.contains("`prices` is readonly"), "{action}");
    }
    server.post(&[("#state", r#"{"rows":{"prices":[1]}}"#), ("prices.@1", "0"), ("total", "0")], &[]).await;
    assert_eq!(received.all(), [json!({ "prices": [2, 3], "total": 5 })]);
}

#[tokio::test]
async fn no_page_holds_a_password() {
    let form = Form::builder()
        .field("name", Field::string().required())
        .field("password", Field::password().check(length_at_least(20)))
        .field("keys", Field::map(Field::password()))
        .conditions([when(is("name", empty())).disable(["password"])]);
    let (server, _) = serve(form.build().unwrap(), json!({ "password": "hunter1" })).await;
    let mut pages = vec![server.get("", &[]).await];
    for name in ["", "Ada"] {
        pages.push(server.post(&[("name", name), ("password", "hunter2"), ("keys", r#"{"a":"hunter3"}"#)], &[]).await);
    }
    assert!(pages[2].text.contains(r#"value="Ada""#));
    assert!(pages.iter().all(|page| !page.text.contains("hunter")));
}

#[tokio::test]
async fn a_control_that_was_left_alone_keeps_the_hosts_exact_value() {
    let form = Form::builder()
        .field("note", Field::string().nullable())
        .field("count", Field::any())
        .field("at", Field::datetime())
        .field("untouched", Field::boolean())
        .field("unticked", Field::boolean().default(true))
        .field("cleared", Field::string().default("text"));
    let initial = json!({ "note": null, "count": 3, "at": "2026-01-02T03:04:00.5Z" });
    let (server, received) = serve(form.build().unwrap(), initial).await;
    let controls =
        [("note", ""), ("count", "3"), ("at", "2026-01-02T03:04"), ("#offset.at", "+00:00"), ("cleared", "")];
    server.post(&controls, &[]).await;
    assert_eq!(
        received.all(),
        [json!({ "note": null, "count": 3, "at": "2026-01-02T03:04:00.5Z", "unticked": false })]
    );
}

#[tokio::test]
async fn a_step_cannot_be_skipped() {
    let form = Form::builder().field("a", Field::string().required()).field("b", Field::string());
    let form = form.steps([Step::new("first", ["a"]), Step::new("second", ["b"])]).build().unwrap();
    let (server, received) = serve(form, json!({})).await;
    for step in [1, u32::MAX] {
        let page = server.post(&[("#state", &json!({ "step": step }).to_string())], &[]).await;
        assert_eq!(page.status, 422);
        assert!(page.text.contains(r#"data-step="second" hidden"#));
    }
    assert!(received.all().is_empty());
}

#[tokio::test]
async fn a_malformed_post_is_refused_by_its_cause() {
    let (server, received) = serve(form(), json!({})).await;
    let cases = [("{", "`#state` is malformed"), (r#"{"rows":{"guests":[1,1]}}"#, "stands twice")];
    for (state, cause) in cases {
        let reply = server.post(&[("name", "Ada"), ("#state", state)], &[]).await;
        assert!(reply.status == 400 && reply.text.contains(cause), "{}", reply.text);
    }
    assert_eq!(server.post(&[("name", "Ada")], &[("content-type", "text/plain")]).await.status, 415);
    let kept = server.post(&[("name", "Ada"), ("#action", "remove guests.@9")], &[]).await.text;
    assert!(kept.contains("there is no such row") && kept.contains(r#"value="Ada""#));
    assert!(received.all().is_empty());
}

const TICKED: &str = r#"value="true" checked"#;

/// The hidden control of a page.
fn carried(page: &str) -> String {
    let (_, rest) = page.split_once(r##"name="#state" value=""##).unwrap();
    rest.split_once('"').unwrap().0.replace("&quot;", "\"")
}

#[tokio::test]
async fn numbers_follow_the_most_wanted_locale_though_it_has_no_messages() {
    let (server, received) = serve(Form::builder().field("n", Field::number()).build().unwrap(), json!({})).await;
    for accepted in ["nl-NL,nl;q=0.9,en-US;q=0.8,en;q=0.7", "it,en;q=0.5", "en-US,nl;q=0.5"] {
        server.post(&[("n", "1,500")], &[("accept-language", accepted)]).await;
    }
    assert_eq!(received.all(), [json!({ "n": 1.5 }), json!({ "n": 1.5 }), json!({ "n": 1500 })]);
}

#[tokio::test]
async fn a_page_of_an_earlier_form_is_shown_again_and_not_submitted() {
    let named = || Form::builder().field("name", Field::string());
    let (before, _) = serve(named().build().unwrap(), json!({})).await;
    let state = carried(&before.get("", &[]).await.text);
    let controls = [("#state", state.as_str()), ("name", "Ada")];

    let reworded = Form::builder().field("name", Field::string().label("You").required());
    let (server, received) = serve(reworded.build().unwrap(), json!({})).await;
    server.post(&controls, &[]).await;
    assert_eq!(received.all(), [json!({ "name": "Ada" })]);

    let (server, received) =
        serve(named().field("news", Field::boolean().default(true)).build().unwrap(), json!({})).await;
    let page = server.post(&controls, &[]).await.text;
    assert!(page.contains("Check your answers") && page.contains(r#"value="Ada""#) && page.contains(TICKED));
    assert!(received.all().is_empty());
    server.post(&[("#state", &carried(&page)), ("name", "Ada")], &[]).await;
    assert_eq!(received.all(), [json!({ "name": "Ada", "news": false })]);
}

#[tokio::test]
async fn next_does_not_submit_when_the_last_step_has_just_been_hidden() {
    let form = Form::builder().field("skip", Field::boolean()).field("more", Field::string());
    let form = form.steps([Step::new("first", ["skip"]), Step::new("second", ["more"])]);
    let form = form.conditions([when(is("skip", checked())).hide(["more"])]);
    let (server, received) = serve(form.build().unwrap(), json!({})).await;
    let mut page = server.get("", &[]).await.text;
    for submitted in [vec![], vec![json!({ "skip": true })]] {
        page = server.post(&[("#state", &carried(&page)), ("skip", "true")], &[]).await.text;
        assert_eq!(received.all(), submitted);
    }
}

#[tokio::test]
async fn a_dependent_option_keeps_its_type_and_an_input_its_line_break() {
    let sizes = lookup("sizes", |_: Value| vec![1, 2]);
    let form = Form::builder().field("kind", Field::string().normalize(mannerly::Normalization::None));
    let form = form.field("size", Field::any().options_from(["kind"], sizes));
    let (server, received) = serve(form.build().unwrap(), json!({ "kind": "a\nb" })).await;
    let state = carried(&server.get("", &[]).await.text);
    server.post(&[("#state", &state), ("kind", "ab"), ("size", "2")], &[]).await;
    assert_eq!(received.all(), [json!({ "kind": "a\nb", "size": 2 })]);
}

#[tokio::test]
async fn a_changed_form_keeps_an_unticked_box_and_shows_no_former_password() {
    let form = |secret: Field| {
        Form::builder().field("news", Field::boolean().default(true)).field("secret", secret).build().unwrap()
    };
    let state = carried(&serve(form(Field::password()), json!({})).await.0.get("", &[]).await.text);
    let (server, _) = serve(form(Field::string()), json!({})).await;
    let page = server.post(&[("#state", &state), ("secret", "hunter2")], &[]).await.text;
    assert!(page.contains("Check your answers") && !page.contains(TICKED) && !page.contains("hunter2"));
}

#[tokio::test]
async fn a_box_that_its_rows_default_ticks_can_be_unticked() {
    let row = Field::object([("gift", Field::boolean())]).default(json!({ "gift": true }));
    let (server, received) = serve(Form::builder().field("rows", Field::list(row)).build().unwrap(), json!({})).await;
    let page = server.post(&[("#action", "add rows")], &[]).await.text;
    assert!(page.contains(TICKED) && !page.contains("data-blank"));
    server.post(&[("#state", &carried(&page))], &[]).await;
    assert_eq!(received.all(), [json!({ "rows": [{ "gift": false }] })]);
}

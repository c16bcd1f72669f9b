use mannerly::Messages;
use mannerly::prelude::*;
use serde_json::json;

use crate::support::{Server, form, live};

const MARKUP: &str = r#""></textarea><script>alert(1)</script>"#;

#[tokio::test]
async fn text_stays_text_wherever_it_stands() {
    let refused = equal_to(MARKUP).and(length_at_most(1).message(MARKUP));
    let row = Field::object([(MARKUP, Field::text().hint(MARKUP))]).label(MARKUP);
    let form = Form::builder()
        .title(MARKUP)
        .field("line", Field::string().label(MARKUP).check(refused))
        .field("pick", Field::string().options([Choice::labelled("a", MARKUP), MARKUP.into()]))
        .field("rows", Field::list(row).default(json!([{ MARKUP: MARKUP }])))
        .conditions([when(is("line", not_empty())).disable(["pick"]).reason(MARKUP)])
        .steps([Step::new(MARKUP, ["line"]).title(MARKUP)]);
    let server = Server::of(live(form.build().unwrap())).await;
    let action = format!("add {MARKUP}");
    let pages = [
        server.get("", &[]).await,
        server.post(&[("line", MARKUP), ("pick", MARKUP)], &[]).await,
        server.post(&[("#action", &action)], &[]).await,
    ];
    for page in pages {
        assert!(page.text.contains("&lt;script&gt;alert(1)"), "{}", page.text);
        assert_eq!(page.text.matches("<script").count(), 1, "{}", page.text);
    }
}

#[tokio::test]
async fn the_policy_allows_no_inline_script_and_the_page_has_none() {
    let page = Server::of(live(form()).allow_origin("https://app.example")).await.get("", &[]).await;
    let policy = page.headers["content-security-policy"].to_str().unwrap();
    assert!(policy.contains("script-src 'self';") && !policy.contains("unsafe"), "{policy}");
    assert!(policy.ends_with("frame-ancestors 'self' https://app.example"), "{policy}");
    assert!(page.text.contains(r#"<script type="module" src="./form/page.js"></script>"#));
    assert_eq!(page.headers["cache-control"], "no-store");
    assert_eq!(page.headers["x-content-type-options"], "nosniff");
}

#[tokio::test]
async fn each_script_is_one_module_that_a_browser_can_revalidate() {
    let server = Server::of(live(form())).await;
    for (name, media_type) in
        [("/client.js", "text/javascript"), ("/page.js", "text/javascript"), ("/style.css", "text/css")]
    {
        let asset = server.get(name, &[]).await;
        assert!(asset.headers["content-type"].to_str().unwrap().starts_with(media_type));
        assert!(!asset.text.contains(" from \"."), "{name} imports");
        let again = server.get(name, &[("if-none-match", asset.headers["etag"].to_str().unwrap())]).await;
        assert_eq!((again.status, again.text.as_str()), (304, ""));
    }
}

#[tokio::test]
async fn each_field_gets_a_fitting_control() {
    let cases = [
        (Field::integer(), r#"type="text""#),
        (Field::integer(), r#"inputmode="numeric""#),
        (Field::decimal(), r#"inputmode="decimal""#),
        (Field::string().check(length_at_most(50).and(email())), r#"inputmode="email""#),
        (Field::date(), r#"type="date""#),
        (Field::datetime(), r##"name="#offset.firstName""##),
        (Field::text(), "<textarea"),
        (Field::boolean().required(), r#"type="radio""#),
        (Field::boolean().required().check(checked()), r#"type="checkbox""#),
        (Field::string().options(["a", "b"]), "<select"),
        (Field::string().options(["a", "b"]).required(), r#"type="radio""#),
        (Field::string(), ">First name<"),
        (Field::string(), r#"autocomplete="given-name""#),
    ];
    for (field, expected) in cases {
        let server = Server::of(live(Form::builder().field("firstName", field).build().unwrap())).await;
        let page = server.get("", &[]).await.text;
        assert!(page.contains(expected), "{expected} in {page}");
    }
}

#[tokio::test]
async fn the_host_can_reword_the_page() {
    let messages = Messages::new().with("nl", "page-submit = Aanmelden").unwrap();
    let form = Form::builder().field("name", Field::string()).messages(messages).build().unwrap();
    let page = Server::of(live(form)).await.get("", &[("accept-language", "nl-BE, en;q=0.5")]).await.text;
    assert!(page.contains(">Aanmelden<") && page.contains(r#"lang="nl-BE""#));
}

#[tokio::test]
async fn a_form_that_is_a_list_has_no_page_and_takes_no_post() {
    let server = Server::of(live(Form::builder().root(Field::list(Field::string())).build().unwrap())).await;
    assert_eq!((server.get("", &[]).await.status, server.post(&[], &[]).await.status), (500, 500));
}

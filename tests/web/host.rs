//! What the host gives the router.

use axum::Router;
use axum::extract::{FromRequestParts, Path, State};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Html;
use mannerly::prelude::*;
use mannerly::web::{Accepted, LiveForm, Page, Rejected};
use mannerly::{Setup, Valid};
use serde_json::json;

use crate::support::{Server, form, live};

#[derive(Clone)]
struct User(String);

impl<S: Sync> FromRequestParts<S> for User {
    type Rejection = StatusCode;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        let name = request.headers.get("x-user").ok_or(StatusCode::UNAUTHORIZED)?;
        Ok(Self(name.to_str().unwrap().into()))
    }
}

#[tokio::test]
async fn extractors_give_the_initial_values_and_the_user_or_refuse() {
    let greet = |valid: Valid, (User(user), State(site)): (User, State<&'static str>)| async move {
        Ok(Accepted::new().reply(format!("{user} has {} at {site}", valid.value().get("plan").as_str().unwrap())))
    };
    let live = LiveForm::new(form(), greet).setup(|(User(user), Path(plan)): (User, Path<String>)| async move {
        if user == "banned" {
            Err(StatusCode::FORBIDDEN)
        } else {
            Ok(Setup::new(json!({ "name": user, "plan": plan })))
        }
    });
    let app = Router::new().nest("/plans/{plan}", Router::new().nest("/join", live.into_router())).with_state("home");
    let server = Server::start(app, "/plans/gold/join").await;

    for (headers, status) in [(&[][..], 401), (&[("x-user", "banned")], 403)] {
        assert_eq!(server.get("", headers).await.status, status);
        assert_eq!(server.post(&[], headers).await.status, status);
        assert_eq!(server.dial(headers).await.err(), Some(status));
    }
    let ada = [("x-user", "ada")];
    let page = server.get("?from=mail", &ada).await.text;
    for expected in [r#"value="ada""#, r#"src="./join/page.js""#, "./join/ws?from=mail"] {
        assert!(page.contains(expected), "{expected} in {page}");
    }
    assert!(server.post(&[], &ada).await.text.contains("ada has gold at home"));
    let mut socket = server.dial(&ada).await.unwrap();
    socket.ask(json!({ "op": "open" })).await;
    assert_eq!(socket.ask(json!({ "op": "submit" })).await["value"], "ada has gold at home");
}

#[tokio::test]
async fn a_handler_can_redirect_refuse_a_field_or_fail() {
    let live = LiveForm::new(form(), |valid: Valid, ()| async move {
        match valid.value().get("name").as_str().unwrap() {
            "taken" => Err(Rejected::field("name", Issue::new("taken").with_message("Someone has it"))),
            "error" => Err(std::io::Error::other("the disk at /srv is full"))?,
            "panic" => panic!("a bug in the host"),
            _ => Ok(Accepted::new().redirect("/für\r\nSet-Cookie: a")),
        }
    });
    let server = Server::of(live).await;
    let mut socket = server.open().await;
    for (name, path, message) in [
        ("taken", "name", "Someone has it"),
        ("error", "", "could not be checked"),
        ("panic", "", "could not be checked"),
    ] {
        socket.set("name", name).await;
        let answer = socket.ask(json!({ "op": "submit" })).await;
        assert_eq!((&answer["ok"], &answer["issues"][0]["path"]), (&json!(false), &json!(path)));
        let page = server.post(&[("name", name)], &[]).await;
        assert_eq!(page.status, 422);
        assert!(page.text.contains(&format!(r#"value="{name}""#)));
        for said in [answer.to_string(), page.text] {
            assert!(said.contains(message) && !said.contains("/srv") && !said.contains("a bug"), "{said}");
        }
    }
    let redirected = server.post(&[("name", "Ada")], &[]).await;
    assert_eq!(redirected.status, 303);
    assert_eq!(redirected.headers["location"], "/f%C3%BCr%0D%0ASet-Cookie:%20a");
    socket.set("name", "Ada").await;
    let answer = socket.ask(json!({ "op": "submit" })).await;
    assert!(answer["redirect"].is_string() && answer.get("value").is_none(), "{answer}");
}

#[tokio::test]
async fn the_router_can_stand_at_the_root() {
    let server = Server::start(live(form()).into_router(), "").await;
    assert!(server.get("/", &[]).await.text.contains(r#"src="./page.js""#));
    server.open().await;
}

#[tokio::test]
async fn a_layout_embeds_the_form_and_may_bring_its_own_policy() {
    let embedded = live(form()).stylesheet("/brand.css").layout(|page: Page, User(user): User| async move {
        let policy = (user == "own").then_some([("content-security-policy", "default-src 'self'")]);
        (policy, Html(format!("<head>{}</head><nav>{user}</nav>{}", page.head(), page.form())))
    });
    let server = Server::of(embedded).await;
    let refused = server.post(&[], &[("x-user", "ada")]).await;
    assert_eq!(refused.status, 422);
    assert!(
        refused.text.contains(r#"href="/brand.css""#) && refused.text.contains("<nav>ada</nav><div class=\"mannerly\"")
    );
    assert!(!refused.text.contains("<h1"));
    assert!(refused.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));
    assert_eq!(server.get("", &[("x-user", "own")]).await.headers["content-security-policy"], "default-src 'self'");
}

#[tokio::test]
async fn the_language_is_the_browsers_unless_the_host_sets_one() {
    let server = Server::of(live(form())).await;
    let cases = [
        ("de-CH, en;q=0.8", "de-CH", "Absenden"),
        ("en;q=0.2, ko, ja;q=0.7", "ja", "送信"),
        ("nl, de;q=0.7", "de", "Absenden"),
        ("nl, ja;q=0.7", "en", "Submit"),
        ("fr;q=0, es;q=0.1", "es", "Enviar"),
        ("nl", "en", "Submit"),
        ("*, ;;, ru;q=NaN, \"><", "en", "Submit"),
    ];
    for (accepted, language, button) in cases {
        let page = server.get("", &[("accept-language", accepted)]).await.text;
        assert!(page.contains(&format!(r#"lang="{language}""#)) && page.contains(button), "{accepted}");
    }
    let english = |()| async { Ok::<_, StatusCode>(Setup::default().locale("en".parse().unwrap())) };
    let fixed = Server::of(live(form()).setup(english)).await;
    assert!(fixed.get("", &[("accept-language", "de")]).await.text.contains("Submit"));
}

//! The host's side: what it gives the router.

use std::fmt;
use std::sync::Arc;

use axum::Router;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::response::{Html, IntoResponse, Response};
use futures::FutureExt;
use futures::future::BoxFuture;

use super::{Guards, Page, Shutdown, routes};
use crate::protocol::{Accepted, Rejected};
use crate::store::Drafts;
#[cfg(feature = "files")]
use crate::store::Files;
use crate::{Form, Setup, Valid};

/// A form with its page and socket, to nest in an axum app whose state is `S`.
///
/// Each function that you give it takes one axum extractor: a tuple for several, or `()` for none. An extractor that
/// rejects refuses the request. They run for the page, for each POST, and once as each socket opens.
///
/// ```
/// use axum::Router;
/// use mannerly::prelude::*;
/// use mannerly::web::{Accepted, LiveForm};
///
/// let form = Form::builder().field("email", Field::string().required().check(email())).build()?;
/// let subscribe = LiveForm::new(form, |valid, ()| async move {
///     println!("{} has subscribed", valid.value().get("email"));
///     Ok(Accepted::new().redirect("/thanks"))
/// });
/// let app: Router = Router::new().nest("/subscribe", subscribe.into_router());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct LiveForm<S = ()> {
    pub(super) form: Form,
    pub(super) setup: Hook<S, Setup>,
    pub(super) handler: Hook<S, Handler>,
    pub(super) layout: Hook<S, Layout>,
    pub(super) settings: Settings,
}

#[derive(Debug, Default)]
pub(super) struct Settings {
    pub(super) guards: Guards,
    pub(super) origins: Vec<String>,
    pub(super) stylesheets: Vec<String>,
    pub(super) explains: bool,
    pub(super) shutdown: Shutdown,
    pub(super) drafts: Option<Drafts>,
    #[cfg(feature = "files")]
    pub(super) files: Option<Files>,
    /// Whether the host has one of its own, which may place the fields.
    pub(super) has_layout: bool,
}

impl Settings {
    pub(super) fn keeps_drafts(&self) -> bool {
        self.drafts.is_some()
    }
}

/// Makes a `T` for one request, or refuses the request.
type Hook<S, T> = Box<dyn for<'a> Fn(&'a mut Parts, &'a S) -> BoxFuture<'a, Result<T, Response>> + Send + Sync>;
pub(super) type Handler = Box<dyn Fn(Valid) -> BoxFuture<'static, Result<Accepted, Rejected>> + Send + Sync>;
pub(super) type Layout = Box<dyn FnOnce(Page) -> BoxFuture<'static, Response> + Send>;

fn hook<S, E, T, F>(make: impl Fn(E) -> F + Clone + Send + Sync + 'static) -> Hook<S, T>
where
    S: Send + Sync,
    E: FromRequestParts<S> + Send,
    F: Future<Output = Result<T, Response>> + Send,
{
    Box::new(move |request, state| {
        let make = make.clone();
        Box::pin(async move {
            let extracted = E::from_request_parts(request, state).await.map_err(IntoResponse::into_response)?;
            make(extracted).await
        })
    })
}

impl<S: Clone + Send + Sync + 'static> LiveForm<S> {
    /// Serves `form`, and hands each valid submission to `on_submit`.
    ///
    /// Once the handler has started it runs to its end, even if the socket closes.
    /// A form that is a list or a map has a socket but no page: that is status 500, with the cause in a trace.
    pub fn new<E, F>(form: Form, on_submit: impl Fn(Valid, E) -> F + Send + Sync + 'static) -> Self
    where
        E: FromRequestParts<S> + Clone + Send + Sync + 'static,
        F: Future<Output = Result<Accepted, Rejected>> + Send + 'static,
    {
        let on_submit = Arc::new(on_submit);
        let handler = hook(move |extracted: E| {
            let on_submit = on_submit.clone();
            async move { Ok(Box::new(move |valid| on_submit(valid, extracted.clone()).boxed()) as Handler) }
        });
        let setup = hook(|()| async { Ok(Setup::default()) });
        let document = |page: Page| async move { Html(page.document().0).into_response() }.boxed();
        let layout = hook(move |()| async move { Ok(Box::new(document) as Layout) });
        Self { form, setup, handler, layout, settings: Settings::default() }
    }

    /// Gives each request its initial values, scope and locale, or refuses it with a response.
    /// Without a locale, the request's `Accept-Language` decides.
    ///
    /// A closure that never refuses must still name its error type: `Ok::<_, Infallible>(setup)`.
    pub fn setup<E, F, R>(self, setup: impl Fn(E) -> F + Send + Sync + 'static) -> Self
    where
        E: FromRequestParts<S> + Send + 'static,
        F: Future<Output = Result<Setup, R>> + Send + 'static,
        R: IntoResponse,
    {
        let setup = Arc::new(setup);
        let made = move |extracted| setup(extracted).map(|made| made.map_err(IntoResponse::into_response));
        Self { setup: hook(made), ..self }
    }

    /// Puts the form in a document of your own, in place of the built-in one.
    ///
    /// The response gets the router's content security policy, unless it has one.
    pub fn layout<E, F, R>(self, layout: impl Fn(Page, E) -> F + Send + Sync + 'static) -> Self
    where
        E: FromRequestParts<S> + Send + 'static,
        F: Future<Output = R> + Send + 'static,
        R: IntoResponse + 'static,
    {
        let layout = Arc::new(layout);
        let layout = hook(move |extracted: E| {
            let layout = layout.clone();
            let render = move |page| layout(page, extracted).map(IntoResponse::into_response).boxed();
            async move { Ok(Box::new(render) as Layout) }
        });
        Self { layout, settings: Settings { has_layout: true, ..self.settings }, ..self }
    }

    /// Links a stylesheet on the same origin, whose rules win over the built-in ones.
    pub fn stylesheet(mut self, url: impl Into<String>) -> Self {
        self.settings.stylesheets.push(url.into());
        self
    }

    /// Lets pages of another origin, such as `https://app.example.com`, open the socket, POST and frame the page.
    pub fn allow_origin(mut self, origin: &str) -> Self {
        self.settings.origins.push(origin.trim_end_matches('/').to_owned());
        self
    }

    /// Keeps what each person has entered, so that the page resumes after a reload, on any server.
    pub fn drafts(mut self, drafts: Drafts) -> Self {
        self.settings.drafts = Some(drafts);
        self
    }

    /// Where uploads go. A form with a file field needs this, or its page is status 500.
    ///
    /// The router keeps the files of each accepted submission, and sweeps those that are never submitted.
    #[cfg(feature = "files")]
    pub fn files(mut self, files: Files) -> Self {
        self.settings.files = Some(files);
        self
    }

    /// Changes the limits on sockets.
    pub fn guards(mut self, guards: Guards) -> Self {
        self.settings.guards = guards;
        self
    }

    /// Allows `explain` on the socket, and shows its answers in a panel. That reveals the form's rules to everyone.
    pub fn explain(mut self, is_allowed: bool) -> Self {
        self.settings.explains = is_allowed;
        self
    }

    /// Lets `shutdown` end this form's sockets gracefully.
    pub fn shutdown(mut self, shutdown: Shutdown) -> Self {
        self.settings.shutdown = shutdown;
        self
    }

    /// The routes: the page and its POST at `/`, the socket at `/ws`, `/client.js`, `/page.js` and `/style.css`.
    /// A form with a file field has `/files` too.
    pub fn into_router(self) -> Router<S> {
        routes::router(self)
    }
}

impl<S> fmt::Debug for LiveForm<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiveForm").field("form", &self.form).field("settings", &self.settings).finish_non_exhaustive()
    }
}

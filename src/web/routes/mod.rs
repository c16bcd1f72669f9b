//! From a request to a connection, past the guards and the host's own functions.

#[cfg(feature = "files")]
mod file_routes;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::extract::{FromRequestParts, Request, State, WebSocketUpgrade};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{any, get};
use tokio::sync::Semaphore;

use super::address::Address;
use super::conversation::{self, Conversation};
use super::live_form::LiveForm;
use super::page::{Page, Scene, Showing};
use super::posted::Posted;
use super::view::{FieldView, View};
use super::{assets, language, order, origin, socket};
use crate::description::{Description, OptionSource};
use crate::input::Client;
use crate::protocol::Connection;
use crate::{Error, ErrorKind, Locale, Setup};

struct Site<S> {
    live: LiveForm<S>,
    seats: Arc<Semaphore>,
    policy: HeaderValue,
}

const PATIENCE_FOR_LABELS: Duration = Duration::from_secs(1);

type Answer<T = Response> = Result<T, Response>;

/// Who has asked, and how the form is shown to them.
struct Visitor {
    setup: Setup,
    locale: Locale,
    description: Description,
}

pub(super) fn router<S: Clone + Send + Sync + 'static>(live: LiveForm<S>) -> Router<S> {
    let seats = Arc::new(Semaphore::new(live.settings.guards.connections.min(Semaphore::MAX_PERMITS)));
    let site = Arc::new(Site { policy: policy(&live.settings.origins), seats, live });
    let routes = assets::routes();
    #[cfg(feature = "files")]
    let routes = file_routes::add(routes, &site);
    let (for_page, for_post) = (site.clone(), site.clone());
    let page = get(|State(state): State<S>, request: Parts| async move { for_page.page(request, &state).await })
        .post(|State(state): State<S>, request: Request| async move { for_post.post(request, &state).await });
    // Over HTTP/2 a socket starts with CONNECT.
    let socket = any(|State(state): State<S>, request: Parts| async move { site.socket(request, &state).await });
    routes.route("/", page).route("/ws", socket)
}

/// It has no `form-action`, which would also stop a handler's redirect to another site.
fn policy(origins: &[String]) -> HeaderValue {
    let is_source = |origin: &&String| origin.bytes().all(|byte| byte.is_ascii_graphic() && !b";,".contains(&byte));
    let framers: String = origins.iter().filter(is_source).flat_map(|origin| [" ", origin]).collect();
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; \
         connect-src 'self'; base-uri 'none'; frame-ancestors 'self'{framers}"
    );
    HeaderValue::try_from(policy).expect("only visible ASCII")
}

impl<S: Clone + Send + Sync + 'static> Site<S> {
    async fn page(&self, mut request: Parts, state: &S) -> Answer {
        let visitor = self.visitor(&mut request, state).await?;
        let layout = (self.live.layout)(&mut request, state).await?;
        let view = self.labelled_view(&visitor).await?;
        let seed = order::seed_in(&request.headers).unwrap_or_else(|| fastrand::u32(..));
        let page = self.render(&request, &visitor, seed, [&view, &view], &Showing::default());
        let mut response = self.guarded(layout(page).await);
        if visitor.description.all_fields().any(|field| field.shuffle) {
            response.headers_mut().append(header::SET_COOKIE, order::cookie(seed));
        }
        Ok(response)
    }

    async fn post(&self, request: Request, state: &S) -> Answer {
        let (mut request, body) = request.into_parts();
        self.admit(&request)?;
        let visitor = self.visitor(&mut request, state).await?;
        let Visitor { setup, locale, description } = &visitor;
        let connection = self.connection(setup.clone(), &mut request, state).await?;
        let layout = (self.live.layout)(&mut request, state).await?;
        let posted = self.read(&request, body, &visitor).await?;

        let mut initial = self.initial_view(&visitor).await?;
        if let Some(rows) = posted.rows() {
            let arranged =
                Conversation::open(Connection::new(self.live.form.clone(), setup.clone()), locale, Some(rows));
            initial = arranged.await.map_err(|error| refusal(&error))?.into_view();
        }
        let recovery = posted.recovery(description, &initial);
        // A shutdown does not wait for a body, and may have started meanwhile.
        self.admit(&request)?;
        let _work = self.live.settings.shutdown.work.token();
        let acted =
            async { Conversation::open(connection, locale, Some(recovery)).await?.act(description, &posted).await }
                .await;
        let (view, showing, redirect) = acted.map_err(|error| refusal(&error))?;
        if let Some(target) = redirect {
            return Ok((StatusCode::SEE_OTHER, [(header::LOCATION, conversation::location(&target))]).into_response());
        }
        let seed = posted.carried.seed.or(order::seed_in(&request.headers)).unwrap_or_default();
        let mut response = layout(self.render(&request, &visitor, seed, [&initial, &view], &showing)).await;
        if response.status() == StatusCode::OK && !showing.errors.is_empty() {
            *response.status_mut() = StatusCode::UNPROCESSABLE_ENTITY;
        }
        Ok(self.guarded(response))
    }

    async fn socket(&self, mut request: Parts, state: &S) -> Answer {
        self.admit(&request)?;
        let upgrade = WebSocketUpgrade::from_request_parts(&mut request, state).await;
        let upgrade = upgrade.map_err(IntoResponse::into_response)?;
        let settings = &self.live.settings;
        let seat = self.seats.clone().try_acquire_owned().map_err(|_| {
            unavailable(Error::limit("the number of sockets", settings.guards.connections, "connections").to_string())
        })?;
        let (setup, _) = self.setup(&mut request, state).await?;
        let connection = self.connection(setup, &mut request, state).await?;
        Ok(socket::accept(upgrade, connection, seat, settings, self.live.form.limits().message_bytes))
    }

    fn admit(&self, request: &Parts) -> Answer<()> {
        if !origin::is_welcome(request, &self.live.settings.origins) {
            tracing::debug!(origin = ?request.headers.get(header::ORIGIN), "refused a foreign origin");
            let cause = "this origin is not allowed; a proxy must pass on the Host header";
            return Err((StatusCode::FORBIDDEN, cause).into_response());
        }
        if self.live.settings.shutdown.started.is_cancelled() {
            return Err(unavailable("the server is shutting down".into()));
        }
        Ok(())
    }

    async fn setup(&self, request: &mut Parts, state: &S) -> Answer<(Setup, Locale)> {
        let setup = (self.live.setup)(request, state).await?;
        #[cfg(feature = "files")]
        let setup = self.with_files(setup)?;
        let locale = setup.is_locale_chosen.then(|| setup.locale.clone());
        Ok((setup, locale.unwrap_or_else(|| language::negotiate(&request.headers, self.live.form.messages()))))
    }

    async fn visitor(&self, request: &mut Parts, state: &S) -> Answer<Visitor> {
        let (setup, locale) = self.setup(request, state).await?;
        let client = Client::new(locale.clone(), "text", &[]).map_err(|error| refusal(&error))?;
        Ok(Visitor { setup, locale, description: Description::of(&self.live.form.plan, &client) })
    }

    #[cfg_attr(not(feature = "files"), allow(unused_variables, reason = "only files need the visitor"))]
    async fn read(&self, request: &Parts, body: Body, visitor: &Visitor) -> Answer<Posted> {
        let media_type =
            request.headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
        #[cfg(feature = "files")]
        if let Some(uploader) =
            self.uploader(&visitor.setup, &visitor.locale).filter(|_| media_type.starts_with("multipart/form-data"))
        {
            return uploader.take_form(media_type, body).await.map_err(|error| refusal(&error));
        }
        if !media_type.starts_with("application/x-www-form-urlencoded") {
            let cause = "the body must be application/x-www-form-urlencoded";
            return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, cause).into_response());
        }
        let most = self.live.form.limits().message_bytes;
        let body =
            axum::body::to_bytes(body, most).await.map_err(|_| refusal(&Error::limit("the body", most, "bytes")))?;
        Posted::of(url::form_urlencoded::parse(&body).into_owned()).map_err(|error| refusal(&error))
    }

    async fn connection(&self, setup: Setup, request: &mut Parts, state: &S) -> Answer<Connection> {
        let handler = (self.live.handler)(request, state).await?;
        let work = self.live.settings.shutdown.work.clone();
        let connection = Connection::new(self.live.form.clone(), setup).explain(self.live.settings.explains);
        let connection = self.live.settings.drafts.iter().cloned().fold(connection, Connection::drafts);
        Ok(connection.on_submit(move |valid| work.track_future(handler(valid))))
    }

    /// The form as the host gives it. Its slow checks are dropped as soon as they start.
    async fn initial_view(&self, visitor: &Visitor) -> Answer<View> {
        if visitor.description.fields.first().is_some_and(|root| root.path.is_root()) {
            return Err(self.unopenable("a page needs fields, and this form is a list or a map"));
        }
        let connection = Connection::new(self.live.form.clone(), visitor.setup.clone());
        let opened = Conversation::open(connection, &visitor.locale, None).await;
        opened.map(Conversation::into_view).map_err(|error| self.unopenable(error))
    }

    /// The same for a fresh page, which waits a moment for the labels of picks that were searched for.
    async fn labelled_view(&self, visitor: &Visitor) -> Answer<View> {
        let view = self.initial_view(visitor).await?;
        let lacks_label = |(path, state): (&String, &FieldView)| {
            state.status == "pending"
                && visitor
                    .description
                    .field(path)
                    .is_some_and(|field| field.option_source == Some(OptionSource::Search))
        };
        if !view.fields.iter().any(lacks_label) {
            return Ok(view);
        }
        let connection = Connection::new(self.live.form.clone(), visitor.setup.clone());
        let settled = async { Conversation::open(connection, &visitor.locale, None).await?.into_settled_view().await };
        Ok(tokio::time::timeout(PATIENCE_FOR_LABELS, settled).await.ok().and_then(Result::ok).unwrap_or(view))
    }

    fn unopenable(&self, error: impl fmt::Display) -> Response {
        tracing::error!(form = self.live.form.name(), %error, "the form cannot be opened");
        (StatusCode::INTERNAL_SERVER_ERROR, "the form cannot be opened").into_response()
    }

    fn render(
        &self,
        request: &Parts,
        visitor: &Visitor,
        seed: u32,
        [initial, view]: [&View; 2],
        showing: &Showing,
    ) -> Page {
        Page::new(&Scene {
            description: &visitor.description,
            messages: self.live.form.messages(),
            message_bytes: self.live.form.limits().message_bytes,
            settings: &self.live.settings,
            address: &Address::of(request),
            locale: &visitor.locale,
            seed,
            view,
            initial,
            showing,
        })
    }

    fn guarded(&self, mut response: Response) -> Response {
        let headers = response.headers_mut();
        headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(self.policy.clone());
        // `no-referrer` would make a browser send its own POST with the origin `null`.
        let fixed = [
            (header::REFERRER_POLICY, "same-origin"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::CACHE_CONTROL, "no-store"),
        ];
        for (name, value) in fixed {
            headers.entry(name).or_insert(HeaderValue::from_static(value));
        }
        response
    }
}

fn unavailable(cause: String) -> Response {
    (StatusCode::SERVICE_UNAVAILABLE, [(header::RETRY_AFTER, "5")], cause).into_response()
}

fn refusal(error: &Error) -> Response {
    let status = if error.kind() == ErrorKind::Limit { StatusCode::PAYLOAD_TOO_LARGE } else { StatusCode::BAD_REQUEST };
    (status, [(header::X_CONTENT_TYPE_OPTIONS, "nosniff")], error.to_string()).into_response()
}

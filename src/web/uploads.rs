//! Files on their way in: by the route `/files`, and in the POST of a page without scripts.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures::{StreamExt, TryStreamExt};
use serde_json::json;

use super::posted::Posted;
use super::view::IssueView;
use crate::store::{Destination, Files, Upload, UploadError};
use crate::value::Value;
use crate::{BoxError, Error, Form, Locale, Setup};

/// A file that is refused is read to its end, to get at the answers behind it. Past this much, the POST is given up.
const MOST_PASSED_OVER: u64 = 4 << 30;

/// What the parser may read ahead of the part that is being taken.
const READ_AHEAD: i64 = 8 << 20;

/// One request's means to store files.
pub(super) struct Uploader<'a> {
    pub(super) form: &'a Form,
    pub(super) files: &'a Files,
    pub(super) setup: &'a Setup,
    pub(super) locale: &'a Locale,
}

impl Uploader<'_> {
    /// `POST /files?path=PATH&name=NAME`
    pub(super) async fn take_body(&self, request: &Parts, body: Body) -> Response {
        let query = || url::form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes());
        // The last, since the page's own query comes first.
        let parameter =
            |wanted: &str| query().filter(|(name, _)| name == wanted).last().map(|(_, text)| text.into_owned());
        let announced =
            request.headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse().ok());
        let stored = async {
            let path =
                parameter("path").ok_or_else(|| UploadError::Refused(Error::bad_request("the query needs `path`")))?;
            let destination = Destination::new(&self.form.plan, &self.setup.scope, &path)?;
            let chunks = body.into_data_stream().map_err(BoxError::from);
            self.files.store(&destination, &parameter("name").unwrap_or_default(), announced, chunks).await
        };
        let (status, answer) = match stored.await {
            Ok(upload) => (StatusCode::CREATED, json!(upload)),
            Err(UploadError::Refused(error)) => {
                (StatusCode::BAD_REQUEST, json!({ "code": error.kind().code(), "message": error.to_string() }))
            }
            Err(error) => (status_of(&error), json!({ "code": "file", "message": self.message(&error) })),
        };
        let headers = [(header::CONTENT_TYPE, "application/json"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff")];
        (status, headers, answer.to_string()).into_response()
    }

    /// Reads a multipart POST. If that fails, none of its files stays.
    pub(super) async fn take_form(&self, media_type: &str, body: Body) -> Result<Posted, Error> {
        let mut stored = Stored { files: self.files.clone(), uploads: Vec::new() };
        let mut posted = self.read_parts(media_type, body, &mut stored).await?;
        for (path, upload) in std::mem::take(&mut stored.uploads) {
            posted.uploads.entry(path).or_default().push(Value::from_serde(&upload)?);
        }
        Ok(posted)
    }

    async fn read_parts(&self, media_type: &str, body: Body, stored: &mut Stored) -> Result<Posted, Error> {
        let most = self.form.limits().message_bytes;
        // All that is not the content of a file counts against the limit, since it is held in memory.
        let budget = Arc::new(AtomicI64::new(i64::try_from(most).unwrap_or(i64::MAX).saturating_add(READ_AHEAD)));
        let too_long = || Error::limit("the body", most, "bytes");
        let unreadable = |error: multer::Error| match budget.load(Ordering::Relaxed) {
            ..0 => too_long(),
            _ => Error::bad_request(format!("the body is malformed: {error}")),
        };
        let spending = budget.clone();
        let chunks = body.into_data_stream().map(move |chunk| {
            let chunk = chunk?;
            let left = spending.fetch_sub(chunk.len() as i64, Ordering::Relaxed) - chunk.len() as i64;
            if left < 0 { Err(BoxError::from("it is too long")) } else { Ok(chunk) }
        });
        let mut parts = multer::Multipart::new(chunks, multer::parse_boundary(media_type).map_err(unreadable)?);
        let mut controls = Vec::new();
        let mut refused = Vec::new();
        let mut text_bytes = 0;
        let mut passed_over = 0;
        while let Some(part) = parts.next_field().await.map_err(unreadable)? {
            let name = control_name(part.name().unwrap_or_default());
            let Some(file_name) = part.file_name().map(control_name) else {
                let text = String::from_utf8_lossy(&part.bytes().await.map_err(unreadable)?).into_owned();
                text_bytes += name.len() + text.len();
                if text_bytes > most {
                    return Err(too_long());
                }
                controls.push((name, text));
                continue;
            };
            let mut content = part.fuse().inspect_ok(|chunk| {
                budget.fetch_add(chunk.len() as i64, Ordering::Relaxed);
            });
            // A picker that was left alone sends a part with no name.
            let destination =
                Destination::new(&self.form.plan, &self.setup.scope, &name).ok().filter(|_| !file_name.is_empty());
            if let Some(destination) = destination {
                match self.files.store(&destination, &file_name, None, content.by_ref().map_err(BoxError::from)).await {
                    Ok(upload) => stored.uploads.push((name, upload)),
                    Err(UploadError::Broken(cause)) => {
                        return Err(Error::bad_request(format!("the body broke off: {cause}")));
                    }
                    Err(error) => {
                        let message = format!("{file_name:.255}: {}", self.message(&error));
                        refused.push(IssueView::error(name, message));
                    }
                }
            }
            while let Some(chunk) = content.try_next().await.map_err(unreadable)? {
                passed_over += chunk.len() as u64;
                if passed_over > MOST_PASSED_OVER {
                    return Err(too_long());
                }
            }
        }
        Ok(Posted::of(controls)?.with_refused_uploads(refused))
    }

    fn message(&self, error: &UploadError) -> String {
        if let UploadError::Store(cause) = error {
            tracing::error!(form = self.form.name(), %cause, "an upload could not be stored");
        }
        self.form.messages().render(&error.issue(), self.locale)
    }
}

/// The files of a POST that is still being read. They are removed if it is dropped with them.
struct Stored {
    files: Files,
    uploads: Vec<(String, Upload)>,
}

impl Drop for Stored {
    fn drop(&mut self) {
        let (files, uploads) = (self.files.clone(), std::mem::take(&mut self.uploads));
        if let Some(runtime) = tokio::runtime::Handle::try_current().ok().filter(|_| !uploads.is_empty()) {
            runtime.spawn(async move {
                for (_, upload) in uploads {
                    files.discard(&upload.id).await;
                }
            });
        }
    }
}

/// A browser escapes these three in the name of a part.
fn control_name(sent: &str) -> String {
    sent.replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n")
}

fn status_of(error: &UploadError) -> StatusCode {
    match error {
        UploadError::TooLarge(_) => StatusCode::PAYLOAD_TOO_LARGE,
        UploadError::WrongType(_) => StatusCode::UNSUPPORTED_MEDIA_TYPE,
        UploadError::Limit => StatusCode::TOO_MANY_REQUESTS,
        UploadError::Store(_) => StatusCode::INSUFFICIENT_STORAGE,
        UploadError::Refused(_) | UploadError::Empty | UploadError::Broken(_) => StatusCode::BAD_REQUEST,
    }
}

/// Lets the page of an origin that was admitted read the answer, with its cookies sent as they are to the socket.
pub(super) fn shared_with_origin(mut response: Response, request: &Parts) -> Response {
    if let Some(origin) = request.headers.get(header::ORIGIN) {
        let headers = response.headers_mut();
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        headers.insert(header::ACCESS_CONTROL_ALLOW_CREDENTIALS, HeaderValue::from_static("true"));
        headers.insert(header::ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("content-type"));
    }
    response
}

/// Sweeps the store now and then, until the router is dropped.
pub(super) async fn keep_sweeping<T>(files: Files, router: std::sync::Weak<T>) {
    while router.strong_count() > 0 {
        if let Err(cause) = files.sweep().await {
            tracing::warn!(%cause, "the files that were never submitted could not be swept");
        }
        tokio::time::sleep(files.upkeep_period()).await;
    }
}

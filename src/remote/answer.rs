//! What a service's answer means. No cause quotes the body, which may repeat the values.

use std::time::{Duration, SystemTime};

use reqwest::header::RETRY_AFTER;
use reqwest::{Response, StatusCode};

use crate::Error;
use crate::message::Issue;
use crate::predicate::{Failure, Verdict, found};
use crate::value::Value;

/// The body of an answer with status 200, as JSON.
pub(super) async fn json(response: Response, origin: &str, most_bytes: usize) -> Result<Value, Failure> {
    if response.status() != StatusCode::OK {
        let failure = unexpected_status(&response, origin);
        discard(response).await;
        return Err(failure);
    }
    match body(response, most_bytes).await.map_err(|error| broken(error, origin))? {
        Some(body) => std::str::from_utf8(&body)
            .ok()
            .and_then(|text| Value::from_json(text.trim_start_matches('\u{FEFF}')).ok())
            .ok_or_else(|| Failure::permanent(format!("the answer of {origin} is not valid JSON"))),
        None => Err(Failure::permanent(Error::limit(format_args!("the answer of {origin}"), most_bytes, "bytes"))),
    }
}

/// Reads a body that is not needed, if that is quick, because only then can the connection be used again.
pub(super) async fn discard(response: Response) {
    const PATIENCE: Duration = Duration::from_millis(50);
    const MOST_BYTES: usize = 64 << 10;
    drop(tokio::time::timeout(PATIENCE, body(response, MOST_BYTES)).await);
}

/// None as soon as the body is known to be too long.
async fn body(mut response: Response, most_bytes: usize) -> reqwest::Result<Option<Vec<u8>>> {
    if response.content_length().is_some_and(|length| length > most_bytes as u64) {
        return Ok(None);
    }
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await? {
        if chunk.len() > most_bytes - body.len() {
            return Ok(None);
        }
        body.extend_from_slice(&chunk);
    }
    Ok(Some(body))
}

/// The verdict in `{"valid": BOOL}`, with its `code` and `message`.
pub(super) fn verdict(answer: &Value, values: &[Value]) -> Option<Verdict> {
    if answer.get("valid").as_bool()? {
        return Some(true.into());
    }
    let text = |key| match answer.get(key) {
        Value::Text(text) if !text.is_empty() => Some(Some(text.clone())),
        Value::Text(_) | Value::Absent | Value::Null => Some(None),
        _ => None,
    };
    let issue = Issue::recoded(super::NAME, text("code")?).with_param("actual", found(values));
    Some(text("message")?.into_iter().fold(issue, Issue::with_text).into())
}

/// A call that broke off. The URL is left out, since it may hold values.
pub(super) fn broken(error: reqwest::Error, origin: &str) -> Failure {
    let is_permanent = error.is_builder();
    let cause = format!("the call to {origin} failed: {}", Failure::from(error.without_url()));
    if is_permanent { Failure::permanent(cause) } else { cause.into() }
}

fn unexpected_status(response: &Response, origin: &str) -> Failure {
    let status = response.status();
    let cause = format!("{origin} answered with status {}", status.as_u16());
    if status.is_redirection() {
        return Failure::permanent(cause + ", and redirects are not followed");
    }
    if status != StatusCode::TOO_MANY_REQUESTS && !status.is_server_error() {
        return Failure::permanent(cause);
    }
    match response.headers().get(RETRY_AFTER).and_then(|header| wait(header.to_str().ok()?, SystemTime::now())) {
        Some(wait) => Failure::retry_after(cause, wait),
        None => cause.into(),
    }
}

/// Reads `Retry-After`, which gives seconds or a date.
fn wait(header: &str, now: SystemTime) -> Option<Duration> {
    let header = header.trim();
    if !header.is_empty() && header.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(header.parse().map_or(Duration::MAX, Duration::from_secs));
    }
    Some(httpdate::parse_http_date(header).ok()?.duration_since(now).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_gives_seconds_or_a_date() {
        let now = httpdate::parse_http_date("Thu, 31 Dec 2026 23:59:00 GMT").unwrap();
        assert_eq!(wait(" 7", now), Some(Duration::from_secs(7)));
        assert_eq!(wait("99999999999999999999999", now), Some(Duration::MAX));
        assert_eq!(wait("Fri, 01 Jan 2027 00:00:30 GMT", now), Some(Duration::from_secs(90)));
        assert_eq!(wait("Thu, 31 Dec 2026 10:00:00 GMT", now), Some(Duration::ZERO));
        assert_eq!(["", "-1", "1.5", "soon"].map(|header| wait(header, now)), [None; 4]);
    }
}

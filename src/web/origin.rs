//! Refusing a socket or a POST that another site's page has started.

use axum::http::request::Parts;
use axum::http::{HeaderName, header};

const FORWARDED_PROTO: HeaderName = HeaderName::from_static("x-forwarded-proto");

/// Whether the request has no `Origin`, the page's own, or one of `allowed`.
pub(super) fn is_welcome(request: &Parts, allowed: &[String]) -> bool {
    let Some(origin) = request.headers.get(header::ORIGIN) else { return true };
    let Ok(origin) = origin.to_str() else { return false };
    allowed.iter().any(|allowed| allowed.eq_ignore_ascii_case(origin)) || is_own(request, origin)
}

fn is_own(request: &Parts, origin: &str) -> bool {
    let text = |name| request.headers.get(name).and_then(|value| value.to_str().ok());
    let (default_port, scheme, authority) = match origin.split_once("://") {
        Some((scheme @ "http", authority)) => (":80", scheme, authority),
        Some((scheme @ "https", authority)) => (":443", scheme, authority),
        _ => return false,
    };
    // Only a proxy knows that the site is on TLS, where its plain twin is a foreign origin.
    let is_on_tls = text(FORWARDED_PROTO).is_some_and(|proto| proto.starts_with("https") || proto.starts_with("wss"));
    let host = request.uri.authority().map(|authority| authority.as_str()).or(text(header::HOST));
    let is_same_host = |host: &str| host.strip_suffix(default_port).unwrap_or(host).eq_ignore_ascii_case(authority);
    host.is_some_and(is_same_host) && (scheme == "https" || !is_on_tls)
}

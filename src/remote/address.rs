//! A URL with places for values, which no value can leave.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use url::{Host, Position, Url};

use crate::value::Value;

/// All but the characters that have no meaning anywhere in a URL.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// The most that the HTTP client sends.
const LONGEST_URL: usize = 65_534;
const MISPLACED: &str = "can have a placeholder only in the path of its `url`, or as a value in the query";

pub(super) struct Address {
    /// The scheme, host and port, which hold no secret and no value.
    pub(super) origin: String,
    pub(super) is_loopback: bool,
    pub(super) is_encrypted: bool,
    /// The URL up to its first placeholder.
    start: String,
    places: Vec<Place>,
}

struct Place {
    /// Which of the values fills it.
    index: usize,
    is_in_path: bool,
    /// The URL from here to the next placeholder.
    following: String,
}

impl Address {
    /// The URL is parsed with a mark in each place, so the parser that the client uses decides where each one is.
    pub(super) fn parse(template: &str) -> Result<Self, String> {
        let (pieces, indexes) = split(template)?;
        let mark = format!("v{:032x}", fastrand::u128(..));
        let url = Url::parse(&pieces.join(&mark)).map_err(|error| match Url::parse(&pieces.join("1")) {
            Ok(_) => MISPLACED.to_owned(),
            // What may hold a key is not quoted.
            Err(_) if template.contains(['@', '?']) => format!("cannot use its `url`: {error}"),
            Err(_) => format!("cannot use the `url` `{template:.200}`: {error}"),
        })?;
        if url[Position::BeforePath..Position::AfterQuery].matches(&mark).count() != indexes.len() {
            return Err(MISPLACED.into());
        }
        if !matches!(url.scheme(), "http" | "https") {
            return Err(format!("needs a `url` that starts with http:// or https://, not `{:.40}:`", url.scheme()));
        }
        if url.query_pairs().any(|(name, _)| name.contains(&mark)) {
            return Err(MISPLACED.into());
        }
        let in_path = url.path().matches(&mark).count();
        let mut pieces = url[..Position::AfterQuery].split(&mark).map(str::to_owned);
        if pieces.clone().take(indexes.len()).any(|piece| piece.bytes().rev().take(2).any(|byte| byte == b'%')) {
            return Err("cannot have a placeholder inside a `%` escape of its `url`".into());
        }
        let start = pieces.next().unwrap_or_default();
        let places = indexes.into_iter().zip(pieces).enumerate();
        Ok(Self {
            origin: url.origin().ascii_serialization(),
            is_loopback: url.host().is_some_and(is_loopback),
            is_encrypted: url.scheme() == "https",
            start,
            places: places
                .map(|(order, (index, following))| Place { index, is_in_path: order < in_path, following })
                .collect(),
        })
    }

    /// How many values the placeholders need.
    pub(super) fn values_needed(&self) -> usize {
        self.places.iter().map(|place| place.index + 1).max().unwrap_or(0)
    }

    /// The URL for these values, unless one of them cannot stand in its place.
    pub(super) fn filled(&self, values: &[Value]) -> Option<String> {
        let mut url = self.start.clone();
        for place in &self.places {
            let text =
                values.get(place.index).filter(|value| !value.is_null()).map(Value::to_plain).unwrap_or_default();
            if place.is_in_path && matches!(text.as_str(), "" | "." | "..") {
                return None;
            }
            url.extend(utf8_percent_encode(&text, ESCAPED));
            url.push_str(&place.following);
        }
        (url.len() <= LONGEST_URL).then_some(url)
    }
}

/// The text around the placeholders, and the number in each.
fn split(template: &str) -> Result<(Vec<&str>, Vec<usize>), String> {
    let stray = || "takes only `{0}`, `{1}`… in its `url`; write any other brace as `%7B` or `%7D`".to_owned();
    let mut parts = template.split('{');
    let (mut pieces, mut indexes) = (Vec::from_iter(parts.next()), Vec::new());
    for part in parts {
        let (digits, following) = part.split_once('}').ok_or_else(stray)?;
        let index = digits.parse::<u16>().ok().filter(|_| !digits.starts_with('+')).ok_or_else(stray)?;
        indexes.push(index.into());
        pieces.push(following);
    }
    if pieces.iter().any(|piece| piece.contains('}')) { Err(stray()) } else { Ok((pieces, indexes)) }
}

fn is_loopback(host: Host<&str>) -> bool {
    match host {
        Host::Domain(name) => name.trim_end_matches('.').rsplit('.').next() == Some("localhost"),
        Host::Ipv4(address) => address.is_loopback(),
        Host::Ipv6(address) => address.to_canonical().is_loopback(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_loopback_by_the_host_alone() {
        let is_loopback = |host| Address::parse(&format!("http://{host}/localhost")).unwrap().is_loopback;
        for host in ["localhost", "LOCALHOST.:80", "api.localhost", "127.0.0.1", "127.8.9.1:9", "[::1]"] {
            assert!(is_loopback(host), "{host}");
        }
        for host in ["localhost.example.org", "notlocalhost", "localhost@example.org", "192.0.2.1"] {
            assert!(!is_loopback(host), "{host}");
        }
    }
}

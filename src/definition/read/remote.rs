//! The settings of `remote`.

use std::env::{self, VarError};

use super::Reader;
use crate::definition::spot::{Loaded, Spot};
use crate::remote::Remote;

impl<'a> Reader<'a> {
    pub(super) fn remote(&self, spot: &Spot<'a>) -> Loaded<Remote> {
        if !spot.is_mapping() {
            return Err(spot.refuse("expected a mapping, as in `remote: { url: … }`"));
        }
        spot.allow(&[&["url", "method", "headers", "valid_status", "invalid_status", "answer_bytes"]])?;
        let url = spot.need("url")?.text()?;
        let mut remote = match spot.get("method") {
            None => Remote::post(url),
            Some(method) if method.text()?.eq_ignore_ascii_case("POST") => Remote::post(url),
            Some(method) if method.text()?.eq_ignore_ascii_case("GET") => Remote::get(url),
            Some(method) => return Err(method.expected("`GET` or `POST`")),
        };
        for header in spot.get("headers").map_or(Ok(Vec::new()), |headers| header_entries(&headers))? {
            remote = remote.header(header.key(), header_value(&header)?);
        }
        if let Some(most) = spot.get("answer_bytes") {
            remote = remote.answer_bytes(most.count(1)?);
        }
        let statuses = |key| -> Loaded<Vec<u16>> {
            spot.get(key).iter().flat_map(Spot::one_or_more).map(|status| status.count(0)).collect()
        };
        let remote = remote.valid_status(statuses("valid_status")?).invalid_status(statuses("invalid_status")?);
        Ok(remote.pool(self.pool.clone()))
    }
}

/// The refusal does not quote what stands there, which may be a whole header line.
fn header_entries<'a>(spot: &Spot<'a>) -> Loaded<Vec<Spot<'a>>> {
    spot.entries().map_err(|_| spot.refuse("expected a mapping of names to values"))
}

/// No refusal quotes the value.
fn header_value(spot: &Spot<'_>) -> Loaded<String> {
    if !spot.is_mapping() {
        return spot.text().map(String::from).map_err(|_| spot.refuse("expected text in quotes, or `{ env: NAME }`"));
    }
    spot.allow(&[&["env"]])?;
    let variable = spot.need("env")?;
    let name = variable.text()?;
    env::var(name).map_err(|error| {
        let fault = if error == VarError::NotPresent { "is not set" } else { "is not UTF-8" };
        variable.refuse(format_args!("the environment variable `{name}` {fault}"))
    })
}

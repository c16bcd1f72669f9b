//! A [`Remote`] whose settings were found sound, and its calls.

use async_trait::async_trait;
use reqwest::header::{self, HeaderMap, HeaderName, HeaderValue};
use reqwest::{Method, Response};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::address::Address;
use super::{NAME, Remote, answer};
use crate::predicate::{AsyncPredicate, Failure, Verdict};
use crate::value::Value;

pub(super) struct Service {
    remote: Remote,
    address: Address,
    headers: HeaderMap,
    identity: String,
}

#[derive(Serialize)]
struct Question<'a> {
    values: &'a [Value],
}

impl Service {
    pub(super) fn new(remote: Remote) -> Result<Self, String> {
        let Remote { method, url, valid_status, invalid_status, .. } = &remote;
        let address = Address::parse(url)?;
        if let Some(status) = valid_status.iter().chain(invalid_status).find(|status| !(200..600).contains(*status)) {
            return Err(format!("needs statuses from 200 to 599, not {status}"));
        }
        if let Some(status) = valid_status.iter().find(|status| invalid_status.contains(status)) {
            return Err(format!("has {status} in both `valid_status` and `invalid_status`"));
        }
        // All of it is hashed, because a key may stand in the URL as well as in a header.
        let settings = serde_json::json!([method.as_str(), url, remote.headers, valid_status, invalid_status]);
        let identity = Sha256::digest(settings.to_string()).iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(Self { headers: headers(&remote)?, remote, address, identity })
    }

    pub(super) fn values_needed(&self) -> usize {
        self.address.values_needed()
    }

    pub(super) fn can_send(&self, values: &[Value]) -> bool {
        values.len() >= self.values_needed() && self.address.filled(values).is_some()
    }

    /// The list of options for these values.
    pub(super) async fn options(&self, values: &[Value]) -> Result<Value, Failure> {
        self.read_options(self.send(values, &Question { values }).await?).await
    }

    /// The list of options for a [`Search`](crate::Search), which is posted as it is.
    pub(super) async fn search(&self, request: &Value) -> Result<Value, Failure> {
        let values = request.get("values").as_list().map_or(&[][..], |values| values);
        self.read_options(self.send(values, request).await?).await
    }

    async fn read_options(&self, response: Option<Response>) -> Result<Value, Failure> {
        let Some(response) = response else { return Ok(Value::Absent) };
        match self.json(response).await?.get("options") {
            options @ Value::List(_) => Ok(options.clone()),
            _ => Err(self.malformed(r#"{"options": […]}"#)),
        }
    }

    /// None, with no call, if a value cannot stand in the URL.
    async fn send(&self, values: &[Value], body: &(impl Serialize + Sync)) -> Result<Option<Response>, Failure> {
        if values.len() < self.values_needed() {
            return Err(Failure::permanent("the URL has more placeholders than there are values"));
        }
        let Some(url) = self.address.filled(values) else { return Ok(None) };
        let client = self.remote.pool.client(&self.address)?;
        let mut request = client.request(self.remote.method.clone(), url).headers(self.headers.clone());
        if self.remote.method == Method::POST {
            request = request.body(serde_json::to_vec(body).map_err(Failure::permanent)?);
        }
        request.send().await.map(Some).map_err(|error| answer::broken(error, &self.address.origin))
    }

    async fn json(&self, response: Response) -> Result<Value, Failure> {
        answer::json(response, &self.address.origin, self.remote.answer_bytes).await
    }

    fn malformed(&self, expected: &str) -> Failure {
        Failure::permanent(format!("the answer of {} is not of the form {expected}", self.address.origin))
    }
}

#[async_trait]
impl AsyncPredicate for Service {
    fn name(&self) -> &str {
        NAME
    }

    fn identity(&self) -> String {
        self.identity.clone()
    }

    async fn test(&self, values: &[Value]) -> Result<Verdict, Failure> {
        let Some(response) = self.send(values, &Question { values }).await? else { return Ok(false.into()) };
        let (Remote { valid_status, invalid_status, .. }, status) = (&self.remote, response.status().as_u16());
        if valid_status.contains(&status) || invalid_status.contains(&status) {
            answer::discard(response).await;
            return Ok(valid_status.contains(&status).into());
        }
        if status == 200 && !valid_status.is_empty() {
            let origin = &self.address.origin;
            return Err(Failure::permanent(format!("{origin} answered with status 200, which is in neither list")));
        }
        answer::verdict(&self.json(response).await?, values).ok_or_else(|| self.malformed(r#"{"valid": BOOL}"#))
    }
}

fn headers(remote: &Remote) -> Result<HeaderMap, String> {
    let mut headers = HeaderMap::new();
    let too_many = |_| "has too many headers".to_owned();
    for (name, value) in &remote.headers {
        // Only the start is quoted, in case this is a whole header line.
        let quoted = name.split([':', ' ']).next().unwrap_or_default();
        let name = HeaderName::try_from(name).map_err(|_| format!("cannot use the name of the header `{quoted}`"))?;
        if name == header::CONTENT_LENGTH || name == header::TRANSFER_ENCODING {
            return Err(format!("sets the header `{quoted}` itself"));
        }
        let mut value = HeaderValue::try_from(value)
            .map_err(|_| format!("cannot send a line break or a control character in the header `{quoted}`"))?;
        value.set_sensitive(true);
        headers.try_append(name, value).map_err(too_many)?;
    }
    let content_type = (remote.method == Method::POST).then_some(header::CONTENT_TYPE);
    for name in content_type.into_iter().chain([header::ACCEPT]) {
        if !headers.contains_key(&name) {
            headers.try_insert(name, HeaderValue::from_static("application/json")).map_err(too_many)?;
        }
    }
    Ok(headers)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_identity_covers_every_setting_and_shows_none() {
        let identity = |remote| Service::new(remote).unwrap().identity();
        let base = || Remote::post("http://localhost/a");
        let all = [
            base(),
            Remote::post("http://localhost/a?key=private"),
            Remote::get("http://localhost/a"),
            base().header("x-key", "private"),
            base().header("x-key", "other"),
            base().valid_status([204]),
            base().invalid_status([204]),
        ]
        .map(identity);
        assert_eq!(all[0], identity(base()));
        assert_eq!(all.iter().collect::<HashSet<_>>().len(), all.len());
        assert!(!all.concat().contains("private"));
    }
}

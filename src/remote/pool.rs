//! HTTP clients, which keep connections open between calls.

use std::sync::{Arc, OnceLock};

use reqwest::{Client, ClientBuilder, redirect};

use super::address::Address;
use crate::predicate::Failure;

/// A client for each kind of address, made at its first call. It is not global, because a connection works only
/// while the runtime that opened it runs.
#[derive(Clone, Default)]
pub(crate) struct Pool(Arc<[[Slot; 2]; 2]>);

type Slot = OnceLock<Result<Client, Failure>>;

impl Pool {
    pub(super) fn client(&self, address: &Address) -> Result<&Client, Failure> {
        let slot = &self.0[usize::from(address.is_loopback)][usize::from(address.is_encrypted)];
        slot.get_or_init(|| client(address).map_err(Failure::permanent)).as_ref().map_err(Failure::clone)
    }
}

fn client(address: &Address) -> reqwest::Result<Client> {
    // Plain HTTP must work on a system with no certificates. It needs them only for a proxy that speaks TLS.
    let without_certificates = || builder(address).tls_certs_only([]).build();
    match (address.is_encrypted, address.is_loopback) {
        (true, _) => builder(address).build(),
        (false, true) => without_certificates(),
        (false, false) => builder(address).build().or_else(|_| without_certificates()),
    }
}

fn builder(address: &Address) -> ClientBuilder {
    let builder = Client::builder()
        .tls_backend_rustls()
        .redirect(redirect::Policy::none())
        .user_agent(concat!("mannerly/", env!("CARGO_PKG_VERSION")));
    // To a proxy, loopback would be another machine.
    if address.is_loopback { builder.no_proxy() } else { builder }
}

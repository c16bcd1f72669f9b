//! Each person's own order of shuffled options. A cookie keeps its seed, so that it lasts through reloads.

use axum::http::{HeaderMap, HeaderValue, header};

use crate::spec::Choice;

const COOKIE: &str = "mannerly-order";

pub(super) fn seed_in(request: &HeaderMap) -> Option<u32> {
    let cookies = request.get_all(header::COOKIE).into_iter().filter_map(|cookies| cookies.to_str().ok());
    let mut pairs = cookies.flat_map(|cookies| cookies.split(';')).filter_map(|cookie| cookie.trim().split_once('='));
    pairs.find(|(name, _)| *name == COOKIE)?.1.parse().ok()
}

pub(super) fn cookie(seed: u32) -> HeaderValue {
    HeaderValue::try_from(format!("{COOKIE}={seed}; HttpOnly; SameSite=Lax")).expect("only visible ASCII")
}

/// An option's place depends on no other, so the rest stay in order as one comes or goes. `choices.js` does the same.
pub(super) fn shuffle(choices: &mut [Choice], seed: &str) {
    choices.sort_by_cached_key(|choice| {
        if choice.exclusive { u32::MAX } else { hash(&format!("{seed}:{}", choice.value.to_plain())) }
    });
}

/// FNV-1a, and then a mix, since texts that differ only at their end would otherwise stay close.
fn hash(text: &str) -> u32 {
    let mut hash = text.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    for factor in [0x85eb_ca6b_u32, 0xc2b2_ae35] {
        hash = (hash ^ (hash >> 15)).wrapping_mul(factor);
    }
    hash ^ (hash >> 15)
}

//! The scripts and the stylesheet, embedded in the crate.

use std::sync::LazyLock;

use axum::Router;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use sha2::{Digest, Sha256};

use super::address::Address;

pub(super) struct Asset {
    name: &'static str,
    media_type: &'static str,
    text: String,
    tag: String,
}

const JAVASCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! sources {
    ($folder:literal: $($file:literal),*) => {
        [$(include_str!(concat!("assets/", $folder, "/", $file, ".js"))),*]
    };
}

const CLIENT_SOURCES: [&str; 10] = sources!("client": "types", "paths", "store", "recovery", "link", "session", "uploads", "client", "controls", "bind");
const PAGE_SOURCES: [&str; 16] = sources!("page": "dom", "phrases", "announcer", "rows", "choices", "combobox", "count", "slider", "files", "fields", "review", "summary", "wizard", "memory", "explain", "main");

static CLIENT: LazyLock<Asset> =
    LazyLock::new(|| Asset::new("client.js", JAVASCRIPT, joined(&CLIENT_SOURCES) + "export { bind, connect };\n"));
/// It holds the client too, which saves the page a round trip.
pub(super) static PAGE: LazyLock<Asset> =
    LazyLock::new(|| Asset::new("page.js", JAVASCRIPT, joined(&CLIENT_SOURCES) + &joined(&PAGE_SOURCES)));
pub(super) static STYLE: LazyLock<Asset> = LazyLock::new(|| {
    Asset::new(
        "style.css",
        "text/css; charset=utf-8",
        [include_str!("assets/style.css"), include_str!("assets/widgets.css")].join("\n"),
    )
});

/// Several modules as one, which needs no build tool: each import stands on one line, and no two share a name.
fn joined(modules: &[&str]) -> String {
    let is_import = |line: &&str| line.starts_with("import ") || line.starts_with("/** @import ");
    let lines = modules.iter().flat_map(|module| module.lines().chain([""])).filter(|line| !is_import(line));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}

pub(super) fn routes<S: Clone + Send + Sync + 'static>() -> Router<S> {
    [&*CLIENT, &*PAGE, &*STYLE].into_iter().fold(Router::new(), |router, asset| {
        router.route(&format!("/{}", asset.name), get(move |request: HeaderMap| async move { asset.respond(&request) }))
    })
}

impl Asset {
    fn new(name: &'static str, media_type: &'static str, text: String) -> Self {
        let hash: String = Sha256::digest(&text).iter().take(8).map(|byte| format!("{byte:02x}")).collect();
        Self { name, media_type, text, tag: format!("\"{hash}\"") }
    }

    pub(super) fn url(&self, address: &Address) -> String {
        address.of_file(self.name)
    }

    fn respond(&'static self, request: &HeaderMap) -> Response {
        let headers = [
            (header::CONTENT_TYPE, self.media_type),
            (header::ETAG, &self.tag),
            (header::CACHE_CONTROL, "no-cache"),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            // A module is fetched with CORS, and these files are no secret.
            (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
        ];
        let known = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
        if known.is_some_and(|tags| tags.contains(&self.tag)) {
            return (StatusCode::NOT_MODIFIED, headers).into_response();
        }
        (headers, self.text.as_str()).into_response()
    }
}

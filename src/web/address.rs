use axum::extract::OriginalUri;
use axum::http::request::Parts;

/// The router's own URLs as seen from its page. They are relative, so a proxy may strip or add a prefix.
pub(super) struct Address {
    base: String,
    query: String,
}

impl Address {
    pub(super) fn of(request: &Parts) -> Self {
        let uri = request.extensions.get::<OriginalUri>().map_or(&request.uri, |original| &original.0);
        let base = match uri.path().rsplit('/').next().unwrap_or_default() {
            "" => "./".to_owned(),
            last => format!("./{last}/"),
        };
        Self { base, query: uri.query().map(|query| format!("?{query}")).unwrap_or_default() }
    }

    pub(super) fn of_file(&self, name: &str) -> String {
        format!("{}{name}", self.base)
    }

    /// It has the page's query, so that the host's extractors find the same on both.
    pub(super) fn socket(&self) -> String {
        self.of_file("ws") + &self.query
    }
}

//! The router, over real sockets. What needs a browser is in `tests/browser`.

#[cfg(feature = "files")]
mod files;
mod guards;
mod host;
mod page;
mod placing;
mod post;
mod support;
mod unavailable;

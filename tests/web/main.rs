//! The router, over real sockets. What needs a browser is in `tests/browser`.

mod guards;
mod host;
mod page;
mod post;
mod support;
mod unavailable;

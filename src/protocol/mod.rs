//! The wire protocol, free of any transport: JSON requests in, JSON messages out.
//!
//! Give each client a [`Connection`], hand it what the client sends, and send the client what it yields.

mod connection;
mod draft;
mod handler;
mod lean;
mod message;
mod object;
mod request;

pub use self::connection::Connection;
pub use self::handler::{Accepted, Rejected};

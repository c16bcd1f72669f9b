//! A live form in an axum app: its page, its socket and the browser client.
//!
//! Start with [`LiveForm`]. The guide is `docs/web.md`.

mod address;
mod assets;
mod controls;
mod conversation;
mod guards;
mod language;
mod live_form;
mod order;
mod origin;
mod page;
mod posted;
mod routes;
mod shutdown;
mod socket;
#[cfg(feature = "files")]
mod uploads;
mod view;

pub use self::guards::Guards;
pub use self::live_form::LiveForm;
pub use self::page::Page;
pub use self::shutdown::Shutdown;
#[doc(no_inline)]
pub use crate::protocol::{Accepted, Rejected};

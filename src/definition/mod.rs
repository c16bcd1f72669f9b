//! Forms from definition files in JSON or YAML 1.2, and records from data files.
//!
//! ```
//! use mannerly::definition::Loader;
//! use mannerly::prelude::*;
//!
//! let text = "
//! version: 1
//! fields:
//!   guests: { type: integer, required: true, check: { use: even } }
//!   beds: { type: integer }
//! ";
//! let form = Loader::new()
//!     .predicate("even", predicate("even", |guests: i64| guests % 2 == 0))
//!     .parse(text)?
//!     .with(|builder| builder.validators([are(["guests", "beds"], ascending())]))
//!     .build()?;
//! # Ok::<(), mannerly::definition::LoadError>(())
//! ```

mod error;
#[cfg(feature = "json-schema")]
mod import;
mod loader;
mod read;
mod records;
mod source;
mod spot;

pub use self::error::LoadError;
pub use self::loader::{Definition, Loader};
pub use self::records::{Format, Record, Records};

//! An async reactive form-state engine.

mod error;
mod message;
mod value;

pub use error::{BoxError, BuildError, Error, ErrorKind};
pub use message::{Issue, Locale, Messages, Severity};
pub use value::{Kind, List, Map, Model, Moment, Number, Path, Text, Value};

//! What a form is made of: fields, their options and computed values, named types, and steps.

mod choice;
mod compute;
mod field;
mod named_type;
mod step;

pub use self::choice::Choice;
pub use self::compute::Compute;
pub(crate) use self::compute::Operation;
pub use self::field::{Field, UnknownFields};
pub(crate) use self::field::{Inside, Options, Traits};
pub use self::named_type::NamedType;
pub use self::step::Step;

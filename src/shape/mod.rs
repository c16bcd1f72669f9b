//! The public ways to declare fields, their computed values and named types. Each makes a part of a spec.

mod compute;
mod field;
mod look;
mod named_type;
mod options;

pub use self::compute::Compute;
pub use self::field::Field;
pub use self::named_type::NamedType;

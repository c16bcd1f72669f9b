//! What happens to a value on its way in: converters decode it, then normalization and normalizers clean it.

mod codec;
mod converters;
mod normalization;
mod normalizer;
mod text;

pub use self::codec::Codec;
pub(crate) use self::converters::{Client, Converters, Group};
pub use self::normalization::{Change, Normalization, NormalizationRule};
pub(crate) use self::normalization::{Cleaner, flattened, is_blank, is_tidy};
pub use self::normalizer::Normalizer;
#[cfg(feature = "web")]
pub(crate) use self::text::Conventions;

//! Issues, which are codes with parameters, and the catalogs that render them in a locale.

mod arguments;
mod catalog;
mod issue;
mod locale;
mod messages;
mod numbers;
mod references;

pub use self::issue::{Issue, Severity};
pub use self::locale::Locale;
pub use self::messages::Messages;
pub(crate) use self::numbers::DecimalMark;

//! Issues, which are codes with parameters, and the catalogs that render them in a locale.

mod answers;
mod arguments;
mod catalog;
mod display_text;
mod issue;
mod locale;
mod markdown;
mod messages;
mod numbers;
mod passage;
mod references;

pub use self::display_text::DisplayText;
pub use self::issue::{Issue, Severity};
pub use self::locale::Locale;
pub use self::messages::Messages;
pub(crate) use self::numbers::DecimalMark;
#[cfg(feature = "web")]
pub(crate) use self::numbers::grouped;
pub(crate) use self::passage::Passage;

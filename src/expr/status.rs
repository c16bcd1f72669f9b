use std::fmt;

use serde::Serialize;

/// Whether a value passes. Where several meet the greatest wins, so `max` combines them.
///
/// There will be no further statuses, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// Every rule has passed. There may be warnings.
    #[default]
    Valid,
    /// A rule could not be checked.
    Failed,
    /// A slow rule has not answered yet.
    Pending,
    /// A rule is broken.
    Invalid,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Valid => "valid",
            Self::Failed => "failed",
            Self::Pending => "pending",
            Self::Invalid => "invalid",
        })
    }
}

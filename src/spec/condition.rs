//! Conditions, and the visibility that they impose.

use std::fmt;

use serde::Serialize;

use crate::expr::Expr;
use crate::value::Text;

/// Whether a field is in play. Where several meet the greatest wins, and it passes down to the fields inside.
///
/// A hidden or disabled field is *inactive*: it is valid, has no issues and is left out of the submitted value.
///
/// There will be no further visibilities, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Visibility {
    /// Shown and checked.
    #[default]
    Normal,
    /// Shown, but inactive. Conditions read it as the host gave it.
    Disabled,
    /// Not shown. Conditions read it as absent.
    Hidden,
}

#[derive(Clone, Debug)]
pub(crate) struct ConditionSpec {
    pub(crate) when: Expr,
    /// Each with the paths of its targets.
    pub(crate) effects: Vec<(Effect, Vec<Text>)>,
    pub(crate) reason: Option<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    Hide,
    Show,
    Disable,
    Enable,
}

impl Effect {
    /// What the effect imposes. Before a slow condition's first verdict, that is the restrictive visibility.
    pub(crate) fn visibility(self, holds: Option<bool>) -> Visibility {
        match (self, holds) {
            (Self::Hide | Self::Disable, Some(false)) | (Self::Show | Self::Enable, Some(true)) => Visibility::Normal,
            (Self::Hide | Self::Show, _) => Visibility::Hidden,
            (Self::Disable | Self::Enable, _) => Visibility::Disabled,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Hide => "hide",
            Self::Show => "show",
            Self::Disable => "disable",
            Self::Enable => "enable",
        }
    }
}

impl fmt::Display for Visibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Normal => "normal",
            Self::Disabled => "disabled",
            Self::Hidden => "hidden",
        })
    }
}

use std::fmt;

use serde::Serialize;

use super::Binding;
use super::binding::{prefixed, texts};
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

/// Hides, shows, disables or enables fields while a binding holds. Made by [`when`].
#[derive(Clone, Debug)]
pub struct Condition {
    pub(crate) when: Binding,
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

/// Starts a condition. One that reads rows for a target outside them holds if it holds for any row.
///
/// ```
/// use mannerly::prelude::*;
///
/// let minors = when(is("guests.+.age", less_than(18))).show(["guests.+.guardian"]).reason("Only for minors");
/// ```
pub fn when(binding: Binding) -> Condition {
    Condition { when: binding, effects: Vec::new(), reason: None }
}

impl Condition {
    /// Hides these fields while the binding holds.
    #[must_use]
    pub fn hide(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Hide, texts(paths))
    }

    /// Hides these fields while the binding does not hold.
    #[must_use]
    pub fn show(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Show, texts(paths))
    }

    /// Disables these fields while the binding holds.
    #[must_use]
    pub fn disable(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Disable, texts(paths))
    }

    /// Disables these fields while the binding does not hold.
    #[must_use]
    pub fn enable(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Enable, texts(paths))
    }

    /// Says why, as text or a message id, on the fields whose visibility this condition decides.
    #[must_use]
    pub fn reason(self, id_or_text: impl Into<Text>) -> Self {
        Self { reason: Some(id_or_text.into()), ..self }
    }

    /// The same condition for fields that stand inside `prefix`, such as `billing` or `guests.+`.
    #[must_use]
    pub fn under(self, prefix: &str) -> Self {
        let effects = self.effects.iter().map(|(effect, paths)| (*effect, prefixed(prefix, paths))).collect();
        Self { when: self.when.under(prefix), effects, ..self }
    }

    fn with(mut self, effect: Effect, paths: Vec<Text>) -> Self {
        self.effects.push((effect, paths));
        self
    }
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

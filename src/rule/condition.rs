use super::Binding;
use super::binding::{prefixed, under};
use crate::predicate::Functions;
use crate::spec::{ConditionSpec, Effect};
use crate::value::Text;

/// Hides, shows, disables or enables fields while a binding holds. Made by [`when`].
#[derive(Clone, Debug)]
pub struct Condition {
    pub(crate) spec: ConditionSpec,
    pub(crate) functions: Functions,
}

/// Starts a condition. One that reads rows for a target outside them holds if it holds for any row.
///
/// ```
/// use mannerly::prelude::*;
///
/// let minors = when(is("guests.+.age", less_than(18))).show(["guests.+.guardian"]).reason("Only for minors");
/// ```
pub fn when(binding: Binding) -> Condition {
    let spec = ConditionSpec { when: binding.expr, effects: Vec::new(), reason: None };
    Condition { spec, functions: binding.functions }
}

impl Condition {
    /// Hides these fields while the binding holds.
    #[must_use]
    pub fn hide(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Hide, paths)
    }

    /// Hides these fields while the binding does not hold.
    #[must_use]
    pub fn show(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Show, paths)
    }

    /// Disables these fields while the binding holds.
    #[must_use]
    pub fn disable(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Disable, paths)
    }

    /// Disables these fields while the binding does not hold.
    #[must_use]
    pub fn enable(self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(Effect::Enable, paths)
    }

    /// Says why, as text or a message id, on the fields whose visibility this condition decides.
    #[must_use]
    pub fn reason(mut self, id_or_text: impl Into<Text>) -> Self {
        self.spec.reason = Some(id_or_text.into());
        self
    }

    /// The same condition for fields that stand inside `prefix`, such as `billing` or `guests.+`.
    #[must_use]
    pub fn under(mut self, prefix: &str) -> Self {
        self.spec.when = under(&self.spec.when, prefix);
        for path in self.spec.effects.iter_mut().flat_map(|(_, paths)| paths) {
            *path = prefixed(prefix, path);
        }
        self
    }

    fn with(mut self, effect: Effect, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.spec.effects.push((effect, paths.into_iter().map(|path| path.as_ref().into()).collect()));
        self
    }
}

//! Mistakes that do not stop a form from being built.

use std::fmt;

use crate::BuildError;
use crate::plan::{Defaults, Extent, FieldId, Input, Plan};
use crate::value::Value;

/// What is almost surely a mistake in a form that works all the same: a value that is none of its field's options,
/// a closure whose tuple does not fit its fields, or a message that uses an unknown Fluent function or term.
///
/// It reads like a [`BuildError`], and for a definition file starts with the line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BuildWarning {
    pub(super) fault: BuildError,
    pub(super) text: String,
}

impl BuildWarning {
    /// Where the mistake is, as a path into a definition: `fields.size.default`, `conditions.2.when.check`.
    pub fn place(&self) -> &str {
        self.fault.place()
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        self.fault.cause()
    }
}

impl fmt::Display for BuildWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The clean defaults, and values for null, that are none of their field's options.
pub(super) fn defaults_beside_options(plan: &Plan, defaults: &Defaults) -> Vec<BuildError> {
    let mut warnings = Vec::new();
    for id in plan.subtree(FieldId::ROOT) {
        let details = &plan[id].details;
        let missing = |value: &Value| plan.missing_option(&Input::new(id, Extent::Whole), value);
        let mut causes: Vec<String> =
            defaults.of(id).iter().flat_map(|default| &default.given).filter_map(missing).collect();
        causes.sort_unstable();
        let declaring = plan.ancestry(id).map(|field| &plan[field].details).find(|field| field.spec.default.is_some());
        let place = declaring.unwrap_or(details).place.key("default");
        warnings.extend(causes.into_iter().map(|cause| BuildError::new(&place, cause)));
        warnings
            .extend(missing(&details.spec.null_as).map(|cause| BuildError::new(details.place.key("null_as"), cause)));
    }
    warnings
}

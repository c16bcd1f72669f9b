//! The public form and its builder.

mod builder;
mod outline;
mod sharing;
mod warning;

use std::fmt;
use std::sync::Arc;

pub use self::builder::FormBuilder;
pub use self::outline::{FieldInfo, StepInfo};
pub use self::warning::BuildWarning;
use crate::message::Messages;
use crate::plan::Plan;
use crate::predicate::{Call, Functions};
use crate::spec::Limits;
use crate::value::Kind;

/// A checked and compiled form. It is cheap to clone, and shared by all of its instances.
///
/// Start one with [`Form::builder`]. Then [`instantiate`](Form::instantiate) it for each person who fills it in, or
/// [`check`](Form::check) finished values against it.
#[derive(Clone)]
pub struct Form {
    pub(crate) plan: Arc<Plan>,
    pub(crate) host: Arc<HostSide>,
}

/// What the driver knows of a form, and the engine does not.
pub(crate) struct HostSide {
    pub(crate) functions: Functions,
    /// The calls whose verdicts are shared, each with the types of its values.
    pub(crate) shared_calls: Vec<(Arc<Call>, Box<[Kind]>)>,
    warnings: Vec<BuildWarning>,
}

impl Form {
    /// A builder with no fields and no rules.
    pub fn builder() -> FormBuilder {
        FormBuilder::default()
    }

    /// The form's name, which is empty unless it was given one.
    pub fn name(&self) -> &str {
        &self.plan.name
    }

    /// The catalogs that render this form's issues, labels and reasons.
    pub fn messages(&self) -> &Messages {
        &self.plan.messages
    }

    /// The limits in force.
    pub fn limits(&self) -> Limits {
        self.plan.limits
    }

    /// What is almost surely a mistake in the form, though it works. Building it has also logged each to tracing.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder().field("size", Field::string().options(["S", "M"]).default("L")).build()?;
    /// assert_eq!(form.warnings()[0].place(), "fields.size.default");
    /// # Ok::<(), mannerly::BuildError>(())
    /// ```
    pub fn warnings(&self) -> &[BuildWarning] {
        &self.host.warnings
    }
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paths: Vec<_> = self.plan.fields.iter().skip(1).map(|field| &field.path).collect();
        f.debug_struct("Form").field("name", &self.name()).field("fields", &paths).finish_non_exhaustive()
    }
}

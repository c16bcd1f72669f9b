//! The builder, which checks a form and compiles it to a plan with its dependency graph.

mod builder;
mod compile;
mod limits;
mod outline;
pub(crate) mod plan;

use std::fmt;
use std::sync::Arc;

pub use self::builder::FormBuilder;
pub use self::limits::Limits;
pub use self::outline::{FieldInfo, StepInfo};
use self::plan::Plan;
use crate::message::Messages;

/// A checked and compiled form. It is cheap to clone, and shared by all of its instances.
///
/// Start one with [`Form::builder`]. Then [`instantiate`](Form::instantiate) it for each person who fills it in, or
/// [`check`](Form::check) finished values against it.
#[derive(Clone)]
pub struct Form {
    pub(crate) plan: Arc<Plan>,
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
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paths: Vec<_> = self.plan.fields.iter().skip(1).map(|field| &field.path).collect();
        f.debug_struct("Form").field("name", &self.name()).field("fields", &paths).finish_non_exhaustive()
    }
}

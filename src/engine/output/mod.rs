//! Describing an instance: its values, the states of its fields, the result of a submit, and why.

mod conclude;
mod entered;
mod explain;
mod gather;
mod rendered;
mod report;
mod states;
mod steps;

pub use self::explain::{CallState, CallTrace, Explanation, InputTrace, RuleTrace};
pub(crate) use self::gather::View;
pub(crate) use self::rendered::Rendered;
pub use self::report::{Report, Valid};
pub use self::states::{FieldState, FormState, Snapshot, StepState};

//! Rules: predicates bound to fields, as validators and as conditions.

mod binding;
mod condition;

pub use self::binding::{Binding, all, any, are, expr, is};
pub use self::condition::{Condition, when};

/// Validators to use in several forms. Sets compose by [`Extend`], or by being given to a builder one after another.
pub type ValidatorSet = Vec<Binding>;

/// Conditions to use in several forms, which compose like a [`ValidatorSet`].
pub type ConditionSet = Vec<Condition>;

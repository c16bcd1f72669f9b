//! Rules: predicates bound to fields, as validators and as conditions.

mod binding;
mod condition;

pub(crate) use self::binding::Bound;
pub use self::binding::{Binding, all, any, are, is};
pub(crate) use self::condition::Effect;
pub use self::condition::{Condition, Visibility, when};

/// Validators to use in several forms. Sets compose by [`Extend`], or by being given to a builder one after another.
pub type ValidatorSet = Vec<Binding>;

/// Conditions to use in several forms, which compose like a [`ValidatorSet`].
pub type ConditionSet = Vec<Condition>;

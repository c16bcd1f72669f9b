//! An async reactive form-state engine.

#[cfg(feature = "definition")]
pub mod definition;
mod engine;
mod error;
mod form;
mod input;
mod instance;
mod message;
pub mod predicate;
#[cfg(feature = "protocol")]
pub mod protocol;
#[cfg(feature = "http")]
mod remote;
mod rule;
mod shape;
pub mod store;
mod value;
#[cfg(feature = "web")]
pub mod web;

pub use async_trait::async_trait;
pub use engine::{
    CallState, CallTrace, Draft, Explanation, FieldState, FormState, InputTrace, Report, RuleTrace, Snapshot,
    StepState, Valid,
};
pub use error::{BoxError, BuildError, Error, ErrorKind};
pub use form::{Form, FormBuilder, Limits};
pub use input::{Change, Codec, Normalization, NormalizationRule, Normalizer};
pub use instance::{Autosave, Changes, Check, Edit, Instance, Setup, Submit, SubmitError, Update, Watch};
pub use message::{Issue, Locale, Messages, Severity};
#[doc(no_inline)]
pub use predicate::{
    AsyncPredicate, Cache, CircuitBreaker, ConcurrencyLimit, Failure, Lookup, Predicate, Status, Verdict,
};
#[cfg(feature = "http")]
pub use remote::Remote;
pub use rule::{Binding, Condition, ConditionSet, ValidatorSet, Visibility, all, any, are, is, when};
pub use shape::{Choice, Compute, Field, NamedType, Step, UnknownFields};
pub use value::{Kind, List, Map, Model, Moment, Number, Path, Text, Value};

/// What nearly every form needs: `use mannerly::prelude::*`.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::predicate::*;
    #[doc(no_inline)]
    pub use crate::{
        Choice, Compute, Field, Form, Issue, Kind, Model, Step, Value, Visibility, all, any, are, is, when,
    };
}

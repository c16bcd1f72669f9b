//! An async reactive form-state engine. Describe a form once; each person who fills it in gets an [`Instance`], whose
//! slow checks are debounced, cached and cancelled, and whose fields publish their status as streams.
//!
//! # A live form
//!
//! A [`Form`] has [`Field`]s with checks, validators across fields ([`is`], [`are`], [`any`], [`all`]), and conditions
//! ([`when`]). The [`predicate`](mod@predicate) module has the built-in tests and the ways to make your own.
//!
//! ```
//! use std::time::Duration;
//! use futures::StreamExt;
//! use mannerly::prelude::*;
//!
//! #[derive(serde::Deserialize)]
//! struct Signup {
//!     username: String,
//!     vat: Option<String>,
//! }
//!
//! async fn is_free(name: String) -> std::io::Result<bool> {
//!     Ok(name != "admin")
//! }
//!
//! # #[tokio::main(flavor = "current_thread", start_paused = true)]
//! # async fn main() -> Result<(), mannerly::BoxError> {
//! let free = predicate_async("free", is_free).debounce(Duration::from_millis(300)).message("That name is taken");
//! let form = Form::builder()
//!     .field("username", Field::string().required().check(length_at_least(3).and(free)))
//!     .field("password", Field::password().required())
//!     .field("confirm", Field::password())
//!     .field("kind", Field::string().options(["person", "company"]).default("person"))
//!     .field("vat", Field::string().required())
//!     .validators([are(["password", "confirm"], all_equal()).report_on("confirm")])
//!     .conditions([when(is("kind", equal_to("company"))).show(["vat"])])
//!     .build()?;
//!
//! let instance = form.instantiate(Model::new())?;
//! let mut username = instance.field("username")?;
//! instance.set("username", "admin")?;
//! assert_eq!(username.next().await.unwrap().status, Status::Pending);
//! let refused = username.next().await.unwrap();
//! assert_eq!(instance.message(&refused.issues[0]), "That name is taken");
//!
//! instance.batch([Edit::set("username", "ada"), Edit::set("password", "s3cret"), Edit::set("confirm", "s3cret")])?;
//! let signup: Signup = instance.submit().await?.deserialize()?;
//! assert_eq!((signup.username.as_str(), signup.vat), ("ada", None));
//! # Ok(())
//! # }
//! ```
//!
//! A [`Status`] always describes the current value: a verdict on an older one is never shown, and a check that could
//! not be made is `Failed`, never `Valid`.
//!
//! To draw a form yourself, take its fields with their texts and widgets from [`Form::describe`], and follow
//! [`Instance::changes`].
//!
//! # Rows and typed text
//!
//! Rows have stable ids, and `+` in a rule's path stands for each row. The `text` converters read what people type,
//! in their locale.
//!
//! ```
//! use mannerly::prelude::*;
//! use serde_json::json;
//!
//! let form = Form::builder()
//!     .field("lines", Field::list(Field::object([("price", Field::decimal()), ("approver", Field::string())])))
//!     .field("total", Field::decimal().compute(Compute::sum(["lines.+.price"])))
//!     .conditions([when(is("lines.+.price", greater_than(1000))).show(["lines.+.approver"])])
//!     .build()?;
//!
//! let order = form.instantiate(Setup::default().locale("de".parse()?).converters("text"))?;
//! let row = order.insert_row("lines", 0, json!({ "price": "1.200,50" }))?;
//! assert_eq!(order.visibility(row.key("approver"))?.current(), Some(Visibility::Normal));
//! assert_eq!(order.model().get("total").to_string(), "1200.50");
//! # Ok::<(), mannerly::BoxError>(())
//! ```
//!
//! # Checking finished data
//!
//! [`Form::check`] runs the same rules once. It gives a [`Valid`] value, or a [`Report`] of every violation.
//!
//! ```
//! use mannerly::prelude::*;
//!
//! let form = Form::builder().field("tags", Field::list(Field::string().check(length_at_most(3)))).build()?;
//! let report = form.check_json(r#"{ "tags": ["ok", "too long"] }"#).now().unwrap_err();
//! let (path, issue) = &report.issues()[0];
//! assert_eq!((path.as_str(), issue.code()), ("tags.1", "length_at_most"));
//! # Ok::<(), mannerly::BuildError>(())
//! ```
//!
//! # Features
//!
//! None is on by default.
//!
//! | feature | adds |
//! | --- | --- |
//! | `http` | `Remote`: checks and options from an HTTP service |
//! | `definition` | `definition`: forms from JSON and YAML files |
//! | `json-schema` | the `schema` predicate, and forms imported from a JSON Schema |
//! | `schemars` | forms from a type that derives `JsonSchema` |
//! | `protocol` | `protocol`: the wire protocol, over any transport |
//! | `web` | `web`: an axum router with an accessible page and a browser client |
//! | `files` | file fields, with uploads on any store of the crate `object_store` |
//! | `redis` | Redis as a [`store`] of shared verdicts and drafts |
//! | `redis-tls` | `rediss://` URLs, through rustls |
//! | `tower` | a `tower::Service` as a predicate |
//! | `cli` | the `mannerly` command, and all of the above |
//!
//! The `docs` folder of the package has the manual: behaviour, definition files, the web layer and deploying.

#![forbid(unsafe_code)]
#![warn(unreachable_pub)]

#[cfg(feature = "definition")]
pub mod definition;
mod description;
mod engine;
mod error;
mod expr;
mod form;
mod input;
mod instance;
mod message;
mod plan;
pub mod predicate;
#[cfg(feature = "protocol")]
pub mod protocol;
#[cfg(feature = "http")]
mod remote;
mod rule;
mod shape;
mod spec;
pub mod store;
mod value;
#[cfg(feature = "web")]
pub mod web;

pub use async_trait::async_trait;
pub use description::{Description, FieldDescription, OptionSource, StepDescription};
pub use engine::{
    CallState, CallTrace, Draft, Explanation, FieldState, FormState, InputTrace, Report, RuleTrace, Snapshot,
    StepState, Valid,
};
pub use error::{BoxError, BuildError, Error, ErrorKind};
pub use expr::Prose;
pub use form::{BuildWarning, FieldInfo, Form, FormBuilder, StepInfo};
pub use input::{Change, Codec, Normalization, NormalizationRule, Normalizer};
pub use instance::{Autosave, Changes, Check, Edit, Instance, Setup, Submit, SubmitError, Update, Watch};
pub use message::{DisplayText, Issue, Locale, Messages, Severity};
#[doc(no_inline)]
pub use predicate::{
    AsyncPredicate, Cache, CircuitBreaker, ConcurrencyLimit, Failure, Lookup, Predicate, Status, Verdict,
};
#[cfg(feature = "http")]
pub use remote::Remote;
pub use rule::{Binding, Condition, ConditionSet, ValidatorSet, all, any, are, expr, is, when};
pub use shape::{Compute, Field, NamedType};
pub use spec::{Choice, Limits, Search, Step, UnknownFields, Visibility, Widget};
pub use value::{Kind, List, Map, MapIter, Model, Moment, Number, Path, Text, Value};

/// What nearly every form needs: `use mannerly::prelude::*`.
///
/// Some of its names are common, such as `Form`, `Value`, `any` and `email`. A variable or an import by name hides
/// ours, which stays at hand by its path: `mannerly::Form`, `mannerly::predicate::email`.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::predicate::*;
    #[doc(no_inline)]
    pub use crate::{
        Choice, Compute, Edit, Field, Form, Instance, Issue, Kind, Model, Setup, Step, Value, Visibility, all, any,
        are, expr, is, when,
    };
}

/// Compiles and runs the examples of the manual. They need every feature.
#[cfg(all(doctest, feature = "cli"))]
mod manual {
    macro_rules! pages {
        ($($name:ident: $file:literal,)*) => {$(
            #[doc = include_str!($file)]
            mod $name {}
        )*};
    }

    pages! {
        big_forms: "../docs/big-forms.md",
        definitions: "../docs/definitions.md",
        deploying: "../docs/deploying.md",
        expressions: "../docs/expressions.md",
        files: "../docs/files.md",
        json_schema: "../docs/json-schema.md",
        readme: "../README.md",
        real_forms: "../docs/real-forms.md",
        web: "../docs/web.md",
    }
}

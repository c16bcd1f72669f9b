//! One-shot checks, on the same engine as live instances.

use std::fmt;
use std::time::SystemTime;

use futures::FutureExt;
use futures::future::BoxFuture;

use super::driver::Shared;
use super::{Instance, Setup};
use crate::engine::{Mode, Record, Report, Session, State, Valid};
use crate::form::Form;
use crate::message::Locale;
use crate::store::Verdicts;
use crate::value::Value;

/// A one-shot check, ready to run: `.await` it, or call [`now`](Self::now) on a form with no slow rule.
///
/// # Cancel safety
/// Dropping the future cancels the check's slow calls.
#[must_use = "a check does nothing until it is awaited, or `now` is called"]
pub struct Check<'a> {
    form: &'a Form,
    input: Input<'a>,
    setup: Option<Setup>,
}

enum Input<'a> {
    Value(Value),
    Json(&'a str),
}

impl Form {
    /// Checks a finished value: decodes, cleans and validates it, and reports every violation.
    ///
    /// Defaults apply. Readonly fields are taken as they come, so use an [`Instance`] for input that must not set them.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder().field("age", Field::integer().required().check(at_least(18))).build()?;
    /// let report = form.check(serde_json::json!({ "age": 12 })).now().unwrap_err();
    /// assert_eq!(report.to_string(), "1. age: Must be at least 18\n   expected: 18\n   found: 12");
    /// # Ok::<(), mannerly::BuildError>(())
    /// ```
    pub fn check(&self, value: impl Into<Value>) -> Check<'_> {
        Check { form: self, input: Input::Value(value.into()), setup: None }
    }

    /// Like [`check`](Self::check), straight from JSON text. Text that is not JSON, or has a key twice, gives a
    /// report with a [`refusal`](Report::refusal).
    pub fn check_json<'a>(&'a self, json: &'a str) -> Check<'a> {
        Check { form: self, input: Input::Json(json), setup: None }
    }
}

impl Check<'_> {
    /// As [`Setup::locale`].
    pub fn locale(self, locale: Locale) -> Self {
        self.configured(|setup| setup.locale(locale))
    }

    /// As [`Setup::converters`]. A group that the form lacks gives a report with a [`refusal`](Report::refusal).
    ///
    /// With `text`, it checks what a plain HTML form has posted:
    ///
    /// ```
    /// use std::collections::HashMap;
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder().field("guests", Field::integer()).build()?;
    /// let posted = HashMap::from([("guests", "1.200")]);
    /// let valid = form.check(posted).converters("text").locale("de".parse()?).now()?;
    /// assert_eq!(valid.value().get("guests"), &Value::from(1200));
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    pub fn converters(self, name: &str) -> Self {
        self.configured(|setup| setup.converters(name))
    }

    /// As [`Setup::scope`].
    pub fn scope(self, scope: &str) -> Self {
        self.configured(|setup| setup.scope(scope))
    }

    /// As [`Setup::verdicts`].
    pub fn verdicts(self, verdicts: Verdicts) -> Self {
        self.configured(|setup| setup.verdicts(verdicts))
    }

    /// As [`Setup::files`].
    #[cfg(feature = "files")]
    pub fn files(self, files: crate::store::Files) -> Self {
        self.configured(|setup| setup.files(files))
    }

    /// As [`Setup::clock`].
    pub fn clock(self, read: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        self.configured(|setup| setup.clock(read))
    }

    /// As [`Setup::time_zone`]. An unknown one gives a report with a [`refusal`](Report::refusal).
    pub fn time_zone(self, name: &str) -> Self {
        self.configured(|setup| setup.time_zone(name))
    }

    /// Runs the check with no runtime and no slow call. If it would need one, the report is `pending`.
    ///
    /// # Errors
    /// The report, unless the value is valid.
    pub fn now(self) -> Result<Valid, Report> {
        let form = self.form;
        let (state, _) = self.load()?;
        state.inspector(&form.host.functions).conclude()
    }

    fn configured(self, change: impl FnOnce(Setup) -> Setup) -> Self {
        Self { setup: Some(change(self.setup.unwrap_or_default())), ..self }
    }

    fn load(self) -> Result<(State, Option<Setup>), Report> {
        let Self { form, input, setup } = self;
        let state = match &setup {
            Some(setup) => setup.state(form, Mode::OneShot),
            None if form.plan.reads_clock => Setup::default().state(form, Mode::OneShot),
            None => Ok(State::new(&form.plan, Session::default(), Mode::OneShot)),
        };
        let loaded = state.and_then(|mut state| {
            let record = match input {
                Input::Value(value) => Record::Value(value),
                Input::Json(json) => Record::from_json(json, &form.plan, &state.client().converters)?,
            };
            Shared::engine(form, &mut state).load_record(record).map(|()| state)
        });
        match loaded {
            Ok(state) => Ok((state, setup)),
            Err(error) => Err(Report::refusing(error, form.messages().clone(), setup.unwrap_or_default().locale)),
        }
    }
}

impl IntoFuture for Check<'_> {
    type Output = Result<Valid, Report>;
    type IntoFuture = BoxFuture<'static, Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        let (form, loaded) = (self.form.clone(), self.load());
        async move {
            let (state, setup) = loaded?;
            let instance = Instance::start(&form, state, &setup.unwrap_or_default());
            instance.settled().await;
            instance.read(|inspector| inspector.conclude())
        }
        .boxed()
    }
}

impl fmt::Debug for Check<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Check").field("form", &self.form.name()).finish_non_exhaustive()
    }
}

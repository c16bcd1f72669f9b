use std::fmt;
use std::sync::Arc;
use std::time::SystemTime;

use super::Instance;
use super::driver::Shared;
use crate::Error;
use crate::engine::{Draft, Engine, Mode, Session, State};
use crate::expr::{Clock, Zone};
use crate::form::Form;
use crate::input::Client;
use crate::message::Locale;
#[cfg(feature = "files")]
use crate::store::Files;
use crate::store::Verdicts;
use crate::value::{Model, Text};

/// How an instance starts: the host's initial values, and who fills it in. A [`Model`] converts to one.
///
/// ```
/// use mannerly::Setup;
/// use mannerly::prelude::*;
///
/// let form = Form::builder().field("price", Field::decimal()).build()?;
/// let instance = form.instantiate(Setup::new(Model::new()).locale("de".parse()?).converters("text"))?;
/// instance.set("price", "1.234,50")?;
/// assert_eq!(instance.model().get("price").to_string(), "1234.50");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Setup {
    pub(crate) initial: Model,
    pub(crate) locale: Locale,
    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page has another source of a locale"))]
    pub(crate) is_locale_chosen: bool,
    pub(crate) converters: Option<Text>,
    pub(crate) scope: Text,
    pub(crate) draft: Option<Draft>,
    pub(crate) verdicts: Option<Verdicts>,
    #[cfg(feature = "files")]
    pub(crate) files: Option<Files>,
    pub(crate) clock: Option<ReadClock>,
    pub(crate) time_zone: Option<Text>,
}

pub(crate) type ReadClock = Arc<dyn Fn() -> SystemTime + Send + Sync>;

/// Leaves out the initial values, which may hold a password.
impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { locale, converters, scope, .. } = self;
        f.debug_struct("Setup")
            .field("locale", locale)
            .field("converters", converters)
            .field("scope", scope)
            .finish_non_exhaustive()
    }
}

impl Setup {
    /// Starts from the host's values, which may set readonly fields. Defaults fill what they leave absent.
    pub fn new(initial: impl Into<Model>) -> Self {
        Self { initial: initial.into(), ..Self::default() }
    }

    /// The locale of messages, and of what the `text` converters read. The default is `en`.
    pub fn locale(self, locale: Locale) -> Self {
        Self { locale, is_locale_chosen: true, ..self }
    }

    /// The converter group that a person's edits come through: `json` by default, `text`, or one of the form's.
    pub fn converters(self, name: &str) -> Self {
        Self { converters: Some(name.into()), ..self }
    }

    /// Whose instance this is, such as a tenant's. Verdicts, drafts and uploads hold only within one scope.
    pub fn scope(self, scope: &str) -> Self {
        Self { scope: scope.into(), ..self }
    }

    /// Where the verdicts of shared predicates go. The default is [`Verdicts::local`].
    pub fn verdicts(self, verdicts: Verdicts) -> Self {
        Self { verdicts: Some(verdicts), ..self }
    }

    /// Where the uploads of file fields are. Without this, a field that holds one is `failed`.
    #[cfg(feature = "files")]
    pub fn files(self, files: Files) -> Self {
        Self { files: Some(files), ..self }
    }

    /// Lays what a person entered earlier over the initial values.
    pub fn draft(self, draft: Draft) -> Self {
        Self { draft: Some(draft), ..self }
    }

    /// Where `today()` and `now()` come from. The default is the system's clock.
    ///
    /// It is read as the instance opens and at each submit, so no status changes by itself in between.
    ///
    /// ```
    /// use std::time::{Duration, UNIX_EPOCH};
    ///
    /// use mannerly::Setup;
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder().field("day", Field::computed("today()")).build()?;
    /// let setup = Setup::default().clock(|| UNIX_EPOCH + Duration::from_secs(86_399));
    /// assert_eq!(form.instantiate(setup.clone())?.model().get("day").to_string(), "\"1970-01-01\"");
    /// let in_tokyo = form.instantiate(setup.time_zone("Asia/Tokyo"))?;
    /// assert_eq!(in_tokyo.model().get("day").to_string(), "\"1970-01-02\"");
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    pub fn clock(self, read: impl Fn() -> SystemTime + Send + Sync + 'static) -> Self {
        Self { clock: Some(Arc::new(read)), ..self }
    }

    /// The IANA time zone, such as `Europe/Berlin`, whose date `today()` is. The default is the form's.
    pub fn time_zone(self, name: &str) -> Self {
        Self { time_zone: Some(name.into()), ..self }
    }

    /// `None` if the form has no use for one.
    pub(super) fn clock_for(&self, form: &Form) -> Option<ReadClock> {
        form.plan.reads_clock.then(|| self.clock.clone().unwrap_or_else(|| Arc::new(SystemTime::now)))
    }

    pub(super) fn state(&self, form: &Form, mode: Mode) -> Result<State, Error> {
        let plan = &form.plan;
        let client = Client::new(self.locale.clone(), self.converters.as_deref().unwrap_or("json"), &plan.converters)?;
        let zone = self.time_zone.as_deref().map(Zone::named).transpose().map_err(Error::bad_request)?;
        let clock = self.clock_for(form).map(|read| Clock::at(read(), zone.as_ref().unwrap_or(&plan.zone)));
        Ok(State::new(plan, Session::new(client, clock), mode))
    }
}

impl From<Model> for Setup {
    fn from(initial: Model) -> Self {
        Self::new(initial)
    }
}

impl From<serde_json::Value> for Setup {
    fn from(initial: serde_json::Value) -> Self {
        Self::new(initial)
    }
}

impl Form {
    /// Makes a live instance for one person, and starts the slow checks of its initial values with no debounce.
    ///
    /// Slow rules run on the tokio runtime that this is called in, or else on that of the edit that needs them.
    /// With none they are `failed`. A form without slow rules needs no runtime.
    ///
    /// # Errors
    /// If the initial values are past a limit, the converter group or the time zone is unknown, or the draft is of another form.
    pub fn instantiate(&self, setup: impl Into<Setup>) -> Result<Instance, Error> {
        self.open(&setup.into(), |_| Ok(()))
    }

    /// Like `instantiate`, with `recover` run before any slow call starts.
    pub(crate) fn open(
        &self,
        setup: &Setup,
        recover: impl FnOnce(&mut Engine<'_>) -> Result<(), Error>,
    ) -> Result<Instance, Error> {
        let mut state = setup.state(self, Mode::Live)?;
        let mut engine = Shared::engine(self, &mut state);
        engine.open(setup.initial.clone().into_value())?;
        setup.draft.iter().try_for_each(|draft| engine.resume(draft))?;
        recover(&mut engine)?;
        Ok(Instance::start(self, state, setup))
    }
}

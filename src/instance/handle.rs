use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::driver::{Inner, Shared};
use super::jobs::Runner;
use super::watch::{Seen, Subscription};
use super::{Changes, Setup, Watch};
use crate::Error;
use crate::description::Description;
use crate::engine::{Author, Draft, Explanation, FieldState, FixedOptions, FormState, Inspector, Snapshot, State};
use crate::expr::Status;
use crate::form::Form;
use crate::input::Client;
use crate::message::{Issue, Locale};
use crate::spec::Choice;
use crate::spec::Visibility;
use crate::value::{Model, Path, Value};

/// One person's live copy of a form. Made by [`Form::instantiate`].
///
/// It is a handle: clones share the instance, from any thread. Dropping the last one cancels all slow work and ends
/// the streams. While nothing is pending, an instance owns no task and no timer.
///
/// Your immediate code runs under the instance's lock: predicates, lookups, message functions, normalizers and codecs.
/// Calling the instance from there deadlocks. Async predicates and subscribers may call it.
pub struct Instance {
    pub(super) shared: Arc<Shared>,
}

/// # Watching
/// Read a stream with `next()` from `futures::StreamExt`, or take the present state with [`Watch::current`].
impl Instance {
    /// A stream of a field's status.
    ///
    /// # Errors
    /// If there is no such field or row.
    pub fn status(&self, path: impl AsRef<str>) -> Result<Watch<Status>, Error> {
        self.watch(path.as_ref())
    }

    /// A stream of a field's visibility.
    ///
    /// # Errors
    /// If there is no such field or row.
    pub fn visibility(&self, path: impl AsRef<str>) -> Result<Watch<Visibility>, Error> {
        self.watch(path.as_ref())
    }

    /// A stream of a field's options, which are `None` while they load, or could not be loaded.
    ///
    /// # Errors
    /// If there is no such field or row.
    pub fn options(&self, path: impl AsRef<str>) -> Result<Watch<Option<Arc<[Choice]>>>, Error> {
        self.watch(path.as_ref())
    }

    /// A stream of a field's whole state.
    ///
    /// # Errors
    /// If there is no such field or row.
    pub fn field(&self, path: impl AsRef<str>) -> Result<Watch<FieldState>, Error> {
        self.watch(path.as_ref())
    }

    /// A stream of the form's state.
    pub fn form_state(&self) -> Watch<FormState> {
        Watch::new(Subscription::to_form(&self.shared))
    }

    /// A stream of all changes, merged by field.
    pub fn changes(&self) -> Changes {
        self.changes_with(FixedOptions::Given)
    }

    pub(crate) fn changes_with(&self, fixed_options: FixedOptions) -> Changes {
        Changes::new(&self.shared, fixed_options)
    }

    fn watch<T>(&self, path: &str) -> Result<Watch<T>, Error> {
        Subscription::to_field(&self.shared, path).map(Watch::new)
    }
}

/// # Reading
impl Instance {
    /// The form that this is an instance of.
    pub fn form(&self) -> &Form {
        &self.shared.form
    }

    /// The form as [`Form::describe`] gives it, in the instance's locale and converters.
    pub fn describe(&self) -> Description {
        let client = self.shared.lock().state.client().clone();
        Description::of(&self.form().plan, &client)
    }

    /// The state of the form and of every field at one moment.
    pub fn snapshot(&self) -> Snapshot {
        self.read(|inspector| inspector.snapshot())
    }

    /// The clean values as they stand, valid or not, active or not, and without passwords.
    /// A value that failed to decode or has the wrong type stands as it was entered.
    pub fn model(&self) -> Model {
        Shared::engine(self.form(), &mut self.shared.lock().state).model().into()
    }

    /// What has been entered so far, to store and to [resume](Setup::draft) later.
    pub fn draft(&self) -> Draft {
        self.read(|inspector| inspector.draft())
    }

    /// The locale of its messages, and of what the `text` converters read.
    pub fn locale(&self) -> Locale {
        self.shared.lock().state.client().locale.clone()
    }

    /// The text of a title, a label, a hint or a reason in the instance's locale. Each may be a message id.
    pub fn text(&self, id_or_text: &str) -> String {
        self.form().messages().text(id_or_text, &self.locale())
    }

    /// The text of an issue in the instance's locale.
    pub fn message(&self, issue: &Issue) -> String {
        self.form().messages().render(issue, &self.locale())
    }

    /// Why a field is invalid, pending, hidden or disabled. It runs no rule.
    ///
    /// # Errors
    /// If there is no such field.
    pub fn explain(&self, path: impl AsRef<str>) -> Result<Explanation, Error> {
        let path = path.as_ref();
        let state = &self.shared.lock().state;
        state.locate(path).map(|at| self.shared.inspector(state).explain(at))
    }

    /// Why each rule that could not be checked has failed. This is for the host's logs, not for a client.
    pub fn failures(&self) -> Vec<(Path, String)> {
        self.read(|inspector| inspector.failures())
    }

    /// Waits until no slow work is left, debounce waits included, and gives the form's state at that moment.
    ///
    /// # Cancel safety
    /// Dropping the future affects nothing.
    pub async fn settled(&self) -> FormState {
        let mut subscription = Subscription::to_form(&self.shared);
        let settled = std::future::poll_fn(|context| {
            subscription
                .poll(context, |inspector, _, _| (inspector.is_settled().then(|| inspector.form_state()), Seen::Other))
        });
        settled.await.unwrap_or_default()
    }

    pub(crate) fn read<T>(&self, read: impl FnOnce(&Inspector<'_>) -> T) -> T {
        read(&self.shared.inspector(&self.shared.lock().state))
    }
}

/// # The host's side
impl Instance {
    /// Sets a field as the host: readonly or not, and past the converters. The value becomes the field's initial
    /// one, so it is not dirty, and neither a reset nor an undo takes it back, unless that removes its row. A draft
    /// does not hold it.
    ///
    /// # Errors
    /// If there is no such field, it is computed, or the value is past a limit.
    pub fn host_set(&self, path: impl AsRef<str>, value: impl Into<Value>) -> Result<(), Error> {
        self.write(path.as_ref(), value.into(), Author::Host)
    }

    /// Puts the host's own issues on fields, as when a unique index has refused the row. The empty path is the form.
    /// They stay until that field's value changes or the next submit starts.
    ///
    /// # Errors
    /// If one of the fields does not exist. None of the issues is then set.
    pub fn set_errors(&self, errors: impl IntoIterator<Item = (impl AsRef<str>, Issue)>) -> Result<(), Error> {
        let errors = errors
            .into_iter()
            .map(|(path, issue)| Ok((path.as_ref().parse()?, issue)))
            .collect::<Result<_, Error>>()?;
        self.shared.step(|engine| engine.set_host_issues(errors))
    }

    /// Withdraws what [`set_errors`](Self::set_errors) has put on a field and on those inside it. `""` is the whole
    /// form.
    ///
    /// # Errors
    /// If the path is unknown.
    pub fn clear_errors(&self, path: impl AsRef<str>) -> Result<(), Error> {
        let path = path.as_ref();
        self.shared.step(|engine| engine.state.locate(path).map(|at| engine.clear_host_issues(at)))
    }

    /// Runs every failed check again, at once.
    pub fn retry(&self) {
        self.shared.step(|engine| engine.retry());
    }

    /// Forgets the verdicts of the rules on a field and on those inside it, and runs the rules again at once, past
    /// any shared verdict. The empty path is the whole form.
    ///
    /// Shared verdicts on other values, and on those of inactive fields, stay: see
    /// [`Verdicts::invalidate`](crate::store::Verdicts::invalidate). Normalizers and the alternatives of a `one_of`
    /// run only as a value is entered.
    ///
    /// # Errors
    /// If there is no such field.
    pub fn invalidate(&self, path: impl AsRef<str>) -> Result<(), Error> {
        let path = path.as_ref();
        self.shared.step(|engine| engine.state.locate(path).map(|at| engine.invalidate(at)))
    }

    /// Changes the locale. No rule runs, and what was entered so far keeps its meaning.
    pub fn set_locale(&self, locale: Locale) {
        // The group is the current one, so it is known.
        let _ = self.change_client(Some(locale), None);
    }

    /// Changes the converter group. No rule runs, and what was entered so far keeps its meaning.
    ///
    /// # Errors
    /// If the form has no such group.
    pub fn set_converters(&self, name: &str) -> Result<(), Error> {
        self.change_client(None, Some(name))
    }

    fn change_client(&self, locale: Option<Locale>, converters: Option<&str>) -> Result<(), Error> {
        self.shared.step(|engine| {
            let old = engine.state.client();
            let client = Client::new(
                locale.unwrap_or(old.locale.clone()),
                converters.unwrap_or(old.converters.name()),
                &engine.plan.converters,
            )?;
            engine.change_client(client);
            Ok(())
        })
    }

    /// Puts a loaded state behind a handle, and starts its jobs.
    pub(super) fn start(form: &Form, state: State, setup: &Setup) -> Self {
        let is_slow = form.plan.has_slow_rules;
        let inner = Inner {
            state,
            watchers: Default::default(),
            running: is_slow.then(Box::default),
            submitting: None,
            searches: None,
            is_closed: false,
        };
        let runner = is_slow.then(|| Box::new(Runner::new(setup)));
        let shared = Arc::new(Shared {
            form: form.clone(),
            handles: AtomicUsize::new(1),
            runner,
            clock: setup.clock_for(form),
            inner: Mutex::new(inner),
        });
        shared.step(|_| {});
        Self { shared }
    }
}

impl Clone for Instance {
    fn clone(&self) -> Self {
        self.shared.handles.fetch_add(1, Ordering::Relaxed);
        Self { shared: self.shared.clone() }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        if self.shared.handles.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.shared.close();
        }
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("form", &self.form().name()).finish_non_exhaustive()
    }
}

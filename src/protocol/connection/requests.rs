//! What each request does.

use super::searches::Searching;
use super::{Connection, Opened};
use crate::Error;
use crate::engine::{EmptiedList, FixedOptions};
use crate::instance::Setup;
use crate::protocol::draft::KeptDraft;
use crate::protocol::lean::ToldOptions;
use crate::protocol::message::Message;
use crate::protocol::request::{Open, Request};

const MOST_WAITING: usize = 1000;

impl Connection {
    pub(super) fn apply(&mut self, id: u64, request: Request) -> Result<(), Error> {
        let Some(Opened { instance, changes, .. }) = &self.opened else {
            return Err(Error::bad_request("the first request must be `open`"));
        };
        changes.stop_waiting();
        let is_edit = request.is_edit();
        match request {
            Request::Open(_) => return Err(Error::bad_request("the form is open already")),
            Request::Set(path, value) => instance.set(path, value)?,
            Request::Touch(path) => instance.touch(path)?,
            Request::Insert(list, index, value) => drop(instance.insert_row(list, index, value)?),
            Request::Remove(row, reverts) => {
                let emptied = if reverts { EmptiedList::AsItStarted } else { EmptiedList::Empty };
                instance.transact(|writer| writer.remove_row(row.as_str(), emptied))?;
            }
            Request::Move(row, to) => instance.move_row(row, to)?,
            Request::Reset => instance.reset(),
            Request::Retry => instance.retry(),
            Request::Undo => drop(instance.undo()),
            Request::Redo => drop(instance.redo()),
            Request::Locale(locale) => {
                instance.set_locale(locale.clone());
                self.setup.locale = locale;
                self.resend_worded_fields();
            }
            Request::State => self.send_state(id),
            Request::Settle => self.settle(id)?,
            Request::Submit(step) => self.submit(id, step),
            Request::Check => self.check(id),
            Request::Describe => {
                let description = instance.describe();
                self.answer(Message::Description(id, &description));
            }
            Request::Search(path, query) => {
                let found = instance.search(&path, &query);
                self.searches.push(Searching { id, path, found });
            }
            Request::Explain(_) if !self.may_explain => {
                return Err(Error::bad_request("the host does not allow `explain`"));
            }
            Request::Explain(path) => {
                let explanation = instance.explain(path)?;
                self.answer(Message::Explanation(id, &explanation));
            }
        }
        self.owes_update |= is_edit;
        Ok(())
    }

    pub(super) async fn open(
        &mut self,
        id: u64,
        Open { recovery, locale, converters, draft, is_lean }: Open,
    ) -> Result<(), Error> {
        let mut setup = self.setup.clone();
        setup.locale = locale.unwrap_or(setup.locale);
        setup.converters = converters.or(setup.converters);
        let (instance, draft) = match self.drafts.as_ref().filter(|_| !draft.is_absent()) {
            Some(drafts) => {
                let (instance, autosave) = drafts.recover(&self.form, setup.clone(), draft.as_str(), recovery).await?;
                (instance, Some(KeptDraft::new(autosave)))
            }
            None => (self.form.open(&setup, |engine| engine.recover(&recovery))?, None),
        };
        let mut changes = instance.changes_with(if is_lean { FixedOptions::LeftOut } else { FixedOptions::Given });
        let mut whole = changes.take().0.unwrap_or_default();
        let mut told_options = is_lean.then(Box::<ToldOptions>::default);
        if let Some(told) = &mut told_options {
            told.thin(&mut whole);
        }
        // The instance has the initial values now, and they may be large.
        self.setup = Setup { initial: Default::default(), draft: None, ..setup };
        self.opened = Some(Opened { instance, changes, draft, told_options });
        self.push(Message::State(id, &whole));
        Ok(())
    }

    fn settle(&mut self, id: u64) -> Result<(), Error> {
        if self.settles.len() == MOST_WAITING {
            return Err(Error::limit("`settle`", MOST_WAITING, "requests waiting at once"));
        }
        self.settles.push(id);
        self.flush();
        Ok(())
    }
}

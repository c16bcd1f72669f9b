//! Laying what a client or a draft remembers over the host's initial values.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::{Mode, Writer};
use crate::engine::storage::Flags;
use crate::engine::{Engine, Loc};
use crate::value::{Kind, Map, Value};
use crate::{Error, ErrorKind};

/// Whatever of it is readonly, or not in the form, is passed over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recovery {
    /// Each list's row ids. A list comes before those in its rows, whose paths are longer.
    pub(crate) rows: BTreeMap<String, Vec<u32>>,
    /// Laid over the initial values: what it omits stays.
    pub(crate) values: Value,
    /// Values of single fields, by path.
    pub(crate) fields: BTreeMap<String, Value>,
    /// From a draft, the type that each of those had if it was a container.
    pub(crate) containers: Option<BTreeMap<String, String>>,
    pub(crate) unset: Vec<String>,
    pub(crate) touched: Vec<String>,
    pub(crate) edited: Vec<String>,
}

impl Engine<'_> {
    /// It cannot be undone, and its checks skip their debounce.
    pub(crate) fn recover(&mut self, recovery: &Recovery) -> Result<(), Error> {
        let mode = Mode::CONVERTED | Mode::PAST_READONLY;
        let passed_over = |result: Result<(), Error>| match result {
            Err(error) if matches!(error.kind(), ErrorKind::UnknownPath | ErrorKind::Readonly) => Ok(()),
            other => other,
        };
        self.transact(Writer::Person, |engine| {
            recovery.rows.iter().try_for_each(|(path, ids)| passed_over(engine.arrange_rows(path, ids)))?;
            engine.require_bounded(Loc::ROOT, &recovery.values)?;
            engine.write(Loc::ROOT, recovery.values.clone(), mode | Mode::MERGED | Mode::PAST_UNDECLARED)?;
            recovery.fields.iter().try_for_each(|(path, value)| {
                passed_over(engine.restore_field(path, value, recovery.containers.as_ref(), mode))
            })?;
            recovery.unset.iter().try_for_each(|path| {
                passed_over(engine.locate(path).and_then(|at| engine.set_at(at, Value::Absent, mode)))
            })
        })?;
        self.clear_history();
        for (paths, flag) in [(&recovery.touched, Flags::TOUCHED), (&recovery.edited, Flags::EDITED)] {
            for path in paths {
                self.locate(path).into_iter().for_each(|at| self.raise_flag(at, flag));
            }
        }
        self.hurry();
        Ok(())
    }

    /// Like `recover`, but where the form's limits refuse the whole, it keeps all that fits.
    pub(super) fn salvage(&mut self, recovery: Recovery) {
        if self.recover(&recovery).is_ok() {
            return;
        }
        let Recovery { rows, fields, mut containers, unset, touched, edited, .. } = recovery;
        for (path, ids) in rows {
            self.recover_most(ids.len(), |count| Recovery {
                rows: [(path.clone(), ids[..count].to_vec())].into(),
                ..Recovery::default()
            });
        }
        for (path, value) in fields {
            let containers = containers.as_mut().map(|containers| BTreeMap::from_iter(containers.remove_entry(&path)));
            let entries = value.as_map().filter(|entries| !entries.is_empty());
            self.recover_most(entries.map_or(1, |entries| entries.len()), |count| {
                let first =
                    |entries: &Map| entries.iter().take(count).map(|(key, value)| (key.clone(), value)).collect();
                let value = entries.map(first).map_or_else(|| value.clone(), Value::Map);
                Recovery {
                    fields: [(path.clone(), value)].into(),
                    containers: containers.clone(),
                    ..Recovery::default()
                }
            });
        }
        // Clearing fields and raising flags meets no limit.
        let _ = self.recover(&Recovery { unset, touched, edited, ..Recovery::default() });
    }

    /// Recovers the largest `part` that is not refused, of those from 1 to `whole`, by bisection.
    fn recover_most(&mut self, whole: usize, part: impl Fn(usize) -> Recovery) {
        let (mut fits, mut refused, mut count) = (0, whole + 1, whole);
        while count > fits {
            *if self.recover(&part(count)).is_ok() { &mut fits } else { &mut refused } = count;
            count = fits.midpoint(refused);
        }
    }

    fn restore_field(
        &mut self,
        path: &str,
        value: &Value,
        containers: Option<&BTreeMap<String, String>>,
        mode: Mode,
    ) -> Result<(), Error> {
        let at = self.locate(path)?;
        let field = &self.plan[at.field];
        // A field whose shape has changed has no place to show its old value, nor a way to mend it.
        let is_reshaped = containers.is_some_and(|containers| {
            containers.get(path).map_or(field.is_container(), |was| was != field.kind.name())
        });
        let may_fit =
            value.is_null() || matches!(field.kind, Kind::Any | Kind::OneOf) || field.kind.read(value).is_some();
        if is_reshaped && !may_fit {
            return Ok(());
        }
        self.set_at(at, value.clone(), if field.members().is_empty() { mode } else { mode | Mode::MERGED })
    }

    /// Gives a list these rows. A row of the host's is found again by its id, and keeps its readonly values.
    fn arrange_rows(&mut self, path: &str, ids: &[u32]) -> Result<(), Error> {
        let list = self.editable_list(path)?;
        self.require_room(list, ids.len())?;
        let (mut seen, mut rows) = (HashSet::default(), Vec::new());
        for id in ids {
            if !seen.insert(id) {
                return Err(Error::bad_request(format!("the row id {id} stands twice in `{path}`")));
            }
            rows.push(match self.rows_mut(list).by_id.get(id) {
                Some(row) => *row,
                None => self.create_row(list, Some(*id), None, Value::Absent, Mode::empty())?,
            });
        }
        if !rows.is_empty() {
            self.open_list(list)?;
        }
        self.splice(list, 0..self.order(list).len(), rows, Mode::empty())
    }
}

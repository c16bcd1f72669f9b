//! Laying what a client or a draft remembers over the host's initial values.

use std::collections::BTreeMap;

use super::tree::Flags;
use super::{Engine, State};
use crate::Error;
use crate::value::{Map, Value};

/// Whatever of it is readonly, or not in the form, is passed over.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recovery {
    /// Each list's row ids. A list comes before those in its rows, whose paths are longer.
    pub(crate) rows: BTreeMap<String, Vec<u32>>,
    /// Laid over the initial values: what it omits stays.
    pub(crate) values: Value,
    /// Values of single fields, by path.
    pub(crate) fields: BTreeMap<String, Value>,
    /// From a draft, the type that each of those had if it was a container or a set.
    pub(crate) containers: Option<BTreeMap<String, String>>,
    pub(crate) unset: Vec<String>,
    pub(crate) touched: Vec<String>,
    pub(crate) edited: Vec<String>,
}

impl Engine<'_> {
    /// It cannot be undone, and its checks skip their debounce.
    pub(crate) fn recover(&mut self, recovery: &Recovery) -> Result<(), Error> {
        self.transact(|writer| writer.recover(recovery))?;
        self.clear_history();
        let State { tree, outbox, jobs, .. } = &mut *self.state;
        for (paths, flag) in [(&recovery.touched, Flags::TOUCHED), (&recovery.edited, Flags::EDITED)] {
            for path in paths {
                if let Ok(at) = tree.locate(path) {
                    outbox.raise_flag(tree, at, flag);
                }
            }
        }
        jobs.skip_debounce();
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
        let mut fits = 0;
        let mut refused = whole + 1;
        let mut count = whole;
        while count > fits {
            if self.recover(&part(count)).is_ok() {
                fits = count;
            } else {
                refused = count;
            }
            count = fits.midpoint(refused);
        }
    }
}

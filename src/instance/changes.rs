//! The stream of all changes, merged by field.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use foldhash::{HashMap, HashSet};
use futures::Stream;
use futures::stream::FusedStream;
use smallvec::SmallVec;

use super::driver::Shared;
use super::watch::{Seen, Subscription, Watchers};
use crate::engine::{FieldState, FixedOptions, FormState, Inspector, Loc};
use crate::value::Path;

/// What has changed since the last item of [`Changes`]. Its paths name rows by id, so a move resends no row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// The form's state, changed or not.
    pub form: FormState,
    /// Each field that has changed, whole, or `None` for one that is gone.
    pub fields: Vec<(Path, Option<FieldState>)>,
    /// Each list whose rows have changed, with their ids in order, or `None` for one that is gone.
    pub rows: Vec<(Path, Option<Vec<u32>>)>,
}

/// A stream of everything in an instance: first the whole state, then what has changed since the last item.
///
/// Changes merge by field while nobody reads, so a slow reader costs a bounded amount of memory. Applied in order,
/// the items always give the current state. It ends when the last [`Instance`](crate::Instance) handle is dropped.
///
/// # Cancel safety
/// `next()` is cancel safe: an item is taken only when it is returned.
#[must_use = "a stream does nothing unless it is polled"]
pub struct Changes {
    subscription: Subscription,
    mirror: Mirror,
}

/// What the reader has been told.
#[derive(Default)]
struct Mirror {
    fixed_options: FixedOptions,
    form: Option<FormState>,
    fields: HashMap<Loc, Box<(Path, FieldState)>>,
    rows: HashMap<Loc, (Path, u64, Vec<u32>)>,
}

/// What it has yet to be told.
#[derive(Default)]
pub(super) struct Backlog {
    changed: HashSet<Loc>,
    removed: HashSet<Loc>,
    /// Whether the engine has taken a step at all. A reader is polled more often than that.
    pub(super) is_stirred: bool,
}

impl Backlog {
    pub(super) fn note_change(&mut self, at: Loc) {
        self.changed.insert(at);
    }

    pub(super) fn note_removal(&mut self, at: Loc) {
        self.changed.remove(&at);
        self.removed.insert(at);
    }
}

impl Changes {
    pub(super) fn new(shared: &Arc<Shared>, fixed_options: FixedOptions) -> Self {
        let subscription = Subscription::to_form(shared);
        shared.lock().watchers.backlogs.push((subscription.slot, Backlog::default()));
        Self { subscription, mirror: Mirror { fixed_options, ..Mirror::default() } }
    }
}

/// A connection reads at moments of its own choosing, and sends the whole state on request.
#[cfg(feature = "protocol")]
impl Changes {
    /// What has changed, if anything, and whether the instance was settled at that moment.
    pub(crate) fn take(&mut self) -> (Option<Update>, bool) {
        let Subscription { shared, slot, .. } = &self.subscription;
        let super::driver::Inner { state, watchers, .. } = &mut *shared.lock();
        let inspector = shared.inspector(state);
        (self.mirror.catch_up(&inspector, watchers, *slot), inspector.is_settled())
    }

    /// Like [`Self::take`], but waits for a change, or for the instance to settle if `or_settled`.
    pub(crate) fn poll_take(&mut self, context: &Context<'_>, or_settled: bool) -> Poll<(Option<Update>, bool)> {
        let (slot, mirror) = (self.subscription.slot, &mut self.mirror);
        let polled = self.subscription.poll(context, |inspector, watchers, _| {
            let (update, is_settled) = (mirror.catch_up(inspector, watchers, slot), inspector.is_settled());
            ((update.is_some() || or_settled && is_settled).then_some((update, is_settled)), Seen::Other)
        });
        if let Poll::Ready(Some(taken)) = polled { Poll::Ready(taken) } else { Poll::Pending }
    }

    /// Says that the reader is awake and will poll again, so that its own edit does not wake it a second time.
    pub(crate) fn stop_waiting(&self) {
        let waker = self.subscription.shared.lock().watchers.take_waker(self.subscription.slot);
        drop(waker);
    }

    /// The form's state as the reader last heard it.
    pub(crate) fn form(&self) -> FormState {
        self.mirror.form.clone().unwrap_or_default()
    }

    /// All that the reader has been told, as one update.
    pub(crate) fn whole(&self) -> Update {
        let mut fields: Vec<_> = self.mirror.fields.iter().collect();
        fields.sort_unstable_by_key(|(at, _)| **at);
        Update {
            form: self.form(),
            fields: fields.into_iter().map(|(_, known)| (known.0.clone(), Some(known.1.clone()))).collect(),
            rows: self.mirror.rows.values().map(|(path, _, ids)| (path.clone(), Some(ids.clone()))).collect(),
        }
    }
}

impl Mirror {
    fn catch_up(&mut self, inspector: &Inspector<'_>, watchers: &mut Watchers, slot: u32) -> Option<Update> {
        let backlog = &mut watchers.backlogs.iter_mut().find(|(owner, _)| *owner == slot)?.1;
        if !std::mem::take(&mut backlog.is_stirred) && self.form.is_some() {
            return None;
        }
        let mut changed: SmallVec<[Loc; 4]> = backlog.changed.drain().collect();
        backlog.changed.shrink_to(7);
        changed.sort_unstable();
        if self.form.is_none() {
            changed = inspector.shown_fields().collect();
        }
        let mut update =
            Update { form: inspector.form_state(), fields: Vec::with_capacity(changed.len()), rows: Vec::new() };
        let gone = (!backlog.removed.is_empty()).then(|| {
            let (mut fields, mut rows) = (HashMap::default(), HashMap::default());
            for at in std::mem::take(&mut backlog.removed) {
                fields.extend(self.fields.remove(&at).map(|known| *known));
                rows.extend(self.rows.remove(&at).map(|known| (known.0, known.2)));
            }
            (fields, rows)
        });
        for at in changed {
            if at != Loc::ROOT
                && let Some(change) = self.field_change(inspector, at)
            {
                update.fields.push(change);
            }
            update.rows.extend(inspector.is_list(at).then(|| self.rows_change(inspector, at)).flatten());
        }
        if let Some((fields, rows)) = gone {
            add_removals(&mut update.fields, fields);
            add_removals(&mut update.rows, rows);
        }
        let is_same_form = self.form.as_ref() == Some(&update.form);
        if !is_same_form {
            self.form = Some(update.form.clone());
        }
        (!is_same_form || !update.fields.is_empty() || !update.rows.is_empty()).then_some(update)
    }

    fn field_change(&mut self, inspector: &Inspector<'_>, at: Loc) -> Option<(Path, Option<FieldState>)> {
        let state = inspector.field_state(at, self.fixed_options);
        let known = match self.fields.get_mut(&at) {
            Some(known) if known.1 == state => return None,
            Some(known) => {
                known.1 = state.clone();
                known
            }
            None => self.fields.entry(at).or_insert(Box::new((inspector.path_by_id(at), state.clone()))),
        };
        Some((known.0.clone(), Some(state)))
    }

    fn rows_change(&mut self, inspector: &Inspector<'_>, list: Loc) -> Option<(Path, Option<Vec<u32>>)> {
        let version = inspector.rows_version(list);
        if self.rows.get(&list).is_some_and(|known| known.1 == version) {
            return None;
        }
        let (path, ids) = (inspector.path_by_id(list), inspector.row_ids(list));
        let known = self.rows.insert(list, (path.clone(), version, ids.clone()));
        known.is_none_or(|known| known.2 != ids).then_some((path, Some(ids)))
    }
}

/// A row that undo has brought back meanwhile is not gone, and is news only where it differs from what it was.
fn add_removals<T: PartialEq>(entries: &mut Vec<(Path, Option<T>)>, mut gone: HashMap<Path, T>) {
    if !gone.is_empty() {
        entries.retain(|(path, now)| gone.remove(path) != *now);
        let first = entries.len();
        entries.extend(gone.into_keys().map(|path| (path, None)));
        entries[first..].sort_unstable_by(|a, b| a.0.cmp(&b.0));
    }
}

impl Stream for Changes {
    type Item = Update;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Update>> {
        let Self { subscription, mirror } = self.get_mut();
        let slot = subscription.slot;
        subscription.poll(context, |inspector, watchers, _| (mirror.catch_up(inspector, watchers, slot), Seen::Other))
    }
}

impl FusedStream for Changes {
    fn is_terminated(&self) -> bool {
        self.subscription.has_ended()
    }
}

impl fmt::Debug for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}

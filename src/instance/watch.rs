//! Streams of one thing's latest state, and the table of who waits for what.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures::Stream;
use futures::stream::FusedStream;

use super::changes::Backlog;
use super::driver::{Inner, Shared, Wakers};
use crate::Error;
use crate::engine::{FieldState, FixedOptions, FormState, Inspector, Loc, State};
use crate::expr::Status;
use crate::spec::Choice;
use crate::spec::Visibility;

/// A stream of one thing's state: the current one first, then each change, and never the same item twice running.
///
/// It holds no queue. A slow reader gets the latest state, and never one from the middle of an edit. It follows
/// its row, and ends when the row is removed or the last [`Instance`](crate::Instance) handle is dropped.
///
/// # Cancel safety
/// `next()` is cancel safe: an item is taken only when it is returned.
#[must_use = "a stream does nothing unless it is polled"]
pub struct Watch<T> {
    subscription: Subscription,
    last: Option<T>,
}

/// A place in the table, which is given back on drop.
pub(super) struct Subscription {
    pub(super) shared: Arc<Shared>,
    at: Loc,
    pub(super) slot: u32,
    has_ended: bool,
}

/// The subscribers of one field form a list, whose head the engine keeps in the field's cell. Slots count from 1.
#[derive(Default)]
pub(super) struct Watchers {
    slots: Vec<Slot>,
    free: u32,
    /// The list of those who hear of every step.
    of_form: u32,
    pub(super) backlogs: Vec<(u32, Backlog)>,
}

struct Slot {
    waker: Option<Waker>,
    next: u32,
    seen: Seen,
    is_gone: bool,
}

/// Enough of what a subscriber saw last to leave it asleep through edits that do not concern it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seen {
    Status(Status),
    Visibility(Visibility),
    Other,
}

impl Slot {
    #[inline]
    fn wake_later(&mut self, wakers: &mut Wakers) {
        if let Some(waker) = self.waker.take() {
            wakers.push(waker);
        }
    }
}

impl Watchers {
    #[inline]
    fn slot(&mut self, number: u32) -> &mut Slot {
        &mut self.slots[number as usize - 1]
    }

    /// Takes the wakers of those whom the engine's last step concerns.
    #[inline]
    pub(super) fn collect(&mut self, shared: &Shared, state: &mut State, wakers: &mut Wakers) {
        while let Some((at, first)) = state.take_removal() {
            for (_, backlog) in &mut self.backlogs {
                backlog.note_removal(at);
            }
            self.visit(first, |slot| {
                slot.is_gone = true;
                slot.wake_later(wakers);
            });
        }
        while let Some((at, first)) = state.take_change() {
            for (_, backlog) in &mut self.backlogs {
                backlog.note_change(at);
            }
            self.visit(first, |slot| {
                let now = shared.inspector(state);
                let has_news = match slot.seen {
                    _ if slot.waker.is_none() => false,
                    Seen::Status(seen) => seen != now.status(at),
                    Seen::Visibility(seen) => seen != now.visibility(at),
                    Seen::Other => true,
                };
                if has_news {
                    slot.wake_later(wakers);
                }
            });
        }
        for (_, backlog) in &mut self.backlogs {
            backlog.is_stirred = true;
        }
        self.visit(self.of_form, |slot| slot.wake_later(wakers));
    }

    /// Visits each slot of the list that starts at `next`.
    #[inline]
    fn visit(&mut self, mut next: u32, mut visit: impl FnMut(&mut Slot)) {
        while next != 0 {
            let slot = self.slot(next);
            visit(slot);
            next = slot.next;
        }
    }

    pub(super) fn take_waker(&mut self, number: u32) -> Option<Waker> {
        self.slot(number).waker.take()
    }

    pub(super) fn take_all(&mut self) -> Vec<Waker> {
        self.slots.iter_mut().filter_map(|slot| slot.waker.take()).collect()
    }

    fn add(&mut self, state: &mut State, at: Loc) -> u32 {
        let number = if self.free == 0 { self.slots.len() as u32 + 1 } else { self.free };
        let head = if at == Loc::ROOT { &mut self.of_form } else { state.watcher_mut(at) };
        let slot = Slot { waker: None, next: std::mem::replace(head, number), seen: Seen::Other, is_gone: false };
        match self.free {
            0 => self.slots.push(slot),
            free => self.free = std::mem::replace(self.slot(free), slot).next,
        }
        number
    }

    fn remove(&mut self, state: &mut State, at: Loc, number: u32) -> Option<Waker> {
        let Slot { next, is_gone, .. } = *self.slot(number);
        if !is_gone {
            let head = if at == Loc::ROOT { &mut self.of_form } else { state.watcher_mut(at) };
            let mut before = *head;
            if before == number {
                *head = next;
            } else {
                while self.slot(before).next != number {
                    before = self.slot(before).next;
                }
                self.slot(before).next = next;
            }
        }
        self.backlogs.retain(|(owner, _)| *owner != number);
        self.slot(number).next = std::mem::replace(&mut self.free, number);
        self.take_waker(number)
    }
}

impl Subscription {
    pub(super) fn to_field(shared: &Arc<Shared>, path: &str) -> Result<Self, Error> {
        let Inner { state, watchers, .. } = &mut *shared.lock();
        let at = state.locate(path)?;
        Ok(Self { shared: shared.clone(), at, slot: watchers.add(state, at), has_ended: false })
    }

    pub(super) fn to_form(shared: &Arc<Shared>) -> Self {
        let Inner { state, watchers, .. } = &mut *shared.lock();
        Self { shared: shared.clone(), at: Loc::ROOT, slot: watchers.add(state, Loc::ROOT), has_ended: false }
    }

    /// Gives what `read` finds, or else waits for the next change.
    #[inline]
    pub(super) fn poll<T>(
        &mut self,
        context: &Context<'_>,
        read: impl FnOnce(&Inspector<'_>, &mut Watchers, Loc) -> (Option<T>, Seen),
    ) -> Poll<Option<T>> {
        let Inner { state, watchers, is_closed, .. } = &mut *self.shared.lock();
        if !self.has_ended && !watchers.slot(self.slot).is_gone {
            let (item, seen) = read(&self.shared.inspector(state), watchers, self.at);
            let slot = watchers.slot(self.slot);
            slot.seen = seen;
            if item.is_some() {
                return Poll::Ready(item);
            }
            if !*is_closed {
                if !slot.waker.as_ref().is_some_and(|waker| waker.will_wake(context.waker())) {
                    slot.waker = Some(context.waker().clone());
                }
                return Poll::Pending;
            }
        }
        self.has_ended = true;
        Poll::Ready(None)
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let mut inner = self.shared.lock();
        let Inner { state, watchers, .. } = &mut *inner;
        let waker = watchers.remove(state, self.at, self.slot);
        // Dropping a waker may drop its task, and with it another subscription.
        drop(inner);
        drop(waker);
    }
}

impl<T> Watch<T> {
    pub(super) fn new(subscription: Subscription) -> Self {
        Self { subscription, last: None }
    }
}

macro_rules! watches {
    ($($item:ty: |$inspector:ident, $at:pat_param| $read:expr, $seen:expr;)*) => {$(
        impl Watch<$item> {
            /// The state right now, or `None` if the row is gone. It takes nothing from the stream.
            pub fn current(&self) -> Option<$item> {
                let Subscription { ref shared, at: $at, slot, .. } = self.subscription;
                let Inner { state, watchers, .. } = &mut *shared.lock();
                let $inspector = shared.inspector(state);
                (!watchers.slot(slot).is_gone).then(|| $read)
            }
        }

        impl Stream for Watch<$item> {
            type Item = $item;

            #[inline]
            fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<$item>> {
                let Self { subscription, last } = self.get_mut();
                subscription.poll(context, |$inspector, _, $at| {
                    let now = $read;
                    let seen = $seen(&now);
                    ((last.as_ref() != Some(&now)).then(|| Clone::clone(last.insert(now))), seen)
                })
            }
        }

        impl FusedStream for Watch<$item> {
            fn is_terminated(&self) -> bool {
                self.subscription.has_ended
            }
        }
    )*};
}

watches! {
    Status: |inspector, at| inspector.status(at), |status: &Status| Seen::Status(*status);
    Visibility: |inspector, at| inspector.visibility(at), |visibility: &Visibility| Seen::Visibility(*visibility);
    FieldState: |inspector, at| inspector.field_state(at, FixedOptions::Given), |_| Seen::Other;
    Option<Arc<[Choice]>>: |inspector, at| inspector.choices(at), |_| Seen::Other;
    FormState: |inspector, _| inspector.form_state(), |_| Seen::Other;
}

impl<T: fmt::Debug> fmt::Debug for Watch<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("last", &self.last).finish_non_exhaustive()
    }
}

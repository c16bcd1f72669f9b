//! Readers of an instance's streams, which read now and then and must always catch up.

use std::fmt::Debug;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use fastrand::Rng;
use futures::Stream;
use mannerly::{Changes, FieldState, Instance, Path, Snapshot, Update};

use crate::generate::one_in;

pub(crate) struct Readers {
    changes: Reader<Changes>,
    folded: Option<Snapshot>,
    watches: Vec<Box<dyn Follow>>,
}

/// Polls a stream as a task would, and notices an item that it was not woken for.
struct Reader<S> {
    stream: S,
    alarm: Arc<Alarm>,
}

struct Alarm(AtomicBool);

/// A stream of one thing, with how to find that in a snapshot.
struct Watcher<S: Stream, F> {
    reader: Reader<S>,
    last: Option<S::Item>,
    expected: F,
}

trait Follow {
    /// Says whether the stream goes on.
    fn follow(&mut self, shown: &Snapshot, reads: bool) -> bool;
    fn has_ended(&mut self) -> bool;
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl<S: Stream + Unpin> Reader<S> {
    fn new(stream: S) -> Self {
        Self { stream, alarm: Arc::new(Alarm(true.into())) }
    }

    fn poll(&mut self) -> Poll<Option<S::Item>> {
        let was_woken = self.alarm.0.swap(false, Ordering::Relaxed);
        let waker = Waker::from(self.alarm.clone());
        let mut poll = || Pin::new(&mut self.stream).poll_next(&mut Context::from_waker(&waker));
        let polled = poll();
        assert!(was_woken || polled.is_pending(), "a reader was not woken");
        assert!(polled.is_pending() || !matches!(poll(), Poll::Ready(Some(_))), "a stream keeps a queue");
        polled
    }
}

impl<S: Stream<Item: PartialEq + Debug> + Unpin, F: Fn(&Snapshot) -> Option<S::Item>> Follow for Watcher<S, F> {
    fn follow(&mut self, shown: &Snapshot, reads: bool) -> bool {
        let expected = (self.expected)(shown);
        if expected.is_none() {
            assert!(self.has_ended(), "the stream of a removed row goes on");
            return false;
        }
        if reads {
            if let Poll::Ready(item) = self.reader.poll() {
                assert_ne!(item, self.last, "a stream gave an item twice running");
                self.last = item;
            }
            assert_eq!(self.last, expected, "a stream's last item");
        }
        true
    }

    fn has_ended(&mut self) -> bool {
        matches!(self.reader.poll(), Poll::Ready(None))
    }
}

impl Readers {
    pub(crate) fn new(instance: &Instance) -> Self {
        let mut readers = Self { changes: Reader::new(instance.changes()), folded: None, watches: Vec::new() };
        readers.watch(instance.form_state(), |shown| Some(shown.form.clone()));
        readers
    }

    fn watch<S>(&mut self, stream: S, expected: impl Fn(&Snapshot) -> Option<S::Item> + 'static)
    where
        S: Stream<Item: PartialEq + Debug> + Unpin + 'static,
    {
        self.watches.push(Box::new(Watcher { reader: Reader::new(stream), last: None, expected }));
    }

    pub(crate) fn read_some(&mut self, rng: &mut Rng, instance: &Instance, shown: &Snapshot) {
        if self.watches.len() > 5 {
            self.watches.remove(rng.usize(1..6));
        } else if one_in(rng, 2) {
            let path = rng.choice(shown.fields.keys()).unwrap();
            self.subscribe(rng, instance, path);
        }
        self.watches.retain_mut(|watch| watch.follow(shown, !one_in(rng, 3)));
        if !one_in(rng, 3) {
            self.read_changes(shown);
        }
    }

    fn subscribe(&mut self, rng: &mut Rng, instance: &Instance, path: &Path) {
        fn part<T>(path: &Path, of: fn(&FieldState) -> T) -> impl Fn(&Snapshot) -> Option<T> + use<T> {
            let path = path.clone();
            move |shown| shown.fields.get(&path).map(of)
        }
        match rng.u32(..4) {
            0 => self.watch(instance.status(path).unwrap(), part(path, |state| state.status)),
            1 => self.watch(instance.visibility(path).unwrap(), part(path, |state| state.visibility)),
            2 => self.watch(instance.options(path).unwrap(), part(path, |state| state.options.clone())),
            _ => self.watch(instance.field(path).unwrap(), part(path, FieldState::clone)),
        }
    }

    fn read_changes(&mut self, shown: &Snapshot) {
        if let Poll::Ready(update) = self.changes.poll() {
            let Update { form, fields, rows, .. } = update.expect("the stream of changes has ended");
            let is_first = self.folded.is_none();
            let folded = self.folded.get_or_insert_default();
            assert!(is_first || form != folded.form || fields.len() + rows.len() > 0, "an update says nothing");
            folded.form = form;
            fold(&mut folded.fields, fields);
            fold(&mut folded.rows, rows);
        }
        assert_eq!(self.folded.as_ref(), Some(shown), "the updates do not fold to the state");
    }

    /// Once the last handle is gone, each stream ends.
    pub(crate) fn assert_ended(mut self) {
        assert!(matches!(self.changes.poll(), Poll::Ready(None)), "the stream of changes goes on");
        assert!(self.watches.iter_mut().all(|watch| watch.has_ended()), "a stream goes on");
    }

    pub(crate) fn read_all(&mut self, shown: &Snapshot) {
        self.watches.retain_mut(|watch| watch.follow(shown, true));
        self.read_changes(shown);
    }
}

fn fold<T: PartialEq + Debug>(known: &mut std::collections::BTreeMap<Path, T>, changes: Vec<(Path, Option<T>)>) {
    for (path, new) in changes {
        assert_ne!(known.get(&path), new.as_ref(), "an update repeats `{path}`");
        match new {
            Some(new) => known.insert(path, new),
            None => known.remove(&path),
        };
    }
}

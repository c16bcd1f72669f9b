//! The host's functions. A slow one waits here until the schedule releases its answer or fails it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use futures::channel::oneshot;
use mannerly::Value;
use tokio::time::Instant;

use crate::description::{Function, Shape};

pub(crate) const DEBOUNCE: Duration = Duration::from_millis(20);
pub(crate) const TIME_TO_LIVE: Duration = Duration::from_millis(50);

#[derive(Clone, Default)]
pub(crate) struct Service(Arc<Mutex<Desk>>);

#[derive(Default)]
pub(crate) struct Desk {
    calls: Vec<Call>,
    /// Slow answers depend on it, as on a database that has changed.
    pub(crate) era: u64,
    /// When each question was last answered in this era.
    pub(crate) released: HashMap<u64, Instant>,
    /// Whether a call has failed since failed ones were last tried again.
    pub(crate) has_failed: bool,
    /// One field was invalidated, so its new call may run beside the old one that others still wait for.
    pub(crate) may_repeat: bool,
}

struct Call {
    question: u64,
    era: u64,
    reply: oneshot::Sender<u64>,
}

impl Service {
    pub(crate) fn desk(&self) -> MutexGuard<'_, Desk> {
        self.0.lock().unwrap()
    }

    pub(crate) fn call(&self, function: Function, input: &Value) -> oneshot::Receiver<u64> {
        let ((reply, answer), mut desk) = (oneshot::channel(), self.desk());
        let call = Call { question: question(function, input), era: desk.era, reply };
        desk.calls.push(call);
        answer
    }
}

impl Desk {
    /// The questions whose futures have not been dropped.
    pub(crate) fn open(&mut self) -> Vec<u64> {
        self.calls.retain(|call| !call.reply.is_canceled());
        self.calls.iter().map(|call| call.question).collect()
    }

    /// Ends one of the open calls, if there are any.
    pub(crate) fn end_call(&mut self, which: usize, fails: bool) {
        let Some(index) = which.checked_rem(self.open().len()) else { return };
        let call = self.calls.remove(index);
        self.has_failed |= fails;
        if !fails {
            self.released.insert(call.question, Instant::now());
            call.reply.send(answer(call.question, call.era)).unwrap();
        }
    }

    pub(crate) fn begin_era(&mut self) {
        self.era += 1;
        self.released.clear();
    }
}

pub(crate) fn question(function: Function, input: &Value) -> u64 {
    fingerprint(function.number, input)
}

/// Small enough to be an issue's parameter.
pub(crate) fn answer(question: u64, era: u64) -> u64 {
    mix(question, era) >> 40
}

pub(crate) fn computed(answer: u64) -> i64 {
    (answer % 4) as i64
}

/// All of the usual values but one.
pub(crate) fn choices(shape: Shape, answer: u64) -> Vec<Value> {
    let mut all: Vec<Value> = match shape {
        Shape::String => ["a", "b", "c", "d"].map(Into::into).into(),
        _ => (0..4).map(Into::into).collect(),
    };
    all.remove((answer % 4) as usize);
    all
}

fn fingerprint(hash: u64, value: &Value) -> u64 {
    let of_text = |hash, text: &str| text.bytes().fold(mix(hash, 1), |hash, byte| mix(hash, byte.into()));
    match value {
        Value::Absent => mix(hash, 2),
        Value::Null => mix(hash, 3),
        Value::Text(text) => of_text(hash, text),
        Value::Number(number) => mix(mix(hash, 4), number.as_i64().unwrap() as u64),
        Value::List(items) => mix(items.iter().fold(mix(hash, 5), fingerprint), 6),
        Value::Map(map) => mix(map.iter().fold(mix(hash, 7), |hash, (key, at)| fingerprint(of_text(hash, key), at)), 8),
        _ => mix(hash, 9),
    }
}

fn mix(hash: u64, more: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ more).wrapping_add(0x632b_e59b_d9b4_e019).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

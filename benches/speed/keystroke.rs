//! Sets a field to `BAD!`, then back, then moves on by 7. Each edit lasts until its subscriber has the new status.

use std::collections::HashMap;

use futures::{FutureExt, StreamExt};
use garde::Validate;
use mannerly::{Instance, Status};
use regex::Regex;
use tokio::sync::watch;

use crate::common::{self, PATTERN, initial_value, name};
use crate::{peers, timing};

pub fn run() {
    for size in [100, 1_000, 10_000] {
        let instance = common::form(size).instantiate(common::model(size)).unwrap();
        let fields = (0..size).map(|index| (name(index), initial_value(index)));
        let [ours, floor] = timing::race([&mut typing(&instance, fields), &mut by_hand(size)]).map(|pair| pair / 2.0);
        println!("keystroke: F({size})  {ours:.0} ns, floor {floor:.0} ns  {:.2}x the floor", ours / floor);
    }
    let instance = common::form(100).instantiate(common::model(100)).unwrap();
    let fields = (0..100).map(|index| (name(index), initial_value(index)));
    let [ours, garde] = timing::race([&mut typing(&instance, fields), &mut with_garde()]).map(|pair| pair / 2.0);
    println!("keystroke: F(100)  {ours:.0} ns, garde on the whole form {garde:.0} ns  {:.2}x garde", ours / garde);
}

/// Two keystrokes a call, through `fields`, which are paths with their valid values.
pub fn typing(instance: &Instance, fields: impl Iterator<Item = (String, String)>) -> impl FnMut() {
    let mut fields: Vec<_> = fields.map(|(path, value)| (instance.status(&path).unwrap(), path, value)).collect();
    for (statuses, ..) in &mut fields {
        assert_eq!(statuses.next().now_or_never(), Some(Some(Status::Valid)));
    }
    let mut at = 0;
    move || {
        let (statuses, path, valid) = &mut fields[at];
        for (value, status) in [("BAD!", Status::Invalid), (valid, Status::Valid)] {
            instance.set(&*path, value).unwrap();
            assert_eq!(statuses.next().now_or_never(), Some(Some(status)));
        }
        at = (at + 7) % fields.len();
    }
}

/// The floor: a `HashMap`, the three checks by hand, and a tokio `watch`.
fn by_hand(size: usize) -> impl FnMut() {
    let pattern = Regex::new(PATTERN).unwrap();
    let mut form = HashMap::new();
    let subscribe = |index| {
        let (sender, receiver) = watch::channel(true);
        form.insert(name(index), (initial_value(index), sender));
        (receiver, name(index), initial_value(index))
    };
    let mut fields: Vec<_> = (0..size).map(subscribe).collect();
    let mut at = 0;
    move || {
        let (statuses, path, valid) = &mut fields[at];
        for (value, status) in [("BAD!", false), (valid, true)] {
            let (stored, sender) = form.get_mut(path).unwrap();
            *stored = value.to_owned();
            let is_valid = !stored.is_empty() && stored.chars().count() <= 64 && pattern.is_match(stored);
            sender.send_if_modified(|last| std::mem::replace(last, is_valid) != is_valid);
            statuses.changed().now_or_never().unwrap().unwrap();
            assert_eq!(*statuses.borrow_and_update(), status);
        }
        at = (at + 7) % size;
    }
}

fn with_garde() -> impl FnMut() {
    let mut record: peers::Record = common::model(100).deserialize().unwrap();
    let mut at = 0;
    move || {
        let valid = std::mem::replace(record.field_mut(at), "BAD!".to_owned());
        assert!(record.validate().is_err());
        *record.field_mut(at) = valid;
        assert!(record.validate().is_ok());
        at = (at + 7) % 100;
    }
}

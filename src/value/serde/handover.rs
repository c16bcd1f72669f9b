//! Handing a `Value` to a `Value` inside a user's type.
//!
//! serde's data model has no decimals and no dates, so on the way through it they would become strings. Where our own
//! deserializer meets our own type, the value goes round it. No other type and no other format sees a difference.

use std::any::type_name;
use std::cell::Cell;

use serde::Deserializer;
use serde::de::{Error as _, IgnoredAny};

use super::to_type::Placed;
use crate::value::Value;

/// The name of the unit struct that stands for the request. No Rust type can have it.
pub(super) const REQUEST: &str = "$mannerly::Value";

thread_local! {
    /// Filled only between [`give`] and the end of [`take`], where no code of the user's runs.
    static SLOT: Cell<Option<Value>> = const { Cell::new(None) };
}

/// Whether `D` answers the request. It borrows, so it has no `TypeId` to tell it by.
pub(super) fn is_offered_by<D>() -> bool {
    type_name::<D>() == type_name::<Placed<'_>>()
}

pub(super) fn take<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Value, D::Error> {
    deserializer.deserialize_unit_struct(REQUEST, IgnoredAny)?;
    SLOT.try_with(Cell::take).ok().flatten().ok_or_else(|| D::Error::custom("the value was not handed over"))
}

pub(super) fn give(value: &Value) {
    // There is no slot while the thread is ending, and `take` says so.
    let _ = SLOT.try_with(|slot| slot.set(Some(value.clone())));
}

//! A resumed draft agrees with the live instance, once the person has typed the passwords again.

use mannerly::Draft;

use super::{Ending, Finding};
use crate::agreement::live::PASSWORD;

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let stored = ending.draft.to_json();
    let setup = ending.case.setup().draft(Draft::from_json(&stored).unwrap());
    let resumed = ending.form().instantiate(setup).unwrap();
    for path in &ending.passwords {
        if let Err(error) = resumed.set(path, PASSWORD) {
            return Finding::Broken(format!("{error}, from {stored}"));
        }
    }
    ending.compare_with(&resumed, &stored).await
}

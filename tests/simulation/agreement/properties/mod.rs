//! What must hold when a schedule ends. Each exemption is explained where it is made, with the word "Exemption".

mod accepted;
mod alternatives;
mod cleaning;
mod defaults;
mod draft;
mod ending;
mod one_shot;
mod options;
mod passwords;
mod reconnect;

use std::fmt::Debug;

use fastrand::Rng;
use mannerly::Instance;

use self::ending::Ending;
use super::case::Case;

/// A property's name.
pub(super) type Property = &'static str;
pub(super) type Findings = Vec<(Property, Finding)>;

/// Why the two sides of a comparison may differ.
pub(super) type Exemption = &'static str;

pub(super) enum Finding {
    Holds,
    /// The schedule has nothing that the property speaks of, such as a password.
    NothingToCheck,
    Exempt(Exemption),
    /// With what differs.
    Broken(String),
}

const ACCEPTED: Property = "what is accepted is accepted again";
const RECONNECT: Property = "a reconnect agrees";
const DRAFT: Property = "a resumed draft agrees";
const ONE_SHOT: Property = "a one-shot check agrees";
const PASSWORDS: Property = "no password is shown";
const OPTIONS: Property = "an offered option can be picked";

/// Whether the property is about a case's own form, so that the case can be shrunk.
pub(super) fn is_of_case(property: Property) -> bool {
    [ACCEPTED, RECONNECT, DRAFT, ONE_SHOT, PASSWORDS, OPTIONS].contains(&property)
}

/// `instance` has had the case's actions.
pub(super) async fn of_case(case: &Case, instance: &Instance) -> Findings {
    let ending = Ending::of(case, instance).await;
    vec![
        (ACCEPTED, accepted::check(&ending).await),
        (RECONNECT, reconnect::check(&ending).await),
        (DRAFT, draft::check(&ending).await),
        (ONE_SHOT, one_shot::check(&ending).await),
        (PASSWORDS, passwords::check(&ending).await),
        // Last, since it edits the instance.
        (OPTIONS, options::check(&ending).await),
    ]
}

/// Each of these builds two or more forms of its own that should behave alike. They take turns, to save time.
pub(super) async fn of_small_forms(seed: u64) -> Findings {
    let rng = &mut Rng::with_seed(seed);
    vec![match seed % 4 {
        0 => ("a one_of keeps its keys", alternatives::check(rng).await),
        1 => ("a lax list is cleaned like any value", cleaning::check_against_any(rng).await),
        2 => ("a flattened list has its issues as entered", cleaning::check_positions(rng).await),
        _ => ("an object's default is like its field's", defaults::check(rng).await),
    }]
}

/// Holds if the two sides, each given with its name, are equal.
fn compare<T: Debug + PartialEq>(about: impl FnOnce() -> String, first: (&str, &T), second: (&str, &T)) -> Finding {
    if first.1 == second.1 {
        return Finding::Holds;
    }
    Finding::Broken(format!("{}\n  {}: {:?}\n  {}: {:?}", about(), first.0, first.1, second.0, second.1))
}

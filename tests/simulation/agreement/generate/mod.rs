//! All that is random about a schedule: its form, its client, the host's values and the person's actions.

mod expressions;
mod fields;
mod person;
mod rules;
mod values;

use fastrand::Rng;

pub(super) use self::person::play;
use self::values::{Author, Values};
use super::case::{Case, Client};
use super::description::{Description, Spec};
use super::translate::CODEC_GROUP;

const CLIENTS: [Client; 8] = [
    Client::JSON,
    Client::JSON,
    Client::JSON,
    Client { converters: "text", locale: "en-US" },
    Client { converters: "text", locale: "de" },
    Client { converters: "text", locale: "de-CH" },
    Client { converters: "text", locale: "fr" },
    Client { converters: CODEC_GROUP, locale: "en" },
];

pub(super) fn description(rng: &mut Rng) -> Description {
    let root = fields::root(rng);
    let mut description = rules::around(root, rng);
    shuffle_members(rng, &mut description.root);
    description
}

/// So that a rule also reads fields that are declared after its own.
fn shuffle_members(rng: &mut Rng, spec: &mut Spec) {
    if spec.is_container() {
        rng.shuffle(&mut spec.inside);
        for inner in &mut spec.inside {
            shuffle_members(rng, inner);
        }
    }
}

/// A case with no actions yet.
pub(super) fn opening(description: Description, seed: u64) -> Case {
    // Another stream than that of the form with this number.
    let mut rng = Rng::with_seed(!seed);
    let client = pick(&mut rng, &CLIENTS);
    // Only the first can be compared with a one-shot check.
    let author = if rng.bool() { Author::HostOfReadonlyFields } else { Author::Host };
    let host = Values { rng: &mut rng, author }.sound(&description.root);
    Case { seed, description, client, host, actions: Vec::new() }
}

pub(super) fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

pub(super) fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())].clone()
}

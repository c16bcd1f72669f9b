//! How often each property held, so that a run also shows what it has not compared.

use std::collections::BTreeMap;
use std::fmt;

use super::properties::{Finding, Property};

const SEEDS_SHOWN: usize = 12;

#[derive(Default)]
pub(super) struct Tally(BTreeMap<Property, Counts>);

#[derive(Default)]
struct Counts {
    held: u64,
    exempt: BTreeMap<&'static str, u64>,
    failing_seeds: Vec<u64>,
}

impl Tally {
    pub(super) fn count(&mut self, property: Property, finding: &Finding, seed: u64) {
        let counts = self.0.entry(property).or_default();
        match finding {
            Finding::Holds => counts.held += 1,
            Finding::NothingToCheck => {}
            Finding::Exempt(reason) => *counts.exempt.entry(reason).or_default() += 1,
            Finding::Broken(_) => counts.failing_seeds.push(seed),
        }
    }

    pub(super) fn is_clean(&self) -> bool {
        self.0.values().all(|counts| counts.failing_seeds.is_empty())
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (property, counts) in &self.0 {
            let failed = counts.failing_seeds.len();
            writeln!(f, "{property}: {failed} of {} failed", counts.held + failed as u64)?;
            if failed > 0 {
                writeln!(f, "  first seeds: {:?}", &counts.failing_seeds[..failed.min(SEEDS_SHOWN)])?;
            }
            for (reason, count) in &counts.exempt {
                writeln!(f, "  {count} more exempt: {reason}")?;
            }
        }
        Ok(())
    }
}

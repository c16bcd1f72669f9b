//! A seeded simulation of live instances on a paused clock, judged by a separate evaluation from scratch.
//!
//! `SIMULATION_SCHEDULES` sets how many schedules run, `SIMULATION_SEED` the first seed, and `SIMULATION_STEPS` the
//! most steps in one schedule. The same settings drive [`agreement`], which checks wider forms against the engine
//! itself.

mod actions;
#[cfg(all(feature = "files", feature = "protocol"))]
mod agreement;
mod compare;
mod description;
mod ending;
mod generate;
mod model;
mod oracle;
mod regressions;
mod schedule;
mod service;
mod streams;
mod translate;

use std::panic::AssertUnwindSafe;
use std::time::Instant;

use futures::FutureExt;

use crate::schedule::{Schedule, Stage};

/// Consecutive seeds share a form, since building one costs as much as several steps.
const SCHEDULES_PER_FORM: u64 = 4;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

#[test]
fn random_schedules_agree_with_the_oracle() {
    let (first, count) = (setting("SIMULATION_SEED", 0), setting("SIMULATION_SCHEDULES", 300));
    let most_steps = setting("SIMULATION_STEPS", 40);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
    let (started, mut steps, mut accepted) = (Instant::now(), 0, 0);
    let mut stage = Stage::new(first / SCHEDULES_PER_FORM);
    for seed in first..first + count {
        if seed % SCHEDULES_PER_FORM == 0 && seed != first {
            stage = Stage::new(seed / SCHEDULES_PER_FORM);
        }
        let mut log = Vec::new();
        let run = async { Schedule::open(&stage, seed, &mut log).run(most_steps).await };
        let Ok(totals) = runtime.block_on(AssertUnwindSafe(run).catch_unwind()) else {
            let log: String = log.iter().map(|action| format!("  {action:?}\n")).collect();
            panic!(
                "{}\n{log}repeat with SIMULATION_SEED={seed} SIMULATION_SCHEDULES=1 SIMULATION_STEPS={most_steps}",
                stage.description
            );
        };
        (steps, accepted) = (steps + totals.steps, accepted + totals.accepted);
        let done = seed - first + 1;
        if done % 50_000 == 0 || done == count {
            println!("{done} schedules, {steps} steps, {accepted} accepted submits, {:.1?}", started.elapsed());
        }
    }
}

//! The wider half of the simulation. It needs no oracle, since it checks the engine against itself: each way of
//! judging the same input must give the same result. [`properties`] lists what is compared.
//!
//! The first failure ends the run, and is printed both whole and shrunk. With `SIMULATION_KEEP_GOING=1` every seed
//! runs, and the failures are counted by property.

mod actions;
mod case;
mod description;
mod expression;
mod generate;
mod live;
mod outcome;
mod properties;
mod shrink;
mod tally;
mod translate;
mod uploads;

use std::panic::AssertUnwindSafe;
use std::time::Instant;

use fastrand::Rng;
use futures::FutureExt;
use mannerly::Form;

use self::case::Case;
use self::description::Description;
use self::properties::{Finding, Findings};
use self::tally::Tally;
use crate::{SCHEDULES_PER_FORM, setting};

#[test]
fn random_schedules_agree_with_themselves() {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
    runtime.block_on(run_all());
}

async fn run_all() {
    let first = setting("SIMULATION_SEED", 0);
    let count = setting("SIMULATION_SCHEDULES", 300);
    let most_steps = setting("SIMULATION_STEPS", 40);
    let keeps_going = setting("SIMULATION_KEEP_GOING", 0) != 0;
    let started = Instant::now();
    let mut tally = Tally::default();
    let (mut description, mut form) = form_of(first);
    for seed in first..first + count {
        if seed % SCHEDULES_PER_FORM == 0 && seed != first {
            (description, form) = form_of(seed);
        }
        let mut case = generate::opening(description.clone(), seed);
        let findings = run(&form, &mut case, most_steps).await;
        for (property, finding) in findings {
            if let Finding::Broken(difference) = &finding
                && !keeps_going
            {
                let shrunk = shrink::shrunk(&case, property).await;
                panic!(
                    "{case}\nbroken: {property}\n{difference}\n\n{shrunk}\n\
                     repeat with SIMULATION_SEED={seed} SIMULATION_SCHEDULES=1 SIMULATION_STEPS={most_steps}"
                );
            }
            tally.count(property, &finding, seed);
        }
    }
    println!("{count} schedules, {:.1?}\n{tally}", started.elapsed());
    assert!(tally.is_clean(), "some properties are broken");
}

fn form_of(seed: u64) -> (Description, Form) {
    let description = generate::description(&mut Rng::with_seed(seed / SCHEDULES_PER_FORM));
    let form = translate::form(&description).unwrap_or_else(|error| panic!("{error}\n{description}\nseed {seed}"));
    (description, form)
}

/// Plays one schedule, whose actions are added to `case` as they are chosen, and judges how it ends.
async fn run(form: &Form, case: &mut Case, most_steps: u64) -> Findings {
    let schedule = async {
        let instance = generate::play(form, case, most_steps).await;
        let mut findings = properties::of_case(case, &instance).await;
        findings.extend(properties::of_small_forms(case.seed).await);
        findings
    };
    match AssertUnwindSafe(schedule).catch_unwind().await {
        Ok(findings) => findings,
        Err(_) => vec![("nothing panics", Finding::Broken("the panic is printed above".into()))],
    }
}

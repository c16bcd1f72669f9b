//! A fuzz target for each of mannerly's parsers, in one binary. `FUZZ_TARGET` picks one.

#![no_main]

mod expressions;
mod files;
mod requests;
mod typed;

use std::sync::LazyLock;

use mannerly::definition::Loader;
use mannerly::{Form, Limits};

type Target = fn(&[u8]);

const TARGETS: &[(&str, Target)] = &[
    ("path", |input| with_text(input, typed::path)),
    ("text", |input| with_text(input, typed::text)),
    ("definition", |input| with_text(input, files::definition)),
    ("expression", |input| with_text(input, expressions::expression)),
    ("record", files::record),
    ("import", |input| with_text(input, files::import)),
    ("protocol", |input| with_text(input, requests::protocol)),
    ("draft", |input| with_text(input, requests::draft)),
];

static TARGET: LazyLock<Target> = LazyLock::new(|| {
    let wanted = std::env::var("FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|(name, _)| *name == wanted).expect("FUZZ_TARGET must name a target").1
});

/// A form with every type of field and every kind of rule.
static FORM: LazyLock<Form> =
    LazyLock::new(|| loader().parse(include_str!("form.yaml")).and_then(|form| form.build()).expect("the form loads"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET(input));

fn with_text(input: &[u8], target: fn(&str)) {
    str::from_utf8(input).into_iter().for_each(target);
}

/// With limits that small inputs reach.
fn loader() -> Loader {
    let mut limits = Limits::default();
    (limits.definition_bytes, limits.fields, limits.rows, limits.undo_steps) = (1 << 18, 500, 20, 5);
    Loader::new().limits(limits)
}

/// Runs on a clock that skips each wait.
fn block_on(work: impl Future<Output = ()>) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build();
    runtime.expect("a runtime starts").block_on(work);
}

//! Whether an edit in a list costs what it touches, and a check what it reads.

use futures::{FutureExt, StreamExt};
use mannerly::Instance;
use mannerly::prelude::*;
use serde_json::json;

use crate::common::{field_check, initial_value};
use crate::{keystroke, timing};

pub const SIZES: [usize; 2] = [10, 10_000];

fn list(total: bool) -> Form {
    let row = Field::object([("name", Field::string().check(field_check())), ("amount", Field::decimal())]);
    let form = Form::builder().field("rows", Field::list(row).check(length_at_most(10_000)));
    let form =
        if total { form.field("total", Field::decimal().compute(Compute::sum(["rows.+.amount"]))) } else { form };
    form.build().unwrap()
}

fn record(rows: usize) -> serde_json::Value {
    json!({ "rows": (0..rows).map(|index| json!({ "name": initial_value(index), "amount": 1 })).collect::<Vec<_>>() })
}

pub fn run() {
    let [few, many] = SIZES.map(|rows| list(false).instantiate(record(rows)).unwrap());
    let names = |rows| (0..rows).map(|index| (format!("rows.{index}.name"), initial_value(index)));
    compare(
        "keystroke in a row",
        [&mut keystroke::typing(&few, names(SIZES[0])), &mut keystroke::typing(&many, names(SIZES[1]))],
    );

    let [few, many] = SIZES.map(|rows| list(true).instantiate(record(rows)).unwrap());
    compare("edit under a sum", [&mut summing(&few, SIZES[0]), &mut summing(&many, SIZES[1])]);

    let (form, [small, large]) = (list(false), [1_000, 10_000].map(|rows| record(rows).to_string()));
    let check = |json: &str| assert!(form.check_json(json).now().is_ok());
    let [small, large] =
        timing::race([&mut || check(&small), &mut || check(&large)]).map(|nanoseconds| nanoseconds / 1e6);
    println!("rows: one-shot check  1,000 rows {small:.2} ms, 10,000 rows {large:.2} ms  {:.1}x", large / small);
}

fn compare(label: &str, contenders: [&mut dyn FnMut(); 2]) {
    let [few, many] = timing::race(contenders).map(|pair| pair / 2.0);
    println!("rows: {label}  10 rows {few:.0} ns, 10,000 rows {many:.0} ns  {:.2}x", many / few);
}

/// Two edits a call, each until the total's subscriber has the new total.
fn summing(instance: &Instance, rows: usize) -> impl FnMut() {
    let paths: Vec<_> = (0..rows).map(|index| format!("rows.{index}.amount")).collect();
    let (mut totals, mut at) = (instance.field("total").unwrap(), 0);
    move || {
        for (amount, total) in [(2, rows + 1), (1, rows)] {
            instance.set(&paths[at], amount).unwrap();
            assert_eq!(totals.next().now_or_never().flatten().unwrap().value, total.into());
        }
        at = (at + 7) % rows;
    }
}

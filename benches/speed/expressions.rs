//! Whether a rule costs more as an expression, and whether a row function costs more in a long list.

use futures::{FutureExt, StreamExt};
use mannerly::Instance;
use mannerly::prelude::*;
use serde_json::json;

use crate::common::{self, field_check, initial_value, name};
use crate::rows::SIZES;
use crate::{keystroke, timing};

pub fn run() {
    let [bound, written] = [common::form(100), written(100)].map(|form| form.instantiate(common::model(100)).unwrap());
    let fields = || (0..100).map(|index| (name(index), initial_value(index)));
    let [bound, written] =
        timing::race([&mut keystroke::typing(&bound, fields()), &mut keystroke::typing(&written, fields())])
            .map(|pair| pair / 2.0);
    println!("expressions: F(100)  {written:.0} ns, as bindings {bound:.0} ns  {:.2}x", written / bound);

    let [few, many] = SIZES.map(order);
    let [few, many] =
        timing::race([&mut ordering(&few, SIZES[0]), &mut ordering(&many, SIZES[1])]).map(|pair| pair / 2.0);
    println!("expressions: row functions  10 rows {few:.0} ns, 10,000 rows {many:.0} ns  {:.2}x", many / few);
}

/// F(n), with its validators and conditions as expressions.
fn written(fields: usize) -> Form {
    let mut form = Form::builder();
    for index in 0..fields {
        form = form.field(name(index), Field::string().check(field_check()));
    }
    for [first, second, third] in (0..fields).step_by(10).map(|index| [index, index + 1, index + 2].map(name)) {
        form = form.validators([expr(&format!("{first} != {second}")).report_on(second)]);
        form = form.conditions([when(expr(&format!("{first} == 'hide'"))).hide([third])]);
    }
    form.build().unwrap()
}

/// Each `count` is under a `sum` and an `any`, in a column that must be unique.
fn order(rows: usize) -> Instance {
    let line = Field::object([("price", Field::decimal()), ("count", Field::integer())]);
    let form = Form::builder()
        .field("lines", Field::list(line))
        .field("total", Field::computed("sum(lines.+.price * lines.+.count)"))
        .field("refund", Field::string().visible_if(expr("any(lines.+.count < 0)")))
        .validators([is("lines.+.count", unique())]);
    let lines: Vec<_> = (1..=rows).map(|count| json!({ "price": 1, "count": count })).collect();
    form.build().unwrap().instantiate(json!({ "lines": lines })).unwrap()
}

/// Two edits a call, each until the total's subscriber has the new total.
fn ordering(instance: &Instance, rows: usize) -> impl FnMut() {
    let paths: Vec<_> = (0..rows).map(|index| format!("lines.{index}.count")).collect();
    let whole = rows * (rows + 1) / 2;
    let mut totals = instance.field("total").unwrap();
    let mut at = 0;
    move || {
        for (count, total) in [(0, whole - (at + 1)), (at + 1, whole)] {
            instance.set(&paths[at], count).unwrap();
            assert_eq!(totals.next().now_or_never().flatten().unwrap().value, total.into());
        }
        at = (at + 7) % rows;
    }
}

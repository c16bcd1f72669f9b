//! Rows, a condition within each row, and numbers and dates as they are typed in Germany: `cargo run --example order`.

use mannerly::prelude::*;
use mannerly::{BoxError, Instance, Setup};
use serde_json::json;

#[derive(Debug, serde::Deserialize)]
struct Order {
    delivery: String,
    total: String,
}

fn form() -> Result<Form, mannerly::BuildError> {
    let line = Field::object([
        ("article", Field::string().required()),
        ("quantity", Field::integer().required().default(1).check(at_least(1))),
        ("price", Field::decimal().required().check(multiple_of("0.01"))),
        ("approver", Field::string().required()),
        ("amount", Field::decimal().compute(Compute::product(["lines.+.quantity", "lines.+.price"]))),
    ]);
    Form::builder()
        .field("delivery", Field::date().required())
        .field("lines", Field::list(line).required())
        .field("total", Field::decimal().compute(Compute::sum(["lines.+.amount"])))
        .conditions([when(is("lines.+.amount", greater_than(1000))).show(["lines.+.approver"])])
        .build()
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), BoxError> {
    let order = form()?.instantiate(Setup::default().locale("de".parse()?).converters("text"))?;
    order.set("delivery", "24.12.2026")?;
    let screws =
        order.insert_row("lines", 0, json!({ "article": "Schrauben", "quantity": "1.500", "price": "0,039" }))?;
    let lathe = order.insert_row("lines", 1, json!({ "article": "Drehbank", "price": "2.499,90" }))?;
    show(&order);
    if let Err(report) = order.submit().await {
        println!("{report}\n");
    }

    // A path by id follows its row, wherever that moves.
    order.move_row(&lathe, 0)?;
    order.set(lathe.key("approver"), "Einkauf")?;
    order.set(screws.key("price"), "0,04")?;
    show(&order);
    let Order { delivery, total } = order.submit().await?.deserialize()?;
    println!("submitted: {total} EUR, to be delivered on {delivery}");
    Ok(())
}

fn show(order: &Instance) {
    let snapshot = order.snapshot();
    let shown = |path: &str| snapshot.fields[path].value.as_str().unwrap_or("-");
    for id in &snapshot.rows["lines"] {
        let [article, quantity, price, amount] =
            ["article", "quantity", "price", "amount"].map(|key| shown(&format!("lines.@{id}.{key}")));
        let approver = snapshot.fields[format!("lines.@{id}.approver").as_str()].visibility;
        println!("{article:<10} {quantity:>5} × {price:>8} = {amount:>8}   approver: {approver}");
    }
    println!("{:>38}\n", shown("total"));
}

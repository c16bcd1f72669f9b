//! A checkout in steps, with expressions for the tax and the date, and options that depend on other fields:
//! `cargo run --example checkout --features web [ADDRESS]`.

use std::convert::Infallible;
use std::time::Duration;

use axum::Router;
use axum::response::Redirect;
use axum::routing::get;
use mannerly::prelude::*;
use mannerly::web::{Accepted, LiveForm};
use mannerly::{BoxError, BuildError};
use serde_json::json;

const PRODUCTS: [(&str, &str); 5] = [
    ("Espresso beans", "12.90"),
    ("Filter papers", "3.10"),
    ("Hand grinder", "48.00"),
    ("Kettle", "64.50"),
    ("Mug", "9.95"),
];

const CITIES: [(&str, &str, &[&str]); 6] = [
    ("Canada", "Ontario", &["Ottawa", "Toronto"]),
    ("Canada", "Quebec", &["Montreal", "Quebec City"]),
    ("Germany", "Bavaria", &["Munich", "Nuremberg"]),
    ("Germany", "Saxony", &["Dresden", "Leipzig"]),
    ("Japan", "Hokkaido", &["Hakodate", "Sapporo"]),
    ("Japan", "Kanagawa", &["Kawasaki", "Yokohama"]),
];

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let checkout = LiveForm::new(form()?, |order, ()| async move {
        println!("{}", order.value());
        Ok(Accepted::new().reply(format!("Your order of €{} is placed.", order.value().get("total"))))
    });
    let app = Router::new().route("/", get(Redirect::to("/checkout"))).nest("/checkout", checkout.into_router());

    let listener = tokio::net::TcpListener::bind(std::env::args().nth(1).unwrap_or("127.0.0.1:3000".into())).await?;
    println!("http://{}/checkout", listener.local_addr()?);
    Ok(axum::serve(listener, app).await?)
}

fn form() -> Result<Form, BuildError> {
    let price =
        lookup("price", |product: String| PRODUCTS.iter().find(|known| known.0 == product).map(|known| known.1));
    let line = Field::object([
        ("product", Field::string().required().options(PRODUCTS.map(|(name, _)| name))),
        ("quantity", Field::integer().required().default(1).check(between(1, 99))),
        ("price", Field::decimal().label("Price (€)").compute(Compute::with(["lines.+.product"], price))),
        ("amount", Field::computed("lines.+.price * lines.+.quantity").label("Amount (€)")),
    ]);
    let first_line = json!([{ "quantity": 1 }]);
    let methods = [Choice::labelled("ship", "Ship it to me"), Choice::labelled("collect", "I will collect it")];
    let address = Field::object([
        ("country", Field::string().required().options(["Canada", "Germany", "Japan"])),
        ("region", Field::string().required().options_from(["address.country"], lookup_async("regions", regions))),
        ("city", Field::string().required().options_from(["address.region"], lookup_async("cities", cities))),
        ("street", Field::string().required()),
    ]);

    Form::builder()
        .name("checkout")
        .field("lines", Field::list(line.label("Item")).label("Your items").required().default(first_line))
        .field("subtotal", Field::computed("sum(lines.+.amount)").label("Subtotal (€)"))
        .field("tax", Field::computed("round(subtotal * 0.19, 2)").label("Tax, 19% (€)"))
        .field("total", Field::computed("subtotal + tax").label("Total (€)"))
        .field("method", Field::string().label("Delivery").options(methods).default("ship"))
        .field("day", Field::date().label("Wanted on").required().default_from("today() + days(3)"))
        .field("address", address.required().visible_if(expr("method == 'ship'")))
        .field("name", Field::string().required())
        .field("email", Field::string().required().hint("The receipt goes here").check(email()))
        .field("note", Field::text().label("Anything we should know?"))
        .validators([expr("method == 'collect' or day >= today() + days(2)")
            .message("Shipping takes two days")
            .report_on("day")])
        .steps([
            Step::new("basket", ["lines", "subtotal", "tax", "total", "method", "day"]),
            Step::new("shipping", ["address"]),
            Step::new("contact", ["name", "email"]),
        ])
        .build()
}

async fn regions(country: String) -> Result<Vec<&'static str>, Infallible> {
    as_slow_as_a_service().await;
    Ok(CITIES.iter().filter(|place| place.0 == country).map(|place| place.1).collect())
}

async fn cities(region: String) -> Result<&'static [&'static str], Infallible> {
    as_slow_as_a_service().await;
    Ok(CITIES.iter().find(|place| place.1 == region).map_or(&[], |place| place.2))
}

async fn as_slow_as_a_service() {
    tokio::time::sleep(Duration::from_millis(200)).await;
}

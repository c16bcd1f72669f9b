//! A host that places the fields in a template of its own.

use mannerly::prelude::*;

use crate::support::{Server, live};

#[tokio::test]
async fn each_field_stands_once_where_it_was_placed_and_the_rest_follow() {
    let address = Field::object([("street", Field::string()), ("city", Field::string())]);
    let form = Form::builder().field("name", Field::string()).field("address", address).field("news", Field::boolean());
    let server = Server::of(live(form.build().unwrap()).layout(|page, ()| async move {
        page.form_with(|_| {
            format!("<aside>{}{}{}</aside>", page.field("address.city"), page.field("name"), page.field("no"))
        })
    }))
    .await;
    let page = server.get("", &[]).await.text;
    let marks = [
        "<aside>",
        "name=\"address.city\"",
        "name=\"name\"",
        "</aside>",
        "name=\"address.street\"",
        "name=\"news\"",
        "</form>",
    ];
    assert_eq!(marks.map(|mark| page.matches(mark).count()), [1; 7]);
    assert!(marks.map(|mark| page.find(mark)).is_sorted(), "{page}");
}

//! The sizes that docs/deploying.md gives. `--nocapture` prints them.

use mannerly::prelude::*;
use serde_json::json;

use crate::support::{Redis, Store, Upstream, ask, saved};

/// Prints the bytes that Redis takes for its one key, and empties it.
fn weigh(redis: &Redis, what: &str, most: usize) {
    let [key] = &redis.keys("*")[..] else { panic!("{what} is not one key") };
    let (entry, whole): (usize, usize) = (redis.run(&["STRLEN", key]), redis.run(&["MEMORY", "USAGE", key]));
    println!("{what}: {entry} bytes, and {whole} in Redis");
    assert!(whole <= most, "{what} takes {whole} bytes");
    redis.run::<()>(&["FLUSHALL"]);
}

#[tokio::test]
async fn entries_are_small() {
    let redis = Redis::start();
    let (form, verdicts, drafts) =
        (Upstream::default().shared_form(), redis.store().verdicts(), redis.store().drafts());
    for (what, name) in [("a valid verdict", "a".repeat(10_000)), ("a verdict with one issue", "admin".into())] {
        ask(&form, &verdicts, &name).await;
        weigh(&redis, what, 500);
    }

    let names: Vec<_> = (0..10).map(|index| format!("field_{index}")).collect();
    let fields = || names.iter().map(|name| (name.as_str(), Field::string()));
    let form = fields().fold(Form::builder().name("signup"), |form, (name, field)| form.field(name, field));
    let form = form.field("rows", Field::list(Field::object(fields().take(3)))).build().unwrap();
    let text = "twenty letters long.";
    let row = json!({ "field_0": text, "field_1": text, "field_2": text });
    let cases = [
        ("an empty draft", json!({}), 500),
        ("a draft of 10 fields", names.iter().map(|name| (name, text)).collect(), 1500),
        ("a draft of 100 rows of 3 fields", json!({ "rows": vec![row; 100] }), 40_000),
    ];
    for (what, values, most) in cases {
        let (instance, autosave) = drafts.open(&form, Model::new(), None).await.unwrap();
        instance.set("", values).unwrap();
        let edited = instance.snapshot().fields.into_iter().filter(|(_, state)| state.edited);
        edited.for_each(|(path, _)| instance.touch(path).unwrap());
        saved(&autosave).await;
        weigh(&redis, what, most);
    }
    drafts.open(&form, Model::new(), None).await.unwrap().1.delete().await;
    weigh(&redis, "a deleted draft", 250);
}

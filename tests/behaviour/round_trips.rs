//! A value means the same after a reconnect or a draft, whoever wrote it and in whatever locale.

use mannerly::Draft;

use crate::support::*;

const CLIENTS: [(&str, &str); 4] = [("json", "en"), ("text", "en-US"), ("text", "de"), ("text", "fr")];
const TEXTS: [&str; 12] =
    ["1.250", "1,250", " 1.250 ", "1 250,5", "0,50", "7", "-0", "03/04/2026", "2026-03-04", "yes", " a  b ", "1e3"];

/// Each with whether it takes as a string what it cannot read otherwise.
fn kinds() -> impl Iterator<Item = (Field, bool)> {
    let leaves = [Field::decimal(), Field::number(), Field::integer(), Field::date(), Field::boolean(), Field::any()];
    let alone =
        leaves.into_iter().flat_map(|leaf| [(leaf.clone(), false), (Field::one_of([leaf, Field::string()]), true)]);
    alone.flat_map(|(field, falls_back)| [(field.clone(), falls_back), (Field::map(field), falls_back)])
}

fn setup((converters, tag): (&str, &str)) -> Setup {
    Setup::default().converters(converters).locale(tag.parse().unwrap())
}

#[test]
fn what_a_state_or_a_draft_gives_back_is_the_same_value() {
    let (mut random, mut compared) = (fastrand::Rng::with_seed(7), 0);
    for (field, falls_back) in kinds() {
        let form = fields([("a", field.clone())]).build().unwrap();
        for _ in 0..400 {
            let [first, second, third] = [(); 3].map(|()| random.choice(CLIENTS).unwrap());
            let scalar = if random.u8(..4) == 0 { json!(1.125) } else { json!(random.choice(TEXTS)) };
            let sent = if random.bool() { json!({ "k": scalar }) } else { scalar };
            let instance = form.instantiate(setup(first)).unwrap();
            let is_typed = random.bool();
            match is_typed {
                true => instance.put("a", &sent),
                false => instance.set_model(&json!({ "a": sent }).into()).unwrap(),
            }
            if second != first {
                instance.set_converters(second.0).unwrap();
                instance.set_locale(second.1.parse().unwrap());
            }
            let state = instance.state("a");
            // Nothing can tell another client's converters to leave text alone.
            let is_text = ["a", "a.k"].iter().any(|path| matches!(instance.model().get(path), Value::Text(_)));
            if state.status != Valid || falls_back && is_text && (!is_typed || second != first) {
                continue;
            }
            let case = format!("{sent} in {field:?}, typed: {is_typed}, by {first:?}, then {second:?}");
            let reconnected = form.instantiate(setup(second)).unwrap();
            reconnected.put("a", to_json(if state.entered.is_absent() { &state.value } else { &state.entered }));
            assert_eq!(reconnected.model(), instance.model(), "{case}");
            let draft = Draft::from_json(&instance.draft().to_json()).unwrap();
            assert_eq!(form.instantiate(setup(third).draft(draft)).unwrap().model(), instance.model(), "{case}");
            compared += 1;
        }
    }
    assert!(compared > 1500, "only {compared} values were valid");
}

use mannerly::CallState;

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn an_explanation_lists_each_rule_with_inputs_outcome_cache_and_time() {
    let form = open(
        fields([
            ("user", Field::string().required().check(Service::default().free().debounce(ms(10)))),
            ("pw", Field::password()),
            ("locked", Field::boolean()),
        ])
        .validators([are(["user", "pw"], all_distinct())])
        .conditions([when(is("locked", checked())).disable(["user"])]),
    );
    let call = || form.explain("user").unwrap().rules[1].calls[0].clone();
    form.batch([Edit::set("user", "taken"), Edit::set("pw", "secret")]).unwrap();
    assert_eq!(call().state, CallState::Debouncing);
    pass(10).await;
    assert_eq!(call().state, CallState::Running);
    form.settled().await;
    assert!(!call().cached);
    form.put("user", "");
    form.put("user", "taken");
    let user = json!({ "path": "user", "value": "taken", "withheld": false });
    let rules = json!([
        { "kind": "disable", "rule": "is(locked, checked)", "inputs": [{ "path": "locked", "withheld": false }], "outcome": "invalid", "codes": [], "calls": [] },
        {
            "kind": "check", "rule": "string, required, free", "inputs": [user], "outcome": "invalid", "codes": ["free"],
            "calls": [{ "name": "free", "state": "answered", "cached": true, "took_ms": 100.0 }],
        },
        { "kind": "validator", "rule": "are([user, pw], all_distinct)", "inputs": [user, { "path": "pw", "withheld": true }], "outcome": "valid", "codes": [], "calls": [] },
    ]);
    assert_eq!(to_json(&form.explain("user").unwrap().rules), rules);
}

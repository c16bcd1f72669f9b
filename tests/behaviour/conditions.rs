use crate::support::*;

fn on(path: &str) -> mannerly::Condition {
    when(is(path, checked()))
}

#[test]
fn the_most_restrictive_visibility_wins_with_its_reason_and_passes_down() {
    let form = open(Form::builder().validators([is("box.inner", not_empty())]).conditions([
        on("a").show(["box"]).reason("needs a"),
        on("b").show(["box"]).reason("needs b"),
        on("c").disable(["box"]).reason("locked"),
    ]));
    let seen = || {
        (
            form.state("box.inner").visibility,
            form.state("box.inner").reason.map(|reason| reason.to_string()),
            form.now("box"),
        )
    };
    form.batch([Edit::set("a", true), Edit::set("c", true)]).unwrap();
    assert_eq!(seen(), (Hidden, Some("needs b".into()), Valid));
    form.put("b", true);
    assert_eq!(seen(), (Disabled, Some("locked".into()), Valid));
    form.put("c", false);
    assert_eq!((seen(), form.state("box").reason), ((Normal, None, Invalid), Some("needs a".into())));
}

#[tokio::test]
async fn what_was_entered_in_an_inactive_field_has_no_effect() {
    let form = open_with(
        fields([
            ("lock", Field::boolean()),
            ("tier", Field::string()),
            ("perk", Field::string()),
            ("note", Field::string().required_if(is("tier", equal_to("gold")))),
        ])
        .conditions([on("lock").disable(["tier"]), when(is("tier", equal_to("gold"))).show(["perk"])]),
        json!({ "tier": "free" }),
    );
    form.batch([Edit::set("tier", "gold"), Edit::set("perk", "lounge")]).unwrap();
    assert_eq!(form.submitted().await, json!(["note:required"]));
    form.put("lock", true);
    assert_eq!((form.state("perk").visibility, form.submitted().await), (Hidden, json!({ "lock": true })));
    form.host_set("tier", "gold").unwrap();
    assert_eq!(
        (form.state("perk").visibility, form.state("perk").value, form.state("note").required),
        (Normal, "lounge".into(), true)
    );
}

#[test]
fn a_faulty_field_reads_as_absent() {
    let form = open(
        fields([("age", Field::integer()), ("why", Field::string())])
            .conditions([when(is("age", empty())).show(["why"])]),
    );
    for (age, visibility) in [(json!(3), Hidden), (json!("three"), Normal)] {
        form.put("age", age);
        assert_eq!(form.state("why").visibility, visibility);
    }
}

#[test]
fn validators_skip_or_ignore_inactive_inputs() {
    let filled = |path| is(path, not_empty());
    let form = open(
        Form::builder()
            .validators([
                are(["a", "b"], all_equal()),
                any([filled("b"), filled("c")]),
                all([filled("b"), filled("d")]),
            ])
            .conditions([on("hide").hide(["b"])]),
    );
    form.batch([Edit::set("a", 1), Edit::set("b", 2)]).unwrap();
    assert_eq!(["a", "b", "c", "d"].map(|path| form.now(path)), [Invalid, Invalid, Valid, Invalid]);
    form.put("hide", true);
    assert_eq!(["a", "b", "c", "d"].map(|path| form.now(path)), [Valid, Valid, Invalid, Invalid]);
}

#[test]
fn cycles_and_warnings_in_conditions_are_refused() {
    let cycle = refusal(Form::builder().conditions([
        on("outside").show(["a"]),
        on("a").show(["b"]),
        on("b").hide(["c"]),
        on("c").enable(["a"]),
    ]));
    assert!(cycle.ends_with("through `a`, `b`, `c`"), "{cycle}");
    assert!(refusal(Form::builder().conditions([on("box.flag").hide(["box"])])).contains("cycle"));
    assert!(refusal(Form::builder().conditions([when(is("a", email().warning())).hide(["b"])])).contains("warning"));
}

#[tokio::test(start_paused = true)]
async fn a_slow_condition_keeps_the_last_visibility_and_holds_the_form() {
    let service = Service::default();
    let form = open_with(
        Form::builder().conditions([when(is("code", service.free())).show(["gift"])]),
        json!({ "code": "ann" }),
    );
    let seen = || (form.state("gift").visibility, form.snapshot().form.status);
    assert_eq!(seen(), (Hidden, Pending));
    form.settled().await;
    form.put("code", "taken");
    assert_eq!(seen(), (Normal, Pending));
    form.settled().await;
    form.put("code", "down");
    assert_eq!(form.submitted().await, json!(["gift:unavailable"]));
    assert_eq!((seen(), form.now("gift")), ((Hidden, Failed), Valid));
}

use mannerly::Limits;

use crate::support::*;

fn user(check: Predicate) -> Instance {
    open(fields([("user", Field::string().check(check)), ("bio", Field::string())]))
}

#[tokio::test(start_paused = true)]
async fn the_debounce_restarts_with_each_edit_and_delays_nothing_immediate() {
    let service = Service::default();
    let form = user(length_at_least(3).and(service.free()).debounce(ms(300)));
    form.put("user", "a");
    assert_eq!(form.now("user"), Invalid);
    for typed in ["ali", "alic", "alice"] {
        form.put("user", typed);
        assert_eq!(form.now("user"), Pending);
        pass(299).await;
    }
    form.put("bio", "elsewhere");
    assert_eq!(service.calls.take(), NONE);
    pass(1).await;
    assert_eq!(service.calls.take(), ["alice"]);
    pass(100).await;
    assert_eq!(form.now("user"), Valid);
    assert_eq!(tokio::runtime::Handle::current().metrics().num_alive_tasks(), 0);
}

#[tokio::test(start_paused = true)]
async fn superseded_work_is_dropped_and_its_verdict_never_shown() {
    let service = Service::default();
    let form = user(service.free());
    form.put("user", "taken");
    form.settled().await;
    form.put("user", "ann");
    assert_eq!((form.now("user"), form.codes("user").len()), (Pending, 0));
    pass(99).await;
    form.put("user", "taken too");
    pass(99).await;
    assert_eq!((form.now("user"), service.cancelled.take()), (Pending, vec!["ann".into()]));
    pass(1).await;
    assert_eq!(form.codes("user"), ["free"]);
}

#[tokio::test(start_paused = true)]
async fn a_predicate_that_ignores_cancellation_cannot_publish() {
    let finished = Log::default();
    let log = finished.clone();
    let form = user(predicate_async("stubborn", move |name: String| {
        let log = log.clone();
        tokio::spawn(async move {
            tokio::time::sleep(ms(if name == "old" { 500 } else { 100 })).await;
            log.add(&name);
            name == "old"
        })
    }));
    form.put("user", "old");
    pass(10).await;
    form.put("user", "new");
    pass(1000).await;
    assert_eq!((finished.take(), form.now("user")), (vec!["new".into(), "old".into()], Invalid));
}

#[tokio::test(start_paused = true)]
async fn verdicts_are_remembered_per_instance_within_a_bound() {
    let (service, mut limits) = (Service::default(), Limits::default());
    limits.remembered_answers = 2;
    let form = open(fields([("user", Field::string().check(service.free()))]).limits(limits));
    for name in ["a", "b", "a", "c", "a", "b"] {
        form.put("user", name);
        form.settled().await;
    }
    assert_eq!(service.calls.take(), ["a", "b", "c", "b"]);
    form.form().instantiate(json!({ "user": "b" })).unwrap().settled().await;
    form.invalidate("user").unwrap();
    assert_eq!(form.now("user"), Pending);
    form.settled().await;
    form.put("user", "a");
    form.settled().await;
    assert_eq!(service.calls.take(), ["b", "b", "a"]);
}

#[tokio::test(start_paused = true)]
async fn expiry_alone_runs_nothing_but_a_submit_checks_again() {
    let service = Service::default();
    let form = user(service.free().cache(Cache::per_instance().ttl(ms(1000))));
    form.put("user", "ann");
    assert_eq!(form.submitted().await, form.submitted().await);
    pass(5000).await;
    assert_eq!((form.now("user"), service.calls.take().len()), (Valid, 1));
    form.submitted().await;
    assert_eq!(service.calls.take(), ["ann"]);
}

#[tokio::test(start_paused = true)]
async fn with_the_cache_off_going_back_asks_again() {
    let service = Service::default();
    let form = user(service.free().cache(Cache::off()));
    for name in ["a", "b", "a"] {
        form.put("user", name);
        form.settled().await;
    }
    assert_eq!(service.calls.take(), ["a", "b", "a"]);
}

#[tokio::test(start_paused = true)]
async fn errors_panics_and_timeouts_fail_even_under_not_and_are_not_remembered() {
    let service = Service::default();
    for (check, name, cause) in [
        (not(service.free()), "down", "no route"),
        (service.free(), "bug", "has a bug"),
        (service.free().timeout(ms(50)), "ann", "50ms"),
    ] {
        let form = user(check);
        for _ in 0..2 {
            form.put("user", "");
            form.put("user", name);
            assert_eq!((form.settled().await.status, form.codes("user")), (Failed, vec!["unavailable".into()]));
        }
        assert!(form.failures()[0].1.contains(cause));
        form.retry();
        assert_eq!(form.now("user"), Pending);
        form.settled().await;
        assert_eq!(service.calls.take(), [name; 3]);
    }
}

#[tokio::test(start_paused = true)]
async fn retries_back_off_but_not_after_a_permanent_failure() {
    let service = Service::default();
    let started = tokio::time::Instant::now();
    assert_eq!(service.free().retries(2).test(["down"]).await.status(), Failed);
    assert!((ms(450)..=ms(610)).contains(&started.elapsed()), "{:?}", started.elapsed());
    assert_eq!(service.calls.take().len(), 3);
    for (failure, tries) in [
        (Failure::permanent("no"), 1),
        (Failure::retry_after("busy", ms(900)), 3),
        (Failure::retry_after("busy", ms(1100)), 1),
    ] {
        let calls = service.calls.clone();
        let failing = predicate_async("failing", move |_: Value| {
            calls.add("call");
            std::future::ready(Err::<bool, _>(failure.clone()))
        });
        failing.timeout(ms(1000)).retries(2).test([1]).await;
        assert_eq!(service.calls.take().len(), tries);
    }
}

#[tokio::test(start_paused = true)]
async fn slow_parts_wait_for_the_immediate_ones_which_do_not_run_twice() {
    let (service, log) = (Service::default(), Log::default());
    let both = user(service.free().and(log.spy("spy")).and(length_at_least(3)).and(email().warning()));
    both.put("user", "ab");
    both.put("user", "abc");
    both.settled().await;
    assert_eq!((service.calls.take(), log.take().len(), both.now("user")), (vec!["abc".into()], 2, Valid));
    let either = user(service.free().or(email()));
    either.put("user", "taken@b");
    assert_eq!(either.now("user"), Valid);
    either.put("user", "taken");
    either.settled().await;
    assert_eq!(
        (either.codes("user"), service.calls.take()),
        (vec!["free".into(), "email".into()], vec!["taken".into()])
    );
}

#[tokio::test(start_paused = true)]
async fn any_is_valid_then_pending_then_failed_then_invalid() {
    let service = Service::default();
    let form = open(Form::builder().validators([any([is("a", service.free()), is("b", checked())])]));
    let both = || [form.now("a"), form.now("b")];
    for (name, settled) in [("down", Failed), ("taken", Invalid), ("ann", Valid)] {
        form.put("a", name);
        assert_eq!(both(), [Pending; 2]);
        form.settled().await;
        assert_eq!(both(), [settled; 2]);
    }
    form.put("a", "bob");
    pass(1).await;
    form.put("b", true);
    pass(1).await;
    assert_eq!((both(), service.cancelled.take()), ([Valid; 2], vec!["bob".into()]));
}

#[tokio::test(start_paused = true)]
async fn a_slow_warning_is_awaited_and_refuses_nothing() {
    let form = user(Service::default().free().warning());
    for (name, code) in [("taken", "free"), ("down", "unavailable")] {
        form.put("user", name);
        assert_eq!(form.now("user"), Pending);
        let valid = form.submit().await.unwrap();
        assert_eq!(
            (valid.warnings()[0].1.code(), valid.warnings()[0].1.severity()),
            (code, mannerly::Severity::Warning)
        );
    }
}

#[tokio::test(start_paused = true)]
async fn hiding_removing_resetting_and_dropping_cancel_work() {
    let service = Service::default();
    let form = || {
        let slow = Field::string().check(service.free());
        fields([("hide", Field::boolean()), ("names", Field::list(slow))])
            .conditions([when(is("hide", checked())).hide(["names"])])
    };
    let ends: [fn(Instance) -> Option<Instance>; 4] = [
        |form| form.set("hide", true).ok().map(|()| form),
        |form| form.remove_row("names.0").ok().map(|()| form),
        |form| Some(form).inspect(Instance::reset),
        |_| None,
    ];
    for end in ends {
        let form = open(form());
        form.put("names", ["ann"]);
        pass(1).await;
        let _kept = end(form);
        pass(1).await;
        assert_eq!(service.cancelled.take(), ["ann"]);
    }
}

#[tokio::test(start_paused = true)]
async fn calls_beyond_the_limit_queue_and_opening_skips_the_debounce() {
    let service = Service::default();
    let names: Vec<_> = (0..70).map(|index| format!("name {index}")).collect();
    let form = open_with(
        fields([("names", Field::list(Field::string().check(service.free().debounce(ms(60_000)))))]),
        json!({ "names": names }),
    );
    pass(0).await;
    for started in [32, 32, 6] {
        assert_eq!(service.calls.take().len(), started);
        pass(100).await;
    }
    assert_eq!(form.now("names"), Valid);
}

#[test]
fn pending_ends_without_a_runtime_or_when_the_runtime_goes() {
    let slow = || user(Service::default().free().debounce(ms(10)));
    let homeless = slow();
    homeless.put("user", "ann");
    assert_eq!(homeless.now("user"), Failed);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    let orphan = runtime.block_on(async { slow() });
    orphan.put("user", "ann");
    assert_eq!(orphan.now("user"), Pending);
    drop(runtime);
    assert_eq!(orphan.now("user"), Failed);
}

#[test]
fn many_threads_edit_one_instance() {
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_time().build().unwrap();
    let even = predicate_async("even", |number: i64| async move {
        tokio::task::yield_now().await;
        std::io::Result::Ok(number % 2 == 0)
    });
    let form =
        runtime.block_on(async { open(Form::builder().validators([are(["a", "b"], all_equal()), is("a", even)])) });
    let mut changes = form.changes();
    std::thread::scope(|threads| {
        for thread in 0..8 {
            let form = &form;
            threads.spawn(move || {
                (0..300)
                    .for_each(|edit| form.batch(["a", "b"].map(|path| Edit::set(path, thread * 1000 + edit))).unwrap())
            });
        }
        for update in (0..300).filter_map(|_| changes.next().now_or_never().flatten()) {
            assert!(
                update
                    .fields
                    .iter()
                    .flat_map(|(_, state)| &state.as_ref().unwrap().issues)
                    .all(|issue| issue.code() != "all_equal")
            );
        }
    });
    assert_eq!(runtime.block_on(form.settled()).status, Invalid);
    assert_eq!(
        (form.state("a").value.as_number().unwrap().as_i64().unwrap() % 1000, form.codes("a")),
        (299, vec!["even".into()])
    );
}

#[tokio::test(start_paused = true)]
async fn an_equal_value_that_is_written_otherwise_is_checked_again() {
    let cases =
        [(Field::decimal(), "1.5", "1.500"), (Field::datetime(), "2026-01-01T12:00:00Z", "2026-01-01T23:00:00+11:00")];
    for (field, passing, other) in cases {
        let as_written =
            predicate_async("as_written", move |text: String| async move { Ok::<_, Failure>(text == passing) });
        let form = open(fields([("a", field.check(as_written))]));
        form.put("a", passing);
        assert_eq!(form.submitted().await, json!({ "a": passing }));
        form.put("a", other);
        assert_eq!(form.submitted().await, json!(["a:as_written"]));
        form.put("a", passing);
        assert_eq!(form.now("a"), Valid);
    }
}

#[tokio::test(start_paused = true)]
async fn a_message_on_a_debounced_and_gives_one_issue() {
    let check = email().and(length_at_least(5)).debounce(ms(10)).message("No");
    assert_eq!(
        open_with(fields([("a", Field::string().check(check))]), json!({ "a": "x" })).submitted().await,
        json!(["a:and"])
    );
}

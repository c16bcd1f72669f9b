//! Options that are searched for.

use mannerly::Search;

use crate::support::*;

/// Finds one person for each query, and knows the picks that start with `p`.
fn people(service: &Service) -> Field {
    let service = service.clone();
    let find = lookup_async("people", move |search: Search| {
        let asked = search.query.clone().unwrap_or_else(|| to_json(&search.resolve).to_string());
        let known = search.resolve.into_iter().filter(|pick| pick.as_str().is_some_and(|id| id.starts_with('p')));
        let found = search.query.map(|query| Choice::labelled("p1", query)).into_iter();
        let found: Vec<_> = found.chain(known.map(|pick| Choice::labelled(pick, "Ada"))).collect();
        service.call(asked).map(|answer| answer.map(|_| found))
    });
    Field::string().options_by_search([""; 0], find.debounce(ms(50)))
}

#[tokio::test(start_paused = true)]
async fn searches_are_debounced_cancelled_and_merged() {
    let service = Service::default();
    let person = people(&service);
    let form = open_with(fields([("owners", Field::list(person))]), json!({ "owners": ["", ""] }));
    let search = |path: &str, query: &str| tokio::spawn(form.search(path, query));
    let hasty = search("owners.0", "a");
    pass(40).await;
    let overtaken = search("owners.0", "an");
    pass(60).await;
    let (wanted, same) = (search("owners.0", "ann"), search("owners.1", "ann"));
    for older in [hasty, overtaken] {
        assert_eq!(older.await.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    }
    for newer in [wanted, same] {
        assert_eq!(newer.await.unwrap().unwrap(), [Choice::labelled("p1", "ann")]);
    }
    assert_eq!((service.calls.take(), service.cancelled.take()), (vec!["an".into(), "ann".into()], vec!["an".into()]));
    assert_eq!(form.search("owners.0", "down").await.unwrap_err().kind(), ErrorKind::Unavailable);
    assert_eq!(form.now("owners.0"), Valid);
}

#[tokio::test(start_paused = true)]
async fn a_pick_is_verified_and_labelled_and_so_is_a_stored_one() {
    let service = Service::default();
    let form = fields([("owner", people(&service)), ("team", people(&service).multiple())]);
    let form = open_with(form, json!({ "owner": "p7" }));
    assert_eq!((form.now("owner"), form.now("team")), (Pending, Valid));
    form.settled().await;
    assert_eq!(form.state("owner").options.unwrap()[..], [Choice::labelled("p7", "Ada")]);
    form.put("team", ["x", "p1"]);
    assert_eq!(form.submitted().await, json!(["team:element_of"]));
    assert_eq!(service.calls.take(), [r#"["p7"]"#, r#"["x","p1"]"#]);
    assert_eq!(form.state("team").value, ["x", "p1"].into());
    assert!(form.form().check(json!({ "owner": "x" })).await.is_err());
}

#[tokio::test(start_paused = true)]
async fn the_label_of_a_disabled_pick_follows_it() {
    let form = fields([("owner", people(&Service::default()))]).conditions([when(expr("true")).disable(["owner"])]);
    let form = open_with(form, json!({ "owner": "p7" }));
    form.put("owner", "p8");
    pass(1000).await;
    assert_eq!(form.state("owner").options.unwrap()[..], [Choice::labelled("p8", "Ada")]);
}

#[tokio::test(start_paused = true)]
async fn a_fixed_list_is_searched_by_label_whatever_the_case_and_the_accents() {
    let numbered = (0..200).map(|number| Choice::labelled(number, format!("Town {number}")));
    let towns =
        Field::integer().options(numbered.chain([Choice::labelled(200, "Århus"), Choice::labelled(201, "Łódź")]));
    let form = open(fields([("town", towns), ("name", Field::string())]));
    assert_eq!(form.search("town", "ARH").await.unwrap(), [Choice::labelled(200, "Århus")]);
    assert_eq!(form.search("town", "lodz").await.unwrap(), [Choice::labelled(201, "Łódź")]);
    assert_eq!(form.search("town", "town").await.unwrap().len(), 50);
    assert_eq!(form.search("town", &"a".repeat(257)).await.unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(form.search("name", "a").await.unwrap_err().kind(), ErrorKind::BadRequest);
}

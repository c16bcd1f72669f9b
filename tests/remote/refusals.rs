//! What building a form refuses. Nothing here is ever called.

use mannerly::Remote;
use mannerly::prelude::*;

#[track_caller]
fn assert_refused(field: Field, words: &str) {
    let built = Form::builder().field("a", field).field("b", Field::string()).build();
    let refusal = built.unwrap_err().to_string();
    assert!(refusal.starts_with("fields.a.") && refusal.contains(words) && !refusal.contains("private"), "{refusal}");
}

#[track_caller]
fn assert_both_refused(remote: Remote, words: &str) {
    assert_refused(Field::string().check(remote.clone()), words);
    assert_refused(Field::string().options_from(["b"], remote), words);
}

#[test]
fn a_placeholder_stands_only_in_the_path_or_a_query_value() {
    let urls = [
        "{0}://localhost/",
        "http://{0}/",
        "http://{0}.localhost/",
        "http://localhost{0}",
        "http://localhost:{0}/",
        "http://{0}@localhost/",
        "http:///{0}",
        "http://localhost/?{0}=1",
        "http://localhost/#{0}",
        "http://localhost/{0}/..",
    ];
    urls.into_iter().for_each(|url| assert_both_refused(Remote::get(url), "placeholder only in the path"));
    assert_both_refused(Remote::get("http://localhost/%2{0}"), "`%` escape");
    for url in ["http://localhost/{name}", "http://localhost/{0", "http://localhost/0}", "http://localhost/{}"] {
        assert_both_refused(Remote::get(url), "only `{0}`, `{1}`");
    }
}

#[test]
fn a_placeholder_needs_its_value() {
    let remote = Remote::get("http://localhost/{0}/{1}");
    assert_both_refused(remote.clone(), "placeholder {1}, but no such value");
    assert!(Form::builder().validators([is("a", remote.clone())]).build().is_err());
    assert!(Form::builder().validators([are(["a", "b"], remote)]).build().is_ok());
}

#[test]
fn a_url_is_absolute_http_or_https() {
    assert_both_refused(Remote::post("/free"), "`/free`");
    assert_both_refused(Remote::post("/free?key=private"), "cannot use its `url`");
    assert_both_refused(Remote::post("ftp://localhost/"), "not `ftp:`");
    assert_both_refused(Remote::post("localhost:9000/free"), "http:// or https://");
}

#[test]
fn a_bad_header_is_named_and_its_value_is_not() {
    let remote = Remote::post("http://localhost/");
    assert_both_refused(remote.clone().header("X-Key", "private\r\nHost: x"), "`X-Key`");
    assert_both_refused(remote.clone().header("X-Key: private", ""), "`X-Key`");
    assert_both_refused(remote.header("Content-Length", "1"), "`Content-Length`");
}

#[test]
fn statuses_are_real_distinct_and_for_predicates() {
    let remote = Remote::post("http://localhost/");
    assert_refused(Field::string().check(remote.clone().valid_status([99])), "not 99");
    assert_refused(Field::string().check(remote.clone().valid_status([200]).invalid_status([200])), "both");
    assert_refused(Field::string().options_from(["b"], remote.valid_status([200])), "no `valid_status`");
}

#[test]
fn a_password_may_be_posted_but_never_stands_in_a_url() {
    for remote in [Remote::get("http://localhost/{0}"), Remote::post("http://localhost/?q={0}")] {
        assert_refused(Field::password().check(not(remote)), "password in a URL");
    }
    let posted = Field::password().check(Remote::post("http://localhost/"));
    assert!(Form::builder().field("a", posted).build().is_ok());
}

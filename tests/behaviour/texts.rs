//! Texts that quote answers, and Markdown.

use mannerly::Prose;

use crate::support::*;

fn note_html(pattern: &str, answer: &str) -> String {
    let note = Field::note(Prose::new(pattern).with("x", "x"));
    let form = open_with(fields([("x", Field::text()), ("note", note)]), json!({ "x": answer }));
    form.state("note").text.unwrap().to_html()
}

#[tokio::test(start_paused = true)]
async fn a_label_follows_its_answer_and_only_then_is_in_the_state() {
    let age = Field::integer().label(Prose::new("How old is { $who }?").with("who", "name")).hint("In years");
    let form = fields([("name", Field::string().label("Name")), ("age", age)]);
    let form = open(form.title(Prose::new("About { $who }").with("who", "name ?? 'you'")));
    let mut ages = form.field("age").unwrap();
    assert_eq!(ages.next().await.unwrap().label.unwrap().as_str(), "How old is ?");
    form.put("name", "Ada");
    let age = ages.next().await.unwrap();
    assert_eq!((age.label.unwrap().as_str(), age.hint, form.state("name").label), ("How old is Ada?", None, None));
    assert_eq!(form.form_state().current().unwrap().title.unwrap().as_str(), "About Ada");
    form.undo();
    assert_eq!(form.state("age").label.unwrap().as_str(), "How old is ?");
}

#[test]
fn an_answer_is_never_markup() {
    for answer in ["*a*", "[a](/b)", "# a", "- a", "1. a", "`a`", "![a](/b)", "a\\", "---", "> a", "_a_"] {
        assert_eq!(note_html("{ $x }", answer), answer.replace('>', "&gt;"));
    }
    assert_eq!(note_html("**{ $x }**", "<b>&amp;"), "<strong>&lt;b&gt;&amp;amp;</strong>");
    assert!(!note_html("[Go](/to/{ $x })", "a) [b](javascript:c").contains("href=\"javascript"));
    assert_eq!(note_html("[Go]({ $x })", "https://b.org"), "<a href=\"https%3A%2F%2Fb.org\">Go</a>");
}

#[test]
fn an_answer_is_spelt_for_its_place() {
    let cases = [
        ("`{ $x }`", "a@b.org`*", "<code>a@b.org'*</code>"),
        ("[Go](/to?q={ $x })", "A & B#1)", "<a href=\"/to?q=A%20%26%20B%231%29\">Go</a>"),
        ("[{ $x }](mailto:{ $x })", "a@b.org", "<a href=\"mailto:a@b.org\">a@b.org</a>"),
        ("<https://b.org/{ $x }>", "a b", "<a href=\"https://b.org/a%20b\">https://b.org/a%20b</a>"),
        ("{ $x }. place", "12", "12. place"),
        ("{ $x ->\n [full-time] *All* week\n *[other] No\n}", "full-time", "<em>All</em> week"),
        ("**Dear { $x }**, card ****1234", "", "<strong>Dear \u{200B}</strong>, card ****1234"),
    ];
    for (pattern, answer, html) in cases {
        assert_eq!(note_html(pattern, answer), html);
    }
    assert_eq!(note_html("* { $x }\n  * b", "a"), note_html("* a\n  * b", ""));
}

#[test]
fn a_fraction_is_grouped_for_the_locale_and_a_whole_number_is_not() {
    let label = Prose::new("{ $x } / { NUMBER($x, minimumFractionDigits: 2) }").with("x", "x");
    let form =
        open_with(fields([("x", Field::decimal().label(label))]), Setup::default().locale("de".parse().unwrap()));
    for (amount, text) in [("1234.5", "1.234,5 / 1.234,50"), ("2026", "2026 / 2.026,00"), ("0.5", "0,5 / 0,50")] {
        form.put("x", amount);
        assert_eq!(form.state("x").label.unwrap().as_str(), text);
    }
}

#[test]
fn raw_html_is_text_and_only_some_links_are_links() {
    assert_eq!(note_html("a <script>b</script>", ""), "a &lt;script&gt;b&lt;/script&gt;");
    for link in ["/a", "a?b", "https://example.org", "mailto:a@example.org", "tel:1"] {
        assert!(note_html(&format!("[a]({link})"), "").contains(&format!("href=\"{link}\"")), "{link}");
    }
    for link in ["javascript:a", "JaVaScRiPt:a", "data:text/html,a", "java&#9;script:a", "file:///a"] {
        assert_eq!(note_html(&format!("[a]({link})"), ""), "a", "{link}");
    }
}

#[test]
fn a_mistake_in_a_text_is_refused_and_no_password_is_quoted() {
    let with_label = |label: Prose| refusal(fields([("pw", Field::password()), ("a", Field::string().label(label))]));
    assert!(with_label(Prose::new("{ $x }")).contains("$x"));
    assert!(with_label(Prose::new("{ $x }").with("x", "wp")).contains("wp"));
    assert!(with_label(Prose::new("{ $x }").with("x", "pw")).contains("password"));
}

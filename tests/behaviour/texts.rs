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
    assert!(!note_html("[Go]({ $x })", "javascript:alert(1)").contains("href"));
}

#[test]
fn emphasis_around_no_answer_leaves_no_marks() {
    assert_eq!(note_html("Hello **{ $x }**, card ****1234 (_{ $x }_)", ""), "Hello , card ****1234 ()");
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

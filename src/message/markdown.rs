//! From a form's CommonMark to HTML that runs no script and loads nothing.

use pulldown_cmark::{Event, HeadingLevel, LinkType, Parser, Tag, TagEnd};

const SCHEMES: [&str; 4] = ["http", "https", "mailto", "tel"];

pub(super) fn html(markdown: &str) -> String {
    let mut events = safe_events(markdown);
    let paragraphs = events.iter().filter(|event| matches!(event, Event::Start(Tag::Paragraph))).count();
    if paragraphs == 1 && matches!(events[..], [Event::Start(Tag::Paragraph), .., Event::End(TagEnd::Paragraph)]) {
        events.pop();
        events.remove(0);
    }
    written(events)
}

pub(super) fn plain_html(text: &str) -> String {
    written(vec![Event::Text(text.into())])
}

#[cfg(feature = "web")]
pub(super) fn words(markdown: &str) -> String {
    let mut words = String::new();
    for event in safe_events(markdown) {
        match event {
            Event::Text(text) | Event::Code(text) => words.push_str(&text),
            Event::SoftBreak | Event::HardBreak => words.push(' '),
            Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::Item) => words.push(' '),
            _ => {}
        }
    }
    words.trim_end().to_owned()
}

fn written(events: Vec<Event<'_>>) -> String {
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    html
}

fn safe_events(markdown: &str) -> Vec<Event<'_>> {
    let mut events = Vec::new();
    // For each link or image that is open, whether it is kept. Links do not nest in HTML.
    let mut open_links = Vec::new();
    for event in Parser::new(markdown) {
        match event {
            Event::Html(raw) | Event::InlineHtml(raw) => events.push(Event::Text(raw)),
            Event::Start(Tag::HtmlBlock) => events.push(Event::Start(Tag::Paragraph)),
            Event::End(TagEnd::HtmlBlock) => events.push(Event::End(TagEnd::Paragraph)),
            Event::Start(
                Tag::Link { link_type, dest_url, title, id } | Tag::Image { link_type, dest_url, title, id },
            ) => {
                let is_kept = !open_links.contains(&true) && (link_type == LinkType::Email || is_allowed(&dest_url));
                open_links.push(is_kept);
                if is_kept {
                    events.push(Event::Start(Tag::Link { link_type, dest_url, title, id }));
                }
            }
            Event::End(TagEnd::Link | TagEnd::Image) => {
                if open_links.pop() == Some(true) {
                    events.push(Event::End(TagEnd::Link));
                }
            }
            Event::Start(Tag::Heading { level, id, classes, attrs }) => {
                events.push(Event::Start(Tag::Heading { level: below_title(level), id, classes, attrs }));
            }
            Event::End(TagEnd::Heading(level)) => events.push(Event::End(TagEnd::Heading(below_title(level)))),
            other => events.push(other),
        }
    }
    events
}

/// A page has one first-level heading, which is the form's title.
fn below_title(level: HeadingLevel) -> HeadingLevel {
    level.max(HeadingLevel::H2)
}

/// The URL parser passes over the tabs and spaces that a browser would, as in `java\tscript:`.
fn is_allowed(destination: &str) -> bool {
    match url::Url::parse(destination) {
        Ok(url) => SCHEMES.contains(&url.scheme()),
        Err(error) => error == url::ParseError::RelativeUrlWithoutBase,
    }
}

#[cfg(test)]
mod tests {
    use super::html;

    #[test]
    fn raw_html_is_text() {
        assert_eq!(html("a <b onclick=x>c"), "a &lt;b onclick=x&gt;c");
        assert_eq!(html("<script>\nx\n</script>"), "&lt;script&gt;\nx\n&lt;/script&gt;");
    }

    #[test]
    fn only_harmless_links_are_kept() {
        for kept in ["/terms", "terms?a=b", "#top", "https://example.org/", "mailto:a@example.org", "tel:+4712"] {
            assert!(html(&format!("[x]({kept})")).starts_with("<a href="), "{kept}");
        }
        for dropped in ["javascript:x", "JaVaScRiPt:x", "java&#9;script:x", "&#32;javascript:x", "data:text/html,x"] {
            assert_eq!(html(&format!("[x]({dropped})")), "x", "{dropped}");
        }
        assert_eq!(html("<vbscript:x>"), "vbscript:x");
        assert_eq!(html("[![logo](/a.png)](/home)"), r#"<a href="/home">logo</a>"#);
    }

    #[test]
    fn blocks_keep_their_tags() {
        assert_eq!(html("# A\n\nb"), "<h2>A</h2>\n<p>b</p>\n");
    }
}

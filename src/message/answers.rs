//! Putting answers into Markdown, such that none is markup.
//!
//! How to spell an answer depends on where it stands: in text, in code or in a link's address. That is known only once
//! Fluent has written the text. So an answer goes through Fluent *marked*, and is spelt afterwards.

use std::fmt::Write;

use pulldown_cmark::{Event, LinkType, Parser, Tag, TagEnd};

use super::DisplayText;

/// Unicode keeps these two for a program's own use.
const OPEN: char = '\u{FDD0}';
const CLOSE: char = '\u{FDD1}';

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Text,
    Code,
    Address,
}

/// One word is harmless anywhere. It stays unmarked, so that it still matches its variant in a selector.
pub(super) fn marked(answer: &str) -> String {
    let is_word = answer.split(['-', '_']).all(|part| !part.is_empty() && part.chars().all(char::is_alphanumeric));
    if is_word { answer.to_owned() } else { format!("{OPEN}{}{CLOSE}", answer.replace([OPEN, CLOSE], "")) }
}

/// The Markdown with each marked answer spelt for its place.
pub(super) fn spelt(written: String) -> DisplayText {
    if !written.contains(OPEN) {
        return DisplayText::new(written, true);
    }
    let mut pieces = written.split(OPEN);
    let start = pieces.next().unwrap_or_default();
    let pieces: Vec<(&str, &str)> = pieces.map(|piece| piece.split_once(CLOSE).unwrap_or(("", piece))).collect();

    let mut outline = start.to_owned();
    let mut offsets = Vec::new();
    for (_, after) in &pieces {
        offsets.push(outline.len());
        outline.extend(["x", after]);
    }

    let (mut text, mut to_render) = (start.to_owned(), start.to_owned());
    for ((answer, after), place) in pieces.into_iter().zip(places(&outline, &offsets)) {
        let answer = match place {
            Place::Text => escaped(answer),
            Place::Code => answer.replace('`', "'").replace(['\n', '\r'], " ").replace("~~~", "~ ~ ~"),
            Place::Address => percent_encoded(answer),
        };
        // With nothing between them, the marks around an answer would show.
        let is_in_marks = to_render.ends_with(['*', '_', '`']) || after.starts_with(['*', '_', '`']);
        let needs_filler = answer.is_empty() && is_in_marks && place != Place::Address;
        text.extend([&answer, after]);
        to_render.extend([if needs_filler { "\u{200B}" } else { &answer }, after]);
    }
    DisplayText::markdown_rendered_as(text, to_render)
}

/// Where each of these offsets lies. What the parser does not give as text is a link's address or title.
fn places(markdown: &str, offsets: &[usize]) -> Vec<Place> {
    let mut places = vec![Place::Address; offsets.len()];
    let mut around = Place::Text;
    for (event, range) in Parser::new(markdown).into_offset_iter() {
        let place = match event {
            Event::Text(_) => Some(around),
            Event::Code(_) => Some(Place::Code),
            // An answer may keep this from being HTML at all, and then stands in text.
            Event::Html(_) | Event::InlineHtml(_) => Some(Place::Text),
            _ => None,
        };
        around = match event {
            Event::Start(Tag::CodeBlock(_)) => Place::Code,
            Event::Start(Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }) => Place::Address,
            Event::End(TagEnd::CodeBlock | TagEnd::Link) => Place::Text,
            _ => around,
        };
        if let Some(place) = place {
            let inside = offsets.partition_point(|at| *at < range.start)..offsets.partition_point(|at| *at < range.end);
            places[inside].fill(place);
        }
    }
    places
}

fn escaped(answer: &str) -> String {
    let letters: Vec<char> = answer.chars().collect();
    let mut escaped = String::with_capacity(answer.len());
    for (at, &letter) in letters.iter().enumerate() {
        let is_inside = at > 0 && at + 1 < letters.len();
        if matches!(letter, '\n' | '\r') || letter.is_whitespace() && !is_inside {
            let _ = write!(escaped, "&#{};", u32::from(letter));
            continue;
        }
        if letter.is_ascii_punctuation() {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

/// An `@` stays, for `mailto:`.
fn percent_encoded(answer: &str) -> String {
    let encoded: String = url::form_urlencoded::byte_serialize(answer.as_bytes()).collect();
    encoded.replace('+', "%20").replace('*', "%2A").replace("%40", "@")
}

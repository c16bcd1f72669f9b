//! Finding where one character of a text stands in its file, past quotes, escapes and folded lines.

use std::iter::Peekable;

use super::Position;

impl Position {
    /// The position of the character at `column`, from 1, of the text `value` that is written from here on in `file`.
    /// One past the last character is the end of the text.
    pub(crate) fn inside_text(self, file: &str, value: &str, column: usize) -> Option<Self> {
        let mut written = characters(file).skip_while(|(position, _)| *position != self).peekable();
        let quote = written.next_if(|(_, first)| matches!(first, '"' | '\'')).map(|(_, quote)| quote);
        let mut last = self;
        for wanted in value.trim_end().chars().take(column) {
            last = find(&mut written, wanted, quote)?;
        }
        let is_past_the_end = column > value.trim_end().chars().count();
        Some(Self { column: last.column + usize::from(is_past_the_end), ..last })
    }
}

fn characters(file: &str) -> impl Iterator<Item = (Position, char)> {
    let lines = (1..).zip(file.trim_start_matches('\u{feff}').split_inclusive('\n'));
    lines.flat_map(|(line, text)| (1..).zip(text.chars()).map(move |(column, one)| (Position { line, column }, one)))
}

/// Goes on to just after the next place where `wanted` is written, and gives that place.
fn find(
    written: &mut Peekable<impl Iterator<Item = (Position, char)>>,
    wanted: char,
    quote: Option<char>,
) -> Option<Position> {
    loop {
        let (position, one) = written.next()?;
        if one == '\\' && quote == Some('"') {
            let rest = match written.next()?.1 {
                // An escaped line break stands for nothing.
                '\r' | '\n' => continue,
                'x' => 2,
                'u' if wanted.len_utf16() == 2 => 10,
                'u' => 4,
                'U' => 8,
                _ => 0,
            };
            written.by_ref().take(rest).for_each(drop);
            return Some(position);
        }
        if one == wanted || one.is_whitespace() && wanted.is_whitespace() {
            // In single quotes, a quote is written twice.
            written.next_if(|(_, next)| one == '\'' && quote == Some(one) && *next == one);
            return Some(position);
        }
    }
}

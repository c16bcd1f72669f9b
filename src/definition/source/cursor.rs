use super::Position;

/// Walks forward through a text, counting lines and columns.
pub(super) struct Cursor<'a> {
    pub(super) rest: &'a str,
    pub(super) position: Position,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, position: Position::START }
    }

    /// Moves past the characters that `passes`, and gives them.
    pub(super) fn pass_while(&mut self, mut passes: impl FnMut(char) -> bool) -> &'a str {
        self.pass(self.rest.find(|letter| !passes(letter)).unwrap_or(self.rest.len()))
    }

    /// Moves forward to `position`, unless that is behind.
    pub(super) fn pass_to(&mut self, position: Position) {
        while let Some(letter) = self.rest.chars().next().filter(|_| self.position < position) {
            self.pass(letter.len_utf8());
        }
    }

    /// Moves past the characters that fit in `bytes`, and gives them.
    pub(super) fn pass(&mut self, bytes: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(self.rest.floor_char_boundary(bytes));
        for (at, letter) in passed.char_indices() {
            if letter == '\n' || letter == '\r' && !self.rest[at..].starts_with("\r\n") {
                self.position = Position { line: self.position.line + 1, column: 1 };
            } else {
                self.position.column += 1;
            }
        }
        self.rest = rest;
        passed
    }
}

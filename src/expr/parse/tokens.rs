//! From an expression's text to its tokens.

use super::Mistake;
use crate::expr::Span;
use crate::value::{Number, Path, Text};

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    Number(Number),
    Text(Text),
    /// One plain word: a keyword, a function, or a field at the top of the form.
    Word(Text),
    /// Any other path, spelt as rules spell it.
    Path(Path),
    Symbol(&'static str),
    End,
}

/// Each comes before any that it starts with.
const SYMBOLS: [&str; 17] = ["==", "!=", "<=", ">=", "??", "<", ">", "+", "-", "*", "/", "%", "(", ")", "[", "]", ","];

/// What people write who know other languages, and what this one has for it.
const HABITS: [(&str, &str); 7] = [
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("!", "write `not`"),
    ("=", "write `==` to compare"),
    ("?", "write `if(test, a, b)`, or `a ?? b`"),
    ("$", "a key that is not a plain name stands in backticks"),
    ("{", "write a field's path with no braces"),
];

/// The last token is `End`.
pub(super) fn tokens(source: &str) -> Result<Vec<(Token, Span)>, Mistake> {
    let mut scanner = Scanner { source, at: 0 };
    let mut tokens = Vec::new();
    loop {
        scanner.take_while(char::is_whitespace);
        let start = scanner.at;
        let token = scanner.token()?;
        let is_end = token == Token::End;
        tokens.push((token, Span { start: start as u32, end: scanner.at as u32 }));
        if is_end {
            return Ok(tokens);
        }
    }
}

fn starts_word(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub(super) fn continues_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

struct Scanner<'a> {
    source: &'a str,
    /// In bytes.
    at: usize,
}

impl<'a> Scanner<'a> {
    fn token(&mut self) -> Result<Token, Mistake> {
        let Some(first) = self.rest().chars().next() else { return Ok(Token::End) };
        if first.is_ascii_digit() {
            return self.number();
        }
        if first == '"' || first == '\'' {
            return Ok(Token::Text(self.quoted(first)?.into()));
        }
        if first == '`' || starts_word(first) {
            return self.path();
        }
        if let Some(symbol) = SYMBOLS.into_iter().find(|symbol| self.rest().starts_with(symbol)) {
            self.at += symbol.len();
            return Ok(Token::Symbol(symbol));
        }
        Err(match HABITS.into_iter().find(|(habit, _)| self.rest().starts_with(habit)) {
            Some((habit, advice)) => Mistake::new(self.at, format!("`{habit}` means nothing here; {advice}")),
            None => Mistake::new(self.at, format!("`{}` means nothing here", first.escape_debug())),
        })
    }

    fn number(&mut self) -> Result<Token, Mistake> {
        let start = self.at;
        let written = self.take_while(|letter| continues_word(letter) || letter == '.');
        if !Number::is_plain_decimal(written) || written.ends_with('.') {
            return Err(Mistake::new(start, format!("`{written:.40}` is not a number such as `12` or `0.5`")));
        }
        let number = written.parse::<i64>().ok().map(Number::from).or_else(|| Number::decimal(written));
        let too_long = || Mistake::new(start, format!("`{written:.40}` has more than the 28 digits of a decimal"));
        number.map(Token::Number).ok_or_else(too_long)
    }

    fn path(&mut self) -> Result<Token, Mistake> {
        let mut path = Path::root();
        loop {
            if self.rest().starts_with('`') {
                path = path.key(&self.quoted('`')?);
            } else if !path.is_root() && self.eat('+') {
                path = path.then('+');
            } else {
                let word = self.take_while(continues_word);
                if word.is_empty() {
                    return Err(Mistake::new(self.at, "expected a key or `+` after the dot"));
                }
                if path.is_root() && !self.rest().starts_with('.') {
                    return Ok(Token::Word(word.into()));
                }
                path = path.key(word);
            }
            if !self.eat('.') {
                return Ok(Token::Path(path));
            }
        }
    }

    fn quoted(&mut self, quote: char) -> Result<String, Mistake> {
        let start = self.at;
        self.eat(quote);
        let mut text = String::new();
        loop {
            match self.next() {
                None => return Err(Mistake::new(start, format!("this {quote} is never closed"))),
                Some(letter) if letter == quote => return Ok(text),
                Some('\\') => self.escape(&mut text)?,
                Some(letter) => text.push(letter),
            }
        }
    }

    /// An escape that means nothing here stays as it is, so a pattern can have `\d`.
    fn escape(&mut self, text: &mut String) -> Result<(), Mistake> {
        let start = self.at - 1;
        match self.next() {
            Some(letter @ ('\\' | '"' | '\'' | '`')) => text.push(letter),
            Some('n') => text.push('\n'),
            Some('r') => text.push('\r'),
            Some('t') => text.push('\t'),
            Some('u') => {
                let digits = self.rest().get(..4).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
                let letter = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
                text.push(letter.ok_or_else(|| Mistake::new(start, "`\\u` needs the four hex digits of a character"))?);
                self.at += 4;
            }
            other => {
                text.push('\\');
                text.extend(other);
            }
        }
        Ok(())
    }

    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        let letter = self.rest().chars().next()?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    fn eat(&mut self, wanted: char) -> bool {
        let is_next = self.rest().starts_with(wanted);
        if is_next {
            self.at += wanted.len_utf8();
        }
        is_next
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|letter| !is_wanted(letter)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }
}

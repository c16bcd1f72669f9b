//! The parser of expressions, by recursive descent: one method for each level of precedence, the loosest first.
//!
//! A chain such as `a + b + c` is one node, so only nesting counts towards the limit on levels. That limit bounds the
//! recursion of the parser, and of all that walks the tree.

mod tokens;

use std::sync::Arc;

use self::tokens::{Token, continues_word, tokens};
use super::{Comparison, Expr, Function, Op, Operator, Regexp, Relation, RowFunction, Span};
use crate::error::suggestion;
use crate::value::{Part, Path, Pattern, Value};
use crate::{BuildError, Error};

const MOST_BYTES: usize = 16 << 10;
const MOST_LEVELS: usize = 64;
const KEYWORDS: [&str; 6] = ["and", "or", "not", "in", "true", "false"];

/// What is wrong with an expression, and at which byte.
pub(crate) struct Mistake {
    at: usize,
    cause: String,
}

type Parsed = Result<Expr, Mistake>;

impl Mistake {
    pub(crate) fn new(at: usize, cause: impl ToString) -> Self {
        Self { at, cause: cause.to_string() }
    }

    pub(crate) fn of(expr: &Expr, cause: impl ToString) -> Self {
        Self::new(expr.span().start as usize, cause)
    }

    /// The refusal of the expression `source`, which stands at `place`.
    pub(crate) fn refusal(self, source: &str, place: &Path) -> BuildError {
        let before = source.get(..self.at).unwrap_or_default();
        BuildError::new(place, self.cause).at_column(before.chars().count() + 1)
    }
}

/// An [`Op::Source`]. If the text has a mistake, its body is an [`Op::Refused`] at that place.
pub(crate) fn parse(source: &str) -> Expr {
    let body = parse_body(source).unwrap_or_else(|Mistake { at, cause }| {
        Expr::at(Span { start: at as u32, end: at as u32 }, Op::Refused(cause.into()), [])
    });
    Expr::new(Op::Source(source.into()), [body])
}

fn parse_body(source: &str) -> Parsed {
    if source.len() > MOST_BYTES {
        return Err(Mistake::new(0, Error::limit("the expression", MOST_BYTES, "bytes")));
    }
    let mut parser = Parser { source, tokens: tokens(source)?, next: 0, brackets: 0 };
    let body = parser.or()?;
    if *parser.peek() != Token::End {
        return Err(parser.expected("an operator or the end"));
    }
    Ok(body)
}

/// The expression `source` with `prefix`, a path as rules spell it, before each of its paths.
pub(crate) fn with_prefix(source: &str, prefix: &str) -> Expr {
    let pattern = match prefix.parse::<Pattern>() {
        Ok(pattern) => pattern,
        Err(error) => return Expr::new(Op::Source(source.into()), [Expr::refused(error)]),
    };
    let mut written = String::new();
    for part in pattern.parts() {
        match part {
            Part::Key(key) if key.starts_with(char::is_alphabetic) && key.chars().all(continues_word) => {
                written.push_str(key);
            }
            Part::Key(key) => written.push_str(&format!("`{}`", key.replace('\\', r"\\").replace('`', r"\`"))),
            Part::OneLevel => written.push('+'),
            Part::AnyLevels => written.push('#'),
        }
        written.push('.');
    }
    let mut prefixed = String::new();
    let mut copied = 0;
    for path in parse(source).nodes().filter(|node| node.as_path().is_some()) {
        let start = path.span().start as usize;
        prefixed.push_str(&source[copied..start]);
        prefixed.push_str(&written);
        copied = start;
    }
    parse(&(prefixed + &source[copied..]))
}

struct Parser<'a> {
    source: &'a str,
    tokens: Vec<(Token, Span)>,
    next: usize,
    /// How many are open.
    brackets: usize,
}

impl Parser<'_> {
    fn or(&mut self) -> Parsed {
        self.chain("or", Op::Or, Self::and)
    }

    fn and(&mut self) -> Parsed {
        self.chain("and", Op::And, Self::not)
    }

    fn not(&mut self) -> Parsed {
        let nots = self.prefixes("not");
        let mut expr = self.comparison()?;
        for not in nots.into_iter().rev() {
            expr = self.node(not, Op::Not, vec![expr])?;
        }
        Ok(expr)
    }

    fn comparison(&mut self) -> Parsed {
        let start = self.span();
        let left = self.fallback()?;
        let Some(relation) = self.relation()? else { return Ok(left) };
        let right = self.fallback()?;
        let second = self.span();
        if self.relation()?.is_some() {
            return Err(Mistake::new(second.start as usize, "comparisons do not chain; write `a < b and b < c`"));
        }
        self.node(start, Op::Compare(relation), vec![left, right])
    }

    fn relation(&mut self) -> Result<Option<Relation>, Mistake> {
        if self.eat("not") {
            return if self.eat("in") { Ok(Some(Relation::NotIn)) } else { Err(self.expected("`in` after `not`")) };
        }
        Ok(self.eat_one_of(&[
            ("==", Relation::Equal),
            ("!=", Relation::NotEqual),
            ("<", Relation::Order(Comparison::LessThan)),
            ("<=", Relation::Order(Comparison::AtMost)),
            (">", Relation::Order(Comparison::GreaterThan)),
            (">=", Relation::Order(Comparison::AtLeast)),
            ("in", Relation::In),
        ]))
    }

    fn fallback(&mut self) -> Parsed {
        self.chain("??", Op::Fallback, Self::sum)
    }

    fn sum(&mut self) -> Parsed {
        self.arithmetic(&[("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.arithmetic(
            &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
            Self::negation,
        )
    }

    /// `-x` is `0 - x`, and a literal takes the sign itself.
    fn negation(&mut self) -> Parsed {
        let signs = self.prefixes("-");
        let mut expr = self.operand()?;
        for (count, sign) in signs.into_iter().rev().enumerate() {
            let negated = match expr.as_literal().and_then(Value::as_number) {
                Some(number) if count == 0 => number.negated(),
                _ => None,
            };
            expr = match negated {
                Some(number) => self.node(sign, Op::Literal(number.into()), Vec::new())?,
                None => {
                    let zero = Expr::at(sign, Op::Literal(0.into()), []);
                    self.node(sign, Op::Arithmetic([Operator::Subtract].into()), vec![zero, expr])?
                }
            };
        }
        Ok(expr)
    }

    fn operand(&mut self) -> Parsed {
        let start = self.span();
        let op = match self.peek().clone() {
            Token::Symbol("(") => return self.bracketed(")", Self::or),
            Token::Symbol("[") => {
                let items = self.bracketed("]", |parser| parser.listed("]"))?;
                return self.node(start, Op::List, items);
            }
            Token::Number(number) => Op::Literal(number.into()),
            Token::Text(text) if text.is_empty() => Op::Literal(Value::Absent),
            Token::Text(text) => Op::Literal(text.into()),
            Token::Word(word) if word == "true" || word == "false" => Op::Literal((word == "true").into()),
            Token::Word(word) if KEYWORDS.contains(&word.as_str()) => return Err(self.expected("a value")),
            Token::Word(word) if self.tokens[self.next + 1].0 == Token::Symbol("(") => return self.call(&word),
            Token::Word(word) => Op::Path(word),
            Token::Path(path) => Op::Path(path.as_str().into()),
            Token::Symbol(_) | Token::End => return Err(self.expected("a value")),
        };
        self.next += 1;
        self.node(start, op, Vec::new())
    }

    fn call(&mut self, name: &str) -> Parsed {
        let start = self.span();
        let refuse = |cause: String| Mistake::new(start.start as usize, cause);
        let function = Function::ALL.iter().copied().find(|function| function.name() == name);
        let over_rows = RowFunction::ALL.into_iter().find(|function| function.name() == name);
        let wanted = match (function, over_rows) {
            (Some(function), _) => function.arguments(),
            (None, Some(_)) => 1..=1,
            (None, None) if name == "matches" => 2..=2,
            (None, None) => {
                let names = Function::ALL.iter().map(|function| function.name());
                let names = names.chain(RowFunction::ALL.map(RowFunction::name)).chain(["matches"]);
                return Err(refuse(format!("unknown function `{name:.100}`{}", suggestion(name, names))));
            }
        };
        self.next += 1;
        let args = self.bracketed(")", |parser| parser.listed(")"))?;
        if !wanted.contains(&args.len()) {
            let least = if wanted.start() == wanted.end() { "" } else { "at least " };
            let plural = if *wanted.start() == 1 { "" } else { "s" };
            return Err(refuse(format!(
                "`{name}` takes {least}{} argument{plural}, not {}",
                wanted.start(),
                args.len()
            )));
        }
        match (function, over_rows) {
            (_, Some(function)) if args.len() == 1 => self.node(start, Op::OverRows(function), args),
            (Some(function), _) => self.node(start, Op::Call(function), args),
            (None, _) => self.node(start, Op::Matches(regexp(&args[1])?), vec![args[0].clone()]),
        }
    }

    /// Operands with `joint` between them, as one node if there are several.
    fn chain(&mut self, joint: &str, op: Op, operand: fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.span();
        let first = operand(self)?;
        if !self.is_next(joint) {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.eat(joint) {
            operands.push(operand(self)?);
        }
        self.node(start, op, operands)
    }

    fn arithmetic(&mut self, known: &[(&str, Operator)], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.span();
        let mut operands = vec![operand(self)?];
        let mut operators = Vec::new();
        while let Some(operator) = self.eat_one_of(known) {
            operators.push(operator);
            operands.push(operand(self)?);
        }
        if operators.is_empty() {
            return Ok(operands.remove(0));
        }
        self.node(start, Op::Arithmetic(operators.into()), operands)
    }

    /// What stands between the next token, which is a bracket, and `closing`.
    fn bracketed<T>(
        &mut self,
        closing: &str,
        inside: impl FnOnce(&mut Self) -> Result<T, Mistake>,
    ) -> Result<T, Mistake> {
        self.brackets += 1;
        if self.brackets > MOST_LEVELS {
            return Err(too_deep(self.span()));
        }
        self.next += 1;
        let inside = inside(self)?;
        if !self.eat(closing) {
            return Err(self.expected(&format!("`{closing}`")));
        }
        self.brackets -= 1;
        Ok(inside)
    }

    /// Expressions with commas between them, up to `closing`.
    fn listed(&mut self, closing: &str) -> Result<Vec<Expr>, Mistake> {
        let mut items = Vec::new();
        while !self.is_next(closing) {
            items.push(self.or()?);
            if !self.eat(",") {
                break;
            }
        }
        Ok(items)
    }

    /// Reads a run of one prefix operator, with no recursion.
    fn prefixes(&mut self, operator: &str) -> Vec<Span> {
        let mut spans = Vec::new();
        while self.is_next(operator) {
            spans.push(self.span());
            self.next += 1;
        }
        spans
    }

    /// A node that reaches from `start` to the last token that was read.
    fn node(&self, start: Span, op: Op, args: Vec<Expr>) -> Parsed {
        let node = Expr::at(start.to(self.tokens[self.next - 1].1), op, args);
        if node.depth() > MOST_LEVELS { Err(too_deep(start)) } else { Ok(node) }
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.next].0
    }

    fn span(&self) -> Span {
        self.tokens[self.next].1
    }

    fn is_next(&self, wanted: &str) -> bool {
        match self.peek() {
            Token::Symbol(symbol) => *symbol == wanted,
            Token::Word(word) => *word == wanted,
            Token::Number(_) | Token::Text(_) | Token::Path(_) | Token::End => false,
        }
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let is_next = self.is_next(wanted);
        self.next += usize::from(is_next);
        is_next
    }

    fn eat_one_of<T: Copy>(&mut self, known: &[(&str, T)]) -> Option<T> {
        known.iter().find(|(written, _)| self.eat(written)).map(|(_, meaning)| *meaning)
    }

    fn expected(&self, wanted: &str) -> Mistake {
        let found = match self.peek() {
            Token::End => "the end".into(),
            _ => format!("`{:.40}`", &self.source[self.span().range()]),
        };
        Mistake::new(self.span().start as usize, format!("expected {wanted}, found {found}"))
    }
}

fn regexp(pattern: &Expr) -> Result<Arc<Regexp>, Mistake> {
    let text = match pattern.as_literal() {
        Some(Value::Text(text)) => text.as_str(),
        Some(Value::Absent) => "",
        _ => return Err(Mistake::of(pattern, "`matches` needs its pattern as text in quotes")),
    };
    let refuse = |cause| Mistake::of(pattern, format!("`matches` cannot use its pattern: {cause}"));
    Regexp::new(text).map(Arc::new).map_err(refuse)
}

fn too_deep(span: Span) -> Mistake {
    Mistake::new(span.start as usize, Error::limit("the expression", MOST_LEVELS, "levels"))
}

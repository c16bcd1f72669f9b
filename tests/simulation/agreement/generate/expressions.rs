//! Random expressions that are well typed.

use fastrand::Rng;

use super::rules::row_around;
use super::values::{Author, Values};
use super::{chance, pick};
use crate::agreement::description::{Shape, Spec, is_within};
use crate::agreement::expression::Expression;

/// How many levels an expression has above its leaves, roughly.
const DEPTH: u32 = 2;
const ORDERS: [&str; 4] = ["<", "<=", ">", ">="];
const EQUALITIES: [&str; 2] = ["==", "!="];
const NUMBERS: [Shape; 2] = [Shape::Integer, Shape::Decimal];
const TEXTS: [Shape; 2] = [Shape::String, Shape::Text];

pub(super) struct Expressions<'a> {
    pub(super) rng: &'a mut Rng,
    /// The fields that may be named outside a row function. Their rows can be paired.
    pub(super) direct: &'a [&'a Spec],
    /// The fields that may be named inside one.
    pub(super) ranged: &'a [&'a Spec],
    /// The rows whose position may be read.
    pub(super) rows: Vec<&'a str>,
}

impl<'a> Expressions<'a> {
    /// `None` for a shape that no expression gives.
    pub(super) fn of_shape(&mut self, shape: Shape) -> Option<Expression> {
        match shape {
            Shape::Boolean => Some(self.test(DEPTH)),
            Shape::Integer => Some(call("floor", [self.number(DEPTH)])),
            Shape::Decimal => Some(self.number(DEPTH)),
            Shape::String => Some(self.text(DEPTH)),
            Shape::Date => Some(self.date(DEPTH)),
            _ => None,
        }
    }

    pub(super) fn any_test(&mut self) -> Expression {
        self.test(DEPTH)
    }

    fn test(&mut self, depth: u32) -> Expression {
        let inner = depth.saturating_sub(1);
        let made = match self.rng.u32(..12) {
            _ if depth == 0 => None,
            0..2 => Some(infix(self.test(inner), pick(self.rng, &["and", "or"]), self.test(inner))),
            2 => Some(call("not", [self.test(inner)])),
            3..6 => self.column(|_| true).map(|column| self.test_of_rows(&["any", "all"], column, inner)),
            6..9 => Some(infix(self.number(depth), pick(self.rng, &ORDERS), self.number(0))),
            _ => None,
        };
        made.unwrap_or_else(|| match self.rng.choice(self.direct) {
            Some(field) => self.test_on(field, inner),
            None => infix(self.number(0), pick(self.rng, &ORDERS), self.number(0)),
        })
    }

    fn test_on(&mut self, field: &Spec, depth: u32) -> Expression {
        let own = path(field);
        let is_compared = NUMBERS.contains(&field.shape) || matches!(field.shape, Shape::String | Shape::Date);
        match (field.shape, self.rng.u32(..10)) {
            (_, 0..2) => call("filled", [own]),
            (_, 2) if is_compared => infix(own, pick(self.rng, &EQUALITIES), literal(self.spelling(field))),
            (_, 3) if is_compared => {
                let list = format!("[{}, {}]", self.spelling(field), self.spelling(field));
                infix(own, pick(self.rng, &["in", "not in"]), literal(list))
            }
            (shape, 4) if is_compared => {
                let other = self.field(&[shape]).unwrap_or_else(|| own.clone());
                infix(own, pick(self.rng, &EQUALITIES), other)
            }
            (Shape::Boolean, 2..7) => own,
            (Shape::Boolean, _) => infix(own, pick(self.rng, &EQUALITIES), literal(self.rng.bool())),
            (Shape::Integer | Shape::Decimal, _) => infix(own, pick(self.rng, &ORDERS), self.number(depth)),
            (Shape::Date, _) => infix(own, pick(self.rng, &ORDERS), self.date(depth)),
            (Shape::String | Shape::Text, 2..7) => {
                infix(call("lower", [own]), pick(self.rng, &EQUALITIES), self.text(depth))
            }
            (Shape::String | Shape::Text, 7) => call("contains", [own, literal("'x'")]),
            (Shape::Set, 2..7) => infix(literal("'x'"), pick(self.rng, &["in", "not in"]), own),
            (Shape::String | Shape::Text | Shape::Password | Shape::List | Shape::Set, _) => {
                infix(call("length", [own]), pick(self.rng, &ORDERS), literal(1))
            }
            (Shape::Any, 2..6) => infix(own, pick(self.rng, &["==", ">="]), literal(7)),
            _ => call("filled", [own]),
        }
    }

    fn number(&mut self, depth: u32) -> Expression {
        let inner = depth.saturating_sub(1);
        let made = match self.rng.u32(..20) {
            0..2 => self.rng.choice(&self.rows).map(|row| call("position", [Expression::Path(row.to_string())])),
            2 => self.field(&[Shape::List, Shape::String]).map(|field| call("length", [field])),
            _ if depth == 0 => None,
            3..8 => self.column(|field| NUMBERS.contains(&field.shape)).map(|column| self.total(column, inner)),
            8..11 => self.column(|_| true).map(|column| self.test_of_rows(&["count"], column, inner)),
            11..14 => Some(infix(self.number(inner), pick(self.rng, &["+", "-", "*", "/", "%"]), self.number(inner))),
            14 => Some(call("round", [self.number(inner), literal(1)])),
            15 => Some(call(pick(self.rng, &["-", "abs", "ceil"]), [self.number(inner)])),
            16 => Some(call(pick(self.rng, &["min", "max"]), [self.number(inner), self.number(inner)])),
            17 => Some(call(pick(self.rng, &["days_between", "years_between"]), [self.date(inner), self.date(inner)])),
            _ => Some(self.either(Self::number, inner)),
        };
        let leaf = made.or_else(|| self.field(&NUMBERS).filter(|_| chance(self.rng, 75)));
        leaf.unwrap_or_else(|| literal(pick(self.rng, &["0", "1", "2", "2.5"])))
    }

    fn text(&mut self, depth: u32) -> Expression {
        let inner = depth.saturating_sub(1);
        let made = match self.rng.u32(..10) {
            0..4 => {
                let choices = self
                    .direct
                    .iter()
                    .filter(|field| field.options.is_some() && field.shape != Shape::Set)
                    .collect::<Vec<_>>();
                self.rng.choice(choices).map(|field| call("label", [path(field)]))
            }
            _ if depth == 0 => None,
            4..6 => {
                let last = self.field(&[Shape::Integer, Shape::Date]).unwrap_or_else(|| self.text(inner));
                Some(call("concat", [self.text(inner), last]))
            }
            6 => Some(call("upper", [self.text(inner)])),
            _ => Some(self.either(Self::text, inner)),
        };
        let leaf = made.or_else(|| self.field(&TEXTS).filter(|_| chance(self.rng, 75)));
        leaf.unwrap_or_else(|| literal(pick(self.rng, &["'x'", "'y'"])))
    }

    fn date(&mut self, depth: u32) -> Expression {
        let inner = depth.saturating_sub(1);
        let made = match self.rng.u32(..10) {
            _ if depth == 0 => None,
            0..3 => {
                let column = self.column(|field| field.shape == Shape::Date);
                column.map(|column| call(pick(self.rng, &["min", "max"]), [path(column)]))
            }
            3..7 => {
                let count = self.field(&[Shape::Integer]).unwrap_or_else(|| literal(4));
                let period = call(pick(self.rng, &["days", "months", "years"]), [count]);
                Some(infix(self.date(inner), pick(self.rng, &["+", "-"]), period))
            }
            _ => Some(self.either(Self::date, inner)),
        };
        let leaf = made.or_else(|| self.field(&[Shape::Date]).filter(|_| chance(self.rng, 75)));
        leaf.unwrap_or_else(|| call("today", []))
    }

    fn either(&mut self, make: fn(&mut Self, u32) -> Expression, depth: u32) -> Expression {
        let (first, second) = (make(self, depth), make(self, depth));
        if self.rng.bool() { infix(first, "??", second) } else { call("if", [self.test(depth), first, second]) }
    }

    fn total(&mut self, column: &Spec, depth: u32) -> Expression {
        let term = self.in_each_row(column, |row| match row.rng.u32(..4) {
            0 => infix(path(column), pick(row.rng, &["*", "+", "/", "??"]), row.number(depth)),
            _ => path(column),
        });
        call(pick(self.rng, &["sum", "sum", "min", "max"]), [term])
    }

    fn test_of_rows(&mut self, functions: &[&'static str], column: &Spec, depth: u32) -> Expression {
        let test = self.in_each_row(column, |row| match row.rng.u32(..5) {
            0 => infix(row.test_on(column, 0), pick(row.rng, &["and", "or"]), row.test(depth)),
            _ => row.test_on(column, depth),
        });
        call(pick(self.rng, functions), [test])
    }

    /// The argument of a row function, which may name what is in the column's row and around it.
    fn in_each_row(&mut self, column: &Spec, make: impl FnOnce(&mut Expressions<'_>) -> Expression) -> Expression {
        let row = row_around(column);
        let mut direct = self.ranged.to_vec();
        direct.retain(|field| is_within(row, row_around(field)));
        make(&mut Expressions { rng: self.rng, direct: &direct, ranged: self.ranged, rows: vec![row] })
    }

    fn column(&mut self, fits: impl Fn(&Spec) -> bool) -> Option<&'a Spec> {
        let mut columns = self.ranged.to_vec();
        columns.retain(|field| field.pattern.contains('+') && fits(field));
        self.rng.choice(columns)
    }

    fn field(&mut self, shapes: &[Shape]) -> Option<Expression> {
        let mut fields = self.direct.to_vec();
        fields.retain(|field| shapes.contains(&field.shape));
        self.rng.choice(fields).map(path)
    }

    /// A literal that the field can hold, since one that its options lack is refused.
    fn spelling(&mut self, field: &Spec) -> String {
        let value = Values { rng: self.rng, author: Author::Form }.sound(field);
        match value.as_str() {
            Some(digits) if field.shape == Shape::Decimal => digits.to_string(),
            Some(text) => format!("'{text}'"),
            None => value.to_string(),
        }
    }
}

fn path(field: &Spec) -> Expression {
    Expression::Path(field.pattern.clone())
}

fn literal(source: impl ToString) -> Expression {
    Expression::Literal(source.to_string())
}

fn infix(left: Expression, operator: &'static str, right: Expression) -> Expression {
    Expression::Infix(operator, vec![left, right])
}

fn call<const N: usize>(function: &'static str, arguments: [Expression; N]) -> Expression {
    Expression::Call(function, arguments.into())
}

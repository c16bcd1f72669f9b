//! An expression as a tree, which prints as its source and can be shrunk.

use std::fmt;

use super::description::Pattern;

#[derive(Clone)]
pub(super) enum Expression {
    Path(Pattern),
    /// As it is written.
    Literal(String),
    /// An operator between its operands.
    Infix(&'static str, Vec<Expression>),
    /// A function, or an operator that stands before its operand.
    Call(&'static str, Vec<Expression>),
}

impl Expression {
    pub(super) fn inputs(&self) -> Vec<&Pattern> {
        match self {
            Self::Path(path) => vec![path],
            Self::Literal(_) => Vec::new(),
            Self::Infix(_, parts) | Self::Call(_, parts) => parts.iter().flat_map(Self::inputs).collect(),
        }
    }

    /// Each has one node replaced by a part of it. The form refuses those whose types no longer fit.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let (Self::Infix(_, parts) | Self::Call(_, parts)) = self else { return Vec::new() };
        let mut simpler = parts.clone();
        for (position, part) in parts.iter().enumerate() {
            for simpler_part in part.simpler() {
                let mut changed = self.clone();
                if let Self::Infix(_, parts) | Self::Call(_, parts) = &mut changed {
                    parts[position] = simpler_part;
                }
                simpler.push(changed);
            }
        }
        simpler
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |parts: &[Self]| parts.iter().map(Self::to_string).collect::<Vec<_>>();
        match self {
            Self::Path(text) | Self::Literal(text) => f.write_str(text),
            Self::Infix(operator, parts) => write!(f, "({})", written(parts).join(&format!(" {operator} "))),
            Self::Call(operator @ ("not" | "-"), parts) => write!(f, "({operator} {})", parts[0]),
            Self::Call(function, parts) => write!(f, "{function}({})", written(parts).join(", ")),
        }
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}

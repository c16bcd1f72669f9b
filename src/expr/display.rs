//! Writing a rule for people, as `explain` and refusals show it: `is(age, at_least(18))`, or `age >= 18`.

use std::fmt;

use super::{Expr, Op};

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let args = self.args();
        match self.op() {
            Op::Source(text) | Op::Path(text) => text.fmt(f),
            Op::Builtin(builtin) => builtin.fmt(f),
            Op::Custom(function) | Op::Slow(function) | Op::LookUp(function) | Op::SlowLookUp(function) => {
                function.name.fmt(f)
            }
            Op::Message(_) | Op::Param(..) | Op::Assert | Op::ReportOn => args[0].fmt(f),
            Op::And if args.len() == 1 => args[0].fmt(f),
            Op::And => write!(f, "and({})", listed(args)),
            Op::All => write!(f, "all({})", listed(args)),
            Op::Or if args.iter().any(is_binding) => write!(f, "any({})", listed(args)),
            Op::Or => write!(f, "or({})", listed(args)),
            Op::Not => write!(f, "not({})", args[0]),
            Op::Warning => write!(f, "warning({})", args[0]),
            Op::Typed(kind) => write!(f, "{}({})", kind.name(), listed(args)),
            Op::Matching(pattern, _) => write!(f, "matches({pattern}, {})", args[0]),
            Op::Bind if args.len() == 2 => write!(f, "is({}, {})", args[1], args[0]),
            Op::Bind => write!(f, "are([{}], {})", listed(&args[1..]), args[0]),
            Op::UniqueAmongRows(_) => f.write_str("unique"),
            Op::Sum => f.write_str("sum"),
            Op::Product => f.write_str("product"),
            Op::Count => f.write_str("count"),
            Op::Refused(_) => f.write_str("refused"),
            Op::Literal(value) => value.fmt(f),
            // The rest stand inside a `Source`, which has the text, or are made by compiling.
            _ => f.write_str("…"),
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn is_binding(expr: &Expr) -> bool {
    expr.ops().any(|op| matches!(op, Op::Bind | Op::Assert))
}

fn listed(args: &[Expr]) -> String {
    args.iter().map(Expr::to_string).collect::<Vec<_>>().join(", ")
}

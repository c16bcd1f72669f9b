//! The types of operators and of lists.

use super::{Checked, Checker, Checking, Type, are_alike, rebuilt, spelt_moment};
use crate::expr::{Expr, Mistake, Op, Operator, Relation};
use crate::plan::{Extent, Input};
use crate::value::{Family, Kind, MomentKind, Value};

impl Checker<'_> {
    pub(super) fn comparison(&self, expr: &Expr, relation: Relation, args: &mut [Checked]) -> Checking<Type> {
        match (relation, args) {
            (Relation::In | Relation::NotIn, [item, list]) => self.membership(item, list)?,
            (Relation::Order(_), args) => drop(self.unify_ordered(args)?),
            (_, args) => {
                debug_assert!(args.len() == 2, "`{expr}` has two sides");
                self.unify(args)?;
                for (field, literal) in [(0, 1), (1, 0)] {
                    args[literal].expr = self.as_set(args[field].input(), &args[literal].expr)?;
                    self.require_option(args[field].input(), &args[literal].expr)?;
                }
            }
        }
        Ok(Type::of(Kind::Boolean))
    }

    fn membership(&self, item: &mut Checked, list: &mut Checked) -> Checking<()> {
        self.require(list, "a list (for part of a text, use `contains`)", |family| family == Family::List)?;
        if matches!(list.expr.op(), Op::List) {
            let mut candidates = Vec::new();
            for candidate in list.expr.args() {
                let mut candidate = Checked { expr: candidate.clone(), result: Type::of(list.result.item) };
                self.make_comparable(item, &mut candidate)?;
                self.require_option(item.input(), &candidate.expr)?;
                candidates.push(candidate.expr);
            }
            list.expr = list.expr.with_args(candidates);
            return Ok(());
        }
        self.make_comparable(item, &mut Checked { expr: list.expr.clone(), result: Type::of(list.result.item) })?;
        // A set has its options itself, and a list in its rows.
        let row = list.input().map(|list| self.compiler.plan[list.field].item().unwrap_or(list.field));
        self.require_option(row.map(|row| Input::new(row, Extent::Whole)).as_ref(), &item.expr)
    }

    /// A list of literals as the set that it is compared with would hold them. Anything else stays as it is.
    fn as_set(&self, set: Option<&Input>, list: &Expr) -> Checking<Expr> {
        let picks: Option<Vec<Value>> = list.args().iter().map(|pick| pick.as_literal().cloned()).collect();
        let Some((set, picks)) = set.zip(picks).filter(|_| matches!(list.op(), Op::List)) else {
            return Ok(list.clone());
        };
        for pick in list.args() {
            self.require_option(Some(set), pick)?;
        }
        Ok(list.with_args(self.compiler.plan[set.field].in_order_of_options(picks).into_iter().map(Expr::literal)))
    }

    /// Refuses a literal that the field can never have.
    fn require_option(&self, field: Option<&Input>, literal: &Expr) -> Checking<()> {
        let both = field.zip(literal.as_literal());
        match both.and_then(|(field, value)| self.compiler.plan.missing_option(field, value)) {
            Some(cause) => Err(Mistake::of(literal, cause)),
            None => Ok(()),
        }
    }

    fn make_comparable(&self, a: &mut Checked, b: &mut Checked) -> Checking<()> {
        match (a.result.kind.family(), b.result.kind.family()) {
            (Family::Moment(_), Family::Text) => return self.read_as_moment(b, a.result.kind),
            (Family::Text, Family::Moment(_)) => return self.read_as_moment(a, b.result.kind),
            (Family::List, Family::List) if are_alike(a.result.item, b.result.item) => return Ok(()),
            (Family::List, Family::List) => {}
            _ if are_alike(a.result.kind, b.result.kind) => return Ok(()),
            _ => {}
        }
        Err(Mistake::of(&b.expr, format!("{} cannot be compared with {}", self.described(a), self.described(b))))
    }

    /// The one type of values that stand in for each other.
    pub(super) fn unify(&self, args: &mut [Checked]) -> Checking<Type> {
        let moment = args.iter().position(|arg| arg.result.kind.moment().is_some());
        let Some(leader) = moment.or(args.iter().position(|arg| !arg.result.kind.is_untyped())) else {
            return Ok(Type::of(Kind::Any));
        };
        let mut leader = Checked { expr: args[leader].expr.clone(), result: args[leader].result };
        for arg in args.iter_mut() {
            self.make_comparable(&mut leader, arg)?;
        }
        // `''` is no value, which goes with every type.
        let is_open = args.iter().any(|arg| arg.result.kind.is_untyped() && arg.expr.as_literal().is_none());
        Ok(if is_open { Type::of(Kind::Any) } else { leader.result })
    }

    pub(super) fn unify_ordered(&self, args: &mut [Checked]) -> Checking<Type> {
        self.unify(args)?;
        for arg in args.iter_mut() {
            if let Some(kind) = spelt_moment(arg) {
                self.read_as_moment(arg, kind)?;
            }
        }
        let result = self.unify(args)?;
        for arg in args {
            self.require_ordered(arg)?;
        }
        Ok(result)
    }

    pub(super) fn require_ordered(&self, arg: &Checked) -> Checking<()> {
        self.require(arg, "a number, a date or a time", |family| matches!(family, Family::Number | Family::Moment(_)))
    }

    pub(super) fn list(&self, items: &mut [Checked]) -> Checking<Type> {
        for item in items.iter() {
            self.require_scalar(item)?;
        }
        Ok(Type { item: self.unify(items)?.kind, ..Type::of(Kind::List) })
    }

    pub(super) fn arithmetic(&self, expr: &Expr, operators: &[Operator]) -> Checking {
        let mut args = vec![self.check(&expr.args()[0])?];
        let is_period = |operand: &Expr| matches!(operand.op(), Op::Call(function) if function.is_period());
        if !expr.args().iter().any(is_period) {
            for operand in &expr.args()[1..] {
                args.push(self.check(operand)?);
            }
            for arg in &args {
                self.require_operand(arg)?;
            }
            let is_inexact = operators.contains(&Operator::Divide);
            return Ok(rebuilt(expr, args, Type { is_inexact, ..Type::of(Kind::Decimal) }));
        }
        self.require_day(&mut args[0])?;
        for (operator, operand) in operators.iter().zip(&expr.args()[1..]) {
            if !is_period(operand) || !matches!(operator, Operator::Add | Operator::Subtract) {
                return Err(Mistake::of(operand, "a date takes only `+` or `-` with `days`, `months` or `years`"));
            }
            let count = self.check(&operand.args()[0])?;
            self.require_number(&count)?;
            if count.expr.as_literal().and_then(Value::as_number).is_some_and(|count| !count.is_whole()) {
                return Err(Mistake::of(&count.expr, "a period must be a whole number"));
            }
            args.push(rebuilt(operand, vec![count], Type::of(Kind::Integer)));
        }
        let result = Type::of(args[0].result.kind);
        Ok(rebuilt(expr, args, result))
    }

    fn require_operand(&self, arg: &Checked) -> Checking<()> {
        let wanted = match arg.result.kind.family() {
            Family::Text => "a number (to join text, use `concat`)",
            Family::Moment(_) => "a number (for dates, use `+ days(n)` or `days_between`)",
            _ => "a number",
        };
        self.require(arg, wanted, |family| family == Family::Number)
    }

    /// A date or an instant, or text to be read as one.
    pub(super) fn require_day(&self, arg: &mut Checked) -> Checking<()> {
        if arg.result.kind.is_text() {
            self.read_as_moment(arg, spelt_moment(arg).unwrap_or(Kind::Date))?;
        }
        self.require(arg, "a date", |family| matches!(family, Family::Moment(MomentKind::Date | MomentKind::DateTime)))
    }
}

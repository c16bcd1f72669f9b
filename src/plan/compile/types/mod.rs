//! Checking the types of an expression, as its paths become fields.

mod calls;
mod operators;

use super::{Built, Compiler};
use crate::expr::{Expr, Mistake, Op};
use crate::plan::{FieldId, FieldPlan, Input, Is};
use crate::value::{Family, Kind, Moment, Path, Value};

#[derive(Clone, Copy)]
pub(super) struct Type {
    /// `Any` where only the value can tell. A mismatch is then no value.
    kind: Kind,
    /// Of a list's items.
    item: Kind,
    /// Whether the value may be a password, or be made of one.
    is_secret: bool,
    /// Whether it comes of a quotient or a float.
    pub(super) is_inexact: bool,
}

/// An expression with its paths resolved, and the type of its result.
pub(super) struct Checked {
    pub(super) expr: Expr,
    pub(super) result: Type,
}

type Checking<T = Checked> = Result<T, Mistake>;

struct Checker<'a> {
    compiler: &'a Compiler<'a>,
    source: &'a str,
}

impl Compiler<'_> {
    /// Checks an [`Op::Source`].
    pub(super) fn check_types(&self, source: &Expr, place: &Path) -> Built<Checked> {
        let text = source.to_string();
        let body = Checker { compiler: self, source: &text }.check(&source.args()[0]);
        let body = body.map_err(|mistake| mistake.refusal(&text, place))?;
        Ok(Checked { expr: source.with_args([body.expr]), result: body.result })
    }

    pub(super) fn require_test(&self, source: &Checked, place: &Path) -> Built {
        self.with_body(source, place, |checker, body| checker.require_test(body))
    }

    /// Refuses an expression whose result the field cannot hold, or must not.
    pub(super) fn require_fit(&self, source: &Checked, field: FieldId, place: &Path) -> Built {
        let field = &self.plan[field];
        self.with_body(source, place, |checker, body| {
            checker.require_no_password(body)?;
            let is_read_as_moment = body.result.kind.is_text() && field.kind.moment().is_some();
            if is_read_as_moment {
                return checker.read_as_moment(&mut Checked { expr: body.expr.clone(), ..*body }, field.kind);
            }
            if are_alike(body.result.kind, field.kind) {
                return Ok(());
            }
            let cause = format!("{} does not fit a field of type {}", checker.described(body), field.kind.name());
            Err(Mistake::of(&body.expr, cause))
        })
    }

    /// Refuses an expression whose result a text cannot show, or must not.
    pub(super) fn require_quotable(&self, source: &Checked, place: &Path) -> Built {
        self.with_body(source, place, |checker, body| {
            checker.require_no_password(body)?;
            let has_scalars = !body.result.item.is_container() && body.result.item != Kind::File;
            if body.result.kind == Kind::List && has_scalars { Ok(()) } else { checker.require_scalar(body) }
        })
    }

    fn with_body(
        &self,
        source: &Checked,
        place: &Path,
        require: impl FnOnce(&Checker<'_>, &Checked) -> Checking<()>,
    ) -> Built {
        let text = source.expr.to_string();
        let body = Checked { expr: source.expr.args()[0].clone(), result: source.result };
        require(&Checker { compiler: self, source: &text }, &body).map_err(|mistake| mistake.refusal(&text, place))
    }
}

impl Checker<'_> {
    fn check(&self, expr: &Expr) -> Checking {
        match expr.op() {
            Op::Refused(cause) => Err(Mistake::of(expr, cause)),
            Op::Literal(value) => Ok(Checked { expr: expr.clone(), result: Type::of(kind_of_literal(value)) }),
            Op::Path(path) => self.path(expr, path),
            Op::Arithmetic(operators) => self.arithmetic(expr, operators),
            _ => {
                let mut args = expr.args().iter().map(|arg| self.check(arg)).collect::<Checking<Vec<_>>>()?;
                let result = self.result(expr, &mut args)?;
                Ok(rebuilt(expr, args, result))
            }
        }
    }

    /// The type of a node whose arguments are checked. It may read one of them as a date, or narrow what it reads.
    fn result(&self, expr: &Expr, args: &mut [Checked]) -> Checking<Type> {
        match expr.op() {
            Op::Compare(relation) => self.comparison(expr, *relation, args),
            Op::Fallback => self.unify(args),
            Op::List => self.list(args),
            Op::Call(function) => self.call(expr, *function, args),
            Op::OverRows(function) => self.row_function(*function, &args[0]),
            Op::Matches(_) => self.require_text(&args[0]).map(|()| Type::of(Kind::Boolean)),
            _ => {
                debug_assert!(matches!(expr.op(), Op::And | Op::Or | Op::Not), "the parser makes no other node");
                for arg in args {
                    self.require_test(arg)?;
                }
                Ok(Type::of(Kind::Boolean))
            }
        }
    }

    fn path(&self, expr: &Expr, path: &str) -> Checking {
        let plan = &self.compiler.plan;
        let input = self.compiler.resolve(path, &Path::root());
        let input = input.map_err(|fault| Mistake::of(expr, self.advice(path).unwrap_or(fault.cause().into())))?;
        let field = &plan[input.field];
        let (kind, item) = match input.within.as_str() {
            "" if field.is(Is::MULTIPLE) => (Kind::List, field.kind_of_one()),
            "" if field.is(Is::FILE) => (Kind::Object, Kind::Any),
            "" => (field.kind, field.item().map_or(Kind::Any, |item| plan[item].kind)),
            "size" if field.is(Is::FILE) => (Kind::Integer, Kind::Any),
            _ if field.is(Is::FILE) => (Kind::String, Kind::Any),
            _ => (Kind::Any, Kind::Any),
        };
        let result = Type {
            kind,
            item,
            is_secret: field.is(Is::SECRET),
            is_inexact: field.is(Is::INEXACT) || kind == Kind::Number || kind.is_untyped(),
        };
        Ok(Checked { expr: Expr::at(expr.span(), Op::Field(input), []), result })
    }

    /// What was probably meant by a path that names no field, where the nearest name would not tell.
    fn advice(&self, path: &str) -> Option<String> {
        if path == "null" {
            return Some("there is no `null`; test for a value with `filled(x)`".into());
        }
        // `first-name` reads as a subtraction.
        let is_cut_at_hyphen = |field: &&FieldPlan| {
            field.path.as_str().strip_prefix(path).is_some_and(|rest| rest.starts_with('-'))
                && self.source.contains(field.key.as_str())
        };
        let key = &self.compiler.plan.fields.iter().find(is_cut_at_hyphen)?.key;
        Some(format!("`{path}` is not a declared field; put backticks around the key `{key}`"))
    }

    fn require(&self, arg: &Checked, wanted: &str, fits: impl Fn(Family) -> bool) -> Checking<()> {
        if arg.result.kind.is_untyped() || fits(arg.result.kind.family()) {
            return Ok(());
        }
        Err(Mistake::of(&arg.expr, format!("expected {wanted}, found {}", self.described(arg))))
    }

    fn require_no_password(&self, body: &Checked) -> Checking<()> {
        if !body.result.is_secret {
            return Ok(());
        }
        let is_secret =
            |node: &&Expr| node.as_input().is_some_and(|input| self.compiler.plan[input.field].is(Is::SECRET));
        let password = body.expr.nodes().find(is_secret).unwrap_or(&body.expr);
        let cause = format!("{} holds a password, which no expression may copy into a value", self.quoted(password));
        Err(Mistake::of(password, cause))
    }

    fn require_test(&self, arg: &Checked) -> Checking<()> {
        self.require(arg, "a test, such as a comparison or `filled(x)`", |family| family == Family::Boolean)
    }

    fn require_number(&self, arg: &Checked) -> Checking<()> {
        self.require(arg, "a number", |family| family == Family::Number)
    }

    fn require_text(&self, arg: &Checked) -> Checking<()> {
        self.require(arg, "text", |family| family == Family::Text)
    }

    fn require_scalar(&self, arg: &Checked) -> Checking<()> {
        self.require(arg, "one value", |family| !matches!(family, Family::Object | Family::List | Family::Map))
    }

    /// Text that is written out is read now, so that a mistake in it is refused. Other text is read as it comes.
    fn read_as_moment(&self, text: &mut Checked, kind: Kind) -> Checking<()> {
        if let Some(written) = text.expr.as_literal() {
            let cause = || format!("{} is not a {} in ISO 8601", self.quoted(&text.expr), kind.name());
            let moment = kind.read(written).ok_or_else(|| Mistake::of(&text.expr, cause()))?;
            text.expr = Expr::at(text.expr.span(), Op::Literal(moment), []);
        }
        text.result.kind = kind;
        Ok(())
    }

    fn quoted(&self, expr: &Expr) -> String {
        format!("`{:.60}`", &self.source[expr.span().range()])
    }

    fn described(&self, arg: &Checked) -> String {
        format!("{} (of type {})", self.quoted(&arg.expr), arg.result.kind.name())
    }
}

impl Type {
    fn of(kind: Kind) -> Self {
        Self { kind, item: Kind::Any, is_secret: false, is_inexact: false }
    }

    /// The kind of a computed field that declares none.
    pub(super) fn kind_of_field(self) -> Kind {
        match self.kind.family() {
            Family::Number => Kind::Decimal,
            Family::Text if self.kind == Kind::Text => Kind::Text,
            Family::Text => Kind::String,
            Family::Boolean | Family::Moment(_) => self.kind,
            Family::Untyped | Family::Object | Family::List | Family::Map | Family::Valueless => Kind::Any,
        }
    }
}

impl Checked {
    fn input(&self) -> Option<&Input> {
        self.expr.as_input()
    }
}

/// The node with its checked arguments. Its result takes on their secrecy, unless it only tells something of them.
fn rebuilt(expr: &Expr, args: Vec<Checked>, mut result: Type) -> Checked {
    use crate::expr::Function::{Length, Position};

    let only_tells = result.kind == Kind::Boolean || matches!(expr.op(), Op::Call(Length | Position));
    result.is_secret = !only_tells && args.iter().any(|arg| arg.result.is_secret);
    result.is_inexact |= args.iter().any(|arg| arg.result.is_inexact);
    Checked { expr: expr.with_args(args.into_iter().map(|arg| arg.expr)), result }
}

/// Whether values of the two kinds can be equal.
fn are_alike(a: Kind, b: Kind) -> bool {
    a.is_untyped() || b.is_untyped() || a.family() == b.family()
}

fn kind_of_literal(value: &Value) -> Kind {
    match value {
        Value::Bool(_) => Kind::Boolean,
        Value::Number(number) if number.is_decimal() => Kind::Decimal,
        Value::Number(_) => Kind::Integer,
        Value::Text(_) => Kind::String,
        _ => Kind::Any,
    }
}

/// The kind of moment that a literal text spells, if it spells one.
fn spelt_moment(arg: &Checked) -> Option<Kind> {
    let moment = Moment::parse(arg.expr.as_literal()?.as_str()?)?;
    [Kind::Date, Kind::Time, Kind::DateTime].into_iter().find(|kind| kind.moment() == Some(moment.kind()))
}

//! What each function takes, and what it gives.

use super::{Checked, Checker, Checking, Type};
use crate::expr::{Expr, Function, Mistake, Op, RowFunction};
use crate::plan::{Extent, FieldPlan, Input, Is};
use crate::value::{Family, Kind};

impl Checker<'_> {
    pub(super) fn call(&self, call: &Expr, function: Function, args: &mut [Checked]) -> Checking<Type> {
        let kind = match function {
            Function::Filled => {
                self.read_only_the_length(&mut args[0]);
                Kind::Boolean
            }
            Function::If => {
                self.require_test(&args[0])?;
                return self.unify(&mut args[1..]);
            }

            Function::Round | Function::Floor | Function::Ceil | Function::Abs => {
                for arg in args.iter() {
                    self.require_number(arg)?;
                }
                if let Some(places) = args.get(1) {
                    require_places(&places.expr)?;
                }
                Kind::Decimal
            }
            Function::Min | Function::Max => return self.unify_ordered(args),

            Function::Length => {
                self.require(&args[0], "text or a list", |family| {
                    matches!(family, Family::Text | Family::List | Family::Map)
                })?;
                self.read_only_the_length(&mut args[0]);
                Kind::Integer
            }
            Function::Concat => {
                for arg in args.iter() {
                    self.require_scalar(arg)?;
                }
                Kind::String
            }
            Function::Join => {
                let has_scalars = !args[0].result.item.is_container();
                self.require(&args[0], "a list of single values", |family| family == Family::List && has_scalars)?;
                self.require_text(&args[1])?;
                Kind::String
            }
            Function::Lower | Function::Upper => self.require_text(&args[0]).map(|()| Kind::String)?,
            Function::Contains => {
                self.require(&args[0], "text (for an item of a list, use `in`)", |family| family == Family::Text)?;
                self.require_text(&args[1])?;
                Kind::Boolean
            }
            Function::Label => {
                self.require_field(&args[0], "a field with options", |field| field.is(Is::WITH_OPTIONS))?;
                if args[0].result.kind == Kind::List {
                    return Ok(Type { item: Kind::String, ..Type::of(Kind::List) });
                }
                Kind::String
            }

            Function::Today => Kind::Date,
            Function::Now => Kind::DateTime,
            Function::Days | Function::Months | Function::Years => {
                let name = function.name();
                return Err(Mistake::of(call, format!("`{name}` only moves a date, as in `start + {name}(1)`")));
            }
            Function::DaysBetween | Function::YearsBetween => {
                for arg in args {
                    self.require_day(arg)?;
                }
                Kind::Integer
            }

            Function::Position => {
                let is_row =
                    |field: &FieldPlan| field.parent.is_some_and(|list| self.compiler.plan[list].kind == Kind::List);
                self.require_field(&args[0], "a row of a list, such as `lines.+`", is_row)?;
                narrow(&mut args[0], Extent::Visibility);
                Kind::Integer
            }
        };
        Ok(Type::of(kind))
    }

    pub(super) fn row_function(&self, function: RowFunction, body: &Checked) -> Checking<Type> {
        if body.result.kind == Kind::List
            && let Some(list) = body.input().filter(|list| !self.compiler.plan[list.field].is(Is::MULTIPLE))
        {
            let (name, path) = (function.name(), &self.compiler.plan[list.field].path);
            let cause =
                format!("`{name}` takes a path into the rows, such as `{path}.+`; `length` counts a list's rows");
            return Err(Mistake::of(&body.expr, cause));
        }
        match function {
            RowFunction::Sum => self.require_number(body).map(|()| Type::of(Kind::Decimal)),
            RowFunction::Min | RowFunction::Max => self.require_ordered(body).map(|()| Type::of(body.result.kind)),
            RowFunction::Count => self.require_test(body).map(|()| Type::of(Kind::Integer)),
            RowFunction::Any | RowFunction::All => self.require_test(body).map(|()| Type::of(Kind::Boolean)),
        }
    }

    /// So that an edit inside a row does not run the rule.
    fn read_only_the_length(&self, arg: &mut Checked) {
        if arg.input().is_some_and(|input| self.compiler.plan[input.field].kind == Kind::List) {
            narrow(arg, Extent::Length);
        }
    }

    fn require_field(&self, arg: &Checked, wanted: &str, fits: impl Fn(&FieldPlan) -> bool) -> Checking<()> {
        if arg.input().is_some_and(|input| input.within.is_root() && fits(&self.compiler.plan[input.field])) {
            return Ok(());
        }
        Err(Mistake::of(&arg.expr, format!("expected {wanted}, found {}", self.quoted(&arg.expr))))
    }
}

fn require_places(places: &Expr) -> Checking<()> {
    let Some(written) = places.as_literal().and_then(|places| places.as_number()) else { return Ok(()) };
    match written.as_i64() {
        Some(0..=28) => Ok(()),
        _ => Err(Mistake::of(places, format!("`round` keeps from 0 to 28 places, not {written}"))),
    }
}

fn narrow(arg: &mut Checked, extent: Extent) {
    if let Some(input) = arg.input() {
        arg.expr = Expr::at(arg.expr.span(), Op::Field(Input { extent, ..input.clone() }), []);
    }
}

//! Computed fields, and the functions of other fields that options and texts take too.

use super::totals::{Scope, direct_nodes};
use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Aggregate, Expr, Function, Mistake, Op, RowFunction};
use crate::plan::{Extent, FieldId, Input, Is, Logic, Reading, Role, RuleId};
use crate::value::{Kind, Path};

impl Compiler<'_> {
    pub(super) fn compile_compute(&mut self, field: FieldId) -> Built {
        let Some(declared) = self.plan[field].details.spec.compute.clone() else { return Ok(()) };
        let place = self.plan[field].details.place.key("compute");
        let scope =
            Scope { home: field, own_rows: vec![self.plan[field].template], reading: Reading::Function, place: &place };
        let compiled = match declared.op() {
            Op::Source(_) => self.compile_expression(field, &declared, &scope)?,
            Op::Sum | Op::Product | Op::Count => self.compile_arithmetic(field, &declared, &scope)?,
            _ => self.compile_lookup(field, &declared, &place)?,
        };
        let rule = self.add_function(field, Role::Compute(field), &declared, compiled, &place);
        if declared.is_slow() {
            // An inactive field makes no call.
            self.add_reader(field, rule, Extent::Visibility);
        }
        self.plan[field].details.compute_rule = Some(rule);
        Ok(())
    }

    pub(super) fn add_function(
        &mut self,
        field: FieldId,
        role: Role,
        declared: &Expr,
        compiled: Expr,
        place: &Path,
    ) -> RuleId {
        let logic =
            Logic { description: declared.to_string().into(), ..Logic::new(compiled, Reading::Function, place) };
        self.add_rule(self.plan[field].template, role, logic, field)
    }

    fn compile_expression(&mut self, field: FieldId, source: &Expr, scope: &Scope<'_>) -> Built<Expr> {
        let checked = self.check_types(source, scope.place)?;
        self.require_fit(&checked, field, scope.place)?;
        self.lower_value(&checked.expr, scope)
    }

    /// Lowers an expression that gives one value in the scope's own row.
    pub(super) fn lower_value(&mut self, source: &Expr, scope: &Scope<'_>) -> Built<Expr> {
        let is_in_reach = |input: &&Input| scope.own_rows.iter().any(|own| self.plan.reaches(*own, input.field));
        for node in direct_nodes(source) {
            if let Some(input) = node.as_input().filter(|input| !is_in_reach(input)) {
                let path = &self.plan[input.field].path;
                let cause =
                    format!("`{path}` stands in rows that are not this field's; use a row function such as `sum`");
                return Err(Mistake::of(node, cause).refusal(&source.to_string(), scope.place));
            }
        }
        self.lower(source, scope)
    }

    pub(super) fn compile_lookup(&mut self, field: FieldId, lookup: &Expr, place: &Path) -> Built<Expr> {
        if let Some(cause) = self.functions.misfit_of_lookup(lookup) {
            return Err(BuildError::new(place, cause));
        }
        if let Some(cause) = self.functions.calls_of(lookup).find_map(|call| call.shortfall(lookup.args().len())) {
            return Err(BuildError::new(place, cause));
        }
        let inputs = self.function_inputs(field, lookup, place)?;
        if !inputs.is_empty() && !self.plan[field].has_search() {
            self.warn_of_arity(lookup, &inputs, place);
        }
        Ok(lookup.with_args(inputs.into_iter().map(|input| Op::Field(input).into())))
    }

    fn compile_arithmetic(&mut self, field: FieldId, declared: &Expr, scope: &Scope<'_>) -> Built<Expr> {
        let inputs = self.function_inputs(field, declared, scope.place)?;
        let is_count = matches!(declared.op(), Op::Count);
        let operands = inputs.iter().filter(|input| !is_count && input.within.is_root()).map(|input| input.field);
        for other in operands.chain([field]).map(|field| &self.plan[field]) {
            if !other.kind.is_number() && !other.kind.is_untyped() || other.is(Is::MULTIPLE | Is::FILE) {
                let kind = if other.is(Is::MULTIPLE) { Kind::List } else { other.kind };
                let cause = format!("`{declared}` works on numbers, and `{}` is of type {}", other.path, kind.name());
                return Err(BuildError::new(scope.place, cause));
            }
        }
        if inputs.is_empty() {
            return Err(BuildError::new(scope.place, format!("`{declared}` needs a path")));
        }
        if matches!(declared.op(), Op::Product) {
            return Ok(declared.with_args(inputs.into_iter().map(|input| Op::Field(input).into())));
        }
        let mut terms = Vec::new();
        for input in inputs {
            let rows = Some(self.plan[input.field].template).filter(|_| input.ranges);
            let in_one_row = Input { ranges: false, ..input };
            let term = if is_count { self.size_of(in_one_row) } else { Op::Field(in_one_row).into() };
            terms.push(match rows {
                Some(rows) => self.add_total(Aggregate::Of(RowFunction::Sum), term, rows, scope).into(),
                None => term,
            });
        }
        Ok(Expr::new(Op::Sum, terms))
    }

    fn size_of(&self, input: Input) -> Expr {
        match self.plan[input.field].kind {
            Kind::List => Expr::new(Op::Size, [Op::Field(Input { extent: Extent::Length, ..input }).into()]),
            // Its members are no entries: it counts as one.
            Kind::Object | Kind::File => {
                let is_filled = Expr::new(Op::Call(Function::Filled), [Op::Field(input).into()]);
                Expr::new(Op::Call(Function::If), [is_filled, Expr::literal(1), Expr::literal(0)])
            }
            _ => Expr::new(Op::Size, [Op::Field(input).into()]),
        }
    }

    fn function_inputs(&self, field: FieldId, function: &Expr, place: &Path) -> Built<Vec<Input>> {
        let mut inputs = Vec::new();
        for path in function.args().iter().filter_map(Expr::as_path) {
            let input = self.resolve(path, place)?;
            // Counting rows tells nothing of what is in them.
            let is_counted = matches!(function.op(), Op::Count) && self.plan[input.field].kind == Kind::List;
            if self.plan[input.field].is(Is::SECRET) && !is_counted {
                return Err(BuildError::new(
                    place,
                    format!("`{path}` holds a password, which only predicates may read"),
                ));
            }
            inputs.push(Input { ranges: !self.plan.reaches(self.plan[field].template, input.field), ..input });
        }
        Ok(inputs)
    }
}

//! Lowering what ranges over rows to running totals: row functions, `sum` and `count`, and `unique` on a column.
//! Each becomes a *term*, a rule in every row, and a total in the frame around those rows.

use super::{Built, Compiler};
use crate::expr::{Aggregate, Builtin, Expr, Mistake, Op, RowFunction};
use crate::plan::{Extent, FieldId, Input, Logic, Reading, Role, TemplateId, TotalId, TotalPlan};
use crate::value::Path;

/// The rule that an expression is lowered for.
pub(super) struct Scope<'a> {
    pub(super) home: FieldId,
    /// The rows that the rule stands in, or acts in. A `+` that names one of them does not range, unless it is the
    /// last of a row function's path.
    pub(super) own_rows: Vec<TemplateId>,
    pub(super) reading: Reading,
    pub(super) place: &'a Path,
}

/// The fields that an expression names outside its row functions.
pub(super) fn direct_inputs(expr: &Expr) -> Vec<FieldId> {
    direct_nodes(expr).into_iter().filter_map(Expr::as_input).map(|input| input.field).collect()
}

/// The nodes of an expression, down to its row functions and not into them.
pub(super) fn direct_nodes(expr: &Expr) -> Vec<&Expr> {
    let mut nodes = vec![expr];
    if !matches!(expr.op(), Op::OverRows(_)) {
        nodes.extend(expr.args().iter().flat_map(direct_nodes));
    }
    nodes
}

impl Compiler<'_> {
    pub(super) fn lower(&mut self, resolved: &Expr, scope: &Scope<'_>) -> Built<Expr> {
        let is_reported = resolved.ops().any(|op| matches!(op, Op::ReportOn));
        self.lower_binding(resolved, scope, if is_reported { Targets::Lists } else { Targets::Cells })
    }

    fn lower_binding(&mut self, binding: &Expr, scope: &Scope<'_>, targets: Targets) -> Built<Expr> {
        match (binding.op(), binding.args()) {
            (Op::Bind, [predicate, field]) => {
                let lowered = field.as_input().map(|input| self.lower_unique(predicate, input, scope));
                Ok(binding.with_args([lowered.unwrap_or(predicate.clone()), field.clone()]))
            }
            (Op::Bind, _) => Ok(binding.clone()),
            (Op::Assert, [test]) => {
                let mut args = vec![self.lower_binding(test, scope, targets)?];
                if scope.reading == Reading::Validator {
                    args.extend(self.targets_of_assert(&args[0], scope, targets));
                }
                Ok(binding.with_args(args))
            }
            (Op::Source(source), [body]) => {
                let body = self.lower_row_functions(body, scope).map_err(|fault| fault.refusal(source, scope.place))?;
                Ok(binding.with_args([body]))
            }
            _ => binding.try_map_args(|inner| self.lower_binding(inner, scope, targets)),
        }
    }

    fn lower_row_functions(&mut self, expr: &Expr, scope: &Scope<'_>) -> Result<Expr, Mistake> {
        let Op::OverRows(function) = expr.op() else {
            return expr.try_map_args(|arg| self.lower_row_functions(arg, scope));
        };
        let rows = self.rows_ranged_over(expr, *function)?;
        let inside = Scope { own_rows: vec![rows], home: self.home_of_term(rows, scope), ..*scope };
        let body = self.lower_row_functions(&expr.args()[0], &inside)?;
        Ok(Expr::at(expr.span(), self.add_total(Aggregate::Of(*function), body, rows, scope), []))
    }

    /// The deepest path decides. With none, the rows around those of a row function inside do.
    fn rows_ranged_over(&self, call: &Expr, function: RowFunction) -> Result<TemplateId, Mistake> {
        let nodes = direct_nodes(&call.args()[0]);
        let fields: Vec<FieldId> = nodes.iter().filter_map(|node| node.as_input()).map(|input| input.field).collect();
        let mut rows = self.innermost(&fields, &Path::root()).map_err(|fault| Mistake::of(call, fault.cause()))?;
        if rows == TemplateId::ROOT
            && let Some((inner, function)) = nodes.iter().find_map(|node| match node.op() {
                Op::OverRows(function) => Some((node, *function)),
                _ => None,
            })
        {
            rows = self.plan[self.plan[self.rows_ranged_over(inner, function)?].owner].template;
        }
        if rows == TemplateId::ROOT {
            let name = function.name();
            return Err(Mistake::of(call, format!("`{name}` ranges over rows, so it needs a path with `+`")));
        }
        Ok(rows)
    }

    /// The template whose frames keep the total: the innermost of the rule's own rows that is around `rows`.
    fn template_of_total(&self, rows: TemplateId, scope: &Scope<'_>) -> TemplateId {
        let around = self.plan[self.plan[rows].owner].template;
        let shared = scope.own_rows.iter().map(|own| self.common(around, *own));
        shared.max_by_key(|template| self.plan[*template].lineage.len()).unwrap_or_default()
    }

    /// The outermost list that a total ranges over.
    fn list_of_total(&self, rows: TemplateId, scope: &Scope<'_>) -> FieldId {
        let depth = self.plan[self.template_of_total(rows, scope)].lineage.len();
        self.plan[self.plan[rows].lineage[depth]].owner
    }

    /// A rule in one of the rows stands outside all the others.
    fn home_of_term(&self, rows: TemplateId, scope: &Scope<'_>) -> FieldId {
        let list = self.list_of_total(rows, scope);
        if self.plan.contains(list, scope.home) { list } else { scope.home }
    }

    /// An [`Op::Total`] of `body` in each of `rows`.
    pub(super) fn add_total(&mut self, aggregate: Aggregate, body: Expr, rows: TemplateId, scope: &Scope<'_>) -> Op {
        let id = TotalId(self.plan.totals.len() as u32);
        let template = self.template_of_total(rows, scope);
        let slot = self.plan[template].totals.len() as u32;
        self.plan[template].totals.push(id);
        let logic = Logic::new(body, scope.reading, scope.place);
        let term = self.add_rule(rows, Role::Term(id), logic, self.home_of_term(rows, scope));
        self.plan.totals.push(TotalPlan { template, slot, aggregate, term, readers: Vec::new() });
        Op::Total { id, list: Input::new(self.list_of_total(rows, scope), Extent::Length) }
    }

    /// On a column of a scalar type, `unique` compares each row with the others of its list.
    pub(super) fn lower_unique(&mut self, predicate: &Expr, input: &Input, scope: &Scope<'_>) -> Expr {
        let field = &self.plan[input.field];
        let rows = field.template;
        let is_column = rows != TemplateId::ROOT && !field.is_container() && !field.kind.is_untyped();
        if !is_column || !predicate.ops().any(|op| matches!(op, Op::Builtin(Builtin::Unique))) {
            return predicate.clone();
        }
        let own_list = Scope { own_rows: vec![rows], ..*scope };
        let column = Op::Field(input.clone()).into();
        let Op::Total { id, .. } = self.add_total(Aggregate::Repeats, column, rows, &own_list) else {
            return predicate.clone();
        };
        self.functions.rewrite(predicate, &mut |_, node| match (node.op(), node.args()) {
            (Op::Builtin(Builtin::Unique), _) => Op::UniqueAmongRows(id).into(),
            // A call sees only its own values, so this one is not put off.
            (Op::Slow(_), [debounced]) if debounced.ops().any(|op| matches!(op, Op::UniqueAmongRows(_))) => {
                debounced.clone()
            }
            _ => node,
        })
    }

    /// The fields that an assert reads, which get its issue. One that reads none reports on the form.
    fn targets_of_assert(&mut self, test: &Expr, scope: &Scope<'_>, wanted: Targets) -> Vec<Expr> {
        let mut fields = direct_inputs(test);
        let mut cells = Vec::new();
        for op in test.ops() {
            if let Op::Total { id, list } = op {
                self.list_cells(*id, list, &mut fields, &mut cells);
            }
        }
        let template = self.innermost(&fields, scope.place).unwrap_or_default();
        let mut targets: Vec<Expr> = Vec::new();
        // A cell that it also reads in its own row is reported there alone.
        for (cell, list) in cells.into_iter().filter(|(cell, _)| !fields.contains(cell)) {
            let rows = self.plan[cell].template;
            let is_around = |own: &TemplateId| self.plan.encloses(*own, self.plan[list.field].template);
            let can_echo = wanted == Targets::Cells && is_around(&template) && scope.own_rows.iter().all(is_around);
            let count = can_echo.then(|| {
                let is_active = Expr::new(Op::IsActive, [Op::Field(Input::new(cell, Extent::Visibility)).into()]);
                let from_list = Scope { home: list.field, own_rows: scope.own_rows.clone(), ..*scope };
                self.add_total(Aggregate::Of(RowFunction::Count), is_active, rows, &from_list).into()
            });
            targets.push(Expr::new(Op::EachRow { cell, list }, count));
        }
        if fields.is_empty() && targets.is_empty() {
            fields.push(FieldId::ROOT);
        }
        fields.sort_unstable();
        fields.dedup();
        targets.extend(fields.into_iter().map(|field| Op::Field(Input::new(field, Extent::Visibility)).into()));
        targets
    }

    /// Sorts what a total reads into `fields` around its rows and `cells` in them.
    fn list_cells(&self, total: TotalId, list: &Input, fields: &mut Vec<FieldId>, cells: &mut Vec<(FieldId, Input)>) {
        let term = &self.plan[self.plan[total].term].logic;
        for input in term.expr.nodes().filter_map(Expr::as_input) {
            if self.plan.reaches(self.plan[list.field].template, input.field) {
                fields.push(input.field);
            } else if self.plan.contains(list.field, input.field) && cells.iter().all(|(cell, _)| *cell != input.field)
            {
                cells.push((input.field, list.clone()));
            }
        }
        for inner in term.totals() {
            self.list_cells(inner, list, fields, cells);
        }
    }
}

/// Where an assert over rows puts its issue when it has no other field for it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Targets {
    Cells,
    /// It has a `report_on`, so this is a last resort.
    Lists,
}

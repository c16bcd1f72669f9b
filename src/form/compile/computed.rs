//! Computed fields and dependent options, which both take a function of other fields.

use super::{Built, Compiler};
use crate::BuildError;
use crate::form::plan::{Extent, FieldId, Formula, Input, Is, Role, RuleId, TotalId, TotalPlan};
use crate::predicate::{Lookup, Source};
use crate::shape::{Compute, Operation, Options};
use crate::value::{Kind, Path, Text};

impl Compiler {
    pub(super) fn compile_options(&mut self, field: FieldId) -> Built {
        let Some(Options::From(paths, lookup)) = self.plan[field].more.traits.options.clone() else { return Ok(()) };
        let inputs = self.function_inputs(field, &paths, Some(&lookup), &self.plan[field].more.place.key("options"))?;
        let (template, is_slow) = (self.plan[field].template, lookup.is_slow());
        let rule = self.add_rule(template, is_slow, Role::Options(field, Box::new((inputs.clone(), lookup))));
        inputs.iter().for_each(|input| self.add_function_reader(input, rule));
        self.add_reader(field, rule, Extent::Visibility);
        self.plan[field].more.options_rule = Some(rule);
        Ok(())
    }

    pub(super) fn compile_compute(&mut self, field: FieldId) -> Built {
        let Some(Compute { operation, from }) = self.plan[field].more.traits.compute.clone() else { return Ok(()) };
        let (template, place) = (self.plan[field].template, self.plan[field].more.place.key("compute"));
        let lookup = if let Operation::Lookup(lookup) = &operation { Some(lookup) } else { None };
        let is_slow = lookup.is_some_and(Lookup::is_slow);
        let mut inputs = self.function_inputs(field, &from, lookup, &place)?;
        self.verify_arithmetic(field, &operation, &inputs, &place)?;
        let counts = matches!(operation, Operation::Count);
        for input in inputs.iter_mut().filter(|input| counts && self.plan[input.field].kind == Kind::List) {
            input.extent = Extent::Length;
        }
        let is_running = counts || matches!(operation, Operation::Sum);
        let (terms, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|input| is_running && input.ranges);
        let first_total = self.plan.totals.len() as u32;
        let totals = (first_total..).take(terms.len()).map(TotalId).collect();
        let rule = self.add_rule(
            template,
            is_slow,
            Role::Compute(
                field,
                Box::new(Formula { operation, inputs: inputs.clone(), summed: terms.clone(), totals }),
            ),
        );
        inputs.iter().for_each(|input| self.add_function_reader(input, rule));
        terms.into_iter().for_each(|input| self.add_total(input, rule, counts));
        if is_slow {
            self.add_reader(field, rule, Extent::Visibility);
        }
        self.plan[field].more.compute_rule = Some(rule);
        Ok(())
    }

    /// Each row keeps its own term, so that an edit moves the total without visiting the other rows.
    fn add_total(&mut self, input: Input, reader: RuleId, counts: bool) {
        let (Input { field, extent, .. }, rows) = (input.clone(), self.plan[input.field].template);
        let (total, template) = (TotalId(self.plan.totals.len() as u32), self.common(rows, self.plan[reader].template));
        self.plan.totals.push(TotalPlan { template, slot: self.plan[template].totals, reader, counts });
        self.plan[template].totals += 1;
        let term = self.add_rule(rows, false, Role::Term(Box::new(Input { ranges: false, ..input }), total));
        self.add_reader(field, term, extent);
    }

    fn add_function_reader(&mut self, input: &Input, rule: RuleId) {
        self.add_reader(input.field, rule, input.extent);
        let lineage = self.plan[self.plan[input.field].template].lineage.clone();
        for rows in lineage {
            if !self.plan.encloses(rows, self.plan[rule].template) {
                self.add_reader(self.plan[rows].owner, rule, Extent::Order);
            }
        }
    }

    fn function_inputs(
        &self,
        field: FieldId,
        paths: &[Text],
        lookup: Option<&Lookup>,
        place: &Path,
    ) -> Built<Vec<Input>> {
        if let Some(cause) = lookup.and_then(Lookup::refusal) {
            return Err(BuildError::new(place, cause));
        }
        if let Some(Lookup(Source::Slow(call))) = lookup
            && let Some(cause) = call.shortfall(paths.len())
        {
            return Err(BuildError::new(place, cause));
        }
        let input = |path: &Text| {
            let input = self.resolve(path, place)?;
            if self.plan[input.field].is.contains(Is::SECRET) && !self.is_counted(field, &input) {
                return Err(BuildError::new(
                    place,
                    format!("`{path}` holds a password, which only predicates may read"),
                ));
            }
            Ok(Input {
                ranges: !self.plan.encloses(self.plan[input.field].template, self.plan[field].template),
                ..input
            })
        };
        paths.iter().map(input).collect()
    }

    /// Whether `field` only counts the rows of `input`, which tells nothing of what is in them.
    fn is_counted(&self, field: FieldId, input: &Input) -> bool {
        let counts = matches!(self.plan[field].more.traits.compute, Some(Compute { operation: Operation::Count, .. }));
        counts && self.plan[input.field].kind == Kind::List && self.plan[field].more.traits.options.is_none()
    }

    fn verify_arithmetic(&self, field: FieldId, operation: &Operation, inputs: &[Input], place: &Path) -> Built {
        let read = match operation {
            Operation::Lookup(_) => return Ok(()),
            Operation::Count => &[],
            Operation::Sum | Operation::Product => inputs,
        };
        let numbers = read.iter().filter(|input| input.within.is_root()).map(|input| input.field).chain([field]);
        match numbers
            .map(|field| &self.plan[field])
            .find(|field| !field.kind.is_number() && !matches!(field.kind, Kind::Any | Kind::OneOf))
        {
            Some(other) => Err(BuildError::new(
                place,
                format!(
                    "`{}` works on numbers, and `{}` is of type {}",
                    operation.name(),
                    other.path,
                    other.kind.name()
                ),
            )),
            None if inputs.is_empty() => Err(BuildError::new(place, format!("`{}` needs a path", operation.name()))),
            None => Ok(()),
        }
    }
}

//! Which rules read an answer of a later step. Submitting a step passes over those.

use super::Oracle;
use crate::description::{Formula, Options, Shape};

impl Oracle<'_> {
    /// With no step, the whole form is judged and nothing is later.
    pub(super) fn reads_later(&self, inputs: &[usize], step: Option<usize>) -> bool {
        let (form, Some(step)) = (self.values.form, step) else { return false };
        inputs.iter().flat_map(|input| *input..form.specs[*input].end).any(|field| match &form.specs[field] {
            spec if spec.compute.is_some() => self.is_computed_later(field, Some(step)),
            spec if spec.readonly || spec.shape == Shape::Object => false,
            _ => !form.steps[..=step].iter().flatten().any(|member| form.contains(*member, field)),
        })
    }

    /// Whether a later step gives the field its value or its options, or decides whether it may stay blank.
    pub(super) fn awaits_later(&self, node: usize, step: Option<usize>) -> bool {
        let (spec, model) = (self.values.spec(node), &self.values.nodes[node]);
        let has_later_options = matches!(&spec.options, Some(Options::From(from, _)) if self.reads_later(from, step));
        let may_be_required = spec.required_if.as_ref().is_some_and(|bound| self.reads_later(&bound.inputs(), step))
            && !spec.required
            && self.is_wanting(node);
        self.is_computed_later(model.spec, step) || (has_later_options || may_be_required) && !model.entry.is_mistyped()
    }

    fn is_computed_later(&self, field: usize, step: Option<usize>) -> bool {
        self.values.form.specs[field].compute.as_ref().is_some_and(|formula| match formula {
            Formula::Sum(inputs) | Formula::Product(inputs) | Formula::With(inputs, _) => {
                self.reads_later(inputs, step)
            }
            Formula::Count(input) => self.reads_later(&[*input], step),
        })
    }
}

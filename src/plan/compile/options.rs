//! Options that change: those of a lookup, those of a search, and fixed ones with conditions.

use super::{Built, Compiler};
use crate::BuildError;
use crate::expr::{Expr, Op};
use crate::plan::{Extent, FieldId, Is, Role};
use crate::spec::Options;
use crate::value::Path;

impl Compiler<'_> {
    pub(super) fn compile_options(&mut self, field: FieldId) -> Built {
        let place = self.plan[field].details.place.key("options");
        let conditions = std::mem::take(&mut self.plan[field].details.spec.option_conditions);
        let Some(lookup) = self.plan[field].details.spec.options.as_ref().and_then(Options::lookup).cloned() else {
            return self.compile_option_conditions(field, &conditions, &place);
        };
        if !conditions.is_empty() {
            return Err(BuildError::new(place, "only a fixed option can have a `visible_if`"));
        }
        let compiled = self.compile_lookup(field, &lookup, &place)?;
        let rule = self.add_function(field, Role::Options(field), &lookup, compiled, &place);
        if self.plan[field].has_search() {
            // It asks for the picks alone.
            self.add_reader(field, rule, Extent::Whole);
            self.plan[field].marks |= Is::READ_BEFORE_OPTIONS;
        } else {
            // An inactive field loads no options.
            self.add_reader(field, rule, Extent::Visibility);
        }
        self.plan[field].details.options_rule = Some(rule);
        Ok(())
    }

    /// Each condition is a gate, and one rule lists the options whose gates hold.
    fn compile_option_conditions(&mut self, field: FieldId, conditions: &[(usize, Expr)], place: &Path) -> Built {
        if conditions.is_empty() {
            return Ok(());
        }
        for (position, condition) in conditions {
            if let Op::Refused(cause) = condition.op() {
                return Err(BuildError::new(place, cause));
            }
            let choices = self.plan[field].fixed_options().map_or(&[][..], |choices| choices);
            if let Some(own) = choices.get(*position)
                && choices.iter().filter(|choice| choice.value == own.value).count() > 1
            {
                let cause =
                    format!("{} stands twice; an option with a `visible_if` needs a value of its own", own.value);
                return Err(BuildError::new(place.index(*position), cause));
            }
            let gate = self.gate_of_its_own(condition, field, &place.index(*position).key("visible_if"))?;
            self.plan[field].details.option_gates.push((*position, gate));
        }
        let listing = Expr::literal(true);
        let rule = self.add_function(field, Role::Options(field), &listing, listing.clone(), place);
        self.plan[field].details.options_rule = Some(rule);
        self.plan[field].marks |= Is::READ_BEFORE_OPTIONS;
        Ok(())
    }
}

//! The fields, as the evaluator asks for them.

use super::RuleView;
use super::secrets::withhold;
use crate::engine::read::View;
use crate::engine::tree::Loc;
use crate::expr::{Clock, Extent, FieldId, Fields, Input, InputState, Open, Total, TotalId};
use crate::message::Issue;
use crate::plan::{Is, Reading};
use crate::spec::Visibility;
use crate::value::{Kind, Value};

impl Fields for RuleView<'_> {
    #[inline]
    fn state(&self, input: &Input) -> InputState {
        if !input.ranges {
            return self.state_at(self.at(input.field), input.extent);
        }
        let mut all = InputState { is_active: true, is_faulty: false, has_overflowed: false, open: None };
        for state in self.column(input).map(|at| self.state_at(at, input.extent)) {
            all.has_overflowed |= state.has_overflowed;
            all.open = all.open.max(state.open);
        }
        all
    }

    #[inline]
    fn subject(&self, input: &Input) -> Value {
        self.read(input, self.view())
    }

    fn operand(&self, input: &Input) -> Value {
        self.read(input, if self.logic.reading == Reading::Condition { View::Conditions } else { View::Functions })
    }

    fn total(&self, total: TotalId) -> Option<&Total> {
        Some(self.tree.total(self.frame, total))
    }

    fn position(&self, row: FieldId) -> Value {
        let row = self.at(row);
        let frame = self.tree.frame(row.frame);
        let is_as_given =
            self.logic.reading == Reading::Condition && self.tree.cell(row).visibility == Visibility::Disabled;
        let position = if is_as_given { frame.host_position } else { frame.position };
        Some(position).filter(|position| *position > 0).into()
    }

    fn label(&self, input: &Input, pick: &Value) -> Result<Value, Open> {
        self.labels(self.at(input.field), pick)
    }

    fn clock(&self) -> Option<&Clock> {
        self.reader.session.clock.as_deref()
    }

    fn longest_text(&self) -> usize {
        self.plan.limits.message_bytes
    }

    fn withhold_passwords(&self, inputs: &[&Input], issues: &mut Vec<Issue>) {
        // A list's length tells nothing of what is in it.
        if inputs.iter().any(|input| input.extent == Extent::Whole && self.plan[input.field].is(Is::SECRET)) {
            let passwords: Vec<_> =
                inputs.iter().flat_map(|input| self.reader.passwords(self.at(input.field))).collect();
            withhold(issues, &passwords);
        }
    }

    fn reposition(&self, input: &Input, issues: &mut [Issue]) {
        self.reader.reposition(self.at(input.field), issues);
    }
}

impl RuleView<'_> {
    #[inline]
    fn state_at(&self, at: Loc, extent: Extent) -> InputState {
        let cell = self.tree.cell(at);
        let is_seen = cell.is_active() && !self.is_guarded_out(at);
        InputState {
            is_active: cell.is_active(),
            is_faulty: is_seen && cell.entry.is_faulty(),
            has_overflowed: is_seen && cell.entry.notes.as_ref().is_some_and(|notes| notes.has_overflowed),
            open: cell.facts.open_value().filter(|_| is_seen && extent == Extent::Whole),
        }
    }

    /// The input's field in each row that counts.
    fn column(&self, input: &Input) -> impl Iterator<Item = Loc> {
        let rows = self.tree.frames_around(self.frame, self.plan[input.field].template);
        rows.into_iter().filter(|row| self.counts_row(*row)).map(|frame| Loc { frame, field: input.field })
    }

    #[inline]
    fn read(&self, input: &Input, view: View) -> Value {
        if input.ranges {
            return Value::List(self.column(input).map(|at| self.read_at(at, input, view)).collect());
        }
        self.read_at(self.at(input.field), input, view)
    }

    #[inline]
    fn read_at(&self, at: Loc, input: &Input, view: View) -> Value {
        if self.is_guarded_out(at) && self.tree.cell(at).is_active() {
            return Value::Absent;
        }
        let value = self.reader.extent(at, input.extent, view);
        // Even from inside, a validator must not count on a `""` or a `{}` that goes with its object.
        let field = &self.plan[at.field];
        let is_unfilled = || field.kind == Kind::Object && !field.is(Is::ROW) && self.reader.is_unfilled_object(at);
        let goes_along = (field.is_blank(&value) && !value.is_absent() || is_unfilled())
            && self.logic.reading == Reading::Validator
            && self
                .tree
                .ancestry(at)
                .skip(1)
                .any(|outer| self.plan.can_be_left_out(outer.field) && self.is_left_out(outer));
        match input.within.is_root() {
            _ if goes_along => Value::Absent,
            true => value,
            false => value.get(&input.within).clone(),
        }
    }
}

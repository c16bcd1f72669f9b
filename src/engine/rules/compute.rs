//! Computed fields and dependent options.

use super::total::multiply;
use super::{Said, Term, Total};
use crate::engine::storage::{Entry, Flags, FrameId};
use crate::engine::{Engine, Loc, View};
use crate::error::guarded;
use crate::form::plan::{Extent, FieldId, Formula, Input, TotalId};
use crate::message::Issue;
use crate::predicate::{Answer, Inquiry, Lookup, Received, Reply, Source, Status, mistyped};
use crate::shape::{Choice, Operation};
use crate::value::{Kind, Number, Value};

impl Engine<'_> {
    pub(super) fn load_options(
        &mut self,
        frame: FrameId,
        field: FieldId,
        (inputs, lookup): &(Vec<Input>, Lookup),
        inquiry: &mut Inquiry,
    ) -> Said {
        if !self.cell(Loc { frame, field }).is_active() {
            return Said::Nothing;
        }
        Said::Options(self.look_up(frame, inputs, lookup, inquiry).and_then(|answer| {
            let choices = match answer {
                Value::Absent | Value::Null => Ok(Default::default()),
                Value::List(items) => items
                    .iter()
                    .map(|item| Choice::from_answer(item).read_as(self.plan[field].kind).map_err(drop))
                    .collect(),
                _ => Err(()),
            };
            choices.map_err(|()| fault(inquiry, format!("`{lookup}` gave no list of options of the field's type")))
        }))
    }

    pub(super) fn compute(&mut self, frame: FrameId, field: FieldId, formula: &Formula, inquiry: &mut Inquiry) -> Said {
        let (at, kind) = (Loc { frame, field }, self.plan[field].kind);
        let arithmetic = |term| match term {
            Some(Term::Exact(number)) => Ok(typed(Number::from_decimal(number).into(), kind)),
            Some(Term::Overflow) => Ok(Entry::faulty(Value::Absent, Issue::new("overflow"))),
            Some(Term::Unsettled(status)) => Err(status),
            None => Ok(Entry::default()),
        };
        let result = match &formula.operation {
            Operation::Lookup(lookup) if lookup.is_slow() && !self.cell(at).is_active() => Ok(Entry::default()),
            Operation::Lookup(lookup) => {
                self.look_up(frame, &formula.inputs, lookup, inquiry).map(|value| typed(value, kind))
            }
            Operation::Product => arithmetic(self.product(frame, &formula.inputs)),
            Operation::Sum | Operation::Count => arithmetic(Some(self.sum(frame, formula))),
        };
        let cell = self.cell_mut(at);
        let before = cell.flags;
        cell.flags.set(Flags::AWAITED, matches!(result, Err(Status::Pending)));
        cell.flags.set(Flags::LOST, matches!(result, Err(Status::Failed)));
        let entry = result.unwrap_or_default();
        if cell.flags != before || !cell.entry.is_identical(&entry) {
            cell.entry = entry;
            self.notify_readers(at, Extent::Whole);
            self.mark_changed(at);
            self.note_new_value(at);
            self.refresh(at);
        }
        Said::Nothing
    }

    fn sum(&mut self, frame: FrameId, formula: &Formula) -> Term {
        let mut sum = Total::default();
        for total in formula.totals.iter().map(|total| &self.plan[*total]) {
            sum.merge(&self.frame(self.enclosing(frame, total.template)).totals[total.slot as usize]);
        }
        let counts = matches!(formula.operation, Operation::Count);
        formula
            .inputs
            .iter()
            .filter_map(|input| self.term_of(frame, input, counts))
            .for_each(|term| sum.change(term, 1));
        sum.result()
    }

    fn product(&mut self, frame: FrameId, inputs: &[Input]) -> Option<Term> {
        let mut factors = Vec::new();
        for input in inputs {
            let rows = self.frames_around(frame, self.plan[input.field].template);
            factors.extend(rows.into_iter().map(|row| self.term_of(row, input, false)));
        }
        let unsettled = factors
            .iter()
            .filter_map(|factor| if let Some(Term::Unsettled(status)) = factor { Some(*status) } else { None });
        match unsettled.max() {
            Some(status) => Some(Term::Unsettled(status)),
            None => {
                factors.into_iter().try_fold(Term::Exact(1.into()), |product, factor| Some(multiply(product, factor?)))
            }
        }
    }

    pub(super) fn term(&mut self, frame: FrameId, input: &Input, total: TotalId) -> Said {
        self.term_of(frame, input, self.plan[total].counts).map_or(Said::Nothing, Said::Term)
    }

    fn term_of(&mut self, frame: FrameId, input: &Input, counts: bool) -> Option<Term> {
        let at = self.seen_from(frame, input.field);
        match self.unsettled(at, input.extent) {
            Status::Valid => {}
            unsettled => return Some(Term::Unsettled(unsettled)),
        }
        // A total that left out a part which overflowed would be wrong, and look right.
        let cell = self.cell(at);
        if cell.is_active()
            && !counts
            && cell.entry.notes.iter().flat_map(|notes| &notes.issues).any(|issue| issue.code() == "overflow")
        {
            return Some(Term::Overflow);
        }
        match self.read_input(frame, &Input { ranges: false, ..input.clone() }, View::Functions) {
            Value::List(items) if counts => Some(Term::Exact(items.len().into())),
            Value::Map(entries) if counts && self.plan[input.field].kind != Kind::Object => {
                Some(Term::Exact(entries.len().into()))
            }
            value if counts => (!value.is_blank() && !value.is_null()).then(|| Term::Exact(1.into())),
            value => value.as_number().map(|number| number.as_decimal().map_or(Term::Overflow, Term::Exact)),
        }
    }

    pub(super) fn replace_term(&mut self, frame: FrameId, id: TotalId, old: &Said, new: &Said) {
        let plan = &self.plan[id];
        let frame = self.enclosing(frame, plan.template);
        for (said, sign) in [(old, -1), (new, 1)] {
            if let Said::Term(term) = said {
                self.frame_mut(frame).totals[plan.slot as usize].change(*term, sign);
            }
        }
        self.schedule_around(frame, plan.reader);
    }

    /// The lookup's result, or whether it is pending or has failed.
    fn look_up(
        &mut self,
        frame: FrameId,
        inputs: &[Input],
        lookup: &Lookup,
        inquiry: &mut Inquiry,
    ) -> Result<Value, Status> {
        let cells = inputs.iter().flat_map(|input| {
            self.frames_around(frame, self.plan[input.field].template).into_iter().map(move |frame| (frame, input))
        });
        if let Some(unsettled) = cells
            .map(|(frame, input)| self.unsettled(Loc { frame, field: input.field }, input.extent))
            .max()
            .filter(|status| *status != Status::Valid)
        {
            return Err(unsettled);
        }
        let values: Vec<Value> = inputs.iter().map(|input| self.read_input(frame, input, View::Functions)).collect();
        match &lookup.0 {
            Source::Refused(cause) => Err(fault(inquiry, cause.clone())),
            Source::Immediate(name, function) => {
                let result = guarded(|| function(&values).map_err(|failure| failure.to_string())).flatten();
                result.map_err(|cause| fault(inquiry, format!("`{name}` {cause}")))
            }
            Source::Slow(call) if guarded(|| (call.accepts)(&values)) == Ok(false) => Ok(Value::Absent),
            Source::Slow(call) => match inquiry.ask(call, &values) {
                Answer::Given(Received { reply: Reply::Value(value), .. }) => Ok(value.clone()),
                Answer::Unasked | Answer::Awaited(_) => Err(Status::Pending),
                Answer::Given(_) | Answer::Failed(_) => Err(Status::Failed),
            },
        }
    }
}

fn fault(inquiry: &mut Inquiry, cause: String) -> Status {
    inquiry.fault = Some(cause.into());
    Status::Failed
}

fn typed(value: Value, kind: Kind) -> Entry {
    match kind.read(&value) {
        Some(typed) => Entry::of(typed),
        None if value.is_absent() || value.is_null() => Entry::default(),
        None if kind == Kind::Integer && value.as_number().is_some_and(Number::is_whole) => {
            Entry::faulty(Value::Absent, Issue::new("overflow"))
        }
        None => Entry::faulty(Value::Absent, mistyped(kind, &value)),
    }
}

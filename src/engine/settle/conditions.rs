//! From a condition's test, through its gate, to the visibility of its targets.

use super::Settler;
use crate::engine::tree::{FrameId, Gate, Life, Loc, Mode};
use crate::expr::Open;
use crate::plan::{Extent, FieldId, GateId};
use crate::spec::Visibility;

impl Settler<'_> {
    pub(super) fn replace_verdict(
        &mut self,
        row: FrameId,
        id: GateId,
        old: Result<bool, Open>,
        new: Result<bool, Open>,
    ) {
        let plan = &self.plan[id];
        let frame = self.tree.enclosing(row, plan.template);
        let gate = &mut self.tree.frame_mut(frame).gates[plan.slot as usize];
        gate.count(old, -1);
        gate.count(new, 1);
        self.agenda.schedule_task(plan.rank, frame);
    }

    pub(super) fn decide_gate(&mut self, frame: FrameId, id: GateId) {
        let plan = self.plan;
        let requires = |field: &FieldId| plan[*field].details.required_gate == Some(id);
        let gate = &mut self.tree.frame_mut(frame).gates[plan[id].slot as usize];
        let decided = match *gate {
            Gate { holding: 1.., .. } => (Some(true), None),
            Gate { pending: 1.., .. } => (gate.holds, Some(Open::Pending)),
            // An older verdict would let an empty object pass as required and given.
            Gate { failed: 1.., .. } if plan[id].targets.iter().any(requires) => (None, Some(Open::Failed)),
            Gate { failed: 1.., .. } => (gate.holds, Some(Open::Failed)),
            _ => (Some(false), None),
        };
        if (gate.holds, gate.open) == decided {
            return;
        }
        (gate.holds, gate.open) = decided;
        for field in &plan[id].targets {
            for frame in self.tree.frames_and_shadows_around(frame, plan[*field].template) {
                let at = Loc { frame, field: *field };
                let details = &plan[*field].details;
                match details.options_rule.filter(|_| details.option_gates.iter().any(|(_, gate)| *gate == id)) {
                    Some(options) => self.schedule(frame, options),
                    None if requires(field) => self.reconsider_required(at),
                    None => self.reconsider_visibility(at),
                }
            }
        }
    }

    fn reconsider_required(&mut self, at: Loc) {
        self.schedule(at.frame, self.plan[at.field].own_rule);
        self.mark_changed(at);
        self.refresh(at);
    }

    fn reconsider_visibility(&mut self, at: Loc) {
        let details = &self.plan[at.field].details;
        self.agenda.schedule_task(details.visibility_rank, at.frame);
        // The reason may change though the visibility does not.
        if self.tree.mode == Mode::Live && details.gates.iter().any(|(gate, _)| self.plan[*gate].reason.is_some()) {
            self.outbox.mark_all_changed(self.tree, at);
        }
    }

    pub(super) fn decide_visibility(&mut self, at: Loc) {
        let inherited = match self.tree.holder(at).map(|holder| self.tree.cell(holder).visibility) {
            // The row's removal counts again.
            Some(Visibility::Normal) if self.tree.frame(at.frame).life == Life::Shadow => Visibility::Hidden,
            inherited => inherited.unwrap_or(Visibility::Normal),
        };
        let visibility = self.tree.imposed(at).map(|(_, _, imposed)| imposed).fold(inherited, Visibility::max);
        if std::mem::replace(&mut self.tree.cell_mut(at).visibility, visibility) != visibility {
            self.notify_readers(at, Extent::Visibility);
            self.mark_changed(at);
            let shadows = self.tree.shadows(at).into_iter().map(|frame| self.tree.row(frame));
            for child in self.tree.laid_out(at).chain(shadows) {
                self.agenda.schedule_task(self.plan[child.field].details.visibility_rank, child.frame);
            }
        }
        self.refresh(at);
    }
}

//! From a condition's test, through its gates, to the visibility of its targets.

use super::Said;
use crate::engine::storage::FrameId;
use crate::engine::{Engine, Loc};
use crate::form::plan::{Extent, FieldId, GateId, Is, Test};
use crate::predicate::{Inquiry, Status};
use crate::rule::{Effect, Visibility};
use crate::value::Text;

impl Engine<'_> {
    pub(super) fn test_condition(&mut self, frame: FrameId, test: &Test, inquiry: &mut Inquiry, repeats: bool) -> Said {
        match if self.is_in_play(frame) { self.holds(frame, test, inquiry, repeats) } else { Status::Invalid } {
            Status::Invalid => Said::Nothing,
            truth => Said::Truth(truth),
        }
    }

    /// What was entered has no effect while it is inactive, and a row was entered too.
    fn is_in_play(&self, frame: FrameId) -> bool {
        let row = self.row(frame);
        match self.cell(row).visibility {
            Visibility::Normal => true,
            Visibility::Disabled => {
                // In a one-shot check the host has given nothing but what only it may set.
                let is_hosts = self.frame(frame).is_initial
                    || !self.state.is_live && self.plan[row.field].is.contains(Is::READONLY);
                is_hosts && self.is_in_play(self.frame(frame).parent)
            }
            Visibility::Hidden => false,
        }
    }

    pub(super) fn replace_truth(&mut self, frame: FrameId, id: GateId, old: &Said, new: &Said) {
        let gate = &self.plan[id];
        let frame = self.enclosing(frame, gate.template);
        let rows = &mut self.frame_mut(frame).gates[gate.slot as usize].rows;
        for (said, change) in [(old, -1), (new, 1)] {
            if let Said::Truth(truth) = said {
                rows[*truth as usize] = rows[*truth as usize].wrapping_add_signed(change);
            }
        }
        self.schedule_task(gate.rank, frame);
    }

    pub(in crate::engine) fn decide_gate(&mut self, frame: FrameId, id: GateId) {
        let (form, plan) = (self.plan, &self.plan[id]);
        let requires = |field: &FieldId| form[*field].more.required_gate == Some(id);
        let gate = &mut self.frame_mut(frame).gates[plan.slot as usize];
        let [holding, failed, pending] = gate.rows;
        let decided = match (holding, pending, failed) {
            (1.., _, _) => (Some(true), Status::Valid),
            (_, 1.., _) => (gate.holds, Status::Pending),
            // An older verdict would let an empty object pass as required and given.
            (_, _, 1..) => (gate.holds.filter(|_| !plan.targets.first().is_some_and(requires)), Status::Failed),
            _ => (Some(false), Status::Valid),
        };
        if (gate.holds, gate.status) == decided {
            return;
        }
        (gate.holds, gate.status) = decided;
        for field in &plan.targets {
            let target = &self.plan[*field];
            for frame in self.frames_and_shadows_around(frame, target.template) {
                let at = Loc { frame, field: *field };
                if requires(field) {
                    self.schedule(frame, target.own);
                    self.mark_changed(at);
                    self.refresh(at);
                    continue;
                }
                self.schedule_task(target.more.visibility_rank, frame);
                // The reason may change though the visibility does not.
                if self.state.is_live && target.more.gates.iter().any(|(gate, _)| self.plan[*gate].reason.is_some()) {
                    self.descendants(at).into_iter().for_each(|inner| self.mark_changed(inner));
                }
            }
        }
    }

    pub(in crate::engine) fn decide_visibility(&mut self, at: Loc) {
        let inherited = match self.parent(at).map(|parent| self.cell(parent).visibility) {
            // The row's removal counts again.
            Some(Visibility::Normal) if self.frame(at.frame).is_shadow => Visibility::Hidden,
            inherited => inherited.unwrap_or(Visibility::Normal),
        };
        let visibility = self.imposed(at).map(|(_, _, imposed)| imposed).fold(inherited, Visibility::max);
        if std::mem::replace(&mut self.cell_mut(at).visibility, visibility) != visibility {
            self.notify_readers(at, Extent::Visibility);
            self.mark_changed(at);
            let shadows = self.shadows(at).into_iter().map(|frame| self.row(frame));
            for child in self.children(at).chain(shadows).collect::<Vec<_>>() {
                self.schedule_task(self.plan[child.field].more.visibility_rank, child.frame);
            }
        }
        self.refresh(at);
    }

    /// What each condition on the field itself imposes.
    pub(in crate::engine) fn imposed(&self, at: Loc) -> impl Iterator<Item = (GateId, Effect, Visibility)> {
        let gates = self.plan[at.field].more.gates.iter();
        gates.map(move |(gate, effect)| (*gate, *effect, effect.visibility(self.gate(at.frame, *gate).holds)))
    }

    /// The reason of the condition that decides the field's visibility.
    pub(in crate::engine) fn reason(&self, at: Loc) -> Option<Text> {
        let visibility = self.cell(at).visibility;
        // A field is normal because of a `show` or an `enable` of its own, not because nothing hides it.
        let is_normal = visibility == Visibility::Normal;
        let conditions =
            self.ancestry(at).take(if is_normal { 1 } else { usize::MAX }).flat_map(|outer| self.imposed(outer));
        let mut deciding = conditions.filter(|(_, effect, imposed)| {
            *imposed == visibility && (!is_normal || matches!(effect, Effect::Show | Effect::Enable))
        });
        deciding.find_map(|(gate, ..)| self.plan[gate].reason.clone())
    }
}

//! Where an instance keeps its values: a *frame* for the root and for each row, with a *cell* for each field.
//!
//! A row keeps its frame wherever it moves, so a move changes only its list's order. The entries of a map are rows
//! too, which clients do not see. The tree stores and finds; it runs no rule and keeps no count up to date.

mod cell;
mod facts;
mod frame;
mod hosts_files;
mod paths;
mod rows;
mod rules;

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

#[cfg(debug_assertions)]
pub(super) use self::cell::FindingCounts;
pub(super) use self::cell::{Cell, Entry, Flags, Notes};
pub(super) use self::facts::{Facts, Tally};
use self::frame::{Container, Rows};
pub(super) use self::frame::{Frame, Gate, Label, Life};
use self::hosts_files::HostsFiles;
pub(super) use self::rules::{Quote, RuleResult, RuleState};
use crate::plan::{Defaults, FieldId, GateId, Is, Plan, RuleId, TemplateId};
use crate::spec::{Effect, Visibility};

/// What a state is for. Whatever differs between the two asks this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Live,
    /// It is written once, has no subscribers, and reports what cleaning has changed.
    OneShot,
}

pub(super) struct Tree {
    pub(super) plan: Arc<Plan>,
    pub(super) mode: Mode,
    /// The first is the root's.
    frames: Vec<Frame>,
    free_frames: Vec<FrameId>,
    frames_made: u64,
    /// The cells of the frames that are new or in play. The limit on fields bounds it.
    field_count: usize,
    /// The instance's own, if they depend on its clock. Otherwise the plan has them.
    pub(super) defaults: Option<Box<Defaults>>,
    /// Whether some row may have a [`Label::Entered`].
    has_entered_labels: bool,
    pub(super) hosts_files: Option<Box<HostsFiles>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FrameId(pub(super) u32);

/// One field of one frame. It stays the same wherever its row moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Loc {
    pub(crate) frame: FrameId,
    pub(crate) field: FieldId,
}

/// One rule in one frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RuleLoc {
    pub(super) frame: FrameId,
    pub(super) rule: RuleId,
}

pub(super) type Frames = SmallVec<[FrameId; 4]>;

impl FrameId {
    pub(crate) const ROOT: Self = Self(0);
}

impl Loc {
    pub(crate) const ROOT: Self = Self { frame: FrameId::ROOT, field: FieldId::ROOT };

    /// Another field of the same frame.
    pub(crate) fn beside(self, field: FieldId) -> Self {
        Self { field, ..self }
    }
}

/// What is stored where.
impl Tree {
    pub(super) fn new(plan: Arc<Plan>, mode: Mode) -> Self {
        Self {
            plan,
            mode,
            frames: Vec::new(),
            free_frames: Vec::new(),
            frames_made: 0,
            field_count: 0,
            defaults: None,
            has_entered_labels: false,
            hosts_files: None,
        }
    }

    #[inline]
    pub(super) fn frame(&self, frame: FrameId) -> &Frame {
        &self.frames[frame.0 as usize]
    }

    #[inline]
    pub(super) fn frame_mut(&mut self, frame: FrameId) -> &mut Frame {
        &mut self.frames[frame.0 as usize]
    }

    #[inline]
    pub(super) fn cell(&self, at: Loc) -> &Cell {
        &self.frame(at.frame).cells[self.plan[at.field].slot as usize]
    }

    #[inline]
    pub(super) fn cell_mut(&mut self, at: Loc) -> &mut Cell {
        let slot = self.plan[at.field].slot as usize;
        &mut self.frame_mut(at.frame).cells[slot]
    }

    /// The root's cell is the first of its frame, and its container the last.
    #[inline(always)]
    pub(super) fn root_mut(&mut self) -> Option<(&mut Cell, &mut Tally)> {
        let frame = self.frames.first_mut()?;
        Some((frame.cells.first_mut()?, &mut frame.containers.last_mut()?.tally))
    }

    #[inline]
    fn container(&self, at: Loc) -> &Container {
        &self.frame(at.frame).containers[self.plan[at.field].container_slot as usize]
    }

    #[inline]
    fn container_mut(&mut self, at: Loc) -> &mut Container {
        let slot = self.plan[at.field].container_slot as usize;
        &mut self.frame_mut(at.frame).containers[slot]
    }

    #[inline]
    pub(super) fn tally(&self, container: Loc) -> &Tally {
        &self.container(container).tally
    }

    #[inline]
    pub(super) fn tally_mut(&mut self, container: Loc) -> &mut Tally {
        &mut self.container_mut(container).tally
    }

    /// `None` for a field that is no list or map, or has never had a row.
    #[inline]
    pub(super) fn rows(&self, at: Loc) -> Option<&Rows> {
        self.plan[at.field].item()?;
        self.container(at).rows.as_deref()
    }

    pub(super) fn rows_mut(&mut self, list: Loc) -> &mut Rows {
        self.container_mut(list).rows.get_or_insert_default()
    }

    /// The gate as a field or a rule in `frame` means it.
    pub(super) fn gate(&self, frame: FrameId, gate: GateId) -> Gate {
        let gate = &self.plan[gate];
        self.frame(self.enclosing(frame, gate.template)).gates[gate.slot as usize]
    }

    /// What each condition on the field itself imposes.
    pub(super) fn imposed(&self, at: Loc) -> impl Iterator<Item = (GateId, Effect, Visibility)> {
        let gates = self.plan[at.field].details.gates.iter();
        gates.map(move |(gate, effect)| (*gate, *effect, effect.visibility(self.gate(at.frame, *gate).holds)))
    }

    /// Settled before the first value is written.
    #[inline]
    pub(super) fn defaults(&self) -> Option<&Defaults> {
        self.defaults.as_deref().or(self.plan.defaults.get())
    }
}

/// From one field to others.
impl Tree {
    /// The rows of a list or a map in their order, and none for any other field.
    #[inline]
    pub(super) fn order(&self, at: Loc) -> &[FrameId] {
        self.rows(at).map_or(&[], |rows| &rows.order)
    }

    /// The field that a row is.
    #[inline]
    pub(super) fn row(&self, frame: FrameId) -> Loc {
        Loc { frame, field: self.plan.row_of(self.frame(frame).template) }
    }

    /// The fields whose values are directly inside a container's.
    pub(super) fn children(&self, at: Loc) -> impl Iterator<Item = Loc> {
        let members = self.plan[at.field].members().iter().map(move |member| at.beside(*member));
        members.chain(self.order(at).iter().map(|frame| self.row(*frame)))
    }

    /// What stands directly in a container or a section on the page, with notes and sections.
    pub(super) fn laid_out(&self, at: Loc) -> impl Iterator<Item = Loc> {
        let members = self.plan[at.field].details.layout.iter().map(move |member| at.beside(*member));
        members.chain(self.order(at).iter().map(|frame| self.row(*frame)))
    }

    /// The field and all that stands in it, in the order of declaration.
    pub(super) fn descendants(&self, at: Loc) -> Vec<Loc> {
        let mut all = Vec::new();
        let mut unvisited = vec![at];
        while let Some(next) = unvisited.pop() {
            all.push(next);
            let known = unvisited.len();
            unvisited.extend(self.laid_out(next));
            unvisited[known..].reverse();
        }
        all
    }

    #[inline]
    pub(super) fn parent(&self, at: Loc) -> Option<Loc> {
        let field = &self.plan[at.field];
        let frame = if field.is(Is::ROW) { self.frame(at.frame).parent } else { at.frame };
        field.parent.map(|field| Loc { frame, field })
    }

    /// The section that the field stands in, or else its parent. Visibility comes down this way, and flags go up.
    #[inline]
    pub(super) fn holder(&self, at: Loc) -> Option<Loc> {
        let field = &self.plan[at.field];
        if field.is(Is::IN_SECTION) { field.details.section.map(|section| at.beside(section)) } else { self.parent(at) }
    }

    /// The field and its holders, innermost first.
    pub(super) fn holders(&self, at: Loc) -> impl Iterator<Item = Loc> {
        std::iter::successors(Some(at), |at| self.holder(*at))
    }

    /// The field and those around it, innermost first.
    pub(super) fn ancestry(&self, at: Loc) -> impl Iterator<Item = Loc> {
        std::iter::successors(Some(at), |at| self.parent(*at))
    }

    /// The frame of `template` that is `frame` or lies around it.
    #[inline]
    pub(super) fn enclosing(&self, mut frame: FrameId, template: TemplateId) -> FrameId {
        while self.frame(frame).template != template && frame != FrameId::ROOT {
            frame = self.frame(frame).parent;
        }
        frame
    }

    /// `field` as a rule in `frame` means it: in that frame, or in one around it.
    #[inline]
    pub(super) fn seen_from(&self, frame: FrameId, field: FieldId) -> Loc {
        Loc { frame: self.enclosing(frame, self.plan[field].template), field }
    }

    /// The innermost frame at or around `frame` that has, or is, the frames of `template`.
    pub(super) fn shared_frame(&self, mut frame: FrameId, template: TemplateId) -> FrameId {
        while !self.plan.encloses(self.frame(frame).template, template) {
            frame = self.frame(frame).parent;
        }
        frame
    }

    /// The frames of `template` that are in the same rows as `frame`, as far as their lists are the same.
    pub(super) fn frames_around(&self, frame: FrameId, template: TemplateId) -> Frames {
        self.frames_through(frame, template, |list, rows| rows.extend_from_slice(self.order(list)))
    }

    /// Like [`Self::frames_around`], for what runs in shadows too.
    pub(super) fn frames_and_shadows_around(&self, frame: FrameId, template: TemplateId) -> Frames {
        self.frames_through(frame, template, |list, rows| {
            if self.frame(list.frame).life != Life::Shadow {
                rows.extend_from_slice(self.order(list));
            }
            rows.extend(self.shadows(list));
        })
    }

    fn frames_through(&self, frame: FrameId, template: TemplateId, add_rows: impl Fn(Loc, &mut Frames)) -> Frames {
        let shared = self.shared_frame(frame, template);
        let depth = self.plan[self.frame(shared).template].lineage.len();
        let mut frames: Frames = smallvec![shared];
        for rows in &self.plan[template].lineage[depth..] {
            for frame in std::mem::take(&mut frames) {
                add_rows(Loc { frame, field: self.plan[*rows].owner }, &mut frames);
            }
        }
        frames
    }
}

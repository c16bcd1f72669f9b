use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use super::{Cell, FrameId, Loc, Tally};
use crate::engine::Engine;
use crate::engine::rules::{RuleState, Total};
use crate::form::plan::{Body, FieldId, GateId, Is, TemplateId};
use crate::predicate::Status;
use crate::value::{List, Text};

/// The root of an instance, or one row. A removed row's frame lives on while undo or reset could bring it back.
#[derive(Default)]
pub(crate) struct Frame {
    pub(crate) template: TemplateId,
    /// Tells it from others that have had its place in the table.
    pub(crate) serial: u64,
    pub(crate) parent: FrameId,
    pub(crate) id: u32,
    pub(crate) label: Option<Box<Label>>,
    /// How many records of the history, and lists of initial rows, name it.
    pub(crate) holds: u32,
    /// Whether it stands in its list.
    pub(crate) is_linked: bool,
    /// Whether its rules run and its fields count: it is linked, and so is each row around it.
    pub(crate) is_live: bool,
    /// Whether its conditions run though it is not live.
    pub(crate) is_shadow: bool,
    /// Whether the current edit made it, so that there is nothing in it to journal.
    pub(crate) is_fresh: bool,
    pub(crate) is_initial: bool,
    pub(crate) cells: Box<[Cell]>,
    /// `None` for a rule with nothing to say, as most have.
    pub(crate) rules: Box<[Option<Box<RuleState>>]>,
    pub(crate) groups: Box<[Group]>,
    pub(crate) gates: Box<[Gate]>,
    pub(crate) totals: Box<[Total]>,
}

pub(crate) enum Label {
    /// A map's key.
    Key(Text),
    /// Where an item stood before a lax list was flattened.
    Entered(usize, Option<usize>),
}

/// What a container has besides its cell.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub(crate) tally: Tally,
    pub(crate) rows: Option<Box<Rows>>,
}

#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub(crate) order: Vec<FrameId>,
    pub(crate) initial: Vec<FrameId>,
    pub(crate) is_rearranged: bool,
    pub(crate) version: u64,
    pub(crate) by_id: HashMap<u32, FrameId>,
    pub(crate) next_id: u32,
    /// How many rows were kept, and how many read as given, when the list's readers last heard. A move runs none.
    pub(crate) announced: [u32; 2],
    /// As many nulls as there are rows, for rules that read only the length.
    pub(crate) outline: Option<List>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Gate {
    /// For how many rows the condition holds, has failed and is pending.
    pub(crate) rows: [u32; 3],
    /// The last verdict.
    pub(crate) holds: Option<bool>,
    /// `Valid` unless the verdict is out of date.
    pub(crate) status: Status,
}

impl<'a> Engine<'a> {
    #[inline]
    pub(in crate::engine) fn frame(&self, frame: FrameId) -> &Frame {
        &self.state.frames[frame.0 as usize]
    }

    #[inline]
    pub(in crate::engine) fn frame_mut(&mut self, frame: FrameId) -> &mut Frame {
        &mut self.state.frames[frame.0 as usize]
    }

    #[inline]
    pub(in crate::engine) fn cell(&self, at: Loc) -> &Cell {
        &self.frame(at.frame).cells[self.plan[at.field].slot as usize]
    }

    #[inline]
    pub(in crate::engine) fn cell_mut(&mut self, at: Loc) -> &mut Cell {
        let slot = self.plan[at.field].slot as usize;
        &mut self.frame_mut(at.frame).cells[slot]
    }

    #[inline]
    pub(in crate::engine) fn group(&self, container: Loc) -> &Group {
        &self.frame(container.frame).groups[self.plan[container.field].group as usize]
    }

    #[inline]
    pub(in crate::engine) fn group_mut(&mut self, container: Loc) -> &mut Group {
        let slot = self.plan[container.field].group as usize;
        &mut self.frame_mut(container.frame).groups[slot]
    }

    pub(in crate::engine) fn rows_mut(&mut self, list: Loc) -> &mut Rows {
        self.group_mut(list).rows.get_or_insert_default()
    }

    /// The rows of a list or a map in their order, and none for any other field.
    pub(in crate::engine) fn order(&self, at: Loc) -> &[FrameId] {
        let is_list = matches!(self.plan[at.field].body, Body::Rows(_));
        is_list.then(|| self.group(at).rows.as_ref()).flatten().map_or(&[], |rows| &rows.order)
    }

    /// The field that a row is.
    pub(in crate::engine) fn row(&self, frame: FrameId) -> Loc {
        Loc { frame, field: self.plan[self.frame(frame).template].fields[0] }
    }

    /// The fields directly inside a container.
    pub(in crate::engine) fn children(&self, at: Loc) -> impl Iterator<Item = Loc> {
        let members = self.plan[at.field].members().iter().map(move |member| at.beside(*member));
        members.chain(self.order(at).iter().map(|frame| self.row(*frame)))
    }

    /// The field and all those inside it, in the order of declaration.
    pub(crate) fn descendants(&self, at: Loc) -> Vec<Loc> {
        let (mut all, mut unvisited) = (Vec::new(), vec![at]);
        while let Some(next) = unvisited.pop() {
            all.push(next);
            let known = unvisited.len();
            unvisited.extend(self.children(next));
            unvisited[known..].reverse();
        }
        all
    }

    #[inline]
    pub(in crate::engine) fn parent(&self, at: Loc) -> Option<Loc> {
        let field = &self.plan[at.field];
        let frame = if field.is.contains(Is::ROW) { self.frame(at.frame).parent } else { at.frame };
        field.parent.map(|field| Loc { frame, field })
    }

    /// The field and those around it, innermost first.
    pub(in crate::engine) fn ancestry(&self, at: Loc) -> impl Iterator<Item = Loc> {
        std::iter::successors(Some(at), |at| self.parent(*at))
    }

    /// The frame of `template` that is `frame` or lies around it.
    #[inline]
    pub(in crate::engine) fn enclosing(&self, mut frame: FrameId, template: TemplateId) -> FrameId {
        while self.frame(frame).template != template && frame != FrameId::ROOT {
            frame = self.frame(frame).parent;
        }
        frame
    }

    /// `field` as a rule in `frame` means it: in that frame, or in one around it.
    #[inline]
    pub(in crate::engine) fn seen_from(&self, frame: FrameId, field: FieldId) -> Loc {
        Loc { frame: self.enclosing(frame, self.plan[field].template), field }
    }

    /// The innermost frame at or around `frame` that has, or is, the frames of `template`.
    pub(in crate::engine) fn shared_frame(&self, mut frame: FrameId, template: TemplateId) -> FrameId {
        while !self.plan.encloses(self.frame(frame).template, template) {
            frame = self.frame(frame).parent;
        }
        frame
    }

    /// The frames of `template` that are in the same rows as `frame`, as far as their lists are the same.
    pub(in crate::engine) fn frames_around(&self, frame: FrameId, template: TemplateId) -> SmallVec<[FrameId; 4]> {
        self.frames_through(frame, template, |list, rows| rows.extend_from_slice(self.order(list)))
    }

    pub(super) fn frames_through(
        &self,
        frame: FrameId,
        template: TemplateId,
        add_rows: impl Fn(Loc, &mut SmallVec<[FrameId; 4]>),
    ) -> SmallVec<[FrameId; 4]> {
        let frame = self.shared_frame(frame, template);
        let below = &self.plan[template].lineage[self.plan[self.frame(frame).template].lineage.len()..];
        below.iter().fold(smallvec![frame], |frames, rows| {
            let (field, mut inner) = (self.plan[*rows].owner, SmallVec::new());
            frames.into_iter().for_each(|frame| add_rows(Loc { frame, field }, &mut inner));
            inner
        })
    }

    pub(in crate::engine) fn gate(&self, frame: FrameId, gate: GateId) -> Gate {
        let gate = &self.plan[gate];
        self.frame(self.enclosing(frame, gate.template)).gates[gate.slot as usize]
    }

    pub(in crate::engine) fn new_frame(&mut self, template: TemplateId, parent: FrameId, id: u32) -> FrameId {
        fn defaults<T: Default>(count: usize) -> Box<[T]> {
            let mut all = Vec::with_capacity(count);
            all.resize_with(count, T::default);
            all.into_boxed_slice()
        }
        let (layout, state) = (&self.plan[template], &mut *self.state);
        state.frames_made += 1;
        state.field_count += layout.fields.len();
        let frame = Frame {
            template,
            serial: state.frames_made,
            parent,
            id,
            is_fresh: true,
            cells: defaults(layout.fields.len()),
            rules: defaults(layout.rules.len()),
            groups: defaults(layout.groups as usize),
            gates: defaults(layout.gates.len()),
            totals: defaults(layout.totals as usize),
            ..Frame::default()
        };
        if let Some(free) = state.free_frames.pop() {
            state.frames[free.0 as usize] = frame;
            return free;
        }
        // Most forms have no rows, and a vector's first growth is to four.
        state.frames.reserve_exact(usize::from(state.frames.is_empty()));
        state.frames.push(frame);
        FrameId(state.frames.len() as u32 - 1)
    }

    /// Gives up one hold on a frame.
    pub(in crate::engine) fn release(&mut self, frame: FrameId) {
        self.frame_mut(frame).holds -= 1;
        self.free_if_unused(frame);
    }

    pub(in crate::engine) fn free_if_unused(&mut self, id: FrameId) {
        let frame = self.frame_mut(id);
        if frame.holds > 0 || frame.is_linked || frame.serial == 0 {
            return;
        }
        for rows in std::mem::take(frame).groups.into_iter().filter_map(|group| group.rows) {
            for row in rows.order {
                self.frame_mut(row).is_linked = false;
                self.free_if_unused(row);
            }
            rows.initial.into_iter().for_each(|row| self.release(row));
        }
        self.state.free_frames.push(id);
    }
}

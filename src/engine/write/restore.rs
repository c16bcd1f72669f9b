//! Writing a whole form at once: as it opens, as it is reset, and from what a client or a draft remembers.

use foldhash::HashSet;

use super::intake::needs_no_cleaning;
use super::{How, Omitted, Source, Writer};
use crate::engine::tree::{Cell, Entry, FrameId, Loc};
use crate::engine::{Record, Recovery};
use crate::plan::{FieldId, Is};
use crate::value::{Kind, Map, Value};
use crate::{Error, ErrorKind};

const RECORD: How = How { source: Source::Record, is_converted: true, omitted: Omitted::Defaulted };
const RECOVERED: How = How { source: Source::Recovered, ..How::TYPED };
const OVERLAY: How = How { source: Source::Overlay, omitted: Omitted::Kept, ..How::TYPED };

impl Writer<'_> {
    /// Fills the new root of a live instance with the host's values.
    pub(in crate::engine) fn open(&mut self, initial: Value) -> Result<(), Error> {
        self.require_bounded(Loc::ROOT, &initial)?;
        // `Model::new()` is how a host says that it has no values, whatever the root is.
        let is_nothing = initial.as_map().is_some_and(Map::is_empty) && self.plan[FieldId::ROOT].members().is_empty();
        self.fill_row(FrameId::ROOT, if is_nothing { Value::Absent } else { initial }, How::HOST)
    }

    /// Fills the new root of a one-shot check, as if the host had given the defaults and the readonly fields, and a
    /// person the rest. So a condition reads a disabled field just as it does in a live instance.
    pub(in crate::engine) fn write_record(&mut self, record: Record) -> Result<(), Error> {
        self.start_with_defaults(FrameId::ROOT)?;
        match record {
            Record::Value(value) => {
                self.require_bounded(Loc::ROOT, &value)?;
                self.write(Loc::ROOT, value, RECORD)?;
            }
            Record::Members(values, undeclared) => self.write_members(values, undeclared)?,
        }
        if self.tree.keeps_initial_values() {
            for at in self.tree.descendants(Loc::ROOT) {
                if self.plan[at.field].is(Is::READONLY) {
                    self.adopt_readonly(at);
                }
            }
        }
        Ok(())
    }

    /// With a value the host gives the objects around it, which shows where the value itself reads as absent.
    fn adopt_readonly(&mut self, at: Loc) {
        let cell = self.tree.cell(at);
        let is_given = !cell.entry.is_absent() && !cell.entry.means_the_same(&cell.initial);
        self.tree.adopt_cell(at);
        let mut inner = at;
        while is_given && let Some(object) = self.tree.parent(inner).filter(|outer| outer.frame == at.frame) {
            let initial = &mut self.tree.cell_mut(object).initial;
            if initial.is_absent() {
                *initial = Entry::GIVEN;
            }
            inner = object;
        }
    }

    fn write_members(&mut self, values: Vec<Value>, undeclared: Map) -> Result<(), Error> {
        let plan = self.plan;
        let members = plan[FieldId::ROOT].members();
        let has_codecs = self.has_codecs();
        let cells = &mut self.tree.frame_mut(FrameId::ROOT).cells;
        let mut unclean = Vec::new();
        for (member, value) in members.iter().zip(values) {
            let field = &plan[*member];
            if !has_codecs && needs_no_cleaning(field, &value) && !field.is(Is::COMPUTED) {
                // The frame is new, so there is nothing to journal.
                cells[field.slot as usize].entry = Entry::of(value);
            } else {
                unclean.push((Loc::ROOT.beside(*member), value));
            }
        }
        for (at, value) in unclean {
            self.require_bounded(at, &value)?;
            self.write(at, value, RECORD)?;
        }
        self.put(Loc::ROOT, Entry::given(undeclared), RECORD)?;
        self.log_drops_inside(Loc::ROOT, 0, None);
        Ok(())
    }

    /// Puts the initial entries and rows back.
    pub(in crate::engine) fn restore_initial(&mut self) {
        self.tree.forget_entered_positions(None);
        let mut unvisited = vec![Loc::ROOT];
        while let Some(at) = unvisited.pop() {
            let cell = self.tree.cell(at);
            if !self.plan[at.field].is(Is::COMPUTED) && !cell.entry.is_identical(&cell.initial) {
                let initial = cell.initial.clone();
                self.journal.replace_entry(self.tree, at, initial);
            }
            if let Some(rows) = self.tree.rows(at).filter(|rows| rows.is_rearranged) {
                let span = 0..rows.order.len();
                let initial = rows.initial.clone();
                self.journal.replace_rows(self.tree, at, span, &initial);
            }
            unvisited.extend(self.tree.children(at));
        }
    }

    /// Lays a recovery's rows and values over the form. What is readonly, or not in the form, is passed over.
    pub(in crate::engine) fn recover(&mut self, recovery: &Recovery) -> Result<(), Error> {
        for (path, ids) in &recovery.rows {
            passed_over(self.arrange_rows(path, ids))?;
        }
        self.require_bounded(Loc::ROOT, &recovery.values)?;
        self.write(Loc::ROOT, recovery.values.clone(), OVERLAY)?;
        let mut closed = Vec::new();
        for (path, value) in &recovery.fields {
            match self.tree.locate(path) {
                Ok(at) if self.is_closed_by_host(at, value) => closed.push(at),
                _ => passed_over(self.restore_field(path, value, recovery))?,
            }
        }
        for path in &recovery.unset {
            passed_over(self.tree.locate(path).and_then(|at| self.set_at(at, Value::Absent, RECOVERED)))?;
        }
        // Last and without clearing, since the defaults beneath the host's null stay, and writing one back opens it.
        for at in closed {
            if !self.holds_a_new_value(at) {
                passed_over(self.put(at, self.tree.cell(at).initial.clone(), RECOVERED))?;
            }
        }
        Ok(())
    }

    fn holds_a_new_value(&self, object: Loc) -> bool {
        self.tree.descendants(object).into_iter().any(|at| {
            let field = &self.plan[at.field];
            let Cell { entry, initial, .. } = self.tree.cell(at);
            !field.is_container() && !field.is(Is::COMPUTED) && !entry.is_absent() && !entry.holds_the_same(initial)
        })
    }

    /// Whether `value` is the null, or the mistyped value, that the host gave for an object.
    fn is_closed_by_host(&self, at: Loc, value: &Value) -> bool {
        self.plan[at.field].kind == Kind::Object
            && value.as_map().is_none()
            && self.tree.cell(at).initial.beyond_fields() == Some(value)
    }

    fn restore_field(&mut self, path: &str, value: &Value, recovery: &Recovery) -> Result<(), Error> {
        let at = self.tree.locate(path)?;
        let field = &self.plan[at.field];
        // A field whose shape has changed has no place to show its old value, nor a way to mend it.
        let is_reshaped = recovery.containers.as_ref().is_some_and(|containers| {
            containers.get(path).map_or(field.is_container(), |was| was != field.kind.name())
        });
        if is_reshaped && !value.is_null() && field.kind.read(value).is_none() && !field.kind.is_untyped() {
            return Ok(());
        }
        // A field that has become a set keeps its one pick.
        let was_one = recovery.containers.as_ref().is_some_and(|containers| !containers.contains_key(path));
        let is_lone_pick = was_one && field.is(Is::MULTIPLE) && value.as_list().is_none();
        let value = &if is_lone_pick && !value.is_empty() { Value::from([value]) } else { value.clone() };
        // An object's members come by their own paths.
        let omitted = if field.members().is_empty() { Omitted::Cleared } else { Omitted::Kept };
        self.set_at(at, value.clone(), How { omitted, ..RECOVERED })
    }

    /// Gives a list these rows. A row of the host's is found again by its id, and keeps its readonly values.
    fn arrange_rows(&mut self, path: &str, ids: &[u32]) -> Result<(), Error> {
        let list = self.editable_list(path)?;
        self.require_room(list, ids.len())?;
        let mut seen = HashSet::default();
        let mut rows = Vec::new();
        for id in ids {
            if !seen.insert(id) {
                return Err(Error::bad_request(format!("the row id {id} stands twice in `{path}`")));
            }
            if let Some(row) = self.tree.rows_mut(list).by_id.get(id) {
                rows.push(*row);
            } else {
                let row = self.new_row(list, Some(*id))?;
                self.start_with_defaults(row)?;
                rows.push(row);
            }
        }
        if !rows.is_empty() {
            self.open_list(list)?;
        }
        self.rearrange(list, 0..self.tree.order(list).len(), &rows)
    }
}

fn passed_over(result: Result<(), Error>) -> Result<(), Error> {
    match result {
        Err(error) if matches!(error.kind(), ErrorKind::UnknownPath | ErrorKind::Readonly) => Ok(()),
        other => other,
    }
}

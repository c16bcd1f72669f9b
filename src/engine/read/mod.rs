//! Putting the cells of a field together into one value, as each kind of reader must see it.

mod entered;
mod facts;
mod picks;

pub(super) use self::picks::spelt_by;
use super::Session;
use super::tree::{Cell, Entry, Facts, Flags, Loc, Tree};
use crate::expr::{FunctionId, Host};
use crate::message::Issue;
use crate::plan::{Body, Extent, FieldId, FieldPlan, Is, Plan};
use crate::spec::{UnknownFields, Visibility};
use crate::value::{Kind, Map, Text, Value};

/// It changes nothing.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub(super) plan: &'a Plan,
    pub(super) tree: &'a Tree,
    pub(super) host: &'a dyn Host,
    pub(super) session: &'a Session,
}

/// The first four are *rule views*. They leave out what a submit would, so that no rule counts on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum View {
    /// For checks and validators: what is inactive is absent, and what is faulty stands as entered.
    Checked,
    /// For computed fields and options: what is inactive or faulty is absent.
    Functions,
    /// For conditions: what is hidden or faulty is absent, and what is disabled is as the host gave it.
    Conditions,
    /// As checked, then renamed and run through `after`.
    Submitted,
    /// As the host gave it.
    Initial,
    /// All that is held, whatever its visibility.
    Stored,
    /// As stored, without computed fields and blank rows.
    Written,
    /// As stored, without passwords.
    Model,
    /// As stored, in the client's converters.
    Client,
    /// What the client could send to get what is stored.
    Entered,
}

/// What `after` normalizers have raised, or why one gave no value.
pub(super) type Raised = Vec<(Loc, Result<Issue, String>)>;

impl View {
    fn is_for_rules(self) -> bool {
        matches!(self, Self::Checked | Self::Functions | Self::Conditions | Self::Submitted)
    }
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(tree: &'a Tree, host: &'a dyn Host, session: &'a Session) -> Self {
        Self { plan: &tree.plan, tree, host, session }
    }

    #[inline]
    pub(super) fn value(&self, at: Loc, view: View) -> Value {
        self.gather(at, view, &mut Raised::new())
    }

    /// The field's value, or for a rule that reads only a list's length, a list that is as long.
    #[inline]
    pub(super) fn extent(&self, at: Loc, extent: Extent, view: View) -> Value {
        let cell = self.tree.cell(at);
        let is_outlined = extent == Extent::Length
            && self.plan[at.field].kind == Kind::List
            && cell.is_active()
            && cell.entry.is_given()
            && !cell.flags.contains(Flags::ABSENT);
        let Some(rows) = is_outlined.then(|| self.tree.rows(at)).flatten() else { return self.value(at, view) };
        let tally = self.tree.tally(at);
        let as_given = if view == View::Conditions { tally.count(Facts::AS_GIVEN) } else { 0 };
        let mut outline = rows.outline.borrow_mut();
        let outline = outline.get_or_insert_default();
        outline.items_mut().resize(tally.count(Facts::KEPT) + as_given, Value::Null);
        outline.clone().into()
    }

    /// What is inside a container, whether or not the container counts as present.
    pub(super) fn contents(&self, at: Loc, view: View) -> Value {
        self.gather_contents(at, view, &mut Raised::new())
    }

    /// Runs the host's normalizers in turn.
    pub(super) fn normalized(
        &self,
        normalizers: &[FunctionId],
        mut value: Value,
        issues: &mut Vec<Issue>,
    ) -> Result<Value, String> {
        for normalizer in normalizers {
            value = self.host.normalize(*normalizer, value, issues)?;
        }
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn gather(&self, at: Loc, view: View, raised: &mut Raised) -> Value {
        let field = &self.plan[at.field];
        if view.is_for_rules() && is_plain(field, self.tree.cell(at)) {
            return self.tree.cell(at).entry.value.clone();
        }
        self.gather_in_full(at, field, view, raised)
    }

    #[inline(never)]
    fn gather_in_full(&self, at: Loc, field: &FieldPlan, view: View, raised: &mut Raised) -> Value {
        let cell = self.tree.cell(at);
        let is_withheld = match (view, cell.visibility) {
            (View::Conditions, Visibility::Disabled) => return self.value(at, View::Initial),
            (View::Model, _) => field.is(Is::SECRET) && (!field.is_container() || cell.entry.is_faulty()),
            (View::Written, _) => field.is(Is::COMPUTED),
            (_, visibility) => view.is_for_rules() && visibility != Visibility::Normal,
        };
        if is_withheld {
            return Value::Absent;
        }
        let entry = if view == View::Initial { &cell.initial } else { &cell.entry };
        let value = match view {
            View::Functions | View::Conditions | View::Initial if entry.is_faulty() => Value::Absent,
            _ if entry.is_faulty() || entry.value.is_null() => entry.best().clone(),
            _ if field.is_container() => self.container(at, entry, view, raised),
            _ => self.leaf(at, entry, view),
        };
        if view == View::Submitted && field.is(Is::RESHAPED) { self.after(at, value, raised) } else { value }
    }

    fn leaf(&self, at: Loc, entry: &Entry, view: View) -> Value {
        let field = &self.plan[at.field];
        let is_dropped = entry.value.is_blank() && field.is(Is::DROPPED_WHEN_BLANK);
        match view {
            _ if is_dropped && (view.is_for_rules() || view == View::Initial) => Value::Absent,
            View::Initial | View::Stored | View::Written => entry.value.clone(),
            View::Functions | View::Conditions if field.is(Is::READ_BEFORE_OPTIONS) => entry.value.clone(),
            View::Checked | View::Functions | View::Conditions | View::Model => self.spelt(at).into_owned(),
            View::Submitted => {
                let submitted = entry.notes.as_ref().and_then(|notes| notes.submitted.as_ref());
                submitted.cloned().unwrap_or_else(|| self.spelt(at).into_owned())
            }
            View::Client => self.encoded(at, &self.spelt(at)),
            View::Entered => self.as_entered(at),
        }
    }

    fn after(&self, at: Loc, value: Value, raised: &mut Raised) -> Value {
        let mut issues = Vec::new();
        let field = &self.plan[at.field];
        let mut normalize = |value| self.normalized(&field.details.spec.after, value, &mut issues);
        let result = match value {
            Value::List(picks) if field.is(Is::MULTIPLE) => {
                picks.iter().cloned().map(normalize).collect::<Result<Vec<_>, _>>().map(Value::from)
            }
            value => normalize(value),
        };
        raised.extend(issues.into_iter().map(|issue| (at, Ok(issue))));
        result.unwrap_or_else(|cause| {
            raised.push((at, Err(cause)));
            Value::Absent
        })
    }

    fn container(&self, at: Loc, entry: &Entry, view: View, raised: &mut Raised) -> Value {
        if view.is_for_rules() && self.tree.cell(at).flags.contains(Flags::ABSENT) {
            return Value::Absent;
        }
        let field = &self.plan[at.field];
        let contents = self.gather_contents(at, view, raised);
        let is_there =
            view.is_for_rules() || !entry.value.is_absent() || field.kind == Kind::Object && field.is(Is::ROW);
        let is_dropped = view == View::Initial && field.is(Is::DROPPED_WHEN_EMPTY);
        if is_there && !is_dropped || !contents.is_empty() { contents } else { Value::Absent }
    }

    fn gather_contents(&self, at: Loc, view: View, raised: &mut Raised) -> Value {
        let field = &self.plan[at.field];
        if let Body::Object(members) = &field.body {
            return self.members(at, &members.sorted, view, raised).into();
        }
        let frames = if view == View::Initial { self.tree.initial_rows(at) } else { self.tree.order(at) };
        let seen = Facts::KEPT | Facts::AS_GIVEN.when(view == View::Conditions);
        let rows = frames.iter().map(|frame| self.tree.row(*frame));
        let rows = rows.filter(|row| !view.is_for_rules() || self.tree.cell(*row).facts.intersects(seen));
        if field.kind == Kind::List {
            let has_holes = !matches!(view, View::Submitted | View::Initial | View::Written);
            let values = rows.map(|row| self.gather(row, view, raised));
            return Value::List(values.filter(|value| has_holes || !value.is_absent()).collect());
        }
        let renames = if view == View::Submitted { &field.details.spec.rename_keys[..] } else { &[] };
        let renamed = |key: Text| renames.iter().find(|(from, _)| *from == key).map_or(key, |(_, to)| to.clone());
        Value::Map(rows.map(|row| (renamed(self.tree.key_of(row.frame)), self.gather(row, view, raised))).collect())
    }

    fn members(&self, object: Loc, sorted: &[FieldId], view: View, raised: &mut Raised) -> Map {
        let mut entries = Vec::with_capacity(sorted.len());
        let mut is_sorted = true;
        let cells = &self.tree.frame(object.frame).cells[..];
        let is_for_rules = view.is_for_rules();
        for id in sorted {
            let member = &self.plan[*id];
            let cell = &cells[member.slot as usize];
            if is_for_rules && is_plain(member, cell) {
                entries.push((member.key.clone(), cell.entry.value.clone()));
                continue;
            }
            let value = self.gather_in_full(object.beside(*id), member, view, raised);
            if !value.is_absent() {
                let may_be_renamed = view == View::Submitted && member.is(Is::RESHAPED);
                let renamed = member.details.spec.rename.as_ref().filter(|_| may_be_renamed);
                is_sorted &= renamed.is_none();
                entries.push((renamed.unwrap_or(&member.key).clone(), value));
            }
        }
        let cell = self.tree.cell(object);
        let entry = if view == View::Initial { &cell.initial } else { &cell.entry };
        let are_kept = || self.plan[object.field].details.unknown_fields == UnknownFields::Keep || !view.is_for_rules();
        let undeclared = entry.value.as_map().filter(|_| are_kept());
        if undeclared.is_none() && is_sorted {
            return Map::from_sorted(entries);
        }
        undeclared.into_iter().flatten().map(|(key, value)| (key.clone(), value.clone())).chain(entries).collect()
    }
}

/// Whether every rule view of the field is just its cell's value, as it mostly is.
#[inline(always)]
fn is_plain(field: &FieldPlan, cell: &Cell) -> bool {
    cell.is_active()
        && cell.entry.notes.is_none()
        && !field.is_container()
        && !field.is(Is::RESHAPED)
        && !cell.entry.value.is_blank()
}

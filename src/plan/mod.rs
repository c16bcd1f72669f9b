//! A compiled form: everything that its instances share.
//!
//! Fields are grouped into *templates*: one for the form's root, and one for the rows of each list or map. An
//! instance has a *frame* for the root and for each row, with a slot for each of the template's fields and rules.

mod compile;
mod defaults;
mod demands;
mod fields;
mod rules;
mod texts;

use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

pub(crate) use self::compile::{Compiled, compile};
pub(crate) use self::defaults::{Defaults, FieldDefault};
pub(crate) use self::fields::{Aspect, Body, FieldDetails, FieldPlan, Is, Members, PresenceReader};
pub(crate) use self::rules::{GatePlan, Logic, PlainTest, Reader, Reading, Role, RulePlan, Task, TotalPlan};
pub(crate) use self::texts::{TextPlan, Texts};
use crate::error::suggestion;
pub(crate) use crate::expr::{Extent, FieldId, Input, TotalId};
use crate::expr::{Function, Zone};
use crate::input::{Group, NormalizationRule};
use crate::message::Messages;
use crate::spec::Limits;
use crate::value::{Kind, Path, Segment, Text, Value};

#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) name: Text,
    pub(crate) title: Option<TextPlan>,
    /// In the order of declaration, each before those inside it.
    pub(crate) fields: Vec<FieldPlan>,
    /// The fields outside any row.
    pub(crate) by_path: HashMap<Path, FieldId>,
    pub(crate) templates: Vec<Template>,
    pub(crate) rules: Vec<RulePlan>,
    pub(crate) gates: Vec<GatePlan>,
    pub(crate) totals: Vec<TotalPlan>,
    /// What others depend on, each after all that it depends on. A task's position is its *rank*.
    pub(crate) tasks: Vec<Task>,
    pub(crate) steps: Vec<StepPlan>,
    pub(crate) has_review: bool,
    pub(crate) converters: Vec<Arc<Group>>,
    pub(crate) normalization_rules: Vec<NormalizationRule>,
    pub(crate) messages: Messages,
    pub(crate) limits: Limits,
    pub(crate) zone: Zone,
    /// The rules that call `today()` or `now()`, each with which.
    pub(crate) clock_readers: Vec<(RuleId, Function)>,
    /// The rules that call `label()`, whose result is in the client's locale.
    pub(crate) locale_readers: Vec<RuleId>,
    /// Whether any expression needs the clock, in an alternative of a `one_of` too.
    pub(crate) reads_clock: bool,
    pub(crate) defaults_read_clock: bool,
    /// Settled by the engine as the form is built, since it alone knows how values are cleaned.
    pub(crate) defaults: OnceLock<Defaults>,
    pub(crate) has_slow_rules: bool,
    pub(crate) has_files: bool,
    /// Whether some condition can disable a field, which conditions then read as the host gave it.
    pub(crate) can_disable: bool,
    /// Whether the fields come from the rules, so that any other key may be set too.
    pub(crate) is_inferred: bool,
    /// Differs between forms whose clients need different controls.
    pub(crate) shape: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TemplateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GateId(u32);

/// Lets an id index the plan: `plan[field]`, `plan[rule]`.
macro_rules! tables {
    ($($id:ident => $table:ident: $item:ty;)*) => {$(
        impl Index<$id> for Plan {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Plan {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id.0 as usize]
            }
        }
    )*};
}

tables! {
    FieldId => fields: FieldPlan;
    TemplateId => templates: Template;
    RuleId => rules: RulePlan;
    GateId => gates: GatePlan;
    TotalId => totals: TotalPlan;
}

impl TemplateId {
    pub(crate) const ROOT: Self = Self(0);
}

/// The layout of a frame.
#[derive(Default)]
pub(crate) struct Template {
    /// From the form's root down to this one.
    pub(crate) lineage: Vec<TemplateId>,
    /// The list or map whose rows it describes.
    pub(crate) owner: FieldId,
    /// The first is the row itself.
    pub(crate) fields: Vec<FieldId>,
    /// Those whose facts a frame must work out as it comes into play, each after the fields inside it. The plain
    /// fields of a new form have none until a rule speaks, and no subscribers to tell.
    pub(crate) opening_order: Vec<FieldId>,
    pub(crate) containers: u32,
    pub(crate) rules: Vec<RuleId>,
    pub(crate) gates: Vec<GateId>,
    pub(crate) totals: Vec<TotalId>,
    /// The ranks of the tasks that a new frame must run.
    pub(crate) first_tasks: Vec<u32>,
    /// The validators and the quotes, which nothing depends on.
    pub(crate) validators: Vec<RuleId>,
}

pub(crate) struct StepPlan {
    pub(crate) name: Text,
    pub(crate) title: Option<TextPlan>,
    /// As it names them.
    pub(crate) named: Vec<FieldId>,
    /// The same, with the fields of each section among them.
    pub(crate) fields: Vec<FieldId>,
}

impl Plan {
    /// Whether the field can be active, and yet it or what it holds not be submitted.
    pub(crate) fn can_be_left_out(&self, id: FieldId) -> bool {
        let field = &self[id];
        match (field.kind == Kind::Object, field.is(Is::ROW)) {
            _ if id == FieldId::ROOT => false,
            (true, true) => field.is(Is::DROPPED_WHEN_EMPTY) || field.details.spec.nullable,
            (is_object, is_row) => is_object || is_row,
        }
    }

    /// Whether the host's code cleans the field, which may do more each time that it is run.
    pub(crate) fn has_own_cleaning(&self, field: FieldId) -> bool {
        !self[field].details.spec.before.is_empty() || !self.normalization_rules.is_empty()
    }

    /// Whether `outer` is `inner` or lies on the way to it.
    #[inline]
    pub(crate) fn encloses(&self, outer: TemplateId, inner: TemplateId) -> bool {
        outer == inner || self[inner].lineage.get(self[outer].lineage.len() - 1) == Some(&outer)
    }

    /// Whether a rule in `template` means one field by `field`: it is in that template, or in one around it.
    pub(crate) fn reaches(&self, template: TemplateId, field: FieldId) -> bool {
        self.encloses(self[field].template, template)
    }

    /// Whether `inner` is `outer` or lies inside it.
    pub(crate) fn contains(&self, outer: FieldId, inner: FieldId) -> bool {
        (outer..self[outer].details.end).contains(&inner)
    }

    /// The field, the note or the section that clients know by this path, with each row by any index, any id or `+`.
    pub(crate) fn field_at(&self, path: &str) -> Option<FieldId> {
        let step = |at: FieldId, segment: Result<Segment<'_>, _>| match (&self[at].body, segment.ok()?) {
            (Body::Object(_), Segment::Key(key)) => self[at].named(&key),
            (Body::Rows(row), Segment::Row(_) | Segment::OneLevel) => Some(*row),
            (Body::Rows(row), segment) => segment.index().map(|_| *row),
            _ => None,
        };
        Path::split(path).try_fold(FieldId::ROOT, step).filter(|id| *id != FieldId::ROOT && !self[*id].is(Is::INTERNAL))
    }

    /// The field that a row of the template is.
    pub(crate) fn row_of(&self, template: TemplateId) -> FieldId {
        self[template].fields[0]
    }

    /// The field and those around it, innermost first.
    pub(crate) fn ancestry(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        std::iter::successors(Some(field), |field| self[*field].parent)
    }

    /// The field, and the sections and containers that its visibility comes from, innermost first.
    pub(crate) fn holders(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        std::iter::successors(Some(field), |field| self[*field].details.section.or(self[*field].parent))
    }

    /// The field, and if it is a section, all that stands in it on the same level of the data.
    pub(crate) fn with_section_members(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        self.subtree(field).filter(move |inner| self[*inner].parent == self[field].parent)
    }

    /// The field and all those inside it.
    pub(crate) fn subtree(&self, field: FieldId) -> impl Iterator<Item = FieldId> + use<> {
        (field.0..self[field].details.end.0).map(FieldId)
    }

    /// Why the input can never be `value`, if its fixed options lack that. No value is always possible.
    pub(crate) fn missing_option(&self, input: &Input, value: &Value) -> Option<String> {
        let field = &self[input.field];
        let choices = field.fixed_options().filter(|_| input.within.is_root() && !value.is_empty())?;
        if let Some(picks) = value.as_list().filter(|_| field.is(Is::MULTIPLE)) {
            return picks.iter().find_map(|pick| self.missing_option(input, pick));
        }
        if choices.iter().any(|choice| choice.value == *value) {
            return None;
        }
        let written = value.to_plain();
        let nearest = suggestion(&written, choices.iter().map(|choice| choice.value.to_plain()));
        Some(format!("`{written:.100}` is not an option of `{}`{nearest}", field.path))
    }

    fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }
}

//! What a plan knows of each field.

use std::sync::Arc;

use foldhash::HashMap;
use smallvec::SmallVec;

use super::{FieldId, GateId, Plan, Reader, RuleId, TemplateId, Texts};
use crate::expr::{Builtin, Expr};
use crate::input::{Converters, Normalization};
use crate::spec::{Choice, Effect, FieldSpec, Options, UnknownFields};
use crate::value::{Kind, Path, Text, Value};

/// What an ordinary edit needs. A keystroke reads only the first cache line, so a large form stays quick.
#[repr(C, align(64))]
pub(crate) struct FieldPlan {
    pub(crate) marks: Is,
    /// Its slot among the frame's cells.
    pub(crate) slot: u32,
    pub(crate) template: TemplateId,
    /// The rule that runs its own checks.
    pub(crate) own_rule: RuleId,
    pub(crate) parent: Option<FieldId>,
    pub(crate) readers: SmallVec<[Reader; 2]>,
    /// All that a clean, filled value must pass, if that is only built-ins. One that does has nothing to report.
    pub(crate) shortcut: Option<Arc<[Builtin]>>,
    /// The named types and `check`.
    pub(crate) check: Option<Expr>,
    /// That of its whole value, and so `Any` if it is [`Is::MULTIPLE`].
    pub(crate) kind: Kind,
    pub(crate) normalization: Normalization,
    /// Its slot among the frame's containers, if it is one or a section.
    pub(crate) container_slot: u32,
    pub(crate) key: Text,
    pub(crate) body: Body,
    pub(crate) details: Box<FieldDetails>,
    /// With `+` for each row.
    pub(crate) path: Path,
}

/// What an ordinary edit does not need.
pub(crate) struct FieldDetails {
    /// As declared, with its values read as its kind, and without the fields inside.
    pub(crate) spec: FieldSpec,
    /// Where it is declared, as a path into a definition.
    pub(crate) place: Path,
    /// One past the last field inside it.
    pub(crate) end: FieldId,
    /// The field that clients see: itself, or the outermost map around it.
    pub(crate) shown_as: FieldId,
    /// The innermost section that it stands in, on its own level of the data.
    pub(crate) section: Option<FieldId>,
    /// For an object or a section: what stands directly in it on the page, with notes and sections.
    pub(crate) layout: Vec<FieldId>,
    /// For a section: how many fields, notes and sections its tally counts.
    pub(crate) section_size: usize,
    pub(crate) texts: Option<Box<Texts>>,
    pub(crate) unknown_fields: UnknownFields,
    /// The parts of the check that a blank optional field does not skip.
    pub(crate) check_when_blank: Option<Expr>,

    /// The conditions on it.
    pub(crate) gates: Vec<(GateId, Effect)>,
    pub(crate) visibility_rank: u32,
    pub(crate) required_gate: Option<GateId>,
    /// The conditions on its fixed options, each with the option's position.
    pub(crate) option_gates: Vec<(usize, GateId)>,
    /// `None` if its options never change.
    pub(crate) options_rule: Option<RuleId>,
    /// For a file field, the slow test of whether its uploads are in the store.
    pub(crate) stored_files: Option<Expr>,
    pub(crate) compute_rule: Option<RuleId>,
    /// For a row, the rule that numbers it and its siblings.
    pub(crate) positions_rule: Option<RuleId>,
    /// The validators that may report on it, in their order.
    pub(crate) reporters: Vec<RuleId>,
    /// For a list, the fields outside its rows that validators in its rows report on, in the order of the rows.
    pub(crate) reported_from_rows: Vec<FieldId>,

    /// For an object or a row, the rules that see into it only while it would be submitted.
    pub(crate) presence_readers: Vec<PresenceReader>,
    /// The rules that read the labels of its options.
    pub(crate) label_readers: Vec<RuleId>,
    /// For a row, the rules that read its position.
    pub(crate) position_readers: Vec<RuleId>,

    pub(crate) step: Option<usize>,
    /// The other steps that wait while a condition on it is open.
    pub(crate) awaited_by: Vec<(usize, Aspect)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PresenceReader {
    pub(crate) rule: RuleId,
    /// The one field that it reads there, if that is a leaf of the same frame. While that is absent, presence makes
    /// no difference to the rule.
    pub(crate) leaf: Option<FieldId>,
}

/// What a condition decides about a field.
#[derive(Clone, Copy)]
pub(crate) enum Aspect {
    Visibility,
    /// Whether an object that was given empty is there, which is up to its `required_if`.
    Presence,
}

bitflags::bitflags! {
    /// What is fixed about a field: `field.is(Is::REQUIRED)`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub(crate) struct Is: u32 {
        const REQUIRED = 1;
        const READONLY = 1 << 1;
        const COMPUTED = 1 << 2;
        /// A password, or something with one inside.
        const SECRET = 1 << 3;
        /// The root of a row, or the form's.
        const ROW = 1 << 4;
        /// Inside a map, so that clients do not see it as a field.
        const INTERNAL = 1 << 5;
        /// Has a check or options that `""` skips, which leaves it out of the submitted value.
        const DROPPED_WHEN_BLANK = 1 << 6;
        /// Its container is lax, and drops it when it is empty.
        const DROPPED_WHEN_EMPTY = 1 << 7;
        /// Inside an object other than the form's root, which can leave it unchecked.
        const NESTED = 1 << 8;
        /// Some rule reads the whole of a container around it.
        const READ_FROM_ABOVE = 1 << 9;
        /// Text that is tidy needs nothing done to it on its way in.
        const PLAIN_TEXT = 1 << 10;
        /// Named by a step itself.
        const STEP_MEMBER = 1 << 11;
        /// A condition acts on it.
        const GATED = 1 << 12;
        /// It declares a default of its own.
        const DEFAULTED = 1 << 13;
        const WITH_OPTIONS = 1 << 14;
        /// What is submitted of it is not just its clean value: it has a `rename`, an `after`, or dependent options,
        /// whose spelling a pick takes.
        const RESHAPED = 1 << 15;
        /// A list that can be disabled, and whose rows a condition reads for a field outside them.
        const SHADOWED = 1 << 16;
        /// It has an `awaited_by`, which an ordinary edit then need not look at.
        const AWAITED_BY_STEP = 1 << 17;
        /// Inside a list or a map that is compared with its default, to tell whether the object around it is filled.
        const IN_COMPARED_ROWS = 1 << 18;
        /// Computed from a quotient or a float, so it is rounded where a decimal has no room for all its places.
        const INEXACT = 1 << 19;
        /// Conditions and computed fields do not wait for its options: those are spelt already, or depend on its pick.
        const READ_BEFORE_OPTIONS = 1 << 20;
        /// An object, a list or a map.
        const CONTAINER = 1 << 21;
        /// A set of options, or several files. It is one field, whose value is a list.
        const MULTIPLE = 1 << 22;
        const FILE = 1 << 23;
        /// A note or a section.
        const VALUELESS = 1 << 24;
        const SECTION = 1 << 25;
        /// It has a `section`, which an ordinary edit then need not look at.
        const IN_SECTION = 1 << 26;
    }
}

pub(crate) enum Body {
    Leaf,
    /// Each is a form of its own, against which the value is checked as it comes in.
    Alternatives(Vec<Arc<Plan>>),
    Object(Box<Members>),
    /// A list or a map, with the root of its rows.
    Rows(FieldId),
}

/// The fields of an object's value, whichever sections they stand in.
pub(crate) struct Members {
    pub(crate) fields: Vec<FieldId>,
    /// Positions in `fields`.
    pub(crate) by_key: HashMap<Text, usize>,
    /// `fields` in the order of their keys, which is the order of a map.
    pub(crate) sorted: Vec<FieldId>,
    /// The notes and sections that share its keys.
    pub(crate) valueless: Vec<(Text, FieldId)>,
}

impl FieldPlan {
    /// Whether it has any of the marks.
    #[inline]
    pub(crate) fn is(&self, marks: Is) -> bool {
        self.marks.intersects(marks)
    }

    /// Whether a clean value has nothing to report, by a test that is quick and that nearly every value passes.
    #[inline(always)]
    pub(crate) fn plainly_accepts(&self, value: &Value) -> bool {
        let Some(builtins) = self.shortcut.as_deref().filter(|_| !value.is_empty()) else { return false };
        for builtin in builtins {
            if !builtin.holds(value) {
                return false;
            }
        }
        true
    }

    pub(crate) fn members(&self) -> &[FieldId] {
        if let Body::Object(members) = &self.body { &members.fields } else { &[] }
    }

    pub(crate) fn member(&self, key: &str) -> Option<FieldId> {
        let Body::Object(members) = &self.body else { return None };
        members.by_key.get(key).map(|at| members.fields[*at])
    }

    /// The field, the note or the section that a path names by this key.
    pub(crate) fn named(&self, key: &str) -> Option<FieldId> {
        self.member(key).or_else(|| self.valueless().iter().find(|(known, _)| **known == *key).map(|(_, id)| *id))
    }

    pub(crate) fn valueless(&self) -> &[(Text, FieldId)] {
        if let Body::Object(members) = &self.body { &members.valueless } else { &[] }
    }

    /// The kind of one pick or one file, where the value is a list of those.
    pub(crate) fn kind_of_one(&self) -> Kind {
        if self.is(Is::MULTIPLE) { self.details.spec.kind } else { self.kind }
    }

    /// Whether the value is no answer: absent, `""`, or a set with nothing picked.
    #[inline]
    pub(crate) fn is_blank(&self, value: &Value) -> bool {
        value.is_blank() || self.is(Is::MULTIPLE) && value.as_list().is_some_and(|picks| picks.is_empty())
    }

    /// The picks or the files in its value.
    pub(crate) fn each<'v>(&self, value: &'v Value) -> &'v [Value] {
        match value {
            Value::List(several) if self.is(Is::MULTIPLE) => several,
            _ if value.is_blank() || value.is_null() => &[],
            one => std::slice::from_ref(one),
        }
    }

    /// Its options as a client with these converters must send them back, where `1.250` may be a thousand and more.
    pub(crate) fn converted(
        &self,
        choices: Arc<[Choice]>,
        converters: &Converters,
        path: impl FnOnce() -> Path,
    ) -> Arc<[Choice]> {
        let kind = self.kind_of_one();
        if converters.passes(kind) {
            return choices;
        }
        let path = if self.is(Is::MULTIPLE) { path().index(0) } else { path() };
        let encoded = |choice: &Choice| Choice {
            value: converters.encode(kind, || path.clone(), choice.value.clone()),
            ..choice.clone()
        };
        choices.iter().map(encoded).collect()
    }

    pub(crate) fn has_search(&self) -> bool {
        matches!(self.details.spec.options, Some(Options::Search(_)))
    }

    /// A list that a set is compared with, as the set would hold it.
    pub(crate) fn in_order_of_options(&self, picks: Vec<Value>) -> Vec<Value> {
        match self.fixed_options().filter(|_| self.is(Is::MULTIPLE)) {
            Some(choices) => Choice::arranged(choices, self.normalization, picks.iter().map(|pick| (pick, pick))),
            None => picks,
        }
    }

    /// The root of its rows, if it is a list or a map.
    #[inline]
    pub(crate) fn item(&self) -> Option<FieldId> {
        if let Body::Rows(item) = self.body { Some(item) } else { None }
    }

    /// As they are declared, whether or not each is offered now.
    pub(crate) fn fixed_options(&self) -> Option<&Arc<[Choice]>> {
        if let Some(Options::Fixed(choices)) = &self.details.spec.options { Some(choices) } else { None }
    }

    #[inline]
    pub(crate) fn is_container(&self) -> bool {
        self.is(Is::CONTAINER)
    }
}

//! A compiled form: everything that its instances share.
//!
//! Fields are grouped into *templates*: one for the form's root, and one for the rows of each list or map. An
//! instance has a *frame* for the root and for each row, with a slot for each of the template's fields and rules.

mod fields;
mod rules;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use foldhash::HashMap;

pub(crate) use self::fields::{Aspect, Body, FieldPlan, Is, Members, More};
pub(crate) use self::rules::{Extent, Formula, GatePlan, Input, Logic, Reader, Role, RulePlan, Task, Test, TotalPlan};
use super::Limits;
use crate::input::{Group, NormalizationRule};
use crate::message::Messages;
use crate::predicate::Call;
use crate::shape::Step;
use crate::value::{Kind, Path, Text};

pub(crate) struct Plan {
    pub(crate) name: Text,
    pub(crate) title: Option<Text>,
    /// In the order of declaration, each before those inside it.
    pub(crate) fields: Vec<FieldPlan>,
    /// The fields outside any row.
    pub(crate) by_path: HashMap<Path, FieldId>,
    pub(crate) templates: Vec<Template>,
    pub(crate) rules: Vec<RulePlan>,
    pub(crate) gates: Vec<GatePlan>,
    pub(crate) totals: Vec<TotalPlan>,
    /// What others depend on, each after all that it depends on. A task's position is its rank.
    pub(crate) tasks: Vec<Task>,
    pub(crate) steps: Vec<StepPlan>,
    pub(crate) converters: Vec<Arc<Group>>,
    pub(crate) normalization_rules: Vec<NormalizationRule>,
    pub(crate) messages: Messages,
    pub(crate) limits: Limits,
    pub(crate) has_slow_rules: bool,
    /// The calls whose verdicts are shared, each with the types of its values.
    pub(crate) shared_calls: Vec<(Arc<Call>, Box<[Kind]>)>,
    /// Whether the fields come from the rules, so that any other key may be set too.
    pub(crate) is_inferred: bool,
    /// Differs between forms whose clients need different controls.
    #[cfg(feature = "protocol")]
    pub(crate) shape: String,
}

macro_rules! ids {
    ($($id:ident => $table:ident: $item:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub(crate) u32);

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

ids! {
    FieldId => fields: FieldPlan;
    TemplateId => templates: Template;
    RuleId => rules: RulePlan;
    GateId => gates: GatePlan;
    TotalId => totals: TotalPlan;
}

impl FieldId {
    pub(crate) const ROOT: Self = Self(0);
}

impl TemplateId {
    pub(crate) const ROOT: Self = Self(0);
}

#[derive(Default)]
pub(crate) struct Template {
    /// From the form's root down to this one.
    pub(crate) lineage: Vec<TemplateId>,
    /// The list or map whose rows it describes.
    pub(crate) owner: FieldId,
    pub(crate) fields: Vec<FieldId>,
    pub(crate) groups: u32,
    pub(crate) rules: Vec<RuleId>,
    pub(crate) gates: Vec<GateId>,
    pub(crate) totals: u32,
    /// The ranks of the tasks that a new frame must run.
    pub(crate) first_tasks: Vec<u32>,
    /// The validators, which nothing depends on.
    pub(crate) validators: Vec<RuleId>,
}

pub(crate) struct StepPlan {
    pub(crate) step: Step,
    pub(crate) fields: Vec<FieldId>,
}

impl Plan {
    /// Whether the host's code cleans the field, which may do more each time that it is run.
    pub(crate) fn has_own_cleaning(&self, field: FieldId) -> bool {
        self[field].more.traits.before.is_some() || !self.normalization_rules.is_empty()
    }

    /// Whether `outer` is `inner` or lies on the way to it.
    #[inline]
    pub(crate) fn encloses(&self, outer: TemplateId, inner: TemplateId) -> bool {
        outer == inner || self[inner].lineage.get(self[outer].lineage.len() - 1) == Some(&outer)
    }

    /// The field and those around it, innermost first.
    pub(crate) fn ancestry(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        std::iter::successors(Some(field), |field| self[*field].parent)
    }

    /// The field and all those inside it.
    pub(crate) fn subtree(&self, field: FieldId) -> impl Iterator<Item = FieldId> + use<> {
        (field.0..self[field].more.end.0).map(FieldId)
    }
}

//! Laying the declared fields out in templates.

use std::sync::Arc;

use super::{Built, Compiled, Compiler, compile};
use crate::expr::{Expr, FunctionId};
use crate::input::Normalization;
use crate::plan::{Body, FieldDetails, FieldId, FieldPlan, Is, Logic, Plan, Reading, Role, Template, TemplateId};
use crate::spec::{FieldSpec, Inside, Options, Spec};
use crate::value::{Kind, Path, Text};
use crate::{BuildError, Error};

/// Where a field stands.
pub(super) struct Position<'a> {
    pub(super) key: Text,
    pub(super) parent: Option<FieldId>,
    pub(super) section: Option<FieldId>,
    pub(super) template: TemplateId,
    pub(super) place: Path,
    /// The form's own, which the alternatives of a `one_of` apply too.
    pub(super) normalization_rules: &'a [FunctionId],
}

impl Compiler<'_> {
    pub(super) fn declare_root(&mut self, root: FieldSpec, normalization_rules: &[FunctionId]) -> Built {
        self.plan.templates.push(Template { lineage: vec![TemplateId::ROOT], ..Template::default() });
        let key = Text::default();
        let at = Position {
            key,
            parent: None,
            section: None,
            template: TemplateId::ROOT,
            place: Path::root(),
            normalization_rules,
        };
        self.declare(root, &at).map(drop)
    }

    pub(super) fn declare(&mut self, mut spec: FieldSpec, at: &Position<'_>) -> Built<FieldId> {
        self.verify(&spec, at)?;
        let inside = std::mem::take(&mut spec.inside);
        let id = self.add_field(spec, at);
        self.plan[id].body = match inside {
            Inside::Nothing => Body::Leaf,
            Inside::Fields(fields) => Body::Object(Box::new(self.declare_members(id, fields, at)?)),
            Inside::Items(item) => Body::Rows(self.declare_rows(id, *item, at)?),
            Inside::Alternatives(alternatives) => {
                Body::Alternatives(self.compile_alternatives(id, alternatives, at)?)
            }
        };
        self.plan[id].details.end = FieldId(self.plan.fields.len() as u32);
        if self.plan[id].is(Is::CONTAINER | Is::SECTION) {
            self.plan[id].container_slot = self.plan[at.template].containers;
            self.plan[at.template].containers += 1;
        }
        if let Some(parent) = at.parent.filter(|_| self.plan[id].is(Is::SECRET)) {
            self.plan[parent].marks |= Is::SECRET;
        }
        Ok(id)
    }

    fn add_field(&mut self, spec: FieldSpec, at: &Position<'_>) -> FieldId {
        let id = FieldId(self.plan.fields.len() as u32);
        let outer = at.parent.map(|parent| &self.plan[parent]);
        let mut marks = own_marks(&spec) | outer.map_or(Is::ROW, |outer| self.inherited_marks(outer, spec.kind));
        marks.set(Is::IN_SECTION, at.section.is_some());
        let path = match outer {
            None => Path::root(),
            Some(outer) if marks.contains(Is::ROW) => outer.path.then('+'),
            Some(outer) => outer.path.key(&at.key),
        };
        let kind = if spec.multiple { Kind::Any } else { spec.kind };
        let normalization = spec.normalization.or(outer.map(|outer| outer.normalization)).unwrap_or_default();
        let details = Box::new(FieldDetails {
            place: at.place.clone(),
            end: id,
            shown_as: outer.filter(|_| marks.contains(Is::INTERNAL)).map_or(id, |outer| outer.details.shown_as),
            unknown_fields: spec.unknown_fields.or(outer.map(|outer| outer.details.unknown_fields)).unwrap_or_default(),
            spec,
            section: at.section,
            layout: Vec::new(),
            section_size: 0,
            texts: None,
            check_when_blank: None,
            gates: Vec::new(),
            visibility_rank: 0,
            required_gate: None,
            option_gates: Vec::new(),
            options_rule: None,
            stored_files: None,
            compute_rule: None,
            positions_rule: None,
            reporters: Vec::new(),
            reported_from_rows: Vec::new(),
            presence_readers: Vec::new(),
            label_readers: Vec::new(),
            position_readers: Vec::new(),
            step: None,
            awaited_by: Vec::new(),
        });
        if at.template == TemplateId::ROOT {
            self.plan.by_path.insert(path.clone(), id);
        }
        let slot = self.plan[at.template].fields.len() as u32;
        self.plan[at.template].fields.push(id);
        // Its check is put in once every field has its kind.
        let own_logic = Logic::new(Expr::literal(true), Reading::Validator, &at.place);
        let own_rule = self.push_rule(at.template, Role::Own(id), own_logic);
        self.plan.fields.push(FieldPlan {
            key: at.key.clone(),
            path,
            kind,
            normalization,
            marks,
            parent: at.parent,
            template: at.template,
            slot,
            container_slot: 0,
            own_rule,
            readers: Default::default(),
            check: None,
            shortcut: None,
            body: Body::Leaf,
            details,
        });
        id
    }

    fn inherited_marks(&self, outer: &FieldPlan, kind: Kind) -> Is {
        let is_in_object = outer.kind == Kind::Object;
        let has_default = |field: &FieldPlan| field.is(Is::DEFAULTED);
        let around = outer.parent.into_iter().flat_map(|parent| self.plan.ancestry(parent));
        let is_compared = !is_in_object
            && outer.is(Is::NESTED)
            && (has_default(outer) || around.map(|field| &self.plan[field]).any(has_default));
        let mut marks = outer.marks & (Is::READONLY | Is::INTERNAL | Is::NESTED | Is::IN_COMPARED_ROWS);
        for (mark, applies) in [
            (Is::ROW, !is_in_object),
            (Is::DROPPED_WHEN_EMPTY, outer.normalization == Normalization::Lax && kind != Kind::Password),
            (Is::INTERNAL, outer.kind == Kind::Map),
            (Is::NESTED, is_in_object && outer.parent.is_some()),
            (Is::IN_COMPARED_ROWS, is_compared),
        ] {
            if applies {
                marks |= mark;
            }
        }
        marks
    }

    fn declare_rows(&mut self, owner: FieldId, item: FieldSpec, at: &Position<'_>) -> Built<FieldId> {
        let template = TemplateId(self.plan.templates.len() as u32);
        let lineage = self.plan[at.template].lineage.iter().copied().chain([template]).collect();
        self.plan.templates.push(Template { lineage, owner, ..Template::default() });
        let place = at.place.key(if self.plan[owner].kind == Kind::List { "items" } else { "values" });
        self.declare(
            item,
            &Position { key: Text::default(), parent: Some(owner), section: None, template, place, ..*at },
        )
    }

    fn compile_alternatives(
        &mut self,
        one_of: FieldId,
        alternatives: Vec<FieldSpec>,
        at: &Position<'_>,
    ) -> Built<Vec<Arc<Plan>>> {
        let place = at.place.key("alternatives");
        if alternatives.is_empty() {
            return Err(BuildError::new(place, "`one_of` needs an alternative"));
        }
        let mut plans = Vec::new();
        for (index, alternative) in alternatives.into_iter().enumerate() {
            let plan = self.compile_alternative(one_of, alternative, &place.index(index), at.normalization_rules)?;
            self.plan[one_of].marks |= plan[FieldId::ROOT].marks & Is::SECRET;
            self.plan.reads_clock |= plan.reads_clock;
            plans.push(Arc::new(plan));
        }
        let spec = &self.plan[one_of].details.spec;
        if self.plan[one_of].is(Is::SECRET) && !(spec.before.is_empty() && spec.after.is_empty()) {
            return Err(BuildError::new(
                &at.place,
                "a `one_of` that may be a password cannot have `before` or `after`",
            ));
        }
        Ok(plans)
    }

    fn compile_alternative(
        &mut self,
        one_of: FieldId,
        root: FieldSpec,
        place: &Path,
        rules: &[FunctionId],
    ) -> Built<Plan> {
        let outer = &self.plan[one_of];
        let mut spec = Spec { normalization_rules: rules.to_vec(), limits: self.plan.limits, ..Spec::default() };
        spec.root.normalization = Some(outer.normalization);
        spec.root.unknown_fields = Some(outer.details.unknown_fields);
        spec.messages = self.plan.messages.clone();
        spec.set_root(root);
        let too_deep = || BuildError::new(place, Error::limit("nesting", self.plan.limits.depth, "levels"));
        spec.limits.depth = spec.limits.depth.checked_sub(self.plan.ancestry(one_of).count()).ok_or_else(too_deep)?;
        let in_form = |fault: BuildError| match fault.place() {
            "" => fault.moved_to(place),
            inner if inner.starts_with("types.") => fault,
            inner => {
                let inner = place.then(inner);
                fault.moved_to(inner)
            }
        };
        let Compiled { plan, warnings } = compile(spec, self.functions).map_err(in_form)?;
        self.warnings.extend(warnings.into_iter().map(in_form));
        match misfit_of_alternative(&plan, outer) {
            Some(cause) => Err(BuildError::new(place, cause)),
            None => Ok(plan),
        }
    }
}

fn misfit_of_alternative(alternative: &Plan, one_of: &FieldPlan) -> Option<&'static str> {
    let is_hosts = |field: &FieldPlan| field.is(Is::READONLY) && !field.is(Is::COMPUTED);
    if alternative.fields.iter().any(|field| field.is(Is::FILE | Is::VALUELESS)) {
        Some("a `one_of` is set as one value, so it can hold no file, note or section")
    } else if alternative.has_slow_rules {
        Some("an alternative's checks must be immediate; put a slow one on the `one_of` field")
    } else if alternative[FieldId::ROOT].is(Is::DEFAULTED) {
        Some("an alternative is tried only on a value, so put the `default` on the `one_of` field")
    } else if alternative.fields.iter().any(is_hosts) && !one_of.is(Is::READONLY) {
        Some("a `one_of` is set as one value, so it can be `readonly` only as a whole")
    } else {
        None
    }
}

fn own_marks(spec: &FieldSpec) -> Is {
    let has_dependent_options = spec.options.as_ref().and_then(Options::lookup).is_some();
    let marks = [
        (Is::CONTAINER, spec.kind.is_container()),
        (Is::MULTIPLE, spec.multiple),
        (Is::FILE, spec.kind == Kind::File),
        (Is::VALUELESS, spec.kind.is_valueless()),
        (Is::SECTION, spec.kind == Kind::Section),
        (Is::REQUIRED, spec.required),
        (Is::READONLY, spec.readonly),
        (Is::COMPUTED, spec.compute.is_some()),
        (Is::SECRET, spec.kind == Kind::Password),
        (Is::DEFAULTED, spec.default.is_some()),
        (Is::WITH_OPTIONS, spec.options.is_some()),
        (Is::RESHAPED, spec.rename.is_some() || !spec.after.is_empty() || has_dependent_options),
    ];
    marks.into_iter().filter(|(_, applies)| *applies).map(|(mark, _)| mark).collect()
}

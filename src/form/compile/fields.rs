//! Laying the declared fields out in templates.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::{Built, Compiler, compile};
use crate::form::FormBuilder;
use crate::form::plan::{Body, FieldId, FieldPlan, Is, Members, More, Plan, Role, Template, TemplateId};
use crate::input::Normalization;
use crate::shape::{Field, Inside, Options, Traits};
use crate::value::{Kind, Path, Text, Value};
use crate::{BuildError, Error};

impl Compiler {
    pub(super) fn declare_root(&mut self, root: Field) -> Built {
        self.plan.templates.push(Template { lineage: vec![TemplateId::ROOT], ..Template::default() });
        self.declare(root, Text::default(), None, TemplateId::ROOT, Path::root()).map(drop)
    }

    fn declare(
        &mut self,
        field: Field,
        key: Text,
        parent: Option<FieldId>,
        template: TemplateId,
        place: Path,
    ) -> Built<FieldId> {
        let limits = self.plan.limits;
        if parent.is_some_and(|parent| self.plan.ancestry(parent).count() > limits.depth) {
            return Err(BuildError::new(place, Error::limit("nesting", limits.depth, "levels")));
        }
        if self.plan.fields.len() > limits.fields {
            return Err(BuildError::new(place, Error::limit("the form", limits.fields, "fields")));
        }
        let Field { kind, inside, mut traits } = field;
        verify(kind, &mut traits, &place)?;
        if traits.rename.is_some() && parent.is_none_or(|parent| self.plan[parent].kind != Kind::Object) {
            return Err(BuildError::new(place.key("rename"), "only a field of an object has a key to rename"));
        }
        let id = self.add_field(kind, *traits, key, parent, template, place.clone());
        self.plan[id].body = match inside {
            Inside::Nothing => Body::Leaf,
            Inside::Fields(fields) => self.declare_members(id, fields, &place)?,
            Inside::Items(item) => {
                let rows = TemplateId(self.plan.templates.len() as u32);
                let lineage = self.plan[template].lineage.iter().copied().chain([rows]).collect();
                self.plan.templates.push(Template { lineage, owner: id, ..Template::default() });
                let place = place.key(if kind == Kind::List { "items" } else { "values" });
                Body::Rows(self.declare(*item, Text::default(), Some(id), rows, place)?)
            }
            Inside::Alternatives(alternatives) => {
                Body::Alternatives(self.compile_alternatives(id, alternatives, &place)?)
            }
        };
        let FieldPlan { is, more, .. } = &self.plan[id];
        if kind == Kind::OneOf
            && is.contains(Is::SECRET)
            && more.traits.before.as_ref().or(more.traits.after.as_ref()).is_some()
        {
            return Err(BuildError::new(place, "a `one_of` that may be a password cannot have `before` or `after`"));
        }
        self.plan[id].more.end = FieldId(self.plan.fields.len() as u32);
        if self.plan[id].is_container() {
            self.plan[id].group = self.plan[template].groups;
            self.plan[template].groups += 1;
        }
        if let Some(parent) = parent.filter(|_| self.plan[id].is.contains(Is::SECRET)) {
            self.plan[parent].is |= Is::SECRET;
        }
        Ok(id)
    }

    fn add_field(
        &mut self,
        kind: Kind,
        traits: Traits,
        key: Text,
        parent: Option<FieldId>,
        template: TemplateId,
        place: Path,
    ) -> FieldId {
        let id = FieldId(self.plan.fields.len() as u32);
        let outer = parent.map(|parent| &self.plan[parent]);
        let is_row = outer.is_none_or(|outer| outer.kind != Kind::Object);
        let normalization = traits.normalization.or(outer.map(|outer| outer.normalization)).unwrap_or_default();
        let mut is = outer.map(|outer| outer.is & (Is::READONLY | Is::INTERNAL | Is::NESTED)).unwrap_or_default();
        is |= flags(kind, &traits);
        is.set(Is::ROW, is_row);
        is.set(
            Is::PLAIN_TEXT,
            (kind.is_text() || kind == Kind::Any)
                && traits.before.is_none()
                && self.plan.normalization_rules.is_empty(),
        );
        if let Some(outer) = outer {
            is.set(Is::DROPPED_WHEN_EMPTY, outer.normalization == Normalization::Lax && kind != Kind::Password);
            is.set(Is::INTERNAL, is.contains(Is::INTERNAL) || outer.kind == Kind::Map);
            is.set(Is::NESTED, is.contains(Is::NESTED) || outer.kind == Kind::Object && outer.parent.is_some());
        }
        let path =
            outer.map(|outer| if is_row { outer.path.then('+') } else { outer.path.key(&key) }).unwrap_or_default();
        let more = More {
            unknown_fields: traits.unknown_fields.or(outer.map(|outer| outer.more.unknown_fields)).unwrap_or_default(),
            shown_as: outer.filter(|_| is.contains(Is::INTERNAL)).map_or(id, |outer| outer.more.shown_as),
            traits,
            place,
            check_when_blank: None,
            gates: Vec::new(),
            required_gate: None,
            options_rule: None,
            compute_rule: None,
            reporters: Vec::new(),
            reported_from_rows: Vec::new(),
            stand_ins: Vec::new(),
            step: None,
            awaited_by: Vec::new(),
            visibility_rank: 0,
            end: id,
        };
        if template == TemplateId::ROOT {
            self.plan.by_path.insert(path.clone(), id);
        }
        let slot = self.plan[template].fields.len() as u32;
        self.plan[template].fields.push(id);
        let own = self.add_rule(template, false, Role::Own(id));
        let (readers, body, more) = (Default::default(), Body::Leaf, Box::new(more));
        self.plan.fields.push(FieldPlan {
            key,
            path,
            kind,
            normalization,
            is,
            parent,
            template,
            slot,
            group: 0,
            own,
            readers,
            check: None,
            shortcut: None,
            body,
            more,
        });
        id
    }

    fn declare_members(&mut self, object: FieldId, declared: Vec<(Text, Field)>, place: &Path) -> Built<Body> {
        let (mut fields, mut by_key, mut submitted) = (Vec::new(), HashMap::default(), HashSet::default());
        for (key, field) in declared {
            let place = place.key("fields").key(&key);
            if by_key.insert(key.clone(), fields.len()).is_some() {
                return Err(BuildError::new(place, format!("the field `{key}` is declared twice")));
            }
            let name = field.traits.rename.clone().unwrap_or(key.clone());
            if !submitted.insert(name.clone()) {
                return Err(BuildError::new(place, format!("two fields would be submitted as `{name}`")));
            }
            fields.push(self.declare(field, key, Some(object), self.plan[object].template, place)?);
        }
        let mut sorted = fields.clone();
        sorted.sort_by_key(|field| &self.plan[*field].key);
        Ok(Body::Object(Box::new(Members { fields, by_key, sorted })))
    }

    /// Each alternative is a form of its own, against which the engine checks the value as it comes in.
    fn compile_alternatives(
        &mut self,
        field: FieldId,
        alternatives: Vec<Field>,
        place: &Path,
    ) -> Built<Vec<Arc<Plan>>> {
        let place = place.key("alternatives");
        if alternatives.is_empty() {
            return Err(BuildError::new(place, "`one_of` needs an alternative"));
        }
        let mut plans = Vec::new();
        for (index, alternative) in alternatives.into_iter().enumerate() {
            let (outer, place) = (&self.plan[field], place.index(index));
            let mut builder = FormBuilder::default()
                .normalize(outer.normalization)
                .unknown_fields(outer.more.unknown_fields)
                .root(alternative);
            builder.normalization_rules.clone_from(&self.plan.normalization_rules);
            builder.limits = self.plan.limits;
            builder.limits.depth =
                builder.limits.depth.checked_sub(self.plan.ancestry(field).count()).ok_or_else(|| {
                    BuildError::new(&place, Error::limit("nesting", self.plan.limits.depth, "levels"))
                })?;
            let plan = compile(builder).map_err(|error| match error.place() {
                "" => BuildError::new(&place, error.cause()),
                inner if inner.starts_with("types.") => error.clone(),
                inner => BuildError::new(place.then(inner), error.cause()),
            })?;
            if let Some(cause) = misfit_of_alternative(&plan, outer) {
                return Err(BuildError::new(place, cause));
            }
            self.plan[field].is |= plan[FieldId::ROOT].is & Is::SECRET;
            plans.push(Arc::new(plan));
        }
        Ok(plans)
    }
}

fn misfit_of_alternative(alternative: &Plan, one_of: &FieldPlan) -> Option<&'static str> {
    let is_hosts = |field: &FieldPlan| field.is & (Is::READONLY | Is::COMPUTED) == Is::READONLY;
    if alternative.has_slow_rules {
        Some("an alternative's checks must be immediate; put a slow one on the `one_of` field")
    } else if alternative[FieldId::ROOT].is.contains(Is::DEFAULTED) {
        Some("an alternative is tried only on a value, so put the `default` on the `one_of` field")
    } else if alternative.fields.iter().any(is_hosts) && !one_of.is.contains(Is::READONLY) {
        Some("a `one_of` is set as one value, so it can be `readonly` only as a whole")
    } else {
        None
    }
}

fn flags(kind: Kind, traits: &Traits) -> Is {
    let flags = [
        (Is::REQUIRED, traits.required),
        (Is::READONLY, traits.readonly),
        (Is::COMPUTED, traits.compute.is_some()),
        (Is::SECRET, kind == Kind::Password),
        (Is::DEFAULTED, !traits.default.is_absent()),
        (Is::WITH_OPTIONS, traits.options.is_some()),
        (Is::RESHAPED, traits.rename.is_some() || traits.after.is_some()),
    ];
    flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag).collect()
}

/// Refuses traits that the kind cannot have, and reads their values as the kind.
fn verify(kind: Kind, traits: &mut Traits, place: &Path) -> Built {
    let is_container = matches!(kind, Kind::Object | Kind::List | Kind::Map);
    let is_password = kind == Kind::Password;
    let misfits = [
        ("rename_keys", !traits.rename_keys.is_empty() && kind != Kind::Map),
        ("before", traits.before.is_some() && is_password),
        ("after", traits.after.is_some() && is_password),
        ("options", traits.options.is_some() && (is_password || is_container)),
        ("compute", traits.compute.is_some() && (is_password || is_container)),
    ];
    if let Some((key, _)) = misfits.into_iter().find(|(_, is_misfit)| *is_misfit) {
        return Err(BuildError::new(place.key(key), format!("a field of type {} cannot have `{key}`", kind.name())));
    }
    let mut renamed = HashSet::default();
    if let Some((_, twice)) = traits.rename_keys.iter().find(|(_, to)| !renamed.insert(to)) {
        return Err(BuildError::new(place.key("rename_keys"), format!("two keys would be submitted as `{twice}`")));
    }
    for (key, value) in [("default", &mut traits.default), ("null_as", &mut traits.null_as)] {
        *value = match kind.read(value) {
            Some(typed) => typed,
            None if value.is_absent() || *value == Value::Null && traits.nullable => continue,
            None => {
                return Err(BuildError::new(
                    place.key(key),
                    format!("{value} is not of the field's type, {}", kind.name()),
                ));
            }
        };
    }
    if let Some(Options::Fixed(choices)) = &mut traits.options {
        let typed = choices.iter().map(|choice| choice.read_as(kind)).collect::<Result<_, _>>();
        *choices = typed.map_err(|cause| BuildError::new(place.key("options"), cause))?;
    }
    Ok(())
}

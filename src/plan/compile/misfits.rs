//! Refusing a field that is past a limit, or that has what its kind or its place cannot have.

use foldhash::HashSet;

use super::fields::Position;
use super::{Built, Compiler};
use crate::plan::Is;
use crate::spec::FieldSpec;
use crate::value::Kind;
use crate::{BuildError, Error};

impl Compiler<'_> {
    pub(super) fn verify(&self, spec: &FieldSpec, at: &Position<'_>) -> Built {
        let limits = self.plan.limits;
        if at.section.or(at.parent).is_some_and(|holder| self.plan.holders(holder).count() > limits.depth) {
            return Err(BuildError::new(&at.place, Error::limit("nesting", limits.depth, "levels")));
        }
        if self.plan.fields.len() > limits.fields {
            return Err(BuildError::new(&at.place, Error::limit("the form", limits.fields, "fields")));
        }
        let refuse = |key: &str, cause: String| Err(BuildError::new(at.place.key(key), cause));
        let kind = spec.kind.name();
        if let Some(key) = misfit_of_kind(spec) {
            return refuse(key, format!("a field of type {kind} cannot have `{key}`"));
        }
        if let Some((key, cause)) = misfit_of_options(spec) {
            return refuse(key, cause.into());
        }
        let mut renamed = HashSet::default();
        if let Some((_, twice)) = spec.rename_keys.iter().find(|(_, to)| !renamed.insert(to)) {
            return refuse("rename_keys", format!("two keys would be submitted as `{twice}`"));
        }
        let outer = at.parent.map(|parent| &self.plan[parent]);
        let is_in_object = outer.is_some_and(|outer| outer.kind == Kind::Object);
        if spec.rename.is_some() && !is_in_object {
            return refuse("rename", "only a field of an object has a key to rename".into());
        }
        if spec.kind.is_valueless() && !is_in_object {
            return refuse("type", format!("a {kind} has no value, so it can stand only among `fields`"));
        }
        let is_in_map = outer.is_some_and(|outer| outer.kind == Kind::Map || outer.is(Is::INTERNAL));
        if (spec.kind.is_valueless() || spec.kind == Kind::File) && (is_in_map || outer.is_none()) {
            return refuse("type", format!("a {kind} needs a place of its own on the page, which it has not here"));
        }
        Ok(())
    }
}

/// The first key that the field has, and that its kind cannot.
fn misfit_of_kind(spec: &FieldSpec) -> Option<&'static str> {
    let has_value = !spec.kind.is_valueless();
    let is_password = spec.kind == Kind::Password;
    let is_file = spec.kind == Kind::File;
    let is_scalar = has_value && !is_password && !is_file && !spec.kind.is_container();
    let is_typed_in = has_value && !is_file && !matches!(spec.kind, Kind::Object | Kind::List);
    let look = &spec.look;
    // Each key, whether the field has it, and whether it may.
    let keys = [
        ("rename_keys", !spec.rename_keys.is_empty(), spec.kind == Kind::Map),
        ("before", !spec.before.is_empty(), has_value && !is_password && !is_file),
        ("after", !spec.after.is_empty(), has_value && !is_password),
        ("options", spec.options.is_some(), is_scalar),
        ("compute", spec.compute.is_some(), is_scalar),
        ("multiple", spec.multiple, is_file || is_scalar && spec.kind != Kind::OneOf),
        ("accept", !spec.file.accept.is_empty(), is_file),
        ("max_bytes", spec.file.max_bytes.is_some(), is_file),
        ("default", spec.default.is_some(), has_value && !is_file),
        ("null_as", !spec.null_as.is_absent(), has_value && !is_file),
        ("required", spec.required, has_value),
        ("required_if", spec.required_if.is_some(), has_value),
        ("nullable", spec.nullable, has_value),
        ("readonly", spec.readonly, has_value),
        ("rename", spec.rename.is_some(), has_value),
        ("check", !spec.checks.is_empty() || spec.named_type.is_some(), has_value),
        ("normalize", spec.normalization.is_some(), has_value),
        ("unknown_fields", spec.unknown_fields.is_some(), has_value),
        ("label", spec.label.is_some(), spec.kind != Kind::Note),
        ("hint", spec.hint.is_some(), spec.kind != Kind::Note),
        ("placeholder", look.placeholder.is_some(), is_typed_in),
        ("autocomplete", look.autocomplete.is_some(), is_typed_in),
        ("prefix", look.prefix.is_some(), is_typed_in),
        ("suffix", look.suffix.is_some(), is_typed_in),
        ("width", look.width.is_some(), is_typed_in),
    ];
    keys.into_iter().find(|(_, has, may)| *has && !may).map(|(key, ..)| key)
}

fn misfit_of_options(spec: &FieldSpec) -> Option<(&'static str, &'static str)> {
    if spec.multiple && spec.options.is_none() && spec.kind != Kind::File {
        Some(("multiple", "`multiple` needs `options` or `type: file`; for any values, use a list"))
    } else if spec.multiple && spec.compute.is_some() {
        Some(("multiple", "a computed field cannot be `multiple`"))
    } else if spec.look.shuffle && spec.options.is_none() {
        Some(("shuffle", "`shuffle` needs `options`"))
    } else if spec.look.width == Some(0) {
        Some(("width", "a control is at least 1 character wide"))
    } else {
        None
    }
}

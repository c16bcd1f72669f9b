//! Declaring the fields that the rules name, for a form that declares none.

use super::Built;
use crate::BuildError;
use crate::expr::Expr;
use crate::spec::{FieldSpec, Inside, Spec, UnknownFields};
use crate::value::{Kind, Part, Pattern, Text};

pub(super) fn declare_named_fields(spec: &mut Spec) -> Built {
    let mut paths: Vec<&Text> = spec.validators.iter().flat_map(Expr::nodes).filter_map(Expr::as_path).collect();
    for condition in &spec.conditions {
        paths.extend(condition.when.nodes().filter_map(Expr::as_path));
        paths.extend(condition.effects.iter().flat_map(|(_, targets)| targets));
    }
    paths.extend(spec.steps.iter().flat_map(|step| &step.fields));
    paths.extend(spec.matches.iter().map(|(pattern, _)| pattern));
    for path in paths {
        let pattern: Pattern = path.parse().map_err(|error| BuildError::new("", error))?;
        declare(&mut spec.root, pattern.parts());
    }
    spec.root.unknown_fields.get_or_insert(UnknownFields::Keep);
    Ok(())
}

/// A key makes its parent an object, and a `+` a list. What then contradicts that is refused as undeclared.
fn declare(field: &mut FieldSpec, parts: &[Part]) {
    let Some((first, rest)) = parts.split_first() else { return };
    match (&mut field.inside, first) {
        (Inside::Nothing, Part::Key(_)) => {
            *field = FieldSpec { kind: Kind::Object, inside: Inside::Fields(Vec::new()), ..FieldSpec::open() };
            declare(field, parts);
        }
        (Inside::Nothing, Part::OneLevel) => {
            let inside = Inside::Items(Box::new(FieldSpec::open()));
            *field = FieldSpec { kind: Kind::List, inside, ..FieldSpec::open() };
            declare(field, parts);
        }
        (Inside::Fields(fields), Part::Key(key)) => {
            let at = fields.iter().rposition(|(known, _)| known == key).unwrap_or_else(|| {
                fields.push((key.clone(), FieldSpec::open()));
                fields.len() - 1
            });
            declare(&mut fields[at].1, rest);
        }
        (Inside::Items(item), Part::OneLevel) => declare(item, rest),
        _ => {}
    }
}

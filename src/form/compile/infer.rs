//! Declaring the fields that the rules name, for a form that declares none.

use super::Built;
use crate::BuildError;
use crate::form::FormBuilder;
use crate::rule::{Binding, Bound};
use crate::shape::{Field, Inside, UnknownFields};
use crate::value::{Part, Pattern, Text};

pub(super) fn declare_named_fields(builder: &mut FormBuilder) -> Built {
    let mut paths = Vec::new();
    builder.validators.iter().for_each(|validator| named_by(validator, &mut paths));
    for condition in &builder.conditions {
        named_by(&condition.when, &mut paths);
        paths.extend(condition.effects.iter().flat_map(|(_, targets)| targets));
    }
    paths.extend(builder.steps.iter().flat_map(|step| &step.fields));
    for path in paths.into_iter().chain(builder.matches.iter().map(|(pattern, _)| pattern)) {
        let pattern: Pattern = path.parse().map_err(|error| BuildError::new("", error))?;
        declare(&mut builder.root, pattern.parts());
    }
    builder.root.traits.unknown_fields.get_or_insert(UnknownFields::Keep);
    Ok(())
}

fn named_by<'a>(binding: &'a Binding, paths: &mut Vec<&'a Text>) {
    match &binding.bound {
        Bound::Fields(read, _) => paths.extend(read),
        Bound::Any(bindings) | Bound::All(bindings) => bindings.iter().for_each(|inner| named_by(inner, paths)),
    }
    paths.extend(&binding.report_on);
}

/// A key makes its parent an object, and a `+` a list. What then contradicts that is refused as undeclared.
fn declare(field: &mut Field, parts: &[Part]) {
    let open = || Field::any().nullable();
    let Some((first, rest)) = parts.split_first() else { return };
    match (&mut field.inside, first) {
        (Inside::Nothing, Part::Key(key)) => {
            *field = Field::object([(key.clone(), open())]).nullable();
            declare(field, parts);
        }
        (Inside::Nothing, Part::OneLevel) => {
            *field = Field::list(open()).nullable();
            declare(field, parts);
        }
        (Inside::Fields(fields), Part::Key(key)) => {
            let at = fields.iter().rposition(|(known, _)| known == key).unwrap_or_else(|| {
                fields.push((key.clone(), open()));
                fields.len() - 1
            });
            declare(&mut fields[at].1, rest);
        }
        (Inside::Items(item), Part::OneLevel) => declare(item, rest),
        _ => {}
    }
}

//! Finding the fields that a rule's paths name.

use super::{Built, Compiler};
use crate::BuildError;
use crate::error::suggestion;
use crate::form::plan::{Body, FieldId, Input, TemplateId};
use crate::value::{Kind, Part, Path, Pattern, Progress};

impl Compiler {
    /// The one field that `path` names, or a place inside a field that is one value.
    pub(super) fn resolve(&self, path: &str, place: &Path) -> Built<Input> {
        let pattern = parse(path, place)?;
        let mut input = Input::whole(FieldId::ROOT);
        for part in pattern.parts() {
            let field = &self.plan[input.field];
            match (&field.body, part) {
                (Body::Object(_), Part::Key(key)) => {
                    input.field = field.member(key).ok_or_else(|| self.undeclared(path, place))?
                }
                (Body::Rows(item), Part::OneLevel) if input.within.is_root() => input.field = *item,
                (_, Part::Key(key)) if matches!(field.kind, Kind::Any | Kind::Map | Kind::OneOf) => {
                    input.within = input.within.key(key)
                }
                (_, Part::Key(_)) => return Err(self.undeclared(path, place)),
                _ => {
                    return Err(BuildError::new(
                        place,
                        format!("`{path}` must name one field, with `+` only for the rows of a list"),
                    ));
                }
            }
        }
        Ok(input)
    }

    /// Every declared field that `path` matches, and at least one.
    pub(super) fn resolve_all(&self, path: &str, place: &Path) -> Built<Vec<FieldId>> {
        if let Some(field) = self.plan.by_path.get(path) {
            return Ok(vec![*field]);
        }
        let (pattern, mut matched) = (parse(path, place)?, Vec::new());
        self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
            if pattern.accepts(progress, !self.plan[field].is_container()) {
                matched.push(field);
            }
            true
        });
        if matched.is_empty() { Err(self.undeclared(path, place)) } else { Ok(matched) }
    }

    /// The pattern, if there is a field that it could match, or a value inside one.
    pub(super) fn reachable_pattern(&self, text: &str, place: &Path) -> Built<Pattern> {
        let (pattern, mut is_reachable) = (parse(text, place)?, false);
        self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
            is_reachable |= pattern.accepts(progress, !self.plan[field].is_container())
                || self.depends_on_data(field, &pattern, progress);
            !is_reachable
        });
        if is_reachable { Ok(pattern) } else { Err(self.undeclared(text, place)) }
    }

    /// Whether only the field's value can tell what the rest of the pattern matches inside it.
    pub(super) fn depends_on_data(&self, field: FieldId, pattern: &Pattern, progress: Progress) -> bool {
        match self.plan[field].kind {
            Kind::Any | Kind::OneOf => true,
            Kind::Map => pattern.next_keys(progress).next().is_some(),
            Kind::List => pattern.next_keys(progress).any(|key| key.parse::<usize>().is_ok()),
            _ => false,
        }
    }

    /// Visits the fields that the pattern reaches, and those inside each for which `visit` says so.
    pub(super) fn walk(
        &self,
        pattern: &Pattern,
        field: FieldId,
        progress: Progress,
        visit: &mut dyn FnMut(FieldId, Progress) -> bool,
    ) {
        if progress.is_dead() || !visit(field, progress) {
            return;
        }
        if let Body::Rows(item) = self.plan[field].body {
            self.walk(pattern, item, pattern.advance(progress, None), visit);
        }
        for member in self.plan[field].members() {
            self.walk(pattern, *member, pattern.advance(progress, Some(&self.plan[*member].key)), visit);
        }
    }

    /// The template of the innermost of `fields`, which must all lie on the way to it.
    pub(super) fn innermost(&self, fields: &[FieldId], place: &Path) -> Built<TemplateId> {
        let plan = &self.plan;
        let Some(&inner) = fields.iter().max_by_key(|field| plan[plan[**field].template].lineage.len()) else {
            return Ok(TemplateId::ROOT);
        };
        match fields.iter().find(|field| !plan.encloses(plan[**field].template, plan[inner].template)) {
            None => Ok(plan[inner].template),
            Some(other) => {
                let (a, b) = (&plan[*other].path, &plan[inner].path);
                Err(BuildError::new(
                    place,
                    format!("one rule cannot pair the rows of two lists, as `{a}` and `{b}` would"),
                ))
            }
        }
    }

    /// The innermost template that encloses both.
    pub(super) fn common(&self, a: TemplateId, b: TemplateId) -> TemplateId {
        self.plan[a].lineage.iter().copied().rfind(|outer| self.plan.encloses(*outer, b)).unwrap_or_default()
    }

    fn undeclared(&self, path: &str, place: &Path) -> BuildError {
        let known = self.plan.fields.iter().skip(1).map(|field| &field.path);
        BuildError::new(place, format!("`{path}` is not a declared field{}", suggestion(path, known)))
    }
}

fn parse(path: &str, place: &Path) -> Built<Pattern> {
    path.parse().map_err(|error| BuildError::new(place, error))
}

//! Finding the fields that a rule's paths name.

use super::{Built, Compiler};
use crate::BuildError;
use crate::error::suggestion;
use crate::plan::{Body, Extent, FieldId, Input, Is, TemplateId};
use crate::value::{Family, Kind, Part, Path, Pattern, Progress};

/// Why a path names no one field.
enum Astray {
    UnknownKey,
    Wildcard,
}

const FILE_KEYS: [&str; 4] = ["id", "name", "size", "type"];

impl Compiler<'_> {
    /// The one field that `path` names, or a place inside a field that is one value.
    pub(super) fn resolve(&self, path: &str, place: &Path) -> Built<Input> {
        self.follow(&parse(path, place)?).map_err(|astray| match astray {
            Astray::UnknownKey => self.undeclared(path, place),
            Astray::Wildcard => {
                BuildError::new(place, format!("`{path}` must name one field, with `+` only for the rows of a list"))
            }
        })
    }

    /// Like [`Self::resolve`], where no refusal is needed.
    pub(super) fn declared(&self, path: &str) -> Option<FieldId> {
        Some(self.follow(&path.parse().ok()?).ok()?.field)
    }

    fn follow(&self, pattern: &Pattern) -> Result<Input, Astray> {
        let mut input = Input::new(FieldId::ROOT, Extent::Whole);
        for part in pattern.parts() {
            let field = &self.plan[input.field];
            let is_one_value = field.kind.is_untyped() && !field.is(Is::MULTIPLE) || field.kind == Kind::Map;
            match (&field.body, part) {
                (Body::Object(_), Part::Key(key)) => input.field = field.member(key).ok_or(Astray::UnknownKey)?,
                (Body::Rows(item), Part::OneLevel) if input.within.is_root() => input.field = *item,
                (_, Part::Key(key))
                    if field.is(Is::FILE) && !(input.within.is_root() && FILE_KEYS.contains(&key.as_str())) =>
                {
                    return Err(Astray::UnknownKey);
                }
                (_, Part::Key(key)) if is_one_value => input.within = input.within.key(key),
                (_, Part::Key(_)) => return Err(Astray::UnknownKey),
                (_, Part::OneLevel | Part::AnyLevels) => return Err(Astray::Wildcard),
            }
        }
        Ok(input)
    }

    /// Every declared field that `path` matches, and at least one.
    pub(super) fn resolve_all(&self, path: &str, place: &Path) -> Built<Vec<FieldId>> {
        let mut fields = self.resolve_targets(path, place)?;
        fields.retain(|field| !self.plan[*field].is(Is::VALUELESS));
        if fields.is_empty() { Err(self.undeclared(path, place)) } else { Ok(fields) }
    }

    /// The same with notes and sections, for a condition or a step to name.
    pub(super) fn resolve_targets(&self, path: &str, place: &Path) -> Built<Vec<FieldId>> {
        if let Some(field) = self.plan.by_path.get(path) {
            return Ok(vec![*field]);
        }
        let pattern = parse(path, place)?;
        let mut matched = Vec::new();
        self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
            if pattern.accepts(progress, !self.plan[field].is_container()) {
                matched.push(field);
            }
            let is_matched = |key: &str| pattern.accepts(pattern.advance(progress, Some(key)), true);
            matched.extend(self.plan[field].valueless().iter().filter(|(key, _)| is_matched(key)).map(|(_, id)| *id));
            true
        });
        matched.sort_unstable();
        if matched.is_empty() { Err(self.undeclared(path, place)) } else { Ok(matched) }
    }

    /// The pattern, if there is a field that it could match, or a value inside one.
    pub(super) fn reachable_pattern(&self, text: &str, place: &Path) -> Built<Pattern> {
        let pattern = parse(text, place)?;
        let mut is_reachable = false;
        self.walk(&pattern, FieldId::ROOT, pattern.start(), &mut |field, progress| {
            is_reachable |= pattern.accepts(progress, !self.plan[field].is_container())
                || self.depends_on_data(field, &pattern, progress);
            !is_reachable
        });
        if is_reachable { Ok(pattern) } else { Err(self.undeclared(text, place)) }
    }

    /// Whether only the field's value can tell what the rest of the pattern matches inside it.
    pub(super) fn depends_on_data(&self, field: FieldId, pattern: &Pattern, progress: Progress) -> bool {
        match self.plan[field].kind.family() {
            Family::Untyped => true,
            Family::Map => pattern.next_keys(progress).next().is_some(),
            Family::List => pattern.next_keys(progress).any(|key| key.parse::<usize>().is_ok()),
            Family::Text | Family::Boolean | Family::Number | Family::Moment(_) => false,
            Family::Object | Family::Valueless => false,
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

    /// The innermost field that is, or is around, all of `fields`.
    pub(super) fn innermost_around(&self, fields: &[FieldId]) -> FieldId {
        let mut around = fields.first().into_iter().flat_map(|first| self.plan.ancestry(*first));
        around.find(|outer| fields.iter().all(|field| self.plan.contains(*outer, *field))).unwrap_or(FieldId::ROOT)
    }

    /// The innermost template that encloses both.
    pub(super) fn common(&self, a: TemplateId, b: TemplateId) -> TemplateId {
        self.plan[a].lineage.iter().copied().rfind(|outer| self.plan.encloses(*outer, b)).unwrap_or_default()
    }

    fn undeclared(&self, path: &str, place: &Path) -> BuildError {
        if let Some(named) =
            self.plan.fields.iter().find(|field| field.is(Is::VALUELESS) && field.path.as_str() == path)
        {
            return BuildError::new(place, format!("`{path}` is a {}, which has no value", named.kind.name()));
        }
        // A field of a row or an object is often named by its key alone.
        let has_key = self.plan.fields.iter().any(|field| *field.key == *path);
        let known = self.plan.fields.iter().skip(1).filter(|field| !has_key || *field.key == *path);
        let known = known.map(|field| &field.path);
        BuildError::new(place, format!("`{path}` is not a declared field{}", suggestion(path, known)))
    }
}

fn parse(path: &str, place: &Path) -> Built<Pattern> {
    path.parse().map_err(|error| BuildError::new(place, error))
}

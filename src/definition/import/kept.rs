//! What has no form of its own, as a `schema` check that carries the definitions it refers to.

use std::collections::{HashMap, HashSet};

use super::Importer;
use super::keywords::{DRAFT_7, Draft, Holds, assertion};
use super::parts::Part;
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::definition::spot::{Loaded, Spot};
use crate::value::Kind;

/// The schemas that one check refers to.
pub(super) struct Kept<'a> {
    /// The keyword under which they stand.
    home: &'static str,
    names: HashMap<usize, String>,
    taken: HashSet<String>,
    uncopied: Vec<(String, Spot<'a>)>,
}

impl<'a> Kept<'a> {
    fn reference(&mut self, target: Spot<'a>) -> Yaml {
        let name = self.names.entry(target.address()).or_insert_with(|| {
            let plain = target.key().chars().filter(|letter| letter.is_ascii_alphanumeric() || "_-".contains(*letter));
            let mut name =
                Some(plain.take(60).collect::<String>()).filter(|it| !it.is_empty()).unwrap_or("root".into());
            while !self.taken.insert(name.clone()) {
                name = format!("{name}_{}", self.taken.len());
            }
            self.uncopied.push((name.clone(), target));
            name
        });
        Yaml::of(format!("#/{}/{name}", self.home))
    }
}

impl<'a> Importer<'a> {
    pub(super) fn keep_the_rest(&mut self, field: &mut Sketch, part: &Part<'a>) -> Loaded {
        // These depend on all that the schema evaluates, so nothing can be missing from it.
        let needs_all = part.has("unevaluatedProperties") || part.has("unevaluatedItems");
        let schema = if needs_all || part.schema.flag() == Ok(false) {
            self.kept_whole(&part.schema)?
        } else if !part.left.is_empty() {
            let (mut kept, mut entries) = (self.keeping(), Vec::new());
            for keyword in &part.left {
                let copy = match keyword.key() {
                    // These are fields, so `additionalProperties` needs only their names.
                    "properties" if field.kind == Kind::Object => {
                        Yaml::mapping(keyword.entries()?.iter().map(|it| (it.key(), Yaml::of(true))))
                    }
                    _ => self.copy_keyword(&part.schema, keyword, &mut kept)?,
                };
                entries.push((keyword.key(), copy));
            }
            self.complete(Yaml::mapping(entries), kept)?
        } else {
            return Ok(());
        };
        field.checks.push(Yaml::entry("schema", schema));
        Ok(())
    }

    pub(super) fn kept_whole(&mut self, schema: &Spot<'a>) -> Loaded<Yaml> {
        let mut kept = self.keeping();
        let copy = self.copy(schema, &mut kept)?;
        self.complete(copy, kept)
    }

    pub(super) fn keeping(&self) -> Kept<'a> {
        let home = if self.document.draft == Draft::Seven { "definitions" } else { "$defs" };
        Kept { home, names: HashMap::new(), taken: HashSet::new(), uncopied: Vec::new() }
    }

    /// Makes a copied schema stand alone, with its draft and all that it refers to.
    pub(super) fn complete(&mut self, copy: Yaml, mut kept: Kept<'a>) -> Loaded<Yaml> {
        let Yaml::Mapping(mut entries) = copy else { return Ok(copy) };
        if self.document.draft == Draft::Seven {
            entries.insert(0, ("$schema".into(), Yaml::of(DRAFT_7)));
        }
        let mut definitions = Vec::new();
        while let Some((name, target)) = kept.uncopied.pop() {
            definitions.push((name, self.copy(&target, &mut kept)?));
        }
        entries.extend((!definitions.is_empty()).then(|| (kept.home.into(), Yaml::mapping(definitions))));
        Ok(Yaml::Mapping(entries))
    }

    /// The assertions of `schema`.
    pub(super) fn copy(&mut self, schema: &Spot<'a>, kept: &mut Kept<'a>) -> Loaded<Yaml> {
        if !schema.is_mapping() {
            return self.value(schema).map(Yaml::from);
        }
        if schema.get("$ref").is_some() && self.walked.insert(schema.address()) {
            self.allows_null(schema, 0)?;
        }
        self.spend(schema, 1 + schema.width())?;
        let keywords = self.document.assertions(schema)?;
        let copies = keywords.iter().map(|keyword| Ok((keyword.key(), self.copy_keyword(schema, keyword, kept)?)));
        copies.collect::<Loaded<Vec<_>>>().map(Yaml::mapping)
    }

    /// A schema or a list of required names, if it asks for more than the names that `required_if` has taken over.
    pub(super) fn copy_unmet(&mut self, demand: &Spot<'a>, is_met: bool, kept: &mut Kept<'a>) -> Loaded<Option<Yaml>> {
        Ok(match self.copy(demand, kept)? {
            Yaml::Mapping(mut entries) => {
                entries.retain(|(key, _)| !is_met || key.as_str() != "required");
                (!entries.is_empty()).then_some(Yaml::Mapping(entries))
            }
            other => (!is_met).then_some(other),
        })
    }

    fn copy_keyword(&mut self, schema: &Spot<'a>, keyword: &Spot<'a>, kept: &mut Kept<'a>) -> Loaded<Yaml> {
        match keyword.key() {
            "$ref" => return Ok(kept.reference(self.document.follow(schema, keyword)?)),
            "pattern" => _ = self.regexp(keyword, keyword.text()?)?,
            "patternProperties" => keyword.entries()?.iter().try_for_each(|it| self.regexp(it, it.key()).map(drop))?,
            _ => {}
        }
        match assertion(keyword.key(), self.document.draft) {
            Some((Holds::Schemas, _)) if keyword.is_list() => {
                keyword.items()?.iter().map(|item| self.copy(item, kept)).collect::<Loaded<_>>().map(Yaml::List)
            }
            Some((Holds::Schemas, _)) => self.copy(keyword, kept),
            Some((Holds::Named, _)) => {
                self.spend(keyword, keyword.entries()?.iter().map(|entry| entry.key().len() / 64).sum())?;
                let copies = keyword.entries()?.into_iter().map(|entry| Ok((entry.key(), self.copy(&entry, kept)?)));
                copies.collect::<Loaded<Vec<_>>>().map(Yaml::mapping)
            }
            _ => self.value(keyword).map(Yaml::from),
        }
    }
}

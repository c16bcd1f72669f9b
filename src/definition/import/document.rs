//! The schema as a whole: its draft, whether it is well formed, and where its references lead.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use url::Url;

use super::keywords::{Draft, Holds, assertion};
use crate::definition::spot::{Loaded, Spot};
use crate::predicate::to_json;

pub(super) struct Document<'a> {
    pub(super) draft: Draft,
    /// The address against which references are read, unless `bases` has another.
    base: Url,
    /// By schema, for those under an `$id` of their own.
    bases: HashMap<usize, Url>,
    /// Schemas by their `$id` or anchor, and by each pointer that has been followed.
    known: HashMap<Url, Spot<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn new(root: &Spot<'a>) -> Loaded<Self> {
        let draft = root.get("$schema").map_or(Ok(Draft::Of2020), |name| draft_named(&name))?;
        check_form(root, draft)?;
        let base = Url::parse("schema:///").map_err(|error| root.refuse(error))?;
        let known = HashMap::from([(base.clone(), root.clone())]);
        let mut document = Self { draft, base: base.clone(), bases: HashMap::new(), known };
        document.index(root, &base)?;
        Ok(document)
    }

    /// The keywords of `schema` that assert something. In draft 7 a `$ref` silences the others.
    pub(super) fn assertions(&self, schema: &Spot<'a>) -> Loaded<Vec<Spot<'a>>> {
        if !schema.is_mapping() {
            return schema.flag().map(|_| Vec::new()).map_err(|_| schema.expected("a schema"));
        }
        if let Some(reference) = schema.get("$ref").filter(|_| self.draft == Draft::Seven) {
            return Ok(vec![reference]);
        }
        if let Some(dynamic) = schema.get("$dynamicRef").or_else(|| schema.get("$recursiveRef")) {
            return Err(dynamic.refuse_key(format_args!("`{}` cannot be imported; use `$ref`", dynamic.key())));
        }
        let mut keywords = schema.entries()?;
        keywords.retain(|keyword| assertion(keyword.key(), self.draft).is_some());
        Ok(keywords)
    }

    /// Where the `$ref` at `reference`, a keyword of `schema`, leads.
    pub(super) fn follow(&mut self, schema: &Spot<'a>, reference: &Spot<'a>) -> Loaded<Spot<'a>> {
        let (written, base) = (reference.text()?, self.bases.get(&schema.address()).unwrap_or(&self.base));
        let address = joined(base, reference)?;
        if let Some(target) = self.known.get(&address) {
            return Ok(target.clone());
        }
        let resource = self.known.get(&without_fragment(&address)).ok_or_else(|| {
            reference.refuse(format_args!("`{written:.200}` is outside the schema, and nothing is fetched"))
        })?;
        let pointer = percent_decode_str(address.fragment().unwrap_or_default()).decode_utf8_lossy();
        let target = at_pointer(resource, &pointer)
            .ok_or_else(|| reference.refuse(format_args!("`{written:.200}` leads nowhere")))?;
        self.known.insert(address, target.clone());
        Ok(target)
    }

    fn index(&mut self, schema: &Spot<'a>, outer: &Url) -> Loaded {
        if !schema.is_mapping() {
            return Ok(());
        }
        if let Some(name) = schema.get("$schema")
            && draft_named(&name)? != self.draft
        {
            return Err(name.refuse("a schema that mixes drafts cannot be imported"));
        }
        let mut base = outer.clone();
        if let Some(id) = schema.get("$id").filter(|_| self.draft != Draft::Seven || schema.get("$ref").is_none()) {
            let address = joined(outer, &id)?;
            base = without_fragment(&address);
            self.known.entry(base.clone()).or_insert_with(|| schema.clone());
            // Generators write a pointer here, which must not stand in for the place that it names.
            if address.fragment().is_some_and(|anchor| !anchor.is_empty() && !anchor.starts_with('/')) {
                self.known.insert(address, schema.clone());
            }
        }
        for anchor in ["$anchor", "$dynamicAnchor"].into_iter().filter_map(|key| schema.get(key)) {
            let mut address = base.clone();
            address.set_fragment(Some(anchor.text()?));
            self.known.insert(address, schema.clone());
        }
        if schema.address() == self.known[&self.base].address() {
            self.base = base.clone();
        } else if base != self.base && schema.get("$ref").is_some() {
            self.bases.insert(schema.address(), base.clone());
        }
        for keyword in schema.entries()? {
            let inside = match (keyword.key(), assertion(keyword.key(), self.draft)) {
                ("$defs" | "definitions", _) | (_, Some((Holds::Named, _))) => keyword.entries()?,
                (_, Some((Holds::Schemas, _))) => keyword.one_or_more(),
                _ => continue,
            };
            inside.iter().try_for_each(|inner| self.index(inner, &base))?;
        }
        Ok(())
    }
}

fn draft_named(name: &Spot<'_>) -> Loaded<Draft> {
    match name.text()?.trim_end_matches('#').split_once("://") {
        Some((_, "json-schema.org/draft-07/schema")) => Ok(Draft::Seven),
        Some((_, "json-schema.org/draft/2020-12/schema" | "json-schema.org/schema")) => Ok(Draft::Of2020),
        _ => Err(name.expected("the address of draft 7 or of draft 2020-12")),
    }
}

/// Refuses what the draft's own schema refuses.
fn check_form(root: &Spot<'_>, draft: Draft) -> Loaded {
    let json = to_json(&root.value());
    let (checked, name) = match draft {
        Draft::Seven => (jsonschema::draft7::meta::validate(&json), "7"),
        Draft::Of2020 => (jsonschema::draft202012::meta::validate(&json), "2020-12"),
    };
    checked.map_err(|error| {
        let spot = at_pointer(root, error.instance_path().as_str()).unwrap_or_else(|| root.clone());
        let found = spot.scalar().map_or("it".into(), |scalar| format!("{:.60}", scalar.to_string()));
        spot.refuse(format_args!("draft {name} does not allow this: {:.300}", error.masked_with(found).to_string()))
    })
}

fn joined(base: &Url, written: &Spot<'_>) -> Loaded<Url> {
    base.join(written.text()?).map_err(|error| written.refuse(format_args!("this is no address: {error}")))
}

fn without_fragment(address: &Url) -> Url {
    let mut address = address.clone();
    address.set_fragment(None);
    address
}

fn at_pointer<'a>(root: &Spot<'a>, pointer: &str) -> Option<Spot<'a>> {
    let mut tokens = pointer.split('/');
    tokens.next().filter(|before_the_slash| before_the_slash.is_empty())?;
    tokens.try_fold(root.clone(), |spot, token| match spot.is_list() {
        true => spot.items().ok()?.into_iter().nth(token.parse().ok()?),
        false => spot.get(&token.replace("~1", "/").replace("~0", "~")),
    })
}

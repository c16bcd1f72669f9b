//! An object's properties as fields, and what becomes of its other keys.

use std::collections::{HashMap, HashSet};

use super::Importer;
use super::field::Place;
use super::parts::Part;
use super::requirements::mentioned;
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::definition::spot::{Loaded, Spot};
use crate::value::{Kind, Map, Value};

pub(super) type Members<'a> = HashMap<&'a str, Sketch>;

/// One part's properties by name, and the schema for all its other keys.
struct Declared<'a> {
    properties: HashMap<&'a str, Spot<'a>>,
    others: Option<Spot<'a>>,
}

impl<'a> Importer<'a> {
    pub(super) fn add_properties(
        &mut self,
        cause: &Spot<'a>,
        object: &mut Sketch,
        parts: &mut [Part<'a>],
        place: &Place<'a>,
    ) -> Loaded {
        let names = self.names(cause, parts, place)?;
        let declared = parts.iter().map(declared).collect::<Loaded<Vec<_>>>()?;
        let is_closed =
            declared.iter().filter_map(|part| part.others.as_ref()).any(|others| others.flag() == Ok(false));
        for part in parts.iter_mut() {
            let is_settled = |others: Spot<'_>| is_closed || names.is_empty() || self.allows_anything(&others);
            if !part.has("patternProperties") && part.get("additionalProperties").is_some_and(is_settled) {
                part.take("additionalProperties");
            }
            // What is kept of `additionalProperties` must know the names that it does not apply to.
            if !part.has("additionalProperties") {
                part.take("properties");
            }
        }
        if names.is_empty() {
            let schemas: Vec<_> = declared.into_iter().filter_map(|part| part.others).collect();
            let values = self.field(schemas.first().unwrap_or(cause), &schemas, &place.row())?;
            (object.kind, object.inside) = (Kind::Map, Some(("values", values.into())));
            parts.iter_mut().for_each(|part| _ = part.take("required"));
            return Ok(());
        }
        let policy = if is_closed { "reject" } else { "keep" };
        object.unknown_fields = (policy != place.unknown_fields).then_some(policy);
        let (place, mut members) = (Place { unknown_fields: policy, ..place.clone() }, Members::new());
        for name in &names {
            self.spend(cause, declared.len() / 8)?;
            let own = declared.iter().filter_map(|part| part.properties.get(name));
            let others = declared.iter().filter(|part| !part.properties.contains_key(name));
            let schemas: Vec<_> = own.chain(others.filter_map(|part| part.others.as_ref())).cloned().collect();
            members.insert(name, self.field(schemas.first().unwrap_or(cause), &schemas, &place.member(name))?);
        }
        for part in parts {
            for name in part.take("required").map_or(Ok(Vec::new()), |names| names.texts())? {
                members.get_mut(name).into_iter().for_each(|member| require(member, name, object));
            }
            self.add_requirements(object, part, &mut members, &place)?;
        }
        let fields = names.into_iter().filter_map(|name| Some((name, members.remove(name)?.into())));
        object.inside = Some(("fields", Yaml::mapping(fields)));
        Ok(())
    }

    /// The properties in their order, and then the keys that are only asked for.
    fn names(&mut self, cause: &Spot<'a>, parts: &[Part<'a>], place: &Place<'a>) -> Loaded<Vec<&'a str>> {
        let mut names = Vec::new();
        for properties in parts.iter().filter_map(|part| part.get("properties")) {
            names.extend(properties.entries()?.iter().map(Spot::key));
        }
        for part in parts {
            names.extend(mentioned(part)?);
        }
        self.spend(cause, names.len())?;
        let mut seen = HashSet::new();
        names.retain(|name| seen.insert(*name));
        let order = (self.order)(&place.keys);
        names.sort_by_key(|name| order.iter().position(|known| known == name).unwrap_or(usize::MAX));
        Ok(names)
    }

    fn allows_anything(&self, schema: &Spot<'a>) -> bool {
        schema.flag() != Ok(false) && self.document.assertions(schema).is_ok_and(|keywords| keywords.is_empty())
    }
}

fn declared<'a>(part: &Part<'a>) -> Loaded<Declared<'a>> {
    let properties = part.get("properties").map_or(Ok(Vec::new()), |properties| properties.entries())?;
    Ok(Declared {
        properties: properties.into_iter().map(|property| (property.key(), property)).collect(),
        others: part.get("additionalProperties").filter(|_| !part.has("patternProperties")),
    })
}

/// Nobody can type an empty container, so one that is required and may be empty starts so.
fn require(member: &mut Sketch, name: &str, object: &mut Sketch) {
    let is_container = matches!(member.kind, Kind::List | Kind::Map | Kind::Object);
    if !is_container || member.needs_contents {
        (member.required, object.needs_contents) = (true, true);
        return;
    }
    if member.default.is_absent() {
        member.default =
            if member.kind == Kind::List { Value::List(Default::default()) } else { Map::default().into() };
    }
    // `required` would refuse an empty list.
    match member.kind {
        Kind::List if member.nullable => object.checks.push(Yaml::entry("required_keys", Yaml::of(name))),
        Kind::List => member.checks.push(Yaml::of("not_null")),
        _ => member.required = true,
    }
}

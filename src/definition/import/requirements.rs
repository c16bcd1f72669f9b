//! `dependentRequired`, and the `required` under `then` and `else`, as `required_if`.

use super::Importer;
use super::field::Place;
use super::object::Members;
use super::parts::Part;
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::definition::spot::{Loaded, Spot};
use crate::value::{Kind, Path, Value};

const DEPENDENCIES: [&str; 3] = ["dependentRequired", "dependencies", "dependentSchemas"];

/// Predicates on fields, which must all hold.
struct Tests {
    each: Vec<(Path, Yaml)>,
    reads_an_object: bool,
}

impl Tests {
    fn binding(&self, is_negated: bool) -> Option<Yaml> {
        let binding = |(path, check): &(Path, Yaml)| {
            let check = if is_negated { Yaml::entry("not", check.clone()) } else { check.clone() };
            Yaml::mapping([("is", Yaml::of(path.as_str())), ("check", check)])
        };
        let key = if is_negated { "any" } else { "all" };
        Yaml::one_or(self.each.iter().map(binding).collect(), |bindings| Yaml::entry(key, bindings))
    }
}

/// The keys that the part requires, always or on a condition, and those on whose presence that depends.
pub(super) fn mentioned<'a>(part: &Part<'a>) -> Loaded<Vec<&'a str>> {
    let mut names = part.get("required").map_or(Ok(Vec::new()), |names| names.texts())?;
    for branch in ["then", "else"].into_iter().filter_map(|key| part.get(key)).filter(|_| part.has("if")) {
        names.extend(required_by(&branch)?);
    }
    for dependencies in DEPENDENCIES.into_iter().filter_map(|key| part.get(key)) {
        for dependency in dependencies.entries()? {
            let required = required_by(&dependency)?;
            names.extend((!required.is_empty()).then(|| dependency.key()).into_iter().chain(required));
        }
    }
    Ok(names)
}

/// A list of names, or a schema's own `required`. Beside a `$ref` that may count for nothing, so it is left there.
fn required_by<'a>(demand: &Spot<'a>) -> Loaded<Vec<&'a str>> {
    match demand.get("required") {
        _ if demand.is_list() => demand.texts(),
        Some(names) if demand.get("$ref").is_none() => names.texts(),
        _ => Ok(Vec::new()),
    }
}

impl<'a> Importer<'a> {
    pub(super) fn add_requirements(
        &mut self,
        object: &mut Sketch,
        part: &mut Part<'a>,
        members: &mut Members<'a>,
        place: &Place<'a>,
    ) -> Loaded {
        if let Some(condition) = part.take("if") {
            let (tests, mut kept) = (self.tests(&condition, members, place)?, self.keeping());
            let mut rest = Vec::new();
            for branch in [part.take("then"), part.take("else")].into_iter().flatten() {
                let is_met = self.require_if(&branch, &tests, branch.key() == "else", members)?;
                rest.extend(self.copy_unmet(&branch, is_met, &mut kept)?.map(|copy| (branch.key(), copy)));
            }
            if !rest.is_empty() {
                rest.insert(0, ("if", self.copy(&condition, &mut kept)?));
                object.checks.push(Yaml::entry("schema", self.complete(Yaml::mapping(rest), kept)?));
            }
        }
        for dependencies in DEPENDENCIES.into_iter().filter_map(|key| part.take(key)) {
            let (mut rest, mut kept) = (Vec::new(), self.keeping());
            for dependency in dependencies.entries()? {
                let mut is_met = false;
                if let Some(trigger) = members.get(dependency.key()) {
                    let each = vec![(place.path.key(dependency.key()), presence(trigger))];
                    let tests = Tests { each, reads_an_object: trigger.kind == Kind::Object };
                    is_met = self.require_if(&dependency, &tests, false, members)?;
                }
                rest.extend(self.copy_unmet(&dependency, is_met, &mut kept)?.map(|copy| (dependency.key(), copy)));
            }
            if !rest.is_empty() {
                let schema = self.complete(Yaml::entry(dependencies.key(), Yaml::mapping(rest)), kept)?;
                object.checks.push(Yaml::entry("schema", schema));
            }
        }
        Ok(())
    }

    /// Makes the keys that `demand` requires depend on the tests, and tells whether it could.
    fn require_if(
        &mut self,
        demand: &Spot<'a>,
        tests: &Tests,
        is_else: bool,
        members: &mut Members<'a>,
    ) -> Loaded<bool> {
        let names = required_by(demand)?;
        // Whether an empty object is present depends on whether it is required, which could make a cycle.
        let may_loop =
            |name: &&str| members.get(name).is_none_or(|it| it.kind == Kind::Object && tests.reads_an_object);
        let Some(binding) = tests.binding(is_else).filter(|_| !names.is_empty() && !names.iter().any(may_loop)) else {
            return Ok(false);
        };
        self.spend(demand, names.len().saturating_mul(binding.to_value().weight()))?;
        for name in names {
            members.get_mut(name).into_iter().for_each(|member| member.required_if.push(binding.clone()));
        }
        Ok(true)
    }

    fn tests(&mut self, condition: &Spot<'a>, members: &Members<'a>, place: &Place<'a>) -> Loaded<Tests> {
        if let Some(tests) = self.tests_of_members(condition, members, place)?.filter(|tests| !tests.each.is_empty()) {
            return Ok(tests);
        }
        let whole = Yaml::entry("schema", self.kept_whole(condition)?);
        Ok(Tests { each: vec![(place.path.clone(), whole)], reads_an_object: true })
    }

    /// The common `if`, which asks only that fields are present or hold one of some values.
    fn tests_of_members(
        &mut self,
        schema: &Spot<'a>,
        members: &Members<'a>,
        place: &Place<'a>,
    ) -> Loaded<Option<Tests>> {
        if self.document.assertions(schema)?.iter().any(|keyword| !["properties", "required"].contains(&keyword.key()))
        {
            return Ok(None);
        }
        let mut required = required_by(schema)?;
        let mut tests = Tests { each: Vec::new(), reads_an_object: false };
        for property in schema.entries_of("properties")? {
            self.spend(&property, 1 + required.len() / 8)?;
            let member = members.get(property.key());
            let Some((member, mut check)) = member.zip(self.constants_of(&property)?).and_then(holding) else {
                return Ok(None);
            };
            match required.iter().position(|name| *name == property.key()) {
                Some(at) => _ = required.remove(at),
                None if member.required => {}
                None => check = Yaml::entry("or", Yaml::List(vec![check, Yaml::entry("not", presence(member))])),
            }
            tests.each.push((place.path.key(property.key()), check));
        }
        for name in required {
            let Some(member) = members.get(name) else { return Ok(None) };
            tests.reads_an_object |= member.kind == Kind::Object;
            tests.each.push((place.path.key(name), presence(member)));
        }
        Ok(Some(tests))
    }
}

/// The predicate that the field holds one of `values`, if it compares them as JSON Schema does.
fn holding((field, values): (&Sketch, Vec<Value>)) -> Option<(&Sketch, Yaml)> {
    let is_comparable = |value: &Value| !value.is_blank() && (value.is_null() || field.kind.read(value).is_some());
    if field.kind.moment().is_some() || field.inside.is_some() || !values.iter().all(is_comparable) {
        return None;
    }
    match &values[..] {
        [] => None,
        [only] => Some((field, Yaml::entry("equal_to", Yaml::of(only)))),
        _ => Some((field, Yaml::entry("element_of", Yaml::List(values.into_iter().map(Yaml::from).collect())))),
    }
}

/// The predicate that the field is in the submitted value.
fn presence(field: &Sketch) -> Yaml {
    let is_given = match field.nullable {
        true => Yaml::entry("type_of", Yaml::List(vec![Yaml::of("any"), Yaml::of("null")])),
        false => Yaml::of("not_null"),
    };
    match field.drops_blank() {
        false => is_given,
        true if field.kind.is_text() && !field.nullable => Yaml::of("not_empty"),
        true => Yaml::List(vec![is_given, Yaml::entry("not_equal_to", Yaml::of(""))]),
    }
}

//! Predicates, by a bare name or by a mapping with an argument and modifiers.

use super::modifiers::{POLICY_KEYS, PREDICATE_KEYS, modified};
use super::{Reader, registered};
use crate::Error;
use crate::definition::spot::{Loaded, Spot, unknown};
use crate::expr::{Builtin, Op};
use crate::predicate::{self as built_in, NumberSet, Predicate};
use crate::value::{Kind, Value};

type Constructor = fn() -> Predicate;

const BARE: &[(&str, Constructor)] = &[
    ("truthy", built_in::truthy),
    ("falsy", built_in::falsy),
    ("checked", built_in::checked),
    ("unchecked", built_in::unchecked),
    ("empty", built_in::empty),
    ("not_empty", built_in::not_empty),
    ("not_null", built_in::not_null),
    ("numeric", built_in::numeric),
    ("email", built_in::email),
    ("url", built_in::url),
    ("unique", built_in::unique),
    ("all_equal", built_in::all_equal),
    ("all_distinct", built_in::all_distinct),
    ("ascending", built_in::ascending),
];

const WITH_ARGUMENT: &[&str] = &[
    "equal_to",
    "not_equal_to",
    "element_of",
    "type_of",
    "less_than",
    "at_most",
    "greater_than",
    "at_least",
    "between",
    "multiple_of",
    "number_set",
    "length_of",
    "length_at_least",
    "length_at_most",
    "regexp",
    "required_keys",
    "allowed_keys",
    "schema",
    "and",
    "or",
    "not",
    "remote",
    "use",
];

fn names() -> impl Iterator<Item = &'static str> + Clone {
    BARE.iter().map(|(name, _)| *name).chain(WITH_ARGUMENT.iter().copied())
}

fn bare(name: &str) -> Option<Predicate> {
    BARE.iter().find(|(known, _)| *known == name).map(|(_, make)| make())
}

impl<'a> Reader<'a> {
    /// One predicate or a list of them, inside `depth` others.
    pub(super) fn predicates(&mut self, spot: &Spot<'a>, depth: usize) -> Loaded<Vec<Predicate>> {
        spot.one_or_more().iter().map(|one| self.predicate(one, depth)).collect()
    }

    /// A predicate inside `depth` others. A list is an `and`.
    pub(super) fn predicate(&mut self, spot: &Spot<'a>, depth: usize) -> Loaded<Predicate> {
        if depth > self.loader.limits.depth {
            return Err(spot.refuse(Error::limit("the nesting of predicates", self.loader.limits.depth, "levels")));
        }
        if spot.is_list() {
            return self.parts(spot, depth).map(Predicate::all);
        }
        if spot.is_mapping() {
            let argument = predicate_entry(spot)?;
            let predicate = self.with_argument(&argument, depth)?;
            if let Op::Refused(cause) = predicate.expr.op() {
                return Err(argument.refuse_key(cause));
            }
            return modified(predicate, argument.key(), spot);
        }
        let name = spot.text().map_err(|_| spot.expected("a predicate"))?;
        bare(name).ok_or_else(|| match WITH_ARGUMENT.contains(&name) {
            true => spot.refuse(format_args!("`{name}` needs an argument, as in `{{ {name}: … }}`")),
            false if name.contains(['<', '>', '=', '(']) => {
                spot.refuse("this is no predicate; an expression stands among `validators`, as `{ assert: … }`")
            }
            false => spot.unknown("predicate", names()),
        })
    }

    /// A value that the form keeps, such as a default or an argument.
    pub(super) fn data(&self, spot: &Spot<'a>) -> Loaded<Value> {
        let (value, depth) = (spot.value(), self.loader.limits.depth);
        if value.nests_past(depth) { Err(spot.refuse(Error::limit("nesting", depth, "levels"))) } else { Ok(value) }
    }

    fn parts(&mut self, spot: &Spot<'a>, depth: usize) -> Loaded<Vec<Predicate>> {
        if spot.items()?.is_empty() {
            return Err(spot.refuse("this list needs a predicate"));
        }
        self.predicates(spot, depth + 1)
    }

    fn with_argument(&mut self, argument: &Spot<'a>, depth: usize) -> Loaded<Predicate> {
        Ok(match argument.key() {
            "and" => Predicate::all(self.parts(argument, depth)?),
            "or" => Predicate::any(self.parts(argument, depth)?),
            "not" => built_in::not(self.predicate(argument, depth + 1)?),
            "use" => registered(argument, "predicate", &self.loader.predicates)?,
            "regexp" => {
                let pattern = argument.text()?;
                self.regexps.entry(pattern).or_insert_with(|| built_in::regexp(pattern)).clone()
            }
            #[cfg(feature = "http")]
            "remote" => self.remote(argument)?.into(),
            #[cfg(not(feature = "http"))]
            "remote" => return Err(super::needs_feature(argument, "http")),
            #[cfg(feature = "json-schema")]
            "schema" => built_in::schema(self.data(argument)?),
            #[cfg(not(feature = "json-schema"))]
            "schema" => return Err(super::needs_feature(argument, "json-schema")),
            _ => self.simple(argument)?,
        })
    }

    fn simple(&self, argument: &Spot<'a>) -> Loaded<Predicate> {
        let value = self.data(argument)?;
        Ok(match argument.key() {
            "equal_to" => built_in::equal_to(value),
            "not_equal_to" => built_in::not_equal_to(value),
            "element_of" => built_in::element_of(argument.values()?),
            "type_of" => type_of(argument)?,
            "less_than" => built_in::less_than(value),
            "at_most" => built_in::at_most(value),
            "greater_than" => built_in::greater_than(value),
            "at_least" => built_in::at_least(value),
            "between" => argument.pair().map(|(min, max)| built_in::between(min, max))?,
            "multiple_of" => built_in::multiple_of(value),
            "number_set" => {
                built_in::number_set(argument.choice("number set", &NumberSet::ALL.map(|set| (set.name(), set)))?)
            }
            "length_of" => built_in::length_of(argument.count(0)?),
            "length_at_least" => built_in::length_at_least(argument.count(0)?),
            "length_at_most" => built_in::length_at_most(argument.count(0)?),
            "required_keys" => built_in::required_keys(argument.texts()?),
            "allowed_keys" => built_in::allowed_keys(argument.texts()?),
            name => bare(name)
                .filter(|_| value.as_bool() == Some(true))
                .ok_or_else(|| argument.expected(&format!("`true`, since `{name}` takes no argument")))?,
        })
    }
}

/// The one entry of the mapping that is no modifier.
fn predicate_entry<'a>(spot: &Spot<'a>) -> Loaded<Spot<'a>> {
    let modifiers = PREDICATE_KEYS.iter().chain(POLICY_KEYS).copied();
    let mut entries = spot.entries()?;
    entries.retain(|entry| !modifiers.clone().any(|modifier| modifier == entry.key()));
    if let Some(stray) = entries.iter().find(|entry| !names().any(|name| name == entry.key())) {
        return Err(stray.refuse_key(match entries.len() {
            1 => unknown("predicate", stray.key(), names()),
            _ => unknown("key", stray.key(), modifiers.chain(names())),
        }));
    }
    match &entries[..] {
        [only] => Ok(only.clone()),
        [] => Err(spot.refuse("this mapping needs a predicate")),
        [first, second, ..] => Err(second.refuse_key(format_args!(
            "`{}` and `{}` are two predicates; make each an item of a list",
            first.key(),
            second.key()
        ))),
    }
}

fn type_of(argument: &Spot<'_>) -> Loaded<Predicate> {
    let of_values = Kind::ALL.into_iter().filter(|kind| !kind.is_valueless() && *kind != Kind::File);
    let known: Vec<_> = of_values.map(|kind| (kind.name(), Some(kind))).chain([("null", None)]).collect();
    let kind = |name: &Spot<'_>| match name.scalar() {
        Some(Value::Null) => Ok(None),
        _ => name.choice("built-in type", &known),
    };
    let kinds = argument.one_or_more().iter().map(kind).collect::<Loaded<Vec<_>>>()?;
    if kinds.is_empty() {
        Err(argument.refuse("this list needs a type"))
    } else {
        Ok(Predicate::of(Op::Builtin(Builtin::TypeOf(kinds))))
    }
}

//! `enum`, `const`, and alternatives that are all constants, as a field's options.

use std::collections::HashSet;

use super::Importer;
use super::keywords::Types;
use super::parts::Part;
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::definition::spot::{Loaded, Spot};
use crate::input::is_tidy;
use crate::value::{Kind, Value};

/// Scalars other than null, each with its label or an absent one.
pub(super) struct Choices(Vec<(Value, Value)>);

impl<'a> Importer<'a> {
    /// The values that all of the parts' lists of scalars allow, if there is such a list.
    pub(super) fn take_choices(&mut self, parts: &mut [Part<'a>]) -> Loaded<Option<Choices>> {
        let mut common: Option<Choices> = None;
        for part in parts {
            for keyword in part.left.clone() {
                let Some(choices) = self.choices(&keyword)? else { continue };
                part.take(keyword.key());
                let offered: HashSet<Value> = choices.values().cloned().collect();
                common.get_or_insert(choices).0.retain(|(value, _)| offered.contains(value));
            }
        }
        Ok(common)
    }

    fn choices(&mut self, keyword: &Spot<'a>) -> Loaded<Option<Choices>> {
        let mut choices = Vec::new();
        if matches!(keyword.key(), "anyOf" | "oneOf") {
            for alternative in keyword.items()? {
                let Some(values) = self.constants_of(&alternative)? else { return Ok(None) };
                let title = alternative.get("title").filter(|_| values.len() == 1);
                let label = title.map_or(Ok(Value::Absent), |title| self.value(&title))?;
                choices.extend(values.into_iter().map(|value| (value, label.clone())));
            }
        } else {
            let Some(values) = self.constants(keyword)? else { return Ok(None) };
            choices.extend(values.into_iter().map(|value| (value, Value::Absent)));
        }
        choices.retain(|(value, _)| !value.is_null());
        let (written, mut seen) = (choices.len(), HashSet::new());
        choices.retain(|(value, _)| seen.insert(value.clone()));
        // `oneOf` refuses a value that two alternatives allow.
        Ok((choices.len() == written || keyword.key() != "oneOf").then_some(Choices(choices)))
    }

    /// The scalars that a schema allows, if it only lists them, with or without their type.
    pub(super) fn constants_of(&mut self, schema: &Spot<'a>) -> Loaded<Option<Vec<Value>>> {
        let (typed, others): (Vec<_>, Vec<_>) =
            self.document.assertions(schema)?.into_iter().partition(|keyword| keyword.key() == "type");
        let types = typed.first().map_or(Ok(Types::all()), Types::named)?;
        let values = match &others[..] {
            [] if types == Types::NULL => Some(vec![Value::Null]),
            [only] => self.constants(only)?,
            _ => None,
        };
        Ok(values.map(|values| values.into_iter().filter(|value| types.contains(Types::of(value))).collect()))
    }

    fn constants(&mut self, keyword: &Spot<'a>) -> Loaded<Option<Vec<Value>>> {
        let values = match keyword.key() {
            "const" => vec![self.value(keyword)?],
            "enum" => keyword.items()?.iter().map(|item| self.value(item)).collect::<Loaded<_>>()?,
            _ => return Ok(None),
        };
        Ok(values.iter().all(|value| !Types::of(value).intersects(Types::ARRAY | Types::OBJECT)).then_some(values))
    }
}

impl Choices {
    fn values(&self) -> impl Iterator<Item = &Value> {
        self.0.iter().map(|(value, _)| value)
    }

    pub(super) fn types(&self) -> Types {
        self.values().map(Types::of).collect()
    }

    pub(super) fn add_to(mut self, field: &mut Sketch) {
        self.0.retain(|(value, _)| field.kind.read(value).is_some());
        field.is_verbatim |= self.values().filter_map(Value::as_str).any(|text| !text.is_empty() && !is_tidy(text));
        match &self.0[..] {
            [] => field.checks.push(Yaml::entry("schema", Yaml::of(false))),
            // A box to tick, where options would make a list of one.
            [(only, _)] if field.kind == Kind::Boolean => field.checks.push(Yaml::entry("equal_to", Yaml::of(only))),
            _ => field.options.extend(self.0.into_iter().map(|(value, label)| match label {
                Value::Absent => value.into(),
                label => Yaml::mapping([("value", value.into()), ("label", label.into())]),
            })),
        }
    }
}

//! One field from the schemas that apply to it: its type, its words, its default and what is inside it.

use super::Importer;
use super::choices::Choices;
use super::keywords::{DESCRIPTIVE, STRUCTURAL, Types, assertion};
use super::parts::{Part, annotation};
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::Error;
use crate::definition::spot::{Loaded, Spot};
use crate::predicate::to_json;
use crate::value::{Kind, Path, Value};

/// Text that may be this long gets several lines.
const LONG_TEXT: usize = 500;

/// Where a field stands in the form.
#[derive(Clone, Default)]
pub(super) struct Place<'a> {
    /// With `+` for rows.
    pub(super) path: Path,
    /// The keys of the objects on the way.
    pub(super) keys: Vec<&'a str>,
    pub(super) depth: usize,
    /// The policy that it inherits.
    pub(super) unknown_fields: &'static str,
}

impl<'a> Place<'a> {
    pub(super) fn member(&self, key: &'a str) -> Self {
        let keys = self.keys.iter().copied().chain([key]).collect();
        Self { path: self.path.key(key), keys, depth: self.depth + 1, ..*self }
    }

    pub(super) fn row(&self) -> Self {
        Self { path: self.path.then('+'), keys: self.keys.clone(), depth: self.depth + 1, ..*self }
    }
}

impl<'a> Importer<'a> {
    pub(super) fn form(&mut self, root: &Spot<'a>) -> Loaded<Yaml> {
        let mut form = self.field(root, std::slice::from_ref(root), &Place::default())?;
        let title = std::mem::take(&mut form.label);
        if let Some(description) = std::mem::take(&mut form.hint).as_str() {
            form.notes.insert(0, description.into());
        }
        if !std::mem::take(&mut form.default).is_absent() | std::mem::take(&mut form.readonly) {
            form.notes.push("Left out, as a whole form has neither: `default`, `readOnly`.".into());
        }
        form.nullable = false;
        let head = [("version", 1.into()), ("title", title)].into_iter().filter(|(_, value)| !value.is_absent());
        let head = head.map(|(key, value)| (key.into(), Yaml::from(value)));
        Ok(Yaml::Mapping(head.chain(form.into_entries()).collect()))
    }

    /// The field that satisfies all of `schemas`, which may be none. A refusal points at `cause`.
    pub(super) fn field(&mut self, cause: &Spot<'a>, schemas: &[Spot<'a>], place: &Place<'a>) -> Loaded<Sketch> {
        self.count_field(cause, place)?;
        let (mut parts, mut nullable) = (Vec::new(), true);
        for schema in schemas {
            nullable &= self.allows_null(schema, 0)?;
            self.gather(schema, &mut parts)?;
        }
        let choices = self.take_choices(&mut parts)?;
        let types = types(&parts, choices.as_ref())?;
        let kind = match place.depth {
            0 => root_kind(types, &parts).ok_or_else(|| cause.refuse("a form needs an object or an array"))?,
            _ => kind(types, &parts, choices.is_some()),
        };
        let mut field = Sketch { nullable, ..Sketch::new(kind) };
        self.describe(&mut field, &parts)?;
        self.add_default(&mut field, &parts, schemas)?;
        self.pass_over_the_idle(&mut field, &mut parts)?;
        choices.into_iter().for_each(|choices| choices.add_to(&mut field));
        self.add_checks(&mut field, &mut parts)?;

        let entered: Vec<_> = parts.iter().map(|part| part.schema.address()).collect();
        let entered: Vec<_> = entered.into_iter().filter(|schema| self.enclosing.insert(*schema)).collect();
        match kind {
            Kind::Object => self.add_properties(cause, &mut field, &mut parts, place)?,
            Kind::List => self.add_items(cause, &mut field, &mut parts, place)?,
            _ => {}
        }
        entered.iter().for_each(|schema| _ = self.enclosing.remove(schema));

        parts.iter().try_for_each(|part| self.keep_the_rest(&mut field, part))?;
        Ok(field)
    }

    fn count_field(&mut self, cause: &Spot<'a>, place: &Place<'a>) -> Loaded {
        self.fields += 1;
        if self.fields > self.limits.fields {
            return Err(cause.refuse(Error::limit("the form", self.limits.fields, "fields")));
        }
        if place.depth > self.limits.depth {
            return Err(cause.refuse(Error::limit("nesting", self.limits.depth, "levels")));
        }
        self.spend(cause, 1 + place.path.as_str().len() / 64)
    }

    fn describe(&mut self, field: &mut Sketch, parts: &[Part<'a>]) -> Loaded {
        let mut read = |key| annotation(parts, key).map_or(Ok(Value::Absent), |spot| self.value(&spot));
        (field.label, field.hint) = (read("title")?, read("description")?);
        field.readonly = read("readOnly")?.as_bool() == Some(true);
        Ok(())
    }

    /// A schema's default need not satisfy it, but a form's would make the empty form invalid.
    fn add_default(&mut self, field: &mut Sketch, parts: &[Part<'a>], schemas: &[Spot<'a>]) -> Loaded {
        let Some(default) = annotation(parts, "default") else { return Ok(()) };
        let (value, key) = (self.value(&default)?, schemas.iter().chain([&default]).map(Spot::address).collect());
        let passes = match self.defaults.get(&key) {
            Some(passes) => *passes,
            None => {
                let (json, mut passes) = (to_json(&value), true);
                for schema in schemas {
                    let schema = to_json(&self.kept_whole(schema)?.to_value());
                    let validator = jsonschema::options().offline().should_validate_formats(true).build(&schema);
                    passes &= validator.is_ok_and(|validator| validator.is_valid(&json));
                }
                *self.defaults.entry(key).or_insert(passes)
            }
        };
        if passes && (value.is_null() || field.kind.read(&value).is_some()) {
            field.default = value;
        } else {
            field.notes.push(format!("Left out, as the field refuses it: the default {:.60}.", value.to_string()));
        }
        Ok(())
    }

    /// Takes the keywords that the field's type settles, and names those that assert nothing.
    fn pass_over_the_idle(&mut self, field: &mut Sketch, parts: &mut [Part<'a>]) -> Loaded {
        let (draft, types, mut idle) = (self.document.draft, types_of(field.kind), Vec::new());
        for part in parts.iter_mut().filter(|part| part.schema.is_mapping()) {
            let asserting = self.document.assertions(&part.schema)?;
            for key in part.schema.entries()?.iter().map(Spot::key) {
                let applies = assertion(key, draft).is_some_and(|(_, applies_to)| applies_to.intersects(types))
                    && asserting.iter().any(|keyword| keyword.key() == key);
                if !applies && !STRUCTURAL.contains(&key) && !DESCRIPTIVE.contains(&key) {
                    part.take(key);
                    idle.push(format!("`{key:.60}`"));
                }
            }
            if part.get("type").is_some_and(|named| Types::named(&named).is_ok_and(|named| named.contains(types))) {
                part.take("type");
            }
        }
        if !idle.is_empty() {
            field.notes.push(format!("Left out, as asserting nothing here: {}.", idle.join(", ")));
        }
        Ok(())
    }

    fn add_items(&mut self, cause: &Spot<'a>, list: &mut Sketch, parts: &mut [Part<'a>], place: &Place<'a>) -> Loaded {
        let is_tuple = |part: &Part<'_>| part.has("prefixItems") || part.get("items").is_some_and(|it| it.is_list());
        let mut schemas = Vec::new();
        for part in parts.iter_mut().filter(|part| !is_tuple(part)) {
            part.take("additionalItems");
            schemas.extend(part.take("items"));
        }
        list.inside = Some(("items", self.field(schemas.first().unwrap_or(cause), &schemas, &place.row())?.into()));
        Ok(())
    }
}

/// The types besides null that a value may have.
fn types(parts: &[Part<'_>], choices: Option<&Choices>) -> Loaded<Types> {
    let offered = choices.map_or(Types::all(), Choices::types) - Types::NULL;
    parts.iter().filter_map(|part| part.get("type")).try_fold(offered, |types, named| Ok(types & Types::named(&named)?))
}

fn root_kind(types: Types, parts: &[Part<'_>]) -> Option<Kind> {
    match kind(types, parts, false) {
        Kind::List => Some(Kind::List),
        _ if types.contains(Types::OBJECT) => Some(Kind::Object),
        _ => types.contains(Types::ARRAY).then_some(Kind::List),
    }
}

fn kind(types: Types, parts: &[Part<'_>], has_choices: bool) -> Kind {
    let has = |key| parts.iter().any(|part| part.has(key));
    match types {
        Types::BOOLEAN => Kind::Boolean,
        Types::INTEGER => Kind::Integer,
        Types::NUMBER => Kind::Number,
        Types::STRING if has_choices => Kind::String,
        Types::STRING => text_kind(parts),
        Types::ARRAY => Kind::List,
        Types::OBJECT => Kind::Object,
        _ if has_choices || has("type") => Kind::Any,
        _ if has("properties") => Kind::Object,
        _ if has("items") => Kind::List,
        _ => Kind::Any,
    }
}

fn text_kind(parts: &[Part<'_>]) -> Kind {
    let formats = parts.iter().filter_map(|part| part.get("format")?.text().ok());
    let longest = parts.iter().filter_map(|part| part.get("maxLength")?.count::<usize>(0).ok()).min();
    let is_long = longest.is_some_and(|longest| longest >= LONG_TEXT) && formats.clone().next().is_none();
    formats.filter_map(kind_of_format).next().unwrap_or(if is_long { Kind::Text } else { Kind::String })
}

pub(super) fn kind_of_format(format: &str) -> Option<Kind> {
    match format {
        "date" => Some(Kind::Date),
        "date-time" => Some(Kind::DateTime),
        "partial-time" => Some(Kind::Time),
        "password" => Some(Kind::Password),
        "textarea" => Some(Kind::Text),
        _ => None,
    }
}

/// The types of the values that reach the checks of a field of this kind.
pub(super) fn types_of(kind: Kind) -> Types {
    match kind {
        Kind::Boolean => Types::BOOLEAN,
        Kind::Integer => Types::INTEGER,
        Kind::Number => Types::NUMBER,
        Kind::List => Types::ARRAY,
        Kind::Object | Kind::Map => Types::OBJECT,
        Kind::Any => Types::all() - Types::NULL,
        _ => Types::STRING,
    }
}

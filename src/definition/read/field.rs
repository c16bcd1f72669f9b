//! A field's type and traits.

use super::texts::{LOOK_KEYS, add_look, prose};
use super::{Reader, registered};
use crate::definition::spot::{Loaded, Spot};
use crate::input::{Normalization, Normalizer};
use crate::shape::Field;
use crate::spec::UnknownFields;
use crate::value::Kind;

/// The keys of a field that the top level has too.
pub(super) const ROOT_KEYS: &[&str] =
    &["type", "fields", "items", "values", "check", "rename_keys", "normalize", "unknown_fields"];

const INNER_KEYS: &[&str] = &[
    "alternatives",
    "text",
    "multiple",
    "accept",
    "max_bytes",
    "required",
    "required_if",
    "visible_if",
    "nullable",
    "null_as",
    "default",
    "default_from",
    "rename",
    "readonly",
    "before",
    "after",
    "options",
    "compute",
];

/// The types that hold others, each with the key that declares them.
const CONTAINERS: [(Kind, &str); 4] =
    [(Kind::Object, "fields"), (Kind::List, "items"), (Kind::Map, "values"), (Kind::OneOf, "alternatives")];

const MODES: &[(&str, Normalization)] =
    &[("none", Normalization::None), ("strict", Normalization::Strict), ("lax", Normalization::Lax)];

const POLICIES: &[(&str, UnknownFields)] =
    &[("drop", UnknownFields::Drop), ("keep", UnknownFields::Keep), ("reject", UnknownFields::Reject)];

impl<'a> Reader<'a> {
    pub(super) fn root_field(&mut self, root: &Spot<'a>) -> Loaded<Field> {
        if let Some(name) = root.get("type")
            && !matches!(self.named_type(&name)?.kind(), Kind::Object | Kind::List | Kind::Map)
        {
            return Err(name.expected("`object`, `list` or `map` at the top level"));
        }
        let field = self.shape(root, Kind::Object)?;
        root.entries()?.iter().try_fold(field, |field, entry| self.add_trait(field, entry))
    }

    fn field(&mut self, spot: &Spot<'a>) -> Loaded<Field> {
        spot.allow(&[ROOT_KEYS, INNER_KEYS, LOOK_KEYS])?;
        if let (Some(_), Some(second)) = (spot.get("default"), spot.get("default_from")) {
            return Err(second.refuse_key("a field has `default` or `default_from`, not both"));
        }
        let untyped = match spot.get("compute") {
            None => Kind::String,
            Some(compute) if compute.scalar().is_some() => Kind::Any,
            Some(compute) if compute.get("count").is_some() => Kind::Integer,
            Some(compute) if compute.get("use").is_some() => Kind::Any,
            Some(_) => Kind::Decimal,
        };
        let shape = self.shape(spot, untyped)?;
        let field = match spot.get("compute").filter(|compute| compute.scalar().is_some()) {
            Some(expression) if spot.get("type").is_none() => Field::computed(&expression.expression()?),
            _ => shape,
        };
        spot.entries()?.iter().try_fold(field, |field, entry| self.add_trait(field, entry))
    }

    /// The field's type, with the fields inside it.
    fn shape(&mut self, spot: &Spot<'a>, untyped: Kind) -> Loaded<Field> {
        let name = spot.get("type");
        let kind = name.as_ref().map_or(Ok(untyped), |name| self.named_type(name).map(|known| known.kind()))?;
        let declared = name.and_then(|name| self.types.get(name.text().ok()?).cloned());
        let mut field = match (kind, spot.get("text")) {
            (Kind::Note, _) => Field::note(prose(&spot.need("text")?)?),
            (_, Some(text)) => {
                return Err(text.refuse_key("`text` needs `type: note`; a field has a `label` and a `hint`"));
            }
            (_, None) => Field::of_kind(kind),
        };
        for (container, key) in CONTAINERS {
            let container = if (container, kind) == (Kind::Object, Kind::Section) { kind } else { container };
            match spot.get(key) {
                Some(inside) if container == kind => field = self.container(kind, &inside)?,
                Some(inside) => {
                    let (wanted, given) = (container.name(), kind.name());
                    return Err(
                        inside.refuse_key(format_args!("`{key}` needs `type: {wanted}`, and this is `{given}`"))
                    );
                }
                // A named type says enough about a list or a map.
                None if container == kind && declared.is_none() => return spot.need(key).map(|_| field),
                None => {}
            }
        }
        if let Some(declared) = declared {
            field.set_named_type(declared);
        }
        Ok(field)
    }

    fn container(&mut self, kind: Kind, inside: &Spot<'a>) -> Loaded<Field> {
        Ok(match kind {
            Kind::List => Field::list(self.field(inside)?),
            Kind::Map => Field::map(self.field(inside)?),
            Kind::OneOf => {
                Field::one_of(inside.items()?.iter().map(|one| self.field(one)).collect::<Loaded<Vec<_>>>()?)
            }
            _ => {
                let members = inside.entries()?.into_iter().map(|member| Ok((member.key(), self.field(&member)?)));
                let members = members.collect::<Loaded<Vec<_>>>()?;
                if kind == Kind::Section { Field::section(members) } else { Field::object(members) }
            }
        })
    }

    fn add_trait(&mut self, field: Field, entry: &Spot<'a>) -> Loaded<Field> {
        Ok(match entry.key() {
            "multiple" if entry.flag()? => field.multiple(),
            "accept" => field.accept(entry.texts()?),
            "max_bytes" => field.max_bytes(entry.count(1)?),
            "required" if entry.flag()? => field.required(),
            "nullable" if entry.flag()? => field.nullable(),
            "readonly" if entry.flag()? => field.readonly(),
            "required_if" => field.required_if(self.test(entry)?),
            "visible_if" => field.visible_if(self.test(entry)?),
            "default_from" => field.default_from(&entry.expression()?),
            "null_as" => field.null_as(self.data(entry)?),
            "default" => field.default(self.data(entry)?),
            "rename" => field.rename(entry.text()?),
            "rename_keys" => {
                let pairs = entry.entries()?.into_iter().map(|to| Ok((to.key(), to.text()?)));
                field.rename_keys(pairs.collect::<Loaded<Vec<_>>>()?)
            }
            "normalize" => field.normalize(entry.choice("mode", MODES)?),
            "unknown_fields" => field.unknown_fields(entry.choice("policy", POLICIES)?),
            "before" => self.normalizers(entry)?.into_iter().fold(field, Field::before),
            "after" => self.normalizers(entry)?.into_iter().fold(field, Field::after),
            "check" => self.predicates(entry, 0)?.into_iter().fold(field, Field::check),
            "options" => self.add_options(field, entry)?,
            "compute" => field.compute(self.compute(entry)?),
            _ => add_look(field, entry)?,
        })
    }

    fn normalizers(&self, spot: &Spot<'a>) -> Loaded<Vec<Normalizer>> {
        let built_in = [
            ("lowercase", Normalizer::lowercase()),
            ("uppercase", Normalizer::uppercase()),
            ("nfc", Normalizer::nfc()),
            ("null_to_absent", Normalizer::null_to_absent()),
        ];
        let normalizer = |one: &Spot<'a>| {
            if !one.is_mapping() {
                return one.choice("normalizer", &built_in);
            }
            one.allow(&[&["use"]])?;
            registered(&one.need("use")?, "normalizer", &self.loader.normalizers)
        };
        spot.one_or_more().iter().map(normalizer).collect()
    }
}

//! Bounds, lengths, patterns and formats as built-in predicates.

use super::Importer;
use super::field::kind_of_format;
use super::keywords::DRAFT_7;
use super::parts::Part;
use super::sketch::Sketch;
use super::yaml::Yaml;
use crate::definition::spot::{Loaded, Spot};
use crate::value::Kind;

const UUID: &str = "^[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$";

/// What OpenAPI and schemars call the integers that are narrower than a field's.
const WIDTHS: &[(&str, i64, i64)] = &[
    ("int8", i8::MIN as i64, i8::MAX as i64),
    ("int16", i16::MIN as i64, i16::MAX as i64),
    ("int32", i32::MIN as i64, i32::MAX as i64),
    ("uint8", 0, u8::MAX as i64),
    ("uint16", 0, u16::MAX as i64),
    ("uint32", 0, u32::MAX as i64),
];

impl<'a> Importer<'a> {
    pub(super) fn add_checks(&mut self, field: &mut Sketch, parts: &mut [Part<'a>]) -> Loaded {
        // Each of these keywords passes values of other types, which a predicate would refuse.
        if field.kind == Kind::Any {
            return Ok(());
        }
        for part in parts {
            for keyword in part.left.clone() {
                if keyword.key() == "format" {
                    add_format(field, keyword.text()?, &part.schema);
                } else if keyword.key() == "uniqueItems" {
                    field.checks.extend(keyword.flag()?.then(|| Yaml::of("unique")));
                } else if let Some(check) = self.check(field, &keyword)? {
                    field.checks.push(check);
                } else {
                    continue;
                }
                part.take(keyword.key());
            }
        }
        Ok(())
    }

    fn check(&mut self, field: &mut Sketch, keyword: &Spot<'a>) -> Loaded<Option<Yaml>> {
        let with_number = |name| Some(Yaml::entry(name, keyword.value().into()));
        // A length past 64 bits stays in the schema.
        let length = keyword.count::<usize>(0).ok();
        let in_chars = |name| length.map(|bound| Yaml::mapping([(name, Yaml::of(bound)), ("unit", Yaml::of("chars"))]));
        Ok(match keyword.key() {
            "minimum" => with_number("at_least"),
            "maximum" => with_number("at_most"),
            "exclusiveMinimum" => with_number("greater_than"),
            "exclusiveMaximum" => with_number("less_than"),
            "multipleOf" => with_number("multiple_of"),
            "minLength" => in_chars("length_at_least"),
            "maxLength" => in_chars("length_at_most"),
            "minItems" | "minProperties" => {
                field.needs_contents |= length != Some(0);
                length.and(with_number("length_at_least"))
            }
            "maxItems" | "maxProperties" => length.and(with_number("length_at_most")),
            "pattern" => {
                self.value(keyword)?;
                self.regexp(keyword, keyword.text()?)?.map(|pattern| Yaml::entry("regexp", Yaml::of(pattern)))
            }
            _ => None,
        })
    }

    /// An ECMAScript pattern as `regexp` reads it, or `None` if it needs backtracking.
    pub(super) fn regexp(&mut self, spot: &Spot<'a>, pattern: &'a str) -> Loaded<Option<String>> {
        if let Some(known) = self.patterns.get(pattern) {
            return Ok(known.clone());
        }
        let translated = jsonschema_regex::to_rust_regex(pattern)
            .map_err(|()| spot.refuse(format_args!("`{pattern:.200}` is no regular expression that can be used")))?;
        let linear = regex::Regex::new(&translated).is_ok().then(|| translated.into_owned());
        Ok(self.patterns.entry(pattern).or_insert(linear).clone())
    }
}

fn add_format(field: &mut Sketch, format: &str, schema: &Spot<'_>) {
    let is_text = field.kind.is_text() || field.kind.moment().is_some();
    let width = WIDTHS.iter().find(|(name, ..)| *name == format).filter(|_| field.kind == Kind::Integer);
    let check = match (format, width) {
        (_, Some(&(_, least, most))) => {
            for (keyword, name, bound) in [("minimum", "at_least", least), ("maximum", "at_most", most)] {
                let own = schema.get(keyword).and_then(|own| own.count::<i64>(least).ok()).filter(|own| *own <= most);
                field.checks.extend(own.is_none().then(|| Yaml::entry(name, Yaml::of(bound))));
            }
            return;
        }
        // The type alone would also take a space for the `T`, and no seconds.
        ("date-time", _) if field.kind == Kind::DateTime => Yaml::entry("regexp", Yaml::of("[Tt]..:..:..")),
        _ if kind_of_format(format) == Some(field.kind) => return,
        ("int" | "int64" | "uint" | "uint64" | "float" | "double", _) if field.kind.is_number() => return,
        ("email" | "idn-email", _) if is_text => Yaml::of("email"),
        ("url", _) if is_text => Yaml::of("url"),
        ("uuid", _) if is_text => Yaml::entry("regexp", Yaml::of(UUID)),
        // Draft 7 is the last that asserts formats.
        _ if is_text && jsonschema::options().is_known_format(jsonschema::Draft::Draft7, format) => {
            Yaml::entry("schema", Yaml::mapping([("$schema", Yaml::of(DRAFT_7)), ("format", Yaml::of(format))]))
        }
        _ => return field.notes.push(format!("Left out, as unknown for this type: the format `{format:.60}`.")),
    };
    field.checks.push(check);
}

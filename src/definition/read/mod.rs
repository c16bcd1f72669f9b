//! From a definition's tree to a form's builder, one part of the format to a file.

mod codecs;
mod field;
mod lookups;
mod modifiers;
mod predicate;
#[cfg(feature = "http")]
mod remote;
mod rules;
mod texts;
mod types;

use std::collections::{BTreeMap, HashMap};
use std::path::Path as FilePath;

use super::Loader;
use super::spot::{Loaded, Spot};
use crate::form::{Form, FormBuilder};
use crate::message::Messages;
use crate::predicate::Predicate;
use crate::shape::NamedType;
use crate::spec::Step;
use crate::value::Value;

const KEYS: &[&str] = &[
    "version",
    "name",
    "title",
    "time_zone",
    "validators",
    "conditions",
    "steps",
    "review",
    "types",
    "matches",
    "codecs",
    "converters",
    "messages",
];

struct Reader<'a> {
    loader: &'a Loader,
    types: BTreeMap<&'a str, NamedType>,
    /// A pattern that many fields repeat is compiled once.
    regexps: HashMap<&'a str, Predicate>,
    #[cfg(feature = "http")]
    pool: crate::remote::Pool,
}

pub(super) fn form<'a>(loader: &'a Loader, root: &Spot<'a>, file: Option<&FilePath>) -> Loaded<FormBuilder> {
    // A later version may have other keys, so its number is the first thing to refuse.
    if let Some(version) = root.get("version").filter(|version| version.value() != Value::from(1)) {
        return Err(version.expected("1, the only version there is"));
    }
    root.allow(&[KEYS, field::ROOT_KEYS])?;
    root.get("version").ok_or_else(|| root.refuse("the key `version` is missing; start with `version: 1`"))?;
    let mut reader = Reader {
        loader,
        types: BTreeMap::new(),
        regexps: HashMap::new(),
        #[cfg(feature = "http")]
        pool: Default::default(),
    };
    let stem = file.and_then(FilePath::file_stem).unwrap_or_default().to_string_lossy();
    let mut builder = Form::builder()
        .limits(loader.limits)
        .name(root.get("name").map_or(Ok(&*stem), |name| name.text())?)
        .messages(messages(loader, root, file)?);
    if let Some(title) = root.get("title") {
        builder = builder.title(texts::prose(&title)?);
    }
    if let Some(zone) = root.get("time_zone") {
        builder = builder.time_zone(zone.text()?);
    }
    if root.get("review").map_or(Ok(false), |review| review.flag())? {
        builder = builder.review();
    }
    reader.declare_types(root)?;
    builder = reader.add_converters(builder, root)?;
    builder = reader.add_matches(builder, root)?;
    builder = builder.root(reader.root_field(root)?);
    for validator in root.items_of("validators")? {
        builder = builder.validators([reader.validator(&validator)?]);
    }
    for condition in root.items_of("conditions")? {
        builder = builder.conditions([reader.condition(&condition)?]);
    }
    Ok(builder.steps(root.items_of("steps")?.iter().map(step).collect::<Loaded<Vec<_>>>()?))
}

fn step(spot: &Spot<'_>) -> Loaded<Step> {
    spot.allow(&[&["name", "title", "fields"]])?;
    let step = Step::new(spot.need("name")?.text()?, spot.need("fields")?.texts()?);
    Ok(match spot.get("title") {
        Some(title) => step.title(texts::prose(&title)?),
        None => step,
    })
}

fn messages(loader: &Loader, root: &Spot<'_>, file: Option<&FilePath>) -> Loaded<Messages> {
    root.entries_of("messages")?.iter().try_fold(loader.messages.clone(), |messages, catalog| {
        if !catalog.is_mapping() {
            return messages.with(catalog.key(), catalog.text()?).map_err(|error| catalog.refuse(error.cause()));
        }
        catalog.allow(&[&["file"]])?;
        let name = catalog.need("file")?;
        let folder = file.and_then(FilePath::parent);
        let folder =
            folder.ok_or_else(|| name.refuse("only a definition that is loaded from a file can name files"))?;
        let file = folder.join(name.text()?);
        let fluent = loader.read_file(&file).map_err(|error| name.refuse(error.in_file(Some(&file))))?;
        let added = messages.with(catalog.key(), &fluent);
        added.map_err(|error| name.refuse(format_args!("{}: {}", file.display(), error.cause())))
    })
}

/// What the host has registered under the name at `spot`.
fn registered<T: Clone>(spot: &Spot<'_>, what: &str, registry: &BTreeMap<String, T>) -> Loaded<T> {
    let name = spot.text()?;
    registry.get(name).cloned().ok_or_else(|| {
        let nearest = crate::error::suggestion(name, registry.keys());
        spot.refuse(format_args!("the host has registered no {what} `{name:.200}`{nearest}"))
    })
}

/// Refuses a key that this build cannot read.
#[cfg(not(all(feature = "http", feature = "json-schema")))]
fn needs_feature(spot: &Spot<'_>, feature: &str) -> super::LoadError {
    spot.refuse_key(format_args!("`{}` needs mannerly's `{feature}` feature", spot.key()))
}

#[cfg(all(test, not(any(feature = "http", feature = "json-schema"))))]
mod tests {
    use super::*;

    #[test]
    fn a_key_without_its_feature_is_refused_by_name() {
        let cases = [
            ("check: { remote: {} }", "`remote` needs mannerly's `http` feature"),
            ("options: { from: [], remote: {} }", "`remote` needs mannerly's `http` feature"),
            ("check: { schema: true }", "`schema` needs mannerly's `json-schema` feature"),
        ];
        for (field, cause) in cases {
            let error = Loader::new().parse(&format!("version: 1\nfields: {{ a: {{ {field} }} }}")).unwrap_err();
            assert_eq!(error.cause(), cause);
        }
    }
}

//! From a JSON Schema to the text of a definition.
//!
//! Each field starts with all the keywords that apply to it. The steps take away those that they can express, and
//! whatever is left becomes a `schema` check, so a keyword cannot be forgotten.

mod checks;
mod choices;
#[cfg(feature = "schemars")]
mod derive;
mod document;
mod field;
mod kept;
mod keywords;
mod null;
mod object;
mod parts;
mod requirements;
mod sketch;
mod yaml;

use std::collections::{HashMap, HashSet};
use std::path::Path as FilePath;

use self::document::Document;
use super::spot::{Loaded, Spot};
use super::{Definition, LoadError, Loader};
use crate::Error;
use crate::spec::Limits;

/// How many keywords and values may be read, at most, for each field that a form may have.
const STEPS_PER_FIELD: usize = 10;
/// How many times over a schema may be read, past one step for each such field. It stops a small schema early.
const READINGS: usize = 50;

/// The order of the fields of the object that these keys lead to, where the schema does not tell.
type Order = fn(&[&str]) -> &'static [&'static str];

/// # JSON Schema
impl Loader {
    /// Turns a JSON Schema of draft 7 or 2020-12 into a definition in YAML, which [`parse`](Self::parse) reads.
    ///
    /// Keywords become fields and built-in predicates where they can, and `schema` checks where they cannot.
    /// Comments name whatever asserts nothing and was left out. Nothing is fetched.
    ///
    /// ```
    /// use mannerly::definition::Loader;
    ///
    /// let schema = r#"{ "properties": { "age": { "type": "integer", "minimum": 18 } }, "required": ["age"] }"#;
    /// let definition = Loader::new().import(schema)?;
    /// assert!(definition.contains("age: { type: integer, required: true, check: { at_least: 18 } }"));
    /// let form = Loader::new().parse(&definition)?.build()?;
    /// # Ok::<(), mannerly::definition::LoadError>(())
    /// ```
    ///
    /// # Errors
    /// If the schema is malformed, of another draft or past a limit, has a dynamic reference or one to another
    /// document, or allows neither an object nor an array. The error gives the line and the keys that lead there.
    pub fn import(&self, schema: &str) -> Result<String, LoadError> {
        self.translate(schema, None, |_| &[]).map(|(text, _)| text)
    }

    /// Like [`import`](Self::import), from a JSON or YAML file in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// As [`import`](Self::import), or if the file cannot be read.
    pub fn import_file(&self, file: impl AsRef<FilePath>) -> Result<String, LoadError> {
        let file = file.as_ref();
        let imported = self.read_file(file).and_then(|schema| self.translate(&schema, Some(file), |_| &[]));
        imported.map(|(text, _)| text).map_err(|error| error.in_file(Some(file)))
    }

    /// The definition as text and as read. It has been built once, so it is known to load.
    fn translate(&self, schema: &str, file: Option<&FilePath>, order: Order) -> Loaded<(String, Definition)> {
        let tree = self.tree(schema, file).map_err(LoadError::of_source)?;
        let root = Spot::root(&tree);
        let for_its_size = root.value().weight().saturating_mul(READINGS).saturating_add(self.limits.fields);
        let mut importer = Importer {
            document: Document::new(&root)?,
            limits: self.limits,
            order,
            steps: 0,
            most_steps: for_its_size.min(self.limits.fields.saturating_mul(STEPS_PER_FIELD)),
            fields: 0,
            enclosing: HashSet::new(),
            walked: HashSet::new(),
            patterns: HashMap::new(),
            defaults: HashMap::new(),
        };
        let text = importer.form(&root)?.to_string();
        let loaded = self.parse(&text).and_then(|definition| definition.clone().build().map(|_| definition));
        match loaded {
            Ok(definition) => Ok((text, definition)),
            // Its lines are those of a text that nobody has seen.
            Err(error) => Err(LoadError::new(None, error.place(), error.cause())),
        }
    }
}

struct Importer<'a> {
    document: Document<'a>,
    limits: Limits,
    order: Order,
    steps: usize,
    most_steps: usize,
    fields: usize,
    /// The schemas of the fields around this one. A `$ref` to one of them is recursive.
    enclosing: HashSet<usize>,
    /// The kept schemas that are known to lead into no endless chain of references.
    walked: HashSet<usize>,
    /// Each pattern as `regexp` takes it, if it does.
    patterns: HashMap<&'a str, Option<String>>,
    /// Whether the default that some schemas give passes them.
    defaults: HashMap<Vec<usize>, bool>,
}

impl Importer<'_> {
    /// References can multiply a small schema, so all reading is counted.
    fn spend(&mut self, spot: &Spot<'_>, steps: usize) -> Loaded {
        self.steps += steps;
        if self.steps > self.most_steps {
            return Err(spot.refuse(Error::limit(
                "the schema with its references followed",
                self.most_steps,
                "keywords",
            )));
        }
        Ok(())
    }

    /// The data at `spot`, counted.
    fn value(&mut self, spot: &Spot<'_>) -> Loaded<crate::Value> {
        let value = spot.value();
        self.spend(spot, value.weight()).map(|()| value)
    }
}

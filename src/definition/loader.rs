use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::path::{Path as FilePath, PathBuf};
use std::sync::Arc;

use super::source::{self, Node, SourceError, SourceLimits};
use super::spot::{Loaded, Spot};
use super::{LoadError, read};
use crate::BuildError;
use crate::form::{Form, FormBuilder};
use crate::input::{Codec, Normalizer};
use crate::message::Messages;
use crate::predicate::{Lookup, Predicate};
use crate::spec::Limits;
use crate::value::MAX_DEPTH;

/// Reads definitions, and holds the Rust code that they may name with `use`.
///
/// Trust a definition as you trust code: it can call any URL, with headers from the environment.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    pub(super) predicates: BTreeMap<String, Predicate>,
    pub(super) normalizers: BTreeMap<String, Normalizer>,
    pub(super) codecs: BTreeMap<String, Codec>,
    pub(super) lookups: BTreeMap<String, Lookup>,
    pub(super) messages: Messages,
    pub(super) limits: Limits,
}

impl Loader {
    /// A loader with the default limits and nothing registered.
    pub fn new() -> Self {
        Self::default()
    }

    /// Registers a predicate for `check: { use: NAME }`.
    pub fn predicate(mut self, name: &str, predicate: impl Into<Predicate>) -> Self {
        self.predicates.insert(name.into(), predicate.into());
        self
    }

    /// Registers a normalizer for `{ use: NAME }` in `before` and `after`.
    pub fn normalizer(mut self, name: &str, normalizer: Normalizer) -> Self {
        self.normalizers.insert(name.into(), normalizer);
        self
    }

    /// Registers a codec for `use: NAME` in `codecs`.
    pub fn codec(mut self, name: &str, codec: Codec) -> Self {
        self.codecs.insert(name.into(), codec);
        self
    }

    /// Registers a lookup for `use: NAME` in `compute` and `options`.
    pub fn lookup(mut self, name: &str, lookup: impl Into<Lookup>) -> Self {
        self.lookups.insert(name.into(), lookup.into());
        self
    }

    /// Sets the catalogs to which a definition's own `messages` are added.
    pub fn messages(self, messages: Messages) -> Self {
        Self { messages, ..self }
    }

    /// Changes the limits, of the definitions and of their forms.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Reads a file in UTF-8 or UTF-16. One that ends in `.json` must be strict JSON. The form is named after the
    /// file unless it gives a `name`.
    ///
    /// # Errors
    /// If the file cannot be read, is malformed or past a limit, or has an unknown key or name, a bad argument or an
    /// example that fails. The error gives the line, the keys that lead there and the nearest known name.
    pub fn load(&self, file: impl AsRef<FilePath>) -> Result<Definition, LoadError> {
        let file = file.as_ref();
        let definition = self.read_file(file).and_then(|text| self.definition(&text, Some(file)));
        definition.map_err(|error| error.in_file(Some(file)))
    }

    /// Reads JSON or YAML text, which cannot refer to files.
    ///
    /// # Errors
    /// As [`load`](Self::load).
    pub fn parse(&self, text: &str) -> Result<Definition, LoadError> {
        self.definition(text, None)
    }

    pub(super) fn read_file(&self, file: &FilePath) -> Loaded<String> {
        let opened = File::open(file).map_err(|error| LoadError::new(None, "", error))?;
        source::read_text(opened, self.source_limits()).map_err(LoadError::of_source)
    }

    fn definition(&self, text: &str, file: Option<&FilePath>) -> Loaded<Definition> {
        let root = self.tree(text, file).map_err(|mut error| {
            if error.cause == self.source_limits().too_deep() {
                let unit = format!("levels, or of {MAX_DEPTH} lists and mappings as written");
                error.cause = crate::Error::limit("nesting", self.limits.depth, &unit);
            }
            LoadError::of_source(error)
        })?;
        let builder = read::form(self, &Spot::root(&root), file)?;
        Ok(Definition { builder, root, text: text.into(), file: file.map(FilePath::to_owned) })
    }

    pub(super) fn tree(&self, text: &str, file: Option<&FilePath>) -> Result<Node, SourceError> {
        let is_json = file.and_then(FilePath::extension).is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
        // JSON goes first under any name, since YAML reads a few of its escapes differently.
        match source::parse_json(text, self.source_limits()) {
            Err(_) if !is_json => source::parse_yaml(text, self.source_limits()),
            json => json,
        }
    }

    /// One level of fields takes two in the file, so the form's own limit is applied as it is read.
    fn source_limits(&self) -> SourceLimits {
        SourceLimits { bytes: self.limits.definition_bytes, depth: MAX_DEPTH }
    }
}

/// A definition that has been read. Add rules of your own to it, or [`build`](Self::build) it as it is.
#[derive(Clone)]
#[must_use = "a definition is not fully checked until it is built"]
pub struct Definition {
    builder: FormBuilder,
    root: Node,
    /// To find the place of a mistake inside an expression.
    text: Arc<str>,
    file: Option<PathBuf>,
}

impl Definition {
    /// Changes the form in Rust, as with [`FormBuilder::validators`] or [`FormBuilder::refine`].
    pub fn with(self, change: impl FnOnce(FormBuilder) -> FormBuilder) -> Self {
        Self { builder: change(self.builder), ..self }
    }

    /// Checks the form as a whole and compiles it.
    ///
    /// # Errors
    /// As [`FormBuilder::build`], with the position in the file.
    pub fn build(self) -> Result<Form, LoadError> {
        let Self { builder, root, text, file } = self;
        let locate = |error: &BuildError| Spot::root(&root).locate(error, &text).in_file(file.as_deref());
        builder.build_with(|warning| locate(warning).to_string()).map_err(|error| locate(&error))
    }
}

/// Leaves the text out, since a header in it may hold a key.
impl fmt::Debug for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Definition").field("file", &self.file).finish_non_exhaustive()
    }
}

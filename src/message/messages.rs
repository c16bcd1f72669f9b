//! Choosing the catalog and the message for an issue or a label.

use std::cell::LazyCell;
use std::fmt;
use std::sync::{Arc, LazyLock};

use foldhash::HashMap;

use super::arguments::Arguments;
use super::catalog::{Catalog, LazyArguments, parse};
use super::references::unknown_names;
use super::{DisplayText, Issue, Locale, Passage};
use crate::BuildError;
use crate::value::Value;

/// Fluent catalogs by locale: the built-in ones (`en`, `de`, `es`, `fr`, `ja`, `ru`) and the host's own.
///
/// An id is looked up in the locale (`es-MX`), then along ICU's fallback (`es-419`), then in the bare language (`es`),
/// then in `en`. If none has it, it is the text itself. The result is plain text with no isolation marks. Its numbers
/// have the decimal mark of the locale that was asked for, whichever catalog had the message.
///
/// ```
/// use mannerly::{Issue, Messages};
///
/// let messages = Messages::new().with("nl", "required = Vul dit veld in")?;
/// assert_eq!(messages.render(&Issue::new("required"), &"nl-BE".parse()?), "Vul dit veld in");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Messages {
    own: Arc<HashMap<Locale, Arc<Catalog>>>,
}

/// Which catalogs may have an id.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Among {
    Own,
    OwnAndBuiltIn,
}

/// Built-in ids have this prefix, so that a label such as `email` is not taken for a message.
const BUILT_IN_PREFIX: &str = "mannerly-";

static BUILT_IN: LazyLock<HashMap<Locale, Catalog>> = LazyLock::new(|| {
    let sources = [
        ("en", include_str!("locales/en.ftl")),
        ("de", include_str!("locales/de.ftl")),
        ("es", include_str!("locales/es.ftl")),
        ("fr", include_str!("locales/fr.ftl")),
        ("ja", include_str!("locales/ja.ftl")),
        ("ru", include_str!("locales/ru.ftl")),
    ];
    let catalog = |(tag, source): (&str, &str)| {
        let locale: Locale = tag.parse().expect("a fixed tag");
        let resource = parse(source).expect("the built-in catalogs are tested");
        (locale.clone(), Catalog::new(&locale, vec![resource]))
    };
    sources.into_iter().map(catalog).collect()
});

impl Messages {
    /// The built-in messages alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds Fluent text for a locale. A message whose id is an issue's code replaces the built-in one.
    ///
    /// # Errors
    /// If the locale or the text is malformed. The message gives the line.
    pub fn with(mut self, locale: &str, fluent: &str) -> Result<Self, BuildError> {
        let refuse = |cause: String| BuildError::new(format_args!("messages.{locale}"), cause);
        let locale: Locale = locale.parse().map_err(|error: crate::Error| refuse(error.to_string()))?;
        let mut resources = self.own.get(&locale).map(|catalog| catalog.resources().to_vec()).unwrap_or_default();
        resources.push(parse(fluent).map_err(refuse)?);
        Arc::make_mut(&mut self.own).insert(locale.clone(), Arc::new(Catalog::new(&locale, resources)));
        Ok(self)
    }

    /// The text of an issue. Its parameters are the message's variables.
    pub fn render(&self, issue: &Issue, locale: &Locale) -> String {
        if let Some(filled) = self.fill_issue(issue, locale) {
            return filled.to_string();
        }
        let arguments = LazyCell::new(|| Arguments::new(issue.params(), locale));
        let find = |ids: &[&str], among| self.find(ids, among, &|| &arguments, locale);
        let code = issue.code();
        let text = match (issue.message(), issue.variant()) {
            (Some(text), _) if issue.is_literal() => Some(text.to_owned()),
            (Some(message), _) => find(&[message], Among::Own).or_else(|| Some(message.to_owned())),
            // This id words "could not be checked", in the host's catalogs too, and the issue is a verdict.
            (None, _) if code == "unavailable" && !issue.is_unavailable() => None,
            // Our phrases for pages and reports are no wording for a code that happens to be spelt like one.
            (None, _) if code.starts_with("page-") || code.starts_with("report-") => find(&[code], Among::Own),
            (None, Some(variant)) => find(&[&format!("{code}-{variant}"), code], Among::OwnAndBuiltIn),
            (None, None) => find(&[code], Among::OwnAndBuiltIn),
        };
        text.or_else(|| find(&["invalid"], Among::OwnAndBuiltIn)).unwrap_or_default()
    }

    /// The text of a label, a hint or a reason, which may be a message id.
    pub fn text(&self, id_or_text: &str, locale: &Locale) -> String {
        let arguments = LazyCell::new(|| Arguments::new([], locale));
        self.find(&[id_or_text], Among::Own, &|| &arguments, locale).unwrap_or_else(|| id_or_text.to_owned())
    }

    /// The passage for one person. `answer` is asked for each of its names, with that name's position.
    pub(crate) fn fill(
        &self,
        passage: &Passage,
        answer: impl Fn(usize, &str) -> Value,
        locale: &Locale,
    ) -> DisplayText {
        let variables = passage.variables(answer);
        let arguments =
            LazyCell::new(|| Arguments::of_answers(variables.iter().map(|(name, value)| (*name, value)), locale));
        let text = self.find(&[&passage.text], Among::Own, &|| &arguments, locale);
        passage.finish(text.unwrap_or_else(|| passage.write(&|| &arguments)))
    }

    /// The issue's text, if its message quotes answers or is Markdown.
    pub(crate) fn fill_issue(&self, issue: &Issue, locale: &Locale) -> Option<DisplayText> {
        Some(self.fill(issue.passage()?, |_, name| issue.param(name).clone(), locale))
    }

    /// Whether the host has a catalog, so that some text may be a message id.
    pub(crate) fn has_own(&self) -> bool {
        !self.own.is_empty()
    }

    /// One of the library's own phrases, which the host can replace under the same id.
    pub(crate) fn phrase(&self, id: &str, params: &[(&str, Value)], locale: &Locale) -> String {
        let arguments = LazyCell::new(|| Arguments::new(params.iter().map(|(name, value)| (*name, value)), locale));
        self.find(&[id], Among::OwnAndBuiltIn, &|| &arguments, locale).unwrap_or_else(|| id.to_owned())
    }

    /// The place and the cause of each function, term or message that one of the host's catalogs uses and lacks.
    pub(crate) fn warnings(&self) -> Vec<(String, String)> {
        let mut warnings = Vec::new();
        for (locale, catalog) in self.own.iter() {
            for cause in unknown_names(catalog.resources()) {
                warnings.push((format!("messages.{locale}"), cause));
            }
        }
        warnings.sort();
        warnings
    }

    /// Whether there are messages for the locale, other than English ones for want of any.
    #[cfg(feature = "web")]
    pub(crate) fn speaks(&self, locale: &Locale) -> bool {
        let is_english = |locale: &Locale| locale.id().language == "en";
        let has_catalog = |locale: &Locale| self.own_catalogs(locale).next().is_some() || BUILT_IN.contains_key(locale);
        is_english(locale) || locale.fallbacks().iter().any(|fallback| !is_english(fallback) && has_catalog(fallback))
    }

    /// The first of `ids` in the nearest locale that has one.
    fn find(&self, ids: &[&str], among: Among, arguments: LazyArguments<'_, '_>, locale: &Locale) -> Option<String> {
        // Working out the fallbacks costs more than the rest, and mostly there is no need.
        if among == Among::Own && !self.own.values().any(|catalog| ids.iter().any(|id| catalog.has(id))) {
            return None;
        }
        let find_in = |locale: &Locale| self.find_in(locale, ids, among, arguments);
        find_in(locale)
            .or_else(|| locale.fallbacks().iter().skip(1).find_map(find_in))
            .or_else(|| find_in(&Locale::default()))
    }

    /// The host's messages go before the built-in ones.
    fn find_in(&self, locale: &Locale, ids: &[&str], among: Among, arguments: LazyArguments<'_, '_>) -> Option<String> {
        for catalog in self.own_catalogs(locale) {
            if let Some(written) = ids.iter().find_map(|id| catalog.write(id, arguments)) {
                return Some(written.text);
            }
        }
        if among == Among::Own {
            return None;
        }
        let catalog = BUILT_IN.get(locale)?;
        let written = ids.iter().find_map(|id| catalog.write(&[BUILT_IN_PREFIX, id].concat(), arguments))?;
        // A service may use a code of ours, such as `at_least`, but sends no bound to put in our wording.
        if written.has_gap { None } else { Some(written.text) }
    }

    /// The host's catalog under this very tag, and one under the same tag with its script spelt out.
    fn own_catalogs<'a>(&'a self, locale: &'a Locale) -> impl Iterator<Item = &'a Arc<Catalog>> {
        let spelt_out = self.own.values().filter(move |catalog| catalog.short_tag() == Some(locale));
        self.own.get(locale).into_iter().chain(spelt_out)
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").field("locales", &self.own.keys()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_every_english_message() {
        let english = include_str!("locales/en.ftl");
        let ids: Vec<&str> = english
            .lines()
            .filter(|line| line.starts_with(BUILT_IN_PREFIX))
            .filter_map(|line| line.split(' ').next())
            .collect();
        assert!(ids.len() > 40);
        assert_eq!(BUILT_IN.len(), 6);
        for (locale, catalog) in BUILT_IN.iter() {
            let missing: Vec<_> = ids.iter().filter(|id| !catalog.has(id)).collect();
            assert!(missing.is_empty(), "{locale} lacks {missing:?}");
            assert_eq!(unknown_names(catalog.resources()), [""; 0], "{locale}");
        }
    }
}

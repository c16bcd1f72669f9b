use std::cell::LazyCell;
use std::fmt;
use std::sync::{Arc, LazyLock};

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource};
use fluent_syntax::ast::PatternElement;
use foldhash::HashMap;

use super::arguments::{arguments, has_decimal_comma, with_decimal_comma};
use super::{Issue, Locale};
use crate::BuildError;
use crate::error::guarded;
use crate::value::Value;

/// Fluent catalogs by locale: the built-in ones (`en`, `de`, `es`, `fr`, `ja`, `ru`) and the host's own.
///
/// An id is looked up in the locale (`ja-JP`), then its language (`ja`), then `en`. If none has it, it is the text
/// itself. The result is plain text with no isolation marks.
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

/// Most messages have no variables, so these are made on demand.
type Args<'a, 'b> = &'a dyn Fn() -> &'a FluentArgs<'b>;

struct Catalog {
    resources: Vec<Arc<FluentResource>>,
    bundle: FluentBundle<Arc<FluentResource>>,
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
        let mut resources = self.own.get(&locale).map(|catalog| catalog.resources.clone()).unwrap_or_default();
        resources.push(parse(fluent).map_err(refuse)?);
        Arc::make_mut(&mut self.own).insert(locale.clone(), Arc::new(Catalog::new(&locale, resources)));
        Ok(self)
    }

    /// The text of an issue. Its parameters are the message's variables.
    pub fn render(&self, issue: &Issue, locale: &Locale) -> String {
        let args = LazyCell::new(|| arguments(issue.params()));
        let find = |ids: &[&str], or_built_in| self.find(ids, or_built_in, &|| &args, locale);
        match (issue.message(), issue.variant()) {
            (Some(text), _) if issue.is_literal() => Some(text.to_owned()),
            (Some(message), _) => find(&[message], false).or_else(|| Some(message.to_owned())),
            (None, Some(variant)) => find(&[&format!("{}-{variant}", issue.code()), issue.code()], true),
            (None, None) => find(&[issue.code()], true),
        }
        .or_else(|| find(&["invalid"], true))
        .unwrap_or_default()
    }

    /// The text of a label, a hint or a reason, which may be a message id.
    pub fn text(&self, id_or_text: &str, locale: &Locale) -> String {
        let args = FluentArgs::new();
        self.find(&[id_or_text], false, &|| &args, locale).unwrap_or_else(|| id_or_text.to_owned())
    }

    /// One of the library's own phrases, which the host can replace under the same id.
    pub(crate) fn phrase(&self, id: &str, params: &[(&str, Value)], locale: &Locale) -> String {
        let args = arguments(params.iter().map(|(name, value)| (*name, value)));
        self.find(&[id], true, &|| &args, locale).unwrap_or_else(|| id.to_owned())
    }

    /// Whether there are messages in the locale's own language.
    #[cfg(feature = "web")]
    pub(crate) fn speaks(&self, locale: &Locale) -> bool {
        let [own_language @ .., _english] = locale.fallbacks();
        own_language.iter().any(|locale| self.own.contains_key(locale) || BUILT_IN.contains_key(locale))
    }

    /// The first of `ids` in the nearest locale that has one, where the host's messages go before the built-in ones.
    fn find(&self, ids: &[&str], or_built_in: bool, args: Args<'_, '_>, locale: &Locale) -> Option<String> {
        let find_in = |locale: &Locale| {
            let own = self.own.get(locale).and_then(|catalog| ids.iter().find_map(|id| catalog.format(id, args)));
            own.or_else(|| {
                let catalog = or_built_in.then(|| BUILT_IN.get(locale))??;
                ids.iter().find_map(|id| catalog.format(&[BUILT_IN_PREFIX, id].concat(), args))
            })
        };
        find_in(locale).or_else(|| locale.fallbacks()[1..].iter().find_map(find_in))
    }
}

impl Catalog {
    fn new(locale: &Locale, resources: Vec<Arc<FluentResource>>) -> Self {
        let mut bundle = FluentBundle::new_concurrent(vec![locale.id().clone()]);
        bundle.set_use_isolating(false);
        if has_decimal_comma(locale) {
            bundle.set_formatter(Some(with_decimal_comma));
        }
        // Fails only on a name that is taken, and the bundle is new.
        let _ = bundle.add_builtins();
        resources.iter().for_each(|resource| bundle.add_resource_overriding(resource.clone()));
        Self { resources, bundle }
    }

    fn format(&self, id: &str, args: Args<'_, '_>) -> Option<String> {
        let pattern = self.bundle.get_message(id)?.value()?;
        let args = matches!(pattern.elements[..], [_, _, ..] | [PatternElement::Placeable { .. }]).then(args);
        // Fluent panics on a plural of a number that is too large, which a catalog can write as a literal.
        guarded(|| self.bundle.format_pattern(pattern, args, &mut Vec::new()).into_owned()).ok()
    }
}

fn parse(source: &str) -> Result<Arc<FluentResource>, String> {
    // Fluent's parser recurses on braces and on calls, with no limit of its own. Closing ones are not counted,
    // since text can hold them too. No expression goes on past the start of the next message.
    const MOST: usize = 100;
    let mut opened = 0;
    for (index, line) in source.lines().enumerate() {
        let is_id = |id: &str| {
            id.starts_with(char::is_alphabetic)
                && id.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
        };
        let starts_message =
            line.strip_prefix('-').unwrap_or(line).split_once('=').is_some_and(|(id, _)| is_id(id.trim_end()));
        opened = line.matches(['{', '(']).count() + if starts_message { 0 } else { opened };
        if opened > MOST {
            return Err(format!("line {}: a message is past the limit of {MOST} opening brackets", index + 1));
        }
    }
    FluentResource::try_new(source.to_owned()).map(Arc::new).map_err(|(_, errors)| {
        let line = |at: usize| source.bytes().take(at).filter(|byte| *byte == b'\n').count() + 1;
        errors.first().map(|error| format!("line {}: {error}", line(error.pos.start))).unwrap_or_default()
    })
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
            let missing: Vec<_> = ids.iter().filter(|id| !catalog.bundle.has_message(id)).collect();
            assert!(missing.is_empty(), "{locale} lacks {missing:?}");
        }
    }
}

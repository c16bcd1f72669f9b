use std::fmt;
use std::str::FromStr;

use icu_locale_fallback::LocaleFallbacker;
use unic_langid::LanguageIdentifier;

use crate::Error;

/// A language with an optional script and region, such as `de` or `ja-JP`. The default is `en`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Locale(LanguageIdentifier);

impl Locale {
    pub(super) fn id(&self) -> &LanguageIdentifier {
        &self.0
    }

    pub(crate) fn to_icu(&self) -> icu_locale_core::Locale {
        self.to_string().parse().unwrap_or(icu_locale_core::Locale::UNKNOWN)
    }

    /// Whose messages serve this locale, nearest first: its own, those of ICU's fallback, and its bare language's.
    pub(super) fn fallbacks(&self) -> Vec<Self> {
        let id = &self.0;
        let language = Self(LanguageIdentifier::from_parts(id.language, None, None, &[]));
        let with_script = Self(LanguageIdentifier::from_parts(id.language, id.script, None, &[]));
        let mut nearest = vec![self.clone()];
        let mut add = |locale: &Self| {
            if !nearest.contains(locale) {
                nearest.push(locale.clone());
            }
        };
        for parent in self.icu_fallbacks() {
            // ICU leaves out a script that goes without saying, but a catalog may be filed under it.
            if parent == language {
                add(&with_script);
            }
            add(&parent);
        }
        add(&with_script);
        add(&language);
        nearest
    }

    /// The tag without its script, if that goes without saying: `zh` for `zh-Hans`, but none for `zh-Hant`.
    pub(super) fn without_implied_script(&self) -> Option<Self> {
        self.icu_fallbacks().into_iter().next().filter(|short| self.0.script.is_some() && short.0.script.is_none())
    }

    /// As in `es-MX`, `es-419`, `es`. The first is this locale as ICU spells it.
    fn icu_fallbacks(&self) -> Vec<Self> {
        let mut steps = LocaleFallbacker::new().for_config(Default::default()).fallback_for(self.to_icu().into());
        let mut locales = Vec::new();
        while !steps.get().language.is_unknown() {
            locales.extend(steps.get().to_string().parse());
            steps.step();
        }
        locales
    }
}

impl Default for Locale {
    fn default() -> Self {
        Self(LanguageIdentifier::from_parts("en".parse().unwrap_or_default(), None, None, &[]))
    }
}

impl FromStr for Locale {
    type Err = Error;

    /// Reads a BCP 47 tag. Extensions such as `-u-nu-latn` are passed over.
    fn from_str(tag: &str) -> Result<Self, Error> {
        const LONGEST: usize = 64;
        let subtags: Vec<&str> = tag.split(['-', '_']).take_while(|subtag| subtag.len() != 1).take(LONGEST).collect();
        match subtags.join("-").parse() {
            Ok(id) if tag.len() <= LONGEST => Ok(Self(id)),
            _ => Err(Error::bad_request(format!("`{tag:.LONGEST$}` is not a locale such as `de` or `ja-JP`"))),
        }
    }
}

impl fmt::Display for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

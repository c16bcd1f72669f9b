use std::fmt;
use std::str::FromStr;

use unic_langid::LanguageIdentifier;

use crate::Error;

/// A language with an optional script and region, such as `de` or `ja-JP`. The default is `en`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Locale(LanguageIdentifier);

impl Locale {
    pub(super) fn id(&self) -> &LanguageIdentifier {
        &self.0
    }

    /// Where a message is looked for, nearest first.
    pub(super) fn fallbacks(&self) -> [Self; 4] {
        let id = &self.0;
        let without_region = LanguageIdentifier::from_parts(id.language, id.script, None, &[]);
        let language = LanguageIdentifier::from_parts(id.language, None, None, &[]);
        [self.clone(), Self(without_region), Self(language), Self::default()]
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

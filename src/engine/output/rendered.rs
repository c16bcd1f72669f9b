//! Issues as they go on the wire and into `check --json`.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::FixedOptions;
use crate::message::{Issue, Locale, Messages};
use crate::value::Path;

/// Something with the means to word it.
#[derive(Clone, Copy)]
pub(crate) struct Rendered<'a, T> {
    pub(crate) item: T,
    pub(crate) messages: &'a Messages,
    pub(crate) locale: &'a Locale,
    pub(crate) fixed_options: FixedOptions,
}

impl<'a, T> Rendered<'a, T> {
    pub(crate) fn with<U>(&self, item: U) -> Rendered<'a, U> {
        Rendered { item, messages: self.messages, locale: self.locale, fixed_options: self.fixed_options }
    }
}

impl Serialize for Rendered<'_, (Option<&Path>, &Issue)> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ((path, issue), mut map) = (self.item, serializer.serialize_map(None)?);
        path.into_iter().try_for_each(|path| map.serialize_entry("path", path))?;
        map.serialize_entry("code", issue.code())?;
        map.serialize_entry("message", &self.messages.render(issue, self.locale))?;
        #[cfg(feature = "protocol")]
        if let Some(markdown) = self.messages.fill_issue(issue, self.locale).filter(|text| text.is_markdown()) {
            map.serialize_entry("html", &markdown.to_html())?;
        }
        map.serialize_entry("params", &Params(issue, self.fixed_options))?;
        map.serialize_entry("severity", &issue.severity())?;
        if issue.is_unavailable() {
            map.serialize_entry("unavailable", &true)?;
        }
        issue.within().into_iter().try_for_each(|within| map.serialize_entry("within", within))?;
        map.end()
    }
}

impl Serialize for Rendered<'_, &[Issue]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.item.iter().map(|issue| self.with((None, issue))))
    }
}

impl Serialize for Rendered<'_, &[(Path, Issue)]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.item.iter().map(|(path, issue)| self.with((Some(path), issue))))
    }
}

struct Params<'a>(&'a Issue, FixedOptions);

impl Serialize for Params<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(issue, fixed_options) = self;
        let omits_options = *fixed_options == FixedOptions::LeftOut && issue.code() == "element_of";
        serializer.collect_map(issue.params().filter(|(name, _)| !omits_options || *name != "expected"))
    }
}

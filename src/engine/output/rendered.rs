//! Issues as they go on the wire and into `check --json`.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::message::{Issue, Locale, Messages};
use crate::value::Path;

/// Something with the means to word it.
#[derive(Clone, Copy)]
pub(crate) struct Rendered<'a, T> {
    pub(crate) item: T,
    pub(crate) messages: &'a Messages,
    pub(crate) locale: &'a Locale,
}

impl<'a, T> Rendered<'a, T> {
    pub(crate) fn with<U>(&self, item: U) -> Rendered<'a, U> {
        Rendered { item, messages: self.messages, locale: self.locale }
    }
}

impl Serialize for Rendered<'_, (Option<&Path>, &Issue)> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ((path, issue), mut map) = (self.item, serializer.serialize_map(None)?);
        path.into_iter().try_for_each(|path| map.serialize_entry("path", path))?;
        map.serialize_entry("code", issue.code())?;
        map.serialize_entry("message", &self.messages.render(issue, self.locale))?;
        map.serialize_entry("params", &Params(issue))?;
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

struct Params<'a>(&'a Issue);

impl Serialize for Params<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.params())
    }
}

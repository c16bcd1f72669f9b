use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// Words for one person: in their locale, and with their answers filled in. It serializes as a string.
///
/// If it is Markdown, the answers in it are escaped.
#[derive(Clone, PartialEq, Eq)]
pub struct DisplayText(Arc<(String, bool)>);

impl DisplayText {
    pub(crate) fn new(text: String, is_markdown: bool) -> Self {
        Self(Arc::new((text, is_markdown)))
    }

    /// The plain text, or the Markdown.
    pub fn as_str(&self) -> &str {
        &self.0.0
    }

    /// Whether it is CommonMark.
    pub fn is_markdown(&self) -> bool {
        self.0.1
    }

    /// HTML that is safe to put in a page. Raw HTML shows as text, an image as a link, and a link only if it is
    /// relative, `http`, `https`, `mailto` or `tel`. A lone paragraph has no `<p>`, so that it fits in a label.
    #[cfg(feature = "protocol")]
    pub fn to_html(&self) -> String {
        if self.is_markdown() {
            super::markdown::html(self.as_str())
        } else {
            super::markdown::plain_html(self.as_str())
        }
    }

    /// The words without their markup.
    #[cfg(feature = "web")]
    pub(crate) fn to_plain(&self) -> String {
        if self.is_markdown() { super::markdown::words(self.as_str()) } else { self.as_str().to_owned() }
    }
}

impl Serialize for DisplayText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl fmt::Display for DisplayText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for DisplayText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

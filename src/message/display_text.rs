use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

/// Words for one person: in their locale, and with their answers filled in. It serializes as a string.
///
/// If it is Markdown, the answers in it are escaped.
#[derive(Clone, PartialEq, Eq)]
pub struct DisplayText(Arc<Words>);

#[derive(PartialEq, Eq)]
struct Words {
    text: String,
    is_markdown: bool,
    /// The Markdown to render, if that is not `text`.
    to_render: Option<String>,
}

impl DisplayText {
    pub(crate) fn new(text: String, is_markdown: bool) -> Self {
        Self(Arc::new(Words { text, is_markdown, to_render: None }))
    }

    pub(super) fn markdown_rendered_as(text: String, to_render: String) -> Self {
        let to_render = Some(to_render).filter(|other| *other != text);
        Self(Arc::new(Words { text, is_markdown: true, to_render }))
    }

    /// The plain text, or the Markdown.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }

    /// Whether it is CommonMark.
    pub fn is_markdown(&self) -> bool {
        self.0.is_markdown
    }

    /// HTML that is safe to put in a page. Raw HTML shows as text, an image as a link, and a link only if it is
    /// relative, `http`, `https`, `mailto` or `tel`. A lone paragraph has no `<p>`, so that it fits in a label.
    pub fn to_html(&self) -> String {
        if self.is_markdown() {
            super::markdown::html(self.markdown())
        } else {
            super::markdown::plain_html(self.as_str())
        }
    }

    /// The words without their markup.
    #[cfg(feature = "web")]
    pub(crate) fn to_plain(&self) -> String {
        if self.is_markdown() { super::markdown::words(self.markdown()) } else { self.as_str().to_owned() }
    }

    fn markdown(&self) -> &str {
        self.0.to_render.as_ref().unwrap_or(&self.0.text)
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

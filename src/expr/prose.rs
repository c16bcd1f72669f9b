use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Expr, parse};
use crate::value::Text;

/// Text for people that quotes answers, or is Markdown: a label, a hint, a note, a title or a validator's message.
///
/// Plain text and message ids convert to it, so it is needed only for those two features.
///
/// ```
/// use mannerly::Prose;
/// use mannerly::prelude::*;
///
/// let question = Prose::new("How old is { $child }?").with("child", "name ?? 'your child'");
/// let form = Form::builder().field("name", Field::string()).field("age", Field::integer().label(question)).build()?;
///
/// let instance = form.instantiate(Model::new())?;
/// instance.set("name", "Ada")?;
/// let age = instance.field("age")?.current().unwrap();
/// assert_eq!(age.label.unwrap().as_str(), "How old is Ada?");
/// # Ok::<(), mannerly::BoxError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Prose {
    pub(crate) text: Text,
    /// If not, its braces are just braces.
    pub(crate) is_pattern: bool,
    pub(crate) is_markdown: bool,
    /// The expression for each of its variables.
    pub(crate) quotes: Vec<(Text, Expr)>,
}

// Its expressions are only parsed, and never change. A `Step` must be both.
impl UnwindSafe for Prose {}
impl RefUnwindSafe for Prose {}

impl Prose {
    /// A [Fluent](https://projectfluent.org) pattern, or the id of a message in the form's catalogs.
    /// A mistake in it is refused when the form is built.
    pub fn new(pattern_or_id: impl Into<Text>) -> Self {
        Self { is_pattern: true, ..Self::from(pattern_or_id) }
    }

    /// Gives the variable `$name` the value of an expression. With no value it is `""`.
    pub fn with(mut self, name: &str, expression: &str) -> Self {
        self.is_pattern = true;
        self.quotes.retain(|(known, _)| known.as_str() != name);
        self.quotes.push((name.into(), parse(expression)));
        self
    }

    /// Reads the text as CommonMark. An answer in it is never markup.
    pub fn markdown(self) -> Self {
        Self { is_markdown: true, ..self }
    }

    pub(crate) fn is_plain(&self) -> bool {
        !self.is_pattern && !self.is_markdown
    }
}

impl<T: Into<Text>> From<T> for Prose {
    fn from(id_or_text: T) -> Self {
        Self { text: id_or_text.into(), is_pattern: false, is_markdown: false, quotes: Vec::new() }
    }
}

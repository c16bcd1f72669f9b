use crate::expr::Prose;
use crate::value::Text;

/// A page of a long form. It has a status and a visibility of its own, and can be submitted alone.
#[derive(Clone, Debug)]
pub struct Step {
    pub(crate) name: Text,
    pub(crate) title: Option<Prose>,
    pub(crate) fields: Vec<Text>,
}

impl Step {
    /// A step of these fields. They stand outside any row, and in no other step.
    pub fn new(name: &str, fields: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { name: name.into(), title: None, fields: fields.into_iter().map(|path| path.as_ref().into()).collect() }
    }

    /// Its heading: text for people, a message id, or a [`Prose`].
    #[must_use]
    pub fn title(self, id_or_text: impl Into<Prose>) -> Self {
        Self { title: Some(id_or_text.into()), ..self }
    }
}

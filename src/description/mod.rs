//! A form as a user interface sees it. The built-in page is written on this alone.

mod controls;
mod describe;
mod field;

use serde::Serialize;

pub use self::field::{FieldDescription, OptionSource};
use crate::message::DisplayText;
use crate::value::{Kind, Path, Segment, Text};

/// All that a user interface needs to draw a form, worded for one locale. What changes as a person types is in the
/// states of an [`Instance`](crate::Instance).
///
/// It serializes as the protocol's `description`.
///
/// ```
/// use mannerly::Widget;
/// use mannerly::prelude::*;
///
/// let form = Form::builder().field("diet", Field::string().label("Diet").options(["nuts", "milk"]).multiple());
/// let description = form.build()?.describe(&"en".parse()?);
/// let diet = &description.fields[0];
/// assert_eq!((diet.widget, diet.options.len()), (Widget::Checkboxes, 2));
/// # Ok::<(), mannerly::BoxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The form's name, which may be empty.
    pub name: Text,
    /// Its heading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<DisplayText>,
    /// Its texts that are Markdown, as HTML.
    #[cfg(feature = "protocol")]
    #[serde(skip_serializing_if = "Html::is_empty")]
    pub(crate) html: Html,
    /// Differs between forms whose clients need different controls.
    pub shape: String,
    /// What stands at the top level, in order. For a form that is a list or a map, that is the one field at `""`.
    pub fields: Vec<FieldDescription>,
    /// Its steps in their order. A field in no step comes after them.
    pub steps: Vec<StepDescription>,
    /// Whether a review of the answers comes last.
    pub review: bool,
    /// Whether an answer can change what other fields show.
    pub dynamic: bool,
}

/// One step of a [`Description`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StepDescription {
    /// Its name, as [`Instance::submit_step`](crate::Instance::submit_step) takes it.
    pub name: Text,
    /// Its heading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<DisplayText>,
    #[cfg(feature = "protocol")]
    #[serde(skip_serializing_if = "Html::is_empty")]
    pub(crate) html: Html,
    /// The paths that it names, in its order.
    pub fields: Vec<Path>,
}

/// For a client with no Markdown of its own: each text that is Markdown as HTML, under the text's key.
#[cfg(feature = "protocol")]
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Html(std::collections::BTreeMap<&'static str, String>);

#[cfg(feature = "protocol")]
impl Html {
    pub(crate) fn of<const N: usize>(texts: [(&'static str, &Option<DisplayText>); N]) -> Self {
        let markdown =
            texts.into_iter().filter_map(|(key, text)| Some((key, text.as_ref().filter(|text| text.is_markdown())?)));
        Self(markdown.map(|(key, text)| (key, text.to_html())).collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Description {
    /// The field, the note or the section at `path`, which may name a row by any index, any id or `+`.
    pub fn field(&self, path: impl AsRef<str>) -> Option<&FieldDescription> {
        let mut found: Option<&FieldDescription> = self.fields.first().filter(|root| root.path.is_root());
        for segment in Path::split(path.as_ref()) {
            found = Some(match (segment.ok()?, found) {
                (Segment::Row(_) | Segment::OneLevel, Some(list)) => list.items.as_deref()?,
                (segment, Some(list)) if list.items.is_some() => segment.index().and(list.items.as_deref())?,
                (_, Some(outer)) if outer.kind == Kind::Section => return None,
                (Segment::Key(key), outer) => on_level(outer.map_or(&self.fields, |outer| &outer.fields), &key)?,
                _ => return None,
            });
        }
        found
    }

    /// The position of the step that the field stands in.
    #[cfg(feature = "web")]
    pub(crate) fn step_of(&self, field: &FieldDescription) -> Option<usize> {
        let name = field.step.as_ref()?;
        self.steps.iter().position(|step| step.name == *name)
    }

    /// Every field, note and section, each before those inside it.
    #[cfg(feature = "web")]
    pub(crate) fn all_fields(&self) -> impl Iterator<Item = &FieldDescription> {
        self.fields.iter().flat_map(FieldDescription::with_all_inside)
    }
}

fn on_level<'a>(fields: &'a [FieldDescription], key: &str) -> Option<&'a FieldDescription> {
    fields.iter().find_map(|field| match field.kind {
        _ if *field.key == *key => Some(field),
        Kind::Section => on_level(&field.fields, key),
        _ => None,
    })
}

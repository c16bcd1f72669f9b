//! Texts for people, and how a field is shown.

use crate::definition::spot::{Loaded, Spot};
use crate::expr::Prose;
use crate::shape::Field;
use crate::spec::Widget;

pub(super) const LOOK_KEYS: &[&str] =
    &["label", "hint", "widget", "placeholder", "autocomplete", "prefix", "suffix", "width", "shuffle"];

const WIDGETS: [Widget; 12] = [
    Widget::Radio,
    Widget::Select,
    Widget::Checkboxes,
    Widget::Combobox,
    Widget::Rating,
    Widget::Slider,
    Widget::Switch,
    Widget::Table,
    Widget::Hidden,
    Widget::Input,
    Widget::TextArea,
    Widget::Checkbox,
];

/// Text, a message id, or `{ text, with, markdown }`.
pub(super) fn prose(spot: &Spot<'_>) -> Loaded<Prose> {
    if !spot.is_mapping() {
        return spot.text().map(Prose::from);
    }
    spot.allow(&[&["text", "with", "markdown"]])?;
    let mut prose = Prose::new(spot.need("text")?.text()?);
    for quote in spot.entries_of("with")? {
        prose = prose.with(quote.key(), &quote.expression()?);
    }
    let is_markdown = spot.get("markdown").map_or(Ok(false), |flag| flag.flag())?;
    Ok(if is_markdown { prose.markdown() } else { prose })
}

/// Applies the entry, if its key is one of [`LOOK_KEYS`].
pub(super) fn add_look(field: Field, entry: &Spot<'_>) -> Loaded<Field> {
    Ok(match entry.key() {
        "label" => field.label(prose(entry)?),
        "hint" => field.hint(prose(entry)?),
        "widget" => field.widget(entry.choice("widget", &WIDGETS.map(|widget| (widget.name(), widget)))?),
        "placeholder" => field.placeholder(entry.text()?),
        "autocomplete" => field.autocomplete(entry.text()?),
        "prefix" => field.prefix(entry.text()?),
        "suffix" => field.suffix(entry.text()?),
        "width" => field.width(entry.count(1)?),
        "shuffle" if entry.flag()? => field.shuffle(),
        _ => field,
    })
}

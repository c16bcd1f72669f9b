use maud::{Markup, html};

pub(super) const ADD: &str = "M12 5v14M5 12h14";
pub(super) const REMOVE: &str = "M6 6l12 12M18 6L6 18";
pub(super) const UP: &str = "M6 15l6-6 6 6";
pub(super) const DOWN: &str = "M6 9l6 6 6-6";
pub(super) const UNDO: &str = "M8 5L4 9l4 4M4 9h11a5 5 0 010 10h-5";
pub(super) const REDO: &str = "M16 5l4 4-4 4M20 9H9a5 5 0 000 10h5";
pub(super) const DONE: &str = "M5 13l5 5 9-11";

pub(super) fn icon(outline: &str) -> Markup {
    html! { svg viewBox="0 0 24 24" width="18" height="18" aria-hidden="true" { path d=(outline) {} } }
}

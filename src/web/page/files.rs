//! The control of a file field: the files that it has, and a picker for more.

use maud::{Markup, html};

use super::Scene;
use super::spot::Spot;
use crate::message::{Issue, grouped};
use crate::spec::{FileRules, size_for_people};
use crate::value::Value;

impl Scene<'_> {
    pub(super) fn files(&self, spot: &Spot<'_>) -> Markup {
        let field = spot.field;
        let rules = FileRules { accept: field.accept.clone(), max_bytes: field.max_bytes };
        let (size, unit) = size_for_people(rules.max_bytes());
        let mut limits = rules.names_of_types();
        limits.push(self.phrase_with("file-limit", &[("size", size), ("unit", unit.into())]));
        let accept = field.accept.iter().map(|media_type| media_type.as_str()).collect::<Vec<_>>().join(",");
        html! {
            ul.mannerly-files id=(spot.part("files")) {
                @for (at, file) in spot.each().iter().enumerate() {
                    li {
                        span data-name { (name_of(file)) }
                        span data-size { (self.size_of(file)) }
                        @if !field.readonly {
                            button.mannerly-link name="#action" value={ "unfile " (at) " " (spot.path) } disabled[spot.is_locked()] {
                                (self.phrase("remove")) span.mannerly-unseen { " " (name_of(file)) }
                            }
                        }
                    }
                }
            }
            input type="file" id=(spot.part("input")) name=(spot.path) multiple[field.multiple]
                accept=[(!accept.is_empty()).then_some(accept)] aria-describedby=(spot.described_by_with([("limits", true)]))
                aria-invalid=[spot.invalid()] disabled[spot.is_locked()] autofocus[spot.has_focus] data-readonly[field.readonly]
                data-blank=(self.blank(spot)) data-max-bytes=(rules.max_bytes())
                data-too-large=(self.messages.render(&rules.too_large(), self.locale))
                data-failed=(self.messages.render(&Issue::new("file").with_variant("failed"), self.locale));
            p.mannerly-count id=(spot.part("limits")) { (limits.join(" · ")) }
        }
    }

    fn size_of(&self, file: &Value) -> String {
        let bytes = file.get("size").as_number().and_then(|size| u64::try_from(size.as_i64()?).ok());
        bytes
            .map(size_for_people)
            .map(|(size, unit)| format!("{} {unit}", grouped(&size.to_plain(), self.locale)))
            .unwrap_or_default()
    }
}

/// The host's own value for a file may have any shape.
pub(super) fn name_of(file: &Value) -> String {
    [file.get("name"), file.get("id"), file]
        .into_iter()
        .find(|name| !name.is_absent())
        .map(Value::to_plain)
        .unwrap_or_default()
}

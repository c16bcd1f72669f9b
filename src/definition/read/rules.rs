//! Bindings, and the conditions that are made of them.

use super::Reader;
use crate::definition::spot::{Loaded, Spot};
use crate::rule::{Binding, Condition, all, any, are, is, when};

impl<'a> Reader<'a> {
    pub(super) fn binding(&mut self, spot: &Spot<'a>) -> Loaded<Binding> {
        const FORMS: &[&str] = &["is", "are", "any", "all"];
        spot.allow(&[FORMS, &["check", "report_on"]])?;
        let subject = spot.one_key_of(FORMS)?;
        let binding = match (subject.key(), spot.get("check")) {
            ("is", _) => is(subject.text()?, self.predicate(&spot.need("check")?, 0)?),
            ("are", _) => are(subject.texts()?, self.predicate(&spot.need("check")?, 0)?),
            (form, Some(check)) => {
                return Err(
                    check.refuse_key(format_args!("`check` belongs in each binding of `{form}`, not beside it"))
                );
            }
            ("any", None) => any(self.bindings(&subject)?),
            _ => all(self.bindings(&subject)?),
        };
        let report_on = spot.get("report_on").map_or(Ok(Vec::new()), |paths| paths.texts())?;
        Ok(report_on.into_iter().fold(binding, Binding::report_on))
    }

    pub(super) fn condition(&mut self, spot: &Spot<'a>) -> Loaded<Condition> {
        spot.allow(&[&["when", "hide", "show", "disable", "enable", "reason"]])?;
        let condition = when(self.binding(&spot.need("when")?)?);
        spot.entries()?.iter().try_fold(condition, |condition, entry| {
            Ok(match entry.key() {
                "hide" => condition.hide(entry.texts()?),
                "show" => condition.show(entry.texts()?),
                "disable" => condition.disable(entry.texts()?),
                "enable" => condition.enable(entry.texts()?),
                "reason" => condition.reason(entry.text()?),
                _ => condition,
            })
        })
    }

    fn bindings(&mut self, spot: &Spot<'a>) -> Loaded<Vec<Binding>> {
        spot.items()?.iter().map(|binding| self.binding(binding)).collect()
    }
}

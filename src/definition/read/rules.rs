//! Bindings, and the conditions that are made of them.

use super::Reader;
use super::modifiers::SEVERITIES;
use crate::definition::spot::{Loaded, Spot};
use crate::message::Severity;
use crate::rule::{Binding, Condition, all, any, are, expr, is, when};

const FORMS: &[&str] = &["is", "are", "any", "all"];

impl<'a> Reader<'a> {
    pub(super) fn validator(&mut self, spot: &Spot<'a>) -> Loaded<Binding> {
        if spot.scalar().is_some_and(|text| text.as_str().is_some()) {
            return Err(spot.refuse("a validator's expression stands under `assert`, as in `{ assert: \"a < b\" }`"));
        }
        let Some(test) = spot.get("assert") else {
            spot.allow(&[FORMS, &["assert", "check", "report_on"]])?;
            return self.binding(spot, Self::validator);
        };
        spot.allow(&[&["assert", "report_on", "message", "severity"]])?;
        let mut binding = expr(&test.expression()?);
        if let Some(message) = spot.get("message") {
            binding = binding.message(super::texts::prose(&message)?);
        }
        if let Some(severity) = spot.get("severity")
            && severity.choice("severity", SEVERITIES)? == Severity::Warning
        {
            binding = binding.warning();
        }
        reported(binding, spot)
    }

    /// That of a `when`, a `visible_if` or a `required_if`, where text is an expression.
    pub(super) fn test(&mut self, spot: &Spot<'a>) -> Loaded<Binding> {
        if spot.scalar().is_some() {
            return Ok(expr(&spot.expression()?));
        }
        spot.allow(&[FORMS, &["check", "report_on"]])?;
        self.binding(spot, Self::test)
    }

    /// `branch` reads what stands inside an `any` or an `all`.
    fn binding(&mut self, spot: &Spot<'a>, branch: fn(&mut Self, &Spot<'a>) -> Loaded<Binding>) -> Loaded<Binding> {
        let subject = spot.one_key_of(FORMS)?;
        let binding = match (subject.key(), spot.get("check")) {
            ("is", _) => is(subject.text()?, self.predicate(&spot.need("check")?, 0)?),
            ("are", _) => are(subject.texts()?, self.predicate(&spot.need("check")?, 0)?),
            (form, Some(check)) => {
                return Err(
                    check.refuse_key(format_args!("`check` belongs in each binding of `{form}`, not beside it"))
                );
            }
            (form, None) => {
                let branches = subject.items()?.iter().map(|item| branch(self, item)).collect::<Loaded<Vec<_>>>()?;
                if form == "any" { any(branches) } else { all(branches) }
            }
        };
        reported(binding, spot)
    }

    pub(super) fn condition(&mut self, spot: &Spot<'a>) -> Loaded<Condition> {
        spot.allow(&[&["when", "hide", "show", "disable", "enable", "reason"]])?;
        let condition = when(self.test(&spot.need("when")?)?);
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
}

fn reported(binding: Binding, spot: &Spot<'_>) -> Loaded<Binding> {
    let report_on = spot.get("report_on").map_or(Ok(Vec::new()), |paths| paths.texts())?;
    Ok(report_on.into_iter().fold(binding, Binding::report_on))
}

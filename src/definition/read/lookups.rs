//! A field's `options` and `compute`, which may each be a function of other fields.

use super::modifiers::{POLICY_KEYS, lookup_with_policies};
use super::{Reader, registered};
use crate::definition::spot::{Loaded, Spot};
use crate::predicate::Lookup;
use crate::shape::{Compute, Field};
use crate::spec::Choice;

impl<'a> Reader<'a> {
    pub(super) fn add_options(&self, field: Field, spot: &Spot<'a>) -> Loaded<Field> {
        const SOURCES: &[&str] = &["remote", "use"];
        if !spot.is_mapping() {
            return Ok(field.options(spot.items()?.iter().map(|item| self.choice(item)).collect::<Loaded<Vec<_>>>()?));
        }
        spot.allow(&[SOURCES, &["from"], POLICY_KEYS])?;
        let lookup = self.lookup(&spot.one_key_of(SOURCES)?, spot)?;
        Ok(field.options_from(spot.need("from")?.texts()?, lookup))
    }

    pub(super) fn compute(&self, spot: &Spot<'a>) -> Loaded<Compute> {
        const OPERATIONS: &[&str] = &["sum", "product", "count", "use"];
        if spot.scalar().is_some() {
            return Ok(Compute::expr(&spot.expression()?));
        }
        spot.allow(&[OPERATIONS, &["from"], POLICY_KEYS])?;
        let operation = spot.one_key_of(OPERATIONS)?;
        let compute = match operation.key() {
            "sum" => Compute::sum(operation.texts()?),
            "product" => Compute::product(operation.texts()?),
            "count" => Compute::count(operation.text()?),
            _ => return Ok(Compute::with(spot.need("from")?.texts()?, self.lookup(&operation, spot)?)),
        };
        match spot.entries()?.iter().find(|other| other.key() != operation.key()) {
            Some(other) => Err(other.refuse_key(format_args!("`{}` goes only with `use`", other.key()))),
            None => Ok(compute),
        }
    }

    fn choice(&self, spot: &Spot<'a>) -> Loaded<Choice> {
        if !spot.is_mapping() {
            return self.data(spot).map(Choice::from);
        }
        spot.allow(&[&["value", "label"]])?;
        let value = self.data(&spot.need("value")?)?;
        Ok(match spot.get("label") {
            Some(label) => Choice::labelled(value, label.text()?),
            None => value.into(),
        })
    }

    fn lookup(&self, source: &Spot<'a>, modifiers: &Spot<'a>) -> Loaded<Lookup> {
        let lookup = match source.key() {
            "use" => registered(source, "lookup", &self.loader.lookups)?,
            #[cfg(feature = "http")]
            _ => self.remote(source)?.into(),
            #[cfg(not(feature = "http"))]
            _ => return Err(super::needs_feature(source, "http")),
        };
        if let Some(cause) = lookup.functions.misfit_of_lookup(&lookup.expr) {
            return Err(source.refuse_key(cause));
        }
        lookup_with_policies(lookup, modifiers)
    }
}

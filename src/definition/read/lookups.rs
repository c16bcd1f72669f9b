//! A field's `options` and `compute`, which may each be a function of other fields.

use super::modifiers::{POLICY_KEYS, lookup_with_policies};
use super::{Reader, registered};
use crate::definition::spot::{Loaded, Spot};
use crate::predicate::Lookup;
use crate::shape::{Compute, Field};
use crate::spec::Choice;

const SOURCES: &[&str] = &["remote", "use"];

impl<'a> Reader<'a> {
    pub(super) fn add_options(&mut self, field: Field, spot: &Spot<'a>) -> Loaded<Field> {
        if !spot.is_mapping() {
            return self.add_fixed_options(field, &spot.items()?);
        }
        spot.allow(&[SOURCES, &["search", "from"], POLICY_KEYS])?;
        let source = spot.one_key_of(&[SOURCES, &["search"]].concat())?;
        if source.key() != "search" {
            return Ok(field.options_from(spot.need("from")?.texts()?, self.lookup(&source, spot)?));
        }
        // The policies may stand beside the source, as they do elsewhere, or beside `from`.
        source.allow(&[SOURCES, POLICY_KEYS])?;
        let lookup = lookup_with_policies(self.lookup(&source.one_key_of(SOURCES)?, &source)?, spot)?;
        let paths = spot.get("from").map_or(Ok(Vec::new()), |from| from.texts())?;
        Ok(field.options_by_search(paths, lookup))
    }

    fn add_fixed_options(&mut self, field: Field, items: &[Spot<'a>]) -> Loaded<Field> {
        let mut field = field.options(items.iter().map(|item| self.choice(item)).collect::<Loaded<Vec<_>>>()?);
        for (position, item) in items.iter().enumerate() {
            if let Some(test) = item.get("visible_if") {
                field = field.option_at_visible_if(position, self.test(&test)?);
            }
        }
        Ok(field)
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
        spot.allow(&[&["value", "label", "visible_if", "exclusive"]])?;
        let value = self.data(&spot.need("value")?)?;
        let choice = match spot.get("label") {
            Some(label) => Choice::labelled(value, label.text()?),
            None => value.into(),
        };
        let is_exclusive = spot.get("exclusive").map_or(Ok(false), |flag| flag.flag())?;
        Ok(if is_exclusive { choice.exclusive() } else { choice })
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

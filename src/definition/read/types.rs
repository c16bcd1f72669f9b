//! `types`, in whatever order they extend each other, and `matches`.

use std::collections::{BTreeMap, HashSet};

use super::Reader;
use crate::definition::spot::{Loaded, Spot};
use crate::form::{Form, FormBuilder};
use crate::shape::{Field, NamedType};
use crate::value::Kind;

/// Forms had these names for types of their own before they were built in, so such a type wins.
const YIELDING: [Kind; 3] = [Kind::File, Kind::Note, Kind::Section];

fn built_in(name: &str) -> Option<Kind> {
    Kind::ALL.into_iter().find(|kind| kind.name() == name)
}

impl<'a> Reader<'a> {
    /// Reads every type and tries its examples, whether or not a field uses it.
    pub(super) fn declare_types(&mut self, root: &Spot<'a>) -> Loaded {
        let written = root.entries_of("types")?;
        for spot in &written {
            spot.allow(&[&["extends", "check", "good", "bad"]])?;
            if built_in(spot.key()).is_some_and(|kind| !YIELDING.contains(&kind)) {
                return Err(spot.refuse_key(format_args!("`{}` is a built-in type", spot.key())));
            }
        }
        let by_name = written.iter().map(|spot| (spot.key(), spot)).collect();
        for spot in &written {
            for spot in self.undeclared_lineage(spot, &by_name)?.into_iter().rev() {
                let declared = self.declaration(spot)?;
                let trial = Form::builder().field("example", Field::of(declared.clone()));
                trial.build().map_err(|error| root.locate(&error, ""))?;
                self.types.insert(spot.key(), declared);
            }
        }
        Ok(())
    }

    /// The type, built in or declared, that the name at `spot` stands for.
    pub(super) fn named_type(&self, spot: &Spot<'a>) -> Loaded<NamedType> {
        let name = spot.text()?;
        let known = self.types.get(name).cloned().or_else(|| built_in(name).map(NamedType::from));
        known.ok_or_else(|| spot.unknown("type", Kind::ALL.map(Kind::name).iter().chain(self.types.keys())))
    }

    pub(super) fn add_matches(&self, mut builder: FormBuilder, root: &Spot<'a>) -> Loaded<FormBuilder> {
        for entry in root.entries_of("matches")? {
            for name in entry.one_or_more() {
                builder = builder.matching(entry.key(), self.named_type(&name)?);
            }
        }
        Ok(builder)
    }

    /// The type and then its ancestors, as far as they have not been read yet.
    fn undeclared_lineage<'s>(
        &self,
        mut spot: &'s Spot<'a>,
        by_name: &BTreeMap<&str, &'s Spot<'a>>,
    ) -> Loaded<Vec<&'s Spot<'a>>> {
        let (mut lineage, mut seen) = (Vec::<&Spot<'a>>::new(), HashSet::new());
        while !self.types.contains_key(spot.key()) {
            if !seen.insert(spot.key()) {
                let members = lineage.iter().map(|member| member.key()).skip_while(|name| *name != spot.key());
                let members = members.collect::<Vec<_>>().join("`, `");
                return Err(spot.refuse_key(format_args!("there is a cycle of types through `{members}`")));
            }
            lineage.push(spot);
            let Some(parent) = spot.get("extends") else { break };
            spot = match by_name.get(parent.text()?) {
                Some(written) => written,
                None if built_in(parent.text()?).is_some() => break,
                None => return Err(parent.unknown("type", Kind::ALL.map(Kind::name).iter().chain(by_name.keys()))),
            };
        }
        Ok(lineage)
    }

    fn declaration(&mut self, spot: &Spot<'a>) -> Loaded<NamedType> {
        let parent = spot.get("extends").map_or(Ok(Kind::Any.into()), |name| self.named_type(&name))?;
        if YIELDING.contains(&parent.kind()) {
            return Err(spot.refuse_key(format_args!("a type cannot extend `{}`", parent.kind().name())));
        }
        if parent.kind() == Kind::OneOf {
            return Err(spot.refuse_key("a type cannot extend `one_of`; extend `any`, and check with `or`"));
        }
        let declared = parent.refined(spot.key(), self.predicate(&spot.need("check")?, 0)?);
        Ok(declared.good(spot.need("good")?.values()?).bad(spot.need("bad")?.values()?))
    }
}

//! Whether a schema allows null. A nullable field's checks skip it, so this is settled at import.

use super::Importer;
use super::keywords::Types;
use crate::Error;
use crate::definition::spot::{Loaded, Spot};
use crate::value::Value;

impl<'a> Importer<'a> {
    /// Takes no short cut, so it also refuses references that loop or multiply without entering the value.
    pub(super) fn allows_null(&mut self, schema: &Spot<'a>, depth: usize) -> Loaded<bool> {
        if depth > self.limits.depth {
            let chain = Error::limit("a chain of `$ref`s and combinators", self.limits.depth, "levels");
            return Err(schema.refuse(format_args!("{chain}; does it lead back to itself?")));
        }
        self.spend(schema, 1 + schema.width())?;
        let mut allows = schema.scalar().and_then(Value::as_bool).unwrap_or(true);
        for keyword in self.document.assertions(schema)? {
            allows &= match keyword.key() {
                "type" => Types::named(&keyword)?.contains(Types::NULL),
                "const" => keyword.scalar() == Some(&Value::Null),
                "enum" => self.value(&keyword)?.as_list().is_some_and(|values| values.contains(&Value::Null)),
                "$ref" => {
                    let target = self.document.follow(schema, &keyword)?;
                    self.allows_null(&target, depth + 1)?
                }
                "not" => !self.allows_null(&keyword, depth + 1)?,
                "allOf" => self.count_allowing(&keyword.items()?, depth)? == keyword.width(),
                "anyOf" => self.count_allowing(&keyword.items()?, depth)? > 0,
                "oneOf" => self.count_allowing(&keyword.items()?, depth)? == 1,
                "if" => {
                    let mut branch = |key| schema.get(key).map_or(Ok(true), |one| self.allows_null(&one, depth + 1));
                    let (holds, then, otherwise) = (branch("if")?, branch("then")?, branch("else")?);
                    if holds { then } else { otherwise }
                }
                "dependencies" | "dependentSchemas" => {
                    let schemas: Vec<_> = keyword.entries()?.into_iter().filter(|one| !one.is_list()).collect();
                    self.count_allowing(&schemas, depth).map(|_| true)?
                }
                _ => true,
            };
        }
        Ok(allows)
    }

    fn count_allowing(&mut self, schemas: &[Spot<'a>], depth: usize) -> Loaded<usize> {
        schemas.iter().map(|schema| self.allows_null(schema, depth + 1).map(usize::from)).sum()
    }
}
